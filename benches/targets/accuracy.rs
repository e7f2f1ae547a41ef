//! The guide's long checks. Each says how far it has got, and a fault makes the run end with the status 1.

use bddsmith::Class;

use crate::identities::check;
use crate::measure::{fault, one_thread};
use crate::spread::Spread;

/// One class in four has many levels. They take turns, so that a run which is stopped early has met both sorts.
pub fn identities() {
    const CLASSES: u64 = 400;
    let mut few_levels = Spread { vars: 14..=60, sizes: 1000..=30_000, level_rules: 3 }.requests(101);
    let mut many_levels = Spread { vars: 60..=600, sizes: 200..=100_000, level_rules: 3 }.requests(102);
    let mut faults = 0;
    for done in 1..=CLASSES {
        let request = if done % 4 == 0 { many_levels.next() } else { few_levels.next() };
        if let Err(what) = check(&request.unwrap(), done) {
            faults += 1;
            fault(&what);
        }
        if done % 10 == 0 {
            println!("  {done} of {CLASSES} classes, {faults} with a fault");
        }
    }
}

/// Each size on its own, against the exact count.
pub fn errors() {
    for vars in 11..=13 {
        let context = one_thread(Class::new(vars));
        let (exact, mut worst_miss, mut worst_stated) = (context.distribution().unwrap(), 0.0f64, 0.0f64);
        for size in context.sizes() {
            let (count, found) = (exact.get(size).unwrap(), context.log_count(size).unwrap());
            let shift = count.bits().saturating_sub(64);
            let log =
                (u64::try_from(count >> shift).unwrap() as f64).ln() + shift as f64 * std::f64::consts::LN_2;
            let miss = (found.log - log).abs();
            if miss.is_nan() || miss > found.error {
                fault(&format!(
                    "{vars} variables, size {size}: off by {miss:.1e}, not by {:.1e}",
                    found.error
                ));
            }
            (worst_miss, worst_stated) = (worst_miss.max(miss), worst_stated.max(found.error));
            if size % 200 == 0 {
                println!("  {vars} variables, up to size {size} of {}", context.sizes().end());
            }
        }
        println!("  {vars} variables: off by at most {worst_miss:.1e}, stated at most {worst_stated:.1e}");
    }
}
