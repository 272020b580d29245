//! What an engine has learnt, as plain data for a report.

use std::{ops::Range, sync::Arc};

use super::{Direction, Goal, Limit, Question, Seen, Solution};
use crate::error::OracleError;
use crate::order::out_of_order;
use crate::{Count, Counts, Status, Value};

/// The verdicts that the probes imply, on a grid of any size.
pub(crate) trait Verdicts: Send + Sync {
    /// Whether `cell` passes, if that is known.
    fn verdict(&self, cell: &[u64]) -> Option<bool>;

    /// The line through `cell` along `axis`, as stretches of one verdict from first index to last.
    fn line(&self, cell: &[u64], axis: usize) -> Vec<(Range<u64>, Option<bool>)>;

    /// How many cells have each verdict. Where exact figures would take too long, cells that are
    /// settled may count as unknown, never the other way round.
    fn counts(&self) -> Counts;
}

/// All that one search has learnt. What does not apply to its question is empty.
#[derive(Clone)]
pub(crate) struct Findings {
    /// What was asked, with the directions that were found by probing.
    pub(crate) question: Question,
    pub(crate) solution: Solution,
    pub(crate) status: Status,
    /// Why the engine stopped by itself with a partial answer, beyond what `status` says.
    pub(crate) stop: Option<Stop>,
    pub(crate) probes: u64,
    /// The inferred cells that were checked, and agreed.
    pub(crate) verified: u64,
    /// Checks that gave no verdict, and why.
    pub(crate) inconclusive: Vec<(Vec<u64>, OracleError)>,
    /// Every answer, in order of arrival.
    pub(crate) answers: Vec<Seen>,
    pub(crate) verdicts: Arc<dyn Verdicts>,
    /// The share of the grid that needs no more probes, from a sample.
    pub(crate) settled: f64,
    /// The cells whose whole cone passes and that no other implies, sorted by index. Both edges
    /// are empty where limits oppose each other: see `limits`.
    pub(crate) passing_edge: Vec<Seen>,
    pub(crate) failing_edge: Vec<Seen>,
    /// Of all the fails that were seen, the nearest to passing.
    pub(crate) closest: Option<Seen>,
    /// The skipped cells that hide part of the answer, sorted by index.
    pub(crate) undecided: Vec<Vec<u64>>,
    pub(crate) conflict: Option<Conflict>,
    /// For each subject whose entries were out of order, the largest disorder.
    pub(crate) disorder: Vec<Disorder>,
    /// Without slack, the inferred cells that the disorder puts in doubt.
    pub(crate) doubtful: Count,
    /// With slack: each subject that has one, and the slack that the answer rests on.
    pub(crate) slack: Vec<(usize, f64)>,
    /// With slack: the probed cells that neither edge implies, and whether each passes.
    pub(crate) mixed: Vec<(Seen, bool)>,
    /// With several limits, one for each.
    pub(crate) limits: Vec<LimitFindings>,
    /// Whether the limits run different ways, so that they leave a band.
    pub(crate) opposed: bool,
    /// If nothing passes, a least set of limits that no cell meets together.
    pub(crate) conflicting_limits: Vec<usize>,
    /// For each subject whose directions were looked for: per axis, what the probes showed.
    /// `None` is an axis that stayed level, and is taken to rise.
    pub(crate) detected: Vec<(usize, Vec<Option<Direction>>)>,
    /// Whether the answer rests on a direction or an order that is neither stated nor tested.
    pub(crate) is_guessed: bool,
    /// Why an optimum has dropped its premise, if it has.
    pub(crate) breach: Option<Breach>,
    pub(crate) noise: Option<NoiseFindings>,
    /// How often a slow axis changed between one probe and the next.
    pub(crate) slow_changes: Option<u64>,
}

/// Why an engine stopped short.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stop {
    /// Skipped cells hide part of the answer.
    Skipped,
    /// The cells that are still open lie in so many small pieces that none could be found.
    OpenCellsLost,
    /// With no budget, the search met its own limit of this many probes.
    ProbeLimit(u64),
    /// This many probes were spent among skipped cells.
    SkipLimit(u64),
    /// The table has only this many rows, all of which were read. The cells that it lacks hide part
    /// of the answer, and are too many to list.
    Gaps(u64),
    /// The first probes all skipped with one message, which the group's error holds.
    AllSkipped,
    /// The budget left too little to check an answer that met no boundary.
    Unchecked,
    /// No directions fit the probes of an optimum, so its best cell is not proven.
    NotMonotone,
    /// The probes did not show the directions.
    DirectionsUnknown,
    /// Cells that the answer needs were not probed, since no safe way leads there from the start.
    OutOfReach,
    /// A flaky test showed no change.
    NoChange,
    /// A flaky test changes against the declared direction.
    ChangeReversed,
    /// Draws at one cell repeat exactly, so they are not fresh.
    RepeatedDraws,
}

impl Stop {
    pub(crate) fn status(&self) -> Status {
        match self {
            Self::ProbeLimit(_) | Self::OpenCellsLost | Self::Unchecked => Status::Budget,
            Self::Skipped
            | Self::NotMonotone
            | Self::SkipLimit(_)
            | Self::Gaps(_)
            | Self::AllSkipped
            | Self::DirectionsUnknown
            | Self::OutOfReach
            | Self::NoChange
            | Self::ChangeReversed
            | Self::RepeatedDraws => Status::Undecided,
        }
    }
}

/// Two answers that cannot both be right if the source is monotone as declared.
#[derive(Clone, Debug)]
pub(crate) struct Conflict {
    /// The subject that is at fault.
    pub(crate) subject: usize,
    /// The answer that is nearer to passing. If it fails too, then it showed so much disorder
    /// that "nothing passes" cannot be believed; and likewise if `failing` passes.
    pub(crate) passing: Seen,
    /// The answer that should pass at least as easily.
    pub(crate) failing: Seen,
    /// The axes on which they differ, the likeliest to be wrongly declared first.
    pub(crate) axes: Vec<usize>,
}

/// A way in which no directions fit the probes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Breach {
    /// A subject is out of order by these shares of its size and of its range.
    Wiggle { subject: usize, of_size: f64, of_range: f64 },
    /// It rises and then falls along an axis, or falls and then rises.
    Turn { subject: usize, axis: usize, is_peak: bool },
    /// It follows no order along an axis of words.
    Unordered { subject: usize, axis: usize },
    /// It is far out of order, and no one axis is at fault.
    Disorder { subject: usize },
    /// Crashes lie between cells that ran.
    Crashes,
}

impl Breach {
    pub(crate) fn is_wiggle(self) -> bool {
        matches!(self, Self::Wiggle { .. })
    }
}

/// Two entries that are out of order, though no verdict is at stake.
#[derive(Clone, Debug)]
pub(crate) struct Disorder {
    pub(crate) subject: usize,
    /// The first should be no nearer to passing than the second, and is.
    pub(crate) pair: [Seen; 2],
    /// By how much.
    pub(crate) size: f64,
}

/// What is known of one limit among several.
#[derive(Clone)]
pub(crate) struct LimitFindings {
    pub(crate) passing_edge: Vec<Seen>,
    pub(crate) failing_edge: Vec<Seen>,
    /// Where this limit alone is known to be met, which shows where it binds.
    pub(crate) verdicts: Arc<dyn Verdicts>,
}

/// What a search with a confidence adds. The edges, `best` and `lower_bound` are what is sure. A
/// cell of theirs that was never drawn has [`Answer::Skip`](crate::Answer::Skip).
#[derive(Clone)]
pub(crate) struct NoiseFindings {
    /// The likeliest passing edge, sorted by index.
    pub(crate) estimate: Vec<Seen>,
    /// The likeliest verdicts.
    pub(crate) estimated: Arc<dyn Verdicts>,
    /// Each cell that was drawn, sorted by index, with its draws and how many of them passed.
    pub(crate) draws: Vec<(Vec<u64>, u64, u64)>,
    /// For a flaky test: the posterior of the estimate, and the pass rates before and after it.
    pub(crate) flaky: Option<FlakyFindings>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FlakyFindings {
    pub(crate) posterior: f64,
    pub(crate) rate_before: f64,
    pub(crate) rate_after: f64,
}

impl Findings {
    /// Takes back the doubt if all disorder lies beyond a clean step, as when a latency is steady
    /// until a queue overflows, and wild from there on. It says nothing of the steady side.
    pub(crate) fn dismiss_doubt_beyond_steps(&mut self) {
        let is_harmless = |found: &Disorder| {
            let is_objective =
                matches!(&self.question.goal, Goal::Cheapest(of) if of.subject == found.subject);
            let mut limits = self.question.limits.iter().filter(|one| one.subject == found.subject);
            !is_objective && limits.all(|limit| self.is_beyond_a_step(found, limit) == Some(true))
        };
        let has_doubt = self.doubtful > Count::from(0) && !self.disorder.is_empty();
        if has_doubt && self.disorder.iter().all(is_harmless) {
            self.doubtful = Count::from(0);
        }
    }

    /// Whether the disorder cannot reach the bound from its own side, while the entries on the other
    /// side are in order, and lie closer together than the two sides do.
    fn is_beyond_a_step(&self, found: &Disorder, limit: &Limit) -> Option<bool> {
        let Question { grid, subjects, .. } = &self.question;
        let subject = &subjects[limit.subject];
        let value =
            |place: usize| subject.value(self.answers[place].index(), self.answers[place].entry()?);
        let side = limit.passes(subject.value(found.pair[0].index(), found.pair[0].entry()?)?);
        let entries = (0..self.answers.len()).filter_map(|place| Some((place, value(place)?)));
        let (wild, steady): (Vec<_>, Vec<_>) = entries.partition(|one| limit.passes(one.1) == side);
        let distances = |entries: &[(usize, Value)]| {
            let each = entries.iter().map(|&(_, value)| limit.margin(value).abs());
            each.map(|distance| (distance, distance)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        };
        let ((wild_near, wild_far), (near, far)) = (distances(&wild)?, distances(&steady)?);
        // Noise above a positive bound grows with the entries, so it is also judged as a ratio.
        let bound = limit.bound.to_f64();
        let is_above = bound > 0.0 && side != limit.low_passes();
        let is_out_of_reach = wild_near > found.size
            || is_above && (bound + wild_near) / bound > (bound + wild_far) / (bound + wild_near);
        let falling: Vec<_> =
            subject.directions.iter().map(|&way| way == Direction::Falls).collect();
        let places = steady.iter().map(|&(place, _)| place).collect();
        let cell = |place: usize| self.answers[place].index();
        let compare = |a, b| value(a).partial_cmp(&value(b));
        let is_steady = far - near < near
            || far - near < near + wild_near
                && out_of_order(grid.shape(), &falling, places, cell, compare).is_none();
        Some(is_out_of_reach && is_steady)
    }

    /// Findings that say nothing yet but the verdicts.
    pub(crate) fn new(question: &Question, status: Status, verdicts: Arc<dyn Verdicts>) -> Self {
        Self {
            question: question.clone(),
            solution: Solution::empty(&question.goal),
            status,
            stop: None,
            probes: 0,
            verified: 0,
            inconclusive: Vec::new(),
            answers: Vec::new(),
            verdicts,
            settled: 0.0,
            passing_edge: Vec::new(),
            failing_edge: Vec::new(),
            closest: None,
            undecided: Vec::new(),
            conflict: None,
            disorder: Vec::new(),
            doubtful: Count::from(0),
            slack: Vec::new(),
            mixed: Vec::new(),
            limits: Vec::new(),
            opposed: false,
            conflicting_limits: Vec::new(),
            detected: Vec::new(),
            is_guessed: false,
            breach: None,
            noise: None,
            slow_changes: None,
        }
    }
}
