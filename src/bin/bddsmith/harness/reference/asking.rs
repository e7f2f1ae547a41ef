//! Sends a case to a driver, and judges what comes back.

use std::time::Duration;

use super::expected::Solved;
use super::verdict::{Fault, Verdict, judge};
use crate::harness::error::Result;
use crate::harness::host::Stopwatch;
use crate::harness::protocol::driver::{Driver, Reply, broken};

/// Past the timeout, a patient caller waits at least so long.
const LEAST_EXTRA_WAIT: Duration = Duration::from_secs(5);

/// An error says how the driver broke the protocol.
pub fn ask(driver: &mut Driver, solved: &Solved, timeout: Duration) -> Result<Verdict> {
    verdict(driver.exchange(solved.line(), timeout)?, solved, timeout)
}

/// The same, but it waits on past the timeout, to tell a slow answer from none.
pub fn ask_patiently(driver: &mut Driver, solved: &Solved, timeout: Duration) -> Result<Verdict> {
    let watch = Stopwatch::start();
    let first = ask(driver, solved, timeout)?;
    if !matches!(first, Verdict::Failed(Fault::Late { .. })) {
        return Ok(first);
    }
    let longer = (2 * timeout).max(LEAST_EXTRA_WAIT);
    Ok(match verdict(driver.reply(longer)?, solved, timeout + longer)? {
        Verdict::Passed => Verdict::Failed(Fault::Late { took: watch.elapsed(), is_answered: true }),
        other => other,
    })
}

fn verdict(reply: Reply, solved: &Solved, waited: Duration) -> Result<Verdict> {
    match reply {
        Reply::Line(line) => judge(solved, &line).map_err(broken),
        Reply::Crash(how) => Ok(Verdict::Failed(Fault::Crash(how))),
        Reply::Silence => Ok(Verdict::Failed(Fault::Late { took: waited, is_answered: false })),
    }
}
