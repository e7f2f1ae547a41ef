//! Exact samples and listings.

use std::hint::black_box;

use bddsmith::{Class, Diagram, Format, Sizes};

use crate::buddy;
use crate::measure::{at_least, at_most, command, least_of, one_thread, seconds};

const CASES: [(u32, usize); 2] = [(9, 132), (12, 760)];

pub fn prepared() {
    for (vars, size) in CASES {
        let (context, number) = (one_thread(Class::new(vars)), 60_000 / size as u64);
        context.sample_batch(size, 0, 0..20_000).unwrap();
        let (mut seed, mut diagrams) = (0, Vec::new());
        let ours = least_of(30, || {
            seed += 1;
            diagrams.clear();
            seconds(|| diagrams.extend((0..number).map(|index| context.sample(size, seed, index).unwrap())))
        });
        let theirs = least_of(30, || buddy::build_seconds(&diagrams));
        let micros = 1e6 / number as f64;
        println!(
            "  {vars} variables, size {size}: {:.1} us a sample, BuDDy {:.1} us",
            ours * micros,
            theirs * micros
        );
        at_most("times BuDDy's time", ours / theirs, 5.0);
    }
}

pub fn cold() {
    for (vars, size) in CASES.into_iter().chain([(12, 400), (32, 300), (1000, 40)]) {
        let runs = if vars == 32 { 2 } else { 7 };
        let count = least_of(runs, || seconds(|| one_thread(Class::new(vars)).count(size).unwrap()));
        let sample = least_of(runs, || seconds(|| one_thread(Class::new(vars)).sample(size, 7, 0).unwrap()));
        println!(
            "  {vars} variables, size {size}: {:.2} ms to sample, {:.2} ms to count",
            sample * 1e3,
            count * 1e3
        );
        at_most("times the count", sample / count, 3.0);
    }
}

pub fn listing() {
    for (vars, size) in [(5, 15)].into_iter().chain(CASES) {
        let (context, number) = (one_thread(Class::new(vars)), 5000u32);
        let first = context.count(size).unwrap() / 3u8;
        let ranks: Vec<_> = (0..number).map(|offset| &first + offset).collect();
        let unrank = least_of(7, || {
            seconds(|| ranks.iter().for_each(|rank| drop(black_box(context.unrank(size, rank)))))
        });
        let next = least_of(7, || {
            let mut listing = context.list_from(size, &first).unwrap();
            seconds(|| (0..number).for_each(|_| _ = black_box(listing.advance())))
        });
        let nanos = 1e9 / f64::from(number);
        println!(
            "  {vars} variables, size {size}: {:.0} ns for the next, {:.0} ns to unrank",
            next * nanos,
            unrank * nanos
        );
        at_least("times as fast", unrank / next, 10.0);
    }
}

/// Marks each listed function in a bitmap of 2^32 bits.
pub fn every_function_of_five_variables() {
    const ROWS_WITH: [u32; 5] = [0xaaaa_aaaa, 0xcccc_cccc, 0xf0f0_f0f0, 0xff00_ff00, 0xffff_0000];
    let (context, mut seen, mut listed) = (one_thread(Class::new(5)), vec![0u64; 1 << 26], 0u64);
    let mut tables = [0, u32::MAX].repeat(16);
    let time = seconds(|| {
        for size in context.sizes() {
            let mut listing = context.list(size).unwrap();
            while let Some(diagram) = listing.advance() {
                for (index, node) in diagram.nodes().iter().enumerate().skip(2) {
                    let rows = ROWS_WITH[node.var as usize];
                    tables[index] = tables[node.high.index()] & rows | tables[node.low.index()] & !rows;
                }
                let table = tables[diagram.root().index()];
                seen[table as usize / 64] |= 1 << (table % 64);
                listed += 1;
            }
        }
    });
    assert!(listed == 1 << 32 && seen.iter().all(|&word| word == u64::MAX));
    println!(
        "  {listed} diagrams in {time:.0} s, and every function of 5 variables is among them: so each once"
    );
}

/// Ranks of mixed sizes, one call for each, and all in one file for the command.
pub fn mixed_ranks() {
    let diagrams = one_thread(Class::new(13)).sample_batch(Sizes::Evenly(3..=1200), 1, 0..60).unwrap();
    let largest = diagrams.iter().max_by_key(|diagram| diagram.size()).unwrap();
    let in_library = |diagrams: &[Diagram]| {
        let context = one_thread(Class::new(13));
        seconds(|| diagrams.iter().map(|diagram| context.rank(diagram).unwrap()).collect::<Vec<_>>())
    };
    let in_command = |diagrams: &[Diagram]| {
        let file = tempfile::NamedTempFile::new().unwrap();
        diagrams.iter().for_each(|diagram| Format::Json.write(diagram, file.as_file()).unwrap());
        command(1, &format!("rank --threads 1 {}", file.path().display())).seconds
    };
    for (route, time) in [("library", &in_library as &dyn Fn(&[Diagram]) -> f64), ("command", &in_command)] {
        let (all, one) = (time(&diagrams), time(std::slice::from_ref(largest)));
        at_most(
            &format!("{route}: 60 ranks in {all:.2} s against the largest in {one:.2} s"),
            all / one,
            3.0,
        );
    }
}
