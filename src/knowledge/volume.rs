//! Counting the cells that an edge settles, without visiting them.

use num_bigint::BigUint;

use super::cell::{Cell, below};
use super::probes::Knowledge;
use super::regions::Region;
use crate::count::product;

/// How many cells are known to have this verdict.
///
/// Takes the probe that covers most of a box, counts what it covers, and cuts the rest of the box
/// into smaller ones, each with the probes that reach into it.
pub(crate) fn settled_cells(knowledge: &Knowledge, passes: bool) -> BigUint {
    let shape = knowledge.shape();
    // Mirroring the passes makes them cover downward, as fails do.
    let top = |id: usize| -> Cell {
        let indexes = knowledge.cell(id).iter().zip(shape);
        indexes.map(|(&i, &n)| if passes { n - 1 - i } else { i }).collect()
    };
    let tops: Vec<Cell> = knowledge.edge(passes).map(top).collect();
    let axes: Vec<usize> = (0..shape.len()).collect();

    let mut total = BigUint::ZERO;
    let mut work: Vec<(Region, Vec<&Cell>)> = Vec::new();
    work.extend(Region::whole(shape).map(|whole| (whole, tops.iter().collect())));
    while let Some((region, tops)) = work.pop() {
        let side = |top: &Cell, k: usize| top[k].min(region.hi[k]) - region.lo[k] + 1;
        let size = |top: &Cell| axes.iter().map(|&k| side(top, k) as f64).product::<f64>();
        let largest = tops.iter().map(|&top| (size(top), top)).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, pivot)) = largest else { continue };
        total += product(axes.iter().map(|&k| side(pivot, k)));
        region.above(pivot, &axes, |piece| {
            let reaching = tops.iter().copied().filter(|top| below(&piece.lo, top)).collect();
            work.push((piece, reaching));
        });
    }
    total
}
