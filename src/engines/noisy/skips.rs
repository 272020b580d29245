//! Which cells to keep away from, because they or their neighbours were skipped.

use std::collections::BTreeMap;

use crate::order::Cell;

/// A skip may be bad luck. A cell that never answered is given up after this many in a row, or after
/// the second figure if some cell has both skipped and answered.
const TRIES: [u64; 2] = [2, 8];
/// Each answer that a cell gave allows this many more skips in a row, up to ten answers.
const TRIES_PER_ANSWER: u64 = 8;

#[derive(Clone, Copy, Default)]
struct SkipRecord {
    answers: u64,
    skips_in_a_row: u64,
}

impl SkipRecord {
    fn is_barred(self, tries: u64) -> bool {
        self.skips_in_a_row >= tries + TRIES_PER_ANSWER * self.answers.min(10)
    }
}

pub(super) struct Skips {
    /// By a cell with its index on `axis` moved to the end, so that each line is in one piece.
    records: BTreeMap<Cell, SkipRecord>,
    axis: usize,
    len: u64,
    has_skips: bool,
    has_accidents: bool,
    /// Between two skipped cells, those that are nearer than this to either are taken to skip too.
    /// It shrinks when the search finds nothing to draw. At 0, skipped cells are tried again.
    radius: u64,
}

impl Skips {
    pub(super) fn new(axis: usize, len: u64) -> Self {
        let (records, radius) = (BTreeMap::new(), len.max(1));
        Self { records, axis, len, has_skips: false, has_accidents: false, radius }
    }

    fn key(&self, cell: &[u64]) -> Cell {
        let mut key = cell.to_vec();
        key[self.axis..].rotate_left(1);
        key
    }

    pub(super) fn record(&mut self, cell: &[u64], skipped: bool) {
        let record = self.records.entry(self.key(cell)).or_default();

        self.has_skips |= skipped;
        self.has_accidents |= if skipped { record.answers > 0 } else { record.skips_in_a_row > 0 };
        record.answers += u64::from(!skipped);
        record.skips_in_a_row = if skipped { record.skips_in_a_row + 1 } else { 0 };
    }

    /// Avoids fewer cells from now on, if that is possible.
    pub(super) fn relax(&mut self) -> bool {
        let is_possible = self.has_skips && self.radius > 0;
        self.radius /= if is_possible { 2 } else { 1 };
        is_possible
    }

    pub(super) fn bars(&self, cell: &[u64]) -> bool {
        if !self.has_skips {
            return false;
        }
        let key = self.key(cell);
        match self.records.get(&key) {
            Some(record) if self.radius > 0 => record.is_barred(1),
            Some(record) => record.is_barred(TRIES[usize::from(self.has_accidents)]),
            None => self.is_near_run(&key),
        }
    }

    /// Whether a run of skipped cells on its line likely reaches a cell. The steps out of a run
    /// double, and then halve the way to the next cell that answered.
    fn is_near_run(&self, key: &Cell) -> bool {
        let (index, line) = key.split_last().expect("a cell has an index");
        // The distance to the nearest record or past the end, and the length of the run there.
        let look = |records: &mut dyn Iterator<Item = (&Cell, &SkipRecord)>, to_end: u64| {
            let mut on_line = records.take_while(|(other, _)| other.starts_with(line)).peekable();
            let distance = |(other, _): (&Cell, &SkipRecord)| other[line.len()].abs_diff(*index);
            let near = on_line.peek().map_or(to_end, |&record| distance(record));
            let far = on_line.take_while(|(_, record)| record.is_barred(1)).last().map(distance);
            (near, far.map(|far| far - near))
        };
        let before = look(&mut self.records.range::<Cell, _>(..key).rev(), index + 1);
        let after = look(&mut self.records.range::<Cell, _>(key..), self.len - index);
        match (before, after) {
            ((a, Some(_)), (b, Some(_))) => a.min(b) < self.radius,
            ((near, Some(length)), (other, None)) | ((other, None), (near, Some(length))) => {
                near < length.min(other).min(self.radius)
            }
            _ => false,
        }
    }

    /// The cell nearest to `cell` along its line, at doubling distances, that is not barred and
    /// that `is_of_use` accepts.
    pub(super) fn detour(&self, cell: &[u64], is_of_use: impl Fn(u64) -> bool) -> Option<Cell> {
        let at = cell[self.axis];
        // Steps grow by a quarter, so every cell is met near by, and a vast axis is crossed.
        let distances = std::iter::successors(Some(0_u64), |&d| d.checked_add(1 + d / 4));
        let indexes = distances.flat_map(|d| [at.checked_add(d), at.checked_sub(d)]).flatten();
        let mut cells = indexes
            .filter(|&index| is_of_use(index))
            .map(|index| crate::order::moved(cell, self.axis, index));
        cells.find(|cell| !self.bars(cell))
    }

    /// The cells that were skipped and never answered, in the user's indexes.
    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.records.iter().filter(|(_, record)| record.is_barred(1)).map(|(key, _)| {
            let mut cell = key.clone();
            cell[self.axis..].rotate_right(1);
            cell
        })
    }
}
