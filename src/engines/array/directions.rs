//! Finding the directions of an array.
//!
//! If a monotone array changes along an axis at all, then the two ends of some line along it
//! differ. The first line mostly shows that. An axis is called level only after every line.

use super::bytes::Bytes;
use super::frame::advance;
use super::keys::Keys;
use super::layout::Layout;
use super::trail::{Halt, PROBES_PER_LOOK};
use crate::engine::Direction;

/// Lines that are drawn at random before all are read in order, since a level region is often large.
const RANDOM_LINES: usize = 64;

/// The direction of each axis, or `None` if it is level. A NaN shows nothing.
pub(super) fn detect(
    layout: &Layout,
    bytes: &mut dyn Bytes,
    stop: &mut dyn FnMut() -> bool,
) -> Result<Vec<Option<Direction>>, Halt> {
    let mut lines = DirectionLines { layout, bytes, keys: Keys::new(layout.dtype, false) };
    (0..layout.strides.len()).map(|axis| lines.direction(axis, stop)).collect()
}

struct DirectionLines<'a> {
    layout: &'a Layout,
    bytes: &'a mut dyn Bytes,
    keys: Keys,
}

impl DirectionLines<'_> {
    fn direction(
        &mut self,
        axis: usize,
        stop: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Direction>, Halt> {
        let (shape, strides) = (self.layout.grid.shape(), &self.layout.strides);
        if shape[axis] == 1 {
            return Ok(Some(Direction::Rises));
        }
        if strides[axis] == 0 {
            return Ok(None);
        }
        let mut others: Vec<_> =
            (0..shape.len()).filter(|&k| k != axis && strides[k] != 0).collect();
        others.sort_by_key(|&k| std::cmp::Reverse(strides[k].unsigned_abs()));
        let (mut cell, mut random) = (vec![0; shape.len()], fastrand::Rng::with_seed(0));
        for _ in 0..RANDOM_LINES {
            others.iter().for_each(|&k| cell[k] = random.u64(..shape[k]));
            if let Some(direction) = self.compare_ends(&mut cell, axis)? {
                return Ok(Some(direction));
            }
        }
        cell.fill(0);
        for line in 1_u64.. {
            let direction = self.compare_ends(&mut cell, axis)?;
            if direction.is_some() || !advance(&mut cell, shape, &others) {
                return Ok(direction);
            }
            if line.is_multiple_of(PROBES_PER_LOOK) && stop() {
                break;
            }
        }
        Err(Halt::Stopped)
    }

    fn compare_ends(&mut self, cell: &mut [u64], axis: usize) -> Result<Option<Direction>, Halt> {
        let mut key_at = |index| {
            cell[axis] = index;
            let entry = self.bytes.at(self.layout.offset(cell), self.keys.size());
            entry.map(|entry| self.keys.of(entry)).map_err(|error| Halt::Failed(0, error))
        };
        let (first, last) = (key_at(0)?, key_at(self.layout.grid.shape()[axis] - 1)?);
        let shows = first != last && !self.keys.is_nan(first) && !self.keys.is_nan(last);
        Ok(shows.then_some(if first < last { Direction::Rises } else { Direction::Falls }))
    }
}
