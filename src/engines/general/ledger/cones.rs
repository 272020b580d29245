//! The verdicts that some probes imply in one orientation.

use std::ops::Range;

use super::orientation::{Orientation, Way};
use crate::order::Knowledge;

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
    pub(super) fn new(orientation: Orientation) -> Self {
        let knowledge = Knowledge::new(&orientation.turned_shape());
        Self { orientation, knowledge, places: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        *self = Self::new(self.orientation.clone());
    }

    /// Adds a probe that settles its cone, unless it adds nothing or the opposite is known there.
    /// Returns false in the last case.
    pub(super) fn add(&mut self, cell: &[u64], place: usize, passes: bool) -> bool {
        let turned = self.orientation.turn(cell);
        if self.knowledge.witness(&turned, passes).is_some() {
            return true;
        }
        let agrees = self.knowledge.witness(&turned, !passes).is_none();
        if agrees {
            self.knowledge.record(&turned, passes, f64::NAN, false);
            self.places.push(place);
        }
        agrees
    }

    /// The place of a probe that implies this verdict at `cell`.
    pub(crate) fn witness(&self, cell: &[u64], passes: bool) -> Option<usize> {
        Some(self.places[self.knowledge.witness(&self.orientation.turn(cell), passes)?])
    }

    pub(crate) fn implies(&self, cell: &[u64], passes: bool) -> bool {
        self.witness(cell, passes).is_some()
    }

    pub(crate) fn verdict(&self, cell: &[u64]) -> Option<bool> {
        let turned = self.orientation.turn(cell);
        [false, true].into_iter().find(|&passes| self.knowledge.witness(&turned, passes).is_some())
    }

    /// The places of the probes with this verdict that no other implies.
    pub(crate) fn edge(&self, passes: bool) -> impl Iterator<Item = usize> {
        self.knowledge.edge(passes).map(|id| self.places[id])
    }

    /// On the line through `cell`: the indexes that are not known to fail, and those of them that
    /// are known to pass.
    pub(crate) fn spans(&self, cell: &[u64], axis: usize) -> [Range<u64>; 2] {
        let open = self.knowledge.open_span(&self.orientation.turn(cell), axis);
        let len = self.orientation.len(axis);
        [open.start, open.end].map(|first| match self.orientation.way(axis) {
            Way::Up => first..len,
            Way::Down => 0..len - first,
            Way::Level => 0..if first == 0 { len } else { 0 },
        })
    }
}
