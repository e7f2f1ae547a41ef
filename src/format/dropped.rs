//! What a diagram has and a format has no place for.

use super::Format;
use crate::diagram::{Diagram, Dialect, Kind};

/// In words.
pub fn dropped(format: Format, diagram: &Diagram) -> Vec<&'static str> {
    let is_same = format == Format::Same;
    let Ok(format) = format.for_diagram(diagram) else { return Vec::new() };
    let is_drawing = matches!(format, Format::Dot | Format::DotSpine);
    let is_dump = matches!(format, Format::Dddmp | Format::DddmpZdd);
    let is_whole = format == Format::Json || is_drawing || is_dump;
    let (keeps_names, is_constant) =
        (is_whole || format == Format::DdJson, diagram.decisions().next().is_none());
    // BuDDy writes a constant without its variables.
    let keeps_ids = is_whole || format == Format::Buddy && !is_constant;
    let usual = Dialect::default();
    let dialect = diagram.labels.origin.as_ref().map_or(&usual, |origin| &origin.dialect);
    let is_plain = dialect.version == usual.version && !dialect.has(".varnames") && !dialect.is_binary;
    let lists_some_names =
        is_same && (dialect.is_first_version() || dialect.lists_names()) && !dialect.lists_all_names();
    let could_keep = !is_same && !is_drawing;
    let loses_vars = match format {
        Format::Buddy => is_constant && diagram.vars() > 0,
        Format::Hex => diagram.vars() < 2,
        Format::Graphillion | Format::LibbddZdd => {
            diagram.vars() > 0
                && diagram
                    .as_kind(Kind::Zdd)
                    .is_ok_and(|zdd| zdd.decisions().all(|(_, node)| node.var + 1 < zdd.vars()))
        }
        _ => false,
    };
    let has_other_names = || {
        let profile = diagram.profile();
        (0..diagram.vars()).any(|var| profile[var as usize] == 0 && diagram.name_of(var).is_some())
    };
    [
        (!keeps_names && !diagram.names().is_empty(), "the variables' names"),
        (
            lists_some_names && has_other_names(),
            "the names of variables without nodes, which this dialect does not list",
        ),
        (
            !is_drawing && dialect.has_lost_comments,
            "the comments within or after the dump, and the bytes of a comment that are not UTF-8",
        ),
        (
            could_keep && !dialect.comments.is_empty(),
            "the comments before the dump, which the format `same` keeps",
        ),
        (
            could_keep && !dialect.auxiliary_ids.is_empty(),
            "the auxiliary ids (.auxids), which the format `same` keeps",
        ),
        (
            could_keep && !dialect.name.is_empty() && dialect.name != Dialect::of_add().name,
            "the dump's name (.dd), which the format `same` keeps",
        ),
        (!keeps_ids && !diagram.ids().is_empty(), "the variables' ids, so they are renumbered by level"),
        (!keeps_names && !diagram.root_names().is_empty(), "the roots' names"),
        (loses_vars, "the number of variables of this diagram, so a reader must be told"),
        (
            !is_dump && !is_drawing && diagram.kind() != Kind::Add && diagram.is_read_add(),
            "the mark of an ADD, so it becomes a BDD",
        ),
        (
            is_dump && !is_same && !is_plain,
            "the model's version, .varnames or binary mode, which the format `same` keeps",
        ),
    ]
    .into_iter()
    .filter_map(|(is_dropped, what)| is_dropped.then_some(what))
    .collect()
}
