//! A fault in words and as a drawing.

use std::fmt::{self, Display};
use std::time::Duration;

use bddsmith::unstable::plural;
use bddsmith::{Diagram, Kind};

use super::formula::{self, MOST_CHARACTERS, Style};
use crate::harness::error::{Result, error};
use crate::harness::protocol::abilities::printable;
use crate::harness::protocol::op::Op;
use crate::harness::protocol::step::{Step, list};
use crate::harness::reference::expected::{Expected, Solved};
use crate::harness::reference::solver::Budget;
use crate::harness::reference::verdict::Fault;
use crate::harness::reference::{FALSE, Reference, TRUE, plain};
use crate::harness::shrink::finding::{Finding, Location, State};

/// Of the cases that a fault needs, only the last ones are put in words.
const MOST_CASES: usize = 3;

/// On a case within these, even a step that took every path would end at once. So no answer there is a hang.
const SMALL_VARS: u32 = 16;
const SMALL_SIZE: usize = 100;

impl Finding {
    fn style(&self) -> Style {
        let mut ops = self.cases.iter().flat_map(|solved| &solved.case.steps).map(|step| step.op);
        match self.blamed().kind {
            Kind::Add => Style::Numbers,
            kind if kind == Kind::Zdd || ops.any(Op::is_about_families) => Style::Sets,
            _ => Style::Logic,
        }
    }

    /// The operands of the last case, and the two functions that differ, as the roots of one diagram.
    pub fn drawing(&self) -> Result<Diagram> {
        let solved = self.blamed();
        let operands =
            solved.case.operands.iter().enumerate().map(|(place, operand)| (format!("f{place}"), operand));
        let mut roots: Vec<_> = operands.collect();
        if let Some(right) = self.fault.step().and_then(|step| solved.expected[step].diagram()) {
            roots.push(("expected".into(), right));
        }
        if let Fault::Wrong { function: Some(found), .. } = &self.fault {
            roots.push(("came".into(), found));
        }
        let mut reference = Reference::new(solved.case.vars, Budget::LARGE.steps);
        let mut by_number =
            |diagram| reference.load(&plain::of(diagram)?).and_then(|function| reference.diagram(function));
        let mut drawing =
            Diagram::join(&roots.iter().map(|root| by_number(root.1)).collect::<Result<Vec<_>>>()?)?;
        drawing.set_root_names(roots.into_iter().map(|root| root.0).collect())?;
        Ok(drawing)
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.state {
            State::SeenOnce => {
                writeln!(f, "It did not come again in a new run of the driver, so it is not shrunk.")?
            }
            State::Interrupted => {
                writeln!(f, "The run was interrupted, so it may not be shrunk to the end.")?
            }
            State::Confirmed => {}
        }
        let style = self.style();
        let formula = |diagram: &Diagram| formula::written(diagram, style);
        let shown = &self.cases[..=self.blamed_place()];
        for (number, Solved { case, .. }) in (1..).zip(shown).skip(shown.len().saturating_sub(MOST_CASES)) {
            match shown.len() {
                1 => writeln!(f, "On {}:", plural(case.vars, "variable"))?,
                cases => writeln!(f, "Case {number} of {cases}, on {}:", plural(case.vars, "variable"))?,
            }
            let values = case.operands.iter().map(formula).chain(case.steps.iter().map(call));
            values.enumerate().try_for_each(|(place, value)| writeln!(f, "  f{place} = {}", cut(&value)))?;
        }
        let solved = self.blamed();
        let name = |step: usize| format!("f{}", solved.case.operands.len() + step);
        let subject = match self.place {
            Location::Step(step) => {
                format!("Step {}, {} = {},", step + 1, name(step), cut(&call(&solved.case.steps[step])))
            }
            Location::Operands => "Loading the operands".into(),
            Location::Unknown => "The case".into(),
        };
        match &self.fault {
            Fault::Wrong { step, came, function } => {
                let (right, came) =
                    (&solved.expected[*step], function.as_ref().map_or(came.clone(), formula));
                write!(
                    f,
                    "{} is wrong.\n  expected: {}\n  came:     {}",
                    name(*step),
                    in_words(right, style),
                    cut(&came)
                )?;
                if let Some(Ok(ones)) = function.as_ref().map(|found| difference(right, found)) {
                    write!(f, "\n  They differ {}.", cut(&row_in_words(&ones, style)))?;
                }
            }
            Fault::Invalid { step, came, cause } => {
                let right = &solved.expected[*step];
                writeln!(f, "{} is no reduced and ordered diagram: {cause}.", name(*step))?;
                write!(f, "  expected: {}\n  came:     {}", cut(&right.json().to_string()), cut(came))?;
            }
            Fault::Error(message) => {
                write!(f, "{subject} was to give a result, and an error came: {}", cut(&printable(message)))?;
            }
            Fault::Crash(ending) if self.is_in_freeing() => write!(
                f,
                "The results were right, and then the driver crashed as it began an empty case: it {ending}.\n\
                 That points to the freeing of this case's manager."
            )?,
            Fault::Crash(ending) => {
                write!(f, "{subject} was to give a result, but the driver crashed: it {ending}.")?
            }
            &Fault::Late { took, is_answered } => self.write_lateness(f, &subject, took, is_answered)?,
        }
        if self.stderr.is_empty() { Ok(()) } else { write!(f, "\nIts stderr ends with:\n{}", self.stderr) }
    }
}

impl Finding {
    fn write_lateness(
        &self,
        f: &mut fmt::Formatter<'_>,
        subject: &str,
        took: Duration,
        is_answered: bool,
    ) -> fmt::Result {
        let (seconds, solved) = (took.as_secs_f64(), self.blamed());
        let is_small = solved.case.vars <= SMALL_VARS && solved.sizes.iter().all(|&size| size <= SMALL_SIZE);
        match self.smaller {
            _ if is_answered => {
                write!(f, "{subject} is slow: it took {seconds:.1} s, and its result was right.")?
            }
            Some((vars, took)) => write!(
                f,
                "{subject} is slow: it had not ended after {seconds:.1} s, and a smaller case on {} was right after {:.1} s.",
                plural(vars, "variable"),
                took.as_secs_f64()
            )?,
            None if is_small => return write!(f, "{subject} hangs: nothing came in {seconds:.1} s."),
            None => write!(
                f,
                "{subject} had not ended after {seconds:.1} s. The case is large, so it may be only slow."
            )?,
        }
        write!(
            f,
            "\nIf that is to be expected, raise --timeout, or let the driver set limits for this operation."
        )
    }
}

fn cut(text: &str) -> String {
    let Some((end, _)) = text.char_indices().nth(MOST_CHARACTERS) else { return text.into() };
    format!("{}...", &text[..end])
}

fn in_words(expected: &Expected, style: Style) -> String {
    let formula = |diagram| formula::written(diagram, style);
    cut(&match expected {
        Expected::Function(diagram) => formula(diagram),
        Expected::Simplified(diagram, care) => {
            format!("{}, wherever {} holds", formula(diagram), formula(care))
        }
        Expected::Count(count) => count.to_string(),
        Expected::Pick(function) if function.root() != FALSE => {
            format!("values that satisfy it, such as {}", expected.json())
        }
        Expected::Cubes(function) => {
            let first: Vec<_> = plain::cubes(function).take(MOST_CHARACTERS).collect();
            format!("disjoint cubes that together are the function, such as {first:?}")
        }
        _ => expected.json().to_string(),
    })
}

/// "exists(f0, [x1, x2])".
fn call(step: &Step) -> String {
    let mut words: Vec<_> = step.args.iter().map(|arg| format!("f{arg}")).collect();
    let assigned = |images: Vec<String>| {
        list(&step.vars).iter().chain(&step.var).zip(images).map(|(var, image)| format!("x{var} := {image}"))
    };
    match step.op {
        Op::Restrict => {
            words.extend(assigned(list(&step.values).iter().map(|&bit| u8::from(bit).to_string()).collect()))
        }
        Op::Rename => words.extend(assigned(list(&step.to).iter().map(|var| format!("x{var}")).collect())),
        Op::Compose | Op::VectorCompose => {
            let images = words.split_off(1);
            words.extend(assigned(images));
        }
        Op::FromCubes => words.push(format!("[{}]", list(&step.cubes).join(", "))),
        _ => {
            let names =
                |vars: &Vec<u32>| vars.iter().map(|var| format!("x{var}")).collect::<Vec<_>>().join(", ");
            words.extend(step.var.map(|var| format!("x{var}")));
            words.extend(step.vars.iter().chain(&step.order).map(|vars| format!("[{}]", names(vars))));
        }
    }
    format!("{}({})", step.op, words.join(", "))
}

/// The variables that are 1 in a row on which a function is not as expected.
fn difference(expected: &Expected, found: &Diagram) -> Result<Vec<usize>> {
    let mut reference = Reference::new(found.vars(), Budget::LARGE.steps / 10);
    let care = if let Expected::Simplified(_, care) = expected { reference.load(care)? } else { TRUE };
    let right = reference.load(&plain::of(expected.diagram().unwrap_or(found))?)?;
    let found = reference.load(&plain::of(found)?)?;
    let differ = reference.unequal(right, found).and_then(|differ| reference.and(differ, care))?;
    let values =
        plain::pick(&reference.diagram(differ)?).ok_or_else(|| error!("they differ by a fraction"))?;
    Ok((0..values.len()).filter(|&var| values[var]).collect())
}

fn row_in_words(ones: &[usize], style: Style) -> String {
    let names: Vec<_> = ones.iter().map(|var| format!("x{var}")).collect();
    match &names[..] {
        _ if style == Style::Sets => format!("in the set {}", formula::set(ones.iter().copied())),
        [] => "where every variable is 0".into(),
        [name] => format!("where only {name} is 1"),
        _ => format!("where only {} are 1", names.join(", ")),
    }
}
