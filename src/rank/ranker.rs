//! Ranking and unranking, level by level.

use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;

use super::assembler::Assembler;
use super::candidates::{Finder, Wanted};
use super::decimal::short;
use super::digits::{Candidate, RankDigits};
use super::level_cache::LevelCache;
use super::packed::Packed;
use super::tables::Tables;
use super::wirings::WiringTable;
use super::{ending, roots, subset};
use crate::count::{Cost, Engine, Goal, Plan, groups_for};
use crate::diagram::Diagram;
use crate::support::error::{Result, plural, refuse};
use crate::support::limbs::to_big;
use crate::support::limits::Limits;
use crate::support::memory::{check_room, push};
use crate::support::work::Work;

/// What the memory limit leaves over goes to the cache, up to this.
const SPARE_CACHE_BYTES: f64 = (256 << 20) as f64;

/// Ranks and unranks the diagrams of some sizes.
pub struct Ranker {
    pub(super) tables: Tables,
    cache: LevelCache,
    budget: Budget,
}

/// The memory that tables need, with their cache.
pub struct Budget {
    pub cost: Cost,
    pub engine: Engine,
    pub cache: f64,
    pub largest_item: f64,
    /// Whether only every other table is kept.
    pub is_sparse: bool,
}

impl Budget {
    pub fn new(plan: &Plan) -> Self {
        let cells = plan.cells();
        Self::with_engine(plan, Engine::best(plan, Goal::Ranks, cells, f64::INFINITY), cells)
    }

    /// The work is that of the Horner scheme, so that no limit depends on the processor.
    pub fn with_engine(plan: &Plan, engine: Engine, cells: f64) -> Self {
        let (path, scratch) = (engine.path(), Tables::scratch_bytes(plan, engine));
        let (groups, widest) = (groups_for(plan.bits, plan.prime_ceiling(path.form())), plan.widest());
        let entry = groups * Packed::cell_bytes(path.form()) as f64;
        let sizes = (plan.sizes.end() - plan.sizes.start()) as f64 + 1.0;
        let tables = Tables::bytes(plan, path) + sizes * (plan.bits / 4.0 + 64.0);

        let items =
            (0..plan.vars()).map(|level| LevelCache::bytes_for_level(plan, level, widest, groups, entry));
        let largest_item = items.clone().fold(0.0, f64::max).max(scratch);
        let cache = items.sum::<f64>().min((1.1 * largest_item).max(tables / 8.0)).max(scratch);
        Self {
            cost: Cost::new(plan, cells, tables + cache),
            engine,
            cache,
            largest_item,
            is_sparse: Tables::should_be_sparse(plan, path),
        }
    }
}

impl Ranker {
    /// For a budget that has been checked.
    pub fn new(plan: Plan, budget: Budget, limits: Limits, work: &Work) -> Result<Self> {
        // The cache is still empty, so its room serves the first thread.
        let each = Tables::scratch_bytes(&plan, budget.engine);
        let threads = limits.beside(budget.cost.memory - each).threads_with(each);
        let tables = Tables::new(plan, budget.engine, budget.is_sparse, threads, work)?;
        Ok(Self { tables, cache: LevelCache::new(budget.cache as usize), budget })
    }

    /// With the smallest cache, on one thread.
    pub fn least_bytes(&self) -> f64 {
        self.budget.cost.memory
    }

    /// What it holds now.
    pub fn bytes(&self) -> f64 {
        self.least_bytes() - self.budget.cache + self.cache.bytes() as f64
    }

    /// Gives the memory that is `left` to a larger cache and to more threads, each of which takes
    /// `scratch` bytes and an item that the cache may have dropped. Says how many threads.
    pub fn share_out(&self, left: Limits, scratch: f64) -> usize {
        let spare = (left.free() / 2.0).clamp(0.0, SPARE_CACHE_BYTES);
        self.cache.set_room((self.budget.cache + spare) as usize);
        let each = scratch + self.budget.largest_item;
        left.beside(spare - each).threads_with(each)
    }

    pub fn count(&self, size: usize) -> Result<&BigUint> {
        Ok(&self.tables.totals(size)?[1])
    }

    pub fn unrank(&self, size: usize, rank: BigUint, work: &Work) -> Result<Diagram> {
        let digits = self.digits(size, rank, work)?;
        let mut diagram = Diagram::with_room(self.tables.plan.ends, self.tables.plan.vars() as u32, size)?;
        Assembler::new(&self.tables.plan, size)?.build(&digits, 0, &mut diagram);
        Ok(diagram)
    }

    pub(super) fn digits(&self, size: usize, mut rank: BigUint, work: &Work) -> Result<RankDigits> {
        let [with_fewest_terminals, count] = self.tables.totals(size)?;
        if rank >= *count {
            let (rank, diagrams, last) =
                (short(&rank), plural(short(count), "diagram"), short(&(count - 1u8)));
            refuse!(
                RankTooLarge,
                "rank {rank} is too large: size {size} has {diagrams}, with ranks 0 to {last}"
            );
        }
        let (ends, mut width) = (self.tables.plan.ends, *self.tables.plan.ends.last_widths().start());
        if rank >= *with_fewest_terminals {
            (rank, width) = (rank - with_fewest_terminals, ends.terminals);
        }
        let mut digits = RankDigits::ending(ends, self.tables.plan.vars(), size - ends.terminals, width)?;
        rank = ending::unrank(ends, rank, &mut digits.ends);
        let (mut finder, mut levels_left) =
            (Finder::new(&self.tables, &self.cache, count, work)?, digits.vars());
        while let Some(mut level) = levels_left.checked_sub(1) {
            let state = digits.state_below(level);
            // With more levels than nodes, runs of empty levels are long enough for a search of their own.
            if state.nodes <= level {
                levels_left -= finder.empty_levels(state, &rank)?;
                let empty = Candidate { nodes: 0, width: state.width };
                (levels_left..=level).rev().for_each(|level| digits.set_candidate(level, empty));
                let Some(next) = levels_left.checked_sub(1) else { break };
                level = next;
            }
            let found = finder.find(digits.state_below(level), Wanted::Rank(&rank))?;
            digits.set_candidate(level, found.candidate);
            rank = self.choose_wiring(&mut digits, level, rank - &found.start, &mut finder, work)?;
            levels_left = level;
        }
        roots::unrank(rank, digits.widths[0], &mut digits.ends.roots, work)?;
        Ok(digits)
    }

    /// For a level with nodes.
    fn wiring_table(&self, digits: &RankDigits, level: usize, work: &Work) -> Result<Arc<WiringTable>> {
        self.cache.wiring_table(
            &self.tables.plan,
            level,
            digits.passing(level),
            digits.level(level).len(),
            work,
        )
    }

    /// Gives the rank of the top part.
    fn choose_wiring(
        &self,
        digits: &mut RankDigits,
        level: usize,
        rank: BigUint,
        finder: &mut Finder,
        work: &Work,
    ) -> Result<BigUint> {
        let (nodes, above, below) = (digits.level(level), digits.widths[level], digits.widths[level + 1]);
        if nodes.is_empty() {
            return Ok(rank);
        }
        let (wiring_table, choices) = (self.wiring_table(digits, level, work)?, &mut digits.choices[nodes]);
        let mut divide = |rank: BigUint, ways: &[u64]| {
            let ways = to_big(ways);
            finder.divide_by(&ways);
            rank.div_rem(&ways)
        };
        let (rank, wiring) = divide(rank, wiring_table.wirings(choices.len(), below));
        wiring_table.unrank(wiring.to_u64_digits(), below, choices);
        if choices.len() == above {
            subset::reset(choices);
            return Ok(rank);
        }
        let subsets = subset::binomial(above, choices.len());
        let (rank, subset) = divide(rank, &subsets);
        subset::unrank(subset.to_u64_digits(), subsets, above, choices);
        Ok(rank)
    }

    /// For a diagram of the class, and of one of the sizes.
    pub fn rank(&self, diagram: &Diagram, work: &Work) -> Result<BigUint> {
        let (digits, [with_fewest_terminals, count]) =
            (RankDigits::of(diagram)?, self.tables.totals(diagram.size())?);
        // From the bottom up, each level gives what it adds to the rank, and the ways that it has for each top part.
        let (mut finder, mut levels) = (Finder::new(&self.tables, &self.cache, count, work)?, Vec::new());
        for level in (0..digits.vars()).rev().filter(|&level| !digits.level(level).is_empty()) {
            let (state, candidate) = (digits.state_below(level), digits.candidate(level));
            let found = finder.find(state, Wanted::Candidate(candidate))?;
            if found.candidate != candidate {
                refuse!(Internal, "the tables of level {level} lack this diagram");
            }
            let (choices, wiring_table) =
                (&digits.choices[digits.level(level)], self.wiring_table(&digits, level, work)?);
            let wirings = to_big(wiring_table.wirings(candidate.nodes, state.width));
            let own = to_big(&subset::rank(choices, candidate.width)) * &wirings
                + to_big(&wiring_table.rank(choices));
            let ways = wirings * to_big(&subset::binomial(candidate.width, candidate.nodes));
            finder.divide_by(&ways);
            check_room(count.bits() as usize / 4)?;
            push(&mut levels, (own + &found.start, ways))?;
        }
        let of_roots = roots::rank(&digits.ends.roots, digits.widths[0], work)?;
        let of_levels = levels.into_iter().rev().fold(of_roots, |top, (added, ways)| top * ways + added);
        let mut rank = ending::rank(self.tables.plan.ends, of_levels, &digits.ends);
        if digits.widths[digits.vars()] > *self.tables.plan.ends.last_widths().start() {
            rank += with_fewest_terminals;
        }
        Ok(rank)
    }
}
