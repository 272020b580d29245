//! What each kind of edge search has cost for each cell that it put on an edge for good.

use std::collections::BTreeSet;

use crate::engines::threshold::strategy::model::{LEARNING_RATE, RecentMean};
use crate::engines::threshold::strategy::peel::coordinate_bisections;
use crate::order::Knowledge;

/// Direct searches may waste the cost of so many coordinate searches, since one miss may be bad luck.
const DIRECT_GRACE: f64 = 1.0;
/// A coordinate search ages their record as much as so many direct ones, whose probes it takes.
const COORDINATE_AGE: i32 = 8;
/// An edge search with a new index on every axis counts as this much of a corner on an edge.
const NEW_CROSSING_WORTH: f64 = 0.8;

/// Recent probes, and the cells that they gained.
#[derive(Debug, Default)]
struct GainRate {
    probes: f64,
    gains: f64,
}

impl GainRate {
    fn fade(&mut self, age: i32) {
        let kept = (1.0 - LEARNING_RATE).powi(age);
        self.probes *= kept;
        self.gains *= kept;
    }

    fn add(&mut self, probes: usize, gained: bool) {
        self.fade(1);
        self.probes += probes as f64;
        self.gains += f64::from(gained);
    }
}

#[derive(Debug)]
pub(super) struct Costs {
    direct: GainRate,
    /// The probes that a coordinate search takes. It always gains a cell.
    coordinate: RecentMean,
    /// The probes at which direct searches ended, while they are on an edge.
    claims: BTreeSet<usize>,
    /// How many superseded probes were compared with the claims.
    seen: usize,
    /// For coordinate searches down and up: their count, and how many ended at their corner.
    corners: [(f64, f64); 2],
}

impl Costs {
    pub(super) fn new(shape: &[u64]) -> Self {
        Self {
            direct: GainRate::default(),
            coordinate: RecentMean::new(coordinate_bisections(shape) as f64 / 2.0),
            claims: BTreeSet::new(),
            seen: 0,
            corners: [(0.0, 0.0); 2],
        }
    }

    pub(super) fn note_direct(&mut self, knowledge: &Knowledge, probes: usize, last: &[u64]) {
        // Only a probe on an edge is its own witness.
        let is_on_edge = |&id: &usize| knowledge.witness(last, knowledge.passes(id)) == Some(id);
        let gained =
            knowledge.find(last).filter(is_on_edge).is_some_and(|id| self.claims.insert(id));
        if probes > 0 || gained {
            self.direct.add(probes, gained);
        }
    }

    pub(super) fn note_coordinate(&mut self, probes: usize, up: bool, at_corner: bool) {
        self.coordinate.add(probes as f64);
        // Direct searches that did badly get another chance in time.
        self.direct.fade(COORDINATE_AGE);
        let (searches, hits) = &mut self.corners[usize::from(up)];
        *searches += 1.0;
        *hits += f64::from(at_corner);
    }

    /// The cells of the smaller edge share few indexes, so a new one speaks for this direction.
    pub(super) fn note_new_crossing(&mut self, up: bool, dims: usize) {
        self.corners[usize::from(up)].1 += NEW_CROSSING_WORTH / dims as f64;
    }

    /// Whether direct searches have cost less than coordinate ones. They need not, even with a good
    /// model: on a plateau it predicts every line well, while each cell only replaces the last.
    pub(super) fn direct_pays(&mut self, knowledge: &Knowledge) -> bool {
        for id in &knowledge.superseded()[self.seen..] {
            if self.claims.remove(id) {
                self.direct.gains = (self.direct.gains - 1.0).max(0.0);
            }
        }
        self.seen = knowledge.superseded().len();
        self.direct.probes <= (self.direct.gains + DIRECT_GRACE) * self.coordinate.value
    }

    /// Whether coordinate searches should go up. One costs a single probe if its corner is on an edge,
    /// and many if not, so the direction whose corners are more often on an edge is the cheaper.
    pub(super) fn searches_up(&self) -> bool {
        let [down, up] = self.corners.map(|(searches, hits)| (hits + 1.0) / (searches + 2.0));
        up >= down
    }
}
