//! What is still sure if entries may be out of order, and which inferred cells are in doubt.

use num_bigint::BigUint;

use super::cell::Cell;
use super::probes::Knowledge;
use super::regions::{Allowance, Region, by_length};
use super::relation::Relation;
use super::slack::SlackInForce;
use super::view::View;
use super::volume::settled_volume;

/// What the probes of `knowledge` imply if entries may be out of order by `slack`. Those that are
/// too near the bound are [`alone`](Knowledge::alone). The ids are new.
pub(crate) fn with_slack(
    knowledge: &Knowledge,
    relation: Relation,
    bound: f64,
    slack: SlackInForce,
) -> Knowledge {
    let mut firm = Knowledge::new(knowledge.shape());
    for id in 0..knowledge.len() {
        let (cell, entry) = (knowledge.cell(id), knowledge.value(id));
        if slack.settles_cone(relation, entry, bound) {
            firm.learn(cell, knowledge.passes(id), entry);
        } else {
            firm.alone.insert(cell.to_vec(), knowledge.passes(id));
        }
    }
    firm
}

/// How many inferred cells are in doubt: those that no probe settles with this wider slack. Under a
/// ceiling, only the cells that might be cheaper than the best count.
pub(crate) fn doubtful(
    view: View<'_>,
    relation: Relation,
    bound: f64,
    slack: SlackInForce,
) -> BigUint {
    let knowledge = view.knowledge;
    let is_near = |id: usize| !slack.settles_cone(relation, knowledge.value(id), bound);
    if ![true, false].into_iter().any(|passes| knowledge.edge(passes).any(is_near)) {
        return BigUint::ZERO;
    }
    let firm = with_slack(knowledge, relation, bound, slack);
    match view.ceiling {
        None => [true, false].into_iter().map(|passes| unsure(knowledge, &firm, passes)).sum(),
        Some(_) => unsure_under_ceiling(view, &firm)
            .map_or_else(|| unsure(knowledge, &firm, false), BigUint::from),
    }
}

/// How many cells under the ceiling were not probed, and have a verdict by `view` but not by
/// `firm`. They are counted one by one, unless that takes too long.
fn unsure_under_ceiling(view: View<'_>, firm: &Knowledge) -> Option<u64> {
    let (sure, axes) = (View { knowledge: firm, ..view }, by_length(view.shape()));
    let mut stack = Vec::from_iter(Region::whole(view.shape()));
    let (mut count, mut allowance) = (0, Allowance::new());
    while let Some(region) = stack.pop() {
        let waiting = stack.len();
        if let Some(open) = region.examine(sure, &axes, false, |piece| stack.push(piece)) {
            let cell = open.lo.clone();
            count += u64::from(view.knowledge.verdict(&cell).is_some());
            open.above(&cell, &axes, |piece| stack.push(piece));
        }
        if !allowance.spend(view, stack.len() - waiting) {
            return None;
        }
    }
    Some(count)
}

/// How many cells were not probed, and have this verdict by `all` but not by `firm`.
fn unsure(all: &Knowledge, firm: &Knowledge, passes: bool) -> BigUint {
    let is_lost =
        |cell: &&Cell| all.witness(cell, passes).is_some() && firm.witness(cell, passes).is_none();
    let probed = firm.alone.keys().filter(is_lost).count();
    let [inferred, sure] = [all, firm].map(|knowledge| settled_volume(knowledge, passes));
    let sure_cells = sure.cells + probed;
    let count = inferred.cells.max(sure_cells.clone()) - sure_cells;
    // Two counts that were cut short may hide the difference between them.
    let is_hidden = probed > 0 && !(inferred.is_exact && sure.is_exact);
    count.max(u8::from(is_hidden).into())
}
