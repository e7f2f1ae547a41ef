//! How a context works: its threads, its limits and its way of sampling.

use std::num::NonZero;
use std::sync::{Arc, OnceLock};

use crate::support::enum_names::names;
use crate::support::error::{Result, refuse};
use crate::support::limits::{DEFAULT_WORK_LIMIT, Limits};
use crate::support::work::{Callback, Surroundings, Work};

const MAX_THREADS: usize = 4096;
const MAX_PROPOSALS: u32 = 1_000_000;

/// How samples are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Exactly uniform, from tables of counts.
    #[default]
    Exact,
    /// Another name for [`Guided`](Self::Guided).
    Mcmc,
    /// [`Exact`](Self::Exact) where that is quick, and else [`Guided`](Self::Guided), by a rule on the
    /// class and the sizes alone.
    Auto,
}

impl Method {
    /// For sizes beyond the tables. Validity and size are exact. The shape comes from a guide in
    /// floating point, whose estimated distance from the uniform law is at most 1e-4.
    // A constant, since programs may import the variant.
    #[allow(non_upper_case_globals)]
    pub const Guided: Self = Self::Mcmc;
}

names!(Method, "method", Exact => "exact", Mcmc => "guided" | "mcmc", Auto => "auto");

/// The settings of a [`Context`](crate::Context) besides its class.
#[derive(Clone)]
pub struct Options {
    threads: usize,
    memory_limit: u64,
    /// What the caller holds of that.
    pub(super) reserved: f64,
    work_limit: f64,
    pub(crate) method: Method,
    pub(crate) max_proposals: Option<u32>,
    progress: Option<Callback>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            threads: 0,
            memory_limit: 4 << 30,
            reserved: 0.0,
            work_limit: DEFAULT_WORK_LIMIT,
            method: Method::Exact,
            max_proposals: None,
            progress: None,
        }
    }
}

impl Options {
    /// Sets the most threads that a call uses. The default, 0, is one for each processor.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Refuses requests that need more bytes than this. The default is 4 GiB.
    #[must_use]
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Refuses requests whose [`Cost::work`](crate::Cost::work) is more than this. The default,
    /// 2e13, admits the whole distribution of 16 variables.
    #[must_use]
    pub fn work_limit(self, steps: f64) -> Self {
        Self { work_limit: steps, ..self }
    }

    /// Sets how samples are drawn.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the most shapes that the guide may propose for one sample, on average. The default, 0,
    /// leaves it to the library.
    #[must_use]
    pub fn max_proposals(self, proposals: u32) -> Self {
        Self { max_proposals: (proposals > 0).then_some(proposals), ..self }
    }

    /// Another name for [`max_proposals`](Self::max_proposals).
    #[must_use]
    pub fn sweeps(self, proposals: u32) -> Self {
        self.max_proposals(proposals)
    }

    /// During a long call, `callback` is called with the finished fraction of the current stage some twenty
    /// times a second, on the calling thread. If it returns false the call fails with
    /// [`Cancelled`](crate::ErrorKind::Cancelled), and the context stays usable. It must not use
    /// the context.
    #[must_use]
    pub fn progress(self, callback: impl Fn(f64) -> bool + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(callback)), ..self }
    }

    /// Runs `action` with this callback and this work limit for the calls that it makes without a context, on this
    /// thread. Those are the long calls on diagrams and files, such as [`Diagram::rewired`](crate::Diagram::rewired).
    /// The callback must make no such call itself.
    pub fn around<T>(&self, action: impl FnOnce() -> T) -> T {
        self.surroundings().around(action)
    }

    pub(crate) fn surroundings(&self) -> Surroundings {
        Surroundings { work: Work::lasting(self.progress.clone()), work_limit: self.work_limit }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.threads > MAX_THREADS {
            refuse!(Limit, "{} threads are past the limit of {MAX_THREADS}", self.threads);
        }
        if let Some(proposals) = self.max_proposals.filter(|&proposals| proposals > MAX_PROPOSALS) {
            refuse!(Limit, "{proposals} proposals are past the limit of {MAX_PROPOSALS}");
        }
        if self.work_limit.is_nan() || self.work_limit < 0.0 {
            refuse!(InvalidArgument, "the work limit must be a number of steps, not {}", self.work_limit);
        }
        Ok(())
    }

    fn thread_count(&self) -> usize {
        // Asking reads several files, which takes longer than a sample.
        static PROCESSORS: OnceLock<usize> = OnceLock::new();
        match self.threads {
            0 => *PROCESSORS.get_or_init(|| std::thread::available_parallelism().map_or(1, NonZero::get)),
            threads => threads,
        }
    }

    pub(crate) fn limits(&self) -> Limits {
        Limits {
            memory: self.memory_limit as f64,
            reserved: self.reserved,
            work: self.work_limit,
            threads: self.thread_count(),
        }
    }

    pub(crate) fn work(&self) -> Work {
        Work::new(self.thread_count(), self.progress.clone())
    }
}

impl std::fmt::Debug for Options {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Options")
            .field("threads", &self.threads)
            .field("memory_limit", &self.memory_limit)
            .field("work_limit", &self.work_limit)
            .field("method", &self.method)
            .field("max_proposals", &self.max_proposals)
            .finish_non_exhaustive()
    }
}
