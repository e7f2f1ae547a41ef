//! Counts modulo some of the primes, and how they are joined.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::lanes::LANES;
use super::primes::{self, Group};
use super::{Counts, Crt, Plan};
use crate::class::Levels;
use crate::diagram::{Ends, Kind};
use crate::support::error::{Result, refuse};
use crate::support::memory::check_room;
use crate::support::shard::Shard;
use crate::support::work::Work;

/// One shard of a count: the counts modulo its share of the primes.
#[derive(Clone, Debug)]
pub struct PartialCount {
    pub(super) header: Header,
    pub(super) shares: Vec<GroupResidues>,
}

/// What is counted. It names no primes, so shards from different processors fit together.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Header {
    /// In words, for messages alone.
    pub class: String,
    pub kind: String,
    /// Only for several roots, and for an add.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roots_and_terminals: Option<(usize, usize)>,
    /// The least and the most nodes of each level.
    pub levels: Vec<(usize, usize)>,
    pub sizes: (usize, usize),
    /// Whether the sizes hold every function.
    pub everything: bool,
    pub bits: u64,
    pub shard: (u32, u32),
}

/// Each size's count modulo one group of primes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct GroupResidues {
    pub primes: Group,
    pub residues: Vec<[u64; LANES]>,
}

impl Header {
    pub fn new(levels: &Levels, plan: &Plan, shard: Shard) -> Result<Self> {
        let everything = plan.sizes == levels.sizes() && levels.is_unrestricted()?;
        check_room(Levels::bytes(&levels.class))?;
        Ok(Self {
            class: levels.class.to_string(),
            kind: plan.kind.to_string(),
            roots_and_terminals: (!plan.ends.is_one_function())
                .then_some((plan.ends.roots, plan.ends.terminals)),
            levels: plan.level_nodes.iter().map(|nodes| nodes.clone().into_inner()).collect(),
            sizes: plan.sizes.clone().into_inner(),
            everything,
            bits: plan.bits.ceil() as u64,
            shard: (shard.index(), shard.of()),
        })
    }

    pub fn ends(&self) -> Result<Ends> {
        let kind: Kind = self.kind.parse()?;
        Ok(self.roots_and_terminals.map_or(Ends::of(kind), |(roots, terminals)| Ends {
            kind,
            roots,
            terminals,
        }))
    }

    pub fn shard_bits(&self) -> f64 {
        self.bits as f64 / f64::from(self.shard.1)
    }

    /// Whether both belong to one count, split in the same way.
    pub fn matches(&self, other: &Self) -> bool {
        (&self.kind, self.roots_and_terminals, &self.levels, self.sizes, self.shard.1)
            == (&other.kind, other.roots_and_terminals, &other.levels, other.sizes, other.shard.1)
    }
}

impl std::fmt::Display for Header {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (Self { sizes: (from, to), shard: (index, of), .. }, class) = (self, self.class.escape_debug());
        write!(f, "shard {index}/{of} of sizes {from} to {to} of {class}")
    }
}

impl PartialCount {
    /// Joins the shards of one count, each under a name such as its file's. An error names any part
    /// that is missing, repeated, unfinished or from another count.
    pub fn merge(parts: &[(&str, &Self)]) -> Result<Counts> {
        check_parts(parts)?;
        let shares = parts.iter().flat_map(|(_, part)| &part.shares);
        combine(&parts[0].1.header, shares, &Work::current())
    }

    /// For the only shard of a count.
    pub(crate) fn counts(&self, work: &Work) -> Result<Counts> {
        combine(&self.header, self.shares.iter(), work)
    }

    pub(super) fn bits(&self) -> f64 {
        self.shares.iter().map(|share| primes::bits(&share.primes)).sum()
    }

    pub(super) fn has_any_of(&self, group: &Group) -> bool {
        self.shares.iter().any(|share| share.primes.iter().any(|prime| group.contains(prime)))
    }
}

fn check_parts(parts: &[(&str, &PartialCount)]) -> Result<()> {
    let Some((first_name, PartialCount { header: first, .. })) = parts.first() else {
        refuse!(InvalidArgument, "there are no partial counts to merge");
    };
    let mut names = std::collections::BTreeMap::new();
    for (name, part) in parts {
        let (index, of) = part.header.shard;
        if !part.header.matches(first) {
            refuse!(
                InvalidArgument,
                "{name} is from another class or count: it holds {}, but {first_name} holds {first}",
                part.header
            );
        }
        if let Some(earlier) = names.insert(index, name) {
            refuse!(InvalidArgument, "shard {index}/{of} is repeated: it is in both {earlier} and {name}");
        }
        if part.bits() + 1e-6 < part.header.shard_bits() {
            refuse!(
                InvalidArgument,
                "shard {index}/{of} in {name} is unfinished: resume it with its checkpoint"
            );
        }
    }
    let of = first.shard.1;
    let absent = (0..of).filter(|index| !names.contains_key(index));
    let missing: Vec<_> = absent.take(100).map(|index| format!("{index}/{of}")).collect();
    if !missing.is_empty() {
        let count = of as usize - names.len();
        refuse!(InvalidArgument, "{count} of {of} shards missing: {}", missing.join(", "));
    }
    Ok(())
}

fn combine<'a>(
    header: &Header,
    shares: impl Iterator<Item = &'a GroupResidues>,
    work: &Work,
) -> Result<Counts> {
    let (mut needed, mut seen, mut bits) = (Vec::new(), FxHashSet::default(), 0.0);
    for share in shares {
        if bits < header.bits as f64 {
            if let Some(prime) = share.primes.iter().find(|&&prime| !seen.insert(prime)) {
                refuse!(Format, "the partial counts use the prime {prime} twice");
            }
            bits += primes::bits(&share.primes);
            needed.push(share);
        }
    }
    let crt = Crt::new(&needed.iter().map(|share| share.primes).collect::<Vec<_>>())?;
    let (first_size, last_size) = header.sizes;
    // A thread costs more to start than small counts take to combine.
    let threads = if needed.len() < 8 { 1 } else { work.threads() };
    let count = |_: &mut (), index: usize| crt.combine(|group| needed[group].residues[index]);
    let counts = work.map_with(threads, last_size - first_size + 1, || Ok(()), count)?;
    Ok(Counts {
        first_size,
        counts,
        of_everything: header.everything.then_some((header.ends()?, header.levels.len() as u32)),
    })
}
