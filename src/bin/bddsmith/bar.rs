//! The progress bar. It appears only on a terminal, and only when a stage takes a while.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::ops::Range;
use std::time::{Duration, Instant};

use bddsmith::Options;
use indicatif::{ProgressBar, ProgressStyle};

const STEPS: u64 = 1_000_000;
const PATIENCE: Duration = Duration::from_millis(500);

struct State {
    started: Instant,
    bar: Option<ProgressBar>,
    /// The part of the whole command that the library's current call makes up.
    part: Range<f64>,
}

// The library reports on the calling thread, and a command has one such thread.
thread_local! {
    static STATE: RefCell<State> = RefCell::new(State { started: Instant::now(), bar: None, part: 0.0..1.0 });
}

pub fn attach(options: Options) -> Options {
    if !io::stderr().is_terminal() {
        return options;
    }
    options.progress(|fraction| {
        show(STATE.with_borrow(|State { part, .. }| part.start + fraction * (part.end - part.start)));
        true
    })
}

pub fn enter_part(part: Range<f64>) {
    STATE.with_borrow_mut(|state| state.part = part);
}

pub fn show(fraction: f64) {
    STATE.with_borrow_mut(|state| {
        if state.started.elapsed() > PATIENCE {
            // It draws nothing where stderr is no terminal.
            let new = || {
                let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
                ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            };
            state.bar.get_or_insert_with(new).set_position((fraction * STEPS as f64) as u64);
        }
    });
}

/// Makes way for text on the terminal.
pub fn clear() {
    STATE.with_borrow_mut(|state| {
        if let Some(bar) = state.bar.take() {
            bar.finish_and_clear();
        }
        state.started = Instant::now();
    });
}
