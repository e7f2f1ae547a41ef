//! What the system says that a driver has used, together with the processes that it started. Only Linux tells.

use std::time::Duration;

/// Each figure is `None` where the system cannot tell.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub processor: Option<Duration>,
    /// How long its threads were ready to run, and had no processor.
    pub queued: Option<Duration>,
    /// Of resident memory.
    pub peak_bytes: Option<u64>,
}

impl Usage {
    /// The peak is the later one.
    pub fn since(self, earlier: Self) -> Self {
        let more = |now: Option<Duration>, before: Option<Duration>| Some(now?.saturating_sub(before?));
        Self {
            processor: more(self.processor, earlier.processor),
            queued: more(self.queued, earlier.queued),
            ..self
        }
    }

    #[cfg(not(target_os = "linux"))]
    pub fn take(_id: u32) -> Self {
        Self::default()
    }

    /// The times so far, and the peak since the last call.
    #[cfg(target_os = "linux")]
    pub fn take(id: u32) -> Self {
        let (mut processes, mut done, mut queued) = (vec![id], 0, Vec::new());
        while let Some(&process) = processes.get(done) {
            for thread in std::fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten() {
                let numbers = |name| {
                    let text = std::fs::read_to_string(thread.path().join(name)).unwrap_or_default();
                    text.split_whitespace().filter_map(|word| word.parse().ok()).collect::<Vec<u64>>()
                };
                processes.extend(numbers("children").into_iter().map(|child| child as u32));
                queued.push(numbers("schedstat").get(1).copied().map(Duration::from_nanos));
            }
            done += 1;
        }
        Self {
            processor: processes.iter().map(|&process| processor_time(process)).sum(),
            queued: queued.into_iter().sum(),
            peak_bytes: processes.iter().map(|&process| take_peak(process)).sum(),
        }
    }
}

#[cfg(target_os = "linux")]
fn processor_time(process: u32) -> Option<Duration> {
    let (mut clock, mut time) = (0, libc::timespec { tv_sec: 0, tv_nsec: 0 });
    // SAFETY: both pointers are to locals.
    let is_read = unsafe {
        libc::clock_getcpuclockid(process as libc::pid_t, &raw mut clock) == 0
            && libc::clock_gettime(clock, &raw mut time) == 0
    };
    is_read.then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

/// A peak that cannot be reset would be that of all earlier cases, so it is not given.
#[cfg(target_os = "linux")]
fn take_peak(process: u32) -> Option<u64> {
    const RESET_PEAK: &str = "5";
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    std::fs::write(format!("/proc/{process}/clear_refs"), RESET_PEAK).ok()?;
    let kibibytes: u64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes << 10)
}
