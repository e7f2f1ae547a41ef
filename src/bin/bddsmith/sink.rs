//! Where results go: stdout, one file, or a numbered file for each diagram.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use bddsmith::unstable::dropped;
use bddsmith::unstable::output::{OutputFile, clash};
use bddsmith::{Diagram, Format, TruthTable};

use crate::args::SinkArgs;
use crate::{Result, Stop, bar, note, refuse, signals};

/// Stdout, or a file that changes only at [`finish`](Self::finish).
pub struct Out {
    path: Option<PathBuf>,
    file: Option<OutputFile>,
    is_terminal: bool,
    is_closed_pipe: bool,
}

impl Out {
    pub fn open(path: Option<&Path>) -> Result<BufWriter<Self>> {
        let path = file_name(path);
        let is_terminal = path.is_none() && io::stdout().is_terminal();
        let mut out = Self { path: path.map(Path::to_owned), file: None, is_terminal, is_closed_pipe: false };
        if path.is_some() {
            signals::clean_up_on_interrupt();
        }
        // A bad path shows now, not after an hour. No draft stays meanwhile, for `kill -9` to leave.
        out.with(|_| Ok(()))?;
        out.file = out.file.filter(OutputFile::is_direct);
        Ok(BufWriter::with_capacity(1 << 16, out))
    }

    /// Lets the library write, whose errors do not tell a closed pipe from a failure.
    pub fn pass_to(
        out: &mut BufWriter<Self>,
        write: impl FnOnce(&mut BufWriter<Self>) -> bddsmith::Result<()>,
    ) -> Result {
        write(out).map_err(|error| if out.get_ref().is_closed_pipe { Stop::PipeClosed } else { error.into() })
    }

    pub fn finish(mut out: BufWriter<Self>) -> Result {
        out.flush()?;
        let mut out = out.into_parts().0;
        Ok(out.file.take().map_or(Ok(()), OutputFile::commit).map_err(|cause| out.named(cause))?)
    }

    fn with<T>(&mut self, action: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        if self.is_terminal {
            bar::clear();
        }
        let outcome = match (&self.path, &mut self.file) {
            (None, _) => action(&mut io::stdout()),
            (_, Some(file)) => action(file),
            (Some(path), none) => OutputFile::create(path).and_then(|file| action(none.insert(file))),
        };
        self.is_closed_pipe = outcome.as_ref().is_err_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe);
        outcome.map_err(|cause| self.named(cause))
    }

    fn named(&self, cause: io::Error) -> io::Error {
        let name = self.path.as_deref().unwrap_or(Path::new("stdout"));
        io::Error::new(cause.kind(), format!("cannot write {}: {cause}", name.display()))
    }
}

impl Write for Out {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with(|out| out.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with(|out| out.flush())
    }
}

/// `-` is stdout, as is no name.
fn file_name(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

/// Refuses outputs of which one would replace another. Each comes with its flag.
pub fn check_distinct(outputs: &[(&str, Option<&Path>)]) -> Result {
    for (place, &(flag, path)) in outputs.iter().enumerate() {
        for &(other_flag, other) in &outputs[..place] {
            if let Some(name) = path.or(other).filter(|_| clash(file_name(path), file_name(other))) {
                refuse!("{other_flag} and {flag} both go to {}: give each a file of its own", name.display());
            }
        }
    }
    Ok(())
}

/// Writes diagrams in one format.
pub struct Sink {
    /// As it was asked for, and what that stands for.
    asked: Format,
    format: Format,
    target: Target,
    /// What the user has been told that the format drops.
    dropped: Vec<&'static str>,
}

enum Target {
    Stream(BufWriter<Out>),
    Numbered { before: String, digits: usize, after: String },
}

impl Sink {
    /// `read` is the format of the input, if there is one.
    pub fn open(SinkArgs { format, output }: &SinkArgs, read: Option<Format>, several: bool) -> Result<Self> {
        if let Some((path, other)) =
            output.path().filter(|_| format.is_none()).and_then(|path| Some((path, by_ending(path)?)))
        {
            note(format_args!(
                "{} is written as json: for another format give --format, such as --format {other}",
                path.display()
            ));
        }
        let asked = format.unwrap_or_default();
        let Some(format) = (if asked == Format::Same { read } else { Some(asked) }) else {
            refuse!("--format same needs a file that is read, as in `convert` and `sample --like`");
        };
        let target = match output.path().and_then(Path::to_str).and_then(numbered) {
            Some(target) => target,
            None if several && !format.holds_many() => {
                refuse!(
                    "a {format} file holds one diagram: for several, give --output a pattern such as diagram-{{}}.{format}"
                )
            }
            None => Target::Stream(Out::open(output.path())?),
        };
        Ok(Self { asked, format, target, dropped: Vec::new() })
    }

    /// About what writing one diagram takes, if a change of kind does not make it much larger.
    pub fn bytes(&self, vars: u32, size: usize) -> f64 {
        match self.format {
            Format::Json => 0.0,
            Format::Hex | Format::Truth => f64::from(vars.min(TruthTable::MAX_VARS)).exp2() / 8.0,
            Format::Dot | Format::DotSpine => 12.0 * size as f64,
            _ => 100.0 * size as f64,
        }
    }

    /// `number` goes into the name of a numbered file.
    pub fn write(&mut self, diagram: &Diagram, number: impl Display) -> Result {
        for what in dropped(self.asked, diagram) {
            if !self.dropped.contains(&what) {
                note(format_args!("{} has no place for {what}", self.format));
                self.dropped.push(what);
            }
        }
        match &mut self.target {
            Target::Stream(out) => Out::pass_to(out, |out| self.asked.write(diagram, out)),
            Target::Numbered { before, digits, after } => {
                let name = format!("{before}{:0>digits$}{after}", number.to_string());
                let mut out = Out::open(Some(name.as_ref()))?;
                Out::pass_to(&mut out, |out| self.asked.write(diagram, out))?;
                Out::finish(out)
            }
        }
    }

    pub fn finish(self) -> Result {
        match self.target {
            Target::Stream(out) => Out::finish(out),
            Target::Numbered { .. } => Ok(()),
        }
    }
}

/// A format other than JSON that files with this ending are usually in.
fn by_ending(path: &Path) -> Option<Format> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "add" => Some(Format::Dddmp),
        "bdd" => Some(Format::Libbdd),
        "zdd" => Some(Format::LibbddZdd),
        "gv" => Some(Format::Dot),
        name => name.parse().ok().filter(|format| ![Format::Json, Format::Same].contains(format)),
    }
}

/// The parts of a name around its `{}`, `%d` or `%04d`.
fn numbered(name: &str) -> Option<Target> {
    let printf = |(at, _): (usize, &str)| {
        let (digits, after) = name[at + 1..].split_once('d')?;
        let digits: u8 = if digits.is_empty() { 0 } else { digits.strip_prefix('0')?.parse().ok()? };
        Some((&name[..at], digits, after))
    };
    let braces = name.split_once("{}").map(|(before, after)| (before, 0, after));
    let (before, digits, after) = braces.or_else(|| name.match_indices('%').find_map(printf))?;
    Some(Target::Numbered { before: before.into(), digits: digits.into(), after: after.into() })
}
