//! Names for the formats whose loaders find variables and roots by name.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::diagram::Diagram;
use crate::support::error::{Result, quoted, refuse};
use crate::support::memory::{Grow, check_room, try_collected};

pub fn made_up(id: u32) -> String {
    format!("x{id}")
}

/// Refuses a name that comes twice, since a loader would take both for one.
pub fn distinct<'a>(names: impl Iterator<Item = &'a str>, of_what: &str) -> Result<HashSet<&'a str>> {
    let mut seen = HashSet::new();
    for name in names {
        seen.grow(1)?;
        if !seen.insert(name) {
            refuse!(
                InvalidArgument,
                "two {of_what} have the name {}, and a loader would take them for one",
                quoted(name)
            );
        }
    }
    Ok(seen)
}

/// A different name for each variable, top level first.
pub fn of_variables(diagram: &Diagram) -> Result<Vec<Cow<'_, str>>> {
    let given = distinct((0..diagram.vars()).filter_map(|var| diagram.name_of(var)), "variables")?;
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
    try_collected((0..diagram.vars()).map(name))
}
