//! Values that are out of order: how far, and what is still sure.
//!
//! With slack, a probe that is near a bound settles only its own cell. Such probes are *coneless*.

use super::criterion::Criterion;
use super::state::Ledger;
use crate::order::{Cell, Cones, Disorders, Slack, SlackInForce, TRENDLESS_PROBES, after_its_cone};

impl Ledger {
    pub(crate) fn has_slack(&self) -> bool {
        self.criteria.iter().any(|criterion| criterion.slack.asked != Slack::None)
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
        let is_learnt = |criterion: &Criterion| criterion.has_bound && criterion.slack.is_learnt();
        for j in (0..self.criteria.len()).filter(|&j| is_learnt(&self.criteria[j])) {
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
        let learnt = self.criteria.iter_mut().filter(|criterion| is_learnt(criterion));
        learnt.fold(false, |has_changed, c| c.slack.learn(seen[c.limit.subject]) | has_changed)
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
            let coneless = || self.coneless_of(criterion).count();
            let hiding =
                self.learnt[j].as_ref().and_then(|d| criterion.slack.hides_trend(d, coneless));
            let Some(near) = hiding else { continue };
            let [better, worse] = near.pair.map(|place| criterion.verdict_of(place));
            if better != worse || criterion.is_objective || self.sole_verdict().is_some() {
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
            after_its_cone(&orientation.mirror(self.cell(place)), passes)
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
        // The challenge of an optimum looks for the first disorder, in fewer probes.
        let is_wanted = |slack: SlackInForce| {
            slack.is_learnt() && !(slack.is_zero() && self.objective().is_some())
        };
        for criterion in self.probed().filter(|criterion| is_wanted(criterion.slack)) {
            cells.extend(
                self.closing_verdicts()
                    .iter()
                    .flat_map(|&passes| criterion.cones.behind_edge(passes)),
            );
        }
        cells
    }
}
