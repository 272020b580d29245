//! Probing inferred cells, to notice an array that is not as declared.
//!
//! A search probes only unknown cells, so nothing that it asks can contradict the declaration.
//!
//! | check | notices |
//! | --- | --- |
//! | a probed cell, moved to the far end of one axis | an axis that is declared the wrong way round |
//! | if all probes have one verdict, cells spread over the grid | a band of the other verdict |
//! | last of all, a cell that is inferred to pass | a source that has broken down, and fails everywhere |

use std::collections::HashSet;

use super::ledger::SearchLedger;
use super::plan::plan;
use super::setup::Setup;
use super::spread::spread;
use crate::Grid;
use crate::count::saturate;
use crate::engine::Options;
use crate::grid::long_axes;
use crate::order::{Cell, CheckBudget, Knowledge, SUSPECT_HEAD_START, is_log_scale_turn, moved};

#[derive(Debug)]
pub(super) struct Verifier {
    budget: CheckBudget,
    /// The checks that an answer needs if all probes have one verdict: one for each axis.
    fewest: u64,
    /// The checks that were chosen. Of those, for each axis, how many moved a fail and a pass.
    made: u64,
    along: Vec<[i64; 2]>,
    /// Whether the latest cell was a check that should pass.
    ends_with_pass: bool,
    /// Whether that cell came from an earlier run, and is not counted yet.
    is_end_uncounted: bool,
    answered: u64,
    pub(super) verified: u64,
}

impl Verifier {
    pub(super) fn new(grid: &Grid, options: &Options) -> Self {
        let allowed = options.checks(grid);
        let worst_case = saturate(&plan(grid, options).worst_case.0);
        Self {
            budget: CheckBudget { allowed, is_default: options.verify.is_none(), worst_case },
            fewest: allowed.min(long_axes(grid.shape()).len() as u64),
            made: 0,
            along: vec![[0; 2]; grid.shape().len()],
            ends_with_pass: false,
            is_end_uncounted: false,
            answered: 0,
            verified: 0,
        }
    }

    /// Notes that a cell was given that is no check.
    pub(super) fn note_search(&mut self) {
        (self.ends_with_pass, self.is_end_uncounted) = (false, false);
    }

    /// Notes the answer of a check, and whether it confirmed the inferred verdict.
    pub(super) fn note_check(&mut self, confirmed: bool) {
        self.answered += 1;
        self.verified += u64::from(confirmed);
    }

    /// Whether too few checks were answered to believe that every cell has one verdict.
    pub(super) fn has_too_few(&self) -> bool {
        self.answered < self.fewest
    }

    /// Takes in an answer that was not asked for. It counts if it `confirmed` a verdict and a check
    /// could have asked for it. This is how a resumed search knows the checks of its earlier runs.
    pub(super) fn adopt<T>(
        &mut self,
        ledger: &SearchLedger<T>,
        cell: &[u64],
        confirmed: Option<bool>,
    ) {
        self.note_search();
        let Some(passes) = confirmed else { return };
        self.ends_with_pass = passes;
        let knowledge = &ledger.knowledge;
        let at_end = |k: usize| {
            is_toward_open_end(&ledger.setup, k, passes) || cell[k] == far_end(knowledge, k, passes)
        };
        let checked = (0..cell.len()).filter(|&k| knowledge.shape()[k] > 1 && at_end(k));
        match checked.min_by_key(|&k| self.along[k][usize::from(passes)]) {
            Some(axis) => self.along[axis][usize::from(passes)] += 1,
            None if ledger.sole_verdict().is_some() => {}
            // It was a check only if it turns out to be the last answer.
            None => return self.is_end_uncounted = passes,
        }
        self.made += 1;
        self.note_check(true);
    }

    pub(super) fn next<T: PartialOrd + Clone>(&mut self, ledger: &SearchLedger<T>) -> Option<Cell> {
        if std::mem::take(&mut self.is_end_uncounted) && self.made < self.budget.allowed {
            self.made += 1;
            self.note_check(true);
        }
        let cell = match ledger.sole_verdict() {
            Some(passes) => self.of_sole_verdict(ledger, passes),
            None => self.of_frontier(ledger),
        }?;
        self.made += 1;
        self.ends_with_pass = ledger.knowledge.verdict(&cell) == Some(true);
        Some(cell)
    }

    fn of_frontier<T: PartialOrd + Clone>(&mut self, ledger: &SearchLedger<T>) -> Option<Cell> {
        let left = self.budget.allowed.checked_sub(self.made).filter(|&left| left > 0)?;
        let verdicts: &[bool] = if left == 1 { &[true] } else { &[true, false] };
        if let Some(cell) = self.along_an_axis(ledger, verdicts) {
            return Some(cell);
        }
        if self.ends_with_pass {
            return None;
        }
        let any_pass = ledger.knowledge.edge(true).find_map(|id| spread(ledger, id, false));
        any_pass.or_else(|| self.along_an_axis(ledger, &[false]))
    }

    fn of_sole_verdict<T: PartialOrd + Clone>(
        &mut self,
        ledger: &SearchLedger<T>,
        passes: bool,
    ) -> Option<Cell> {
        let most =
            self.budget.for_sole_verdict(ledger.answers.len() + ledger.knowledge.pending.len());
        if self.made >= most {
            return None;
        }
        // Each axis gets a check, or two if that leaves as many to spread. On an axis with no end,
        // most cells lie further out, so the checks go on doubling.
        let is_endless =
            (0..self.along.len()).any(|k| is_toward_open_end(&ledger.setup, k, passes));
        let along_axes =
            if is_endless { most } else { (most / 2).clamp(self.fewest, 2 * self.fewest) };
        let along =
            (self.made < along_axes).then(|| self.along_an_axis(ledger, &[passes])).flatten();
        let on_log_scale = is_log_scale_turn(self.made + 1);
        along.or_else(|| spread(ledger, ledger.knowledge.edge(passes).next()?, on_log_scale))
    }

    /// A check of one of these verdicts, along the axis that has had fewest.
    fn along_an_axis<T: PartialOrd + Clone>(
        &mut self,
        ledger: &SearchLedger<T>,
        verdicts: &[bool],
    ) -> Option<Cell> {
        let mut order = Vec::new();
        for (axis, made) in self.along.iter().enumerate() {
            let head_start = if ledger.wrong_way_excess(axis) > 0 { SUSPECT_HEAD_START } else { 0 };
            let rank = |&passes: &bool| {
                (made[0] + made[1] - head_start, made[usize::from(passes)], axis, passes)
            };
            order.extend(verdicts.iter().map(rank));
        }
        order.sort_unstable();
        let (axis, passes, cell) = order
            .into_iter()
            .find_map(|(_, _, axis, passes)| Some((axis, passes, check(ledger, axis, passes)?)))?;
        self.along[axis][usize::from(passes)] += 1;
        Some(cell)
    }
}

fn far_end(knowledge: &Knowledge, axis: usize, passes: bool) -> u64 {
    if passes { knowledge.shape()[axis] - 1 } else { 0 }
}

/// Whether this verdict carries over toward an end that `axis` does not have.
fn is_toward_open_end<T>(setup: &Setup<T>, axis: usize, passes: bool) -> bool {
    setup.grid.axes()[axis].is_open() && passes != setup.orientation.is_mirrored(axis)
}

/// The inferred cell with this verdict that is likeliest to have the other, if `axis` is wrong.
fn check<T>(ledger: &SearchLedger<T>, axis: usize, passes: bool) -> Option<Cell> {
    let (Setup { grid, query, orientation, .. }, knowledge) = (&*ledger.setup, &ledger.knowledge);
    let shape = knowledge.shape();
    let toward_open_end = is_toward_open_end(&ledger.setup, axis, passes);
    let destination = |cell: &[u64]| {
        if !toward_open_end {
            return far_end(knowledge, axis, passes);
        }
        let index = orientation.mirror_index(axis, cell[axis]);
        orientation.mirror_index(axis, grid.axes()[axis].doubled(index))
    };
    let target = query.target();
    let is_at_end =
        |cell: &&[u64]| toward_open_end || cell[axis] == far_end(knowledge, axis, passes);
    let taken: HashSet<_> =
        (0..knowledge.len()).map(|id| knowledge.cell(id)).filter(is_at_end).collect();

    let mut best: Option<((f64, f64), Cell)> = None;
    for id in (0..knowledge.len()).filter(|&id| knowledge.passes(id) == passes) {
        let cell = knowledge.cell(id);
        let end = destination(cell);
        let room = cell[axis].abs_diff(end) as f64;
        // A small margin is the easiest to overturn. With no number to tell, a cell that implies
        // much is one whose other axes are already stretched.
        let pull = room / (knowledge.value(id) - target).abs();
        let implied =
            (0..shape.len()).map(|k| cell[k].abs_diff(far_end(knowledge, k, passes)) as f64 + 1.0);
        let score = (if pull.is_nan() { 0.0 } else { pull }, room * implied.product::<f64>());
        if room > 0.0 && best.as_ref().is_none_or(|(best, _)| score > *best) {
            let check = moved(cell, axis, end);
            if !taken.contains(&check[..]) && !knowledge.is_blocked(&check) {
                best = Some((score, check));
            }
        }
    }
    best.map(|(_, cell)| cell)
}
