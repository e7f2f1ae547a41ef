//! Threads that live for one call, and the progress that they report.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::support::error::{Result, refuse};
use crate::support::memory::reserved;
use crate::support::threads::{lock, run_on_threads, thread_mark};

const REPORT_EVERY: Duration = Duration::from_millis(50);

/// One in so many quick rounds looks at the clock.
const POLL_PERIOD: usize = 1 << 16;

/// Is called with the finished fraction of a job, and returns whether to go on.
pub type Callback = Arc<dyn Fn(f64) -> bool + Send + Sync>;

/// One call's threads and progress. Only the calling thread ever runs the callback.
#[derive(Clone)]
pub struct Work {
    threads: usize,
    /// Whether its units are those of the progress that is reported.
    is_counted: bool,
    progress: Arc<Progress>,
}

/// What holds for the calls of one thread that have no context.
#[derive(Clone)]
pub struct Surroundings {
    pub work: Work,
    pub work_limit: f64,
}

thread_local! {
    static SURROUNDINGS: RefCell<Option<Surroundings>> = const { RefCell::new(None) };
}

impl Surroundings {
    pub fn current() -> Option<Self> {
        // A thread that is ending has none.
        SURROUNDINGS.try_with(|current| current.borrow().clone()).ok().flatten()
    }

    /// Gives those that held before.
    pub fn replace(new: Option<Self>) -> Option<Self> {
        SURROUNDINGS.try_with(|current| current.replace(new)).ok().flatten()
    }

    pub fn around<T>(self, action: impl FnOnce() -> T) -> T {
        struct Restore(Option<Surroundings>);

        impl Drop for Restore {
            fn drop(&mut self) {
                Surroundings::replace(self.0.take());
            }
        }

        let _restore = Restore(Self::replace(Some(self)));
        action()
    }
}

/// [`Work::poll`] for a loop that any call may reach, with or without a context.
#[inline]
pub fn poll(round: usize) -> Result<()> {
    if round % POLL_PERIOD == POLL_PERIOD - 1 { stop_if_asked() } else { Ok(()) }
}

#[cold]
pub fn stop_if_asked() -> Result<()> {
    Surroundings::current().map_or(Ok(()), |current| current.work.advance(0))
}

struct Progress {
    callback: Option<Callback>,
    caller: usize,
    last_report: Mutex<Option<Instant>>,
    done: AtomicU64,
    total: AtomicU64,
    stopped: AtomicBool,
    /// Whether it serves one call after another, so that a stop ends only one.
    is_lasting: bool,
}

impl Work {
    pub fn new(threads: usize, callback: Option<Callback>) -> Self {
        Self::with(threads, callback, false)
    }

    /// For [`Surroundings`] that outlast a call.
    pub fn lasting(callback: Option<Callback>) -> Self {
        Self::with(1, callback, true)
    }

    /// That of this thread's surroundings.
    pub fn current() -> Self {
        Surroundings::current().map_or_else(|| Self::new(1, None), |current| current.work)
    }

    fn with(threads: usize, callback: Option<Callback>, is_lasting: bool) -> Self {
        let progress = Progress {
            callback,
            caller: thread_mark(),
            last_report: Mutex::new(None),
            done: AtomicU64::new(0),
            total: AtomicU64::new(1),
            stopped: AtomicBool::new(false),
            is_lasting,
        };
        Self { threads, is_counted: true, progress: Arc::new(progress) }
    }

    /// For work inside one job: it stops with the rest, but starts no threads and adds no progress.
    pub fn within_job(&self) -> Self {
        Self { threads: 1, is_counted: false, progress: self.progress.clone() }
    }

    /// Runs `action` so that this also stops the loops that know of no work.
    pub fn around<T>(&self, action: impl FnOnce() -> T) -> T {
        Surroundings { work: self.within_job(), work_limit: f64::INFINITY }.around(action)
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Starts a stage of `total` units.
    pub fn begin(&self, total: u64) {
        if self.is_counted {
            self.progress.done.store(0, Relaxed);
            self.progress.total.store(total.max(1), Relaxed);
        }
    }

    /// Notes finished units, and fails if the work is to stop. Long loops call this often.
    pub fn advance(&self, units: u64) -> Result<()> {
        let Progress { callback, caller, done, total, stopped, is_lasting, .. } = &*self.progress;
        if let Some(callback) = callback {
            done.fetch_add(if self.is_counted { units } else { 0 }, Relaxed);
            if thread_mark() == *caller && !stopped.load(Relaxed) && self.report_is_due() {
                let fraction = done.load(Relaxed) as f64 / total.load(Relaxed) as f64;
                stopped.fetch_or(!callback(fraction.min(1.0)), Relaxed);
            }
        }
        if stopped.load(Relaxed) {
            stopped.store(!is_lasting, Relaxed);
            refuse!(Cancelled, "cancelled by the progress callback");
        }
        Ok(())
    }

    /// For a loop of quick rounds: now and then, fails if the work is to stop.
    #[inline]
    pub fn poll(&self, round: usize) -> Result<()> {
        self.poll_every(POLL_PERIOD, round)
    }

    /// The same for slower rounds: once in every `period` of them.
    #[inline]
    pub fn poll_every(&self, period: usize, round: usize) -> Result<()> {
        if round % period == period - 1 { self.advance(0) } else { Ok(()) }
    }

    /// `sort_unstable` that can be stopped between pieces of some milliseconds.
    pub fn sort<T: Ord>(&self, items: &mut [T]) -> Result<()> {
        const PIECE: usize = 1 << 19;
        if items.len() <= PIECE {
            items.sort_unstable();
            return Ok(());
        }
        self.advance(0)?;
        let (lower, _, higher) = items.select_nth_unstable(items.len() / 2);
        self.sort(lower).and_then(|()| self.sort(higher))
    }

    fn report_is_due(&self) -> bool {
        let mut last = lock(&self.progress.last_report);
        let due = last.is_none_or(|last| last.elapsed() >= REPORT_EVERY);
        if due {
            *last = Some(Instant::now());
        }
        due
    }

    /// `job(0)`, `job(1)`, ... up to `jobs`, on at most `threads` threads, each with a scratch space of its own.
    pub fn map_with<S, T: Send>(
        &self,
        threads: usize,
        jobs: usize,
        scratch: impl Fn() -> Result<S> + Sync,
        job: impl Fn(&mut S, usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut slots = reserved(jobs)?;
        slots.resize_with(jobs, || None);
        let (slots, failure, next) = (Mutex::new(slots), Mutex::new(None), AtomicUsize::new(0));
        let take_jobs = || {
            let mut scratch = scratch()?;
            loop {
                let index = next.fetch_add(1, Relaxed);
                if index >= jobs {
                    return Ok(());
                }
                self.advance(0)?;
                let result = job(&mut scratch, index)?;
                lock(&slots)[index] = Some(result);
            }
        };
        // The first failure is the cause. It stops the others, which then report a cancellation.
        let note = |outcome: Result<()>| {
            if let Err(error) = outcome {
                lock(&failure).get_or_insert(error);
                self.progress.stopped.store(!self.progress.is_lasting, Relaxed);
            }
        };
        run_on_threads(
            threads.min(jobs),
            &|| note(take_jobs()),
            &note,
            (REPORT_EVERY, &|| note(self.advance(0))),
        );
        match lock(&failure).take() {
            Some(error) => Err(error),
            None => {
                let mut results = reserved(jobs)?;
                results.extend(lock(&slots).drain(..).flatten());
                Ok(results)
            }
        }
    }
}
