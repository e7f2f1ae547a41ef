//! The file of a partial count, which is also a checkpoint. `docs/formats.md` describes it.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use super::partial::{GroupResidues, Header, PartialCount};
use crate::diagram::{Ends, Kind};
use crate::support::error::{Error, Result, error, quoted, refuse};
use crate::support::memory::{check_room, collected, push, try_collected};
use crate::support::text;

const MAGIC: &str = "bddsmith partial count, version ";
const CHECKSUM: &str = "sha256 ";

impl PartialCount {
    /// Writes it as text, with a version and a checksum.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        let longest = self.shares.first().map_or(0, |share| share.residues.len()) + self.header.levels.len();
        check_room(512 * longest + 4 * self.header.class.len())?;
        let mut hash = Sha256::new();
        let mut line = |line: String| {
            hash.update(&line);
            hash.update("\n");
            writeln!(out, "{line}")
        };
        // A reader of version 1 would pass over the new key, and take the count for another.
        line(format!("{MAGIC}{}", if self.header.roots_and_terminals.is_some() { 2 } else { 1 }))?;
        line(serde_json::to_string(&self.header).map_err(io::Error::from)?)?;
        for share in &self.shares {
            line(serde_json::to_string(share).map_err(io::Error::from)?)?;
        }
        Ok(writeln!(out, "{CHECKSUM}{}", digits(hash))?)
    }

    /// Reads what [`write`](Self::write) wrote, and refuses a torn, damaged or foreign file.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let bytes = text::decoded(bytes)?;
        let text = text::lossy(&bytes)?;
        let lines = collected(text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()))?;
        match lines.first().and_then(|line| line.strip_prefix(MAGIC)) {
            Some("1" | "2") => {}
            Some(other) => {
                refuse!(Format, "the partial count has version {}; this release reads 1 and 2", quoted(other))
            }
            None => refuse!(Format, "not a partial count: it does not start with \"{}\"", MAGIC.trim_end()),
        }
        let [_, header, shares @ .., last] = &lines[..] else {
            refuse!(Format, "the partial count is torn: it ends early")
        };
        let Some(checksum) = last.strip_prefix(CHECKSUM) else {
            refuse!(Format, "the partial count is torn: it ends without its checksum");
        };
        let hashed = lines[..lines.len() - 1].iter();
        if checksum
            != digits(hashed.fold(Sha256::new(), |hash, line| hash.chain_update(line).chain_update("\n")))
        {
            refuse!(Format, "the partial count is damaged: its checksum does not match");
        }
        let partial =
            Self { header: parsed(header)?, shares: try_collected(shares.iter().copied().map(parsed))? };
        if !partial.is_consistent() {
            refuse!(Format, "the partial count is damaged: its parts contradict each other");
        }
        Ok(partial)
    }

    fn is_consistent(&self) -> bool {
        let Header { sizes: (from, to), shard: (index, of), bits, everything, .. } = self.header;
        let fits = |share: &GroupResidues| {
            share.residues.len().checked_sub(1) == Some(to - from)
                && share.primes.iter().all(|&prime| prime > 2 && primal_check::miller_rabin(prime))
                && share
                    .residues
                    .iter()
                    .all(|row| row.iter().zip(share.primes).all(|(&residue, prime)| residue < prime))
        };
        // The closed forms of everything are no longer than its counts.
        let is_possible = |Ends { kind, roots, terminals }| {
            let is_constant = kind == Kind::Add && terminals == 1;
            let vars = bits.checked_div(roots as u64).and_then(u64::checked_ilog2);
            (1..=from).contains(&terminals)
                && (!everything
                    || is_constant
                    || vars.is_some_and(|vars| vars as usize >= self.header.levels.len()))
        };
        self.header.ends().is_ok_and(is_possible)
            && (from <= to && to <= crate::MAX_SIZE && index < of && bits > 0)
            && self.shares.iter().all(fits)
    }
}

fn parsed<T: DeserializeOwned>(line: &str) -> Result<T> {
    // A number of two bytes becomes eight, in a vector that grows by doubling.
    check_room(line.len().saturating_mul(12))?;
    serde_json::from_str(line).map_err(|cause| error!(Format, "the partial count is damaged: {cause}"))
}

fn digits(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A partial count that grows, and the file that keeps it, if there is one.
pub(super) struct Checkpoint<'a> {
    partial: PartialCount,
    file: Option<&'a Path>,
    saved_shares: usize,
    next_save: Instant,
}

impl<'a> Checkpoint<'a> {
    pub fn open(file: Option<&'a Path>, header: &Header) -> Result<Self> {
        check_room(size_of_val(&header.levels[..]) + header.class.len())?;
        let partial = PartialCount { header: header.clone(), shares: Vec::new() };
        let mut checkpoint = Self { partial, file, saved_shares: 0, next_save: Instant::now() };
        let Some(file) = file else { return Ok(checkpoint) };
        let in_file = |error: Error| error.at(format_args!("checkpoint {}", file.display()));
        match std::fs::read(file) {
            // Saving now shows at once, and not after an hour, that the file cannot be written.
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                checkpoint.save()?;
                checkpoint.next_save = Instant::now();
            }
            bytes => {
                let found =
                    PartialCount::read(&bytes.map_err(|cause| in_file(cause.into()))?).map_err(in_file)?;
                if !found.header.matches(header) || found.header.shard != header.shard {
                    let foreign =
                        error!(Format, "from another count: it holds {}, not {header}", found.header);
                    return Err(in_file(foreign));
                }
                (checkpoint.saved_shares, checkpoint.partial.shares) = (found.shares.len(), found.shares);
            }
        }
        Ok(checkpoint)
    }

    pub fn partial(&self) -> &PartialCount {
        &self.partial
    }

    pub fn add(&mut self, share: GroupResidues) -> Result<()> {
        push(&mut self.partial.shares, share)?;
        if Instant::now() >= self.next_save { self.save() } else { Ok(()) }
    }

    pub fn close(mut self) -> Result<PartialCount> {
        // Threads finish in any order, but the same count should give the same file.
        self.partial.shares.sort_unstable_by_key(|share| std::cmp::Reverse(share.primes));
        if self.saved_shares < self.partial.shares.len() {
            self.save()?;
        }
        Ok(self.partial)
    }

    /// Replaces the file in one step, so that a kill leaves the old one or the new one.
    fn save(&mut self) -> Result<()> {
        let Some(file) = self.file else { return Ok(()) };
        let started = Instant::now();
        let replace = || {
            let mut draft = crate::support::output::OutputFile::create(file)?;
            let mut buffered = BufWriter::new(&mut draft);
            self.partial.write(&mut buffered)?;
            buffered.flush()?;
            drop(buffered);
            Ok(draft.commit()?)
        };
        replace().map_err(|error: Error| error.at(format_args!("checkpoint {}", file.display())))?;
        self.saved_shares = self.partial.shares.len();
        // Saving takes at most a fiftieth of the time.
        self.next_save = Instant::now() + (started.elapsed() * 50).min(Duration::from_secs(60));
        Ok(())
    }
}
