//! Counting: against the peer, the processor's peak, two processes, and between kinds.

use bddsmith::unstable::probe;

use crate::measure::{command, figure, least_of, run, seconds};

pub fn against_peer(peer: Option<&str>) {
    let ours = command(5, "count --vars 12 --threads 1");
    println!("  12 variables, one thread: {:.3} s, {:.1} MiB", ours.seconds, ours.mebibytes);
    let Some(peer) = peer else { return println!("  to compare, add: -- --peer PATH") };
    let theirs = run(peer, "12 1");
    println!("  BDDgen: {:.1} s, {:.1} MiB", theirs.seconds, theirs.mebibytes);
    // It leaves the terminals out of a size.
    let shifted = |line: &str| {
        line.split_once('\t')
            .and_then(|(nodes, count)| Some(format!("{}\t{count}\n", nodes.parse::<usize>().ok()? + 2)))
    };
    assert!(
        theirs.output.lines().filter_map(shifted).collect::<String>() == ours.output,
        "the counts differ"
    );
    figure("times as fast", theirs.seconds / ours.seconds);
    figure("share of its memory", ours.mebibytes / theirs.mebibytes);
}

/// The Horner scheme, which makes the tables of ranks.
pub fn kernel() {
    let runs: Vec<_> = (0..100).map(|_| probe::rates().unwrap()).collect();
    for (index, probe::Rates { path, .. }) in runs[0].iter().enumerate() {
        let best = |(kernel, peak): (f64, f64), run: &Vec<probe::Rates>| {
            (kernel.max(run[index].kernel), peak.max(run[index].peak))
        };
        let (kernel, peak) = runs.iter().fold((0.0, 0.0), best);
        println!("  {path}: {kernel:.2e} of {peak:.2e} multiply-adds on 8 primes a second");
        if index == 0 {
            figure("share of the peak", kernel / peak);
        }
    }
}

pub fn threads() {
    let on = |threads: usize| command(1, &format!("count --vars 13 --threads {threads}")).seconds;
    let (one, two) = (least_of(3, || on(1)), least_of(3, || on(2)));
    let side_by_side =
        least_of(3, || seconds(|| std::thread::scope(|scope| (scope.spawn(|| on(1)), on(1)).1)));
    println!(
        "  13 variables: {one:.2} s on one thread, {two:.2} s on two, {side_by_side:.2} s for two processes"
    );
    figure("share of the gain of two processes", (one / two) / (2.0 * one / side_by_side));
}

pub fn kinds() {
    for job in [
        "count --vars 12 --size 400",
        "sample --seed 1 --vars 12 --size 400",
        "sample --seed 1 --vars 32 --size 300",
        "sample --seed 1 --vars 64 --size 1000000 --method guided --output /dev/null",
    ] {
        let of = |kind| command(3, &format!("{job} --threads 1 --kind {kind}"));
        let plain = of("bdd");
        println!("  {job}: {:.3} s, {:.1} MiB", plain.seconds, plain.mebibytes);
        for kind in
            ["bcdd", "zdd", "qdd", "bdd --roots 8", "add --terminals 8", "add --terminals 8 --roots 8"]
        {
            // A large qdd has many places, and is slow for that reason.
            let Some(other) = (kind != "qdd" || !job.contains("guided")).then(|| of(kind)) else { continue };
            figure(&format!("  {kind}, times the time"), other.seconds / plain.seconds);
            figure(&format!("  {kind}, times the memory"), other.mebibytes / plain.mebibytes);
        }
    }
}
