//! Counting the cells that pass and fail, without visiting them.

use crate::Counts;
use crate::engines::general::ledger::{Criterion, Ledger};
use crate::order::{KnownBox, Region, joint_count};

/// The counts for these criteria together, and whether they are exact.
pub(super) fn count(
    ledger: &Ledger,
    limits: &[Criterion],
    with_crashes: bool,
    is_whole: bool,
) -> (Counts, bool) {
    let own_cell = |place: usize| Region::of(ledger.cell(place));
    let crashed = ledger.coneless.iter().copied().filter(|&place| ledger.is_crash(place));
    let cones = ledger.crashes.iter().flat_map(|crashes| crashes.edge_cones(false));
    let crashes = cones.chain(crashed.map(own_cell)).filter(|_| with_crashes);
    let mut known: Vec<_> = crashes.map(|region| KnownBox { region, passes: None }).collect();
    for (j, limit) in limits.iter().enumerate() {
        for place in ledger.coneless_of(limit) {
            let passes = (limit.verdict_of(place) == Some(true)).then_some(j);
            known.push(KnownBox { region: own_cell(place), passes });
        }
    }
    let (counted, is_exact) = joint_count(ledger.shape(), limits, known, is_whole);
    (Counts::of_grid(ledger.shape(), counted), is_exact)
}
