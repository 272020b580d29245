//! What is still sure if entries may be out of order, and which inferred cells are in doubt.

use num_bigint::BigUint;

use super::cell::Cell;
use super::probes::Knowledge;
use super::regions::{Allowance, Region, by_length};
use super::relation::Relation;
use super::view::View;
use super::volume::settled_volume;

/// Few of a search's probes lie in one another's cone, and they show a small part of a source's
/// disorder. So doubt reaches this many times as far as what they show.
pub(crate) const DOUBTED_DISORDERS: f64 = 2.0;

/// What the probes of `knowledge` imply if entries may be out of order by `slack`. Those that are
/// too near the bound are [`alone`](Knowledge::alone). The ids are new.
pub(crate) fn with_slack(
    knowledge: &Knowledge,
    relation: Relation,
    bound: f64,
    slack: f64,
) -> Knowledge {
    let mut firm = Knowledge::new(knowledge.shape());
    for id in 0..knowledge.len() {
        let (cell, entry) = (knowledge.cell(id), knowledge.value(id));
        if relation.settles_cone(entry, bound, slack) {
            firm.learn(cell, knowledge.passes(id), entry);
        } else {
            firm.alone.insert(cell.to_vec(), knowledge.passes(id));
        }
    }
    firm
}

/// How many inferred cells are in doubt, given the size of the disorder
/// [near the bound](super::Disorders::near): those that no probe settles from [`DOUBTED_DISORDERS`]
/// times as far. Under a ceiling, only the cells that might be cheaper than the best count.
pub(crate) fn doubtful(view: View<'_>, relation: Relation, bound: f64, disorder: f64) -> BigUint {
    let (knowledge, slack) = (view.knowledge, DOUBTED_DISORDERS * disorder);
    let is_near = |id: usize| !relation.settles_cone(knowledge.value(id), bound, slack);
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
