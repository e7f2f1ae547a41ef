//! Reading, describing and converting large files with names.

use bddsmith::{Diagram, Edge, Format, Kind, Node};

use crate::measure::{command, figure};

/// Like a feature model: `width` nodes on each level, with short edges and half of them to false.
fn model(vars: u32, width: usize) -> Diagram {
    let mut nodes =
        [0, 1].map(|index| Node { var: vars, low: Edge::to(index), high: Edge::to(index) }).to_vec();
    let mut below = 1..2;
    for var in (0..vars).rev() {
        let (start, none) = (nodes.len() as u32, Edge::to(0));
        let with_low = below.clone().map(|child| Node { var, low: Edge::to(child), high: none });
        let with_high = below.clone().map(|child| Node { var, low: none, high: Edge::to(child) });
        nodes.extend(with_low.chain(with_high).take(width));
        below = start..nodes.len() as u32;
    }
    let mut diagram =
        Diagram::shared(Kind::Bdd, vars, &nodes, &below.map(Edge::to).collect::<Vec<_>>()).unwrap();
    diagram.set_names((0..vars).map(|var| Some(format!("feature_{var}"))).collect()).unwrap();
    diagram.set_ids((0..vars).rev().collect()).unwrap();
    diagram
}

pub fn named() {
    let times = |vars: u32| {
        let (file, diagram) = (tempfile::NamedTempFile::new().unwrap(), model(vars, 50));
        Format::Dddmp.write(&diagram, std::io::BufWriter::new(file.as_file())).unwrap();
        let time =
            |job: &str| command(3, &format!("{job} --together --output /dev/null {}", file.path().display()));
        let times = ["info", "convert", "convert --format dddmp"].map(|job| (job, time(job).seconds));
        println!("  {vars} variables, size {}: {times:.2?}", diagram.size());
        times
    };
    for ((job, small), (_, large)) in times(2000).into_iter().zip(times(20_000)) {
        figure(&format!("{job}, ten times the variables and nodes"), large / small);
    }
}
