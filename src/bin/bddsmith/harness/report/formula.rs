//! A function in words: as a formula, or as a family of sets.

use std::fmt::{self, Write};

use bddsmith::{BigUint, Diagram, Edge, Kind};

use crate::harness::reference::{TRUE, plain};

/// Longer formulas and values are cut short.
pub const MOST_CHARACTERS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Logic,
    Sets,
    Numbers,
}

/// Its ids are its order. A family of too many sets is written as a formula.
pub fn written(diagram: &Diagram, style: Style) -> String {
    let in_words = |diagram: Diagram| {
        let mut text = String::new();
        let sets = (style == Style::Sets).then(|| sets(&diagram)).flatten();
        sets.or_else(|| write_formula(&diagram, diagram.root(), false, &mut text).ok().map(|()| text))
    };
    let shown = if style == Style::Numbers { diagram.convert(Kind::Add) } else { diagram.convert(Kind::Bdd) };
    shown.ok().and_then(in_words).unwrap_or_else(|| format!("a function of {} nodes", diagram.size()))
}

/// "{x0, x2}".
pub fn set(members: impl IntoIterator<Item = usize>) -> String {
    format!("{{{}}}", members.into_iter().map(|var| format!("x{var}")).collect::<Vec<_>>().join(", "))
}

fn sets(diagram: &Diagram) -> Option<String> {
    // Each set takes at least four characters.
    if plain::count(diagram) > BigUint::from(MOST_CHARACTERS / 4) {
        return None;
    }
    let mut all: Vec<Vec<usize>> = Vec::new();
    for cube in plain::cubes(diagram) {
        let mut within = vec![cube.match_indices('1').map(|(var, _)| var).collect::<Vec<_>>()];
        for (var, _) in cube.match_indices('-') {
            within.extend(within.clone().into_iter().map(|set| [set, vec![var]].concat()));
        }
        all.extend(within);
    }
    all.iter_mut().for_each(|set| set.sort_unstable());
    all.sort_unstable();
    let text = format!("{{{}}}", all.into_iter().map(set).collect::<Vec<_>>().join(", "));
    (text.len() <= MOST_CHARACTERS).then_some(text)
}

/// It fails as soon as the text is too long.
fn write_formula(diagram: &Diagram, edge: Edge, is_inner: bool, out: &mut String) -> fmt::Result {
    let (node, is_boolean) = (diagram.nodes()[edge.index()], diagram.kind() == Kind::Bdd);
    let (var, [open, close]) =
        (plain::var_on(diagram, node.var), if is_inner { ["(", ")"] } else { ["", ""] });
    if out.len() > MOST_CHARACTERS {
        return Err(fmt::Error);
    }
    if let Some(number) = plain::numbers(diagram).nth(edge.index()) {
        return if is_boolean { write!(out, "{}", edge == TRUE) } else { write!(out, "{number}") };
    }
    let (start, rest, is_and) = match is_boolean.then_some((node.low.index(), node.high.index())) {
        Some((0, 1)) => return write!(out, "x{var}"),
        Some((1, 0)) => return write!(out, "!x{var}"),
        Some((0, _)) => (format!("x{var} & "), node.high, true),
        Some((_, 0)) => (format!("!x{var} & "), node.low, true),
        Some((1, _)) => (format!("!x{var} | "), node.high, false),
        Some((_, 1)) => (format!("x{var} | "), node.low, false),
        _ => {
            write!(out, "{open}x{var} ? ")?;
            write_formula(diagram, node.high, true, out)?;
            out.push_str(" : ");
            write_formula(diagram, node.low, true, out)?;
            return out.write_str(close);
        }
    };
    // A run of one operator needs no brackets within it.
    let next = diagram.nodes()[rest.index()];
    let goes_on = [next.low, next.high].contains(&Edge::to(u32::from(!is_and)));
    write!(out, "{open}{start}")?;
    write_formula(diagram, rest, !goes_on, out)?;
    out.write_str(close)
}
