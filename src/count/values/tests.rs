//! The arithmetic and the blocks of IFMA, on plain stand-ins for its instructions.

use std::arch::x86_64::__m512i;

use bytemuck::cast;

use super::ifma::{FACTOR_BITS, Instructions};
use super::*;
use crate::count::Engine;
use crate::count::engine::counts as residues_of_sizes;
use crate::count::tests::{counts, plan, random_classes, shortcut_classes};

const FACTOR: u64 = (1 << FACTOR_BITS) - 1;

/// Each instruction as Intel's manual defines it.
#[derive(Clone, Copy)]
struct Plain;

fn by_lane(left: __m512i, right: __m512i, each: impl Fn(u64, u64) -> u64) -> __m512i {
    let [left, right]: [[u64; LANES]; 2] = [left, right].map(cast);
    cast::<[u64; LANES], _>(std::array::from_fn(|lane| each(left[lane], right[lane])))
}

fn product(left: u64, right: u64) -> u128 {
    u128::from(left & FACTOR) * u128::from(right & FACTOR)
}

impl Instructions for Plain {
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        job()
    }

    fn add(self, left: __m512i, right: __m512i) -> __m512i {
        by_lane(left, right, u64::wrapping_add)
    }

    fn subtract(self, left: __m512i, right: __m512i) -> __m512i {
        by_lane(left, right, u64::wrapping_sub)
    }

    fn least(self, left: __m512i, right: __m512i) -> __m512i {
        by_lane(left, right, u64::min)
    }

    fn carry(self, lanes: __m512i) -> __m512i {
        by_lane(lanes, lanes, |lane, _| lane >> FACTOR_BITS)
    }

    fn add_low_half(self, sum: __m512i, left: __m512i, right: __m512i) -> __m512i {
        self.add(sum, by_lane(left, right, |left, right| product(left, right) as u64 & FACTOR))
    }

    fn add_high_half(self, sum: __m512i, left: __m512i, right: __m512i) -> __m512i {
        self.add(sum, by_lane(left, right, |left, right| (product(left, right) >> FACTOR_BITS) as u64))
    }
}

type PlainWords = IfmaWords<Plain>;

#[test]
#[ignore = "slow"]
fn the_words_of_ifma_give_the_counts_of_the_horner_scheme() {
    let (work, scratch) = (&Work::new(1, None), &mut Scratch::default());
    for (class, sizes) in random_classes().chain(shortcut_classes()) {
        let exact = counts(Engine::Horner(Path::best()), plan(class.clone(), sizes.clone()));
        let plan = &plan(class.clone(), sizes).1;
        let primes = plan.prime_groups(plan.prime_ceiling(Form::Montgomery)).next().unwrap();
        let expected: Vec<_> = exact
            .iter()
            .map(|(_, count)| primes.map(|prime| u64::try_from(count % prime).unwrap()))
            .collect();
        for goal in [Goal::Counts, Goal::Ranks] {
            let job = Job { plan, goal, primes, scratch, work };
            let last = job.run(PlainWords::new(Plain, primes), |_, _| ()).unwrap();
            let found = residues_of_sizes(plan, primes, |place| PlainWords::residues(last[place])).unwrap();
            assert!(found == expected, "{class}");
        }
    }
}

/// The greatest residues, in every row of a block.
fn check_fullest_sum<W: Words>(words: W, primes: Group) {
    let greatest = W::word(primes.map(|prime| prime - 1));
    let mut sum = words.no_products();
    for done in 1..=W::SHAPE.block_rows {
        sum = words.add_product(sum, greatest, words.factor(greatest));
        if done % words::PRODUCTS_AT_ONCE == 0 {
            sum = words.make_room(sum);
        }
    }
    for (found, prime) in W::residues(words.reduce(sum)).into_iter().zip(primes) {
        assert!(found < prime);
        assert_eq!(primes::multiply(found, (1 << W::RADIX_BITS) % prime, prime), W::SHAPE.block_rows as u64);
    }
}

#[test]
fn the_fullest_sum_of_a_block_is_reduced() {
    for primes in primes::groups(0, Form::Montgomery.prime_ceiling(1)).take(20) {
        check_fullest_sum(PlainWords::new(Plain, primes), primes);
        Ifma::try_new().into_iter().for_each(|simd| check_fullest_sum(IfmaWords::new(simd, primes), primes));
    }
    for primes in primes::groups(0, avx2::PRIME_CEILING).take(20) {
        V3::try_new().into_iter().for_each(|simd| check_fullest_sum(Avx2Words::new(simd, primes), primes));
    }
}
