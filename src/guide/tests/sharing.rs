//! A guide that neighbouring sizes share, against the exact samples of each.

use super::accuracy::indices;
use super::corners::Corner;
use crate::class::Levels;
use crate::context::Context;
use crate::diagram::Kind;
use crate::guide::budget::Budget;
use crate::guide::shape::Start;
use crate::guide::{Guide, Tolerances, sizes_that_share};
use crate::support::limits::Limits;
use crate::support::stream::Stream;
use crate::support::work::Work;

const DRAWS: u64 = 300;

/// The weight that the proposals of a size stand for must be its exact count, so none of it is left out. And no
/// residual may pass the ceiling, though the trials met only some of the sizes.
#[test]
#[ignore = "slow"]
fn each_size_of_a_span_has_its_exact_count_under_the_ceiling() {
    let (work, mut spans, mut shared) = (Work::new(1, None), 0, 0);
    for index in indices(0..30) {
        let corner = Corner::new([Kind::Bdd, Kind::Bcdd, Kind::Add][index as usize % 3], 250, index);
        let levels = Levels::new(corner.class()).unwrap();
        let Some(sizes) = sizes_that_share(&levels, corner.size) else { continue };
        spans += 1;
        let guide = Guide::shared_bands(
            &levels,
            &sizes,
            Tolerances::for_samples(None),
            &Budget::new(Limits::NONE, &work),
        );
        let Some(guide) = guide.ok().filter(|guide| guide.diagnosis.agree()) else { continue };
        shared += 1;
        let (fit, counts) =
            (guide.fit().unwrap(), Context::new(corner.class()).unwrap().counts(sizes.clone()).unwrap());
        for size in
            [*sizes.start(), sizes.start() + 1, corner.size, *sizes.end()].map(|size| size.min(*sizes.end()))
        {
            let nodes = (size - corner.terminals) as i64;
            let lack = super::exact_log(counts.get(size).unwrap()) - fit.table.log_count_with(nodes);
            let residual = |draw| {
                fit.table.propose(Start::With(nodes), &mut Vec::new(), &mut Stream::new(7, draw), &work)
            };
            let residuals: Vec<_> = (0..DRAWS).map(|draw| residual(draw).unwrap()).collect();
            let mean_of = |power: f64| {
                residuals.iter().map(|log| (power * (log - lack)).exp()).sum::<f64>() / DRAWS as f64
            };
            let noise = ((mean_of(2.0) - mean_of(1.0).powi(2)).max(0.0) / DRAWS as f64).sqrt();
            assert!(
                (mean_of(1.0) - 1.0).abs() < 4.5 * noise + 2.0 / DRAWS as f64,
                "{corner}: size {size}, {}",
                mean_of(1.0)
            );
            assert!(residuals.iter().all(|&residual| residual < fit.ceiling), "{corner}: size {size}");
        }
    }
    eprintln!("{shared} of {spans} spans share a guide");
    assert!(spans > 0 && 10 * shared >= 9 * spans);
}
