//! How the command ends when a signal or a limit of the system stops it.

use std::sync::Once;
use std::time::Duration;

use crate::interrupt;

/// From now on, a signal that asks the command to end removes its drafts and ends its drivers first.
pub fn clean_up_on_interrupt() {
    static STARTED: Once = Once::new();
    // Without the watcher a draft may stay behind, which is no reason to refuse the work.
    STARTED.call_once(|| _ = system::watch());
}

pub use system::{end_by, fail_in_words};

/// A run that expects Ctrl-C has so long to report, which it needs only if it is stuck.
const TIME_TO_REPORT: Duration = Duration::from_secs(5);

fn on_signal(signal: i32) -> ! {
    if interrupt::ask(signal) {
        std::thread::sleep(TIME_TO_REPORT);
    }
    end_by(signal)
}

#[cfg(unix)]
mod system {
    use std::io::{self, Write};

    use bddsmith::unstable::output::remove_drafts;
    use libc::{SIGABRT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ, c_int};
    use signal_hook::iterator::Signals;

    pub fn watch() -> io::Result<()> {
        // What `nohup` or a shell has told us to ignore stays ignored.
        let ending =
            [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU].into_iter().filter(|&signal| !is_ignored(signal));
        let mut signals = Signals::new::<_, c_int>([])?;
        let handle = signals.handle();
        std::thread::Builder::new().stack_size(128 << 10).spawn(move || {
            if let Some(signal) = signals.forever().next() {
                super::on_signal(signal);
            }
        })?;
        ending.into_iter().try_for_each(|signal| handle.add_signal(signal))
    }

    pub fn end_by(signal: c_int) -> ! {
        let _no_more = (remove_drafts(), crate::harness::end_children());
        // The parent should see which signal it was.
        _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal)
    }

    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and with a null new action the call only reads.
        unsafe {
            let mut current: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut current) == 0
                && current.sa_sigaction == libc::SIG_IGN
        }
    }

    /// A write past `ulimit -f` becomes an error like a full disk. When a small allocation fails,
    /// Rust says so and aborts, which becomes an exit.
    pub fn fail_in_words() {
        extern "C" fn exit(_signal: c_int) {
            if crate::allocator::has_refused() {
                _ = writeln!(io::stderr(), "bddsmith: {}", crate::PAST_THE_LIMIT);
            }
            // The alarm ends the process if this very thread holds the lock of the drafts.
            // SAFETY: `alarm` and `_exit` may be called from a signal handler.
            unsafe {
                libc::alarm(1);
                let _no_more = remove_drafts();
                libc::_exit(1)
            }
        }
        // SAFETY: the handler has the right type, and no other thread exists yet.
        unsafe {
            libc::signal(SIGXFSZ, libc::SIG_IGN);
            libc::signal(SIGABRT, exit as extern "C" fn(c_int) as libc::sighandler_t);
        }
    }
}

#[cfg(windows)]
mod system {
    /// `STATUS_CONTROL_C_EXIT`.
    const INTERRUPTED: u32 = 0xc000_013a;

    pub fn watch() -> Result<(), ctrlc::Error> {
        ctrlc::set_handler(|| super::on_signal(INTERRUPTED as i32))
    }

    pub fn end_by(status: i32) -> ! {
        let _no_more = bddsmith::unstable::output::remove_drafts();
        std::process::exit(status)
    }

    pub fn fail_in_words() {}
}
