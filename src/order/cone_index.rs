//! A list of cells, indexed so that those in a cone are found at once.

use fixedbitset::FixedBitSet;

use super::orientation::Orientation;

/// For each axis: the indexes of the cells in order, each with the cells that have it or a lower one.
pub(crate) struct ConeIndex(Vec<Vec<(u64, FixedBitSet)>>);

impl ConeIndex {
    pub(crate) fn new(dims: usize, cells: &[&[u64]]) -> Self {
        let along = |k: usize| {
            let mut order: Vec<_> = cells.iter().map(|cell| cell[k]).zip(0..).collect();
            order.sort_unstable();
            let mut up_to = FixedBitSet::with_capacity(cells.len());
            let entry = |run: &[(u64, usize)]| {
                up_to.extend(run.iter().map(|&(_, member)| member));
                (run[0].0, up_to.clone())
            };
            order.chunk_by(|a, b| a.0 == b.0).map(entry).collect()
        };
        Self((0..dims).map(along).collect())
    }

    /// The cells of `among` at which this verdict at `cell` implies the same.
    pub(crate) fn cone(
        &self,
        among: &FixedBitSet,
        orientation: &Orientation,
        cell: &[u64],
        passes: bool,
    ) -> FixedBitSet {
        let mut cone = among.clone();
        for (k, up_to) in self.0.iter().enumerate() {
            let Some(up) = orientation.carries_up(k, passes) else { continue };
            let end = cell[k] + u64::from(!up);
            match (up_to[..up_to.partition_point(|(index, _)| *index < end)].last(), up) {
                (Some((_, before)), true) => cone.difference_with(before),
                (Some((_, before)), false) => cone.intersect_with(before),
                (None, true) => {}
                (None, false) => cone.clear(),
            }
        }
        cone
    }
}
