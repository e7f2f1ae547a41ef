//! Ranks of diagrams too many to list.

use bddsmith::{BigUint, Class, Context, Diagram, ErrorKind, Kind, Options, Support, parse_rank};
use proptest::prelude::*;

use crate::common::{assert_refused, context, seeded};

fn class() -> impl Strategy<Value = Class> {
    let rules =
        (prop::sample::select(Kind::ALL), prop::sample::select(Support::ALL), prop::option::of(1..20usize));
    (5..24u32, rules).prop_map(|(vars, (kind, support, width))| {
        Class::new(vars).kind(kind).support(support).max_width(width.unwrap_or(999))
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn rank_unrank_and_list_agree(class in class(), nodes in 0..70usize, fraction: u64) {
        let context = context(class);
        let size = (context.sizes().start() + nodes).min(*context.sizes().end());
        let count = context.count(size).unwrap();
        // The ends have the rarest shapes.
        for first in [BigUint::ZERO, (&count * fraction) >> 64, &count - count.clone().min(20u8.into())] {
            let listed: Vec<_> = context.list_from(size, &first).unwrap().take(30).collect();
            prop_assert_eq!(BigUint::from(listed.len()), (&count - &first).min(30u8.into()));
            for (rank, diagram) in (0u8..).map(|offset| &first + offset).zip(listed) {
                prop_assert_eq!(&Diagram::new(diagram.kind(), diagram.vars(), diagram.nodes(), diagram.root()).unwrap(), &diagram);
                prop_assert_eq!(diagram.size(), size);
                prop_assert_eq!(context.rank(&diagram).unwrap(), rank.clone());
                prop_assert_eq!(context.unrank(size, &rank).unwrap(), diagram);
            }
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_large_cases_work_within_2_gib() {
    let within =
        |vars| Context::with_options(Class::new(vars), Options::default().memory_limit(2 << 30)).unwrap();
    let (twelve, wide, wider) = (within(12), within(32), within(1000));
    for (context, size) in
        twelve.sizes().rev().map(|size| (&twelve, size)).chain([(&wide, 300), (&wider, 40)])
    {
        let diagram = context.sample(size, 3, 0).unwrap();
        assert_eq!(diagram.size(), size);
        assert_eq!(context.unrank(size, &context.rank(&diagram).unwrap()).unwrap(), diagram);
    }
}

#[test]
fn bad_ranks_are_refused_with_their_numbers() {
    let three = context(Class::new(3));
    assert_refused(
        three.unrank(8, &BigUint::ZERO),
        ErrorKind::EmptyClass,
        "no diagram of size 8 on 3 variables; sizes run from 2 to 7",
    );
    assert_refused(
        three.unrank(5, &62u8.into()),
        ErrorKind::RankTooLarge,
        "rank 62 is too large: size 5 has 62 diagrams",
    );
    assert_refused(three.list_from(5, &63u8.into()), ErrorKind::RankTooLarge, "63");
    assert_eq!(three.list_from(5, &62u8.into()).unwrap().count(), 0);
    assert_refused(parse_rank("1e3"), ErrorKind::MalformedRank, "\"1e3\"");
    assert_refused(parse_rank(&"9".repeat(1_000_000)), ErrorKind::RankTooLarge, "1000000 digits");
    assert_eq!(parse_rank(" 007\r\n").unwrap(), 7u8.into());
}

#[test]
fn a_diagram_outside_the_class_is_refused_with_the_rule() {
    let diagram = context(Class::new(3).profile(&[0, 1, 2])).unrank(5, &BigUint::ZERO).unwrap();
    let refused = |class, words| assert_refused(context(class).rank(&diagram), ErrorKind::NotInClass, words);
    refused(
        Class::new(3).support(Support::Top),
        "variable 0 has 0 nodes, but support top asks for at least 1",
    );
    refused(Class::new(3).max_width(1), "variable 2 has 2 nodes, but the max width allows at most 1");
    refused(Class::new(3).kind(Kind::Zdd), "the diagram is a bdd");
}
