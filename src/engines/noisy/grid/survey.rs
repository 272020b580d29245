//! An even sample of the unknown cells.

use std::{collections::BTreeSet, ops::Range};

use super::cover::Anchor;
use crate::engines::noisy::claims::{Claims, length};
use crate::order::{Cell, Region, moved};

/// The most cells and the most lines in a sample: a plan then takes some milliseconds.
const MOST_CELLS: u64 = 1024;
const MOST_LINES: u64 = 1024;
/// The first plans only choose where to look. Their sample has this many cells, and so many more
/// for each draw.
const FIRST_CELLS: u64 = 96;
const CELLS_PER_DRAW: u64 = 12;
/// An anchor's neighbours lie this share of an axis away, or one cell.
const NEIGHBOUR_ONE_IN: u64 = 96;
/// Steps of the golden ratio keep the lines' samples out of step with each other.
const GOLDEN_STEP: f64 = 0.618_033_988_75;

/// The cells that a plan looks at, and how many cells of a line each stands for. One that is on a
/// line with more than `within` unknown cells comes with that line's number. The `earlier` anchors
/// and their neighbours are added, so that anchors can be placed more finely than the sample.
pub(super) fn survey(
    claims: &Claims,
    within: u64,
    earlier: &[Anchor],
    draws: u64,
) -> (Vec<(Cell, Option<usize>)>, f64) {
    let (ceiling, axis) = (claims.best_cost(), claims.axis);
    let Some(bounds) = claims.bounds(ceiling) else { return (Vec::new(), 1.0) };
    let wide = claims.wide_line(within);
    let mut lines = claims.lines(&bounds, MOST_LINES);
    lines.extend(wide.clone().filter(|wide| !lines.contains(wide)));
    let inside =
        |range: Range<u64>| range.start.max(bounds.lo[axis])..range.end.min(bounds.hi[axis] + 1);
    let stretches = |line: &Cell| claims.unknown(&Region::of(line), None).map(inside);
    let stretches: Vec<_> = lines.iter().map(stretches).collect();
    let total: f64 = stretches.iter().flatten().map(|stretch| length(stretch) as f64).sum();
    let stride = (total / MOST_CELLS.min(FIRST_CELLS + CELLS_PER_DRAW * draws) as f64).max(1.0);

    let mut cells: Vec<(Cell, Option<usize>)> = Vec::new();
    let mut phase = 0.5;
    for (number, (line, stretches)) in lines.iter().zip(stretches).enumerate() {
        let open = claims.unknown(&Region::of(line), ceiling);
        let is_wide = open.iter().map(length).sum::<u64>() > within;
        for stretch in stretches {
            phase = (phase + GOLDEN_STEP) % 1.0;
            let offsets = (0..).map(|k| ((f64::from(k) + phase) * stride) as u64);
            let indexes = offsets.take_while(|&o| o < length(&stretch)).map(|o| stretch.start + o);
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
            let beside =
                [index.saturating_sub(step), index.saturating_add(step).min(claims.shape()[k] - 1)];
            cells.extend(beside.map(|index| (moved(cell, k, index), None)));
        }
    }
    // A cell that comes twice keeps its line.
    cells.sort_by_key(|(_, line)| line.is_none());
    let mut seen = BTreeSet::new();
    cells.retain(|(cell, _)| seen.insert(cell.clone()) && claims.verdict(cell).is_none());
    (cells, stride)
}
