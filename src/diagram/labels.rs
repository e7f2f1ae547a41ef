//! What a file calls a diagram's variables and roots, and what the terminals of an add are worth.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Diagram, Kind, Origin};
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::filled;

/// Clones share their lists, as the diagrams of one file do. Values are part of the function, and the rest
/// has no part in equality.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    names: Option<Arc<Vec<Option<String>>>>,
    ids: Option<Arc<Vec<u32>>>,
    root_names: Option<Arc<Vec<String>>>,
    values: Option<Arc<Vec<f64>>>,
    pub origin: Option<Arc<Origin>>,
}

impl PartialEq for Labels {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl Eq for Labels {}

impl Hash for Labels {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values.iter().flat_map(|values| values.iter()).for_each(|value| value.to_bits().hash(state));
    }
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
            ..Self::default()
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

    /// The number of each terminal of an add, ascending. It is empty if terminal `i` is worth `i`.
    pub fn values(&self) -> &[f64] {
        self.labels.values.as_deref().map_or(&[], Vec::as_slice)
    }

    /// Sets the [`names`](Self::names). Equality and ranks do not look at names or ids.
    pub fn set_names(&mut self, names: Vec<Option<String>>) -> Result<()> {
        self.labels.names = Labels::of_variables(self.vars, names, Vec::new())?.names;
        Ok(())
    }

    /// Sets the [`ids`](Self::ids): none, or the numbers from 0 in any order.
    pub fn set_ids(&mut self, ids: Vec<u32>) -> Result<()> {
        self.labels.ids = Labels::of_variables(self.vars, Vec::new(), ids)?.ids;
        Ok(())
    }

    /// Sets the [`root_names`](Self::root_names).
    pub fn set_root_names(&mut self, names: Vec<String>) -> Result<()> {
        if !names.is_empty() && names.len() != self.roots.len() {
            let roots = plural(self.roots.len(), "root");
            refuse!(InvalidArgument, "{} given for {roots}", plural(names.len(), "name"));
        }
        self.labels.root_names = (!names.is_empty()).then(|| Arc::new(names));
        Ok(())
    }

    /// Sets the [`values`](Self::values). Equality looks at them, and ranks do not. The value -0.0 becomes 0.
    pub fn set_values(&mut self, mut values: Vec<f64>) -> Result<()> {
        if !values.is_empty() && (self.kind != Kind::Add || values.len() != self.terminals()) {
            refuse!(
                InvalidArgument,
                "{} given for {}",
                plural(values.len(), "value"),
                self.ends().with_article()
            );
        }
        if values.iter().any(|value| value.is_nan()) || !values.is_sorted_by(|lower, higher| lower < higher) {
            refuse!(InvalidArgument, "the values must be numbers, each greater than the one before");
        }
        // A package that hashes the bits of a value would hold two zeros.
        values.iter_mut().for_each(|value| *value += 0.0);
        let is_usual = values.iter().enumerate().all(|(place, &value)| value == place as f64);
        self.labels.values = (!is_usual).then(|| Arc::new(values));
        Ok(())
    }

    /// With the names, the ids and the origin among `labels`.
    pub(crate) fn with_variables_of(mut self, labels: &Labels) -> Self {
        (self.labels.names, self.labels.ids) = (labels.names.clone(), labels.ids.clone());
        self.labels.origin = labels.origin.clone();
        self
    }

    /// With those of `labels` that suit its roots and its terminals.
    pub(crate) fn labelled(mut self, labels: &Labels) -> Self {
        let suits = |values: &Arc<Vec<f64>>| self.kind == Kind::Add && values.len() == self.terminals();
        self.labels.values = labels.values.clone().filter(suits).or(self.labels.values.clone());
        self.labels.root_names = labels.root_names.clone().filter(|names| names.len() == self.roots.len());
        self.with_variables_of(labels)
    }

    /// Whether it came from the dump of an ADD, and still has the kind that it was read as.
    pub(crate) fn is_read_add(&self) -> bool {
        self.labels
            .origin
            .as_ref()
            .is_some_and(|origin| origin.dialect.is_add && origin.kind == self.kind.name())
    }

    /// A terminal's level is its own id.
    pub(crate) fn id_of(&self, var: u32) -> u32 {
        self.ids().get(var as usize).copied().unwrap_or(var)
    }

    pub(crate) fn name_of(&self, var: u32) -> Option<&str> {
        self.names().get(var as usize)?.as_deref().filter(|name| !name.is_empty())
    }
}
