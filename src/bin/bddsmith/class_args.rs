//! The flags that make a context: its class and its limits.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use bddsmith::{Class, Context, Diagram, Functions, Kind, Options, Support};
use clap::Args;

use crate::{Result, allocator, bar, refuse, values};

#[derive(Args)]
#[command(next_help_heading = "Class")]
pub struct ClassArgs {
    /// The number of variables
    #[arg(long, value_name = "K", value_parser = values::whole::<u32>)]
    pub vars: Option<u32>,
    /// Plain, with complement edges, zero-suppressed, quasi-reduced or algebraic [default: bdd]
    #[arg(long, value_name = "bdd|bcdd|zdd|qdd|add")]
    pub kind: Option<Kind>,
    /// Each diagram holds M functions, which may be equal or constant [default: 1]
    #[arg(long, value_name = "M", value_parser = values::whole::<usize>)]
    roots: Option<usize>,
    /// The terminals of an add, each of them reached [default: 2]
    #[arg(long, value_name = "T", value_parser = values::whole::<usize>)]
    terminals: Option<usize>,
    /// Any functions, or those with a formula in which no variable stands twice
    #[arg(long, value_name = "all|read-once", default_value_t)]
    pub functions: Functions,
    /// Which variables must have a node: none, variable 0, or every one
    #[arg(long, value_name = "any|top|all", default_value_t)]
    support: Support,
    /// No variable has more than W nodes
    #[arg(long, value_name = "W", value_parser = values::whole::<usize>)]
    max_width: Option<usize>,
    /// The nodes of each variable, top first; implies --vars and --size
    #[arg(long, value_name = "R0,R1,...", value_parser = values::list)]
    pub profile: Option<values::List>,
    /// The nodes of variable V: exactly N, or from A to B; may be repeated
    #[arg(long = "level", value_name = "V=N|V=A..B", value_parser = values::level)]
    levels: Vec<(u32, RangeInclusive<usize>)>,
    /// Ends the heading, so that the command's own flags stand under theirs.
    #[command(flatten, next_help_heading = None)]
    end: End,
}

#[derive(Args)]
struct End;

impl ClassArgs {
    pub fn class(&self) -> Result<Class> {
        let from_profile = self.profile.as_ref().map(|profile| profile.len() as u32);
        let Some(vars) = self.vars.or(from_profile) else {
            refuse!("say how many variables, with --vars or --profile")
        };
        Ok(self.restrict(Class::new(vars)))
    }

    pub fn has_rules(&self) -> bool {
        self.support != Support::Any
            || self.functions != Functions::All
            || self.max_width.is_some()
            || self.profile.is_some()
            || !self.levels.is_empty()
    }

    pub fn changes_ends_of(&self, diagram: &Diagram) -> bool {
        self.roots.is_some_and(|roots| roots != diagram.roots().len())
            || self.terminals.is_some_and(|terminals| terminals != diagram.terminals())
    }

    /// Adds the rules that the flags give.
    pub fn restrict(&self, mut class: Class) -> Class {
        if let Some(kind) = self.kind {
            class = class.kind(kind);
        }
        if let Some(roots) = self.roots {
            class = class.roots(roots);
        }
        if let Some(terminals) = self.terminals {
            class = class.terminals(terminals);
        }
        if let Some(width) = self.max_width {
            class = class.max_width(width);
        }
        if let Some(profile) = &self.profile {
            class = class.profile(profile);
        }
        // Two rules for one level hold together, as all rules do.
        let mut levels = BTreeMap::new();
        for (var, nodes) in &self.levels {
            let (least, most) = levels.entry(*var).or_insert((0, usize::MAX));
            (*least, *most) = (*nodes.start().max(least), *nodes.end().min(most));
        }
        levels
            .into_iter()
            .fold(class.support(self.support).functions(self.functions), |class, (var, (least, most))| {
                class.level_nodes(var, least..=most)
            })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// The most threads to use [default: one for each processor]
    #[arg(long, value_name = "T", value_parser = values::whole::<usize>)]
    threads: Option<usize>,
    /// Refuse what needs more memory, such as 500M or 16G
    #[arg(long, value_name = "BYTES", value_parser = values::bytes, default_value = "4G")]
    memory_limit: u64,
    /// Refuse what needs more steps of work [default: 2e13]
    #[arg(long, value_name = "STEPS", value_parser = values::real)]
    work_limit: Option<f64>,
}

impl LimitArgs {
    /// From now on the whole process is held to the memory limit.
    pub fn options(&self) -> Options {
        allocator::set_limit(self.memory_limit);
        let mut options = bar::attach(Options::default())
            .threads(self.threads.unwrap_or(0))
            .memory_limit(self.memory_limit);
        if let Some(steps) = self.work_limit {
            options = options.work_limit(steps);
        }
        options
    }

    pub fn context(&self, class: Class) -> Result<Context> {
        Ok(Context::with_options(class, self.options())?)
    }
}

/// For the commands that have no estimate.
#[derive(Args)]
pub struct MemoryArg {
    /// Stop with an error once more memory is needed, such as 500M or 16G [default: no limit]
    #[arg(long, value_name = "BYTES", value_parser = values::bytes)]
    memory_limit: Option<u64>,
}

impl MemoryArg {
    /// From now on the whole process is held to it.
    pub fn apply(&self) {
        self.memory_limit.into_iter().for_each(allocator::set_limit);
    }
}
