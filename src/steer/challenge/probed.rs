//! The verdicts of the probed cells alone, which hold with no premise.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::engine::{Question, Seen, Verdicts};
use crate::order::Cell;
use crate::{Count, Counts, Grid};

pub(crate) struct Probed {
    grid: Grid,
    verdicts: BTreeMap<Cell, bool>,
}

impl Probed {
    pub(crate) fn new(question: &Question, answers: &[Seen]) -> Self {
        let verdict = |seen: &Seen| {
            Some((seen.index().to_vec(), question.verdict(seen.index(), seen.answer())?))
        };
        Self { grid: question.grid.clone(), verdicts: answers.iter().filter_map(verdict).collect() }
    }
}

impl Verdicts for Probed {
    fn verdict(&self, cell: &[u64]) -> Option<bool> {
        self.verdicts.get(cell).copied()
    }

    fn line(&self, cell: &[u64], axis: usize) -> Vec<(Range<u64>, Option<bool>)> {
        let is_on_line = |other: &Cell| (0..cell.len()).all(|k| k == axis || other[k] == cell[k]);
        let (mut line, mut next) = (Vec::new(), 0);
        for (other, &passes) in self.verdicts.iter().filter(|(other, _)| is_on_line(other)) {
            line.extend([(next..other[axis], None), (other[axis]..other[axis] + 1, Some(passes))]);
            next = other[axis] + 1;
        }
        line.push((next..self.grid.shape()[axis], None));
        line.retain(|(stretch, _)| !stretch.is_empty());
        line
    }

    fn counts(&self) -> Counts {
        let (probed, passing) = (
            self.verdicts.len() as u64,
            self.verdicts.values().filter(|&&passes| passes).count() as u64,
        );
        Counts {
            passing: passing.into(),
            failing: (probed - passing).into(),
            unknown: Count(self.grid.cells() - probed),
        }
    }
}
