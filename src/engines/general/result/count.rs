//! Counting the cells that pass and fail, without visiting them.

use num_bigint::BigUint;

use crate::count::product;
use crate::engines::general::ledger::{Cones, Criterion, Ledger, lone};
use crate::order::{Region, moved};
use crate::{Count, Counts};

/// The boxes and cones that may be compared, for a count that must be exact and for one that need
/// not be: about a minute's work, and a fraction of a second's.
const WORK_FOR_WHOLE: u64 = 2_000_000_000;
const WORK_FOR_PART: u64 = 10_000_000;
/// Judging a limit on the axes in one box is as much work as this many comparisons.
const FUNCTION_WORK: u64 = 20;

/// A box of cells with one verdict. A pass is that of one limit, by its place in the list.
struct Claim {
    region: Region,
    passes: Option<usize>,
}

/// A box that is still to be counted.
#[derive(Clone)]
struct Task<'a> {
    region: Region,
    /// The claims that may reach into it.
    claims: Vec<&'a Claim>,
    /// The limits that it is not known to meet throughout, by their places in the list.
    unmet: Vec<usize>,
}

/// The counts for these criteria together, and whether they are exact. Boxes that are left when
/// the work runs out count as unknown.
pub(super) fn count(
    ledger: &Ledger,
    limits: &[Criterion],
    with_crashes: bool,
    is_whole: bool,
) -> (Counts, bool) {
    let claims = claims(ledger, limits, with_crashes);
    let mut work = if is_whole { WORK_FOR_WHOLE } else { WORK_FOR_PART };
    let [mut failing, mut passing] = [BigUint::ZERO; 2];
    let task = |region| Task {
        region,
        claims: claims.iter().collect(),
        unmet: (0..limits.len()).collect(),
    };
    let mut tasks: Vec<Task<'_>> = Region::whole(ledger.shape()).map(task).into_iter().collect();
    while let Some(mut task) = tasks.pop().filter(|_| work > 0) {
        let effort = task.claims.len() as u64 + FUNCTION_WORK * (task.unmet.len() as u64 + 1);
        work = work.saturating_sub(effort);
        match task.judge(limits) {
            Some(true) => passing += product(task.region.sides()),
            Some(false) => failing += product(task.region.sides()),
            None => task.divide(limits, &mut tasks),
        }
    }
    let unknown = ledger.question.grid.cells() - &passing - &failing;
    (Counts { passing: Count(passing), failing: Count(failing), unknown: Count(unknown) }, work > 0)
}

fn claims(ledger: &Ledger, limits: &[Criterion], with_crashes: bool) -> Vec<Claim> {
    let mut claims = Vec::new();
    let mut add_edge = |cones: &Cones, passes: Option<usize>| {
        let cone = |place| cones.orientation.cone(ledger.cell(place), passes.is_some());
        claims.extend(cones.edge(passes.is_some()).map(|p| Claim { region: cone(p), passes }));
    };
    for (j, limit) in limits.iter().enumerate() {
        add_edge(&limit.cones, None);
        add_edge(&limit.cones, Some(j));
    }
    ledger.crashes.iter().filter(|_| with_crashes).for_each(|crashes| add_edge(crashes, None));
    let mut add_lone =
        |place: usize, passes| claims.push(Claim { region: lone(ledger.cell(place)), passes });
    for &crash in ledger.coneless.iter().filter(|&&place| with_crashes && ledger.is_crash(place)) {
        add_lone(crash, None);
    }
    for (j, limit) in limits.iter().enumerate() {
        for place in ledger.coneless_of(limit) {
            add_lone(place, (limit.verdict_of(place) == Some(true)).then_some(j));
        }
    }
    claims
}

impl Task<'_> {
    /// The verdict of the whole box, if it has one. Otherwise drops what no longer bears on it.
    fn judge(&mut self, limits: &[Criterion]) -> Option<bool> {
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
                limits[j].is_free().then(|| limits[j].orientation().corner(region, passes));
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
    fn divide(mut self, limits: &[Criterion], tasks: &mut Vec<Self>) {
        let (region, axes) = (&self.region, 0..self.region.lo.len());
        let size = |claim: &Region| {
            let side = |k: usize| claim.hi[k].min(region.hi[k]) - claim.lo[k].max(region.lo[k]) + 1;
            axes.clone().map(|k| side(k) as f64 / region.side(k) as f64).product::<f64>()
        };
        let sizes = self.claims.iter().map(|&claim| (size(&claim.region), &claim.region));
        if let Some((_, pivot)) = sizes.max_by(|a, b| a.0.total_cmp(&b.0)) {
            for k in axes {
                if pivot.lo[k] > self.region.lo[k] {
                    let mut below = self.clone();
                    (below.region.hi[k], self.region.lo[k]) = (pivot.lo[k] - 1, pivot.lo[k]);
                    tasks.push(below);
                }
                if pivot.hi[k] < self.region.hi[k] {
                    let mut above = self.clone();
                    (above.region.lo[k], self.region.hi[k]) = (pivot.hi[k] + 1, pivot.hi[k]);
                    tasks.push(above);
                }
            }
            return tasks.push(self);
        }
        let free = self.unmet.iter().map(|&j| &limits[j]).filter(|limit| limit.is_free());
        let matters =
            |&k: &usize| free.clone().any(|l| l.orientation().carries_up(k, true).is_some());
        let mut long: Vec<usize> = axes.filter(|&k| region.side(k) > 1).filter(matters).collect();
        // The longest side is halved last: along a line, that is a bisection.
        long.sort_by_key(|&k| region.side(k));
        if let Some(&k) = long.get(long.len().saturating_sub(2)) {
            let middle = region.lo[k].midpoint(region.hi[k]);
            let above = Region { lo: moved(&region.lo, k, middle + 1), hi: region.hi.clone() };
            tasks.push(Self { region: above, ..self.clone() });
            self.region.hi[k] = middle;
            tasks.push(self);
        }
    }
}
