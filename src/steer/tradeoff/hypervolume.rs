//! The cell that is expected to add most to the *hypervolume*: the area of costs that the front
//! beats, up to a reference point. See Emmerich et al. on expected hypervolume improvement.

use fastrand::Rng;

use crate::Value;
use crate::engine::{ParetoFront, Question, Seen};
use crate::numeric::AxisScaling;
use crate::order::Cell;
use crate::steer::challenge::belief::{Belief, last_indexes};
use crate::steer::challenge::candidates::best_cell;

/// What the scores for one choice may cost, in comparisons of two cells: a few milliseconds.
const SCORING_WORK: usize = 150_000;
/// The reference point lies this share of the range beyond the worst pass, so that ends count.
const BEYOND_WORST: f64 = 0.05;
/// So many cells are tried to find the worst, which need not be exact.
const WORST_TRIES: usize = 24;
/// Gauss and Hermite's five points of a normal distribution, with their weights.
const QUANTILES: [(f64, f64); 5] =
    [(-2.857, 0.011), (-1.356, 0.222), (0.0, 0.534), (1.356, 0.222), (2.857, 0.011)];

/// The area that a point would add. `steps` has the left end and the height of each step.
fn area_gained(steps: &[[f64; 2]], [x, y]: [f64; 2]) -> f64 {
    let first = steps.partition_point(|step| step[0] <= x).saturating_sub(1);
    let above = steps[first..].windows(2).take_while(|pair| pair[0][1] > y);
    above.map(|pair| (pair[1][0] - pair[0][0].max(x)) * (pair[0][1] - y)).sum()
}

/// The best cell that `is_new`, and the share of the hypervolume that it is expected to add. Probes
/// that are `running` are taken to give what is predicted.
pub(super) fn prospect(
    question: &Question,
    (answers, running): (&[Seen], &[Cell]),
    is_new: impl Fn(&[u64]) -> bool,
) -> Option<(Cell, f64)> {
    let (last, mut front) = (last_indexes(question, answers), ParetoFront::default());
    answers.iter().for_each(|seen| front.add(question, seen));
    let scaling = AxisScaling::without_order(question.grid.axes(), |k| [0, last[k]]);
    let belief = Belief::new(question, answers, &scaling, None);
    let finite = |seen: &Seen| {
        Some(question.cost_pair(seen)?.map(Value::to_f64)).filter(|[x, y]| (x + y).is_finite())
    };
    let seen: Vec<_> = answers.iter().filter_map(finite).collect();
    // Costs are scaled so that the least is 0, and their range is 1.
    let spans = [0, 1]
        .map(|j| seen.iter().fold([f64::MAX, f64::MIN], |[a, b], x| [a.min(x[j]), b.max(x[j])]));
    let scaled = |j: usize, cost: f64| {
        let [low, high] = spans[j];
        ((cost - low) / if high > low { high - low } else { 1.0 }).clamp(-1.0, 2.0)
    };

    // For each model of an objective, its cost at each quantile.
    let forecast = |j: usize, cell: &[u64]| {
        let objective = &question.objectives()[j];
        let cost = |value: f64| scaled(j, if objective.negated { -value } else { value });
        let fits = belief.subjects[objective.subject].members.iter().map(|fit| {
            let (mean, deviation) = fit.predict(cell);
            QUANTILES.map(|(z, _)| cost(fit.value(mean + z * deviation)))
        });
        let mut fits: Vec<_> = fits.collect();
        if fits.is_empty() {
            // It is a formula, or has never changed.
            let exact = question.subjects[objective.subject].value(cell, &Default::default());
            fits.push([exact.map_or(0.0, |value| cost(value.to_f64())); QUANTILES.len()]);
        }
        fits
    };
    let mut rng = Rng::with_seed(answers.len() as u64);
    // The worst cell that passes may lie far from every probe.
    let reference = [0, 1].map(|j| {
        let may_pass = |cell: &[u64]| question.allows(cell) && belief.pass_chance(cell) > 0.5;
        let cost = |cell: &[u64]| may_pass(cell).then(|| forecast(j, cell)[0][2]);
        let worst = best_cell(&last, &[], WORST_TRIES, &mut rng, cost).and_then(|cell| cost(&cell));
        let passes = answers.iter().filter(|seen| question.passes(seen)).filter_map(finite);
        passes.map(|costs| scaled(j, costs[j])).chain(worst).fold(0.0, f64::max) + BEYOND_WORST
    });
    let known = front.costs.iter().map(|costs| [0, 1].map(|j| scaled(j, costs[j].to_f64())));
    let believed = running.iter().map(|cell| [0, 1].map(|j| forecast(j, cell)[0][2]));
    let ends = [[-1.0, reference[1]], [reference[0], f64::MIN]];
    let mut steps: Vec<_> = ends.into_iter().chain(known).chain(believed).collect();
    steps.sort_by(|a, b| a[0].total_cmp(&b[0]));
    steps.dedup_by(|later, earlier| later[1] >= earlier[1]);
    let whole = (reference[0] + 1.0) * (reference[1] + 1.0) - area_gained(&steps, [-1.0; 2]);

    // A model needs more probes than a plane does. Until then, cells are spread far apart.
    let is_early = seen.len() <= last.len() + 1;
    let score = |cell: &[u64]| {
        if !is_new(cell) || !question.allows(cell) {
            return None;
        }
        if is_early || front.cells.is_empty() {
            let others = answers.iter().map(Seen::index).chain(running.iter().map(Vec::as_slice));
            let room = others.map(|other| scaling.distance(cell, other)).fold(1.0, f64::min);
            return Some(room * belief.pass_chance(cell));
        }
        let [xs, ys] = [0, 1].map(|j| forecast(j, cell));
        let (models, mut gain) = (xs.len().max(ys.len()), 0.0);
        for (xs, ys) in xs.iter().cycle().zip(ys.iter().cycle()).take(models) {
            for (&x, (_, weight)) in xs.iter().zip(QUANTILES) {
                let each = |(&y, (_, own))| own * weight * area_gained(&steps, [x, y]);
                gain += ys.iter().zip(QUANTILES).map(each).sum::<f64>();
            }
        }
        Some(belief.pass_chance(cell) * gain / (models as f64 * whole)).filter(|x| !x.is_nan())
    };
    let seeds: Vec<_> = front.cells.iter().map(Seen::index).collect();
    let cell = best_cell(&last, &seeds, SCORING_WORK / belief.work(), &mut rng, &score)?;
    score(&cell).map(|gain| (cell, gain))
}
