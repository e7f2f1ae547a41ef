//! The guide's thresholds, each with the origin of its value.
//!
//! The first group decides whether a stated distance or error is true. Change one of those only with the
//! identities of the benchmark. The second group decides only how long the guide takes, and a bad value
//! there ends in a refusal at worst. `numeric` and `log_wirings` name the thresholds of their own formulas.

/// A distance from a band's mean: so many deviations, and so many states more.
#[derive(Clone, Copy, PartialEq)]
pub struct Reach {
    pub deviations: f64,
    pub states: i64,
}

/// Where a level has fewer nodes beyond those that its rule asks for, and a bound is near, an axis counts as ragged up
/// to so many times the usual deviation.
#[derive(Clone, Copy, PartialEq)]
pub struct AtBound {
    pub most_nodes: f64,
    pub near: Reach,
    pub factor: f64,
}

pub struct TableSize {
    pub terms: f64,
    pub bytes: f64,
}

// Accuracy depends on these.

/// A sample is refused if it may be further than this from uniform, in total variation. It is a promise.
pub(crate) const MOST_DISTANCE: f64 = 1e-4;

/// The errors of a log count that the guide aims at, up to so many variables and beyond. They are a little under the 0.3%
/// and 1% of the manual, which leaves room for interpolation between sizes.
pub(crate) const FEW_VARS: usize = 100;
pub(crate) const COUNT_ERROR_OF_FEW_VARS: f64 = 2.4e-3;
pub(crate) const COUNT_ERROR: f64 = 8e-3;

/// The part of the distance which the ceiling is set for. The rest is for shapes that no table covers.
pub(crate) const RESIDUAL_ERROR: f64 = MOST_DISTANCE / 4.0;

/// The draws on which a table is judged. Their deviation is then known to 13%.
pub(crate) const TRIAL_DRAWS: usize = 32;

/// The scale of the residuals' tail, in deviations. A residual is mostly a sum of squares of normal
/// numbers, whose tail has a scale of at most 1.4 deviations, and this leaves a factor of 2.
pub(crate) const TAIL_PER_DEVIATION: f64 = 3.0;

/// The least scale of that tail where a table interpolates. It puts the ceiling 0.7 above the greatest
/// residual seen, which covers a few poor states that neither draws nor probes meet.
pub(crate) const LEAST_TAIL: f64 = 0.12;

/// How far a good table's log count may be over that of its trials. Good tables were within 0.5, and
/// those that misled their draws were off by tens or more.
pub(crate) const COUNT_DRIFT: f64 = 1.5;
pub(crate) const COUNT_DRIFT_PER_LEVEL: f64 = 2e-4;

/// A count's stated error is so many standard errors. A normal error passes that once in 150,000 times.
pub(crate) const STANDARD_ERRORS: f64 = 4.5;

/// It also allows for dead ends, or other shapes of a far lower residual, that this many trials should have met.
pub(crate) const UNSEEN_DRAWS: f64 = 2.0;

/// A draw leaves out terms this far under the peak, in the logarithm, and further by the logarithm of
/// the levels. All of them together then weigh about 1e-6.
pub(crate) const DRAW_DEPTH: f64 = 14.0;

/// A round of the search of a qdd keeps the states whose share is within `SEARCH_DEPTH + SEARCH_SLACK *
/// coarseness` of the whole, in the logarithm.
pub(crate) const SEARCH_DEPTH: f64 = 26.0;
pub(crate) const SEARCH_SLACK: f64 = 4.0;

/// Two rounds may differ in their log count by this share of the earlier one's depth.
pub(crate) const SEARCH_AGREEMENT: f64 = 0.5;

/// The search goes on until at most this share of the weight is next to states that it did not look at. A tail
/// that falls by a tenth from state to state has ten times as much beyond, which is under `RESIDUAL_ERROR`.
pub(crate) const MOST_ON_RIM: f64 = 1e-6;

/// The heavy widths of a level span about ten deviations. Over so many periods, they leave a tenth of the greatest share to
/// the least one of a period.
pub(crate) const PERIODS_TO_EVEN_OUT: i64 = 2;

/// A coarser round hands each term to one knot. The finer ones split it, since their shares measure the rim.
pub(crate) const MOST_COARSENESS_TO_SPLIT: f64 = 4.0;

/// Terms read a strip this part of the way from its last knot with terms to a guess. Knots that keep their distance from a
/// bound read almost all the way, and a chain of such guesses was too high by five times the coarseness.
pub(crate) const READ_TOWARDS_GUESS: f64 = 0.75;

/// A round with a greater share on guessed knots is not trusted. Rounds that lost a peak had 0.98 and more, and sound ones
/// of millions of nodes had up to 0.54.
pub(crate) const MOST_ON_GUESSES: f64 = 0.9;

/// With more roots than this for each node, a node of the first level is worth more than one of any other. That presses the
/// levels under it to their least widths, if they have fewer nodes than the square root of the roots. After so many levels they
/// have at most 4.
pub(crate) const ROOTS_PER_CROWDED_NODE: usize = 8;
pub(crate) const LEVELS_UNDER_ROOTS: usize = 4;

/// A wide part slides as one block if it can be this wide. A dip to `NARROW` within it, or a second wide block, then puts
/// some twenty nodes on levels a quarter as wide, and has under 1e-12 of the weight for each place.
pub(crate) const LEAST_WIDTH_TO_SLIDE: usize = 4 * NARROW;

/// The error of a quick `log A`, which a table has even if it interpolates nothing.
pub(crate) const QUICK_WIRINGS_ERROR: f64 = 1e-2;

/// The error of a precise `log A`. Its test holds that against whole numbers.
pub(crate) const LOG_WIRINGS_ERROR: f64 = 1e-7;

/// A band reaches so many deviations from its mean, and so many states more. A normal law has 3e-12 outside.
/// The margin is for small numbers, whose tails are longer, and for a rare step that later levels double.
pub(crate) const BAND_REACH: Reach = Reach { deviations: 7.0, states: 10 };

/// The same for a complete axis of a slow level, where nothing doubles. A Poisson law has under 1e-7 outside.
pub(crate) const SLOW_COMPLETE_REACH: Reach = Reach { deviations: 6.0, states: 5 };

/// A level that takes more than this share of its frontier can double a rare step of the levels above.
pub(crate) const DOUBLING_SHARE: f64 = 0.25;

/// Each band is probed this far from its mean, where one draw in 3,000 gets to.
pub(crate) const PROBE_DEVIATIONS: f64 = 4.0;

/// A second top of the rate is left out if it is this far under the first. That is 1e-11 of the weight, which
/// leaves room for the factors that the rate lacks.
pub(crate) const LIGHT_PEAK: f64 = 25.0;

/// What interpolation between sizes may add to a count's error. With it, the errors stay under their aims.
pub(crate) const BETWEEN_SIZES_ERROR: f64 = 5e-4;

/// A ripple in the counts of a qdd gets so many first knots. With fewer than one, it was missed by 0.8%.
pub(crate) const KNOTS_PER_RIPPLE: usize = 4;

// Only speed depends on these.

/// A whole table is made if it is within these, and so many more terms and bytes for every level. It then takes about
/// as long as a fitted one with the trials of a count: some 20 ms for bands, and 100 ms for a qdd.
pub(crate) const SMALL_WHOLE: TableSize = TableSize { terms: 3e6, bytes: 2e6 };
pub(crate) const SMALL_WHOLE_QDD: TableSize = TableSize { terms: 5e7, bytes: QDD_BYTES };
pub(crate) const WHOLE_PER_LEVEL: f64 = 2000.0;

/// One that takes some seconds is better than a refusal.
pub(crate) const LARGEST_WHOLE: TableSize = TableSize { terms: 4e9, bytes: 2e8 };

/// The memory that building takes, from the peaks of the benchmark's classes.
pub(crate) const BAND_BYTES_PER_LEVEL: f64 = 2000.0;
pub(crate) const QDD_BYTES: f64 = 4e6;
pub(crate) const QDD_BYTES_PER_LEVEL: f64 = 2000.0;

/// A band writes out its values within so many deviations and states of its mean, where most terms of a
/// draw fall. It does so only within these states for itself, which take as long as its knots, and these
/// bytes for all bands.
pub(crate) const CORE_REACH: Reach = Reach { deviations: 5.0, states: 4 };
pub(crate) const MOST_CORE_STATES: f64 = 20_000.0;
pub(crate) const CORE_BYTES: f64 = 4e6;

/// The softness of the rate's bounds starts at this share of a mean level, and falls by this factor to the last.
/// There a bound yields by under 0.01 node. Less would cost Newton's method its digits.
pub(crate) const FIRST_SOFTNESS: f64 = 1.0 / 16.0;
pub(crate) const SOFTNESS_STEP: f64 = 8.0;
pub(crate) const LAST_SOFTNESS: f64 = 1e-4;

/// Bounds are tightened if they yield by more than so many nodes in all, which a band's margin covers. One time was
/// enough for levels of a million nodes.
pub(crate) const MOST_PAST_BOUNDS: f32 = 1.0;
pub(crate) const MOST_TIGHTENINGS: usize = 4;

/// A climb ends once its step would gain less than this, which is a step of a third of a deviation.
pub(crate) const CLIMB_TOLERANCE: f64 = 0.1;
pub(crate) const MOST_CLIMB_STEPS: usize = 200;
pub(crate) const SHORTEST_CLIMB_STEP: f64 = 1e-6;
pub(crate) const FIRST_DAMPING: f64 = 1e-3;

/// A level is thin if the logarithm of its terms bends by at most this within a step from the mean state. The closed
/// form is then off by about a quarter of its square. From other states it serves up to the second value.
pub(crate) const THIN_BEND: f64 = 0.12;
pub(crate) const THIN_STATE_BEND: f64 = 0.5;

/// A thin level is wired at random if that adds at most this to the deviation of the residual. A thousand add 0.05.
pub(crate) const THIN_DRAW_BEND: f64 = 2e-3;

/// A level's law of nodes is fitted at states so many deviations apart, and serves within so many of these steps. One state
/// in 300 lies further out.
pub(crate) const NODE_LAW_STEP: f64 = 1.4;
pub(crate) const NODE_LAW_REACH: f64 = 2.4;

/// What those laws may add to the deviation of the residuals. Where they are checked, a cubic misses so many times as
/// much as it does at a typical state.
pub(crate) const NODE_LAW_ERROR: f64 = 0.03;
pub(crate) const MISS_AT_CHECKS: f64 = 8.0;

/// A level with fewer nodes than this on average is skipped by the ratio of two values, if that gives a chance of nodes
/// within this factor of the usual one.
pub(crate) const MOST_NODES_TO_SKIP: f64 = 0.6;
pub(crate) const SKIP_SPREAD: f64 = 8.0;

/// Wiring more nodes than this at random takes longer than a sum over the widths.
pub(crate) const MOST_WIRED_AT_RANDOM: i64 = 1200;

/// The depth of the sums over widths that only guide the draw of a level's nodes. They are off by 0.1%.
pub(crate) const INNER_DEPTH: f64 = 5.0;

/// The error of a polynomial that stands in for those sums, or for the values of a row. A hundred levels then add
/// 0.02 to the deviation of the residuals.
pub(crate) const CURVE_ERROR: f64 = 2e-3;

/// A row's values are replaced so only if the sum would read more of them than this, which is twice what the polynomial takes.
pub(crate) const LEAST_TERMS_FOR_CURVE: f64 = 8.0;

/// Under this deviation an axis has a knot at every number. Polynomials through fewer let errors grow from level
/// to level, as they did at 100 variables and size 100.
pub(crate) const RAGGED_DEVIATION: f64 = 2.0;

/// Where nodes are rare, errors at a bound add up over hundreds of levels. The first value took the deviation of the
/// residuals of 13,495 variables and size 139 from 0.22 to 0.02. The second takes it under 0.02 in most classes of
/// thousands of levels, with two or three times the knots. A count of those starts with it, since its trials take longest.
pub(crate) const QUICK_AT_BOUND: AtBound = AtBound { most_nodes: 0.3, near: SLOW_REACH, factor: 1.6 };
pub(crate) const CAREFUL_AT_BOUND: AtBound =
    AtBound { most_nodes: f64::INFINITY, near: BAND_REACH, factor: 3.5 };
pub(crate) const LEVELS_TO_BE_CAREFUL: usize = 1000;

/// A level is slow if its nodes are under this share of the variance of its states.
pub(crate) const SLOW_PACE: f64 = 0.1;

/// How far the knots of a slow level reach. At 7 deviations their errors grew without bound, and at 2.8 the
/// residuals were ten times as large.
pub(crate) const SLOW_REACH: Reach = Reach { deviations: 3.5, states: 3 };

/// A reach that ends where the probes are. Adaptive knots have it once a table has misled its trials, and slow ones
/// where few nodes are left, since no parabola goes on like a factorial near 0.
pub(crate) const SHORT_REACH: Reach = Reach { deviations: PROBE_DEVIATIONS, states: 4 };

/// Past them, values bend upwards by at most this over the variance, so that they cannot make a second peak.
pub(crate) const SLOW_RISE: f64 = 0.5;

/// No bound is within so many times the deviation of a thin level's step, and as many states more.
pub(crate) const THIN_ROOM: f64 = 5.0;

/// An adaptive axis with more knots than this for each of its first gaps follows noise. One that meets a cliff had 11.
pub(crate) const NOISY_KNOTS_PER_GAP: i64 = 16;

/// The tables that a kind that skips levels gets at most.
pub(crate) const MOST_BAND_ROUNDS: u64 = 8;

/// The proposals for one sample at which refining stops, and the most that will ever do.
pub(crate) const FEW_PROPOSALS: f64 = 6.0;
pub(crate) const FEW_PROPOSALS_PER_LEVEL: f64 = 0.01;
pub(crate) const MOST_PROPOSALS: f64 = 200.0;

/// Wiring so many nodes takes some ten times as long as proposing a level, so a large diagram can afford more proposals.
pub(crate) const NODES_PER_PROPOSED_LEVEL: f64 = 500.0;

/// A count that needs more trials than this gets a finer table, unless they take less than all the work so far.
pub(crate) const MOST_COUNT_DRAWS: u64 = 2000;

/// So many trials are held at once, and so this many threads can share them.
pub(crate) const DRAWS_AT_ONCE: usize = 8;

/// A thread costs more to start than draws of fewer levels take.
pub(crate) const LEVELS_FOR_THREADS: usize = 200;

/// The same as `DRAW_DEPTH` for the sums of a table, whose errors only add to the residuals.
pub(crate) const TABLE_DEPTH: f64 = 7.0;

/// Each round of the search divides the coarseness by this, which halves the gaps of its grid.
pub(crate) const COARSENESS_STEP: f64 = 4.0;

/// The first round's coarseness is the spare nodes over this, which gives gaps of a quarter of a width.
pub(crate) const FIRST_COARSENESS: f64 = 16.0;

/// The last round's. Its gaps are about one deviation, which is what interpolation needs.
pub(crate) const LAST_COARSENESS: f64 = 1.0;

/// With more wide levels than this, the last round is finer in proportion, down to the second value. Coarser tables
/// of 2,500 wide levels were all refused.
pub(crate) const WIDE_LEVELS: f64 = 300.0;
pub(crate) const FINEST_COARSENESS: f64 = 1.0 / 16.0;

/// A level that no wider one follows has the gaps that it would have if the widest level were so many times as wide. They are a
/// quarter of the root of its width, which is about the deviation of such levels in qdds of a million nodes.
pub(crate) const WIDEST_OVER_FALLING: f64 = 16.0;

/// A node that is out of place costs about this much in the logarithm, so gaps of `coarseness / NODE_COST`
/// are fine enough anywhere.
pub(crate) const NODE_COST: f64 = 4.0;

/// In the middle of a long stretch of levels, the search first tries only widths up to this.
pub(crate) const NARROW: usize = 16;

/// A wide part takes one more level for so many at the greatest width, since each is a little under it. Widths fall by
/// square roots, so the way down takes one level for so many that double. A low guess costs another search.
pub(crate) const FULL_LEVELS_PER_SHORTFALL: usize = 64;
pub(crate) const RISING_LEVELS_PER_FALL: usize = 8;
pub(crate) const FALLING_LEVELS: usize = 4;

/// A gate leaves so many levels for the widths to get down to the run. With one, classes of thousands of levels often
/// needed a second search.
pub(crate) const LEVELS_TO_SETTLE: usize = 3;

/// A gate for fewer places would save less than it costs to check it.
pub(crate) const LEAST_PLACES_TO_SLIDE: usize = 4;

/// The margins of a stretch start with so many more levels, and those grow by this factor until they are enough.
pub(crate) const FIRST_EXTRA_MARGIN: usize = 2;
pub(crate) const EXTRA_MARGIN_STEP: usize = 4;

/// What multiplies the depth of the search, at first and after each contradiction. Each step keeps twice as many
/// deviations around a peak.
pub(crate) const CAUTIONS: [f64; 3] = [1.0, 4.0, 16.0];

/// The gaps between the first knots of a strip, or of a band's axis. With their middles they give one polynomial of the full order.
pub(crate) const FIRST_GAPS: i64 = 3;

/// The error at which a gap between knots is halved again, where most shapes pass and at most.
pub(crate) const KNOT_ERROR: f64 = 0.03;
const MOST_KNOT_ERROR: f64 = 0.5;

/// The roots of the shares of a qdd's wide strips add up to about this. A wide part that can slide has far more.
pub(crate) const USUAL_ROOTS_OF_SHARES: f64 = 100.0;

/// A strip is copied from the level below if that is off by at most this part of its tolerance.
pub(crate) const COPY_ERROR: f64 = 0.1;

/// Where few shapes pass, an error adds little to the residual's variance. This lets it add the root of their share.
pub fn knot_tolerance(knot_error: f64, log_share: f64) -> f64 {
    (knot_error * libm::exp(-log_share / 4.0)).min(MOST_KNOT_ERROR)
}

/// A bound within so many deviations decides a band's slope. Nearer than about 12 it would cut the band's corners.
pub(crate) const NEAR_BOUND: f64 = 20.0;

/// The rounds that the search may spend on its rim. What is left there counts towards the distance.
pub(crate) const MOST_WIDENINGS: usize = 8;

/// Each of them is deeper by this part, which takes a light rim down some thirty times.
pub(crate) const DEPTH_PER_WIDENING: f64 = 0.25;

/// Each widening drops light knots again, so the rim of a million nodes never gets empty. After so many widenings it may
/// be so many times `MOST_ON_RIM`, if the count has moved by no more than that.
pub(crate) const WIDENINGS_TO_SETTLE: usize = 2;
pub(crate) const SETTLED_RIM: f64 = 10.0;

/// The tables that a qdd gets at most, each twice as fine as the last.
pub(crate) const MOST_QDD_TABLES: u64 = 4;

/// A level leaves few nodes if it has so many for each. One more node on the next level is then worth over `exp(8)`, which
/// is more than on any other level.
pub(crate) const WIDTH_PER_NODE_LEFT: i64 = 4;

/// The table of a qdd reaches past the kept nodes by so many gaps between widths, and so many nodes. Widths
/// between the grid's take up to a node more or less on each level that doubles to them.
pub(crate) const PAD_GAPS: i64 = 3;
pub(crate) const PAD_NODES: i64 = 12;

/// Nearer than this to the least size or the greatest, every size gets a guide. The counts of a qdd are ragged there: at a
/// distance of 16 interpolation missed by 1.1e-3, and past 21 by under 1.3e-4.
pub(crate) const LEAST_ROOM_TO_INTERPOLATE: f64 = 40.0;

/// At a distance `d` from the least size or the greatest, the first gap between sizes that get a guide is this
/// times `d^(5/6)`. A polynomial then follows `d log d` within the error between sizes.
pub(crate) const FIRST_SIZE_GAP: f64 = 0.35;

/// Sizes share a guide if the roots of their distances from the least size, or from the greatest, agree after a division
/// by this. Its bands are then half as wide again as those of one size, and 3,000 sizes take 24 guides.
pub(crate) const SHARING_STEP: usize = 2;

/// Nearer than this to the least size or the greatest, neighbouring sizes differ too much. Past the second value, wiring
/// takes a good part of the time of a guide, and few sizes of a span would ever be asked for.
pub(crate) const LEAST_ROOM_TO_SHARE: usize = 36;
pub(crate) const MOST_NODES_TO_SHARE: usize = 50_000;

/// A shared guide gets at most so many tables. After that each size gets its own. On thousands of levels, a third took
/// longer than all the others together.
pub(crate) const MOST_SHARED_ROUNDS: u64 = 3;
pub(crate) const MOST_LONG_SHARED_ROUNDS: u64 = 2;

/// So does each size once the shared guide has taken so many steps, which are about a second and 2 ms for a level. With one
/// huge level that a rule forces, a shared guide took minutes where that of one size took a fraction of a second.
pub(crate) const SHARED_WORK: f64 = 2e9;
pub(crate) const SHARED_WORK_PER_LEVEL: f64 = 4e6;

/// A sample is refused after so many proposals. A guide that is trusted gets there with a chance of under `exp(-50)`.
pub(crate) const HOPELESS_PROPOSALS: usize = 10_000;

/// The guides that a range of sizes takes in the end, for each of its first knots.
pub(crate) const GUIDES_PER_FIRST_KNOT: f64 = 2.5;

/// The steps of an exact count that take as long as a draw takes for one level. Under the second size, sums are
/// shorter. With these, the estimates of 16 classes were within a factor of 25, and mostly of 3.
pub(crate) const WORK_PER_STEP: f64 = 1.5e5;
pub(crate) const FULL_WORK_SIZE: f64 = 5000.0;

/// The steps of an exact count that take as long as one term of a whole table, one term of the search, one term of a
/// fitted table, one level of a step of the climb, and one level of a trial. They come from profiles of the
/// benchmark's classes, at 4e9 steps a second.
pub(crate) const WORK_PER_WHOLE_TERM: f64 = 10.0;
pub(crate) const WORK_PER_SEARCH_TERM: f64 = 30.0;
pub(crate) const WORK_PER_TABLE_TERM: f64 = 200.0;
pub(crate) const WORK_PER_CLIMB_LEVEL: f64 = 2000.0;
pub(crate) const WORK_PER_TRIAL_LEVEL: f64 = 2e4;

/// A guide asks whether to go on after so many steps, which take about a millisecond.
pub(crate) const WORK_PER_REPORT: f64 = 4e6;

/// A draw asks the same after so many levels.
pub(crate) const LEVELS_PER_POLL: usize = 64;
