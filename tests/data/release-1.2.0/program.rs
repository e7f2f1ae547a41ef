//! Uses the Rust items that release 1.2.0 added.

use bddsmith::{Class, Context, ErrorKind, Format, Kind, Method, Options, Result};

pub fn run() -> Result<()> {
    let options = Options::default().method(Method::Guided).max_proposals(1);
    let hasty = Context::with_options(Class::new(64), options)?;
    assert_eq!(hasty.diagnose(10_000)?.proposals(), 1);
    assert_eq!(hasty.sample(10_000, 1, 0).map_err(|error| error.kind()), Err(ErrorKind::NotUniform));
    assert!(matches!("guided".parse()?, Method::Guided));

    let diagram = Context::new(Class::new(6))?.sample(20, 7, 0)?;
    let limited = Options::default().work_limit(1.0).around(|| diagram.rewired(1, 0));
    assert_eq!(limited.map_err(|error| error.kind()), Err(ErrorKind::Limit));

    for format in [Format::DdJson, Format::Graphillion] {
        let (mut bytes, mut again) = (Vec::new(), Vec::new());
        format.write(&diagram, &mut bytes)?;
        let read = format.read(&bytes, Some(6))?.diagrams.remove(0);
        Format::Same.write(&read, &mut again)?;
        assert!(read.convert(Kind::Bdd)? == diagram && again == bytes);
    }
    Ok(())
}
