//! Exact samples and listings.

use std::hint::black_box;

use bddsmith::{Class, Context, Diagram, Format, Functions, Options, Sizes};

use crate::buddy;
use crate::measure::{command, figure, geometric_mean, least_of, mean_and_worst, one_thread, seconds};
use crate::spread::{Request, Spread};

const CASES: [(u32, usize); 2] = [(9, 132), (12, 760)];

/// Sizes that are far from the greatest, and so have many shapes.
pub const ORDINARY: [(u32, usize); 6] = [(12, 200), (12, 500), (16, 300), (20, 200), (32, 300), (1000, 40)];

/// Later samples come one call at a time. So many are timed, from the second on.
pub const LATER: u64 = 2000;

/// Classes whose tables take at most some seconds.
pub fn exact_spread() -> impl Iterator<Item = Request> {
    let is_quick = |request: &Request| {
        one_thread(request.class.clone())
            .count_cost(request.size..=request.size)
            .is_ok_and(|cost| cost.work < 5e9)
    };
    Spread { vars: 8..=1000, sizes: 20..=800, level_rules: 1 }.requests(17).filter(is_quick)
}

/// A later sample, and BuDDy's time to build it.
fn later_and_load(class: Class, size: usize) -> [f64; 2] {
    let (context, mut diagrams) = (one_thread(class), Vec::new());
    context.sample(size, 1, 0).unwrap();
    let ours = seconds(|| diagrams.extend((1..=LATER).map(|index| context.sample(size, 1, index).unwrap())));
    [ours / LATER as f64, least_of(5, || buddy::build_seconds(&diagrams[..100])) / 100.0]
}

pub fn prepared() {
    for (vars, size) in CASES.into_iter().chain(ORDINARY) {
        let [ours, load] = later_and_load(Class::new(vars), size);
        println!("  {vars} variables, size {size}: {:.0} us, {:.1} loads", ours * 1e6, ours / load);
    }
    let suits_buddy =
        |request: &Request| request.flags.contains("--kind bdd") && !request.flags.contains("--roots");
    let measure = |request: Request| (later_and_load(request.class, request.size), request.flags);
    let all: Vec<_> = exact_spread().filter(suits_buddy).take(30).map(measure).collect();
    println!(
        "  a later sample of 30 random classes: {:.0} us",
        geometric_mean(&all.iter().map(|([ours, _], _)| ours * 1e6).collect::<Vec<_>>())
    );
    let [mean, worst] =
        mean_and_worst("loads", all.into_iter().map(|([ours, load], flags)| (ours / load, flags)), f64::gt);
    figure("loads, geometric mean", mean);
    figure("loads, worst", worst);
}

pub fn threads() {
    for (vars, size) in ORDINARY {
        let on = |threads| {
            let context =
                Context::with_options(Class::new(vars), Options::default().threads(threads)).unwrap();
            context.sample(size, 1, 0).unwrap();
            seconds(|| context.sample_batch(size, 1, 1..1 + LATER).unwrap())
        };
        figure(
            &format!("{vars} variables, size {size}: two threads against one"),
            least_of(2, || on(1)) / least_of(2, || on(2)),
        );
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
        figure("times the count", sample / count);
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
        figure("times as fast", unrank / next);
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
        figure(&format!("{route}: 60 ranks in {all:.2} s against the largest in {one:.2} s"), all / one);
    }
}

pub fn read_once() {
    let context = |vars| one_thread(Class::new(vars).functions(Functions::ReadOnce));
    figure("seconds for all sizes of 9 variables", seconds(|| context(9).distribution().unwrap()));
    let (of_44, of_64) = (context(44), context(64));
    let times =
        (0..20).map(|index| (1e3 * seconds(|| of_44.sample(5000, 1, index).unwrap()), index.to_string()));
    let [mean, worst] = mean_and_worst("ms", times, f64::gt);
    println!("  5,000 nodes on 44 variables: {mean:.1} ms, and {worst:.1} at worst");
    let loads = (0..20).map(|index| {
        let sample = || of_64.sample(.., 1, index).unwrap();
        (least_of(2, || seconds(sample)) / crate::buddy::build_seconds(&[sample()]), index.to_string())
    });
    let [mean, worst] = mean_and_worst("loads", loads, f64::gt);
    println!("  any size on 64 variables: {mean:.1} loads, and {worst:.1} at worst");
}
