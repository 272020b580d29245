//! What the answers prove of a Pareto front.
//!
//! A probe is a floor for each cost throughout its cone of worse cells. A cell's *best case* is its
//! highest floor on each objective. It is *outdone* once the front is within tolerance of that.

use fastrand::Rng;

use super::criterion::Criterion;
use super::state::Ledger;
use crate::Value;
use crate::engine::{CostPair, Objective, Tolerance};
use crate::order::{Draw, OpenBoxes, Region};

/// The cuts that may be made to find the gap: under a second's work.
const MOST_CUTS: u64 = 50_000;
/// A share or a slack is widened by this much, so that no comparison with it fails by rounding.
const ROUNDING: f64 = 1e-12;

impl Ledger {
    /// The criterion of the first or the second objective. It never gets a bound.
    fn aim(&self, j: usize) -> &Criterion {
        &self.criteria[self.question.limits.len() + j]
    }

    /// The floor that the answer at `place` puts under the cost at `cell`, if any.
    fn floor(&self, j: usize, place: usize, cell: &[u64]) -> Option<Value> {
        let aim = self.aim(j);
        let bounds = |_: &Value| aim.orientation().implies(self.cell(place), cell, false);
        let cost = aim.cost(aim.values[place].filter(bounds)?);
        let slack = aim.slack.at(cost.to_f64());
        let lowered = || slack.shift(cost.to_f64(), -1.0 - ROUNDING).into();
        Some(if slack.is_zero() { cost } else { lowered() })
    }

    fn best_case(&self, cell: &[u64]) -> CostPair {
        let of_probes = |j| {
            let floors = (0..self.answers.len()).filter_map(|place| self.floor(j, place, cell));
            floors.reduce(|a, b| if b > a { b } else { a })
        };
        [0, 1].map(|j| {
            let exact = self.aim(j).value_at(cell).map(|value| self.aim(j).cost(value));
            exact.or_else(|| of_probes(j)).unwrap_or(f64::NEG_INFINITY.into())
        })
    }

    /// If `cell` is outdone: the least best case that is so for the same reason.
    pub(super) fn outdone(&self, objectives: &[Objective], cell: &[u64]) -> Option<CostPair> {
        self.front.costs.first().and_then(|_| self.front.cover(objectives, self.best_case(cell)))
    }

    /// If `cell` is outdone: a box of such cells around it, within `region`.
    pub(super) fn outdone_around(
        &self,
        objectives: &[Objective],
        cell: &[u64],
        region: &Region,
    ) -> Option<Region> {
        let mut closed = region.clone();
        for (j, bar) in self.outdone(objectives, cell)?.into_iter().enumerate() {
            let cone = if self.aim(j).is_free() {
                let mut aim = self.aim(j).clone();
                (aim.limit.bound, aim.has_bound) = (aim.cost(bar), true);
                Some(aim.widest_fail(cell, region))
            } else {
                // The lowest floor that will do has about the widest cone.
                let floor = |place| Some((self.floor(j, place, cell)?, place));
                let floors = (0..self.answers.len()).filter_map(floor).filter(|x| x.0 >= bar);
                let lowest = floors.reduce(|a, b| if b.0 < a.0 { b } else { a });
                lowest.map(|(_, place)| self.aim(j).orientation().cone(self.cell(place), false))
            };
            cone.into_iter().for_each(|cone| closed.cut_to(&cone, drop));
        }
        Some(closed)
    }

    /// Adds the latest answer to the front, and looks for costs that lie below their floors.
    pub(super) fn extend_front(&mut self, place: usize) {
        self.front.add(&self.question, &self.answers[place]);
        for (j, objective) in self.question.objectives().to_vec().into_iter().enumerate() {
            let pairs = (0..place).flat_map(|other| [[place, other], [other, place]]);
            let breaks = pairs.filter(|_| !self.aim(j).is_free()).filter_map(|[good, by]| {
                let cost = self.aim(j).cost(self.aim(j).values[good]?);
                let floor = self.floor(j, by, self.cell(good)).filter(|&floor| cost < floor)?;
                Some((cost < objective.to_beat(floor)).then_some([good, by]))
            });
            let breaks: Vec<_> = breaks.collect();
            self.has_broken_floor |= !breaks.is_empty();
            self.blame(self.question.limits.len() + j, breaks.into_iter().flatten().collect());
        }
    }

    /// The least share that, as a tolerance, would leave no cell open. It grows to that of each
    /// cell which is still open, so closed cells stay closed.
    pub(crate) fn gap(&self) -> Option<f64> {
        self.front.costs.first().filter(|_| !self.has_broken_floor && self.conflict.is_none())?;
        let (mut gap, mut objectives) = (0.0_f64, self.question.objectives().to_vec());
        objectives.iter_mut().for_each(|objective| objective.tolerance = None);
        let (mut boxes, mut rng) = (OpenBoxes::new(self.shape()), Rng::with_seed(0));
        let mut cuts = MOST_CUTS;
        loop {
            let closed_around = |cell: &[u64], region: &Region| {
                (self.failing_around(self.criteria.iter(), cell, region))
                    .or_else(|| self.outdone_around(&objectives, cell, region))
                    .or_else(|| self.verdicts[self.place(cell)?].map(|_| Region::of(cell)))
            };
            let best = match boxes.draw(&mut rng, &mut cuts, closed_around) {
                Draw::Cell(cell) => self.best_case(&cell).map(Value::to_f64),
                Draw::Nothing => return Some(gap),
                Draw::Unfinished => return None,
            };
            // A cost of 0 that is its best case gives NaN, which `max` passes over.
            let short = |own: Value, j: usize| (own.to_f64() - best[j]) / own.to_f64().abs();
            let lack = |&[x, y]: &CostPair| short(x, 0).max(0.0).max(short(y, 1));
            let least = self.front.costs.iter().map(lack).fold(f64::INFINITY, f64::min);
            // Each turn must widen it, also where floats cannot tell two costs apart.
            gap = least.max(gap * (1.0 + ROUNDING)).max(f64::EPSILON);
            cuts = cuts.checked_sub(1).filter(|_| gap.is_finite())?;
            let share = Tolerance::Share(gap + ROUNDING * gap.max(1.0));
            objectives.iter_mut().for_each(|objective| objective.tolerance = Some(share));
        }
    }
}
