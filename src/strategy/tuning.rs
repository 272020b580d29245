//! Every tuning constant. None of them can change an answer, and only the first three a bound.
//!
//! `python3 benches/figures.py probes kinds` shows what a change does.

// The guarantee

/// The starting credit is the backbone's bound over this: 5%, for a model's early mistakes.
pub(super) const BOUND_PER_CREDIT: u64 = 20;
/// And this many climbs by bisection, so that a small grid can afford to learn too.
pub(super) const CREDIT_CLIMBS: u64 = 2;
/// Probes beyond bisection's bound on one axis: interpolation may miss twice.
pub(super) const LINE_SLACK: u64 = 2;

// One axis

/// Probes before interpolating: a slope takes two.
pub(super) const LINE_BISECTIONS: usize = 2;
/// How far past the predicted turn to aim, as a share of the way to the span's nearer end.
pub(super) const LINE_OVERSHOOT: f64 = 0.05;
/// The same with little slack left, when falling short would force bisection.
pub(super) const LINE_OVERSHOOT_LAST: f64 = 0.3;
/// The next probe lies this many lengths from a run of skips, to clear it in a few.
pub(super) const SKIP_STRIDE: u64 = 4;

// Fitting a surface

/// Beyond this many axes, products of two axes would need more probes than they save.
pub(super) const CROSSED_AXES: usize = 5;
/// Neighbours in a fit for each term: enough to tell a good form from an overfit one.
pub(super) const PROBES_PER_TERM: usize = 2;
/// Neighbours that are added from other slices: a slope and a curve across them.
pub(super) const OFF_SLICE_PROBES: usize = 3;
/// Weights start to fall at this share of the squared distance that fixes a plane.
pub(super) const FULL_WEIGHT_REACH: f64 = 0.5;
/// Entries are precise, so the nearest few should decide.
pub(super) const ENTRY_FALLOFF: f64 = 2.0;
/// A verdict says little, so many must count.
pub(super) const VERDICT_FALLOFF: f64 = 1.0;
/// Far probes still fix what the near ones leave open.
pub(super) const LEAST_WEIGHT: f64 = 1e-6;
/// Only enough to give an unexplored axis no slope.
pub(super) const SLOPE_PENALTY: f64 = 1e-9;
/// Where the probes allow a slope or a curve, the slope wins.
pub(super) const CURVE_PENALTY: f64 = 1e-5;
/// As a share of the slopes' penalty: only enough to keep the equations solvable.
pub(super) const CONSTANT_PENALTY: f64 = 1e-3;
/// Small, since verdicts are exact and should all be met.
pub(super) const HINGE_SLOPE_PENALTY: f64 = 1e-5;
/// Between verdicts many curves fit, so the flattest is taken.
pub(super) const HINGE_CURVE_RATIO: f64 = 30.0;
/// Newton's method is close enough by then.
pub(super) const HINGE_ROUNDS: usize = 8;
/// Halvings of a Newton step that makes the loss worse.
pub(super) const HINGE_HALVINGS: usize = 6;
/// The hinge puts the nearest verdicts at a margin of one, and between them is doubt.
pub(super) const VERDICT_ERROR: f64 = 1.0;
/// A surface is reused within this many spreads of its probes.
pub(super) const COVERED_SPREADS: f64 = 4.0;

// Choosing a surface

/// A curve, a log chart or a scale must each cut errors by about a tenth to be used.
pub(super) const TWIST_HANDICAP: f64 = 0.1;
/// No error counts as less than this share of the mean.
pub(super) const ERROR_FLOOR: f64 = 0.1;
/// Nor as less than this share of the margins, where exact fits must tie.
pub(super) const ROUNDING: f64 = 1e-9;
/// The form is chosen anew once the probes have grown by one part in this many,
pub(super) const CHOICE_AGE_SHARE: usize = 40;
/// or by this many, since another part of the grid may suit another form.
pub(super) const CHOICE_AGE: usize = 16;
/// The loss with which fits to verdicts start: entries say more until shown not to.
pub(super) const VERDICT_HANDICAP: f64 = 0.3;
/// The lead that they then need, so that near ties do not flip the choice.
pub(super) const VERDICT_LEAD: f64 = 0.1;
/// Misses of under a step count, since each costs a probe.
pub(super) const MISS_GAIN: f64 = 2.0;
/// The contests that the starting losses are worth.
pub(super) const CONTEST_PRIOR: f64 = 5.0;
/// One line says little, so losses are averaged over about fifty.
pub(super) const CONTEST_RATE: f64 = 0.02;
/// Each time this many lines are searched, contests come one line further apart,
pub(super) const CONTEST_LINES: usize = 50;
/// up to this, since a contest costs five fits.
pub(super) const CONTEST_PERIOD: usize = 32;
/// After this many hits in a row there is nothing to gain from one.
pub(super) const CONTEST_STREAK: usize = 12;

// Trusting the model

/// A fit is sharp if its error is under this share of the grain,
pub(super) const SHARP_ERROR: f64 = 0.2;
/// with this many more probes than axes, so that the error means something.
pub(super) const SHARP_SPARE: usize = 2;
/// A prediction within this share of a step usually names the right cell.
pub(super) const EXACT_ERROR: f64 = 0.3;
/// The mean log2 error at the start: trust must be earned.
pub(super) const FIRST_ERROR: f64 = 3.0;
/// Shots start under this mean: half the grain.
pub(super) const TRUSTED_ERROR: f64 = -1.0;
/// A hit counts as this, so that it takes several to make up for a wide miss.
pub(super) const LEAST_LOG_ERROR: f64 = -2.0;
/// A miss counts as at most this, so that one cliff is forgotten in time.
pub(super) const MOST_LOG_ERROR: f64 = 10.0;
/// The lines that the first error is worth.
pub(super) const ERROR_PRIOR: f64 = 1.0;
/// The mean follows about the last twenty lines.
pub(super) const ERROR_RATE: f64 = 0.05;
/// Shots need exact climbs to go on past their first turn less often than this, as boxes make them.
pub(super) const MOST_ZIGZAGS: f64 = 0.7;
/// That share follows about the last five climbs that turned.
pub(super) const ZIGZAG_RATE: f64 = 0.2;
/// A tally follows about the last thirty climbs.
pub(super) const TALLY_KEPT: f64 = 0.97;
/// An exact climb is first taken to cost this share of a bisection on every axis.
pub(super) const EXACT_GUESS: f64 = 0.5;
/// The share of an exact climb's cost that shots may waste before they are paused.
pub(super) const SHOT_GRACE: f64 = 0.1;
/// What each exact climb leaves of the shots' tally, so that retrying costs about 1%.
pub(super) const SHOTS_FORGIVEN: f64 = 0.99;
/// Shots that leave their seed unknown, before an exact climb settles it.
pub(super) const SHOTS_PER_SEED: usize = 3;
/// A fit to find the place, and a fit there.
pub(super) const AIM_ROUNDS: usize = 2;
/// Hits in a row for each further shot that shares a fit.
pub(super) const STREAK_PER_SHOT: usize = 8;
/// After this many hits in a row, a line that starts as predicted is not fitted again.
pub(super) const TRACK_STREAK: usize = 8;
/// A climb with a new index on every axis counts as this much of a corner on an edge.
pub(super) const NEW_TURN_WORTH: f64 = 0.8;
/// Lanes may wait on each other's probes, so each job has this many spare ones.
pub(super) const FOLLOWERS_PER_JOB: usize = 7;
/// At most this many in all, and this many lanes are looked at closely, so that time stays short.
pub(super) const MOST_FOLLOWERS: usize = 256;

// Searching a line

/// Axes within about this many doublings in length share their experience.
pub(super) const CLASS_BITS: u32 = 2;
/// The lines that the hunches' first weights are worth.
pub(super) const PRIOR_LINES: f64 = 2.0;
/// Their weights follow about the last thirty lines.
pub(super) const LEAST_RATE: f64 = 0.03;
/// No hunch is given up: the right one then costs at most eleven probes to find again.
pub(super) const LEAST_HUNCH: f64 = 0.0005;
/// With more earlier turns than this in a span, they are no better than a bisection.
pub(super) const EARLIER_TURNS: usize = 64;
/// A prediction far past a line's end counts as only this far, so it may still be wrong.
pub(super) const OUTSIDE_SPREADS: f64 = 10.0;
/// A new prediction is taken to be off by this share of its way from the nearest entry,
pub(super) const TRACKED_ERROR: f64 = 0.3;
/// plus this many steps.
pub(super) const TRACKED_LEAST: f64 = 0.02;
/// With less than this chance left, a hunch is lost to rounding, and bisects.
pub(super) const LEAST_MASS: f64 = 1e-12;
/// The odds that are given to a prediction that fits its entries exactly.
pub(super) const EXACT_FAVOUR: f64 = 2.0;
/// The odds that are given to a first secant beside a plateau.
pub(super) const SECANT_FAVOUR: f64 = 0.5;
/// A shot goes for the cell itself at this chance, since a hit is no wasted probe.
pub(super) const BOLD_CHANCE: f64 = 0.3;
/// It ends at this chance of being on an edge; the sweep comes back if it is not.
pub(super) const SETTLED_CHANCE: f64 = 0.6;

// `find`

/// Lines that one attempt looks along: about a millisecond.
pub(super) const HUNT_LINES: usize = 2048;
/// The probes grow by one part in this many between attempts.
pub(super) const HUNT_PAUSE_SHARE: usize = 16;
/// A cell may match if it is predicted within this many errors of the value,
pub(super) const HUNT_ERRORS: f64 = 2.0;
/// or within this share of the grain, which rounding may take.
pub(super) const HUNT_PRECISION: f64 = 1e-6;
/// With errors over this share of the grain, too many cells may match to choose one.
pub(super) const HUNT_SHARP: f64 = 0.05;

// `cheapest`

/// Places on the diagonal to try for a first pass or fail; the last shows if there is any.
pub(super) const FIRST_SHARES: [f64; 3] = [0.5, 0.75, 1.0];
/// Cells in the pool: more make wider fails, for more time.
pub(super) const POOL_SIZE: usize = 200;
/// A refill ends after this many draws that add nothing.
pub(super) const POOL_REPEATS: usize = 40;
/// Under one, draws lean toward the axes' ends, where the last cells tend to be left.
pub(super) const POOL_SKEW: f64 = 0.7;
/// Moves toward the predicted optimum: a few at each scale.
pub(super) const SLIDES_PER_AXIS: usize = 40;
/// Attempts at a wide fail, each toward another part of the pool.
pub(super) const JOIN_TRIES: usize = 12;
/// A wide fail first keeps this many errors from the frontier, since a pass there is wasted.
pub(super) const FIRST_CAUTION: f64 = 0.4;
/// What such a pass multiplies that by,
pub(super) const WARIER: f64 = 2.0;
/// and what a fail does. Together they make about one in five pass.
pub(super) const BOLDER: f64 = 0.85;
/// The least caution, from which a few passes bring it back,
pub(super) const LEAST_CAUTION: f64 = 0.02;
/// and the most.
pub(super) const MOST_CAUTION: f64 = 3.0;
/// At this caution, half of the anchor's own margin may be used however large the errors.
pub(super) const JOIN_ROOM: f64 = 0.1;
/// The share of the pool that an aimed probe is first taken to rule out: it gets a fair trial.
pub(super) const FIRST_GAIN: f64 = 0.3;
/// The share that an exact climb is first taken to rule out.
pub(super) const CLIMB_GAIN: f64 = 0.15;
/// The aimed probes' gain follows about the last five.
pub(super) const PACE_RATE: f64 = 0.2;
/// After this many wide fails in a row that passed, the anchor itself is probed.
pub(super) const OVERSHOOTS: u32 = 2;
/// A model is vague if its error is over this many of the coarsest steps.
pub(super) const VAGUE_ERROR: f64 = 2.0;
/// Probes on a vague model between exact climbs, in climbs by bisection.
pub(super) const GUESSES_PER_CLIMB: f64 = 4.0;

// Budgets

/// A budget, or the rest of one, that is too small to show how far a sweep would get.
pub(super) const COVER_PROBES: f64 = 128.0;
/// The sweep may use up to this share of a larger one to show that.
pub(super) const SWEEP_SHARE: f64 = 0.5;
/// A survey counts lines that the frontier never crosses, and so errs high.
pub(super) const SURVEY_ALLOWANCE: f64 = 1.5;
/// Surveys in a whole budget: each costs about a millisecond.
pub(super) const SURVEYS: u64 = 64;
/// With less than this share unknown, only finishing is left to gain.
pub(super) const COVER_UNKNOWN: f64 = 0.005;
/// Cells in the sample: a hundredth of the unknown part then shows.
pub(super) const COVER_SAMPLE: usize = 1000;
/// Draws to refill it for each probe.
pub(super) const COVER_DRAWS: usize = 2000;
/// Starts for each probe, since a surface is good only near where it was fitted.
pub(super) const COVER_STARTS: usize = 3;
/// Moves from each start; more gain little.
pub(super) const COVER_MOVES: usize = 60;
/// Candidates keep up to this many errors from the frontier.
pub(super) const COVER_CAUTION: f64 = 2.0;
