//! A fault in words and as a drawing.

use std::fmt::{self, Display, Write};

use super::case::{Op, Step, list};
use super::error::Result;
use super::expected::{Expected, Solved};
use super::reference::{self, Image, Reference, TRUE};
use super::shrink::Finding;
use super::verdict::Fault;
use bddsmith::unstable::plural;
use bddsmith::{Diagram, Edge, Kind};

/// Longer formulas and values are cut short.
const MOST_CHARACTERS: usize = 200;

impl Finding {
    /// What `--replay` reads.
    pub fn lines(&self) -> Vec<u8> {
        self.cases.iter().flat_map(Solved::line).collect()
    }

    /// The operands of the last case, and the two functions that differ, as the roots of one diagram.
    pub fn drawing(&self) -> Result<Diagram> {
        let solved = &self.cases[self.cases.len() - 1];
        let operands =
            solved.case.operands.iter().enumerate().map(|(place, operand)| (format!("f{place}"), operand));
        let mut roots: Vec<_> = operands.collect();
        if let Some(Expected::Function(right)) = self.fault.step().map(|step| &solved.expected[step]) {
            roots.push(("expected".into(), right));
        }
        if let Fault::Wrong { function: Some(found), .. } = &self.fault {
            roots.push(("came".into(), found));
        }
        let mut reference = Reference::new(solved.case.vars, usize::MAX);
        let mut by_number =
            |diagram| load(&mut reference, diagram).and_then(|function| reference.diagram(function));
        let mut drawing =
            Diagram::join(&roots.iter().map(|root| by_number(root.1)).collect::<Result<Vec<_>>>()?)?;
        drawing.set_root_names(roots.into_iter().map(|root| root.0).collect())?;
        Ok(drawing)
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, Solved { case, .. }) in (1..).zip(&self.cases).skip(self.cases.len().saturating_sub(3)) {
            match self.cases.len() {
                1 => writeln!(f, "On {}:", plural(case.vars, "variable"))?,
                cases => writeln!(f, "Case {number} of {cases}, on {}:", plural(case.vars, "variable"))?,
            }
            let values = case.operands.iter().map(formula).chain(case.steps.iter().map(call));
            values.enumerate().try_for_each(|(place, value)| writeln!(f, "  f{place} = {}", cut(&value)))?;
        }
        let solved = &self.cases[self.cases.len() - 1];
        let name = |step: usize| format!("f{}", solved.case.operands.len() + step);
        match &self.fault {
            Fault::Wrong { step, came, function } => {
                let (right, came) =
                    (&solved.expected[*step], function.as_ref().map_or(came.clone(), formula));
                write!(
                    f,
                    "{} is wrong.\n  expected: {}\n  came:     {}",
                    name(*step),
                    in_words(right),
                    cut(&came)
                )?;
                if let (Expected::Function(right), Some(found)) = (right, function) {
                    write!(
                        f,
                        "\n  They differ where {}.",
                        cut(&difference(right, found).unwrap_or_default())
                    )?;
                }
            }
            Fault::Invalid { step, came, cause } => {
                let right = &solved.expected[*step];
                writeln!(f, "{} is no reduced and ordered diagram: {cause}.", name(*step))?;
                write!(f, "  expected: {}\n  came:     {}", cut(&right.json().to_string()), cut(came))?;
            }
            Fault::Error(message) => write!(
                f,
                "Results were expected, and an error came: {}",
                cut(&message.escape_debug().to_string())
            )?,
            Fault::Crash(ending) => write!(f, "Results were expected, but the driver crashed: it {ending}.")?,
            Fault::Hang => {
                write!(f, "Results were expected, but the driver hangs: nothing came within the timeout.")?
            }
        }
        if self.stderr.is_empty() { Ok(()) } else { write!(f, "\nIts stderr ends with:\n{}", self.stderr) }
    }
}

fn cut(text: &str) -> String {
    let Some((end, _)) = text.char_indices().nth(MOST_CHARACTERS) else { return text.into() };
    format!("{}...", &text[..end])
}

fn in_words(expected: &Expected) -> String {
    cut(&match expected {
        Expected::Function(diagram) => formula(diagram),
        Expected::Count(count) => count.to_string(),
        Expected::Pick(function) if function.root() != Edge::to(0) => {
            format!("values that satisfy it, such as {}", expected.json())
        }
        _ => expected.json().to_string(),
    })
}

fn call(step: &Step) -> String {
    let mut words: Vec<_> = step.args.iter().map(|arg| format!("f{arg}")).collect();
    let vars = || list(&step.vars).iter().enumerate();
    match step.op {
        Op::Restrict => {
            words.extend(vars().map(|(at, var)| format!("x{var} := {}", u8::from(list(&step.values)[at]))))
        }
        Op::Rename => words.extend(vars().map(|(at, var)| format!("x{var} := x{}", list(&step.to)[at]))),
        Op::Compose => words[1] = format!("x{} := {}", step.var.unwrap_or(0), words[1]),
        _ if step.op.keys().is_empty() => {}
        _ => {
            let names: Vec<_> =
                list(&step.vars).iter().chain(list(&step.order)).map(|var| format!("x{var}")).collect();
            words.push(format!("[{}]", names.join(", ")));
        }
    }
    format!("{}({})", step.op, words.join(", "))
}

/// Its ids are its variables.
fn formula(diagram: &Diagram) -> String {
    let mut text = String::new();
    match diagram.convert(Kind::Bdd).map(|plain| write_formula(&plain, plain.root(), false, &mut text)) {
        Ok(Ok(())) => text,
        _ => format!("a function of {} nodes", diagram.size()),
    }
}

/// It fails as soon as the text is too long.
fn write_formula(diagram: &Diagram, edge: Edge, is_inner: bool, out: &mut String) -> fmt::Result {
    let node = diagram.nodes()[edge.index()];
    let var = reference::id_of(diagram, node.var);
    let (start, rest, is_and) = match (node.low.index(), node.high.index()) {
        _ if out.len() > MOST_CHARACTERS => return Err(fmt::Error),
        _ if edge <= TRUE => return write!(out, "{}", edge == TRUE),
        (0, 1) => return write!(out, "x{var}"),
        (1, 0) => return write!(out, "!x{var}"),
        (0, _) => (format!("x{var} & "), node.high, true),
        (_, 0) => (format!("!x{var} & "), node.low, true),
        (1, _) => (format!("!x{var} | "), node.high, false),
        (_, 1) => (format!("x{var} | "), node.low, false),
        _ => {
            write!(out, "{}x{var} ? ", if is_inner { "(" } else { "" })?;
            write_formula(diagram, node.high, true, out)?;
            out.push_str(" : ");
            write_formula(diagram, node.low, true, out)?;
            return out.write_str(if is_inner { ")" } else { "" });
        }
    };
    // A run of one operator needs no brackets within it.
    let next = diagram.nodes()[rest.index()];
    let goes_on = [next.low, next.high].contains(&Edge::to(u32::from(!is_and)));
    write!(out, "{}{start}", if is_inner { "(" } else { "" })?;
    write_formula(diagram, rest, !goes_on, out)?;
    out.write_str(if is_inner { ")" } else { "" })
}

fn load(reference: &mut Reference, diagram: &Diagram) -> Result<Edge> {
    reference
        .substitute(&diagram.convert(Kind::Bdd)?, |level| Image::Variable(reference::id_of(diagram, level)))
}

/// An assignment on which two functions differ.
fn difference(one: &Diagram, other: &Diagram) -> Result<String> {
    let mut reference = Reference::new(one.vars(), usize::MAX);
    let (one, other) = (load(&mut reference, one)?, load(&mut reference, other)?);
    let differ = reference.xor(one, other)?;
    let values = reference::pick(&reference.diagram(differ)?).unwrap_or_default();
    let ones: Vec<_> = (0..values.len()).filter(|&var| values[var]).map(|var| format!("x{var}")).collect();
    Ok(match ones.len() {
        0 => "every variable is 0".into(),
        1 => format!("only {} is 1", ones[0]),
        _ => format!("only {} are 1", ones.join(", ")),
    })
}
