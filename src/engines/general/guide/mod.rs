//! Choosing a probe by what a model of each subject predicts. No answer rests on a prediction.
//!
//! | question | probe |
//! | --- | --- |
//! | `cheapest` | an `improvement` while one is likely, and then a `cover` |
//! | a frontier | a cell of an `edge` |
//! | a frontier that may be cut short | a `cover` |

mod cover;
mod edge;
mod forecast;
mod gap;
mod improvement;
mod local_search;

mod predictor;

use std::collections::BTreeSet;

use cover::{Cover, POOL_SIZE};
use fastrand::Rng;
use forecast::Forecast;
use improvement::Improvements;

use predictor::Predictor;

use super::ledger::Ledger;
use crate::grid::long_axes;
use crate::numeric::{AxisScaling, Surrogate};
use crate::order::{Cell, Knowledge, Nearest};

/// A model is fitted to this many answers for each square of one more than the axes, which is
/// about four for each term of a bend. But its time grows as their cube, so there is a most.
const NEIGHBOURS_PER_SQUARE: usize = 2;
const MOST_NEIGHBOURS: usize = 40;
/// Beside crashes, they are sought among this many times as many.
const WIDER_BESIDE_CRASHES: usize = 8;
/// For an optimum, one in so many is among the latest answers: a few, so that the model stays local.
const NEIGHBOURS_PER_LATEST: usize = 4;
/// What the changes of hyperparameters may cost for one probe, in pairs of answers: about a millisecond.
const FITTING_WORK: usize = 100_000;
/// The changes of hyperparameters that a model may always try.
const FEWEST_TRIES: usize = 4;
/// What each search for a cell may cost, in comparisons of a cell with an answer: likewise.
const SEARCH_WORK: usize = 45_000;
/// What a prediction costs besides those comparisons.
const PREDICTION_WORK: usize = 10;
/// The greatest budget that is spent on covers, each of which takes longer to choose than an edge cell.
const MOST_COVERS: u64 = 2_000;

pub(super) struct Guide {
    /// One for each criterion.
    models: Vec<Surrogate>,
    /// Every answer, for finding those nearest to a cell. Its ids are their places.
    answered: Knowledge,
    /// Whether the budget is likely to be too small for a whole frontier.
    is_short: bool,
    /// Whether the worst case leaves little room, so that the next probe should close much.
    pub(super) is_pressed: bool,
    rng: Rng,
}

impl Guide {
    pub(super) fn new(ledger: &Ledger) -> Self {
        let shape = ledger.shape();
        let longest = shape.iter().copied().max().unwrap_or(1) as f64;
        let lines = shape.iter().map(|&len| len as f64).product::<f64>() / longest;
        let is_short = |budget: u64| budget <= MOST_COVERS && (budget as f64) < 2.0 * lines;
        Self {
            models: ledger.criteria.iter().map(|_| Surrogate::new(shape.len())).collect(),
            answered: Knowledge::new(shape),
            is_short: ledger.question.options.budget.is_some_and(is_short),
            is_pressed: false,
            rng: Rng::with_seed(0),
        }
    }

    /// How many open cells [`next`](Self::next) wants to be given.
    pub(super) fn pool_size(&self, ledger: &Ledger) -> usize {
        if self.covers(ledger) { POOL_SIZE } else { 1 }
    }

    /// Whether probes are chosen to close as much as they can, and not to lie on an edge. So they
    /// are for a proof, and if a budget or a cap on skips may well end the search.
    fn covers(&self, ledger: &Ledger) -> bool {
        let counts_skips =
            ledger.question.max_skips.is_some() && ledger.undecided().next().is_some();
        ledger.objective().is_some() || self.is_short || self.is_pressed || counts_skips
    }

    /// A cell that is worth a probe. `pool` holds open cells, drawn evenly.
    pub(super) fn next(
        &mut self,
        ledger: &Ledger,
        pool: &[Cell],
        pending: &BTreeSet<Cell>,
    ) -> Cell {
        let (shape, focus) = (ledger.shape(), &pool[0]);
        if ledger.answers.is_empty() && pending.is_empty() && ledger.probed().next().is_some()
            || shape.is_empty()
        {
            let middle: Cell = shape.iter().map(|len| (len - 1) / 2).collect();
            return if ledger.is_open(&middle) { middle } else { focus.clone() };
        }
        let near = with_latest(ledger, self.near(ledger, focus));
        let scaling = scaling(ledger, focus, &near);
        let forecast = self.forecast(ledger, pending, &near, &scaling);
        let work = SEARCH_WORK / (near.len() + PREDICTION_WORK);
        let improvements = ledger
            .objective()
            .filter(|_| !self.is_pressed)
            .map(|objective| Improvements::new(&forecast, objective, pool));
        match improvements.and_then(|improvements| improvements.find(work, &mut self.rng)) {
            Some(improvement) => improvement,
            None if self.covers(ledger) => Cover::new(&forecast, pool).find(work, &mut self.rng),
            None => edge::edge_cell(&forecast, focus),
        }
    }

    /// The places of the answers that a model around `centre` is fitted to.
    fn near(&mut self, ledger: &Ledger, centre: &[u64]) -> Vec<usize> {
        let count = (NEIGHBOURS_PER_SQUARE * (long_axes(ledger.shape()).len() + 1).pow(2))
            .min(MOST_NEIGHBOURS);
        if ledger.answers.len() <= count {
            return (0..ledger.answers.len()).collect();
        }
        for place in self.answered.len()..ledger.answers.len() {
            self.answered.record(ledger.cell(place), false, f64::NAN, true);
        }
        let steps: Vec<f64> = ledger.shape().iter().map(|&len| (len as f64).recip()).collect();
        let nearest = |count| {
            self.answered.nearest(&Nearest {
                cell: centre,
                steps: &steps,
                count,
                differing_on: None,
            })
        };
        let near = nearest(count);
        if !near.iter().any(|&place| ledger.is_crash(place)) {
            return near;
        }
        // A crash gives no number, so it must not crowd out the answers that do.
        let (mut left, mut near) = ([count; 2], nearest(WIDER_BESIDE_CRASHES * count));
        let distance = |place: usize| {
            let gaps = ledger.cell(place).iter().zip(centre).zip(&steps);
            gaps.map(|((a, b), step)| (a.abs_diff(*b) as f64 * step).powi(2)).sum::<f64>()
        };
        near.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        near.retain(|&place| {
            let left = &mut left[usize::from(ledger.is_crash(place))];
            std::mem::replace(left, left.saturating_sub(1)) > 0
        });
        near
    }

    fn forecast<'a>(
        &mut self,
        ledger: &'a Ledger,
        pending: &'a BTreeSet<Cell>,
        near: &[usize],
        scaling: &'a AxisScaling<'a>,
    ) -> Forecast<'a> {
        // Along a long frontier, hyperparameters that suit one place soon suit the next.
        let is_routine = !self.covers(ledger) && near.len() < ledger.answers.len();
        let pairs = ledger.probed().count().max(1) * (near.len() + FEWEST_TRIES).pow(2);
        let tries = if is_routine { 0 } else { FITTING_WORK / pairs }.max(FEWEST_TRIES);
        let models = ledger.criteria.iter().zip(&mut self.models).filter(|(c, _)| !c.is_free());
        let mut predictors: Vec<_> = models
            .map(|(criterion, model)| {
                Predictor::of_values(ledger, criterion, near, scaling, (model, tries))
            })
            .collect();
        if let Some(crashes) =
            ledger.crashes.as_ref().filter(|_| near.iter().any(|&p| ledger.is_crash(p)))
        {
            let survived = |place: usize| ledger.verdicts[place].map(|_| !ledger.is_crash(place));
            predictors.push(Predictor::of_verdicts(ledger, crashes, near, survived));
        }
        let lacks_entry = |place: usize| {
            ledger.verdicts[place].is_none() || ledger.is_crash(place) && ledger.crashes.is_none()
        };
        let [with_entry, without_entry] = [false, true].map(|lacks| {
            near.iter()
                .filter(|&&place| lacks_entry(place) == lacks)
                .map(|&p| ledger.cell(p))
                .collect()
        });
        Forecast { ledger, pending, predictors, without_entry, with_entry }
    }
}

/// `near`, with the latest answers in place of its furthest. The probes for an optimum may lie far
/// from the centre of the model, which would repeat a mistake for as long as it did not see it.
fn with_latest(ledger: &Ledger, near: Vec<usize>) -> Vec<usize> {
    let (count, answers) = (near.len(), ledger.answers.len());
    if count == answers || ledger.objective().is_none() {
        return near;
    }
    let first = answers - count / NEIGHBOURS_PER_LATEST;
    (first..answers).chain(near.into_iter().filter(|&place| place < first)).take(count).collect()
}

/// The whole grid while a model sees every answer, and after that the box around those it sees.
fn scaling<'a>(ledger: &'a Ledger, focus: &[u64], near: &[usize]) -> AxisScaling<'a> {
    let axes = ledger.question.grid.axes();
    AxisScaling::new(axes, |k| {
        let last = axes[k].len() - 1;
        let indexes = near.iter().map(|&place| ledger.cell(place)[k]);
        let [least, most] =
            [indexes.clone().min(), indexes.max()].map(|end| end.unwrap_or(focus[k]));
        match near.len() < ledger.answers.len() || axes[k].is_open() {
            true => [least.saturating_sub(1), (most + 1).min(last)],
            false => [0, last],
        }
    })
}
