//! What is still sure if entries may be out of order, and which inferred cells are in doubt.

use num_bigint::BigUint;

use super::cell::Cell;
use super::probes::Knowledge;
use super::regions::Regions;
use super::relation::Relation;
use super::view::View;
use super::volume::settled_volume;

/// Probes show only part of a source's disorder, so doubt reaches this many times as far.
const DOUBTED_DISORDERS: f64 = 2.0;
/// Under a ceiling, cells in doubt are counted one by one up to this many.
const LISTED_CELLS: usize = 2_000;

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

/// How many inferred cells are in doubt, where the probes show a disorder of
/// [this size](super::Disorders::slack): those that no probe settles from twice as far from the
/// bound. Under a ceiling, only the cells that might be cheaper than the best count.
pub(crate) fn doubtful(view: View<'_>, relation: Relation, bound: f64, disorder: f64) -> BigUint {
    let (knowledge, slack) = (view.knowledge, DOUBTED_DISORDERS * disorder);
    let is_near = |id: usize| !relation.settles_cone(knowledge.value(id), bound, slack);
    if ![true, false].into_iter().any(|passes| knowledge.edge(passes).any(is_near)) {
        return BigUint::ZERO;
    }
    let mut firm = with_slack(knowledge, relation, bound, slack);
    if view.ceiling.is_none() {
        return [true, false].into_iter().map(|passes| unsure(knowledge, &firm, passes)).sum();
    }
    let (mut regions, mut count) = (Regions::whole(knowledge.shape()), 0_u64);
    for _ in 0..LISTED_CELLS {
        let Some(region) = regions.next(View { knowledge: &firm, ..view }) else {
            return count.into();
        };
        count += u64::from(knowledge.verdict(&region.lo).is_some());
        firm.skipped.insert(region.lo.clone());
    }
    unsure(knowledge, &firm, false)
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
