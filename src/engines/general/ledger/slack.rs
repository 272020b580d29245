//! Values that are out of order: how far, and what is still sure.
//!
//! With slack, a probe that is near a bound settles only its own cell. Such probes are *coneless*.

use super::criterion::Criterion;
use super::state::Ledger;
use crate::engine::Slack;
use crate::order::{Cell, Cones, Disorders};

/// A learnt slack over this share of the values' range is no wiggle: there is no trend left.
const TRENDLESS_SHARE: f64 = 0.5;
/// That ends the search once so many probes are coneless. A small grid is just probed whole.
const TRENDLESS_PROBES: usize = 32;

impl Ledger {
    pub(crate) fn slack_of(&self, criterion: &Criterion) -> Slack {
        if criterion.is_free() {
            Slack::None
        } else {
            self.question.subject_of(&criterion.limit).slack
        }
    }

    pub(crate) fn has_slack(&self) -> bool {
        self.criteria.iter().any(|criterion| self.slack_of(criterion) != Slack::None)
    }

    /// How far the values of a criterion that takes probes are out of order.
    pub(crate) fn disorders(&self, criterion: &Criterion) -> Disorders {
        let (shape, limit) = (criterion.orientation().mirrored_shape(), &criterion.limit);
        let mut disorders = Disorders::new(&shape, limit.relation, limit.bound.to_f64());
        for place in 0..self.answers.len() {
            self.add_to(&mut disorders, criterion, place);
        }
        disorders
    }

    fn add_to(&self, disorders: &mut Disorders, criterion: &Criterion, place: usize) {
        if let Some(value) = criterion.values[place] {
            disorders.add(place, &criterion.orientation().mirror(self.cell(place)), value.to_f64());
        }
    }

    /// Sets each slack that is learnt to the disorder near its subject's bounds, now that the answer
    /// at `place` has come. Returns whether any changed.
    pub(super) fn learn_slack(&mut self, place: usize) -> bool {
        let mut seen = vec![0.0_f64; self.question.subjects.len()];
        let is_learnt = |ledger: &Self, j: usize| {
            ledger.criteria[j].has_bound && ledger.slack_of(&ledger.criteria[j]) == Slack::Auto
        };
        for j in 0..self.criteria.len() {
            if !is_learnt(self, j) {
                continue;
            }
            let has_moved = self.criteria[j].is_objective && self.best == Some(place);
            let disorders = match self.learnt[j].take().filter(|_| !has_moved) {
                Some(mut disorders) => {
                    self.add_to(&mut disorders, &self.criteria[j], place);
                    disorders
                }
                None => self.disorders(&self.criteria[j]),
            };
            let subject = self.criteria[j].limit.subject;
            seen[subject] = seen[subject].max(disorders.slack());
            self.learnt[j] = Some(disorders);
        }
        let mut has_changed = false;
        for j in 0..self.criteria.len() {
            if is_learnt(self, j) {
                let criterion = &mut self.criteria[j];
                has_changed |= criterion.slack != seen[criterion.limit.subject];
                criterion.slack = seen[criterion.limit.subject];
            }
        }
        has_changed
    }

    /// The places of the probes that settle only their own cell for `criterion`.
    pub(crate) fn coneless_of<'a>(
        &'a self,
        criterion: &'a Criterion,
    ) -> impl Iterator<Item = usize> {
        let places = if criterion.is_objective { &self.contenders } else { &self.coneless };
        places.iter().copied().filter(|&place| {
            !criterion.is_free() && criterion.values[place].is_some_and(|v| !criterion.settles(v))
        })
    }

    /// Ends a search whose learnt slack has grown so wide that it would come to probe every cell,
    /// as it does if a direction is wrong.
    pub(super) fn check_trend(&mut self) {
        if self.conflict.is_some() || self.coneless.len() + self.contenders.len() < TRENDLESS_PROBES
        {
            return;
        }
        for j in 0..self.criteria.len() {
            let criterion = &self.criteria[j];
            let Some(near) = self.learnt[j].as_ref().and_then(Disorders::near) else { continue };
            let values = criterion.values.iter().flatten().map(|value| value.to_f64());
            let [least, most] = (values.filter(|value| value.is_finite()))
                .fold([f64::INFINITY, f64::NEG_INFINITY], |[a, b], value| {
                    [a.min(value), b.max(value)]
                });
            let [better, worse] = near.pair.map(|place| criterion.verdict_of(place));
            if near.size > TRENDLESS_SHARE * (most - least)
                && self.coneless_of(criterion).count() >= TRENDLESS_PROBES
                && (better != worse || criterion.is_objective || self.sole_verdict().is_some())
            {
                self.blame(j, vec![near.pair]);
            }
        }
    }

    /// `firm`, and each of these coneless probes and verdicts whose whole cone is known to share its verdict.
    /// With `is_shared`, a cell that is not allowed counts as a fail.
    pub(crate) fn with_pure_coneless(
        &self,
        firm: &Cones,
        mut coneless: Vec<(usize, bool)>,
        is_shared: bool,
    ) -> Cones {
        let (mut cones, orientation) = (firm.clone(), &firm.orientation);
        // Each cell comes after all those in its cone.
        coneless.sort_by_cached_key(|&(place, passes)| {
            let height: i128 =
                orientation.mirror(self.cell(place)).into_iter().map(i128::from).sum();
            if passes { -height } else { height }
        });
        for (place, passes) in coneless {
            let is_known = |next: Cell| {
                cones.implies(&next, passes) || is_shared && !passes && !self.is_allowed(&next)
            };
            if orientation.steps_into_cone(self.cell(place), passes).all(is_known) {
                cones.add(self.cell(place), place, passes);
            }
        }
        cones
    }

    /// The cones of `criterion` that are known to be right throughout.
    pub(crate) fn pure_cones(&self, criterion: &Criterion) -> Cones {
        let verdict = |place: usize| Some((place, criterion.verdict_of(place)?));
        let coneless = self.coneless_of(criterion).filter_map(verdict);
        let coneless = coneless.filter(|&(_, passes)| !(passes && criterion.is_objective));
        self.with_pure_coneless(&criterion.cones, coneless.collect(), false)
    }

    /// With a slack that is learnt, the cells one step behind the edges that the answer rests on.
    /// Probes along an edge are seldom in one another's cone, so disorder would go unseen.
    pub(crate) fn behind_edges(&self) -> Vec<Cell> {
        let mut cells = Vec::new();
        for criterion in self.probed().filter(|criterion| self.slack_of(criterion) == Slack::Auto) {
            let cones = &criterion.cones;
            for &passes in self.closing_verdicts() {
                for cell in cones.edge(passes).map(|place| self.cell(place)) {
                    cells.extend(cones.orientation.steps_into_cone(cell, passes));
                }
            }
        }
        cells
    }
}
