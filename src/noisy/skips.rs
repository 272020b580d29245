//! Which cells to keep away from, because they or their neighbours were skipped.

use std::collections::BTreeMap;

use crate::knowledge::Cell;

/// A skip may be bad luck. A cell is given up after this many in a row, if it never answered.
const TRIES: u64 = 3;
/// Each answer that a cell gave allows this many more skips in a row, up to ten answers.
const TRIES_PER_ANSWER: u64 = 8;

/// How readily a cell is avoided. The search takes the next level when it finds nothing to draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Wariness {
    /// Cells in or near a run of skipped ones.
    #[default]
    Runs,
    /// Cells that were skipped.
    Skipped,
    /// Only cells that are given up.
    GivenUp,
}

#[derive(Clone, Copy, Default)]
struct Record {
    answers: u64,
    skips_in_a_row: u64,
}

impl Record {
    fn is_barred(self, tries: u64) -> bool {
        self.skips_in_a_row >= tries + TRIES_PER_ANSWER * self.answers.min(10)
    }
}

pub(super) struct Skips {
    /// By a cell with its index on `axis` moved to the end, so that each line is in one piece.
    records: BTreeMap<Cell, Record>,
    axis: usize,
    /// The skips at cells that had never answered.
    pub(super) spent: u64,
    has_skips: bool,
    wariness: Wariness,
}

impl Skips {
    pub(super) fn new(axis: usize) -> Self {
        Self {
            records: BTreeMap::new(),
            axis,
            spent: 0,
            has_skips: false,
            wariness: Wariness::default(),
        }
    }

    fn key(&self, cell: &[u64]) -> Cell {
        let mut key = cell.to_vec();
        key[self.axis..].rotate_left(1);
        key
    }

    pub(super) fn record(&mut self, cell: &[u64], skipped: bool) {
        let record = self.records.entry(self.key(cell)).or_default();
        self.spent += u64::from(skipped && record.answers == 0);
        self.has_skips |= skipped;
        record.answers += u64::from(!skipped);
        record.skips_in_a_row = if skipped { record.skips_in_a_row + 1 } else { 0 };
    }

    /// Avoids fewer cells from now on, if that is possible.
    pub(super) fn relax(&mut self) -> bool {
        let before = self.wariness;
        self.wariness =
            if before == Wariness::Runs { Wariness::Skipped } else { Wariness::GivenUp };
        self.wariness != before
    }

    pub(super) fn bars(&self, cell: &[u64]) -> bool {
        if !self.has_skips {
            return false;
        }
        let key = self.key(cell);
        match (self.records.get(&key), self.wariness) {
            (Some(record), Wariness::GivenUp) => record.is_barred(TRIES),
            (Some(record), _) => record.is_barred(1),
            (None, Wariness::Runs) => self.spent > 1 && self.is_near_run(&key),
            (None, _) => false,
        }
    }

    /// Whether a cell lies between two skipped ones on its line, or so near a run of them that
    /// the run likely reaches it. The steps out of a long run then double.
    fn is_near_run(&self, key: &Cell) -> bool {
        let last = key.len() - 1;
        let run = |records: &mut dyn Iterator<Item = (&Cell, &Record)>| {
            let on_line = records.take_while(|(other, _)| other[..last] == key[..last]);
            let mut distances = on_line.map(|(other, r)| (other[last].abs_diff(key[last]), r));
            let mut skipped = distances.by_ref().take_while(|(_, record)| record.is_barred(1));
            let near = skipped.next()?.0;
            Some((near, skipped.last().map_or(0, |(far, _)| far - near)))
        };
        let before = run(&mut self.records.range::<Cell, _>(..key).rev());
        let after = run(&mut self.records.range::<Cell, _>(key..));
        match (before, after) {
            (Some(_), Some(_)) => true,
            (Some((distance, length)), None) | (None, Some((distance, length))) => {
                distance < length / 2
            }
            (None, None) => false,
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
            .map(|index| crate::knowledge::moved(cell, self.axis, index));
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
