use num_bigint::BigUint;

use super::lanes::{Form, Job, Lanes, Path};
use super::*;
use crate::rank::{Budget, Ranker};
use crate::support::stream::Stream;
use crate::{Class, Kind, Support};

pub fn plan(class: Class, sizes: std::ops::RangeInclusive<usize>) -> (Levels, Plan) {
    let levels = Levels::new(class).unwrap();
    let plan = Plan::new(&levels, levels.sizes_within(sizes).unwrap()).unwrap();
    (levels, plan)
}

/// All that this processor can run.
fn engines_for(goal: Goal) -> impl Iterator<Item = Engine> {
    let horner = Path::available().map(Engine::Horner);
    #[cfg(target_arch = "x86_64")]
    let horner = horner.chain(values::Unit::available().map(move |unit| Engine::Values(unit, goal)));
    #[cfg(not(target_arch = "x86_64"))]
    let _ = goal;
    horner
}

fn engines() -> impl Iterator<Item = Engine> {
    engines_for(Goal::Counts)
}

fn partial(engine: Engine, (levels, plan): (Levels, Plan), shard: Shard) -> PartialCount {
    let counter = Counter::with_engine(&levels, engine, plan, 1.0, shard, Limits::NONE).unwrap();
    counter.run(None, &Work::new(2, None)).unwrap()
}

pub fn counts(engine: Engine, plan: (Levels, Plan)) -> Counts {
    partial(engine, plan, Shard::WHOLE).counts(&Work::new(1, None)).unwrap()
}

#[test]
fn every_engine_gives_counts_that_match_the_closed_forms() {
    for (&kind, engine) in Kind::ALL.iter().flat_map(|kind| engines().map(move |engine| (kind, engine))) {
        counts(engine, plan(Class::new(9).kind(kind), 0..=usize::MAX)).verify().unwrap();
    }
}

/// With no bits to spare, a long count passes for a known one.
#[test]
fn waves_give_the_counts_of_all_primes_or_nothing() {
    let add = Class::new(8).kind(Kind::Add).terminals(5).roots(2);
    let classes = Kind::ALL.iter().map(|&kind| Class::new(10).kind(kind)).chain([add]);
    for (class, engine) in classes.flat_map(|class| engines().map(move |engine| (class.clone(), engine))) {
        let ((levels, all), work) = (plan(class.clone(), 0..=usize::MAX), Work::new(1, None));
        let mut counter =
            Counter::with_engine(&levels, engine, all, 1.0, Shard::WHOLE, Limits::NONE).unwrap();
        counter.threads = 1;
        let groups =
            enough_groups(counter.plan.prime_groups(engine.prime_ceiling(&counter.plan)), counter.plan.bits)
                .unwrap();
        let in_waves = |spare_bits| counter.count_in_waves(&levels, &groups, spare_bits, &work).unwrap();
        assert!(
            in_waves(waves::SPARE_BITS) == Some(counts(engine, plan(class.clone(), 0..=usize::MAX))),
            "{class}"
        );
        assert!(in_waves(0).is_none(), "{class}");
    }
}

/// With some of their sizes.
pub fn random_classes() -> impl Iterator<Item = (Class, std::ops::RangeInclusive<usize>)> {
    let mut stream = Stream::new(1, 0);
    (0..300).filter_map(move |_| {
        let mut below = |bound: usize| stream.below(bound as u64) as usize;
        let (vars, kind) = (1 + below(14), [Kind::Bdd, Kind::Bcdd, Kind::Qdd, Kind::Add][below(4)]);
        let class =
            Class::new(vars as u32).kind(kind).roots([1, 1, 3, 40][below(4)]).support(Support::ALL[below(3)]);
        let class = if kind == Kind::Add { class.terminals(1 + below(20)) } else { class };
        let (least, width) = (below(4), [3, 12, 1000][below(3)]);
        let class = class.max_width(width).level_nodes(below(vars) as u32, least..=least + below(30));
        let levels = Levels::new(class.clone()).ok()?;
        let first = (levels.sizes().start() + below(60)).min(*levels.sizes().end());
        Some((class, first..=first + below(2) * below(40)))
    })
}

#[test]
fn every_engine_gives_the_same_counts_for_random_classes() {
    for (class, sizes) in random_classes() {
        let portable = counts(Engine::Horner(Path::Portable), plan(class.clone(), sizes.clone()));
        assert!(
            engines().all(|engine| counts(engine, plan(class.clone(), sizes.clone())) == portable),
            "{class}"
        );
    }
}

#[test]
fn every_engine_gives_the_same_tables_for_random_classes() {
    for (class, sizes) in random_classes().chain([(Class::new(11), 300..=420)]) {
        let (_, plan) = plan(class.clone(), sizes);
        let primes = plan.prime_groups(plan.prime_ceiling(Form::Double)).next().unwrap();
        let tables = |engine: Engine| {
            let (field, mut all) = (Field::new(&plan, engine.path(), primes).unwrap(), Vec::new());
            let keep = |boundary, cells: &[Cell]| {
                all.extend(cells.iter().map(|cell| (boundary, field.residues(cell))))
            };
            engine.tables(&plan, &field, &mut Scratch::default(), &Work::new(1, None), keep).unwrap();
            all
        };
        let portable = tables(Engine::Horner(Path::Portable));
        assert!(engines_for(Goal::Ranks).all(|engine| tables(engine) == portable), "{class}");
    }
}

/// The random classes above are mostly too small for the shortcut of the value basis.
#[cfg(target_arch = "x86_64")]
pub fn shortcut_classes() -> [(Class, std::ops::RangeInclusive<usize>); 3] {
    [
        (Class::new(12), 600..=600),
        (Class::new(11).kind(Kind::Bcdd).roots(2).level_nodes(5, 9..=20), 300..=420),
        (Class::new(9).kind(Kind::Add).terminals(3), 0..=170),
    ]
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_shortcut_gives_the_same_counts_for_some_sizes() {
    for (class, sizes) in shortcut_classes() {
        let plan = || plan(class.clone(), sizes.clone());
        assert!(
            (0..class.vars as usize).any(|level| values::shortcut::suits(&plan().1, Goal::Counts, level)),
            "{class}"
        );
        let first = counts(engines().next().unwrap(), plan());
        assert!(
            engines().skip(Path::available().count()).all(|engine| counts(engine, plan()) == first),
            "{class}"
        );
    }
}

#[test]
fn every_engine_gives_the_same_diagram_for_a_rank_whether_its_tables_are_sparse_or_not() {
    for &kind in Kind::ALL {
        let on = |engine, is_sparse| {
            let ((_, plan), work) = (plan(Class::new(14).kind(kind), 70..=70), Work::new(1, None));
            let budget = Budget { is_sparse, ..Budget::with_engine(&plan, engine, 1.0) };
            let tables = Ranker::new(plan, budget, Limits::NONE, &work).unwrap();
            [0u8, 1, 4, 6, 7].map(|sevenths| {
                let rank = (tables.count(70).unwrap() - 1u8) * sevenths / 7u8;
                let diagram = tables.unrank(70, rank.clone(), &work).unwrap();
                assert_eq!(tables.rank(&diagram, &work).unwrap(), rank);
                diagram
            })
        };
        let portable = on(Engine::Horner(Path::Portable), false);
        assert!(
            engines_for(Goal::Ranks)
                .all(|engine| on(engine, false) == portable && on(engine, true) == portable),
            "{kind}"
        );
    }
}

/// At the ends of a candidate, leading digits cannot tell on which side a rank is. Later rounds meet what earlier ones kept.
#[test]
fn ranks_at_the_ends_of_candidates_come_back_on_every_path() {
    let mut stream = Stream::new(2, 0);
    let long = [
        (Class::new(300), 25),
        (Class::new(90).level_nodes(40, 1..=2).kind(Kind::Bcdd), 20),
        (Class::new(11), 260),
    ];
    let random = random_classes().take(40).map(|(class, sizes)| (class, *sizes.start()));
    for ((class, size), path) in long
        .into_iter()
        .chain(random)
        .flat_map(|case| Path::available().map(move |path| (case.clone(), path)))
    {
        let ((_, plan), work) = (plan(class.clone(), size..=size), Work::new(1, None));
        let budget = Budget::with_engine(&plan, Engine::Horner(path), 1.0);
        let ranker = Ranker::new(plan, budget, Limits::NONE, &work).unwrap();
        let (count, shape) = (ranker.count(size).unwrap(), |rank: &BigUint| {
            ranker.unrank(size, rank.clone(), &work).unwrap().profile()
        });
        for _ in 0..2 {
            // Bisection finds two ranks in a row whose profiles differ, if these two differ.
            let (mut low, mut high) = (stream.rank_below(count), count - 1u8);
            high = high.min(&low + (count >> 6u8));
            let of_low = shape(&low);
            for _ in 0..count.bits().min(300) {
                let middle = (&low + &high) >> 1u8;
                if shape(&middle) == of_low { low = middle } else { high = middle }
            }
            for rank in [low, high, BigUint::ZERO, count - 1u8] {
                let diagram = ranker.unrank(size, rank.clone(), &work).unwrap();
                assert_eq!(ranker.rank(&diagram, &work).unwrap(), rank, "{class} on {}", path.name());
            }
        }
    }
}

#[test]
fn shards_from_different_processors_merge() {
    let part =
        |index, engine| partial(engine, plan(Class::new(10), 0..=usize::MAX), Shard::new(index, 2).unwrap());
    for engine in engines() {
        let parts = [part(0, engine), part(1, Engine::Horner(Path::Portable))];
        PartialCount::merge(&[("a", &parts[0]), ("b", &parts[1])]).unwrap().verify().unwrap();
    }
}

/// The largest residues with the largest factors that the widest frontier brings.
#[test]
fn the_prime_ceiling_keeps_the_worst_sum_exact() {
    struct Worst(Form, u64, u64);

    impl Job for Worst {
        type Output = (u64, u128);

        #[inline(always)]
        fn run<L: Lanes>(self, lanes: L) -> Self::Output {
            let Self(form, prime, small) = self;
            let largest = if form == Form::Double { prime / 2 + 2 } else { 2 * prime - 1 };
            let factor = if form == Form::Double { prime / 2 } else { prime - 1 };
            let [x, y, z, four] =
                [largest, factor, small / 4, 4 * largest].map(|number| lanes.splat(form.small(number)));
            let sum =
                lanes.dot(form.moduli(prime).map(|word| lanes.splat(word)), [[x, y], [x, y], [z, four]]);
            (form.decode(lanes.store(sum).0[3], prime), u128::from(largest) * u128::from(2 * factor + small))
        }
    }

    for path in Path::available() {
        for widest in [2, 300, 5000, 1 << 15] {
            let (form, small) = (path.form(), 4 * Kind::Bcdd.pairs(widest + 2));
            for prime in primes::groups(0, form.prime_ceiling(small)).take(20).flatten() {
                let (found, exact) = path.run(Worst(form, prime, small));
                assert!(found < prime);
                assert_eq!(
                    (u128::from(found) << form.radix_bits()) % u128::from(prime),
                    exact % u128::from(prime)
                );
            }
        }
    }
}

/// A bound that is too low would give counts modulo too few primes.
#[test]
fn the_bound_on_bits_holds_for_narrow_classes() {
    let shared = [(Kind::Bcdd, 9, 1), (Kind::Qdd, 30, 2), (Kind::Add, 1, 3), (Kind::Add, 7, 5)];
    for (kind, roots, terminals) in Kind::ALL.iter().map(|&kind| (kind, 1, kind.terminals())).chain(shared) {
        for (vars, width, extra) in
            [(1, 9, 2), (3, 2, 9), (6, 3, 5), (40, 1, 30), (40, 2, 30), (40, 5, 60), (90, 99, 9)]
        {
            let class = Class::new(vars).kind(kind).roots(roots).terminals(terminals).max_width(width);
            let Ok(least) = Levels::new(class.clone()).map(|levels| *levels.sizes().start()) else {
                continue;
            };
            let (levels, mut plan) = plan(class.clone(), 0..=least + extra);
            let bound = plan.bits;
            plan.bits = 4.0 * bound + 500.0;
            let counts = counts(Engine::Horner(Path::best()), (levels, plan));
            assert!(counts.iter().all(|(_, count)| count.bits() as f64 <= bound), "{class}");
        }
    }
}
