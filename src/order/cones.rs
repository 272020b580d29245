//! The verdicts that some probes imply in one orientation.

use std::ops::Range;

use num_bigint::BigUint;

use super::cell::Cell;
use super::orientation::Orientation;
use super::probes::Knowledge;
use super::regions::Region;
use super::volume::settled_cells;

/// A [`Knowledge`] that takes cells in the user's indexes, and names a probe by its place among
/// the answers.
#[derive(Clone, Debug)]
pub(crate) struct Cones {
    pub(crate) orientation: Orientation,
    knowledge: Knowledge,
    /// The place of each probe that `knowledge` holds.
    places: Vec<usize>,
}

impl Cones {
    pub(crate) fn new(orientation: Orientation) -> Self {
        let knowledge = Knowledge::new(&orientation.mirrored_shape());
        Self { orientation, knowledge, places: Vec::new() }
    }

    pub(crate) fn clear(&mut self) {
        *self = Self::new(self.orientation.clone());
    }

    /// Adds a probe that settles its cone, unless it adds nothing or the opposite is known there.
    /// Returns false in the last case.
    pub(crate) fn add(&mut self, cell: &[u64], place: usize, passes: bool) -> bool {
        let mirrored = self.orientation.mirror(cell);
        if self.knowledge.witness(&mirrored, passes).is_some() {
            return true;
        }
        let agrees = self.knowledge.witness(&mirrored, !passes).is_none();
        if agrees {
            self.knowledge.record(&mirrored, passes, f64::NAN, false);
            self.places.push(place);
        }
        agrees
    }

    /// The place of a probe that implies this verdict at `cell`.
    pub(crate) fn witness(&self, cell: &[u64], passes: bool) -> Option<usize> {
        Some(self.places[self.knowledge.witness(&self.orientation.mirror(cell), passes)?])
    }

    pub(crate) fn implies(&self, cell: &[u64], passes: bool) -> bool {
        self.witness(cell, passes).is_some()
    }

    pub(crate) fn verdict(&self, cell: &[u64]) -> Option<bool> {
        let mirrored = self.orientation.mirror(cell);
        [false, true]
            .into_iter()
            .find(|&passes| self.knowledge.witness(&mirrored, passes).is_some())
    }

    /// The places of the probes with this verdict that no other implies.
    pub(crate) fn edge(&self, passes: bool) -> impl Iterator<Item = usize> {
        self.knowledge.edge(passes).map(|id| self.places[id])
    }

    /// Their cells. On a level axis the index is 0.
    pub(crate) fn edge_cells(&self, passes: bool) -> impl Iterator<Item = Cell> {
        self.knowledge.edge(passes).map(|id| self.orientation.mirror(self.knowledge.cell(id)))
    }

    /// Their cones.
    pub(crate) fn edge_cones(&self, passes: bool) -> impl Iterator<Item = Region> {
        self.edge_cells(passes).map(move |cell| self.orientation.cone(&cell, passes))
    }

    /// The cells that are one step into those cones.
    pub(crate) fn behind_edge(&self, passes: bool) -> impl Iterator<Item = Cell> {
        self.knowledge.behind_edge(passes).map(|cell| self.orientation.mirror(&cell))
    }

    /// The unknown stretch of the line through `cell`, in mirrored indexes.
    pub(crate) fn open_span(&self, cell: &[u64], axis: usize) -> Range<u64> {
        self.knowledge.open_span(&self.orientation.mirror(cell), axis)
    }

    /// On that line: the indexes that are not known to fail, and those that are known to pass.
    pub(crate) fn spans(&self, cell: &[u64], axis: usize) -> [Range<u64>; 2] {
        let open = self.open_span(cell, axis);
        [open.start, open.end].map(|first| self.orientation.onward(axis, first))
    }

    /// How many cells have this verdict, or fewer if counting all would take too long.
    pub(crate) fn settled_cells(&self, passes: bool) -> BigUint {
        settled_cells(&self.knowledge, passes)
    }
}
