//! The inner loop of a sweep, which finds the first pass of each row of a plane.
//!
//! Nearly every entry is in order, and no nearer to the boundary than one before it. The loop reads
//! on while that holds, in local variables, and leaves all else to its caller.

use super::bytes::Bytes;
use super::frame::Place;
use super::keys::Keys;
use crate::error::OracleError;

/// The boundary mostly moves by fewer rows and columns than this from one plane to the next.
pub(super) const DRIFT: u64 = 4;

/// A whole plane, as rows.
pub(super) struct Rows {
    pub(super) origin: Place,
    /// The steps to the next column and to the next row.
    pub(super) steps: [Place; 2],
    pub(super) columns: u16,
    /// The step to the plane that is walked next.
    pub(super) next: Place,
    /// Whether no earlier plane had this one as its next.
    pub(super) is_first: bool,
    /// Whether the steps lead away from passing. Passes and fails then swap their parts.
    pub(super) is_mirrored: bool,
}

impl Rows {
    pub(super) fn place(&self, row: usize, column: u16) -> Place {
        self.origin + self.steps[0] * column.into() + self.steps[1] * row as u64
    }
}

/// A staircase that starts at the end of the first row. A pass leads one column back, and a fail
/// to the next row, at no later column than that row is known to pass from.
pub(super) struct RowWalk<'a> {
    plane: &'a Rows,
    pub(super) keys: Keys,
    last_fail: i64,
    /// The greatest fail and the least pass so far.
    pub(super) nearest: [i64; 2],
    pub(super) row: usize,
    /// The row passes from this column on, so the next read is of the one before.
    pub(super) column: u16,
    /// The keys between which the next entry is in order.
    pub(super) low: i64,
    pub(super) high: i64,
}

impl<'a> RowWalk<'a> {
    /// A walk from `row` on. In a mirrored plane it has keys of its own, which run the other way.
    pub(super) fn new(plane: &'a Rows, row: usize, keys: Keys, last_fail: i64) -> Self {
        let (keys, last_fail) =
            if plane.is_mirrored { (keys.reversed(), !last_fail - 1) } else { (keys, last_fail) };
        let (column, low, high) = (plane.columns, keys.least, keys.greatest);
        Self { plane, keys, last_fail, nearest: [0; 2], row, column, low, high }
    }

    /// Lowers `firsts` and fills `read`, and says how many entries it holds. Unless the rows are
    /// done, the last of them needs a closer look, and then a [`step`](Self::step).
    #[inline(never)]
    pub(super) fn run<const SIZE: usize, const BIG_ENDIAN: bool>(
        &mut self,
        bytes: &mut impl Bytes,
        firsts: &mut [u16],
        read: &mut [[u8; SIZE]],
    ) -> (usize, Result<(), OracleError>) {
        let Self { plane, keys, last_fail, nearest: [below, above], .. } = *self;
        let Self { mut row, mut column, mut low, mut high, .. } = *self;
        let [across, up] = plane.steps.map(|step| step.offset);
        let ahead = [plane.next, plane.next - plane.steps[0] * DRIFT].map(|step| step.offset);
        // Where the entry before the row's first would start.
        let mut line = plane.place(row, 0).offset.wrapping_sub(across);
        let mut count = 0;
        let ended = 'rows: loop {
            let Some(first) = firsts.get_mut(row) else { break Ok(()) };
            (column, low) = if *first < column { (*first, keys.least) } else { (column, low) };
            let mut offset = line.wrapping_add(across.wrapping_mul(column.into()));
            while column > 0 {
                let entry = match bytes.at(offset, SIZE) {
                    Ok(entry) => &entry[..SIZE],
                    Err(error) => break 'rows Err(error),
                };
                let key = keys.of_ordered(entry, BIG_ENDIAN);
                read[count].copy_from_slice(entry);
                count += 1;
                if count >= read.len() {
                    break 'rows Ok(());
                }
                if key <= last_fail {
                    if key > below || key < low {
                        break 'rows Ok(());
                    }
                    low = key;
                    break;
                }
                if key < above || key > high {
                    break 'rows Ok(());
                }
                (column, offset, low, high) =
                    (column - 1, offset.wrapping_sub(across), keys.least, key);
            }
            ahead.iter().for_each(|&step| bytes.expect(offset.wrapping_add(step)));
            (*first, row, line, high) = (column, row + 1, line.wrapping_add(up), keys.greatest);
        };
        *self = Self { row, column, low, high, ..*self };
        (count, ended)
    }

    /// Moves on from the entry at which [`run`](Self::run) stopped.
    pub(super) fn step(&mut self, key: i64, firsts: &mut [u16]) {
        if key > self.last_fail {
            (self.column, self.low, self.high) = (self.column - 1, self.keys.least, key);
        } else {
            (firsts[self.row], self.low, self.high) = (self.column, key, self.keys.greatest);
            self.row += 1;
        }
    }
}
