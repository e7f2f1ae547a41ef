//! What a file calls a diagram's variables and roots.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Diagram;
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::filled;

/// Clones share their lists, as the diagrams of one file do. Labels have no part in equality.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    names: Option<Arc<Vec<Option<String>>>>,
    ids: Option<Arc<Vec<u32>>>,
    root_names: Option<Arc<Vec<String>>>,
}

impl PartialEq for Labels {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Labels {}

impl Hash for Labels {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Labels {
    /// Each list is empty, or has an item for each variable.
    pub fn of_variables(vars: u32, names: Vec<Option<String>>, ids: Vec<u32>) -> Result<Self> {
        for (len, item) in [(names.len(), "name"), (ids.len(), "id")] {
            if len != 0 && len != vars as usize {
                refuse!(InvalidArgument, "{} given for {}", plural(len, item), plural(vars, "variable"));
            }
        }
        let mut is_taken = filled(false, ids.len())?;
        let is_bad =
            |id: &&u32| is_taken.get_mut(**id as usize).is_none_or(|taken| std::mem::replace(taken, true));
        if let Some(id) = ids.iter().find(is_bad) {
            refuse!(InvalidArgument, "the id {id} comes twice, or is not under {vars}");
        }
        let (is_named, is_reordered) = (names.iter().any(Option::is_some), !ids.is_sorted());
        Ok(Self {
            names: is_named.then(|| Arc::new(names)),
            ids: is_reordered.then(|| Arc::new(ids)),
            root_names: None,
        })
    }
}

impl Diagram {
    /// Each variable's name, top level first. It is empty if none has one.
    pub fn names(&self) -> &[Option<String>] {
        self.labels.names.as_deref().map_or(&[], Vec::as_slice)
    }

    /// Each variable's number in the package that the diagram came from, top level first. It is empty
    /// if those are the levels. In [`nodes`](Self::nodes) a variable is always its level.
    pub fn ids(&self) -> &[u32] {
        self.labels.ids.as_deref().map_or(&[], Vec::as_slice)
    }

    /// The name of each root. It is empty if they have none.
    pub fn root_names(&self) -> &[String] {
        self.labels.root_names.as_deref().map_or(&[], Vec::as_slice)
    }

    /// With other [`names`](Self::names). Equality and ranks do not look at names or ids.
    pub fn with_names(mut self, names: Vec<Option<String>>) -> Result<Self> {
        self.labels.names = Labels::of_variables(self.vars, names, Vec::new())?.names;
        Ok(self)
    }

    /// With other [`ids`](Self::ids): none, or the numbers from 0 in any order.
    pub fn with_ids(mut self, ids: Vec<u32>) -> Result<Self> {
        self.labels.ids = Labels::of_variables(self.vars, Vec::new(), ids)?.ids;
        Ok(self)
    }

    /// With other [`root_names`](Self::root_names).
    pub fn with_root_names(mut self, names: Vec<String>) -> Result<Self> {
        if names.len() > 1 {
            refuse!(InvalidArgument, "{} given for 1 root", plural(names.len(), "name"));
        }
        self.labels.root_names = (!names.is_empty()).then(|| Arc::new(names));
        Ok(self)
    }

    pub(crate) fn labelled(self, labels: &Labels) -> Self {
        Self { labels: labels.clone(), ..self }
    }

    pub(crate) fn id_of(&self, var: u32) -> u32 {
        self.ids().get(var as usize).copied().unwrap_or(var)
    }

    pub(crate) fn name_of(&self, var: u32) -> Option<&str> {
        self.names().get(var as usize)?.as_deref()
    }
}
