//! Saying how a subject breaks the premise.

use super::evidence::Evidence;
use crate::Grid;
use crate::engine::Breach;
use crate::grid::long_axes;

/// Disorder up to this share of the values' range, or this share of their size, is a wiggle.
const WIGGLE_OF_RANGE: f64 = 0.1;
const WIGGLE_OF_SIZE: f64 = 0.03;

impl Evidence {
    /// The worst disorder of the subject at this place, and its share of the values' range.
    pub(super) fn breach(&self, subject: usize, grid: &Grid) -> Option<(Breach, f64)> {
        let (clause, worst) = self.comparisons.worst(self.falling, 0)?;
        let numbers =
            || self.values.iter().map(|(_, value)| value.to_f64()).filter(|x| x.is_finite());
        let range = numbers().fold(f64::MIN, f64::max) - numbers().fold(f64::MAX, f64::min);
        let size = worst.pair.map(|place| self.values[place].1.to_f64().abs());
        let (of_range, of_size) = (worst.size / range, worst.size / size[0].max(size[1]));

        // The axis at fault is the one along which the other direction is refuted most too.
        let turned = |k: usize| Some((k, self.comparisons.worst(self.falling ^ 1 << k, 1 << k)?));
        let axes = long_axes(grid.shape()).into_iter().filter(|k| clause.axes() >> k & 1 == 1);
        let words = axes.clone().find(|&k| grid.axes()[k].is_of_words());
        let culprit =
            axes.filter_map(turned).max_by(|(_, a), (_, b)| a.1.size.total_cmp(&b.1.size));
        let breach = match (words, culprit) {
            (Some(axis), _) if clause.axes() == 1 << axis => Breach::Unordered { subject, axis },
            _ if of_range <= WIGGLE_OF_RANGE || of_size <= WIGGLE_OF_SIZE => {
                Breach::Wiggle { subject, of_size, of_range }
            }
            (Some(axis), _) => Breach::Unordered { subject, axis },
            (None, Some((axis, (_, other)))) => {
                let place = |pair: [usize; 2]| {
                    pair.map(|at| self.values[at].0[axis] as f64).iter().sum::<f64>()
                };
                let rises_first =
                    (clause.later >> axis & 1 == 1) == (place(worst.pair) < place(other.pair));
                Breach::Turn { subject, axis, is_peak: rises_first }
            }
            (None, None) => Breach::Disorder { subject },
        };
        Some((breach, of_range))
    }
}
