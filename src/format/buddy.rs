//! BuDDy's `bdd_save`: the numbers of nodes and variables, each variable's level, then the nodes.

use std::io::Write;

use super::Contents;
use super::loader::{Loader, LooksLikeZdd};
use crate::diagram::{Diagram, Kind, Labels};
use crate::support::error::{Error, Result};
use crate::support::memory::{collected, filled, reserved, try_collected};
use crate::support::text::{Line, Lines};

pub fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    if diagram.size() == 2 {
        return Ok(writeln!(out, "0 0 {}", diagram.root().index())?);
    }
    writeln!(out, "{} {}", diagram.size() - 2, diagram.vars())?;
    let mut levels = collected(0..diagram.vars())?;
    levels.sort_unstable_by_key(|&level| diagram.id_of(level));
    levels.iter().try_for_each(|level| write!(out, "{level} "))?;
    writeln!(out)?;
    for (index, node) in diagram.decisions() {
        writeln!(out, "{index} {} {} {}", diagram.id_of(node.var), node.low.index(), node.high.index())?;
    }
    Ok(())
}

pub fn read(text: &[u8], vars_of_constant: Option<u32>, looks_like_zdd: &LooksLikeZdd) -> Result<Contents> {
    let mut numbers =
        Numbers { lines: Lines::new(text), line: Line { number: 1, text: "".into() }, unread: Vec::new() };
    let contents = read_dump(&mut numbers, vars_of_constant, looks_like_zdd)?;
    if !numbers.unread.is_empty() || numbers.next_line()? {
        return Err(numbers.line.error("more follows the last node that the header counts"));
    }
    Ok(contents)
}

fn read_dump(
    numbers: &mut Numbers,
    vars_of_constant: Option<u32>,
    looks_like_zdd: &LooksLikeZdd,
) -> Result<Contents> {
    let (nodes, vars) = (numbers.next("the number of nodes")?, numbers.next("the number of variables")?);
    if nodes == 0 {
        let root = numbers.next("the constant")?;
        let loader =
            Loader::with_terminals(Kind::Bdd, vars_of_constant.map_or(vars, u64::from), looks_like_zdd);
        return loader
            .and_then(|loader| loader.finish(&[(root, false)]))
            .map(|constant| vec![constant].into())
            .map_err(numbers.locate());
    }
    let mut loader = Loader::with_terminals(Kind::Bdd, vars, looks_like_zdd).map_err(numbers.locate())?;
    let (mut levels, mut is_taken) = (reserved(vars as usize)?, filled(false, vars as usize)?);
    for var in 0..vars {
        let level = numbers.next("the level of each variable")?;
        if level >= vars || std::mem::replace(&mut is_taken[level as usize], true) {
            return Err(numbers
                .line
                .error(format_args!("variable {var} has level {level}, which is taken or too deep")));
        }
        levels.push(level as u32);
    }
    let mut root = 0;
    for _ in 0..nodes {
        let mut field = || numbers.next("the last node that the header counts");
        let (id, var, low, high) = (field()?, field()?, field()?, field()?);
        let Some(&level) = levels.get(var as usize) else {
            return Err(numbers
                .line
                .error(format_args!("node {id} tests variable {var}, but the file has {vars}")));
        };
        loader.node(id, level, (low, false), (high, false)).map_err(numbers.locate())?;
        root = id;
    }
    let mut ids = collected(0..vars as u32)?;
    ids.sort_unstable_by_key(|&id| levels[id as usize]);
    let labels = Labels::of_variables(vars as u32, Vec::new(), ids)?;
    let diagrams = vec![loader.finish(&[(root, false)]).map_err(numbers.locate())?.labelled(&labels)];
    Ok(Contents {
        renumbered: collected((0..).zip(levels).filter(|(var, level)| var != level))?,
        ..diagrams.into()
    })
}

/// BuDDy reads numbers and cares nothing for lines.
struct Numbers<'a> {
    lines: Lines<'a>,
    line: Line<'a>,
    /// The rest of the line, last first.
    unread: Vec<u64>,
}

impl Numbers<'_> {
    fn next_line(&mut self) -> Result<bool> {
        let Some(line) = self.lines.next_line()? else { return Ok(false) };
        self.unread = try_collected(line.words().rev().map(|word| line.parse(word, "a number")))?;
        self.line = line;
        Ok(true)
    }

    fn next(&mut self, what: &str) -> Result<u64> {
        if self.unread.is_empty() {
            self.next_line()?;
        }
        self.unread.pop().ok_or_else(|| self.lines.truncated(what))
    }

    fn locate(&self) -> impl Fn(Error) -> Error {
        |error| self.line.locate(error)
    }
}
