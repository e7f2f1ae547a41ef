//! The names and ids of a dump. A loader matches variables by id, by level or by name, so a dump that
//! is written again must keep all three.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::io::Write;

use crate::diagram::{Diagram, Labels};
use crate::support::error::{Result, quoted, refuse};
use crate::support::memory::{Grow, check_room, collected, filled, try_collected};
use crate::support::text::owned;

/// CUDD reads a name into a buffer of 500 bytes.
const LONGEST_NAME: usize = 499;

/// Each is empty or complete.
pub struct NameLists<'a> {
    pub of_support: Vec<&'a str>,
    pub by_level: Vec<&'a str>,
    pub by_id: Vec<&'a str>,
}

impl NameLists<'_> {
    /// `support` has the id and the level of each variable that some node tests.
    pub fn labels(&self, vars: u32, support: &[(u32, u32)], notes: &mut Vec<String>) -> Result<Labels> {
        let ids = self.ids(vars, support)?;
        let name =
            |(level, &id): (usize, &u32)| self.by_level.get(level).or(self.by_id.get(id as usize)).copied();
        let mut names = collected(ids.iter().enumerate().map(name))?;
        let stated =
            || support.iter().zip(&self.of_support).map(|(&(_, level), &name)| (level as usize, name));
        if stated().any(|(level, name)| names[level].is_some_and(|listed| listed != name)) {
            notes.push("its lists of names contradict each other, so .suppvarnames decides".into());
            let (mut taken, mut is_stated) = (HashSet::new(), filled(false, names.len())?);
            taken.grow(support.len())?;
            for (level, name) in stated() {
                (is_stated[level], _) = (true, taken.insert(name));
            }
            let mut rest =
                collected(names.iter().flatten().copied().filter(|name| !taken.contains(name)))?.into_iter();
            names
                .iter_mut()
                .zip(is_stated)
                .filter(|(_, is_stated)| !is_stated)
                .for_each(|(name, _)| *name = rest.next());
        }
        stated().for_each(|(level, name)| names[level] = Some(name));
        let is_made_up = |(name, &id): (&Option<&str>, &u32)| name.is_none_or(|name| name == made_up(id));
        if names.iter().zip(&ids).all(is_made_up) {
            names.clear();
        }
        Labels::of_variables(
            vars,
            try_collected(names.into_iter().map(|name| name.map(owned).transpose()))?,
            ids,
        )
    }

    /// Only the ids of the support are stated. Others are found by name, or else handed out in order.
    fn ids(&self, vars: u32, support: &[(u32, u32)]) -> Result<Vec<u32>> {
        let (mut ids, mut is_taken) = (filled(None, vars as usize)?, filled(false, vars as usize)?);
        let mut by_name = HashMap::new();
        by_name.grow(self.by_id.len())?;
        by_name.extend(self.by_id.iter().copied().zip(0..));
        let named = (0..).zip(&self.by_level).filter_map(|(level, name)| Some((*by_name.get(name)?, level)));
        let has_made_up_names =
            support.iter().all(|&(id, level)| self.by_level.get(level as usize) == Some(&&*made_up(id)));
        let unnamed = (0..).zip(&self.by_level).filter(|_| has_made_up_names).filter_map(|(level, name)| {
            Some((name.strip_prefix('x')?.parse().ok().filter(|&id| id < vars)?, level))
        });
        for (id, level) in support.iter().copied().chain(named).chain(unnamed) {
            if ids[level as usize].is_none() && !std::mem::replace(&mut is_taken[id as usize], true) {
                ids[level as usize] = Some(id);
            }
        }
        let mut free = (0..vars).filter(|&id| !is_taken[id as usize]);
        collected(ids.into_iter().filter_map(|id| id.or_else(|| free.next())))
    }
}

fn made_up(id: u32) -> String {
    format!("x{id}")
}

/// The lines from `.suppvarnames` to `.permids`, for these levels in the support.
pub fn write_variables(diagram: &Diagram, support: &[u32], out: &mut impl Write) -> Result<()> {
    let mut given = HashSet::new();
    given.grow(diagram.names().len())?;
    given.extend(diagram.names().iter().flatten().map(String::as_str));
    let name = |var: u32| match diagram.name_of(var) {
        Some(name) => Ok(Cow::Borrowed(name)),
        None => {
            let mut name = made_up(diagram.id_of(var));
            while given.contains(name.as_str()) {
                name.push('_');
            }
            check_room(name.len()).map(|()| Cow::Owned(name))
        }
    };
    let (names, mut by_id) =
        (try_collected((0..diagram.vars()).map(name))?, collected(support.iter().copied())?);
    by_id.sort_unstable_by_key(|&var| diagram.id_of(var));
    write_list(".suppvarnames", by_id.iter().map(|&var| &names[var as usize]), out)?;
    write_list(".orderedvarnames", &names, out)?;
    write_list(".ids", by_id.iter().map(|&var| diagram.id_of(var)), out)?;
    write_list(".permids", &by_id, out)
}

pub fn write_list(
    key: &str,
    items: impl IntoIterator<Item: std::fmt::Display>,
    out: &mut impl Write,
) -> Result<()> {
    write!(out, "{key}")?;
    items.into_iter().try_for_each(|item| write!(out, " {item}"))?;
    Ok(writeln!(out)?)
}

/// Refuses a diagram with a name that is not one word, before any of its dump is written.
pub fn check(diagram: &Diagram) -> Result<()> {
    diagram.names().iter().flatten().chain(diagram.root_names()).try_for_each(|name| check_name(name))
}

fn check_name(name: &str) -> Result<()> {
    let is_blank = |found: char| found.is_whitespace() || found.is_control() || found == '\u{feff}';
    if name.is_empty() || name.contains(is_blank) || name.len() > LONGEST_NAME {
        refuse!(
            InvalidArgument,
            "DDDMP cannot hold the name {}: it must be one word of at most {LONGEST_NAME} bytes",
            quoted(name)
        );
    }
    Ok(())
}
