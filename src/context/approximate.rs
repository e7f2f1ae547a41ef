//! Approximate counts within a context's limits.

use std::ops::RangeInclusive;

use super::Context;
use crate::count::{BASE_BYTES, Cost};
use crate::diagram::check_size;
use crate::guide::{Guide, LogCount, LogCounts};
use crate::support::error::{ErrorKind, Result};

/// [`Context::log_count`] for each size of a range that has diagrams.
pub fn log_counts(context: &Context, sizes: RangeInclusive<usize>) -> Result<Vec<LogCount>> {
    let job = match job(context, sizes) {
        Err(error) if error.kind() == ErrorKind::EmptyClass => return Ok(Vec::new()),
        job => job?,
    };
    let (each, left) =
        (Guide::bytes_to_build(&context.levels), context.options.limits().beside(shared_bytes(&job)));
    left.check("counting approximately", each)?;
    let threads = left.threads_with(each).min(job.sizes.clone().count());
    context.exact(0.0).clear_for(left.reserved + each * threads as f64);
    job.run(left.beside(each * threads as f64).for_one_of(threads), threads, &context.options.work())
}

/// What [`log_counts`] would need on one thread.
pub fn log_counts_cost(context: &Context, sizes: RangeInclusive<usize>) -> Result<Cost> {
    let job = job(context, sizes)?;
    Ok(Cost { memory: shared_bytes(&job) + Guide::bytes_to_build(&context.levels), work: job.work() })
}

fn job(context: &Context, sizes: RangeInclusive<usize>) -> Result<LogCounts<'_>> {
    context.check_guide_applies()?;
    let sizes = context.sizes_within(sizes)?;
    check_size(*sizes.end()).map(|()| LogCounts { levels: &context.levels, sizes })
}

fn shared_bytes(job: &LogCounts) -> f64 {
    BASE_BYTES + (job.sizes.clone().count() * size_of::<LogCount>()) as f64
}
