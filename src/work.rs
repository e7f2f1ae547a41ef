//! Threads that live for one call, and the progress that they report.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use crate::error::{Result, error, refuse};

const REPORT_EVERY: Duration = Duration::from_millis(50);

/// Hears the finished fraction of a job, and answers whether to go on.
pub type Callback = Arc<dyn Fn(f64) -> bool + Send + Sync>;

/// One call's threads and progress. Only the calling thread ever runs the callback.
pub struct Work {
    threads: usize,
    /// Whether its units are those of the progress that the callback hears.
    is_counted: bool,
    progress: Arc<Progress>,
}

struct Progress {
    callback: Option<Callback>,
    caller: ThreadId,
    last_report: Mutex<Option<Instant>>,
    done: AtomicU64,
    total: AtomicU64,
    stopped: AtomicBool,
}

impl Work {
    pub fn new(threads: usize, callback: Option<Callback>) -> Self {
        let progress = Progress {
            callback,
            caller: thread::current().id(),
            last_report: Mutex::new(None),
            done: AtomicU64::new(0),
            total: AtomicU64::new(1),
            stopped: AtomicBool::new(false),
        };
        Self { threads, is_counted: true, progress: Arc::new(progress) }
    }

    /// For work inside one job: it stops with the rest, but starts no threads and adds no progress.
    pub fn within_job(&self) -> Self {
        Self { threads: 1, is_counted: false, progress: self.progress.clone() }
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
        let Progress { callback, caller, done, total, stopped, .. } = &*self.progress;
        if let Some(callback) = callback {
            done.fetch_add(if self.is_counted { units } else { 0 }, Relaxed);
            if thread::current().id() == *caller && self.report_is_due() {
                let fraction = done.load(Relaxed) as f64 / total.load(Relaxed) as f64;
                stopped.fetch_or(!callback(fraction.min(1.0)), Relaxed);
            }
        }
        if stopped.load(Relaxed) {
            refuse!(Cancelled, "cancelled by the progress callback");
        }
        Ok(())
    }

    /// For a loop of quick rounds: now and then, fails if the work is to stop.
    #[inline]
    pub fn poll(&self, round: usize) -> Result<()> {
        if round & 0xffff == 0xffff { self.advance(0) } else { Ok(()) }
    }

    fn report_is_due(&self) -> bool {
        let mut last = lock(&self.progress.last_report);
        let due = last.is_none_or(|last| last.elapsed() >= REPORT_EVERY);
        if due {
            *last = Some(Instant::now());
        }
        due
    }

    /// `job(0)`, `job(1)`, ... up to `jobs`, on all threads.
    pub fn map<T: Send>(&self, jobs: usize, job: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
        self.map_with(self.threads, jobs, || Ok(()), |(), index| job(index))
    }

    /// The same on at most `threads` threads, each with a scratch space of its own.
    pub fn map_with<S, T: Send>(
        &self,
        threads: usize,
        jobs: usize,
        scratch: impl Fn() -> Result<S> + Sync,
        job: impl Fn(&mut S, usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut slots = crate::memory::reserved(jobs)?;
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
                self.progress.stopped.store(true, Relaxed);
            }
        };
        self.run(threads.min(jobs), &|| note(take_jobs()), &note);
        match lock(&failure).take() {
            Some(error) => Err(error),
            None => Ok(lock(&slots).drain(..).flatten().collect()),
        }
    }

    /// Runs `worker` on the calling thread and `threads - 1` others.
    fn run(&self, threads: usize, worker: &(dyn Fn() + Sync), note: &dyn Fn(Result<()>)) {
        if threads <= 1 {
            return worker();
        }
        thread::scope(|scope| {
            let (running, all_ended) = std::sync::mpsc::channel::<()>();
            let mut handles = Vec::new();
            for number in 2..=threads {
                let running = running.clone();
                let spawned = thread::Builder::new().spawn_scoped(scope, move || {
                    worker();
                    drop(running);
                });
                match spawned {
                    Ok(handle) => handles.push(handle),
                    Err(cause) => {
                        note(Err(error!(
                            ThreadFailed,
                            "cannot start thread {number} of {threads}: {cause}; ask for fewer threads"
                        )));
                        break;
                    }
                }
            }
            drop(running);
            worker();
            while all_ended.recv_timeout(REPORT_EVERY) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                note(self.advance(0));
            }
            // A scope waits only for the closures. Joining waits for the threads themselves, so
            // that none is alive if the caller forks next.
            for handle in handles {
                note(handle.join().map_err(|_| error!(Internal, "a worker thread panicked")));
            }
        });
    }
}

/// Nothing in this crate leaves shared data half changed, so a poisoned lock is still good.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
