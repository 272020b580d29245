//! The two edges of limits that run the same way.

use std::collections::BTreeSet;

use crate::engine::Seen;
use crate::engines::general::ledger::Ledger;
use crate::measurements::Measurements;
use crate::order::{Cell, Cones, Region};
use crate::{Answer, Probe};

/// The answers at these places, sorted by index.
pub(super) fn sorted(ledger: &Ledger, places: impl Iterator<Item = usize>) -> Vec<Seen> {
    let mut edge: Vec<Seen> = places.map(|place| ledger.answers[place].clone()).collect();
    edge.sort_unstable_by(|a, b| a.index().cmp(b.index()));
    edge
}

/// The cones that are known to be right throughout, if the limits run the same way.
pub(super) fn shared(ledger: &Ledger) -> Option<Cones> {
    let coneless =
        ledger.coneless.iter().filter_map(|&place| Some((place, ledger.verdicts[place]?)));
    Some(ledger.with_pure_coneless(ledger.shared.as_ref()?, coneless.collect(), true))
}

/// With slack, the probes whose verdict no edge implies, sorted by index. The edges are `shared`,
/// or else those of `each` limit.
pub(super) fn mixed(ledger: &Ledger, shared: Option<&Cones>, each: &[Cones]) -> Vec<(Seen, bool)> {
    let probed = || ledger.limits().iter().zip(each).filter(|(limit, _)| !limit.is_free());
    let is_implied = |cell: &[u64], passes: bool| match shared {
        Some(shared) => shared.implies(cell, passes),
        None if passes => probed().all(|(_, cones)| cones.implies(cell, true)),
        None => probed().any(|(_, cones)| cones.implies(cell, false)),
    };
    let coneless = ledger.coneless.iter().filter(|_| ledger.has_slack());
    let mut mixed: Vec<_> = coneless
        .filter_map(|&place| Some((ledger.answers[place].clone(), ledger.verdicts[place]?)))
        .filter(|(seen, passes)| !is_implied(seen.index(), *passes))
        .collect();
    mixed.sort_unstable_by(|a, b| a.0.index().cmp(b.0.index()));
    mixed
}

/// The failing edge and the passing edge. Once a frontier is whole, the failing edge also holds
/// the cells that only a limit on the axes puts there, with no measurement.
pub(super) fn both(ledger: &Ledger, shared: &Cones, is_finished: bool) -> [Vec<Seen>; 2] {
    let mut failing = sorted(ledger, shared.edge(false));
    if is_finished && ledger.objective().is_none() && ledger.limits().iter().any(|l| l.is_free()) {
        let unprobed = |cell: Cell| Probe::new(&cell, Answer::Entry(Measurements::new()));
        failing.retain(|fail| is_last_fail(ledger, shared, fail.index()));
        failing.extend(last_disallowed(ledger, shared).into_iter().map(unprobed));
        failing.sort_unstable_by(|a, b| a.index().cmp(b.index()));
    }
    [failing, sorted(ledger, shared.edge(true))]
}

/// Whether no step toward passing from `cell` leads to a cell that is inferred to fail.
fn is_last_fail(ledger: &Ledger, shared: &Cones, cell: &[u64]) -> bool {
    let mut steps = shared.orientation.steps_into_cone(cell, true);
    steps.all(|next| ledger.is_allowed(&next) && !shared.implies(&next, false))
}

/// The cells of the failing edge that a limit on the axes rules out. Each is the corner of a box
/// that is left when the cones of the probes are cut away, so there are not many more than probes.
fn last_disallowed(ledger: &Ledger, shared: &Cones) -> BTreeSet<Cell> {
    let mut found = BTreeSet::new();
    let mut regions: Vec<Region> = Region::whole(ledger.shape()).into_iter().collect();
    while let Some(mut region) = regions.pop() {
        let corner = shared.orientation.corner(&region, true);
        if !ledger.is_allowed(&corner) {
            found.extend(is_last_fail(ledger, shared, &corner).then_some(corner));
            continue;
        }
        if shared.implies(&corner, false) {
            continue;
        }
        // With no pass beneath it, the corner was skipped, or settles only itself.
        let tip = shared.witness(&corner, true).map_or(&corner[..], |place| ledger.cell(place));
        region.cut_to(&shared.orientation.cone(tip, true), |rest| regions.push(rest));
    }
    found
}
