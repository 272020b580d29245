//! Choosing where to draw on one axis.
//!
//! A draw at the crossing proves nothing. So once the model has placed the crossing, draws go to
//! the two cells that would end the search if both were proven.

use std::ops::Range;

use super::{curve::ChanceCurve, places::Places};
use crate::engines::noisy::bet::Terms;
use crate::numeric::entropy;

/// The crossing is placed once this middle share of the posterior fits the width that is sought.
const PLACED_SHARE: f64 = 0.8;
/// A search that cannot meet its width plans on this share of the draws left, since bets vary.
const PLANNED_SHARE: f64 = 0.6;
/// The ratio between the widths that it considers.
const WIDTH_RATIO: f64 = 1.15;
/// The positions around the root at which an interval is tried.
const POSITIONS: u64 = 16;
/// An interval is kept unless another saves this share of the draws.
const WORTH_MOVING: f64 = 0.02;
/// The groups of roots that a draw is asked to tell apart.
const GROUPS: usize = 8;

/// What to do until the model or the claims change.
#[derive(Clone, Debug)]
pub(super) enum DrawTarget {
    /// Draw at one of these cells, each given with what it tells of the crossing.
    Locate(Vec<(u64, f64)>),
    /// Prove every cell but these.
    Prove(Range<u64>),
}

pub(super) struct LinePlanner<'a> {
    pub(super) curve: &'a ChanceCurve,
    pub(super) places: &'a Places,
    pub(super) terms: Terms,
    /// The unknown cells that matter.
    pub(super) open: Range<u64>,
}

impl LinePlanner<'_> {
    /// The two cells that bound an interval, with their verdicts, unless they are known.
    pub(super) fn ends(&self, interval: &Range<u64>) -> impl Iterator<Item = (u64, bool)> {
        let ends = [(interval.start.checked_sub(1), false), (Some(interval.end), true)];
        ends.into_iter()
            .filter_map(|(i, passes)| Some((i.filter(|i| self.open.contains(i))?, passes)))
    }

    /// About how many draws prove a verdict.
    pub(super) fn draws(&self, index: u64, passes: bool) -> f64 {
        let chance = self.curve.chance(index);
        let bet = self.terms.bet(chance);
        if bet.passes != passes {
            return f64::INFINITY;
        }
        bet.draws(self.places.need(index, passes), chance)
    }

    fn cost(&self, interval: &Range<u64>) -> f64 {
        self.ends(interval).map(|(index, passes)| self.draws(index, passes)).sum()
    }

    /// The interval of this width that is proven in the fewest draws, and those draws.
    fn best(&self, width: u64, current: Option<&Range<u64>>) -> (Range<u64>, f64) {
        let (root, last) = (self.curve.place(0.5), self.open.end - width);
        let back = |k: u64| (u128::from(width + 2) * u128::from(k) / u128::from(POSITIONS)) as u64;
        let around = (0..=POSITIONS).map(|k| root.saturating_add(1).saturating_sub(back(k)));
        let kept = current.into_iter().flat_map(|c| [c.start, c.end.saturating_sub(width)]);
        let mut starts: Vec<u64> = around.chain(kept).chain([0, last]).collect();
        starts.iter_mut().for_each(|start| *start = (*start).clamp(self.open.start, last));
        starts.sort_unstable();
        starts.dedup();
        // If no interval can be proven, the one around the root is the best guess.
        starts.sort_by_key(|start| (start + width / 2).abs_diff(root));
        let priced = starts.into_iter().map(|start| {
            let interval = start..start + width;
            let share = if current == Some(&interval) { 1.0 - WORTH_MOVING } else { 1.0 };
            let cost = share * self.cost(&interval);
            (interval, cost)
        });
        priced.min_by(|a, b| a.1.total_cmp(&b.1)).expect("an end of the axis is always tried")
    }

    /// The aim, for a `width` that is less than that of the unknown cells, and about how many draws
    /// that width takes. If they are more than are `left`, it is the least width that is in reach.
    pub(super) fn aim(
        &self,
        width: u64,
        left: f64,
        current: Option<&Range<u64>>,
    ) -> (DrawTarget, f64) {
        let (mut interval, needed) = self.best(width, current);
        if needed > left {
            let widest = self.open.end - self.open.start - 1;
            let wider = |&w: &u64| {
                (w < widest).then(|| ((w as f64 * WIDTH_RATIO) as u64).clamp(w + 1, widest))
            };
            let widths: Vec<u64> = std::iter::successors(Some(width), wider).collect();
            let at = widths.partition_point(|&w| self.best(w, current).1 > PLANNED_SHARE * left);
            interval = self.best(widths[at.min(widths.len() - 1)], current).0;
        }
        let tail = (1.0 - PLACED_SHARE) / 2.0;
        let [low, high] = [tail, 1.0 - tail].map(|share| self.place(share));
        let is_placed = high - low <= width
            || (high - low <= interval.end - interval.start && high - low <= self.floor(left));
        let aim = if is_placed {
            DrawTarget::Prove(interval)
        } else {
            DrawTarget::Locate(self.telling(low, high))
        };
        (aim, needed)
    }

    /// The width within which the draws that are `left` could prove the crossing, were it placed.
    fn floor(&self, left: f64) -> u64 {
        let root = self.place(0.5);
        let each = |index: u64| {
            let chances = self.curve.chances(index);
            chances
                .map(|(weight, chance)| weight * self.terms.bet(chance).growth(chance))
                .sum::<f64>()
        };
        let is_too_near = |distance: u64| {
            let sides = [root.checked_sub(distance + 1), root.checked_add(distance)];
            let inside = sides.into_iter().flatten().filter(|index| self.open.contains(index));
            inside.map(|index| self.terms.proof() / each(index)).sum::<f64>() > PLANNED_SHARE * left
        };
        let mut distances = std::iter::successors(Some(0_u64), |d| d.checked_add(1 + d / 2));
        distances.find(|&distance| !is_too_near(distance)).unwrap_or(0).saturating_mul(2)
    }

    fn place(&self, share: f64) -> u64 {
        self.curve.place(share).clamp(self.open.start, self.open.end)
    }

    /// Cells around the likely places from `low` to `high`, with what a draw at each tells.
    fn telling(&self, low: u64, high: u64) -> Vec<(u64, f64)> {
        let inside = (1..GROUPS).map(|k| self.place(k as f64 / GROUPS as f64));
        let outside = [(high - low) / 2, high - low];
        let outside = outside.map(|step| [low.saturating_sub(step), high.saturating_add(step)]);
        let places = inside.chain([low, high]).chain(outside.into_iter().flatten());
        let mut cells: Vec<u64> = places.flat_map(|p| [p.saturating_sub(1), p]).collect();
        cells.iter_mut().for_each(|cell| *cell = (*cell).clamp(self.open.start, self.open.end - 1));
        cells.sort_unstable();
        cells.dedup();
        cells.into_iter().map(|index| (index, self.information(index))).collect()
    }

    /// The information that a draw gives about which group of roots holds the true one.
    fn information(&self, index: u64) -> f64 {
        let (mut groups, mut before) = ([(0.0, 0.0); GROUPS], 0.0);
        for (weight, chance) in self.curve.chances(index) {
            let group =
                &mut groups[(((before + weight / 2.0) * GROUPS as f64) as usize).min(GROUPS - 1)];
            *group = (group.0 + weight, group.1 + weight * chance);
            before += weight;
        }
        let filled = || groups.iter().filter(|(weight, _)| *weight > 0.0);
        let within: f64 = filled().map(|(weight, sum)| weight * entropy(sum / weight)).sum();
        entropy(filled().map(|(_, sum)| sum).sum()) - within
    }
}
