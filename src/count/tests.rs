use super::lanes::{Form, Job, Lanes};
use super::*;
use crate::{Class, Kind};

fn plan(class: Class, sizes: std::ops::RangeInclusive<usize>) -> (Levels, Plan) {
    let levels = Levels::new(class).unwrap();
    let plan = Plan::new(&levels, levels.sizes_within(sizes).unwrap()).unwrap();
    (levels, plan)
}

#[test]
fn every_path_gives_the_same_residues_and_counts() {
    for &kind in Kind::ALL {
        let (levels, plan) = plan(Class::new(9).kind(kind), 0..=usize::MAX);
        let primes = plan.prime_groups(Form::Double).next().unwrap();
        let on = |path: Path| {
            let work = Work::new(2, None);
            let mut tables = scratch_entries(&plan).map(|entries| vec![Cell::ZERO; entries as usize]);
            let residues = share(&plan, path, primes, &mut tables, &work).unwrap().residues;
            let counter = Counter::new(
                &levels,
                Plan::new(&levels, levels.sizes()).unwrap(),
                path,
                Shard::WHOLE,
                Limits::NONE,
            )
            .unwrap();
            (residues, counter.run(None, &work).unwrap().counts(&work).unwrap())
        };
        let portable = on(Path::Portable);
        portable.1.verify().unwrap();
        for path in Path::available() {
            assert!(on(path) == portable, "{kind} on {}", path.name());
        }
    }
}

#[test]
fn every_path_gives_the_same_diagram_for_a_rank() {
    for &kind in Kind::ALL {
        let on = |path| {
            let ((_, plan), work) = (plan(Class::new(14).kind(kind), 70..=70), Work::new(1, None));
            let budget = crate::rank::Budget::new(&plan, path);
            let tables = crate::rank::Ranker::new(plan, path, budget, &work).unwrap();
            [1u8, 4, 6]
                .map(|sevenths| tables.unrank(70, tables.count(70).unwrap() * sevenths / 7u8, &work).unwrap())
        };
        assert!(Path::available().all(|path| on(path) == on(Path::Portable)), "{kind}");
    }
}

#[test]
fn shards_from_different_processors_merge() {
    let part = |index, path| {
        let (levels, plan) = plan(Class::new(10), 0..=usize::MAX);
        let counter = Counter::new(&levels, plan, path, Shard::new(index, 2).unwrap(), Limits::NONE).unwrap();
        counter.run(None, &Work::new(1, None)).unwrap()
    };
    PartialCount::merge(&[("a", &part(0, Path::best())), ("b", &part(1, Path::Portable))])
        .unwrap()
        .verify()
        .unwrap();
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
    for &kind in Kind::ALL {
        for (vars, width, extra) in
            [(1, 9, 2), (3, 2, 9), (6, 3, 5), (40, 1, 30), (40, 2, 30), (40, 5, 60), (90, 99, 9)]
        {
            let class = Class::new(vars).kind(kind).max_width(width);
            let (levels, mut plan) =
                plan(class, 0..=extra + if kind == Kind::Qdd { vars as usize + 2 } else { 0 });
            let (bound, work) = (plan.bits, Work::new(1, None));
            plan.bits = 4.0 * bound + 500.0;
            let counter = Counter::new(&levels, plan, Path::best(), Shard::WHOLE, Limits::NONE).unwrap();
            let counts = counter.run(None, &work).unwrap().counts(&work).unwrap();
            assert!(counts.iter().all(|(_, count)| count.bits() as f64 <= bound), "{}", levels.class);
        }
    }
}
