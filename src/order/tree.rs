//! A k-d tree: a spatial index over probed cells.
//!
//! Each fork halves its part of the grid, so the depth is bounded by the shape whatever the order
//! of insertion, and nothing is ever rebalanced. Each node also keeps the tight box around its
//! cells, which is what lets a query pass over nearly all of them.

/// Cells in a leaf before it forks: a short scan is cheaper than two more nodes.
const LEAF_SIZE: usize = 12;

/// Calls a method whose last const parameter is the number of axes, or 0 for any other number.
/// Its loops over a cell are then unrolled, which about halves its time.
macro_rules! unrolled {
    ($tree:ident.$method:ident$(::<$pass:ident>)?($($argument:expr),*)) => {
        match $tree.dims {
            2 => $tree.$method::<$($pass,)? 2>($($argument),*),
            3 => $tree.$method::<$($pass,)? 3>($($argument),*),
            4 => $tree.$method::<$($pass,)? 4>($($argument),*),
            5 => $tree.$method::<$($pass,)? 5>($($argument),*),
            _ => $tree.$method::<$($pass,)? 0>($($argument),*),
        }
    };
}

/// The probed cells, end to end. A cell's place here is its id.
#[derive(Clone, Debug)]
pub(super) struct PackedCells {
    pub(super) shape: Vec<u64>,
    indexes: Vec<u64>,
}

impl PackedCells {
    pub(super) fn new(shape: &[u64]) -> Self {
        Self { shape: shape.to_vec(), indexes: Vec::new() }
    }

    pub(super) fn push(&mut self, cell: &[u64]) {
        self.indexes.extend_from_slice(cell);
    }

    #[inline]
    pub(super) fn get<const D: usize>(&self, id: usize) -> &[u64] {
        let dims = if D == 0 { self.shape.len() } else { D };
        &self.indexes[id * dims..][..dims]
    }
}

#[derive(Clone, Debug)]
pub(super) enum TreeNode {
    Leaf(Vec<usize>),
    /// Indexes below `middle` go to node `low`, and the rest to node `low + 1`.
    Fork {
        axis: usize,
        middle: u64,
        low: usize,
    },
}

/// A set of ids into [`PackedCells`]. In each query, `PASS` says which verdict the cells have.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    dims: usize,
    pub(super) nodes: Vec<TreeNode>,
    /// For each node, the least index on every axis and then the greatest.
    bounds: Vec<u64>,
}

/// How far a verdict is known to reach along a line, and from which cell.
struct Furthest {
    index: Option<u64>,
    id: Option<usize>,
}

/// Whether the verdict `PASS` at index `from` carries over to index `to`.
#[inline]
fn carries<const PASS: bool>(from: u64, to: u64) -> bool {
    if PASS { from <= to } else { from >= to }
}

#[inline]
fn implies<const PASS: bool>(from: &[u64], to: &[u64]) -> bool {
    // No early exit: the branch would be unpredictable, and cells are short.
    from.iter().zip(to).fold(true, |all, (&a, &b)| all & carries::<PASS>(a, b))
}

impl Tree {
    pub(super) fn new(dims: usize) -> Self {
        let mut tree = Self { dims, nodes: Vec::new(), bounds: Vec::new() };
        tree.add_leaf();
        tree
    }

    fn add_leaf(&mut self) {
        self.nodes.push(TreeNode::Leaf(Vec::new()));
        self.bounds.resize(self.bounds.len() + self.dims, u64::MAX);
        self.bounds.resize(self.bounds.len() + self.dims, 0);
    }

    #[inline]
    fn dims<const D: usize>(&self) -> usize {
        if D == 0 { self.dims } else { D }
    }

    /// The least corner of a node's box if `LEAST`, and otherwise the greatest.
    #[inline]
    pub(super) fn corner<const LEAST: bool, const D: usize>(&self, node: usize) -> &[u64] {
        &self.bounds[(2 * node + usize::from(!LEAST)) * self.dims::<D>()..][..self.dims::<D>()]
    }

    #[inline]
    fn widen(bounds: &mut [u64], node: usize, cell: &[u64]) {
        let (least, greatest) = bounds[2 * node * cell.len()..].split_at_mut(cell.len());
        for ((least, greatest), &i) in least.iter_mut().zip(greatest).zip(cell) {
            *least = i.min(*least);
            *greatest = i.max(*greatest);
        }
    }

    /// Adds a cell that is not in the tree yet.
    pub(super) fn insert(&mut self, cells: &PackedCells, id: usize) {
        unrolled!(self.insert_at(0, cells, id));
    }

    fn insert_at<const D: usize>(&mut self, mut node: usize, cells: &PackedCells, id: usize) {
        let cell = cells.get::<D>(id);
        loop {
            Self::widen(&mut self.bounds, node, cell);
            match &mut self.nodes[node] {
                TreeNode::Fork { axis, middle, low } => {
                    node = *low + usize::from(cell[*axis] >= *middle)
                }
                TreeNode::Leaf(ids) if ids.len() < LEAF_SIZE => return ids.push(id),
                TreeNode::Leaf(ids) => {
                    let ids = std::mem::take(ids);
                    let (axis, middle) = self.halving(cells, cell);
                    self.nodes[node] = TreeNode::Fork { axis, middle, low: self.nodes.len() };
                    self.add_leaf();
                    self.add_leaf();
                    ids.into_iter().for_each(|id| self.insert_at::<D>(node, cells, id));
                }
            }
        }
    }

    /// Where to halve the part of the grid that belongs to the leaf of `cell`.
    fn halving(&self, cells: &PackedCells, cell: &[u64]) -> (usize, u64) {
        let mut part: Vec<_> = cells.shape.iter().map(|&n| 0..n).collect();
        let mut node = 0;
        while let TreeNode::Fork { axis, middle, low } = self.nodes[node] {
            let high = cell[axis] >= middle;
            *if high { &mut part[axis].start } else { &mut part[axis].end } = middle;
            node = low + usize::from(high);
        }
        let share = |k: usize| (part[k].end - part[k].start - 1) as f64 / cells.shape[k] as f64;
        let axis = (0..self.dims).max_by(|&a, &b| share(a).total_cmp(&share(b))).unwrap_or(0);
        (axis, part[axis].start.midpoint(part[axis].end))
    }

    /// The id of exactly this cell.
    pub(super) fn find(&self, cells: &PackedCells, cell: &[u64]) -> Option<usize> {
        let mut node = 0;
        loop {
            match &self.nodes[node] {
                TreeNode::Fork { axis, middle, low } => {
                    node = low + usize::from(cell[*axis] >= *middle)
                }
                TreeNode::Leaf(ids) => {
                    return ids.iter().copied().find(|&id| cells.get::<0>(id).iter().eq(cell));
                }
            }
        }
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = usize> {
        let leaves = self.nodes.iter().filter_map(|node| match node {
            TreeNode::Leaf(ids) => Some(ids),
            TreeNode::Fork { .. } => None,
        });
        leaves.flatten().copied()
    }

    /// A cell whose verdict implies that of `cell`.
    pub(super) fn witness<const PASS: bool>(
        &self,
        cells: &PackedCells,
        cell: &[u64],
    ) -> Option<usize> {
        unrolled!(self.witness_at::<PASS>(0, cells, cell))
    }

    fn witness_at<const PASS: bool, const D: usize>(
        &self,
        mut node: usize,
        cells: &PackedCells,
        cell: &[u64],
    ) -> Option<usize> {
        let cell = &cell[..self.dims::<D>()];
        while implies::<PASS>(self.corner::<PASS, D>(node), cell) {
            match &self.nodes[node] {
                TreeNode::Leaf(ids) => {
                    return ids
                        .iter()
                        .copied()
                        .find(|&id| implies::<PASS>(cells.get::<D>(id), cell));
                }
                TreeNode::Fork { axis, middle, low } => {
                    let near = low + usize::from(cell[*axis] >= *middle);
                    let far = low + usize::from(!PASS);
                    if near != far
                        && let Some(id) = self.witness_at::<PASS, D>(near, cells, cell)
                    {
                        return Some(id);
                    }
                    node = far;
                }
            }
        }
        None
    }

    /// How far the verdict is implied on the line through `cell`: the least passing index, or the
    /// greatest failing one.
    pub(super) fn reach<const PASS: bool>(
        &self,
        cells: &PackedCells,
        cell: &[u64],
        axis: usize,
    ) -> Option<u64> {
        let mut furthest = Furthest { index: None, id: None };
        unrolled!(self.reach_at::<PASS>(0, cells, cell, axis, &mut furthest));
        furthest.index
    }

    /// The cell that gives [`reach`](Self::reach), if that goes past `cell` itself.
    pub(super) fn furthest_past<const PASS: bool>(
        &self,
        cells: &PackedCells,
        cell: &[u64],
        axis: usize,
    ) -> Option<usize> {
        let mut furthest = Furthest { index: Some(cell[axis]), id: None };
        unrolled!(self.reach_at::<PASS>(0, cells, cell, axis, &mut furthest));
        furthest.id
    }

    fn reach_at<const PASS: bool, const D: usize>(
        &self,
        node: usize,
        cells: &PackedCells,
        cell: &[u64],
        axis: usize,
        furthest: &mut Furthest,
    ) {
        let cell = &cell[..self.dims::<D>()];
        let extends = |from: &[u64], furthest: Option<u64>| {
            let others = from.iter().zip(cell).enumerate();
            others.fold(true, |all, (k, (&a, &b))| all & (carries::<PASS>(a, b) | (k == axis)))
                && furthest.is_none_or(|i| !carries::<PASS>(i, from[axis]))
        };
        if !extends(self.corner::<PASS, D>(node), furthest.index) {
            return;
        }
        match &self.nodes[node] {
            TreeNode::Leaf(ids) => {
                for &id in ids {
                    let from = cells.get::<D>(id);
                    if extends(from, furthest.index) {
                        *furthest = Furthest { index: Some(from[axis]), id: Some(id) };
                    }
                }
            }
            TreeNode::Fork { axis: forked, low, .. } => {
                let high_first = PASS != (*forked == axis);
                for child in [low + usize::from(high_first), low + usize::from(!high_first)] {
                    self.reach_at::<PASS, D>(child, cells, cell, axis, furthest);
                }
            }
        }
    }

    /// Removes the cells whose verdict `cell` implies, and adds their ids to `removed`.
    pub(super) fn remove_implied<const PASS: bool>(
        &mut self,
        cells: &PackedCells,
        cell: &[u64],
        removed: &mut Vec<usize>,
    ) {
        unrolled!(self.remove_at::<PASS>(0, cells, cell, removed));
    }

    fn remove_at<const PASS: bool, const D: usize>(
        &mut self,
        node: usize,
        cells: &PackedCells,
        cell: &[u64],
        removed: &mut Vec<usize>,
    ) {
        let cell = &cell[..self.dims::<D>()];
        let weakest =
            if PASS { self.corner::<false, D>(node) } else { self.corner::<true, D>(node) };
        if !implies::<PASS>(cell, weakest) {
            return;
        }
        let before = removed.len();
        match &mut self.nodes[node] {
            TreeNode::Leaf(ids) => {
                removed.extend(ids.extract_if(.., |id| implies::<PASS>(cell, cells.get::<D>(*id))));
            }
            &mut TreeNode::Fork { low, .. } => {
                self.remove_at::<PASS, D>(low, cells, cell, removed);
                self.remove_at::<PASS, D>(low + 1, cells, cell, removed);
            }
        }
        if removed.len() > before {
            self.tighten::<D>(node, cells);
        }
    }

    fn tighten<const D: usize>(&mut self, node: usize, cells: &PackedCells) {
        let (d, bounds) = (self.dims::<D>(), &mut self.bounds);
        match &self.nodes[node] {
            TreeNode::Leaf(ids) => {
                bounds[2 * node * d..][..d].fill(u64::MAX);
                bounds[(2 * node + 1) * d..][..d].fill(0);
                ids.iter().for_each(|&id| Self::widen(bounds, node, cells.get::<D>(id)));
            }
            TreeNode::Fork { low, .. } => {
                for k in 0..2 * d {
                    let (a, b) = (bounds[2 * low * d + k], bounds[2 * (low + 1) * d + k]);
                    bounds[2 * node * d + k] = if k < d { a.min(b) } else { a.max(b) };
                }
            }
        }
    }
}
