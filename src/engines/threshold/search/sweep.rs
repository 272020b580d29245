//! Probing the band around the threshold, once the strategy has found where it lies.
//!
//! The sweep works outward from the frontier on both sides. So each cell that it probes lies in the
//! band, or is the first firm cell past it: no other probe could have settled either.

use super::band::Band;
use crate::order::{Cell, Regions, SlackInForce, View, by_length, moved, partition_point};

pub(super) struct BandSweep {
    /// The slack for which `regions` hold every cell that is left.
    slack: SlackInForce,
    regions: Regions,
    /// For `cheapest`: the last cell, if it was too dear to matter itself.
    gamble: Option<Cell>,
    /// The cells behind the edges that are still to be probed.
    behind: Vec<Cell>,
}

impl BandSweep {
    pub(super) fn new(band: &Band) -> Self {
        let regions = Regions::whole(band.firm.shape());
        Self { slack: band.slack, regions, gamble: None, behind: Vec::new() }
    }

    /// A cell that no probe settles. `guide` holds the verdicts that would follow with no slack.
    pub(super) fn next(&mut self, band: &Band, guide: View<'_>) -> Option<Cell> {
        if band.slack != self.slack {
            *self = Self::new(band);
        }
        let sure = View { knowledge: &band.firm, ..guide };
        let seed = self.regions.next(sure)?.lo.clone();
        let Some(passes) = guide.bare().verdict(&seed) else { return Some(seed) };
        // A firm fail above the ceiling may settle many cells under it, but a near one settles
        // none. So after such a loss, the next probe stays under the ceiling.
        let has_lost =
            self.gamble.take().is_some_and(|cell| band.firm.verdict(&cell) != Some(false));
        let cell =
            nearest_frontier(if has_lost { sure } else { sure.bare() }, guide.bare(), seed, passes);
        self.gamble = sure.too_dear(&cell).then(|| cell.clone());
        Some(cell)
    }

    /// With a slack that is learnt, a cell one step behind an edge. Probes along the frontier are
    /// seldom in one another's cone, so disorder would go unseen without these. New ones are
    /// looked for only when the search `is_idle`, with no probe running.
    pub(super) fn behind(&mut self, band: &Band, guide: View<'_>, is_idle: bool) -> Option<Cell> {
        let is_free = |cell: &Cell| band.all.find(cell).is_none() && !band.firm.is_blocked(cell);
        if let Some(cell) = std::iter::from_fn(|| self.behind.pop()).find(is_free) {
            return Some(cell);
        }
        if band.slack.is_learnt() && is_idle {
            // A dearer pass would tell `cheapest` nothing.
            let verdicts =
                [true, false].into_iter().filter(|&passes| !passes || guide.ceiling.is_none());
            self.behind =
                verdicts.flat_map(|passes| band.firm.behind_edge(passes)).filter(is_free).collect();
        }
        self.behind.pop()
    }
}

/// The askable cell that is reached from `cell` by going toward the frontier along each axis, as
/// far as `guide` gives the same verdict and no probe was made.
fn nearest_frontier(sure: View<'_>, guide: View<'_>, mut cell: Cell, passes: bool) -> Cell {
    for k in by_length(sure.shape()).into_iter().rev() {
        let is_askable = |index: u64| sure.is_askable(&moved(&cell, k, index));
        cell[k] = match passes {
            true => partition_point(guide.first_passed(&cell, k)..cell[k], |i| !is_askable(i)),
            false => partition_point(cell[k] + 1..guide.first_unfailed(&cell, k), is_askable) - 1,
        };
    }
    cell
}
