//! A child process that speaks in lines. It can neither block nor flood its parent, and when it is
//! dropped it ends, with all that it started.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use super::connection::{Connection, Heard, LONGEST_LINE, Launcher};
use super::usage::Usage;
use crate::harness::error::{Result, error};
use crate::harness::host::unless_interrupted;

/// So much of the end of its stderr is kept.
const KEPT_BYTES: usize = 2000;

/// How often a silent process is checked for being alive.
const TICK: Duration = Duration::from_millis(50);

/// The ids of the processes that run now.
static RUNNING: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// Nothing here leaves shared data half changed, so a poisoned lock is still good.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a program that is about to end. No new process can start while the guard lives.
pub fn end_children() -> MutexGuard<'static, Vec<u32>> {
    let running = lock(&RUNNING);
    running.iter().for_each(|&id| system::end_group(id));
    running
}

/// A program and its arguments.
pub struct Program(pub Vec<OsString>);

impl Launcher for Program {
    fn launch(&self) -> Result<Box<dyn Connection>> {
        let mut command = Command::new(&self.0[0]);
        command.args(&self.0[1..]);
        let cannot_start = |cause| error!("cannot start the driver {}: {cause}", self.0[0].display());
        Ok(Box::new(Process::start(command).map_err(cannot_start)?))
    }
}

struct Process {
    child: Child,
    input: Option<Sender<Vec<u8>>>,
    output: Receiver<Heard>,
    stderr: Arc<Mutex<VecDeque<u8>>>,
    stderr_reader: JoinHandle<()>,
    /// Up to its last pause, if it has had one.
    used: Option<Usage>,
}

impl Process {
    fn start(mut command: Command) -> io::Result<Self> {
        system::isolate(command.stdin(Stdio::piped()).stdout(Stdio::piped()));
        let ((input, to_write), (heard, output)) = (channel::<Vec<u8>>(), sync_channel(1));
        let ((errors, their_errors), stderr) = (io::pipe()?, Arc::new(Mutex::new(VecDeque::new())));
        let kept = stderr.clone();
        let stderr_reader = Builder::new().spawn(move || keep_end(errors, &kept))?;
        let mut running = lock(&RUNNING);
        let mut child = command.stderr(their_errors).spawn()?;
        running.push(child.id());
        drop((running, command));
        let pipes = child.stdin.take().zip(child.stdout.take());
        let process = Self { child, input: Some(input), output, stderr, stderr_reader, used: None };
        let (mut stdin, stdout) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        Builder::new().spawn(move || to_write.iter().try_for_each(|line| stdin.write_all(&line)))?;
        let mut stdout = BufReader::with_capacity(1 << 16, stdout);
        Builder::new().spawn(move || {
            std::iter::from_fn(|| next_line(&mut stdout)).try_for_each(|line| heard.send(line))
        })?;
        Ok(process)
    }

    fn end(&mut self) {
        let mut running = lock(&RUNNING);
        if let Some(place) = running.iter().position(|&id| id == self.child.id()) {
            system::end_group(running.swap_remove(place));
            _ = self.child.kill().and_then(|()| self.child.wait());
        }
    }
}

impl Connection for Process {
    fn say(&mut self, line: Vec<u8>) {
        if self.used.is_some() {
            system::let_group_run(self.child.id(), true);
        }
        _ = self.input.as_ref().map(|input| input.send(line));
    }

    fn close_input(&mut self) {
        self.input = None;
    }

    fn pause(&mut self) -> Usage {
        system::let_group_run(self.child.id(), false);
        let now = Usage::take(self.child.id());
        self.used.replace(now).map_or(now, |earlier| now.since(earlier))
    }

    fn hear(&mut self, patience: Duration) -> Result<Heard> {
        // Counting ticks leaves out the time in which this program is suspended, as by Ctrl-Z.
        let (mut waited, mut status) = (Duration::ZERO, None);
        loop {
            unless_interrupted()?;
            waited += TICK;
            match self.output.recv_timeout(TICK.min(patience)) {
                Ok(heard) => return Ok(heard),
                Err(RecvTimeoutError::Disconnected) => {
                    return Ok(ended(soon(|| self.child.try_wait().ok().flatten())));
                }
                // One of its own children may hold the pipe open.
                Err(_) if status.is_some() => return Ok(ended(status)),
                Err(_) if waited >= patience => return Ok(Heard::Silence),
                Err(_) => status = self.child.try_wait().ok().flatten(),
            }
        }
    }

    fn last_words(&mut self) -> String {
        self.end();
        soon(|| self.stderr_reader.is_finished().then_some(()));
        String::from_utf8_lossy(lock(&self.stderr).make_contiguous()).trim().into()
    }
}

/// Without a status, it has closed its output and runs on.
fn ended(status: Option<ExitStatus>) -> Heard {
    let how = status.map_or("closed its output".into(), |status| format!("ended with {status}"));
    Heard::Ended { how, is_failure: status.is_some_and(|status| !status.success()) }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

/// Tries for about half a second.
fn soon<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    (0..13).find_map(|round| {
        std::thread::sleep(Duration::from_micros(60 << round));
        attempt()
    })
}

fn next_line(from: &mut impl BufRead) -> Option<Heard> {
    let mut line = Vec::new();
    from.take(LONGEST_LINE as u64).read_until(b'\n', &mut line).ok()?;
    match line.last()? {
        b'\n' => Some(Heard::Line(line)),
        _ if line.len() == LONGEST_LINE => Some(Heard::Flood),
        // The process ended within the line.
        _ => None,
    }
}

fn keep_end(mut from: impl Read, kept: &Mutex<VecDeque<u8>>) {
    let mut buffer = [0; 1 << 14];
    while let Ok(length @ 1..) = from.read(&mut buffer) {
        let mut kept = lock(kept);
        kept.extend(&buffer[..length]);
        let excess = kept.len().saturating_sub(KEPT_BYTES);
        kept.drain(..excess);
    }
}

#[cfg(unix)]
mod system {
    use std::os::unix::process::CommandExt;

    /// In a group of its own, all that it starts can be ended at once.
    pub fn isolate(command: &mut std::process::Command) {
        let prepare = || {
            // SAFETY: these calls take plain numbers and a valid pointer. The first ends the child even if
            // its parent is killed outright, and the second keeps each of its crashes from leaving a file.
            unsafe {
                #[cfg(target_os = "linux")]
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
            }
            Ok(())
        };
        // SAFETY: `prepare` makes only system calls, which are allowed between `fork` and `exec`.
        unsafe { command.process_group(0).pre_exec(prepare) };
    }

    pub fn let_group_run(id: u32, may_run: bool) {
        // SAFETY: it takes plain numbers.
        unsafe { libc::killpg(id as libc::pid_t, if may_run { libc::SIGCONT } else { libc::SIGSTOP }) };
    }

    pub fn end_group(id: u32) {
        // SAFETY: it takes plain numbers.
        unsafe { libc::killpg(id as libc::pid_t, libc::SIGKILL) };
    }
}

/// There Ctrl-C reaches every process of the console.
#[cfg(windows)]
mod system {
    pub fn isolate(_: &mut std::process::Command) {}

    pub fn let_group_run(_: u32, _: bool) {}

    pub fn end_group(_: u32) {}
}
