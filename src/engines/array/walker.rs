//! The two searches that read entries: along a line, and across a plane.
//!
//! Each probe lies above or below an earlier one of its walk, so it costs next to nothing to see
//! that their entries are in order.

use std::ops::Range;

use super::bytes::Bytes;
use super::frame::Place;
use super::keys::Keys;
use super::rows::{DRIFT, RowWalk, Rows};
use super::trail::{Halt, Mark, Trail};

/// A staircase expects its next this many steps to go as its last did, and asks for the entries
/// there. Memory answers in about as many steps.
const STEPS_AHEAD: u64 = 64;
/// It asks for those this many bytes to each side, since it seldom goes just so.
const STRAY: u64 = 12;
/// The entries that a walk of rows gathers before it logs them.
const MOST_UNLOGGED: usize = 256;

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
    /// How many entries have been read.
    fn probes(&self) -> u64;

    /// Lowers `firsts` to the first pass of each row. They never rise from row to row, and the
    /// cells from there on are known to pass.
    fn rows(&mut self, plane: &Rows, firsts: &mut [u16]) -> Result<(), Halt>;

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
    trail: &'a mut Trail,
    stop: &'a mut dyn FnMut() -> bool,
) -> Box<dyn Walks + 'a> {
    match sought.keys.size() {
        1 => Box::new(Walker::<_, 1> { bytes, sought, trail, stop }),
        2 => Box::new(Walker::<_, 2> { bytes, sought, trail, stop }),
        4 => Box::new(Walker::<_, 4> { bytes, sought, trail, stop }),
        _ => Box::new(Walker::<_, 8> { bytes, sought, trail, stop }),
    }
}

struct Walker<'a, B, const SIZE: usize> {
    bytes: &'a mut B,
    sought: Sought,
    trail: &'a mut Trail,
    stop: &'a mut dyn FnMut() -> bool,
}

impl<B: Bytes, const SIZE: usize> Walker<'_, B, SIZE> {
    #[inline(always)]
    fn probe(&mut self, Place { offset, rank }: Place) -> Result<Mark, Halt> {
        let entry = self.bytes.at(offset, SIZE).map_err(|error| Halt::Failed(rank, error))?;
        let entry = entry[..SIZE].try_into().expect("it has that length");
        self.note(&[entry], rank)
    }

    /// Logs entries that were read, and gives the mark of the last, whose cell has this rank.
    #[inline(always)]
    fn note(&mut self, entries: &[[u8; SIZE]], rank: u64) -> Result<Mark, Halt> {
        let mark = Mark { key: self.sought.keys.of(&entries[entries.len() - 1]), rank };
        self.trail.log(entries.as_flattened(), entries.len());
        if self.trail.probes == self.trail.next_pause {
            self.pause(mark)?;
        }
        Ok(mark)
    }

    #[cold]
    fn pause(&mut self, latest: Mark) -> Result<(), Halt> {
        if self.trail.pause(latest) {
            self.bytes.confirm().map_err(|error| Halt::Failed(latest.rank, error))?;
            if (self.stop)() {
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

    /// Walks the rows of `plane` from `row` on.
    fn walk_rows(&mut self, plane: &Rows, row: usize, firsts: &mut [u16]) -> Result<(), Halt> {
        let (mut walk, is_mirrored) =
            (RowWalk::new(plane, row, self.sought.keys, self.sought.last_fail), plane.is_mirrored);
        let mut read = [[0; SIZE]; MOST_UNLOGGED];
        loop {
            let [below, above] = self.trail.nearest;
            walk.nearest =
                if is_mirrored { [!above.key, !below.key] } else { [below.key, above.key] };
            // The first pass is the least so far, even if it has the greatest key of all.
            let due =
                if above.rank == u64::MAX { 1 } else { self.trail.next_pause - self.trail.probes };
            let read = &mut read[..MOST_UNLOGGED.min(due as usize)];
            let (count, ended) = match walk.keys.is_big_endian() {
                true => walk.run::<SIZE, true>(self.bytes, firsts, read),
                false => walk.run::<SIZE, false>(self.bytes, firsts, read),
            };
            let place = plane.place(walk.row, walk.column.wrapping_sub(1));
            if ended.is_err() || walk.row == firsts.len() {
                self.trail.log(read[..count].as_flattened(), count);
                return ended.map_err(|error| Halt::Failed(place.rank, error));
            }
            let (mark, key) =
                (self.note(&read[..count], place.rank)?, walk.keys.of(&read[count - 1]));
            if key < walk.low || key > walk.high {
                let last =
                    if key < walk.low { place - plane.steps[1] } else { place + plane.steps[0] };
                return Err(self.out_of_place(mark, last.rank));
            }
            self.passes(mark)?;
            walk.step(key, firsts);
        }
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

impl<B: Bytes, const SIZE: usize> Walks for Walker<'_, B, SIZE> {
    fn probes(&self) -> u64 {
        self.trail.probes
    }

    fn rows(&mut self, plane: &Rows, firsts: &mut [u16]) -> Result<(), Halt> {
        let Rows { columns, next, is_first, is_mirrored, .. } = *plane;
        let mut start = firsts.partition_point(|&first| first == columns);
        let (near, end) =
            (start.saturating_sub(DRIFT as usize), firsts.partition_point(|&first| first > 0));
        if end == 0 {
            return Ok(());
        }
        let last = columns - 1;
        let corners = [(near, 0), (near, last), (end - 1, 0), (end - 1, last)];
        let mut corners = corners.map(|(row, column)| plane.place(row, column).offset);
        corners.sort_unstable();
        self.bytes.expect_rows(corners[0]..corners[3] + SIZE as u64, (end - near) as u64);
        for (row, first) in (near..end).zip(&firsts[near..]).take_while(|_| is_first) {
            self.bytes.expect(plane.place(row, first - 1).offset);
        }
        // The rows before the first whose last cell passes all fail, and need no walk.
        while start > 0 {
            let mark = self.probe(plane.place(start - 1, last))?;
            if self.sought.keys.is_nan(mark.key) {
                return Err(Halt::Nan(mark.rank));
            }
            if self.passes(mark)? == is_mirrored {
                break;
            }
            start -= 1;
            firsts[start] -= 1;
        }
        for row in start.saturating_sub(DRIFT as usize)..start {
            self.bytes.expect((plane.place(row, last) + next).offset);
        }
        self.walk_rows(plane, start, &mut firsts[..end])
    }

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
        let start = self.trail.probes;
        let (mut earlier, mut ahead) = (place, (across - up) * (STEPS_AHEAD / 2));
        while column < columns.end && rows_left > rows.start {
            if (self.trail.probes - start) % STEPS_AHEAD == STEPS_AHEAD - 1 {
                (earlier, ahead) = (place, place - earlier);
            }
            self.bytes.expect((place + ahead).offset.wrapping_sub(STRAY));
            self.bytes.expect((place + ahead).offset.wrapping_add(STRAY));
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
