//! The changes that may make a diagram smaller, each with a number. Coarse ones come first.
//!
//! A move sends some edges elsewhere, and the result is reduced again. To add one, give it a case in [`Move`] and a place
//! in [`Moves::all`].

use std::ops::Range;

use crate::diagram::{Builder, Diagram, Edge, Kind};
use crate::support::error::Result;
use crate::support::memory::{collected, filled};
use crate::support::work::Work;

/// Of the runs of one length, at most so many are tried, evenly spread. Single nodes are all tried.
const RUNS_OF_A_LENGTH: usize = 8;

/// The moves of one node or edge to any other node are quadratic in number. Each sort gets about so many in all, which
/// leaves none out up to 30 nodes, and at least so many for each node.
const MOST_FINE_MOVES: usize = 1000;
const LEAST_TARGETS: usize = 2;

/// What takes the place of each node in a run.
#[derive(Clone, Copy)]
enum Rule {
    Low,
    High,
    FirstTerminal,
    LastTerminal,
    /// The first node of its level, which keeps a node on every level that has one.
    FirstOfLevel,
}

const RULES: [Rule; 5] = [Rule::FirstTerminal, Rule::LastTerminal, Rule::Low, Rule::High, Rule::FirstOfLevel];

/// A place is one in the node array, where a run is a few neighbouring subdiagrams.
#[derive(Clone)]
enum Move {
    Roots {
        roots: Range<usize>,
        to: Edge,
    },
    Run {
        places: Range<usize>,
        rule: Rule,
    },
    Node {
        place: usize,
        to: Edge,
    },
    Edge {
        place: usize,
        is_high: bool,
        to: Edge,
    },
    /// It makes no diagram smaller, but can make a literal positive.
    Swap {
        place: usize,
    },
}

/// The moves from one diagram.
pub struct Moves {
    kind: Kind,
    /// A qdd is changed as a bdd, whose edges may skip levels.
    diagram: Diagram,
    /// The places of the nodes, from the terminals up.
    by_level: Vec<u32>,
}

/// Up to `most` of the numbers under `len`, evenly spread. `shift` varies which.
fn spread(len: usize, most: usize, shift: usize) -> impl Iterator<Item = usize> {
    let stride = len.div_ceil(most).max(1);
    (shift % stride..len).step_by(stride)
}

/// The whole, then halves, then quarters and so on, down to single items.
fn runs(items: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let lengths =
        std::iter::successors(Some(items.len().max(1)), |&length| (length > 1).then(|| length.div_ceil(2)));
    lengths.flat_map(move |length| {
        let (Range { start, end }, most) =
            (items.clone(), if length == 1 { usize::MAX } else { RUNS_OF_A_LENGTH });
        let run =
            move |number: usize| end.saturating_sub((number + 1) * length).max(start)..end - number * length;
        spread((end - start).div_ceil(length), most, 0).map(run)
    })
}

impl Moves {
    /// From any diagram.
    pub fn new(from: &Diagram) -> Result<Self> {
        let diagram = from.convert(if from.kind() == Kind::Qdd { Kind::Bdd } else { from.kind() })?;
        let mut by_level = collected(0..diagram.size() as u32)?;
        by_level
            .sort_unstable_by_key(|&place| (std::cmp::Reverse(diagram.nodes()[place as usize].var), place));
        Ok(Self { kind: from.kind(), diagram, by_level })
    }

    /// The result of a move, in the kind and with the names of the first diagram. It may be no smaller, and an add may
    /// have lost terminals. It is `None` past the last move.
    pub fn result(&self, number: usize) -> Result<Option<Diagram>> {
        self.all().nth(number).map(|change| self.after(&change)).transpose()
    }

    /// Edges to some of the nodes with at least this variable.
    fn targets(&self, least_var: u32, most: usize, shift: usize) -> impl Iterator<Item = Edge> {
        let nodes = self.diagram.nodes();
        let below = self.by_level.partition_point(|&place| nodes[place as usize].var >= least_var);
        let signs = self.diagram.kind().signs() as usize;
        let edge =
            move |number: usize| Edge::to(self.by_level[number / signs]).negated_if(number % signs == 1);
        spread(below * signs, most * signs, shift).map(edge)
    }

    fn all(&self) -> impl Iterator<Item = Move> {
        let (size, roots, terminals) =
            (self.diagram.size(), self.diagram.roots().len(), self.diagram.terminals());
        let (places, var) = (move || (terminals..size).rev(), |place: usize| self.diagram.nodes()[place].var);
        let (for_a_node, for_a_root) =
            ((MOST_FINE_MOVES / size).max(LEAST_TARGETS), (MOST_FINE_MOVES / roots).max(LEAST_TARGETS));

        // The subdiagram of a node is no larger than its place, so these try small ones first.
        let doubling = std::iter::successors(Some(0), |&place| Some(place + 1 + place / 2));
        let cuts = doubling
            .take_while(move |&place| place < size)
            .map(move |place| Move::Roots { roots: 0..roots, to: Edge::to(place as u32) });
        let fewer_roots = runs(0..roots).map(|roots| Move::Roots { roots, to: Edge::to(0) });
        let of_runs = runs(terminals..size)
            .flat_map(|places| RULES.map(|rule| Move::Run { places: places.clone(), rule }));
        let of_roots = (0..roots).flat_map(move |root| {
            self.targets(0, for_a_root.min(for_a_node), root)
                .map(move |to| Move::Roots { roots: root..root + 1, to })
        });
        let of_nodes = places().flat_map(move |place| {
            let others = self.targets(var(place), for_a_node, place).filter(move |to| to.index() != place);
            others.map(move |to| Move::Node { place, to })
        });
        let of_edges = places().flat_map(move |place| {
            let both = move |to| [false, true].map(|is_high| Move::Edge { place, is_high, to });
            self.targets(var(place) + 1, for_a_node, place).flat_map(both)
        });
        cuts.chain(fewer_roots)
            .chain(of_runs)
            .chain(of_roots)
            .chain(of_nodes)
            .chain(of_edges)
            .chain(places().map(|place| Move::Swap { place }))
    }

    /// The edge that takes the place of a node. `first` is the first node of its level.
    fn substitute(&self, change: &Move, place: usize, first: u32) -> Option<Edge> {
        let (node, kind) = (self.diagram.nodes()[place], self.diagram.kind());
        let last_terminal = Edge::to(self.diagram.terminals() as u32 - 1);
        match *change {
            Move::Node { place: own, to } if own == place => Some(to),
            Move::Run { ref places, rule } if places.contains(&place) => match rule {
                Rule::Low => Some(node.low),
                Rule::High => Some(node.high),
                Rule::FirstTerminal => Some(kind.constant(false)),
                Rule::LastTerminal => Some(last_terminal),
                Rule::FirstOfLevel => (first as usize != place).then_some(Edge::to(first)),
            },
            _ => None,
        }
    }

    fn after(&self, change: &Move) -> Result<Diagram> {
        let (old, nodes) = (&self.diagram, self.diagram.nodes());
        let (mut builder, mut images) =
            (Builder::new(old.kind(), old.vars())?, filled(Edge::to(0), nodes.len())?);
        let image = |images: &[Edge], edge: Edge| edge.redirected(images[edge.index()]);
        for level in
            self.by_level.chunk_by(|&one, &other| nodes[one as usize].var == nodes[other as usize].var)
        {
            let with_substitutes = || {
                level.iter().map(|&place| (place as usize, self.substitute(change, place as usize, level[0])))
            };
            for (place, _) in with_substitutes().filter(|(_, substitute)| substitute.is_none()) {
                let node = nodes[place];
                let [low, high] = match *change {
                    Move::Edge { place: own, is_high: false, to } if own == place => [to, node.high],
                    Move::Edge { place: own, is_high: true, to } if own == place => [node.low, to],
                    Move::Swap { place: own } if own == place => [node.high, node.low],
                    _ => [node.low, node.high],
                };
                images[place] = match node.var == old.vars() {
                    true => builder.terminal(old.worth(node.low))?,
                    false => builder.node(node.var, image(&images, low), image(&images, high))?,
                };
            }
            for (place, substitute) in with_substitutes() {
                images[place] = substitute.map_or(images[place], |to| image(&images, to));
            }
        }
        let root = |(place, &root): (usize, &Edge)| match change {
            Move::Roots { roots, to } if roots.contains(&place) => image(&images, *to),
            _ => image(&images, root),
        };
        let made = builder.finish(&collected(old.roots().iter().enumerate().map(root))?, &Work::current())?;
        Ok(if made.kind() == self.kind { made } else { made.convert(self.kind)? }.labelled(&old.labels))
    }
}
