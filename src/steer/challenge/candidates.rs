//! Looking for the cell with the greatest score, on a grid of any size.

use std::collections::HashSet;

use fastrand::Rng;

use crate::order::{Cell, Region};

/// The share of the effort that goes to cells drawn at random, as one part in this many.
const PARTS_PER_RANDOM: usize = 3;
/// The best cells so far, from which the search goes on.
const PARENTS: usize = 8;
/// The cells that may be tried for each one that gets a score.
const TRIES_PER_SCORE: usize = 8;

/// The best cell that is found with about `effort` scores, up to the `last` index of each axis. A
/// cell with no score is of no use, and costs next to nothing. Good cells are likely near `seeds`.
pub(crate) fn best_cell(
    last: &[u64],
    seeds: &[&[u64]],
    effort: usize,
    rng: &mut Rng,
    mut score: impl FnMut(&[u64]) -> Option<f64>,
) -> Option<Cell> {
    let whole = Region { lo: vec![0; last.len()], hi: last.to_vec() };
    if let Some(cells) = whole.cells_up_to(effort) {
        let scored = cells.into_iter().filter_map(|cell| Some((score(&cell)?, cell)));
        return scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| cell);
    }
    let (mut tried, mut parents, mut scores) = (HashSet::new(), Vec::<(f64, Cell)>::new(), 0);
    for attempt in 0..TRIES_PER_SCORE * effort {
        let is_early = scores * PARTS_PER_RANDOM < effort
            && attempt * PARTS_PER_RANDOM < TRIES_PER_SCORE * effort;
        let mut pick = |count: usize| (count > 0).then(|| rng.u64(..count as u64) as usize);
        let from = match is_early || parents.is_empty() {
            true => pick(3 * seeds.len()).and_then(|at| seeds.get(at).copied()),
            false => pick(parents.len()).map(|at| &parents[at].1[..]),
        };
        let cell = match from {
            Some(from) => near(from, last, rng),
            None => last.iter().map(|&last| index(last, rng)).collect(),
        };
        let Some(score) = tried.insert(cell.clone()).then(|| score(&cell)).flatten() else {
            continue;
        };
        parents.insert(parents.partition_point(|(other, _)| *other >= score), (score, cell));
        parents.truncate(PARENTS);
        scores += 1;
        if scores == effort {
            break;
        }
    }
    parents.into_iter().next().map(|(_, cell)| cell)
}

/// A number up to `most`, as likely to lie in one order of magnitude as in another.
fn on_log_scale(most: u64, rng: &mut Rng) -> u64 {
    ((rng.f64() * (most as f64 + 1.0).ln_1p()).exp_m1() as u64).min(most)
}

/// What happens at small values takes up few cells, so half of the indexes favour those.
fn index(last: u64, rng: &mut Rng) -> u64 {
    if rng.bool() { rng.u64(..=last) } else { on_log_scale(last, rng) }
}

/// `from`, moved along one axis or two. A boundary is followed by moving two.
fn near(from: &[u64], last: &[u64], rng: &mut Rng) -> Cell {
    let mut cell = from.to_vec();
    for _ in 0..rng.u8(1..=2) {
        let k = rng.u64(..cell.len() as u64) as usize;
        let step = 1 + on_log_scale(last[k] / 2, rng);
        cell[k] = if rng.bool() {
            cell[k].saturating_add(step).min(last[k])
        } else {
            cell[k].saturating_sub(step)
        };
    }
    cell
}
