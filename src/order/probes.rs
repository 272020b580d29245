//! The probes so far, and the verdicts that they imply.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::OnceLock;

use super::cell::{Cell, next_in_cone};
use super::nearest::Nearest;
use super::tree::{PackedCells, Tree};

/// A look-up in a tree reads about this many probes, times two for each axis.
const PROBES_PER_LOOKUP: usize = 16;

/// The probes that gave a verdict, numbered in order of arrival, and the cells that gave none.
#[derive(Clone, Debug)]
pub(crate) struct Knowledge {
    cells: PackedCells,
    passes: Vec<bool>,
    /// The numeric view of each entry, or NaN if it has none.
    values: Vec<f64>,
    /// Every probe. It is built when first needed, and peel seldom needs it.
    probed: OnceLock<Tree>,
    /// The minimal passing probes.
    passing: Tree,
    /// The maximal failing probes.
    failing: Tree,
    /// The probes that were on an edge and have left it, in that order.
    superseded: Vec<usize>,
    /// Cells that were asked for and are not answered yet.
    pub(crate) pending: BTreeSet<Cell>,
    pub(crate) skipped: BTreeSet<Cell>,
    /// Cells whose verdict says nothing of any other, and whether each passes. They have no id,
    /// and [`verdict`](Self::verdict) leaves them out.
    pub(crate) alone: BTreeMap<Cell, bool>,
}

impl Knowledge {
    pub(crate) fn new(shape: &[u64]) -> Self {
        Self {
            cells: PackedCells::new(shape),
            passes: Vec::new(),
            values: Vec::new(),
            probed: OnceLock::new(),
            passing: Tree::new(shape.len()),
            failing: Tree::new(shape.len()),
            superseded: Vec::new(),
            pending: BTreeSet::new(),
            skipped: BTreeSet::new(),
            alone: BTreeMap::new(),
        }
    }

    pub(crate) fn shape(&self) -> &[u64] {
        &self.cells.shape
    }

    pub(crate) fn len(&self) -> usize {
        self.passes.len()
    }

    pub(crate) fn cell(&self, id: usize) -> &[u64] {
        self.cells.get::<0>(id)
    }

    pub(crate) fn passes(&self, id: usize) -> bool {
        self.passes[id]
    }

    pub(crate) fn value(&self, id: usize) -> f64 {
        self.values[id]
    }

    pub(crate) fn superseded(&self) -> &[usize] {
        &self.superseded
    }

    fn probed(&self) -> &Tree {
        self.probed.get_or_init(|| {
            let mut tree = Tree::new(self.shape().len());
            (0..self.len()).for_each(|id| tree.insert(&self.cells, id));
            tree
        })
    }

    /// The probe of exactly this cell.
    pub(crate) fn find(&self, cell: &[u64]) -> Option<usize> {
        self.probed().find(&self.cells, cell)
    }

    pub(crate) fn nearest(&self, query: &Nearest<'_>) -> Vec<usize> {
        self.probed().nearest(&self.cells, query)
    }

    pub(crate) fn nearest_on_edge(&self, query: &Nearest<'_>, passes: bool) -> Vec<usize> {
        if passes { &self.passing } else { &self.failing }.nearest(&self.cells, query)
    }

    pub(crate) fn edge(&self, passes: bool) -> impl Iterator<Item = usize> {
        if passes { self.passing.ids() } else { self.failing.ids() }
    }

    /// The cells that are one step into the cone of each probe of an edge.
    pub(crate) fn behind_edge(&self, passes: bool) -> impl Iterator<Item = Cell> {
        self.edge(passes).flat_map(move |id| next_in_cone(self.shape(), self.cell(id), passes))
    }

    /// Records the probe of a cell that had none. `implied` says that the same verdict was known.
    pub(crate) fn record(&mut self, cell: &[u64], passes: bool, value: f64, implied: bool) {
        let id = self.len();
        self.cells.push(cell);
        self.passes.push(passes);
        self.values.push(value);
        if let Some(probed) = self.probed.get_mut() {
            probed.insert(&self.cells, id);
        }
        if implied {
            return;
        }
        if passes {
            self.passing.remove_implied::<true>(&self.cells, cell, &mut self.superseded);
            self.passing.insert(&self.cells, id);
        } else {
            self.failing.remove_implied::<false>(&self.cells, cell, &mut self.superseded);
            self.failing.insert(&self.cells, id);
        }
    }

    /// Records the probe of a cell that had none, whether or not its verdict was known.
    pub(crate) fn learn(&mut self, cell: &[u64], passes: bool, value: f64) {
        self.record(cell, passes, value, self.witness(cell, passes).is_some());
    }

    /// How many cells have this verdict [`alone`](Self::alone), and by no other probe.
    pub(crate) fn settled_alone(&self, passes: bool) -> u64 {
        let counts = |&(cell, &verdict): &(&Cell, &bool)| {
            verdict == passes && self.witness(cell, passes).is_none()
        };
        self.alone.iter().filter(counts).count() as u64
    }

    /// About how many indexes one look-up reads. On many axes, it is all of them.
    pub(crate) fn lookup_work(&self) -> usize {
        let dims = self.shape().len();
        let probes = PROBES_PER_LOOKUP.saturating_mul(2_usize.saturating_pow(dims as u32));
        (dims * probes.min(self.len())).max(1)
    }

    /// A probe that implies this verdict at `cell`.
    pub(crate) fn witness(&self, cell: &[u64], passes: bool) -> Option<usize> {
        if passes {
            self.passing.witness::<true>(&self.cells, cell)
        } else {
            self.failing.witness::<false>(&self.cells, cell)
        }
    }

    pub(crate) fn verdict(&self, cell: &[u64]) -> Option<bool> {
        // A strategy's first question is nearly always what became of its last one.
        if let Some(last) = self.len().checked_sub(1)
            && self.cell(last).iter().eq(cell)
        {
            return Some(self.passes[last]);
        }
        [true, false].into_iter().find(|&passes| self.witness(cell, passes).is_some())
    }

    /// The least index on the line through `cell` that is not known to fail.
    pub(super) fn first_unfailed(&self, cell: &[u64], axis: usize) -> u64 {
        self.failing.reach::<false>(&self.cells, cell, axis).map_or(0, |last| last + 1)
    }

    /// The least index on the line through `cell` that is known to pass, or the axis's length.
    pub(super) fn first_passed(&self, cell: &[u64], axis: usize) -> u64 {
        self.passing.reach::<true>(&self.cells, cell, axis).unwrap_or(self.shape()[axis])
    }

    /// The unknown indexes on the line through `cell`.
    pub(crate) fn open_span(&self, cell: &[u64], axis: usize) -> Range<u64> {
        self.first_unfailed(cell, axis)..self.first_passed(cell, axis)
    }

    pub(crate) fn is_pending(&self, cell: &[u64]) -> bool {
        self.pending.contains(cell)
    }

    /// Whether `cell` was asked for and implies nothing so far, and so must not be asked for again.
    pub(crate) fn is_blocked(&self, cell: &[u64]) -> bool {
        self.is_pending(cell) || self.skipped.contains(cell) || self.alone.contains_key(cell)
    }
}
