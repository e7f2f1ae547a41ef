//! The paper's method and the main engine, each against the other.

use std::collections::{HashMap, HashSet};

use bddsmith::spine::{Census, Spine};
use bddsmith::{Class, ErrorKind, Format, Kind, Support};

use crate::common::{assert_refused, context};

#[test]
fn counts_agree_at_every_size_up_to_7_variables() {
    let subclasses = [Class::new(7).support(Support::Top), Class::new(6).support(Support::All).max_width(3)];
    for class in (0..=7).map(Class::new).chain(subclasses) {
        assert_eq!(
            Census::new(class.clone()).unwrap().counts(0..=usize::MAX),
            context(class).distribution().unwrap()
        );
    }
}

#[test]
fn both_list_the_same_diagrams_and_a_spine_weighs_as_many_as_have_it() {
    for (vars, greatest) in [(0, 2), (1, 3), (2, 5), (3, 7), (4, 11), (5, 7), (7, 6)] {
        let (context, mut census) = (context(Class::new(vars)), Census::new(Class::new(vars)).unwrap());
        for size in 2..=greatest {
            let listed: HashSet<_> = context.list(size).unwrap().collect();
            assert!(
                listed == (0..census.count(size)).map(|rank| census.unrank(size, rank).unwrap()).collect()
            );
            let mut groups = HashMap::new();
            for diagram in &listed {
                *groups.entry(Spine::of(diagram).unwrap()).or_insert(0u128) += 1;
            }
            let spines: Vec<_> = census.spines(size).collect();
            assert_eq!(spines.len(), groups.len());
            assert!(
                spines
                    .iter()
                    .all(|(spine, weight)| groups[spine] == *weight && spine.weight() == (*weight).into())
            );
        }
    }
}

#[test]
fn it_unranks_at_7_variables_spine_by_spine() {
    let mut census = Census::new(Class::new(7)).unwrap();
    for size in [20, 40, 47] {
        let count = census.count(size);
        let diagrams: HashSet<_> =
            (0..=20).map(|part| census.unrank(size, (count - 1) / 20 * part).unwrap()).collect();
        assert!(diagrams.len() == 21 && diagrams.iter().all(|diagram| diagram.size() == size));
        let (first, weight) = census.spines(size).next().unwrap();
        assert_eq!(Spine::of(&census.unrank(size, weight - 1).unwrap()).unwrap(), first);
        assert_ne!(Spine::of(&census.unrank(size, weight).unwrap()).unwrap(), first);
        assert_refused(census.unrank(size, count), ErrorKind::RankTooLarge, &count.to_string());
    }
}

/// The majority of three.
///
/// ```text
///        3: x0
///       /     \
///    1: x1    2: x1
///        \   .
///        0: x2
/// ```
#[test]
fn pools_level_ranks_and_weights_of_one_spine() {
    let spine = Spine::of(&Format::Hex.read(b"e8", None).unwrap().diagrams[0]).unwrap();
    assert_eq!((spine.to_string(), spine.profile()), ("0(1(-,2(-,-)),1(-,-))".into(), vec![1, 2, 1]));
    assert_eq!([1, 2, 4].map(|node| spine.pool(node)), [Some(vec![]), Some(vec![0]), None]);
    assert_eq!([1, 2].map(|node| spine.level_rank(node)), [Some(0), Some(1)]);
    assert_eq!(spine.node_weights(), [2, 2, 5, 1]);
}

#[test]
fn what_it_cannot_do_is_refused() {
    assert_refused(Census::new(Class::new(8)), ErrorKind::Limit, "at most 7 variables");
    assert_refused(Census::new(Class::new(3).kind(Kind::Zdd)), ErrorKind::InvalidArgument, "not zdd");
}
