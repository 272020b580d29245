//! Putting answers back in the order of asking.
//!
//! Fails may return sooner than passes. Counted as they arrive, they would be a biased sample.

use std::collections::VecDeque;

use super::method::CountedDraw;
use crate::order::Cell;

enum QueuedDraw {
    Running,
    /// A skip has nothing to count.
    Over(Option<CountedDraw>),
}

/// The draws that are asked for and not yet counted.
#[derive(Default)]
pub(super) struct Queue {
    slots: VecDeque<(Cell, QueuedDraw)>,
    /// The order of the first of them.
    first: u64,
}

impl Queue {
    pub(super) fn start(&mut self, cell: Cell) {
        self.slots.push_back((cell, QueuedDraw::Running));
    }

    pub(super) fn has_started(&self) -> bool {
        self.first > 0 || !self.slots.is_empty()
    }

    pub(super) fn cells(&self) -> impl ExactSizeIterator<Item = &Cell> {
        self.slots.iter().map(|(cell, _)| cell)
    }

    /// The place of the running draw that has this cell and this order.
    pub(super) fn find(&self, cell: &[u64], order: u64) -> Option<usize> {
        let place = usize::try_from(order.checked_sub(self.first)?).ok()?;
        matches!(self.slots.get(place)?, (asked, QueuedDraw::Running) if asked == cell)
            .then_some(place)
    }

    pub(super) fn finish(&mut self, place: usize, draw: Option<CountedDraw>) {
        self.slots[place].1 = QueuedDraw::Over(draw);
    }

    /// The next draw whose turn has come.
    pub(super) fn pop(&mut self) -> Option<CountedDraw> {
        while let Some((_, QueuedDraw::Over(draw))) = self.slots.front_mut() {
            let draw = draw.take();
            self.slots.pop_front();
            self.first += 1;
            if draw.is_some() {
                return draw;
            }
        }
        None
    }
}
