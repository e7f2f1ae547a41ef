//! Every reader on every input. What is accepted must be valid, and survive being written again.

#![no_main]

use bddsmith::{Diagram, Format, PartialCount};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = Format::detect(bytes);
    if let Ok(part) = PartialCount::read(bytes) {
        _ = PartialCount::merge(&[("part", &part)]);
    }
    for &format in Format::ALL {
        for diagram in format.read(bytes, None).unwrap_or_default().diagrams {
            let (kind, vars) = (diagram.kind(), diagram.vars());
            assert_eq!(Diagram::shared(kind, vars, diagram.nodes(), diagram.roots()).unwrap().nodes(), diagram.nodes());
            let mut again = Vec::new();
            if format.write(&diagram, &mut again).is_ok() {
                let again = format.read_together(&again, Some(vars)).unwrap().diagrams;
                assert_eq!(again[0].convert(kind).unwrap(), diagram);
            }
        }
    }
});
