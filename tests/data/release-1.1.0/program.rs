//! Uses the Rust items that releases 1.0.0 and 1.1.0 have for large and shared diagrams.

use std::path::Path;

use bddsmith::{Class, Context, Diagram, ErrorKind, Format, Kind, LogCount, Method, Options, Result};

pub fn run() -> Result<()> {
    let class = Class::new(6).kind(Kind::Add).terminals(3).roots(2);
    let context = Context::with_options(class, Options::default().method(Method::Auto).sweeps(50))?;
    let mut shared = context.sample(20, 7, 0)?;
    shared.set_names(vec![Some("a".into()), None, None, None, None, None])?;
    shared.set_ids(vec![5, 4, 3, 2, 1, 0])?;
    shared.set_root_names(vec!["left".into(), "right".into()])?;
    shared.set_values(vec![1.0, 2.0, 4.0])?;
    assert_eq!((shared.terminals(), shared.names().len(), shared.ids()[0]), (3, 6, 5));
    assert!(shared.values().contains(&shared.evaluate_root(1, &[true; 6])?));
    assert_eq!(Diagram::shared(Kind::Add, 6, shared.nodes(), shared.roots())?.nodes(), shared.nodes());
    assert_eq!(Diagram::join(&shared.split()?)?, shared);
    assert_eq!(shared.rewired(1, 0)?.root_names(), shared.root_names());

    let mut bytes = Vec::new();
    Format::Dddmp.write(&shared, &mut bytes)?;
    let format = Format::detect_named(&bytes, Path::new("shared.dddmp"))?;
    assert_eq!(format.read_together(&bytes, None)?.diagrams, [shared]);

    let LogCount { log, error, .. } = context.log_count(20)?;
    assert!(log > 0.0 && error < 0.003);
    let method: Method = "mcmc".parse()?;
    assert!(matches!(method, Method::Mcmc) && Method::ALL.contains(&method));
    let hasty = Context::with_options(Class::new(64), Options::default().method(method).sweeps(1))?;
    let diagnosis = hasty.diagnose(10_000)?;
    assert!(!diagnosis.agree() && diagnosis.distance() > 1e-4 && diagnosis.sweeps() == 1);
    assert_eq!(hasty.sample(10_000, 1, 0).map_err(|error| error.kind()), Err(ErrorKind::ChainsDisagree));
    Ok(())
}
