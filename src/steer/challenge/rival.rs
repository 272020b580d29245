//! The cell that is likeliest to beat the best, by the most expected improvement.

use fastrand::Rng;

use super::belief::{Belief, Ensemble, last_indexes};
use super::candidates::best_cell;
use crate::engine::{Objective, Question, Seen};
use crate::numeric::{AxisScaling, student_cdf, student_shortfall};
use crate::order::Cell;

/// What the scores for one choice may cost, in comparisons of two cells: a few milliseconds.
const SCORING_WORK: usize = 150_000;
/// A measured objective wins only if it is better by this many standard deviations of its noise,
const NOISE_MARGIN: f64 = 0.5;
/// and by this share of its size.
const LEAST_MARGIN: f64 = 0.002;
/// Cells this near each other, on axes that are one long, say much the same.
const ALIKE: f64 = 0.1;
/// What a cell's score is multiplied by if it needs a slow axis to change.
const SLOW_DISCOUNT: f64 = 0.25;

pub(super) struct Rival {
    pub(super) cell: Cell,
    /// The greatest chance to win of any cell, which need not be this one.
    pub(super) chance: f64,
}

/// The state of a search for an optimum, as a model sees it.
pub(super) struct Contest<'a> {
    pub(super) question: &'a Question,
    pub(super) objective: &'a Objective,
    pub(super) answers: &'a [Seen],
    pub(super) running: &'a [Cell],
}

impl Contest<'_> {
    /// `None` if no cell that `is_new` could win.
    pub(super) fn rival(&self, is_new: impl Fn(&[u64]) -> bool) -> Option<Rival> {
        let Self { question, objective, answers, running } = *self;
        let costs =
            answers.iter().filter_map(|seen| Some((question.cost_of_pass(seen)?, seen.index())));
        let best = costs.reduce(|a, b| if b.0 < a.0 { b } else { a });
        let bar = best.map(|(cost, _)| objective.to_beat(cost));
        let last = last_indexes(question, answers);
        let scaling = AxisScaling::without_order(question.grid.axes(), |k| [0, last[k]]);
        let belief = Belief::new(question, answers, &scaling, best.map(|(_, cell)| cell));

        let subject = &question.subjects[objective.subject];
        let model = &belief.subjects[objective.subject];
        let sign = if objective.negated { -1.0 } else { 1.0 };
        let latest = running.last().map(Vec::as_slice).or(answers.last().map(Seen::index));
        let mut chance = 0.0_f64;
        let score = |cell: &[u64]| {
            if !is_new(cell) || !question.allows(cell) {
                return None;
            }
            let room = || {
                answers.iter().map(|seen| scaling.distance(cell, seen.index())).fold(1.0, f64::min)
            };
            let (is_better, gain) = match bar {
                None => (1.0, room()),
                Some(bar) if !subject.needs_probe() => {
                    let cost = question.free_cost(cell).filter(|&cost| cost < bar)?;
                    (1.0, bar.to_f64() - cost.to_f64())
                }
                Some(bar) => improvement(model, cell, sign, bar.to_f64())
                    .unwrap_or_else(|| (room() / 2.0, room())),
            };
            let passes = belief.pass_chance(cell);
            chance = chance.max(passes * is_better);
            let apart =
                running.iter().map(|other| (scaling.distance(cell, other) / ALIKE).min(1.0));
            let is_slow =
                latest.is_some_and(|latest| question.slow.iter().any(|&k| latest[k] != cell[k]));
            Some(passes * gain * apart.product::<f64>() * if is_slow { SLOW_DISCOUNT } else { 1.0 })
        };
        let seeds: Vec<&[u64]> = best.map(|(_, cell)| cell).into_iter().chain(latest).collect();
        let mut rng = Rng::with_seed(answers.len() as u64);
        let cell = best_cell(&last, &seeds, SCORING_WORK / belief.work(), &mut rng, score)?;
        Some(Rival { cell, chance })
    }
}

/// The chance that the cost at `cell` is clearly below `bar`, and by how much it is expected to be.
/// The cost is the model's number times `sign`. `None` if the number has never changed.
fn improvement(model: &Ensemble<'_>, cell: &[u64], sign: f64, bar: f64) -> Option<(f64, f64)> {
    let share =
        Some(model.members.len()).filter(|&count| count > 0).map(|count| (count as f64).recip())?;
    let (mut chance, mut gain) = (0.0, 0.0);
    for fit in &model.members {
        let level = |cost: f64| sign * fit.level(model.inside(sign * cost));
        let clear =
            level(bar - LEAST_MARGIN * bar.abs()).min(level(bar) - NOISE_MARGIN * fit.noise());
        let (mean, deviation) = fit.predict(cell);
        let z = (clear - sign * mean) / deviation;
        // The gain is that of a typical win, in the objective's own unit, which all models share.
        let typical = clear - deviation * student_shortfall(z);
        let saving = (bar - sign * fit.value(sign * typical)).min(bar.abs().max(model.range));
        if z.is_finite() {
            chance += share * student_cdf(z);
            gain += share * student_cdf(z) * saving.max(0.0);
        }
    }
    Some((chance, gain))
}
