//! `info`.

use std::io::Write;

use bddsmith::Kind;
use bddsmith::unstable::zdd_nodes;

use crate::args::InfoArgs;
use crate::sink::Out;
use crate::{Result, input};

pub fn info(args: &InfoArgs) -> Result {
    let mut out = Out::open(args.output.path())?;
    for (place, diagram) in input::diagrams(&args.input, None)?.1.iter().enumerate() {
        let (plain, complemented) = (diagram.convert(Kind::Bdd)?, diagram.convert(Kind::Bcdd)?);
        let profile: Vec<_> = diagram.profile().iter().map(usize::to_string).collect();
        if place > 0 {
            writeln!(out)?;
        }
        writeln!(out, "kind\t{}\nvariables\t{}\nsize\t{}", diagram.kind(), diagram.vars(), diagram.size())?;
        writeln!(out, "profile\t{}", profile.join(","))?;
        // As in JSON, so that no name can break the line.
        for (key, list, is_empty) in [
            ("names", serde_json::to_string(diagram.names()), diagram.names().is_empty()),
            ("ids", serde_json::to_string(diagram.ids()), diagram.ids().is_empty()),
            ("root names", serde_json::to_string(diagram.root_names()), diagram.root_names().is_empty()),
        ] {
            if !is_empty {
                writeln!(out, "{key}\t{}", list.map_err(std::io::Error::from)?)?;
            }
        }
        let sizes = [
            ("CUDD BDD, Sylvan, OxiDD BCDD", complemented.size()),
            ("CUDD ADD, OxiDD BDD", if plain.size() == 2 { 1 } else { plain.size() }),
            ("CUDD ZDD", zdd_nodes(&plain)?),
            ("BuDDy", plain.size() - 2),
            ("lib-bdd", plain.root().index() + 1),
        ];
        sizes.iter().try_for_each(|(packages, size)| writeln!(out, "{packages}\t{size}"))?;
    }
    Out::finish(out)
}
