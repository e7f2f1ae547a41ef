//! Samples of a million nodes and more.

use bddsmith::{Class, Context, Diagram, Format, Kind, Method, Options};

use crate::buddy;
use crate::measure::{at_most, command, least_of, seconds};

pub fn memory() {
    let run = command(1, "sample --vars 64 --size 1000000 --method mcmc --seed 1 --output /dev/null");
    at_most("bytes a node at 64 variables and 10^6 nodes", run.mebibytes * 1024.0 * 1024.0 / 1e6, 150.0);
}

pub fn speed() {
    let first_sample = |size: usize| {
        let context =
            Context::with_options(Class::new(64), Options::default().method(Method::Mcmc).threads(1))
                .unwrap();
        let mut diagram = None;
        let time = seconds(|| diagram = context.sample(size, 1, 0).ok());
        let diagram = diagram.expect("the chains agree");
        let check = seconds(|| Diagram::new(Kind::Bdd, 64, diagram.nodes(), diagram.root()).unwrap());
        let convert = seconds(|| diagram.convert(Kind::Bcdd).unwrap());
        let write = seconds(|| Format::Json.write(&diagram, Vec::new()).unwrap());
        println!(
            "  64 variables, size {size}, one thread: {time:.2} s; check {check:.2} s, convert {convert:.2} s, write {write:.2} s"
        );
        (time, diagram)
    };
    let (tenth, (time, diagram), tenfold) =
        (first_sample(100_000).0, first_sample(1_000_000), first_sample(10_000_000).0);
    let theirs = least_of(3, || buddy::build_seconds(std::slice::from_ref(&diagram)));
    println!("  BuDDy builds the one of 10^6 nodes in {theirs:.3} s");
    at_most("times BuDDy's time", time / theirs, 20.0);
    at_most("10^6 against 10^5 nodes", time / tenth, 15.0);
    at_most("10^7 against 10^6 nodes", tenfold / time, 15.0);
}
