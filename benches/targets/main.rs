//! The benchmark: what today's product takes, beside a peer, a load or the processor's peak.
//!
//!     cargo bench --bench targets [-- [--peer PATH] [--release PATH] [--driver PATH] [PART...]]
//!
//! The peer is a built `bdd_distribution` of BDDgen, and the release is the command of any release of bddsmith.
//! The driver is one of `drivers`, built. The parts are named in `PARTS`. It exits with 1 if a check finds a fault.

mod accuracy;
mod bare;
mod buddy;
mod counting;
mod files;
#[path = "../../tests/suite/identities.rs"]
mod identities;
mod large;
mod measure;
mod mixed;
mod operands;
mod packages;
mod release;
mod sampling;
#[path = "../../tests/suite/spread.rs"]
mod spread;
mod testing;

use std::process::ExitCode;

/// The other programs to time.
#[derive(Default)]
struct Programs {
    peer: Option<String>,
    release: Option<String>,
    driver: Option<String>,
}

/// A name, whether it runs without being named, and the measurement.
type Part = (&'static str, bool, fn(&Programs));

// Those that measure a child's memory come first: a child starts out as large as this process.
const PARTS: &[Part] = &[
    ("peer", true, |programs| counting::against_peer(programs.peer.as_deref())),
    ("kinds", true, |_| counting::kinds()),
    ("memory", true, |_| large::memory()),
    ("mixed", true, |programs| mixed::sizes(programs.release.as_deref())),
    ("exact", true, |programs| release::exact(programs.release.as_deref())),
    ("counts", true, |programs| release::counts(programs.release.as_deref())),
    ("reach", false, |_| release::reach()),
    ("kernel", true, |_| counting::kernel()),
    ("threads", true, |_| counting::threads()),
    ("sample", true, |_| sampling::prepared()),
    ("batch", true, |_| sampling::threads()),
    ("cold", true, |_| sampling::cold()),
    ("list", true, |_| sampling::listing()),
    ("cache", true, |_| sampling::mixed_ranks()),
    ("read-once", true, |_| sampling::read_once()),
    ("later", true, |programs| large::later_samples(programs.release.as_deref())),
    ("first", false, |programs| large::first_samples(programs.release.as_deref())),
    ("identities", false, |_| accuracy::identities()),
    ("errors", false, |_| accuracy::errors()),
    ("load", true, |_| large::against_loading()),
    ("rewire", true, |programs| large::rewiring(programs.release.as_deref())),
    ("growth", true, |_| large::growth()),
    ("adapters", true, |_| packages::adapters()),
    ("bare", false, |_| bare::drivers()),
    ("fail-over", false, |_| packages::fail_over()),
    ("files", true, |_| files::named()),
    ("driver", true, |programs| testing::speed(programs.driver.as_deref())),
    ("mixes", false, |_| testing::mixes()),
    ("twins", true, |_| operands::twins()),
    ("arrays", true, |programs| release::large_arrays(programs.release.as_deref())),
    ("five", false, |_| sampling::every_function_of_five_variables()),
];

fn main() -> ExitCode {
    let (mut args, mut is_bench, mut programs, mut named) =
        (std::env::args().skip(1), false, Programs::default(), Vec::new());
    while let Some(arg) = args.next() {
        match arg.as_str() {
            "--bench" => is_bench = true,
            "--as-lib-bdd" => bare::as_lib_bdd(),
            "--peer" => programs.peer = args.next(),
            "--driver" => programs.driver = args.next(),
            "--release" => programs.release = args.next(),
            _ => named.push(arg),
        }
    }
    // `cargo test --all-targets` runs this too, without that flag.
    if !is_bench {
        return ExitCode::SUCCESS;
    }
    let names = PARTS.iter().map(|&(name, ..)| name).collect::<Vec<_>>();
    assert!(named.iter().all(|name| names.contains(&name.as_str())), "the parts are {names:?}");
    for &(name, is_usual, run) in PARTS {
        if (named.is_empty() && is_usual) || named.iter().any(|named| named == name) {
            println!("\n{name}");
            run(&programs);
        }
    }
    ExitCode::from(u8::from(measure::has_fault()))
}
