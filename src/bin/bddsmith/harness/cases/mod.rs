//! Where the cases of a run come from.

pub mod exhaustive;
pub mod seeded;
pub mod stored;

use super::error::Result;
use super::protocol::abilities::Abilities;
use super::protocol::case::Case;
use super::reference::expected::Solved;
use super::reference::solver::solve;
use exhaustive::Exhaustive;
use seeded::Seeded;

pub enum Source {
    /// With how many of its cases.
    Seeded(Seeded, u64),
    Exhaustive(Exhaustive),
    /// With the name of their file.
    Given(Vec<Case>, String),
}

pub enum Next {
    Send(Solved),
    /// The driver cannot take it.
    Skip(Case),
    /// Nothing is left of it to test.
    Nothing,
}

impl Source {
    pub fn len(&self) -> u64 {
        match self {
            Self::Seeded(_, number) => *number,
            Self::Exhaustive(all) => all.len(),
            Self::Given(cases, _) => cases.len() as u64,
        }
    }

    /// For messages.
    pub fn name(&self) -> String {
        match self {
            Self::Seeded(seeded, _) => format!("seed {}", seeded.seed),
            Self::Exhaustive(_) => "the exhaustive test".into(),
            Self::Given(_, name) => name.clone(),
        }
    }

    pub fn case(&mut self, index: u64, abilities: &Abilities) -> Result<Next> {
        match self {
            Self::Seeded(seeded, _) => seeded.case(index, abilities).map(Next::Send),
            Self::Exhaustive(all) => Ok(all.case(index, abilities)?.map_or(Next::Nothing, Next::Send)),
            Self::Given(cases, _) => {
                let case = &cases[index as usize];
                let solved = case.suits(abilities.kind).then(|| solve(case, abilities.kind)).transpose();
                let solved = solved.map_err(|error| error.at(format_args!("case {}", index + 1)))?;
                Ok(solved
                    .filter(|solved| solved.is_within(abilities))
                    .map_or_else(|| Next::Skip(case.clone()), Next::Send))
            }
        }
    }
}
