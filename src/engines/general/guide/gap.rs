//! A prediction from verdicts alone: the boundary lies midway between the known cones.

use crate::order::{Orientation, Way};

/// With this, the chance of a pass grows about evenly from one cone to the other.
const SHARPNESS: f64 = 0.6;

/// Probes on both sides of one boundary.
pub(super) struct Gap<'a> {
    pub(super) orientation: &'a Orientation,
    pub(super) shape: &'a [u64],
    /// The fails and the passes.
    pub(super) sides: [Vec<&'a [u64]>; 2],
}

impl Gap<'_> {
    /// By how many standard deviations `cell` is expected to pass.
    pub(super) fn z_score(&self, cell: &[u64]) -> f64 {
        let [fails, passes] = [false, true].map(|passes| self.distance(cell, passes));
        SHARPNESS * (fails.max(f64::MIN_POSITIVE) / passes.max(f64::MIN_POSITIVE)).ln()
    }

    /// How far `cell` is from the nearest cone with this verdict, where each axis is one long.
    /// A cone just beyond the grid's corner is always there.
    fn distance(&self, cell: &[u64], passes: bool) -> f64 {
        let axes = || (0..cell.len()).filter(|&k| self.orientation.way(k) != Way::Level);
        let is_up = |k: usize| (self.orientation.way(k) == Way::Up) == passes;
        let to_corner = axes().map(|k| {
            let steps = if is_up(k) { self.shape[k] - cell[k] } else { cell[k] + 1 };
            steps as f64 / self.shape[k] as f64
        });
        let to_cone = |tip: &&[u64]| {
            let steps = |k: usize| match is_up(k) {
                true => tip[k].saturating_sub(cell[k]),
                false => cell[k].saturating_sub(tip[k]),
            };
            axes().map(|k| steps(k) as f64 / self.shape[k] as f64).sum::<f64>()
        };
        self.sides[usize::from(passes)].iter().map(to_cone).fold(to_corner.sum(), f64::min)
    }
}
