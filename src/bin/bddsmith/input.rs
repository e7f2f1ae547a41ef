//! Reading files and stdin.

use std::io::{self, Read};
use std::path::Path;

use bddsmith::unstable::resemblance;
use bddsmith::{Diagram, Format};

use crate::args::InputArgs;
use crate::{Result, Stop, note, refuse};

const MAX_BYTES: u64 = 4 << 30;

/// All of a file, or of stdin, and its name for messages.
pub fn bytes(path: Option<&Path>) -> Result<(String, Vec<u8>)> {
    let path = path.filter(|&path| path != Path::new("-"));
    let name = path.map_or("stdin".into(), |path| path.display().to_string());
    let mut bytes = Vec::new();
    let read = match path {
        Some(path) if path.metadata().is_ok_and(|found| found.len() > MAX_BYTES) => Ok(usize::MAX),
        Some(path) => {
            std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        }
        None => io::stdin().take(MAX_BYTES + 1).read_to_end(&mut bytes),
    };
    match read {
        Ok(length) if length as u64 > MAX_BYTES => refuse!("{name} is past the limit of 4 GiB: split it"),
        Ok(_) => Ok((name, bytes)),
        Err(cause) => Err(Stop::from(cause).at(format_args!("cannot read {name}"))),
    }
}

/// The diagrams of the input, and its format. `vars` must agree with the input, if that states them.
pub fn diagrams(input: &InputArgs, vars: Option<u32>) -> Result<(Format, Vec<Diagram>)> {
    let (name, bytes) = bytes(input.file.as_deref())?;
    let named = |error: bddsmith::Error| Stop::from(error).at(&name);
    let format = input.from.map_or_else(|| Format::detect_named(&bytes, name.as_ref()), Ok).map_err(named)?;
    let read = if input.together { Format::read_together } else { Format::read };
    let contents = read(format, &bytes, vars).map_err(named)?;
    if let Some((vars, other)) =
        vars.and_then(|vars| Some((vars, contents.diagrams.iter().find(|found| found.vars() != vars)?)))
    {
        refuse!("{name}: a diagram has {} variables, but --vars says {vars}", other.vars());
    }
    let (notes, resembled) = resemblance(&contents);
    notes.iter().for_each(|text| note(format_args!("{name}: {text}")));
    // Whoever names the format needs no hint at another.
    if let Some((reason, other)) = resembled.filter(|_| input.from.is_none()) {
        note(format_args!("{name}: {reason}, give --from {other}"));
    }
    Ok((format, contents.diagrams))
}
