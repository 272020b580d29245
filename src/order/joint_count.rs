//! Counting the cells that meet several limits, each with cones in an orientation of its own.

use num_bigint::BigUint;

use super::cones::Cones;
use super::regions::Region;
use crate::count::product;

/// The boxes and cones that may be compared, for a count that must be exact and for one that need
/// not be: about a minute's work, and a fraction of a second's.
const WORK_FOR_WHOLE: u64 = 2_000_000_000;
const WORK_FOR_PART: u64 = 10_000_000;
/// Judging a limit on the axes in one box is as much work as this many comparisons.
const FUNCTION_WORK: u64 = 20;

/// What is known of one limit.
pub(crate) trait CountedLimit {
    fn cones(&self) -> &Cones;

    /// Whether it is a function of the axes, and so is judged with no probe.
    fn is_free(&self) -> bool;

    /// The verdict of a free limit. A cell that has none fails, and says nothing of others.
    fn verdict_at(&self, cell: &[u64]) -> Option<bool>;
}

/// A box of cells with one verdict. A pass is that of one limit, by its place in the list.
pub(crate) struct KnownBox {
    pub(crate) region: Region,
    pub(crate) passes: Option<usize>,
}

/// A box that is still to be counted.
#[derive(Clone)]
struct UncountedBox<'a> {
    region: Region,
    /// The claims that may reach into it.
    claims: Vec<&'a KnownBox>,
    /// The limits that it is not known to meet throughout, by their places in the list.
    unmet: Vec<usize>,
}

/// How many cells meet every limit and how many fail one, by their cones and by the `claims`, and
/// whether that is exact. Boxes that are left when the work runs out count as neither.
pub(crate) fn joint_count(
    shape: &[u64],
    limits: &[impl CountedLimit],
    mut claims: Vec<KnownBox>,
    is_whole: bool,
) -> ([BigUint; 2], bool) {
    for (j, limit) in limits.iter().enumerate() {
        for passes in [None, Some(j)] {
            let cones = limit.cones().edge_cones(passes.is_some());
            claims.extend(cones.map(|region| KnownBox { region, passes }));
        }
    }
    let mut work = if is_whole { WORK_FOR_WHOLE } else { WORK_FOR_PART };
    let [mut failing, mut passing] = [BigUint::ZERO; 2];
    let task = |region| UncountedBox {
        region,
        claims: claims.iter().collect(),
        unmet: (0..limits.len()).collect(),
    };
    let mut tasks: Vec<UncountedBox<'_>> = Region::whole(shape).map(task).into_iter().collect();
    while let Some(mut task) = tasks.pop().filter(|_| work > 0) {
        let effort = task.claims.len() as u64 + FUNCTION_WORK * (task.unmet.len() as u64 + 1);
        work = work.saturating_sub(effort);
        match task.judge(limits) {
            Some(true) => passing += product(task.region.sides()),
            Some(false) => failing += product(task.region.sides()),
            None => task.divide(limits, &mut tasks),
        }
    }
    ([passing, failing], work > 0)
}

impl UncountedBox<'_> {
    /// The verdict of the whole box, if it has one. Otherwise drops what no longer bears on it.
    fn judge(&mut self, limits: &[impl CountedLimit]) -> Option<bool> {
        let Self { region, claims, unmet } = self;
        let axes = || 0..region.lo.len();
        let meets = |c: &Region| axes().all(|k| c.lo[k] <= region.hi[k] && c.hi[k] >= region.lo[k]);
        let holds = |c: &Region| axes().all(|k| c.lo[k] <= region.lo[k] && c.hi[k] >= region.hi[k]);
        claims.retain(|claim| meets(&claim.region));
        for claim in claims.iter().filter(|claim| holds(&claim.region)) {
            let Some(met) = claim.passes else { return Some(false) };
            unmet.retain(|&j| j != met);
        }
        let at_corner = |j: usize, passes: bool| {
            let corner =
                limits[j].is_free().then(|| limits[j].cones().orientation.corner(region, passes));
            // A value that is not a number fails its own cell, and says nothing of others.
            limits[j].verdict_at(&corner?).or((region.lo == region.hi).then_some(false))
        };
        if unmet.iter().any(|&j| at_corner(j, true) == Some(false)) {
            return Some(false);
        }
        unmet.retain(|&j| at_corner(j, false) != Some(true));
        let is_claimed = |j: usize| claims.iter().any(|claim| claim.passes == Some(j));
        let may_pass = unmet.iter().all(|&j| limits[j].is_free() || is_claimed(j));
        claims.retain(|claim| claim.passes.is_none_or(|j| may_pass && unmet.contains(&j)));
        (unmet.is_empty() && claims.is_empty()).then_some(true)
    }

    /// Cuts the box around the claim that covers most of it, or else in half for a limit on the
    /// axes. With neither, the box is unknown.
    fn divide(mut self, limits: &[impl CountedLimit], tasks: &mut Vec<Self>) {
        let (region, axes) = (&self.region, 0..self.region.lo.len());
        let size = |claim: &Region| {
            let side = |k: usize| claim.hi[k].min(region.hi[k]) - claim.lo[k].max(region.lo[k]) + 1;
            axes.clone().map(|k| side(k) as f64 / region.side(k) as f64).product::<f64>()
        };
        let sizes = self.claims.iter().map(|&claim| (size(&claim.region), &claim.region));
        if let Some((_, pivot)) = sizes.max_by(|a, b| a.0.total_cmp(&b.0)) {
            let Self { region, claims, unmet } = &mut self;
            region.cut_to(pivot, |region| {
                tasks.push(Self { region, claims: claims.clone(), unmet: unmet.clone() });
            });
            return tasks.push(self);
        }
        let free = self.unmet.iter().map(|&j| &limits[j]).filter(|limit| limit.is_free());
        let matters =
            |&k: &usize| free.clone().any(|l| l.cones().orientation.carries_up(k, true).is_some());
        let mut long: Vec<usize> = axes.filter(|&k| region.side(k) > 1).filter(matters).collect();
        // The longest side is halved last: along a line, that is a bisection.
        long.sort_by_key(|&k| region.side(k));
        if let Some(&k) = long.get(long.len().saturating_sub(2)) {
            let region = self.region.halve(k);
            tasks.push(Self { region, ..self.clone() });
            tasks.push(self);
        }
    }
}
