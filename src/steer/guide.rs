//! Looking first where the boundary of an earlier group, or of an earlier run, lay.
//!
//! Groups are often alike, as models of one family are. On one axis, the search brackets the earlier
//! boundary with a few widening steps. On more, it probes the earlier edges for as long as they hold.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::directions::Learner;
use super::hints::grounds;
use super::redirect::{Detour, History, Policy, Redirect};
use crate::Status;
use crate::engine::{Engine, Findings, Question, Role, Seen};
use crate::grid::long_axes;
use crate::order::moved;

/// The steps away from an earlier boundary, in units of how far the earlier groups differed. Each
/// leaves a gap that bisects evenly, and a boundary beyond the last is left to the engine.
const STEPS: [u64; 3] = [2, 4, 32];
/// The same for an earlier run, whose boundary has most likely stayed, in units of its width.
const STEPS_SINCE: [u64; 4] = [1, 4, 16, 256];
/// Earlier boundaries that are spread over more than one part in this many of an axis tell nothing.
const TELLING_SPREAD: u64 = 8;
/// Earlier edges are given up after this many misses, and one more for each few hits.
const MISSES: usize = 2;
const HITS_PER_MISS: usize = 4;

/// The earlier groups that can guide this one: those that were finished, with the same directions.
pub(crate) fn alike<'a>(question: &Question, earlier: &'a [Findings]) -> Vec<&'a Findings> {
    let runs_alike = |findings: &&Findings| {
        let mut subjects = findings.question.subjects.iter().zip(&question.subjects);
        findings.status == Status::Complete && subjects.all(|(a, b)| a.directions == b.directions)
    };
    earlier.iter().filter(runs_alike).collect()
}

/// `engine`, led by the groups that were searched before it.
pub(crate) fn guided(
    engine: Box<dyn Engine>,
    question: &Question,
    earlier: &[&Findings],
) -> Box<dyn Engine> {
    let Some(latest) = earlier.last() else { return engine };

    match long_axes(question.grid.shape())[..] {
        [k] if !latest.opposed => match Bracket::new(question, k, earlier) {
            Some(policy) => Redirect::boxed(engine, policy),
            None => engine,
        },
        _ => Redirect::boxed(engine, Replay::new(question, edges(latest, false), false)),
    }
}

/// `engine`, led by an earlier run for at most `most` probes. `fresh` makes its learner anew.
pub(crate) fn hinted(
    engine: Box<dyn Engine>,
    hints: &Findings,
    most: u64,
    fresh: &dyn Fn() -> Option<Learner>,
) -> Box<dyn Engine> {
    let question = &hints.question;
    let (best, passing) = (hints.solution.optimum().best.as_ref(), hints.passing_edge.first());
    let ends =
        Vec::from_iter(passing.into_iter().chain(hints.failing_edge.first()).map(Seen::index));
    if let ([axis], Some(first)) = (&long_axes(question.grid.shape())[..], ends.first())
        && !(hints.opposed || question.is_pareto())
        && best.is_none_or(|best| Some(best) == passing)
    {
        let unit = first[*axis].abs_diff(ends[ends.len() - 1][*axis]).max(1);
        let (question, next) = (question.clone(), Some((first.to_vec(), 0)));
        let policy =
            Bracket { question, axis: *axis, next, first: None, unit, steps: &STEPS_SINCE };
        return Redirect::boxed(engine, policy);
    }
    let grounds = question.is_optimum().then(|| grounds(hints, fresh)).flatten();
    let are_needed = grounds.is_some();
    let mut cells = grounds.unwrap_or_else(|| edges(hints, hints.opposed));
    cells.truncate(usize::try_from(most).unwrap_or(usize::MAX));
    Redirect::boxed(engine, Replay::new(question, cells, are_needed))
}

/// The cells on which an earlier answer rests, in the order in which to probe them.
fn edges(earlier: &Findings, of_each_limit: bool) -> Vec<Seen> {
    let best = &earlier.solution.optimum().best;
    let own = earlier.limits.iter().filter(|_| of_each_limit);
    let sides = own.map(|limit| [&limit.failing_edge, &limit.passing_edge]);
    let sides = sides.chain([[&earlier.failing_edge, &earlier.passing_edge]]);
    // Of a search for an optimum, the only pass that matters is the best.
    let sides = sides.flat_map(|sides| sides.into_iter().take(if best.is_some() { 1 } else { 2 }));
    let mut cells: Vec<_> = sides.flatten().collect();
    // In any fixed order, a boundary that has moved at one end only would be noticed late.
    fastrand::Rng::with_seed(0).shuffle(&mut cells);
    cells.into_iter().chain(best).rev().cloned().collect()
}

/// The most probes that guidance adds to a search that takes at most `bound` without it.
pub(crate) fn guided_bound(question: &Question, bound: &BigUint) -> BigUint {
    match (long_axes(question.grid.shape()).len(), question.limits.len()) {
        (1, 1) if question.since.is_some() => (STEPS_SINCE.len() + 1).into(),
        (1, 1) => (STEPS.len() + 1).into(),
        // The edges of the earlier group are probes of its own search.
        _ => bound * 2_u8,
    }
}

struct Bracket {
    question: Question,
    axis: usize,
    /// The next cell to probe, and how many steps led to it.
    next: Option<(Vec<u64>, usize)>,
    /// The verdict at the earlier boundary.
    first: Option<bool>,
    unit: u64,
    steps: &'static [u64],
}

impl Bracket {
    fn new(question: &Question, axis: usize, earlier: &[&Findings]) -> Option<Self> {
        let edges = earlier.iter().filter_map(|findings| findings.passing_edge.first());
        let mut cells: Vec<_> = edges.map(Seen::index).collect();
        cells.sort_unstable();
        let spread = cells.last()?[axis] - cells[0][axis];
        (spread <= question.grid.shape()[axis] / TELLING_SPREAD).then(|| Self {
            question: question.clone(),
            axis,
            next: Some((cells[cells.len() / 2].to_vec(), 0)),
            first: None,
            unit: (spread / (STEPS[0] + STEPS[1])).max(1),
            steps: &STEPS,
        })
    }

    /// The cell after `cell`, whose verdict is `passes`, unless the boundary is bracketed now.
    fn after(&mut self, cell: &[u64], steps: usize, passes: bool) -> Option<(Vec<u64>, usize)> {
        let step = self.steps.get(steps).filter(|_| *self.first.get_or_insert(passes) == passes)?;
        let (k, step) = (self.axis, step.saturating_mul(self.unit));
        let index = if self.question.passes_late(&self.question.limits[0], k) == passes {
            cell[k].saturating_sub(step)
        } else {
            cell[k].saturating_add(step).min(self.question.grid.shape()[k] - 1)
        };
        Some((moved(cell, k, index), steps + 1))
    }
}

impl Policy for Bracket {
    fn choose(
        &mut self,
        _wanted: &[u64],
        _role: Role,
        history: &History,
        engine: &dyn Engine,
    ) -> Detour {
        while let Some((cell, steps)) = self.next.take() {
            let verdict = engine.verdicts().verdict(&cell);
            match verdict {
                Some(passes) => self.next = self.after(&cell, steps, passes),
                None if history.is_closed(&cell) => {}
                None => {
                    self.next = Some((cell.clone(), steps));
                    return if history.is_open(&cell) { Detour::Keep } else { Detour::First(cell) };
                }
            }
        }
        Detour::Keep
    }
}

struct Replay {
    question: Question,
    /// The cells that are left, the next one last, with the verdicts that they had.
    left: Vec<(Vec<u64>, bool)>,
    /// Whether they are wanted for their numbers, even if their verdicts are known.
    are_needed: bool,
    tried: HashMap<Vec<u64>, bool>,
    /// How many answers were looked at, and how many of those missed and hit their old verdict.
    counted: usize,
    score: [usize; 2],
}

impl Replay {
    fn new(question: &Question, cells: Vec<Seen>, are_needed: bool) -> Self {
        let left =
            cells.iter().rev().map(|seen| (seen.index().to_vec(), question.passes(seen))).collect();
        Self {
            question: question.clone(),
            left,
            are_needed,
            tried: HashMap::new(),
            counted: 0,
            score: [0; 2],
        }
    }

    fn holds(&mut self, history: &History) -> bool {
        for seen in &history.answers[std::mem::replace(&mut self.counted, history.answers.len())..]
        {
            if let Some(passes) = self.tried.remove(seen.index()) {
                let is_hit = self.question.verdict(seen.index(), seen.answer()) == Some(passes);
                self.score[usize::from(is_hit)] += 1;
            }
        }
        let [misses, hits] = self.score;
        !self.left.is_empty() && misses < MISSES + hits / HITS_PER_MISS
    }
}

impl Policy for Replay {
    fn choose(
        &mut self,
        _wanted: &[u64],
        role: Role,
        history: &History,
        engine: &dyn Engine,
    ) -> Detour {
        if role == Role::Check && !self.are_needed || !self.holds(history) {
            self.left.clear();
            return Detour::Keep;
        }
        let verdicts = engine.verdicts();

        while let Some((cell, passes)) = self.left.pop() {
            let is_telling = self.are_needed || verdicts.verdict(&cell).is_none();
            if is_telling && history.is_new(&cell) && self.question.allows(&cell) {
                // It stays the next, in case an outer wrapper must first walk there.
                self.left.push((cell.clone(), passes));
                self.tried.insert(cell.clone(), passes);
                return Detour::First(cell);
            }
        }
        Detour::Keep
    }
}
