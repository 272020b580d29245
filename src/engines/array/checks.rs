//! Which inferred cells are read after the walks, to notice an array that is not as declared.
//!
//! As in any search, a check is a probed cell that is moved to the far end of one axis.

use std::collections::HashSet;

use super::frame::Frame;
use super::trail::Mark;
use super::walker::Sought;

/// A cell that should be at least as far from the boundary as the probe that implies it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Check {
    pub(super) rank: u64,
    pub(super) implied_by: Mark,
}

/// Up to `allowed` checks that start from `probes`: a fail for each axis, a pass for each, and so on.
pub(super) fn choose(
    frame: &Frame,
    sought: Sought,
    bound: f64,
    probes: &[Mark],
    allowed: u64,
) -> Vec<Check> {
    let mut queues = Vec::new();
    for passes in [false, true] {
        let side = probes.iter().filter(|mark| (mark.key > sought.last_fail) == passes);
        let margin = |&mark: &Mark| (mark, (sought.keys.value(mark.key).to_f64() - bound).abs());
        let margins: Vec<_> = side.map(margin).collect();
        let axes = 0..frame.whole.sides.len();
        queues.extend(axes.map(|axis| candidates(frame, &margins, axis, passes)));
    }
    let mut taken: HashSet<_> = probes.iter().map(|mark| mark.rank).collect();
    let mut checks = Vec::new();
    while !queues.is_empty() {
        queues.retain_mut(|queue| {
            let next = (checks.len() < allowed as usize)
                .then(|| std::iter::from_fn(|| queue.pop()).find(|check| taken.insert(check.rank)));
            next.flatten().map(|check| checks.push(check)).is_some()
        });
    }
    checks
}

/// The checks along one axis. The last is the likeliest to fail, should the axis be wrongly
/// declared: it moves far, and from an entry with a small margin.
fn candidates(frame: &Frame, margins: &[(Mark, f64)], axis: usize, passes: bool) -> Vec<Check> {
    let (last, step) = (frame.whole.sides[axis] - 1, frame.whole.steps[axis].rank);
    let scored = margins.iter().filter_map(|&(implied_by, margin)| {
        let (from, index) = (implied_by.rank, frame.index(implied_by.rank, axis));
        let room = if passes { last - index } else { index };
        let rank = if passes { from + room * step } else { from - room * step };
        // The bits of a float that is not negative sort as the float does.
        let pull = (room as f64 / margin).max(0.0).to_bits();
        (room > 0).then_some(((pull, room), Check { rank, implied_by }))
    });
    let mut scored: Vec<_> = scored.collect();
    scored.sort_unstable_by_key(|&(score, _)| score);
    scored.into_iter().map(|(_, check)| check).collect()
}
