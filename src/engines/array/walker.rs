//! The two searches that read entries: along a line, and across a plane.
//!
//! Each probe lies above or below an earlier one of its walk, so it costs next to nothing to see
//! that their entries are in order.

use std::ops::Range;

use super::bytes::Bytes;
use super::frame::Place;
use super::keys::Keys;
use super::trail::{Halt, Mark, Trail};

/// A staircase asks for the entry this many steps ahead, so that several loads are under way.
const STEPS_AHEAD: u64 = 8;

/// What is looked for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sought {
    pub(super) keys: Keys,
    /// Keys above this pass.
    pub(super) last_fail: i64,
    /// A pass up to this key is a match. For `count`, it is `last_fail`.
    pub(super) last_match: i64,
}

/// Part of a plane. Its columns and its rows are counted from `origin`.
pub(super) struct Plane {
    pub(super) origin: Place,
    /// The steps to the next column and to the next row.
    pub(super) steps: [Place; 2],
    pub(super) columns: Range<u32>,
    pub(super) rows: Range<u32>,
}

pub(super) trait Walks {
    /// The index of the first pass among `len` cells, or `len`.
    fn bisect(&mut self, origin: Place, step: Place, len: u64) -> Result<u64, Halt>;

    /// The paper's "Partition 2-Dimensional Array", of Section 2.2. It probes the first column of
    /// the last row. A pass drops that row, and a fail that column.
    ///
    /// `firsts` gets the column of each row's first pass. Cells after the last column or row are
    /// taken to pass, and those before the first to fail.
    fn staircase(&mut self, plane: &Plane, firsts: &mut [u32]) -> Result<(), Halt>;
}

/// The walks over `bytes`, compiled for the size of their entries.
pub(super) fn walker<'a>(
    bytes: &'a mut impl Bytes,
    sought: Sought,
    trail: &'a mut Trail<'_>,
) -> Box<dyn Walks + 'a> {
    match sought.keys.size() {
        1 => Box::new(Walker::<_, 1> { bytes, sought, trail }),
        2 => Box::new(Walker::<_, 2> { bytes, sought, trail }),
        4 => Box::new(Walker::<_, 4> { bytes, sought, trail }),
        _ => Box::new(Walker::<_, 8> { bytes, sought, trail }),
    }
}

struct Walker<'a, 'b, B, const SIZE: usize> {
    bytes: &'a mut B,
    sought: Sought,
    trail: &'a mut Trail<'b>,
}

impl<B: Bytes, const SIZE: usize> Walker<'_, '_, B, SIZE> {
    #[inline(always)]
    fn probe(&mut self, Place { offset, rank }: Place) -> Result<Mark, Halt> {
        let entry = self.bytes.at(offset, SIZE).map_err(|error| Halt::Failed(rank, error))?;
        let mark = Mark { key: self.sought.keys.of(&entry[..SIZE]), rank };
        self.trail.log.extend_from_slice(&entry[..SIZE]);
        self.trail.probes += 1;
        if self.trail.probes == self.trail.next_pause {
            self.pause(mark)?;
        }
        Ok(mark)
    }

    #[cold]
    fn pause(&mut self, latest: Mark) -> Result<(), Halt> {
        if self.trail.pause(latest) {
            self.bytes.confirm().map_err(|error| Halt::Failed(latest.rank, error))?;
            if (self.trail.stop)() {
                return Err(Halt::Stopped);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn passes(&mut self, mark: Mark) -> Result<bool, Halt> {
        let ([below, above], passes) = (&mut self.trail.nearest, mark.key > self.sought.last_fail);
        if !passes {
            *below = mark.max(*below);
        } else if mark <= *above {
            // Any match is below every pass so far, so no other pass need be asked.
            if mark.key <= self.sought.last_match {
                return Err(Halt::Matched(mark.rank));
            }
            *above = mark;
        }
        Ok(passes)
    }

    /// `mark` is a NaN, or is out of order with the cell of rank `other`.
    #[cold]
    fn out_of_place(&self, mark: Mark, other: u64) -> Halt {
        match self.sought.keys.is_nan(mark.key) {
            true => Halt::Nan(mark.rank),
            false => Halt::Disorder([other, mark.rank]),
        }
    }
}

impl<B: Bytes, const SIZE: usize> Walks for Walker<'_, '_, B, SIZE> {
    fn bisect(&mut self, origin: Place, step: Place, len: u64) -> Result<u64, Halt> {
        let Keys { least: mut low, greatest: mut high, .. } = self.sought.keys;
        let (mut start, mut end) = (0, len);
        while start < end {
            let middle = start.midpoint(end - 1);
            let mark = self.probe(origin + step * middle)?;
            if mark.key < low || mark.key > high {
                let other = if mark.key < low { start.wrapping_sub(1) } else { end };
                return Err(self.out_of_place(mark, (origin + step * other).rank));
            }
            match self.passes(mark)? {
                true => (end, high) = (middle, mark.key),
                false => (start, low) = (middle + 1, mark.key),
            }
        }
        Ok(start)
    }

    fn staircase(&mut self, plane: &Plane, firsts: &mut [u32]) -> Result<(), Halt> {
        let Plane { origin, steps: [across, up], ref columns, ref rows } = *plane;
        let Keys { least, greatest, .. } = self.sought.keys;
        let (mut column, mut rows_left) = (columns.start, rows.end);
        let mut place = origin + across * column.into() + up * rows_left.into() - up;
        let (mut low, mut high) = (least, greatest);
        let ahead = (across - up) * STEPS_AHEAD;
        while column < columns.end && rows_left > rows.start {
            self.bytes.expect((place + ahead).offset);
            let mark = self.probe(place)?;
            if mark.key < low || mark.key > high {
                let last = if mark.key < low { place - across } else { place + up };
                return Err(self.out_of_place(mark, last.rank));
            }
            if self.passes(mark)? {
                rows_left -= 1;
                firsts[rows_left as usize] = column;
                (place, low, high) = (place - up, least, mark.key);
            } else {
                column += 1;
                (place, low, high) = (place + across, mark.key, greatest);
            }
        }
        firsts[..rows_left as usize].fill(columns.end);
        firsts[rows.end as usize..].fill(0);
        Ok(())
    }
}
