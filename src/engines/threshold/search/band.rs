//! What is sure with slack. The probes that are not firm lie in a *band* around the threshold.

use crate::order::{
    Cell, Knowledge, Relation, Slack, SlackInForce, after_its_cone, next_in_cone, with_slack,
};
use std::mem::take;

#[derive(Clone)]
pub(super) struct Band {
    relation: Relation,
    bound: f64,
    pub(super) slack: SlackInForce,
    /// Every probe that gave a verdict, and its place among the answers.
    pub(super) all: Knowledge,
    pub(super) places: Vec<usize>,
    /// What the firm probes imply. The others are `alone` in it.
    pub(super) firm: Knowledge,
}

/// The verdicts of a search with slack, as two edges and the cells that neither implies.
pub(super) struct Settled {
    /// The probes whose whole cone is known to share their verdict. The rest are `alone` in it.
    pub(super) knowledge: Knowledge,
    /// The place of each of the former.
    pub(super) places: Vec<usize>,
    /// The place of each of the rest, and whether it passes.
    pub(super) mixed: Vec<(usize, bool)>,
}

impl Band {
    pub(super) fn new(shape: &[u64], relation: Relation, bound: f64, slack: Slack) -> Option<Self> {
        (slack != Slack::None).then(|| Self {
            relation,
            bound,
            slack: SlackInForce::new(slack).at(bound),
            all: Knowledge::new(shape),
            places: Vec::new(),
            firm: Knowledge::new(shape),
        })
    }

    /// Widens a learnt slack to what the entries now call for.
    pub(super) fn allow(&mut self, slack: f64) {
        if self.slack.learn(slack) {
            let mut firm = with_slack(&self.all, self.relation, self.bound, self.slack);
            firm.pending = take(&mut self.firm.pending);
            firm.skipped = take(&mut self.firm.skipped);
            self.firm = firm;
        }
    }

    /// Takes in the probe of a new cell, unless its verdict and another cannot both be right.
    pub(super) fn record(&mut self, place: usize, cell: &[u64], passes: bool, entry: f64) -> bool {
        let is_firm = self.slack.settles_cone(self.relation, entry, self.bound);
        let binding = if is_firm { &self.all } else { &self.firm };
        if binding.witness(cell, !passes).is_some() {
            return false;
        }
        self.all.learn(cell, passes, entry);
        self.places.push(place);
        self.firm.skipped.remove(cell);
        if is_firm {
            self.firm.learn(cell, passes, entry);
        } else {
            self.firm.alone.insert(cell.to_vec(), passes);
        }
        true
    }

    /// Whether this probe of `all` lies in the band.
    pub(super) fn is_near(&self, id: usize) -> bool {
        !self.slack.settles_cone(self.relation, self.all.value(id), self.bound)
    }

    pub(super) fn settled(&self) -> Settled {
        let (all, shape) = (&self.all, self.all.shape());
        // Firm probes come first, and then each cell after those in its cone.
        let mut ids: Vec<usize> = (0..all.len()).collect();
        ids.sort_by_cached_key(|&id| {
            (self.is_near(id), after_its_cone(all.cell(id), all.passes(id)))
        });
        let mut settled =
            Settled { knowledge: Knowledge::new(shape), places: Vec::new(), mixed: Vec::new() };
        for id in ids {
            let (cell, passes) = (all.cell(id), all.passes(id));
            let is_implied = |next: Cell| settled.knowledge.witness(&next, passes).is_some();
            if !self.is_near(id) || next_in_cone(shape, cell, passes).all(is_implied) {
                settled.knowledge.learn(cell, passes, all.value(id));
                settled.places.push(self.places[id]);
            } else {
                settled.knowledge.alone.insert(cell.to_vec(), passes);
                settled.mixed.push((self.places[id], passes));
            }
        }
        settled
    }
}
