//! What is sure with slack: an entry may be up to that much lower than one that it should not be
//! below.
//!
//! A probe that is further than the slack from the threshold is *firm*, and settles its cone. The
//! others lie in a band around the threshold, and each settles itself alone.

use std::mem::take;

use crate::engine::Slack;
use crate::order::{Cell, Knowledge, Relation, next_in_cone, with_slack};

/// A learnt slack over this share of the entries' range is no wiggle: there is no trend left.
const DROWNING_SHARE: f64 = 0.5;
/// That ends the search once the band holds this many probes. A small grid is just probed whole.
const DROWNING_PROBES: usize = 32;

#[derive(Clone)]
pub(super) struct Band {
    relation: Relation,
    bound: f64,
    /// Whether the slack grows with the disorder that is seen.
    pub(super) is_learnt: bool,
    pub(super) slack: f64,
    /// Every probe that gave a verdict, and its place among the answers.
    pub(super) all: Knowledge,
    pub(super) places: Vec<usize>,
    /// What the firm probes imply. The others are `alone` in it.
    pub(super) firm: Knowledge,
    /// The least and the greatest finite entry.
    range: [f64; 2],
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
        Some(Self {
            relation,
            bound,
            is_learnt: slack == Slack::Auto,
            slack: match slack {
                Slack::None => return None,
                Slack::Stated(slack) => slack,
                Slack::Auto => 0.0,
            },
            all: Knowledge::new(shape),
            places: Vec::new(),
            firm: Knowledge::new(shape),
            range: [f64::INFINITY, f64::NEG_INFINITY],
        })
    }

    /// Widens a learnt slack to what the entries now call for.
    pub(super) fn allow(&mut self, slack: f64) {
        if self.is_learnt && slack > self.slack {
            self.slack = slack;
            let mut firm = with_slack(&self.all, self.relation, self.bound, slack);
            firm.pending = take(&mut self.firm.pending);
            firm.skipped = take(&mut self.firm.skipped);
            self.firm = firm;
        }
    }

    /// Takes in the probe of a new cell, unless its verdict and another cannot both be right.
    pub(super) fn record(&mut self, place: usize, cell: &[u64], passes: bool, entry: f64) -> bool {
        let is_firm = self.relation.settles_cone(entry, self.bound, self.slack);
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
        if entry.is_finite() {
            self.range = [self.range[0].min(entry), self.range[1].max(entry)];
        }
        true
    }

    /// Whether this probe of `all` lies in the band.
    pub(super) fn is_near(&self, id: usize) -> bool {
        !self.relation.settles_cone(self.all.value(id), self.bound, self.slack)
    }

    /// Whether a learnt slack has grown so wide that the entries cannot be called monotone.
    pub(super) fn drowns_trend(&self) -> bool {
        self.is_learnt
            && self.firm.alone.len() >= DROWNING_PROBES
            && self.slack > DROWNING_SHARE * (self.range[1] - self.range[0])
    }

    pub(super) fn settled(&self) -> Settled {
        let (all, shape) = (&self.all, self.all.shape());
        // Firm probes come first, and then each cell after those in its cone.
        let mut ids: Vec<usize> = (0..all.len()).collect();
        ids.sort_by_cached_key(|&id| {
            let height: i128 = all.cell(id).iter().map(|&i| i128::from(i)).sum();
            (self.is_near(id), if all.passes(id) { -height } else { height })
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
