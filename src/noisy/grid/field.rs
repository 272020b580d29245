//! The unknown cells that a plan looks at, and what is believed of them. On a large grid they are
//! an even sample.

use std::collections::BTreeSet;

use super::cover::{Anchor, Candidate, Set};
use super::model::{Belief, Surface};
use super::wagers::{MOST_DOUBT, Wagers};
use crate::knowledge::{Cell, moved};
use crate::noisy::claims::{Claims, Frame, length, line_through};
use crate::noisy::method::Outlook;

/// The most cells and the most lines in a sample: a plan then takes some milliseconds.
const MOST_CELLS: u64 = 1024;
const MOST_LINES: u64 = 1024;
/// The first plans only choose where to look. Their sample has this many cells, and so many more
/// for each draw.
const FIRST_CELLS: u64 = 96;
const CELLS_PER_DRAW: u64 = 12;
/// An anchor's neighbours lie this share of an axis away, or one cell.
const NEIGHBOUR_ONE_IN: u64 = 96;
/// The cells to explore that one plan names.
const MOST_EXPLORED: usize = 24;

/// All that belongs to one limit.
pub(super) struct Track {
    pub(super) surface: Surface,
    pub(super) wagers: Wagers,
}

impl Track {
    /// About how many more draws prove a verdict, if bets would be made on it.
    pub(super) fn draws(&self, claims: &Claims, anchor: &Anchor, belief: &Belief) -> Option<f64> {
        let Anchor { cell, limit, passes, .. } = anchor;
        let part = &claims.drawn()[*limit];
        if belief.bet.passes != *passes || part.verdict(cell).is_some() {
            return None;
        }
        let need = self.wagers.need(part, cell, *passes, belief.doubt)?;
        Some(belief.draws(need)).filter(|draws| draws.is_finite())
    }
}

pub(super) struct Spot {
    pub(super) cell: Cell,
    /// If it is part of the sample and its line has too many unknown cells, the number of that line.
    pub(super) line: Option<usize>,
    /// For each limit, what is believed, unless the verdict is sure.
    pub(super) beliefs: Vec<Option<Belief>>,
    pub(super) is_barred: bool,
}

impl Spot {
    /// The verdict, if the model has little doubt of it.
    pub(super) fn predicted(&self) -> Option<bool> {
        let mut beliefs = self.beliefs.iter().flatten();
        if beliefs.clone().any(|belief| !belief.bet.passes && belief.doubt <= MOST_DOUBT) {
            return Some(false);
        }
        beliefs.all(|belief| belief.doubt <= MOST_DOUBT).then_some(true)
    }
}

pub(super) struct Field<'a> {
    pub(super) claims: &'a Claims,
    tracks: &'a [Track],
    pub(super) spots: Vec<Spot>,
    /// The cells of a line that each spot of the sample stands for.
    stride: f64,
    within: f64,
    /// Per axis: the spots' indexes in order, each with the spots that have it or a lower one.
    up_to: Vec<Vec<(u64, Set)>>,
}

impl<'a> Field<'a> {
    /// `earlier` anchors and their neighbours are added to the sample, so that they can be refined.
    pub(super) fn new(
        claims: &'a Claims,
        tracks: &'a [Track],
        outlook: &Outlook<'_>,
        earlier: &[Anchor],
        draws: u64,
    ) -> Self {
        let (ceiling, axis) = (claims.best_cost(), claims.axis);
        let Some(bounds) = claims.bounds(ceiling) else { unreachable!("the search is complete") };
        let wide = claims.wide_line(outlook.within);
        let mut lines = claims.lines(&bounds, MOST_LINES);
        lines.extend(wide.clone().filter(|wide| !lines.contains(wide)));
        let inside = |range: std::ops::Range<u64>| {
            range.start.max(bounds.lo[axis])..range.end.min(bounds.hi[axis] + 1)
        };
        let stretches = |line: &Cell| claims.unknown(&line_through(line), None).map(inside);
        let stretches: Vec<_> = lines.iter().map(stretches).collect();
        let total: f64 = stretches.iter().flatten().map(|stretch| length(stretch) as f64).sum();
        let stride = (total / MOST_CELLS.min(FIRST_CELLS + CELLS_PER_DRAW * draws) as f64).max(1.0);

        let mut cells: Vec<(Cell, Option<usize>)> = Vec::new();
        let mut phase = 0.5;
        for (number, (line, stretches)) in lines.iter().zip(stretches).enumerate() {
            let open = claims.unknown(&line_through(line), ceiling);
            let is_wide = open.iter().map(length).sum::<u64>() > outlook.within;
            for stretch in stretches {
                // Steps of the golden ratio keep the lines' samples out of step with each other.
                phase = (phase + 0.618_033_988_75) % 1.0;
                let offsets = (0..).map(|k| ((f64::from(k) + phase) * stride) as u64);
                let indexes =
                    offsets.take_while(|&o| o < length(&stretch)).map(|o| stretch.start + o);
                let is_open = |index: u64| is_wide && open.iter().any(|open| open.contains(&index));
                cells.extend(indexes.map(|i| (moved(line, axis, i), is_open(i).then_some(number))));
            }
            // These keep the search going where a sample would miss all that is left.
            if wide.as_ref() == Some(line) {
                let ends = open.iter().filter(|o| !o.is_empty()).flat_map(|o| [o.start, o.end - 1]);
                cells.extend(ends.map(|index| (moved(line, axis, index), Some(number))));
            }
        }
        cells.extend(claims.cheapest(false).map(|cell| (cell, Some(lines.len()))));
        for Anchor { cell, .. } in earlier {
            cells.push((cell.clone(), None));
            for (k, &index) in cell.iter().enumerate() {
                let step = 1 + bounds.side(k) / NEIGHBOUR_ONE_IN;
                let beside = [
                    index.saturating_sub(step),
                    index.saturating_add(step).min(claims.shape()[k] - 1),
                ];
                cells.extend(beside.map(|index| (moved(cell, k, index), None)));
            }
        }
        // A cell that comes twice keeps its line.
        cells.sort_by_key(|(_, line)| line.is_none());
        let mut seen = BTreeSet::new();
        cells.retain(|(cell, _)| seen.insert(cell.clone()) && claims.verdict(cell).is_none());

        let spot = |(cell, line): (Cell, Option<usize>)| {
            let belief = |(part, track): (&crate::noisy::claims::Part, &Track)| {
                part.verdict(&cell).is_none().then(|| track.surface.belief(&cell))
            };
            let beliefs = claims.drawn().iter().zip(tracks).map(belief).collect();
            Spot { is_barred: outlook.skips.bars(&cell), cell, line, beliefs }
        };
        let spots: Vec<Spot> = cells.into_iter().map(spot).collect();
        let up_to = (0..claims.shape().len()).map(|k| up_to(&spots, k)).collect();
        Self { claims, tracks, spots, stride, within: outlook.within as f64, up_to }
    }

    /// The spots that matter and that `holds` accepts.
    pub(super) fn set(&self, holds: impl Fn(&Spot) -> bool) -> Set {
        Set::new(self.spots.len(), |i| self.spots[i].line.is_some() && holds(&self.spots[i]))
    }

    /// The spots of `set` at which a verdict at `cell`, which is a spot, implies the same.
    fn cone(&self, mut set: Set, frame: &Frame, cell: &[u64], passes: bool) -> Set {
        for (k, up_to) in self.up_to.iter().enumerate() {
            let at = up_to.partition_point(|(index, _)| *index < cell[k]);
            if frame.rises(k) != passes {
                set.keep(&up_to[at].1);
            } else if at > 0 {
                set.remove(&up_to[at - 1].1);
            }
        }
        set
    }

    /// The claim of one limit's verdict at a spot, if it can be proven.
    pub(super) fn anchor(&self, spot: &Spot, limit: usize, passes: bool) -> Option<Anchor> {
        let belief =
            spot.beliefs[limit].as_ref().filter(|b| b.bet.passes == passes && !spot.is_barred)?;
        let anchor = Anchor { cell: spot.cell.clone(), limit, passes, draws: 0.0 };
        Some(Anchor { draws: self.tracks[limit].draws(self.claims, &anchor, belief)?, ..anchor })
    }

    /// The claims of one limit's verdict that take at most `most` draws, and settle a wanted spot.
    pub(super) fn candidates(
        &self,
        limit: usize,
        passes: bool,
        wanted: &Set,
        most: f64,
    ) -> Vec<Candidate> {
        let frame = &self.claims.drawn()[limit].frame;
        let candidate = |spot: &Spot| {
            let anchor = self.anchor(spot, limit, passes).filter(|anchor| anchor.draws <= most)?;
            let cone = self.cone(wanted.clone(), frame, &spot.cell, passes);
            (cone.len() > 0).then_some(Candidate { anchor, cone })
        };
        self.spots.iter().filter_map(candidate).collect()
    }

    /// The claims that some limit fails.
    pub(super) fn failing_candidates(&self, wanted: &Set, most: f64) -> Vec<Candidate> {
        (0..self.tracks.len())
            .flat_map(|limit| self.candidates(limit, false, wanted, most))
            .collect()
    }

    /// Whether the search would be about complete if only these spots stayed unknown.
    pub(super) fn is_about_complete(&self, rest: &Set) -> bool {
        let mut widths = std::collections::BTreeMap::new();
        for (i, spot) in self.spots.iter().enumerate() {
            if let Some(line) = spot.line {
                *widths.entry(line).or_insert(0.0) += if rest.holds(i) { self.stride } else { 0.0 };
            }
        }
        let excess: f64 = widths.values().map(|width| (width - self.within).max(0.0)).sum();
        excess <= EXCESS_SHARE * self.within * widths.len() as f64
    }

    /// Of these spots, those at which draws would teach the model the most, far from each other.
    pub(super) fn telling(&self, among: &Set) -> Vec<Cell> {
        let worth = |spot: &Spot| {
            let each = spot
                .beliefs
                .iter()
                .flatten()
                .map(|b| b.doubt.min(0.5).sqrt() * b.blur.powi(2).ln_1p());
            each.fold(0.0, f64::max)
        };
        let spots =
            self.spots.iter().enumerate().filter(|(i, spot)| among.holds(*i) && !spot.is_barred);
        let mut spots: Vec<_> = spots.map(|(_, spot)| (&spot.cell, worth(spot), 1.0_f64)).collect();
        let mut cells = Vec::new();
        while cells.len() < MOST_EXPLORED
            && let Some(at) = (0..spots.len())
                .max_by(|&a, &b| (spots[a].1 * spots[a].2).total_cmp(&(spots[b].1 * spots[b].2)))
        {
            let cell = spots.swap_remove(at).0;
            for (other, _, distance) in &mut spots {
                let steps = cell.iter().zip(*other).zip(self.claims.shape());
                *distance =
                    distance.min(steps.map(|((a, b), &n)| a.abs_diff(*b) as f64 / n as f64).sum());
            }
            cells.push(cell.clone());
        }
        cells
    }
}

/// A plan may leave lines too wide by this share on average. A later plan narrows those alone.
const EXCESS_SHARE: f64 = 0.03;

fn up_to(spots: &[Spot], axis: usize) -> Vec<(u64, Set)> {
    let mut order: Vec<usize> = (0..spots.len()).collect();
    order.sort_by_key(|&i| spots[i].cell[axis]);
    let mut set = Set::new(spots.len(), |_| false);
    let runs = order.chunk_by(|&a, &b| spots[a].cell[axis] == spots[b].cell[axis]);
    let entry = |run: &[usize]| {
        run.iter().for_each(|&i| set.insert(i));
        (spots[run[0]].cell[axis], set.clone())
    };
    runs.map(entry).collect()
}

/// What to do until the model changes.
pub(super) struct Plan {
    /// In the order in which to prove them.
    pub(super) anchors: Vec<Anchor>,
    /// The spots that they would leave unknown.
    pub(super) rest: Set,
    /// The share of what they leave that is due to the model's doubt, not to a lack of draws.
    pub(super) blur: f64,
    pub(super) is_about_complete: bool,
}
