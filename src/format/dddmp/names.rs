//! The names and ids of a dump. A loader matches variables by id, by level or by name, so a dump that
//! is written again must keep all three.

use std::collections::{HashMap, HashSet};

use crate::diagram::Labels;
use crate::format::names::made_up;
use crate::support::error::Result;
use crate::support::memory::{Grow, collected, filled, try_collected};
use crate::support::text::owned;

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
