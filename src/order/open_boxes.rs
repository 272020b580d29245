//! Drawing open cells at random, and showing that none is left, on a grid of any size.
//!
//! Disjoint boxes cover the open cells, and maybe more. A draw takes a cell from them by volume.
//! If that cell is closed, the closed box around it is cut away, and the draw is made again.

use fastrand::Rng;

use super::cell::Cell;
use super::regions::Region;

/// With this many nodes, 30 MB or so, boxes are finished one by one, which takes no more memory.
const CROWDED_NODES: usize = 1 << 20;

/// What a draw found.
pub(crate) enum Draw {
    Cell(Cell),
    /// No cell is open.
    Nothing,
    /// The cuts that were allowed did not suffice.
    Unfinished,
}

#[derive(Clone, Copy)]
struct BoxNode {
    /// The share of the node's box that is not cut away. It is zero only if all is.
    share: f64,
    fork: Option<Fork>,
}

/// Indexes from `at` up belong to node `low + 1`, and the rest to node `low`.
#[derive(Clone, Copy)]
struct Fork {
    axis: u8,
    low: u32,
    at: u64,
}

const WHOLE: BoxNode = BoxNode { share: 1.0, fork: None };
const EMPTY: BoxNode = BoxNode { share: 0.0, fork: None };

pub(crate) struct OpenBoxes {
    whole: Option<Region>,
    nodes: Vec<BoxNode>,
    /// The first of each pair of nodes that is free for reuse.
    spare: Vec<u32>,
    /// The forks above the box in hand, each with the share of its box that its low side has.
    path: Vec<(usize, f64)>,
}

impl OpenBoxes {
    pub(crate) fn new(shape: &[u64]) -> Self {
        let whole = Region::whole(shape);
        Self { whole, nodes: vec![WHOLE], spare: Vec::new(), path: Vec::new() }
    }

    /// An open cell, each with the same chance until the boxes are crowded. Each cut is taken
    /// from `cuts`. Given a closed cell and the box that it came from, `closed_around` gives a
    /// closed box that holds the cell. A cell that was once closed must stay so.
    pub(crate) fn draw(
        &mut self,
        rng: &mut Rng,
        cuts: &mut u64,
        closed_around: impl Fn(&[u64], &Region) -> Option<Region>,
    ) -> Draw {
        loop {
            let Some(mut region) = self.whole.clone().filter(|_| self.nodes[0].share > 0.0) else {
                return Draw::Nothing;
            };
            let leaf = self.descend(&mut region, rng);
            let cell: Cell =
                region.lo.iter().zip(&region.hi).map(|(&a, &b)| rng.u64(a..=b)).collect();
            let Some(closed) = closed_around(&cell, &region) else { return Draw::Cell(cell) };
            if *cuts == 0 {
                return Draw::Unfinished;
            }
            *cuts -= 1;
            self.cut(leaf, region, &closed);
        }
    }

    /// Picks a box that is not cut away, and narrows `region` to it.
    fn descend(&mut self, region: &mut Region, rng: &mut Rng) -> usize {
        let is_crowded = self.nodes.len() - 2 * self.spare.len() > CROWDED_NODES;
        let mut node = 0;
        self.path.clear();
        while let Some(fork) = self.nodes[node].fork {
            let (k, low) = (usize::from(fork.axis), fork.low as usize);
            let part = low_part(region, k, fork.at);
            let [below, above] = [self.nodes[low].share, self.nodes[low + 1].share];
            let by_volume = rng.f64() * (part * below + (1.0 - part) * above) < part * below;
            self.path.push((node, part));
            if above == 0.0 || below > 0.0 && (is_crowded || by_volume) {
                (node, region.hi[k]) = (low, fork.at - 1);
            } else {
                (node, region.lo[k]) = (low + 1, fork.at);
            }
        }
        node
    }

    /// Cuts `closed` out of the box in hand, which is `region` at `node`.
    fn cut(&mut self, mut node: usize, mut region: Region, closed: &Region) {
        // The thickest slabs are split off first, which keeps the boxes plump.
        let kept = |k: usize| {
            let side = closed.hi[k].min(region.hi[k]) - closed.lo[k].max(region.lo[k]) + 1;
            side as f64 / region.side(k) as f64
        };
        let mut axes: Vec<_> = (0..region.lo.len()).map(|k| (kept(k), k)).collect();
        axes.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, k) in axes {
            if closed.lo[k] > region.lo[k] {
                node = self.split(node, &region, k, closed.lo[k]) + 1;
                region.lo[k] = closed.lo[k];
            }
            if closed.hi[k] < region.hi[k] {
                node = self.split(node, &region, k, closed.hi[k] + 1);
                region.hi[k] = closed.hi[k];
            }
        }
        self.nodes[node] = EMPTY;
        while let Some((node, part)) = self.path.pop() {
            let Some(Fork { low, .. }) = self.nodes[node].fork else { continue };
            let [below, above] = [low, low + 1].map(|child| self.nodes[child as usize].share);
            if below == 0.0 && above == 0.0 {
                self.nodes[node] = EMPTY;
                self.spare.push(low);
            } else {
                let share = part * below + (1.0 - part) * above;
                self.nodes[node].share = share.max(f64::MIN_POSITIVE);
            }
        }
    }

    /// Makes a fork of `node`, and gives its low side.
    fn split(&mut self, node: usize, region: &Region, axis: usize, at: u64) -> usize {
        let low = self.spare.pop().map_or(self.nodes.len(), |low| low as usize);
        self.nodes.resize(self.nodes.len().max(low + 2), WHOLE);
        self.nodes[low..low + 2].fill(WHOLE);
        self.nodes[node].fork = Some(Fork { axis: axis as u8, low: low as u32, at });
        self.path.push((node, low_part(region, axis, at)));
        low
    }
}

/// The share of `region` that lies below index `at` of `axis`.
fn low_part(region: &Region, axis: usize, at: u64) -> f64 {
    (at - region.lo[axis]) as f64 / region.side(axis) as f64
}
