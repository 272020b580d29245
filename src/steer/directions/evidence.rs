//! What the answers show of one subject's directions.

use std::collections::HashMap;

use crate::Value;
use crate::engine::Direction;

use crate::order::{AxisSet, Cell, Clause, Comparisons, Inversion, axis_set};

/// A new answer is compared with this many of the first and of the latest ones, which is plenty.
const COMPARED: usize = 128;
/// Other directions are clearly better, or clearly worse, if the disorder differs by this factor.
const CLEARLY: f64 = 2.0;

pub(super) struct Evidence {
    /// Each cell that gave the subject a value. A pair names two of them by their places.
    pub(super) values: Vec<(Cell, Value)>,
    places: HashMap<Cell, usize>,
    pub(super) comparisons: Comparisons,
    /// The axes along which the subject is taken to fall.
    pub(super) falling: AxisSet,
    /// The axes on which two cells of one value differ.
    pub(super) level: AxisSet,
    /// Each set of axes on which two cells of one value differ, if it holds no other.
    ties: Vec<AxisSet>,
    /// A difference up to this shows no direction.
    slack: f64,
}

impl Evidence {
    pub(super) fn new(falling: AxisSet, slack: f64) -> Self {
        let (values, places, comparisons, ties) = Default::default();
        Self { values, places, comparisons, falling, level: 0, ties, slack }
    }

    pub(super) fn value(&self, cell: &[u64]) -> Option<Value> {
        self.places.get(cell).map(|&place| self.values[place].1)
    }

    pub(super) fn add(&mut self, cell: &[u64], value: Value) {
        let new = self.values.len();
        if value.to_f64().is_nan() || *self.places.entry(cell.to_vec()).or_insert(new) != new {
            return;
        }
        self.values.push((cell.to_vec(), value));
        let others = (0..new.min(COMPARED)).chain(new.saturating_sub(COMPARED).max(COMPARED)..new);
        others.for_each(|other| self.compare(new, other));
    }

    /// Makes sure that these two cells have been compared.
    pub(super) fn compare_cells(&mut self, a: &[u64], b: &[u64]) {
        if let (Some(&a), Some(&b)) = (self.places.get(a), self.places.get(b)) {
            self.compare(a, b);
        }
    }

    fn compare(&mut self, a: usize, b: usize) {
        let pair = if self.values[a].1 > self.values[b].1 { [a, b] } else { [b, a] };
        let [(greater, high), (lesser, low)] = pair.map(|place| &self.values[place]);
        let clause = Clause::new(greater, lesser);
        let (axes, size) = (clause.axes(), high.to_f64() - low.to_f64());
        if high != low {
            // Whole numbers past 2^53 may differ though their floats do not.
            let size = size.clamp(f64::MIN_POSITIVE, f64::MAX);
            if size > self.slack {
                self.comparisons.add(clause, Inversion { pair, size }, self.falling);
            }
        } else if self.ties.len() < COMPARED && !self.ties.contains(&axes) {
            self.ties.push(axes);
        }
        if high == low || axes.is_power_of_two() && size <= self.slack {
            self.level |= axes;
        }
    }

    pub(super) fn disorder(&self) -> f64 {
        self.comparisons.disorder(self.falling)
    }

    /// Takes and gives the directions that fit best, and of those some that are near `guess`.
    pub(super) fn choose(&mut self, guess: AxisSet) -> AxisSet {
        let (comparisons, mut falling) = (&self.comparisons, self.falling);
        while let disorder = comparisons.disorder(falling)
            && disorder > 0.0
            && let Some(better) = comparisons.fit(falling, 0, disorder / CLEARLY)
        {
            falling = better;
        }
        self.falling = comparisons.fit(guess, 0, comparisons.disorder(falling)).unwrap_or(falling);
        self.falling
    }

    /// The axes of more than one value along which the other direction fits about as well.
    pub(super) fn unknown(&self, shape: &[u64]) -> Vec<usize> {
        let allowed = CLEARLY * self.disorder();
        let may_turn = |axis| self.comparisons.fit(self.falling ^ axis, axis, allowed).is_some();
        (0..shape.len()).filter(|&k| shape[k] > 1 && may_turn(1 << k)).collect()
    }

    pub(super) fn directions(&self, axes: usize) -> Vec<Direction> {
        let way =
            |k: usize| if self.falling >> k & 1 == 1 { Direction::Falls } else { Direction::Rises };
        (0..axes).map(way).collect()
    }

    /// Whether the subject has plateaus, so that it may be level on one line and not on the next.
    /// It has if it ever stayed the same along an axis that is not `unknown`, or never changed.
    pub(super) fn has_plateaus(&self, unknown: &[usize]) -> bool {
        let unknown = axis_set(unknown.iter().copied());
        self.ties.iter().any(|axes| axes & !unknown != 0)
            || self.values.iter().all(|(_, value)| *value == self.values[0].1)
    }
}
