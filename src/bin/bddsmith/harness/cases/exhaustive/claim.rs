//! How far an exhaustive run is complete, in words.

use bddsmith::Kind;
use bddsmith::unstable::plural;

use super::keys::{MOST_CUBES, MOST_REPLACED};
use super::{Exhaustive, Stage};
use crate::harness::protocol::abilities::Abilities;
use crate::harness::protocol::op::{Op, listed};

/// For each number of variables from 1, the greatest size up to which all has passed. It is 0 if there is none, and
/// [`ALL`] if that is every function.
type Reach = Vec<usize>;

const ALL: usize = usize::MAX;

impl Exhaustive {
    /// The cases before `reached` have passed, except for `missed`, which ascend.
    pub fn claim(&self, abilities: &Abilities, reached: u64, missed: &[u64]) -> String {
        let has_passed = |stage: &Stage| {
            let is_whole = stage.cases.as_ref().is_some_and(|cases| {
                let next_missed = missed.get(missed.partition_point(|&index| index < cases.start));
                cases.end <= next_missed.copied().unwrap_or(reached)
            });
            is_whole && abilities.allow(stage.op, stage.vars, stage.size)
        };
        let mut groups: Vec<(Reach, Vec<Op>)> = Vec::new();
        for &op in abilities.ops.keys() {
            let reach = (1..=self.functions.len()).map(|vars| self.reach(op, vars, has_passed)).collect();
            match groups.iter_mut().find(|group| group.0 == reach) {
                Some(group) => group.1.push(op),
                None => groups.push((reach, vec![op])),
            }
        }
        groups.sort();
        let least = |place: usize| groups.iter().map(|group| group.0[place]).min().unwrap_or(0);
        let common: Reach = (0..self.functions.len()).map(least).collect();
        let mut lines = vec![format!("The test is {}.", in_words(&common))];
        for (reach, ops) in groups.into_iter().filter(|group| group.0 != common) {
            lines.push(format!("  For {} it is {}.", listed(ops), in_words(&reach)));
        }
        let bounds = [
            (self.kind == Kind::Add, "The operands' values are 0, 1 and 2.".into()),
            (
                abilities.ops.contains_key(&Op::VectorCompose),
                format!("vector_compose replaces up to {MOST_REPLACED} variables."),
            ),
            (
                abilities.ops.contains_key(&Op::FromCubes),
                format!("from_cubes gets up to {MOST_CUBES} cubes."),
            ),
        ];
        lines.extend(bounds.into_iter().filter(|bound| bound.0).map(|bound| format!("  {}", bound.1)));
        lines.join("\n")
    }

    fn reach(&self, op: Op, vars: usize, has_passed: impl Fn(&Stage) -> bool) -> usize {
        let functions = &self.functions[vars - 1];
        let open = self
            .stages
            .iter()
            .filter(|stage| (stage.op, stage.vars as usize) == (op, vars) && !has_passed(stage));
        let first_open = open.map(|stage| stage.size).min().unwrap_or(ALL);
        let values: f64 = if self.kind == Kind::Add { 3.0 } else { 2.0 };
        match functions.sizes().into_iter().rfind(|&size| size < first_open) {
            _ if functions.below(first_open) >= values.powi(1 << vars) * (1.0 - 1e-12) => ALL,
            size => size.unwrap_or(0),
        }
    }
}

fn in_words(reach: &[usize]) -> String {
    let whole = reach.iter().take_while(|&&size| size == ALL).count();
    let mut parts = Vec::from_iter(
        (whole > 0).then(|| format!("for all functions of up to {}", plural(whole, "variable"))),
    );
    for (vars, size) in (1..).zip(reach).skip(whole).take_while(|&(_, &size)| size > 0 && size < ALL) {
        let on = if parts.is_empty() { plural(vars, "variable") } else { vars.to_string() };
        parts.push(format!("up to size {size} on {on}"));
    }
    match &parts[..] {
        [] => "complete for no size".into(),
        [only] => format!("complete {only}"),
        [earlier @ .., last] => format!("complete {}, and {last}", earlier.join(", ")),
    }
}
