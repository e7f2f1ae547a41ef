//! The file that a diagram, or its model, was read from. The format `same` writes another like it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Pickles hold it as JSON, so a field may be added but not renamed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    /// The names of its format, and of the kind that it was read as.
    pub format: String,
    pub kind: String,
    pub dialect: Dialect,
}

/// How a DDDMP dump was written, since each loader insists on something else. The default is what all of them accept.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct Dialect {
    /// The comments before the dump, each with its line end.
    pub comments: String,
    /// Whether it had comments that are not among those.
    pub has_lost_comments: bool,
    /// The keys on each line of the header.
    pub keys: Vec<Vec<String>>,
    pub version: String,
    /// What follows `.dd`.
    pub name: String,
    pub is_binary: bool,
    /// What the second column of a node holds.
    pub varinfo: VarInfo,
    /// By level, those that differ from the ids.
    pub auxiliary_ids: BTreeMap<u32, i64>,
    /// Whether the terminals are the values of an ADD.
    pub is_add: bool,
    /// A terminal is written as `T 1`, as `T` or as `1`.
    pub has_terminal_letter: bool,
    pub has_terminal_number: bool,
}

/// In the order of their numbers in a dump.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum VarInfo {
    Id,
    Level,
    AuxiliaryId,
    Name,
    Nothing,
}

impl Default for Dialect {
    fn default() -> Self {
        let keys = ".ver .mode .varinfo .nnodes .nvars .nsuppvars .suppvarnames .orderedvarnames .ids .permids \
                    .nroots .rootids";
        Self {
            comments: String::new(),
            has_lost_comments: false,
            keys: keys.split(' ').map(|key| vec![key.into()]).collect(),
            version: "DDDMP-2.0".into(),
            name: String::new(),
            is_binary: false,
            varinfo: VarInfo::Id,
            auxiliary_ids: BTreeMap::new(),
            is_add: false,
            has_terminal_letter: true,
            has_terminal_number: true,
        }
    }
}

impl Dialect {
    /// CUDD reads the header by words and needs `.add`. OxiDD refuses that key, and reads `.dd add .add` as a name.
    pub fn of_add() -> Self {
        let mut dialect = Self { name: "add".into(), is_add: true, ..Self::default() };
        dialect.keys.insert(1, vec![".dd".into(), ".add".into()]);
        dialect
    }

    /// As OxiDD writes it.
    pub fn of_zdd() -> Self {
        Self { varinfo: VarInfo::Nothing, ..Self::default() }
    }

    pub fn has(&self, key: &str) -> bool {
        self.keys.iter().flatten().any(|own| own == key)
    }

    /// There `.varnames` has only the names of the variables with nodes.
    pub fn is_first_version(&self) -> bool {
        self.version == "DDDMP-1.0"
    }

    pub fn lists_names(&self) -> bool {
        [".varnames", ".suppvarnames", ".orderedvarnames"].iter().any(|key| self.has(key))
    }

    pub fn lists_all_names(&self) -> bool {
        self.has(".orderedvarnames") || self.has(".varnames") && !self.is_first_version()
    }
}
