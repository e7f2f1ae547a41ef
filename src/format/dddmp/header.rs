//! A dump up to `.nodes`. As in CUDD it is a series of words, on lines of any length.

use std::collections::HashMap;

use super::names::NameLists;
use super::reference;
use crate::diagram::{Dialect, Labels, VarInfo, check_vars};
use crate::format::loader::Reference;
use crate::support::error::{ErrorKind, Result, error, quoted};
use crate::support::memory::{Grow, check_room, collected, copied, filled, try_collected};
use crate::support::text::{Line, Lines, owned};

const VERSIONS: [&str; 3] = ["DDDMP-1.0", "DDDMP-2.0", "DDDMP-3.0"];

const VARINFOS: [VarInfo; 5] =
    [VarInfo::Id, VarInfo::Level, VarInfo::AuxiliaryId, VarInfo::Name, VarInfo::Nothing];

/// In the order in which CUDD writes them.
pub(super) const KEYS: [&str; 18] = [
    ".ver",
    ".add",
    ".bdd",
    ".mode",
    ".varinfo",
    ".dd",
    ".nnodes",
    ".nvars",
    ".nsuppvars",
    ".varnames",
    ".suppvarnames",
    ".orderedvarnames",
    ".ids",
    ".permids",
    ".auxids",
    ".nroots",
    ".rootids",
    ".rootnames",
];

pub struct Header {
    pub dialect: Dialect,
    pub nodes: u64,
    pub vars: u32,
    /// The levels of the support variables, ascending.
    pub levels: Vec<u32>,
    pub renumbered: Vec<(u32, u32)>,
    pub roots: Vec<Reference>,
    pub labels: Labels,
    pub root_names: Vec<String>,
    pub notes: Vec<String>,
}

/// Each key with its values, as if on the line of the key. Then the line of `.nodes`.
struct Entries<'a>(HashMap<&'static str, Line<'a>>, Line<'a>);

impl Header {
    /// `None` at the end of the file.
    pub fn read(lines: &mut Lines) -> Result<Option<Self>> {
        let (mut entries, mut key) = (HashMap::<_, Line>::new(), None);
        let mut dialect = Dialect { keys: Vec::new(), ..Dialect::default() };
        // Names may look like keys or comments, so CUDD counts them.
        let mut names_left = 0u64;
        while let Some(line) = lines.next_line()? {
            if entries.is_empty() && line.text.starts_with('#') {
                dialect.comments.grow(line.text.len() + 1)?;
                dialect.comments.extend([&*line.text, "\n"]);
                dialect.has_lost_comments |= line.text.contains(char::REPLACEMENT_CHARACTER);
                continue;
            }
            let earlier_lines = dialect.keys.len();
            for (place, word) in line.words().enumerate() {
                let is_name = names_left > 0 && place > 0;
                if word.starts_with('#') && !is_name {
                    dialect.has_lost_comments = true;
                    break;
                } else if word == ".nodes" && !is_name {
                    return Entries(entries, Line { number: line.number, text: "".into() })
                        .header(dialect)
                        .map(Some);
                } else if let Some(found) = KEYS.into_iter().find(|&key| key == word && !is_name) {
                    if entries.insert(found, Line { number: line.number, text: "".into() }).is_some() {
                        return Err(line.error(format_args!("{found} comes twice")));
                    }
                    dialect.keys.resize(earlier_lines + 1, Vec::new());
                    dialect.keys[earlier_lines].push(found.into());
                    (key, names_left) = (Some(found), number_of_names(found, &entries));
                } else if let Some(entry) = key
                    .and_then(|key| entries.get_mut(key))
                    .filter(|_| place > 0 || names_left > 0 || !word.starts_with('.'))
                {
                    let values = entry.text.to_mut();
                    values.grow(word.len() + 1)?;
                    values.extend([" ", word]);
                    names_left = names_left.saturating_sub(1);
                } else {
                    return Err(line.error(format_args!("{} is no DDDMP keyword", quoted(word))));
                }
            }
        }
        if entries.is_empty() { Ok(None) } else { Err(lines.truncated(".nodes")) }
    }

    /// The level of the support variable at a position.
    pub fn level(&self, position: u64) -> Result<u32> {
        let level = usize::try_from(position).ok().and_then(|position| self.levels.get(position));
        level.copied().ok_or_else(|| {
            error!(Format, "variable {position} is past the {} of the support", self.levels.len())
        })
    }
}

/// How many names follow a key, as far as the header has said so yet.
fn number_of_names(key: &str, entries: &HashMap<&'static str, Line>) -> u64 {
    let value = |key: &str| entries.get(key).map_or("", |line| line.text.trim());
    let length_key = match key {
        ".suppvarnames" => ".nsuppvars",
        // Version 1.0 has this key for the names of the support.
        ".varnames" if value(".ver") == "DDDMP-1.0" => ".nsuppvars",
        ".varnames" | ".orderedvarnames" => ".nvars",
        ".rootnames" => ".nroots",
        _ => return 0,
    };
    value(length_key).parse().unwrap_or(0)
}

impl Entries<'_> {
    /// `dialect` has the comments and the keys so far.
    fn header(&self, mut dialect: Dialect) -> Result<Header> {
        dialect.version = VERSIONS[self.choice(".ver", &VERSIONS)?].into();
        dialect.is_binary = self.choice(".mode", &["A", "B"])? == 1;
        dialect.is_add = dialect.has(".add");
        dialect.name = owned(self.0.get(".dd").map_or("", |line| line.text.trim()))?;
        if dialect.has(".varinfo") {
            dialect.varinfo = VARINFOS[self.choice(".varinfo", &["0", "1", "2", "3", "4"])?];
        }
        let vars = check_vars(self.count(".nvars")?).map_err(|error| self.0[".nvars"].locate(error))?;
        let ids = self.variables(".ids", vars)?;
        let mut levels =
            if self.0.contains_key(".permids") { self.variables(".permids", vars)? } else { copied(&ids)? };
        let support = collected(ids.into_iter().zip(levels.iter().copied()))?;
        let renumbered = collected(support.iter().copied().filter(|(id, level)| id != level))?;
        let mut notes = Vec::new();
        let mut names = |key| self.names(key, &mut notes);
        let is_old = dialect.is_first_version();
        let lists = NameLists {
            of_support: names(if is_old && self.0.contains_key(".varnames") {
                ".varnames"
            } else {
                ".suppvarnames"
            })?,
            by_level: names(".orderedvarnames")?,
            by_id: if is_old { Vec::new() } else { names(".varnames")? },
        };
        let root_names = names(".rootnames")?;
        let labels = lists.labels(vars, &support, &mut notes)?;
        if dialect.has(".auxids") {
            match self.list(".auxids", ".nsuppvars", |line, word| line.parse::<i64>(word, "a number")) {
                Ok(numbers) => {
                    let differing =
                        support.iter().zip(numbers).filter(|&(&(id, _), own)| i64::from(id) != own);
                    check_room(32 * support.len())?;
                    dialect.auxiliary_ids = differing.map(|(&(_, level), own)| (level, own)).collect();
                }
                Err(error) if error.kind() == ErrorKind::Format => {
                    notes.push(format!("{error}, so .auxids is not kept"))
                }
                Err(error) => return Err(error),
            }
        }
        let lacks_list = match dialect.varinfo {
            VarInfo::AuxiliaryId => !dialect.has(".auxids"),
            VarInfo::Name => !dialect.lists_names(),
            _ => false,
        };
        if lacks_list && !dialect.is_binary && !support.is_empty() {
            notes.push(
                "the header does not list what the second column of its nodes holds, so that is not kept"
                    .into(),
            );
        }
        levels.sort_unstable();
        let roots = self.list(".rootids", ".nroots", reference)?;
        Ok(Header {
            dialect,
            nodes: self.count(".nnodes")?,
            vars,
            levels,
            renumbered,
            roots,
            labels,
            root_names: try_collected(root_names.into_iter().map(owned))?,
            notes,
        })
    }

    /// None if the key is missing. Names with spaces make too many, and the nodes are still good then.
    fn names(&self, key: &str, notes: &mut Vec<String>) -> Result<Vec<&str>> {
        let Some(line) = self.0.get(key) else { return Ok(Vec::new()) };
        let (names, expected) = (collected(line.words())?, number_of_names(key, &self.0));
        if names.len() as u64 == expected {
            return Ok(names);
        }
        notes.push(format!(
            "line {}: {key} lists {} names and not {expected}, so they are not kept",
            line.number,
            names.len()
        ));
        Ok(Vec::new())
    }

    /// The key's line, and its values.
    fn entry(&self, key: &str) -> Result<(&Line<'_>, &str)> {
        let line = self.0.get(key).ok_or_else(|| self.1.error(format_args!("the header lacks {key}")))?;
        Ok((line, line.text.trim()))
    }

    fn choice(&self, key: &str, choices: &[&str]) -> Result<usize> {
        let (line, value) = self.entry(key)?;
        let unknown =
            || line.error(format_args!("{key} is {}, not one of {}", quoted(value), choices.join(", ")));
        choices.iter().position(|&choice| choice == value).ok_or_else(unknown)
    }

    fn count(&self, key: &str) -> Result<u64> {
        self.entry(key).and_then(|(line, value)| line.parse(value, "a count"))
    }

    /// A list whose length another key gives. An empty one may be left out.
    fn list<T>(
        &self,
        key: &str,
        length_key: &str,
        item: impl Fn(&Line, &str) -> Result<T>,
    ) -> Result<Vec<T>> {
        let length = self.count(length_key)?;
        if length == 0 && !self.0.contains_key(key) {
            return Ok(Vec::new());
        }
        let (line, value) = self.entry(key)?;
        let items = try_collected(value.split_whitespace().map(|word| item(line, word)))?;
        if items.len() as u64 != length {
            return Err(
                line.error(format_args!("{key} lists {}, but {length_key} says {length}", items.len()))
            );
        }
        Ok(items)
    }

    /// A different number under `vars` for each support variable.
    fn variables(&self, key: &str, vars: u32) -> Result<Vec<u32>> {
        let numbers: Vec<u32> = self.list(key, ".nsuppvars", |line, word| line.parse(word, "a variable"))?;
        let mut is_taken = filled(false, vars as usize)?;
        match numbers.iter().find(|&&number| {
            is_taken.get_mut(number as usize).is_none_or(|taken| std::mem::replace(taken, true))
        }) {
            Some(number) => {
                Err(self.0[key].error(format_args!("{number} comes twice in {key}, or is not under .nvars")))
            }
            None => Ok(numbers),
        }
    }
}
