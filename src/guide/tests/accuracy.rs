//! The search and the bands on classes from the corners, which are forced through them.
//!
//! `BDDSMITH_CORNERS=1000..4000` chooses other classes than the first few, and `--nocapture` shows how far a run is.

use std::ops::Range;

use super::corners::{Corner, UNRULED};
use super::plain_sum::PlainSum;
use super::{chosen, exact_log_count, fitted, for_counts, whole_log_count};
use crate::diagram::Kind;
use crate::guide::shape::Start;
use crate::guide::tuning::NARROW;
use crate::guide::{Guide, State, Tolerances};
use crate::support::error::Result;
use crate::support::stream::Stream;
use crate::support::work::Work;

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

#[test]
#[ignore = "slow"]
fn a_plateau_has_the_count_of_a_whole_table() {
    check(indices(0..12).map(Corner::with_plateau), |corner, guide| {
        miscount(guide, whole_log_count(&corner.class(), corner.size))
    });
}

/// The ways to rise to a plateau differ only in the nodes to come, so their peaks lie side by side along one strip. Rules
/// for one rising level give each few of them a search of their own.
#[test]
#[ignore = "slow"]
fn coarse_rounds_keep_the_best_way_up_to_a_plateau() {
    for (vars, widest, size) in [(45, 1500, 40_000), (60, 4690, 190_000)] {
        let corner = Corner { rules: vec![0..=widest; vars], ..qdd(vars, 1, size, &[]) };
        let whole = for_counts(&corner.class(), size);
        let shape = whole.draw(Start::ByWeight, &mut Stream::new(9, 0), &Work::new(1, None)).unwrap();
        let level = shape.iter().position(|state| state.width >= 64).unwrap();
        let (mut sum, mut error) = (0.0, whole.count.error);
        for widths in [0..=69, 70..=84, 85..=104, 105..=widest] {
            let mut part = corner.clone();
            part.rules[level] = widths;
            let count = for_counts(&part.class(), size).count;
            let share = (count.log - whole.count.log).exp();
            (sum, error) = (sum + share, error + share.min(1.0) * count.error);
        }
        assert!((sum - 1.0).abs() <= error, "{size} nodes of at most {widest} a level: the parts are {sum}");
    }
}

/// A rule is a level with its least nodes and its most.
fn qdd(vars: usize, roots: usize, size: usize, ruled: &[(usize, usize, usize)]) -> Corner {
    let mut rules = vec![UNRULED; vars];
    ruled.iter().for_each(|&(level, least, most)| rules[level] = least..=most);
    Corner { kind: Kind::Qdd, roots, terminals: 2, rules, size }
}

/// Under many roots or a fixed level, only every few numbers of nodes are reached from the widths of a grid.
#[test]
fn the_search_finds_weight_between_its_knots() {
    let corners = [
        qdd(14, 182, 326, &[(1, 105, 9999)]),
        qdd(22, 1, 338, &[(6, 64, 64), (8, 57, 999)]),
        qdd(14, 678, 757, &[(1, 0, 106)]),
        qdd(14, 1278, 358, &[(0, 0, 35)]),
        qdd(26, 14_938, 93, &[]),
    ];
    check(corners.into_iter(), fault_of_qdd);
}

#[test]
fn the_stated_error_allows_for_quick_wirings() {
    let corners =
        [qdd(11, 96, 116, &[(0, 55, 99_999), (1, 32, 99_999)]), qdd(9, 4, 350, &[(3, 0, 34), (5, 128, 128)])];
    check(corners.into_iter(), fault_of_qdd);
}

/// A node of the first level is then worth so much that the best profile has a square under it.
#[test]
fn the_search_finds_the_narrowest_levels_under_many_roots() {
    let corners = [
        qdd(35, 24_985, 567, &[(9, 0, 9)]),
        qdd(18, 36_820, 381, &[(14, 5, 5)]),
        qdd(11, 13_934, 438, &[(0, 383, 99_999)]),
        qdd(8, 30_305, 672, &[(0, 613, 99_999), (2, 0, 6)]),
        qdd(22, 24_449, 531, &[(10, 0, 40), (15, 0, 30)]),
    ];
    check(corners.into_iter(), fault_of_qdd);
}

/// These are too large for a plain sum. Their grids lead to only every second or fourth width of a low level, and a rule
/// for that level counts the diagrams that the grid misses.
#[test]
fn no_weight_is_lost_under_levels_that_are_full() {
    const DRAWS: u64 = 4000;
    let count = |corner: &Corner| {
        let tolerances = Tolerances::for_counts(corner.rules.len());
        trusted(fitted(&corner.class(), corner.size, tolerances))
            .unwrap_or_else(|| panic!("{corner}: refused"))
    };
    for (corner, level, widths) in [
        (qdd(25, 12, 40_300, &[(14, 0, 4)]), 22, 0..=217),
        (qdd(25, 12, 45_200, &[(14, 0, 4)]), 22, 247..=247),
        (qdd(25, 12, 32_345, &[(14, 0, 4)]), 15, 4..=8),
        (qdd(22, 30, 20_700, &[(12, 5, 5)]), 13, 0..=3),
        (qdd(40, 1, 3038, &[(5, 0, 2), (22, 0, 7), (30, 0, 8), (36, 12, 12)]), 21, 0..=16),
    ] {
        let (guide, mut part, work) = (count(&corner), corner.clone(), Work::new(1, None));
        part.rules[level] = widths.clone();
        let due = DRAWS as f64 * (count(&part).count.log - guide.count.log).exp();
        let draw = |index| guide.draw(Start::ByWeight, &mut Stream::new(8, index), &work).unwrap();
        let seen = (0..DRAWS).filter(|&index| widths.contains(&(draw(index)[level].width as usize))).count();
        assert!((seen as f64 - due).abs() < 3.5 * due.sqrt() && due > 14.0, "{corner}: {seen}, not {due}");
    }
}

/// Under a level with two nodes, the wide part may be anywhere. The table holds it at one place.
#[test]
#[ignore = "slow"]
fn a_wide_part_that_slides_is_at_each_place_as_often_as_it_should() {
    const DRAWS: u64 = 3000;
    let is_wide = |state: State| state.width > NARROW as i64;
    for corner in [
        qdd(70, 1, 440, &[(3, 2, 2)]),
        qdd(90, 1, 520, &[(8, 3, 3), (70, 0, 5)]),
        qdd(100, 1, 560, &[(2, 2, 2), (50, 0, 2)]),
        qdd(64, 3, 450, &[(1, 2, 2), (60, 4, 4)]),
    ] {
        let (vars, work) = (corner.rules.len(), Work::new(1, None));
        let guide = trusted(fitted(&corner.class(), corner.size, Tolerances::for_counts(vars))).unwrap();
        let sum = PlainSum::new(&corner.rules, corner.roots, corner.size);
        assert_eq!(miscount(&guide, sum.log_count), None, "{corner}");
        let draw = |index| guide.draw(Start::ByWeight, &mut Stream::new(7, index), &work).unwrap();
        let shapes: Vec<_> = (0..DRAWS).map(draw).collect();
        for level in 0..vars {
            let due = DRAWS as f64 * sum.share(level, is_wide);
            let seen = shapes.iter().filter(|shape| is_wide(shape[level])).count() as f64;
            assert!(
                (seen - due).abs() < 4.5 * (due + 1.0).sqrt(),
                "{corner}, level {level}: {seen}, not {due}"
            );
        }
    }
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
