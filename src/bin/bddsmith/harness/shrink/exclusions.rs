//! How `--keep-going` gets past a fault: it leaves out what the shrunk case needs.

use bddsmith::unstable::plural;

use super::finding::{Finding, Location, State};
use crate::harness::protocol::abilities::{Abilities, LEAST_SIZE};
use crate::harness::protocol::op::Op;
use crate::harness::reference::verdict::Fault;

/// Most seeded cases have at most so many variables. A fault that needs more says nothing about those.
const FEW_VARS: u32 = 24;

/// On so few variables, a step that is late would be late on fewer too.
const TINY_VARS: u32 = 4;

/// The same for the size of operands that cannot be loaded.
const TINY_SIZE: usize = 2 * LEAST_SIZE;

/// What the run goes on without.
#[derive(Clone, Copy, PartialEq)]
pub enum Avoided {
    /// It came only once, so nothing is known to cause it.
    Nothing,
    Op(Op),
    /// More variables than these, for one op or for all.
    Vars(Option<Op>, usize),
    /// Larger operands than this.
    Size(usize),
    Everything,
}

impl Avoided {
    pub fn of(finding: &Finding) -> Self {
        let (vars, size) = (finding.blamed().case.vars, finding.blamed().largest_operand());
        let needs_many_vars =
            vars > if matches!(finding.fault, Fault::Late { .. }) { TINY_VARS } else { FEW_VARS };
        match finding.cause() {
            _ if finding.state == State::SeenOnce || finding.place == Location::Unknown => Self::Nothing,
            op if needs_many_vars => Self::Vars(op, vars as usize / 2),
            Some(op) => Self::Op(op),
            None if size > TINY_SIZE => Self::Size(size / 2),
            None => Self::Everything,
        }
    }

    pub fn narrow(self, abilities: &mut Abilities) {
        match self {
            Self::Nothing => {}
            Self::Op(op) => _ = abilities.ops.remove(&op),
            Self::Vars(Some(op), vars) => _ = abilities.ops.entry(op).and_modify(|limit| limit.vars = vars),
            Self::Vars(None, vars) => abilities.limit.vars = vars,
            Self::Size(size) => abilities.limit.size = size,
            Self::Everything => abilities.ops.clear(),
        }
    }

    pub fn in_words(self) -> String {
        match self {
            Self::Nothing => "The run goes on.".into(),
            Self::Op(op) => format!("The run goes on without {op}."),
            Self::Vars(op, vars) => {
                format!(
                    "The run goes on with at most {} for {}.",
                    plural(vars, "variable"),
                    op.map_or("all", Op::name)
                )
            }
            Self::Size(size) => format!("The run goes on with operands of at most {size} nodes."),
            Self::Everything => "No case can do without what causes it, so the run ends.".into(),
        }
    }
}

/// Whether a fault is an earlier one again: on a smaller case, as the same error with the same trace, or through another
/// step of a case in which it was not clear which step to blame.
pub fn repeats(finding: &Finding, earlier: &Finding) -> bool {
    let has_same_trace = !finding.stderr.is_empty() && finding.stderr == earlier.stderr;
    let ops = |finding: &Finding| finding.blamed().case.steps.iter().map(|step| step.op).collect::<Vec<_>>();
    let changes_manager = |finding| ops(finding).into_iter().any(Op::changes_manager);
    let was_suspect =
        changes_manager(earlier) && finding.cause().is_some_and(|op| ops(earlier).contains(&op));
    match (&finding.fault, &earlier.fault, Avoided::of(finding), Avoided::of(earlier)) {
        (fault, earlier, ..) if !fault.is_like(earlier) => false,
        (Fault::Error(message), Fault::Error(earlier), ..)
            if (has_same_trace || was_suspect) && message == earlier =>
        {
            true
        }
        _ if was_suspect && changes_manager(finding) => true,
        (.., Avoided::Vars(op, _), Avoided::Vars(earlier, _)) => op == earlier,
        (.., Avoided::Size(_), Avoided::Size(_)) | (.., Avoided::Nothing, Avoided::Nothing) => true,
        _ => false,
    }
}
