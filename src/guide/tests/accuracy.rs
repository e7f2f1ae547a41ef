//! The search and the bands on classes from the corners, which are forced through them.
//!
//! `BDDSMITH_CORNERS=1000..4000` chooses other classes than the first few, and `--nocapture` shows how far a run is.

use std::ops::Range;

use super::corners::{Corner, UNRULED};
use super::plain_sum::PlainSum;
use super::{chosen, exact_log_count, fitted};
use crate::diagram::Kind;
use crate::guide::{Guide, Tolerances};
use crate::support::error::Result;

/// One forced class in so many may be refused, if a user would not be.
const CLASSES_PER_REFUSAL: usize = 30;

pub fn indices(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("BDDSMITH_CORNERS") else { return usual };
    let (first, end) = text.split_once("..").expect("BDDSMITH_CORNERS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

fn trusted(guide: Result<Guide>) -> Option<Guide> {
    guide.ok().filter(|guide| guide.diagnosis.agree())
}

/// `fault_of` says what is wrong with a guide that claims to be right.
fn check(corners: impl Iterator<Item = Corner>, fault_of: impl Fn(&Corner, &Guide) -> Option<String>) {
    let (mut classes, mut faults, mut refusals) = (0, 0, 0);
    for corner in corners {
        let class = corner.class();
        let tolerances = Tolerances::for_counts(corner.rules.len());
        let guide = trusted(fitted(&class, corner.size, tolerances)).or_else(|| {
            refusals += 1;
            eprintln!("{corner}: refused when forced");
            trusted(chosen(&class, corner.size))
        });
        if let Some(fault) = guide.map_or(Some("refused".into()), |guide| fault_of(&corner, &guide)) {
            faults += 1;
            eprintln!("{corner}: {fault}");
        }
        classes += 1;
        if classes % 100 == 0 {
            eprintln!("{classes} classes so far: {faults} faults, and {refusals} refused when forced");
        }
    }
    assert!(
        faults == 0 && refusals <= classes / CLASSES_PER_REFUSAL,
        "of {classes} classes, {faults} have a fault, and {refusals} were refused when forced"
    );
}

fn miscount(guide: &Guide, log_count: f64) -> Option<String> {
    let (miss, stated) = (guide.count.log - log_count, guide.count.error);
    (miss.is_nan() || miss.abs() > stated)
        .then(|| format!("the log count is off by {miss:.2e}, not by {stated:.2e}"))
}

/// A count shows a loss of 0.3%. The weight of the states without a value shows any.
fn hidden_loss(guide: &Guide, sum: &PlainSum, vars: usize) -> Option<String> {
    let table = &guide.fit()?.table;
    let lost = |boundary: usize| sum.share(boundary, |state| !table.has_value(boundary, state));
    let (most, stated) = ((0..vars).map(lost).fold(0.0, f64::max), guide.diagnosis.distance());
    (most > stated).then(|| format!("{most:.2e} of the weight is outside the table, not {stated:.2e}"))
}

fn fault_of_qdd(corner: &Corner, guide: &Guide) -> Option<String> {
    let sum = PlainSum::new(&corner.rules, corner.roots, corner.size);
    miscount(guide, sum.log_count).or_else(|| hidden_loss(guide, &sum, corner.rules.len()))
}

#[test]
fn the_plain_sum_has_the_exact_counts() {
    for corner in (0..20).map(|index| Corner::new(Kind::Qdd, 120, index)) {
        let sum = PlainSum::new(&corner.rules, corner.roots, corner.size);
        assert!((sum.log_count - exact_log_count(&corner.class(), corner.size)).abs() < 1e-7, "{corner}");
        assert!(
            (0..corner.rules.len()).all(|level| (sum.share(level, |_| true) - 1.0).abs() < 1e-7),
            "{corner}"
        );
    }
}

#[test]
#[ignore = "slow"]
fn the_search_loses_no_weight() {
    check(indices(0..60).map(|index| Corner::new(Kind::Qdd, 700, index)), fault_of_qdd);
}

/// Under many roots or a fixed level, only every few numbers of nodes are reached from the widths of a grid.
#[test]
fn the_search_finds_weight_between_its_knots() {
    let corner = |vars: usize, roots, size, ruled: &[(usize, usize, usize)]| {
        let mut rules = vec![UNRULED; vars];
        ruled.iter().for_each(|&(level, least, most)| rules[level] = least..=most);
        Corner { kind: Kind::Qdd, roots, terminals: 2, rules, size }
    };
    let corners = [
        corner(14, 182, 326, &[(1, 105, 9999)]),
        corner(22, 1, 338, &[(6, 64, 64), (8, 57, 999)]),
        corner(14, 678, 757, &[(1, 0, 106)]),
        corner(14, 1278, 358, &[(0, 0, 35)]),
        corner(26, 14_938, 93, &[]),
    ];
    check(corners.into_iter(), fault_of_qdd);
}

#[test]
#[ignore = "slow"]
fn the_bands_have_the_exact_counts() {
    let corner = |index: u64| Corner::new([Kind::Bdd, Kind::Bcdd, Kind::Add][index as usize % 3], 250, index);
    check(indices(0..60).map(corner), |corner, guide| {
        miscount(guide, exact_log_count(&corner.class(), corner.size))
    });
}

#[test]
fn a_small_qdd_gets_a_whole_table_with_the_plain_sum() {
    for corner in (0..40).map(|index| Corner::new(Kind::Qdd, 200, index)) {
        let guide = chosen(&corner.class(), corner.size).unwrap();
        let miss = guide.count.log - PlainSum::new(&corner.rules, corner.roots, corner.size).log_count;
        assert!(
            guide.fit().is_none() && miss.abs() <= guide.count.error && guide.count.error < 1e-6,
            "{corner}"
        );
    }
}
