//! Which directions a subject may have, given pairs of its values.
//!
//! Of two cells with different values, the greater lies further along some axis on which the
//! subject rises, or less far along one on which it falls. So each pair is a clause of a
//! satisfiability problem, with one variable for each axis.

use std::collections::BTreeMap;

use super::disorder::Inversion;

/// With this many clauses, one that the present directions meet is not kept.
const MOST_CLAUSES: usize = 4096;
/// The choices of directions that one search may try: all of them, for up to ten axes.
const MOST_TRIES: u32 = 1024;

/// Some of a grid's axes, with one bit for each.
pub(crate) type AxisSet = u64;

pub(crate) fn axis_set(axes: impl IntoIterator<Item = usize>) -> AxisSet {
    axes.into_iter().fold(0, |set, k| set | 1 << k)
}

/// The axes on which the greater value of a pair lies later, and those on which it lies earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Clause {
    pub(crate) later: AxisSet,
    pub(crate) earlier: AxisSet,
}

impl Clause {
    pub(crate) fn new(greater: &[u64], lesser: &[u64]) -> Self {
        let axes = || 0..greater.len();
        let later = axis_set(axes().filter(|&k| greater[k] > lesser[k]));
        Self { later, earlier: axis_set(axes().filter(|&k| greater[k] < lesser[k])) }
    }

    pub(crate) fn axes(self) -> AxisSet {
        self.later | self.earlier
    }

    /// Whether the pair is out of order if the subject falls along exactly these axes.
    pub(crate) fn refutes(self, falling: AxisSet) -> bool {
        self.later & !falling == 0 && self.earlier & falling == 0
    }
}

/// For each clause, the pair that differs most. The greater value is named first.
#[derive(Default)]
pub(crate) struct Comparisons(BTreeMap<Clause, Inversion>);

impl Comparisons {
    /// Takes in a pair. `falling` holds the present directions.
    pub(crate) fn add(&mut self, clause: Clause, pair: Inversion, falling: AxisSet) {
        if self.0.len() < MOST_CLAUSES || clause.refutes(falling) || clause.axes().is_power_of_two()
        {
            let kept = self.0.entry(clause).or_insert(pair);
            *kept = if pair.size > kept.size { pair } else { *kept };
        }
    }

    /// Of the pairs that refute these directions and differ on all of `axes`, the furthest apart.
    pub(crate) fn worst(&self, falling: AxisSet, axes: AxisSet) -> Option<(Clause, Inversion)> {
        let pairs = self.0.iter().filter(|(of, _)| of.refutes(falling) && of.axes() & axes == axes);
        pairs.max_by(|a, b| a.1.size.total_cmp(&b.1.size)).map(|(&clause, &pair)| (clause, pair))
    }

    /// How far the values are out of order under these directions.
    pub(crate) fn disorder(&self, falling: AxisSet) -> f64 {
        self.worst(falling, 0).map_or(0.0, |(_, pair)| pair.size)
    }

    /// Directions near `falling`, and the same on the `fixed` axes, under which no pair is out of
    /// order by more than `allowed`. With very many axes, it may miss some.
    pub(crate) fn fit(&self, falling: AxisSet, fixed: AxisSet, allowed: f64) -> Option<AxisSet> {
        self.repair(falling, fixed, allowed, &mut { MOST_TRIES })
    }

    /// Turns each axis of the shortest clause that is broken, in turn.
    fn repair(
        &self,
        falling: AxisSet,
        mut fixed: AxisSet,
        allowed: f64,
        tries: &mut u32,
    ) -> Option<AxisSet> {
        *tries = tries.checked_sub(1)?;
        let broken = self.0.iter().filter(|(of, pair)| pair.size > allowed && of.refutes(falling));
        let free = broken.map(|(clause, _)| clause.axes() & !fixed);
        let Some(free) = free.min_by_key(|free| free.count_ones()) else { return Some(falling) };
        (0..AxisSet::BITS).map(|k| 1 << k).filter(|axis| free & axis != 0).find_map(|axis| {
            fixed |= axis;
            self.repair(falling ^ axis, fixed, allowed, tries)
        })
    }
}
