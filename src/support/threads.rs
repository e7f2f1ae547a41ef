//! Threads that borrow from their caller, and are gone when it goes on.
//!
//! `std::thread::scope` would do, but it gives a C program's main thread a handle that is never
//! freed, which every leak checker then reports.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use crate::support::error::{Result, error};
use crate::support::search::first_where;

/// A number that no other living thread has.
pub fn thread_mark() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

/// Whether the address space has room for so many more threads. Each needs a stack, and glibc takes
/// 128 MiB to give it a heap. Without that heap its small allocations would fail, and abort, at a
/// moment when another thread holds the last of the address space.
#[cfg(unix)]
fn has_room_for(threads: usize) -> bool {
    let (bytes, flags) = (threads.saturating_mul(132 << 20), libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: the mapping is new, nothing touches it, and it alone is unmapped.
    unsafe {
        let room = libc::mmap(std::ptr::null_mut(), bytes, libc::PROT_NONE, flags, -1, 0);
        room != libc::MAP_FAILED && libc::munmap(room, bytes) == 0
    }
}

#[cfg(not(unix))]
fn has_room_for(_threads: usize) -> bool {
    true
}

/// Joins its threads when it is dropped, also by a panic.
struct Joiner<'a>(Vec<JoinHandle<()>>, &'a dyn Fn(Result<()>));

impl Drop for Joiner<'_> {
    fn drop(&mut self) {
        let panicked = self.0.drain(..).map(JoinHandle::join).filter(std::thread::Result::is_err).count();
        if panicked > 0 {
            self.1(Err(error!(Internal, "a worker thread panicked")));
        }
    }
}

/// Runs `worker` on the calling thread and on up to `threads - 1` others. `note` is called with failures. While
/// the caller waits for the others, it runs `idle` at each interval.
pub fn run_on_threads(
    threads: usize,
    worker: &(dyn Fn() + Sync),
    note: &dyn Fn(Result<()>),
    (interval, idle): (Duration, &dyn Fn()),
) {
    let (ended, has_changed) = (Mutex::new(0), Condvar::new());
    let work_and_tell = || {
        worker();
        *lock(&ended) += 1;
        has_changed.notify_one();
    };
    let mut joiner = Joiner(Vec::with_capacity(threads), note);
    for number in 2..=first_where(1..threads, |others| !has_room_for(others)) {
        // SAFETY: the thread borrows only what was made before `joiner`, which joins it on every
        // way out of this function.
        match unsafe { Builder::new().spawn_unchecked(work_and_tell) } {
            Ok(handle) => joiner.0.push(handle),
            Err(cause) => {
                note(Err(error!(
                    ThreadFailed,
                    "cannot start thread {number} of {threads}: {cause}; ask for fewer threads"
                )));
                break;
            }
        }
    }
    worker();
    // A thread that panicked never tells, but it does finish.
    while !joiner.0.iter().all(JoinHandle::is_finished) {
        let ended = lock(&ended);
        let waited = has_changed.wait_timeout_while(ended, interval, |ended| *ended < joiner.0.len());
        if waited.is_ok_and(|(_, wait)| !wait.timed_out()) {
            break;
        }
        idle();
    }
}

/// Nothing in this crate leaves shared data half changed, so a poisoned lock is still good.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
