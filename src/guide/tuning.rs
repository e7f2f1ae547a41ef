//! The guide's thresholds, each with the origin of its value.
//!
//! The first group decides whether a stated distance or error is true. Change one of those only with the
//! identities of the benchmark. The second group decides only how long the guide takes, and a bad value
//! there ends in a refusal at worst. `numeric` and `log_wirings` name the thresholds of their own formulas.

// Accuracy depends on these.

/// A sample is refused if it may be further than this from uniform, in total variation. It is a promise.
pub const MOST_DISTANCE: f64 = 1e-4;

/// The part of that distance which the ceiling is set for. The rest is for shapes that no table covers.
pub const RESIDUAL_ERROR: f64 = MOST_DISTANCE / 4.0;

/// The draws on which a table is judged. Their deviation is then known to 13%.
pub const TRIAL_DRAWS: usize = 32;

/// The scale of the residuals' tail, in deviations. A residual is mostly a sum of squares of normal
/// numbers, whose tail has a scale of at most 1.4 deviations, and this leaves a factor of 2.
pub const TAIL_PER_SPREAD: f64 = 3.0;

/// The least scale of that tail where a table interpolates. It puts the ceiling 0.7 above the greatest
/// residual seen, which covers a few poor states that neither draws nor probes meet.
pub const LEAST_TAIL: f64 = 0.12;

/// How far a good table's log count may be over that of its trials. Good tables were within 0.5, and
/// those that misled their draws were off by tens or more.
pub const COUNT_DRIFT: f64 = 1.5;
pub const COUNT_DRIFT_PER_LEVEL: f64 = 2e-4;

/// A count's stated error is so many standard errors. A normal error passes that once in 150,000 times.
pub const STANDARD_ERRORS: f64 = 4.5;

/// It also allows for dead ends, or other shapes of a far lower residual, that this many trials should have met.
pub const UNSEEN_DRAWS: f64 = 2.0;

/// A draw leaves out terms this far under the peak, in the logarithm, and further by the logarithm of
/// the levels. All of them together then weigh about 1e-6.
pub const DRAW_DEPTH: f64 = 14.0;

/// A round of the search of a qdd keeps the states whose share is within `SEARCH_DEPTH + SEARCH_SLACK *
/// coarseness` of the whole, in the logarithm.
pub const SEARCH_DEPTH: f64 = 26.0;
pub const SEARCH_SLACK: f64 = 4.0;

/// Two rounds may differ in their log count by this share of the earlier one's depth.
pub const SEARCH_AGREEMENT: f64 = 0.5;

// Only speed depends on these.

/// The proposals for one sample at which refining stops, and the most that will ever do.
pub const FEW_PROPOSALS: f64 = 6.0;
pub const MOST_PROPOSALS: f64 = 200.0;

/// A count that needs more trials than this gets a finer table, which costs about as much.
pub const MOST_COUNT_DRAWS: u64 = 2000;

/// So many trials are held at once, and so this many threads can share them.
pub const DRAWS_AT_ONCE: usize = 8;

/// A thread costs more to start than draws of fewer levels take.
pub const LEVELS_FOR_THREADS: usize = 200;

/// The same as `DRAW_DEPTH` for the sums of a table, whose errors only add to the residuals.
pub const TABLE_DEPTH: f64 = 7.0;

/// Each round of the search divides the coarseness by this, which halves the gaps of its grid.
pub const COARSENESS_STEP: f64 = 4.0;

/// The first round's coarseness is the spare nodes over this, which gives gaps of a quarter of a width.
pub const FIRST_COARSENESS: f64 = 16.0;

/// The last round's. Its gaps are about one deviation, which is what interpolation needs.
pub const LAST_COARSENESS: f64 = 1.0;

/// A node that is out of place costs about this much in the logarithm, so gaps of `coarseness / NODE_COST`
/// are fine enough anywhere.
pub const NODE_COST: f64 = 4.0;

/// In the middle of a long stretch of levels, the search first tries only widths up to this.
pub const NARROW: usize = 16;

/// The gaps between the first knots of a strip. With their middles they give one polynomial of the full order.
pub const STRIP_GAPS: i64 = 3;

/// The error at which a gap between knots is halved again, where most shapes pass and at most.
pub const KNOT_ERROR: f64 = 0.03;
pub const MOST_KNOT_ERROR: f64 = 0.5;

/// The tables that a qdd gets at most, each twice as fine as the last.
pub const MOST_QDD_ROUNDS: u64 = 4;

/// The table of a qdd reaches past the kept nodes by so many gaps between widths, and so many nodes. Widths
/// between the grid's take up to a node more or less on each level that doubles to them.
pub const PAD_GAPS: i64 = 3;
pub const PAD_NODES: i64 = 12;
