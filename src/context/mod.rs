//! The entry point of the library: a class, its options, and the tables that it has built.

mod approximate;
mod exact;
mod listing;
mod options;
mod range_cache;
mod read_once;
mod shrinking;

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};
use std::path::Path as FilePath;
use std::sync::Arc;

use num_bigint::BigUint;

pub use approximate::{log_counts, log_counts_cost};
pub use listing::Listing;
pub use options::{Method, Options};

use crate::class::{Class, Functions, Levels};
use crate::count::{Cost, Counts, PartialCount};
use crate::diagram::{Diagram, Ends, Kind, TruthTable, check_size};
use crate::guide::{Diagnosis, Guide, LogCount, Tolerances};
use crate::rank::{self, Ranker};
use crate::sample::{Batch, Guided, Sampler, Sizes};
use crate::support::error::{ErrorKind, Result, refuse};
use crate::support::shard::Shard;
use crate::support::work::Work;
use exact::{Caches, Exact};
use listing::Source;
use read_once::ReadOnce;

/// What the memory limit leaves over keeps older guides, up to this.
const SPARE_GUIDE_BYTES: f64 = (256 << 20) as f64;

/// Counts, ranks, lists and samples the diagrams of one class.
///
/// It builds its tables at first need and keeps them. Any number of threads may share it, and no
/// thread of its own outlives a call.
pub struct Context {
    levels: Levels,
    options: Options,
    caches: Caches,
    /// A class of read-once functions has these in the place of the caches.
    read_once: Option<read_once::Tables>,
}

impl Context {
    /// With the default options. Refuses a class without diagrams, and names the level that breaks.
    pub fn new(class: Class) -> Result<Self> {
        Self::with_options(class, Options::default())
    }

    /// With threads, limits and a method of the caller's choice.
    pub fn with_options(class: Class, options: Options) -> Result<Self> {
        options.check()?;
        let (levels, read_once) = match class.functions {
            Functions::All => (Levels::new(class)?, None),
            Functions::ReadOnce => {
                (crate::read_once::narrowed(&Levels::new(class)?)?, Some(read_once::Tables::default()))
            }
        };
        let context = Self { levels, options, caches: Caches::default(), read_once };
        if context.options.method == Method::Guided {
            context.check_guide_applies()?;
        }
        Ok(context)
    }

    /// The least to the greatest size, found without counting. Every size between has diagrams.
    /// The end is `usize::MAX` if the greatest size is 2^62 or more.
    ///
    /// For read-once functions these are bounds, and a size between them may have no diagram.
    pub fn sizes(&self) -> RangeInclusive<usize> {
        self.levels.sizes()
    }

    /// The part of a range that has diagrams. If that is nothing, the error says which sizes do.
    pub fn sizes_within(&self, sizes: RangeInclusive<usize>) -> Result<RangeInclusive<usize>> {
        self.levels.sizes_within(sizes)
    }

    /// The number of diagrams of one size, which may be 0.
    pub fn count(&self, size: usize) -> Result<BigUint> {
        if !self.sizes().contains(&size) {
            return Ok(BigUint::ZERO);
        }
        if let Some(read_once) = self.read_once() {
            return Ok(read_once.counts()?.get(size).cloned().unwrap_or_default());
        }
        if let Some(ranker) = self.caches.rankers.get(&(size..=size)) {
            return Ok(ranker.count(size)?.clone());
        }
        Ok(self.cached_counts(size..=size)?.get(size).cloned().unwrap_or_default())
    }

    /// The count of each size in the range that has diagrams.
    pub fn counts(&self, sizes: RangeInclusive<usize>) -> Result<Counts> {
        match self.levels.sizes_within(sizes) {
            Ok(sizes) => match self.read_once() {
                Some(read_once) => read_once.counts()?.part(sizes),
                None => self.cached_counts(sizes.clone())?.part(sizes),
            },
            Err(error) if error.kind() == ErrorKind::EmptyClass => Ok(Counts::default()),
            Err(error) => Err(error),
        }
    }

    /// The count of every size.
    pub fn distribution(&self) -> Result<Counts> {
        self.counts(self.sizes())
    }

    /// One shard of [`counts`](Self::counts), for [`PartialCount::merge`]. With a checkpoint file,
    /// it keeps its progress there and resumes from what the file holds.
    pub fn partial_count(
        &self,
        sizes: RangeInclusive<usize>,
        shard: Shard,
        checkpoint: Option<&FilePath>,
    ) -> Result<PartialCount> {
        if self.read_once.is_some() {
            refuse!(
                InvalidArgument,
                "a count of read-once functions takes at most minutes, and has no shards or checkpoint"
            );
        }
        if shard.of() > Shard::MAX_FOR_COUNT {
            refuse!(Limit, "a count splits into at most {} shards, not {}", Shard::MAX_FOR_COUNT, shard.of());
        }
        let counter = self.exact(0.0).counter(self.levels.sizes_within(sizes)?, shard)?;
        counter.check(self.options.limits())?;
        self.exact(0.0).clear_for(counter.cost().memory);
        counter.run(checkpoint, &self.options.work())
    }

    /// What [`counts`](Self::counts) would need.
    pub fn count_cost(&self, sizes: RangeInclusive<usize>) -> Result<Cost> {
        let sizes = self.levels.sizes_within(sizes)?;
        match self.read_once {
            Some(_) => crate::read_once::counts_cost(&self.levels),
            None => Ok(self.exact(0.0).counter(sizes, Shard::WHOLE)?.cost()),
        }
    }

    /// The diagram of a rank, which must be less than the count of the size.
    pub fn unrank(&self, size: usize, rank: &BigUint) -> Result<Diagram> {
        if let Some(read_once) = self.read_once() {
            return Ok(read_once.listing(size, rank, false)?.diagram);
        }
        let work = self.options.work();
        Ok(self
            .ranker(size..=size, &work)?
            .unrank(size, rank.clone(), &work)?
            .labelled(&self.levels.class.labels))
    }

    /// The inverse of [`unrank`](Self::unrank). A diagram outside the class is refused with the
    /// rule that it breaks.
    pub fn rank(&self, diagram: &Diagram) -> Result<BigUint> {
        self.levels.class.admit(diagram)?;
        if let Some(read_once) = self.read_once() {
            return read_once.rank(diagram);
        }
        let work = self.options.work();
        self.ranker(diagram.size()..=diagram.size(), &work)?.rank(diagram, &work)
    }

    /// Every diagram of a size, in rank order.
    pub fn list(&self, size: usize) -> Result<Listing> {
        self.list_from(size, &BigUint::ZERO)
    }

    /// The same from a rank on, which may be at most the count.
    pub fn list_from(&self, size: usize, rank: &BigUint) -> Result<Listing> {
        let (work, labels) = (self.options.work(), &self.levels.class.labels);
        Ok(Listing(match self.read_once() {
            Some(read_once) => Source::ReadOnce(read_once.listing(size, rank, true)?),
            None => Source::All(rank::Listing::new(
                self.ranker(size..=size, &work)?,
                size,
                rank.clone(),
                labels,
                &work,
            )?),
        }))
    }

    /// Sample number `index` of a seed. It depends on nothing but the class, the method and these
    /// arguments, and samples of different indices are independent.
    pub fn sample(&self, sizes: impl Into<Sizes>, seed: u64, index: u64) -> Result<Diagram> {
        if let Some(read_once) = self.read_once() {
            return Ok(read_once.samples(sizes.into(), seed, index, 1)?.remove(0));
        }
        let work = self.options.work();
        Ok(self
            .sampler(sizes.into(), 1, &work)?
            .0
            .draw(seed, index, &work)?
            .labelled(&self.levels.class.labels))
    }

    /// The same samples as one call of [`sample`](Self::sample) for each index, made on all threads.
    pub fn sample_batch(
        &self,
        sizes: impl Into<Sizes>,
        seed: u64,
        indices: Range<u64>,
    ) -> Result<Vec<Diagram>> {
        let number = usize::try_from(indices.end.saturating_sub(indices.start)).unwrap_or(usize::MAX);
        self.samples_from(sizes.into(), seed, indices.start, number)
    }

    /// Unlike a range, this can end with the last index.
    pub(crate) fn samples_from(
        &self,
        sizes: Sizes,
        seed: u64,
        first: u64,
        number: usize,
    ) -> Result<Vec<Diagram>> {
        if let Some(read_once) = self.read_once() {
            return read_once.samples(sizes, seed, first, number);
        }
        let work = self.options.work();
        let (sampler, threads) = self.sampler(sizes, number, &work)?;
        work.begin(number as u64);
        let draw = |_: &mut (), offset: usize| {
            let diagram = sampler.draw(seed, first + offset as u64, &work)?;
            work.advance(1).map(|()| diagram.labelled(&self.levels.class.labels))
        };
        work.map_with(threads, number, || Ok(()), draw)
    }

    /// How far from uniform the guide's samples of a size may be. [`Method::Guided`] samples only where
    /// that is very little.
    pub fn diagnose(&self, size: usize) -> Result<Diagnosis> {
        diagnose_sizes(self, size..=size)
    }

    /// The logarithm of [`count`](Self::count) from the guide, for sizes far beyond exact counts. It
    /// aims at an error under 0.003 up to 100 variables, and under 0.01 beyond.
    pub fn log_count(&self, size: usize) -> Result<LogCount> {
        Ok(log_counts(self, size..=size)?.pop().unwrap_or(LogCount { log: f64::NEG_INFINITY, error: 0.0 }))
    }

    /// Refuses a diagram that is not in the class, with the rule that it breaks.
    fn admit(&self, diagram: &Diagram) -> Result<()> {
        self.levels.class.admit(diagram)?;
        self.read_once().map_or(Ok(()), |read_once| read_once.formula_of(diagram).map(drop))
    }

    fn read_once(&self) -> Option<ReadOnce<'_>> {
        self.read_once.as_ref().map(|tables| ReadOnce {
            levels: &self.levels,
            options: &self.options,
            tables,
        })
    }

    fn check_guide_applies(&self) -> Result<()> {
        if self.read_once.is_some() {
            refuse!(
                InvalidArgument,
                "the guide weighs the profiles of all functions, so it neither counts nor samples read-once ones. Their \
                 exact samples reach large sizes"
            );
        }
        Ok(())
    }

    pub(crate) fn ends(&self) -> Ends {
        self.levels.ends
    }

    /// For a job that holds `bytes` besides counts and tables.
    fn exact(&self, bytes: f64) -> Exact<'_> {
        Exact { levels: &self.levels, limits: self.options.limits().beside(bytes), caches: &self.caches }
    }

    fn cached_counts(&self, sizes: RangeInclusive<usize>) -> Result<Arc<Counts>> {
        self.exact(0.0).counts(sizes, &self.options.work())
    }

    fn ranker(&self, sizes: RangeInclusive<usize>, work: &Work) -> Result<Arc<Ranker>> {
        Ok(self.exact(0.0).ranker(self.levels.sizes_within(sizes)?, 0.0, work)?.0)
    }

    /// With the threads that can make a batch. If `evenly`, each of them builds guides of its own.
    fn guided(
        &self,
        sizes: &RangeInclusive<usize>,
        evenly: bool,
        batch: Batch,
    ) -> Result<(Guided<'_>, usize)> {
        check_size(*sizes.end())?;
        let (tolerances, limits) =
            (Tolerances::for_samples(self.options.max_proposals), self.options.limits());
        let mut guided =
            Guided { levels: &self.levels, tolerances, limits, cache: &self.caches.guides, room: 0.0 };
        let cached = guided.cached_bytes(sizes).filter(|_| !evenly);
        let bytes = cached.unwrap_or_else(|| Guide::bytes_to_build(&self.levels));
        let (shared, fixed) = if evenly { (0.0, bytes) } else { (bytes, 128.0 * self.levels.vars() as f64) };
        let (threads, job) = Batch { fixed, ..batch }.threads(shared, self.options.limits())?;
        guided.room = (self.exact(0.0).make_room(job) / 2.0).min(SPARE_GUIDE_BYTES);
        guided.limits = limits.beside(job).for_one_of(if evenly { threads } else { 1 });
        self.caches.guides.keep_within(guided.room + shared);
        Ok((guided, threads))
    }

    /// For `number` samples, with the threads that can make them.
    fn sampler(&self, sizes: Sizes, number: usize, work: &Work) -> Result<(Sampler<'_>, usize)> {
        let (asked, evenly) = sizes.into_parts();
        let (sizes, class) = (self.levels.sizes_within(asked)?, &self.levels.class);
        let (is_range, batch) = (
            sizes.start() < sizes.end(),
            Batch { number, greatest_size: *sizes.end(), roots: self.levels.ends.roots, fixed: 0.0 },
        );
        if is_range
            && !evenly
            && sizes == self.sizes()
            && class.kind != Kind::Add
            && class.vars <= TruthTable::MAX_VARS
            && self.levels.is_unrestricted()?
        {
            // Several roots are made one by one, and joined through a table of all their nodes.
            let joining = if batch.roots > 1 {
                80.0 * *sizes.end() as f64 + batch.roots as f64 * 12.0 * f64::from(class.vars).exp2()
            } else {
                0.0
            };
            let (threads, job) = Batch { fixed: joining, ..batch }.threads(0.0, self.options.limits())?;
            self.exact(0.0).clear_for(job);
            return Ok((Sampler::TruthTable(self.levels.ends, class.vars), threads));
        }
        let is_exact = match self.options.method {
            Method::Exact => true,
            Method::Guided => false,
            Method::Auto => self.exact(0.0).is_quick(sizes.clone())?,
        };
        if !is_exact {
            let (guided, threads) = self.guided(&sizes, is_range && evenly, batch)?;
            if is_range && evenly {
                return Ok((Sampler::GuidedEvenly(guided, sizes), threads));
            }
            guided.trusted(&sizes, work)?;
            return Ok((Sampler::GuidedWithin(guided, sizes), threads));
        }
        let exact = self.exact(batch.results() + batch.scratch());
        let (ranker, threads) =
            exact.ranker(sizes.clone(), batch.scratch(), work).map_err(|error| match error.kind() {
                ErrorKind::Limit => error.remedied_by(|remedies| remedies.guide = true),
                _ => error,
            })?;
        Ok((if evenly { Sampler::Evenly(ranker, sizes) } else { Sampler::Within(ranker, sizes) }, threads))
    }
}

/// [`Context::diagnose`] for samples from all these sizes together.
pub fn diagnose_sizes(context: &Context, sizes: RangeInclusive<usize>) -> Result<Diagnosis> {
    context.check_guide_applies()?;
    let sizes = context.levels.sizes_within(sizes)?;
    let (guided, _) =
        context.guided(&sizes, false, Batch { number: 0, greatest_size: 0, roots: 0, fixed: 0.0 })?;
    guided.diagnosis(&sizes, &context.options.work())
}

/// Counts what the caller holds, such as an output buffer, against the context's memory limit. `bytes`
/// is called with the number of variables.
pub fn reserve(context: &mut Context, bytes: impl FnOnce(u32) -> f64) {
    context.options.reserved = bytes(context.levels.class.vars);
}

/// Builds one set of tables for all these sizes, unless a set for each would take less work.
pub fn expect_sizes(context: &Context, sizes: &BTreeSet<usize>) -> Result<()> {
    let (exact, all) = (context.exact(0.0), context.sizes());
    let sizes = sizes.range(all);
    let work = |least, greatest| exact.ranker_work(least..=greatest).unwrap_or(f64::INFINITY);
    if context.read_once.is_none()
        && let (Some(&least), Some(&greatest)) = (sizes.clone().next(), sizes.clone().next_back())
        && work(least, greatest) < sizes.map(|&size| work(size, size)).sum()
    {
        exact.ranker(least..=greatest, 0.0, &context.options.work())?;
    }
    Ok(())
}

impl std::fmt::Debug for Context {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Context")
            .field("class", &self.levels.class)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
