//! What each way of climbing has cost for each cell that it put on an edge for good.

use std::collections::BTreeSet;

use crate::knowledge::Knowledge;
use crate::strategy::peel::climb_probes;
use crate::strategy::tuning::{
    EXACT_GUESS, NEW_TURN_WORTH, SHOT_GRACE, SHOTS_FORGIVEN, TALLY_KEPT,
};

/// Recent probes, and the cells that they gained.
#[derive(Debug, Default)]
struct Tally {
    probes: f64,
    gains: f64,
}

impl Tally {
    fn fade(&mut self, kept: f64) {
        self.probes *= kept;
        self.gains *= kept;
    }

    fn add(&mut self, probes: usize, gained: bool) {
        self.fade(TALLY_KEPT);
        self.probes += probes as f64;
        self.gains += f64::from(gained);
    }
}

#[derive(Debug)]
pub(super) struct Record {
    shots: Tally,
    exact: Tally,
    /// The probes at which shots ended, while they are on an edge.
    claims: BTreeSet<usize>,
    /// How many superseded probes were compared with the claims.
    seen: usize,
    /// For exact climbs down and up: how many there were, and how many ended at their corner.
    corners: [(f64, f64); 2],
}

impl Record {
    pub(super) fn new(shape: &[u64]) -> Self {
        let probes = climb_probes(shape) as f64 * EXACT_GUESS;
        Self {
            shots: Tally::default(),
            exact: Tally { probes, gains: 1.0 },
            claims: BTreeSet::new(),
            seen: 0,
            corners: [(0.0, 0.0); 2],
        }
    }

    pub(super) fn note_shot(&mut self, knowledge: &Knowledge, probes: usize, last: &[u64]) {
        // Only a probe on an edge is its own witness.
        let is_on_edge = |&id: &usize| knowledge.witness(last, knowledge.passes(id)) == Some(id);
        let gained =
            knowledge.find(last).filter(is_on_edge).is_some_and(|id| self.claims.insert(id));
        if probes > 0 || gained {
            self.shots.add(probes, gained);
        }
    }

    pub(super) fn note_exact(&mut self, probes: usize, up: bool, at_corner: bool) {
        self.exact.add(probes, true);
        // Shots that did badly get another chance in time.
        self.shots.fade(SHOTS_FORGIVEN);
        let (climbs, hits) = &mut self.corners[usize::from(up)];
        *climbs += 1.0;
        *hits += f64::from(at_corner);
    }

    /// The cells of the smaller edge share few indexes, so a new one speaks for this direction.
    pub(super) fn note_new_turn(&mut self, up: bool, dims: usize) {
        self.corners[usize::from(up)].1 += NEW_TURN_WORTH / dims as f64;
    }

    /// On a plateau a model predicts every line well, while each shot only replaces the last.
    pub(super) fn shots_pay(&mut self, knowledge: &Knowledge) -> bool {
        for id in &knowledge.superseded()[self.seen..] {
            if self.claims.remove(id) {
                self.shots.gains = (self.shots.gains - 1.0).max(0.0);
            }
        }
        self.seen = knowledge.superseded().len();
        self.shots.probes <= (self.shots.gains + SHOT_GRACE) * self.exact.probes / self.exact.gains
    }

    /// A climb costs one probe if its corner is on an edge and many if not, so the direction whose
    /// corners are more often on an edge is the cheaper.
    pub(super) fn climbs_up(&self) -> bool {
        let [down, up] = self.corners.map(|(climbs, hits)| (hits + 1.0) / (climbs + 2.0));
        up >= down
    }
}
