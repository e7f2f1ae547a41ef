//! `test` and `cases`.

use std::io::Write;

use crate::harness::{Abilities, Case, Cases, Outcome, Source, Trial, with_deep_stack};
use bddsmith::Format;

use crate::sink::{Out, check_distinct};
use crate::test_args::{CasesArgs, TestArgs};
use crate::{Result, Stop, bar, input, note, refuse, signals};

pub fn test(args: &TestArgs) -> Result {
    if let Some(path) = args.draw.as_deref() {
        check_distinct(&[("stdout", None), ("--draw", Some(path))])?;
        Out::open(Some(path))?;
    }
    let source = match &args.replay {
        Some(path) => {
            let (name, bytes) = input::bytes(Some(path))?;
            Source::Given(Case::read_all(&bytes).map_err(|error| Stop::from(error).at(&name))?)
        }
        None => Source::Seeded { seed: args.stream.seed, number: args.cases.into(), mix: args.stream.mix },
    };
    let (words, ops, max_vars) = (args.driver.clone(), args.stream.ops()?, args.stream.max_vars());
    let trial = Trial { words, source, timeout: args.timeout, ops, max_vars };
    signals::clean_up_on_interrupt();
    with_deep_stack(|| {
        let source = args
            .replay
            .as_ref()
            .map_or(format!("seed {}", args.stream.seed), |path| path.display().to_string());
        let announce =
            |name: &str, number| note(format_args!("A fault in {name}, in case {number} of {source}."));
        let outcome = trial.run(&bar::show, announce);
        bar::clear();
        report(outcome?, args)
    })?
}

fn report(Outcome { name, tally, finding }: Outcome, args: &TestArgs) -> Result {
    let Some((finding, is_shrunk)) = finding else {
        if tally.passed == 0 {
            refuse!("every case was skipped, so {name} has not passed: {tally}");
        }
        note(format_args!("No fault in {name}: {tally}"));
        return Ok(());
    };
    if !is_shrunk {
        note("It did not come again in a new run of the driver, so it is not shrunk.");
    }
    note(&finding);
    let print = || {
        let mut out = Out::open(None)?;
        out.write_all(&finding.lines())?;
        Out::finish(out)
    };
    // A closed pipe must not turn a fault into a pass.
    if let Err(refusal @ Stop::Refused(_)) = print() {
        return Err(refusal);
    }
    if let Some(path) = args.draw.as_deref() {
        let (drawing, mut out) = (finding.drawing()?, Out::open(Some(path))?);
        Format::Dot.write(&drawing, &mut out)?;
        Out::finish(out)?;
    }
    Err(Stop::FaultFound)
}

pub fn cases(args: &CasesArgs) -> Result {
    let (mut ops, max_vars) = (args.stream.ops()?, args.stream.max_vars());
    ops.retain(|op| op.has_meaning_for(args.kind));
    if ops.is_empty() {
        refuse!("none of these operations has a meaning for the kind {}", args.kind);
    }
    let abilities = Abilities { kind: args.kind, ops, max_vars, max_size: usize::MAX };
    with_deep_stack(|| {
        let (mut cases, mut out) =
            (Cases::new(args.stream.seed, abilities, args.stream.mix), Out::open(None)?);
        for index in 0..args.cases {
            out.write_all(&cases.case(index)?.line_with_results())?;
            bar::show(index as f64 / args.cases as f64);
        }
        bar::clear();
        Out::finish(out)
    })?
}
