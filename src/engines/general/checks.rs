//! Probing inferred cells, to notice a subject whose direction is declared wrongly.
//!
//! A check moves a probe as far along one axis as its verdict on some criterion carries. The two
//! probes then lie on one line, which shows the direction of every subject along that axis.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::ledger::{Criterion, Ledger};
use crate::order::{Cell, CheckBudget, SUSPECT_HEAD_START, is_log_scale_turn, moved};

/// The probes of one edge that a check may start from: enough to find a good one, in a moment.
const STARTS_PER_EDGE: usize = 256;
/// What it is worth to test a direction that was seen to be right, and one seen to be wrong. One
/// that was never seen is worth 1.
const CONFIRMED_WORTH: f64 = 0.2;
const SUSPECT_WORTH: f64 = 100.0;
/// The checks of the inside for each check along an axis, after the first on each.
const INSIDE_PER_ROUND: i64 = 2;
/// Cells that are drawn for each check of the inside. The furthest from any probe is taken.
const INSIDE_DRAWS: usize = 24;

pub(super) struct Checks {
    budget: CheckBudget,
    /// The checks that were made along each axis, and of the inside.
    along: Vec<i64>,
    inside: i64,
    /// The latest answers, if none was asked for and each was inferred: an earlier run's checks.
    adopted: u64,
    agreed: u64,
}

impl Checks {
    pub(super) fn new(ledger: &Ledger, worst_case: u64) -> Self {
        let question = &ledger.question;
        let allowed = question.options.checks(&question.grid);
        let budget =
            CheckBudget { allowed, is_default: question.options.verify.is_none(), worst_case };
        Self {
            budget: ledger.probed().next().map_or_else(CheckBudget::default, |_| budget),
            along: vec![0; ledger.shape().len()],
            inside: 0,
            adopted: 0,
            agreed: 0,
        }
    }

    /// The inferred cells that were checked, and agreed.
    pub(super) fn verified(&self) -> u64 {
        self.agreed + self.adopted.min(self.budget.for_sole_verdict(0))
    }

    pub(super) fn note_agreement(&mut self) {
        self.agreed += 1;
    }

    /// Takes in an answer that was not asked for as a check.
    pub(super) fn note_other(&mut self, looks_like_check: bool) {
        self.adopted = if looks_like_check { self.adopted + 1 } else { 0 };
    }

    pub(super) fn next(&mut self, ledger: &Ledger, pending: &BTreeSet<Cell>) -> Option<Cell> {
        let made = (self.along.iter().sum::<i64>() + self.inside) as u64 + self.adopted;
        let most = match ledger.sole_verdict() {
            Some(_) => self.budget.for_sole_verdict(ledger.answers.len() + pending.len()),
            None => self.budget.allowed,
        };
        let is_askable = |cell: &Cell| {
            !pending.contains(cell)
                && ledger.place(cell).is_none()
                && ledger.is_allowed(cell)
                && ledger.is_checkable(cell)
        };
        match most.saturating_sub(made) {
            0 => None,
            // The last check should pass, which shows that the source has not broken down.
            1 => (self.choose(ledger, made, &|cell| {
                is_askable(cell) && ledger.verdict(cell) == Some(true)
            }))
            .or_else(|| self.choose(ledger, made, &is_askable)),
            _ => self.choose(ledger, made, &is_askable),
        }
    }

    /// A check along the axis that has had fewest, or of the inside.
    fn choose(
        &mut self,
        ledger: &Ledger,
        made: u64,
        is_askable: &dyn Fn(&Cell) -> bool,
    ) -> Option<Cell> {
        let evidence: Vec<_> = (0..self.along.len()).map(|k| ledger.evidence(k)).collect();
        let turn = |k: usize| {
            let is_suspect = evidence[k].iter().any(|[_, wrong]| *wrong > 0);
            self.along[k] - if is_suspect { SUSPECT_HEAD_START } else { 0 }
        };
        let mut turns: Vec<_> = (0..self.along.len()).map(|k| (turn(k), Some(k))).collect();
        // An answer that met no boundary says nothing of the inside, so most of its checks go there.
        if ledger.sole_verdict().is_some() {
            turns.push((
                1 + self.inside / (INSIDE_PER_ROUND * self.along.len().max(1) as i64),
                None,
            ));
        }
        turns.sort_unstable();
        for (_, axis) in turns {
            let cell = match axis {
                Some(k) => along(ledger, k, &evidence[k], is_askable),
                None => inside_cell(ledger, made, is_askable),
            };
            if cell.is_some() {
                *axis.map_or(&mut self.inside, |k| &mut self.along[k]) += 1;
                return cell;
            }
        }
        None
    }
}

/// The cell that is likeliest to overturn a verdict, if a direction along `axis` is wrong.
fn along(
    ledger: &Ledger,
    axis: usize,
    evidence: &[[i64; 2]],
    is_askable: impl Fn(&Cell) -> bool,
) -> Option<Cell> {
    let tested = ledger.criteria.iter().zip(evidence).filter(|(criterion, _)| !criterion.is_free());
    let tested: Vec<(&Criterion, f64, f64)> = tested
        .map(|(criterion, &[right, wrong])| {
            let worth = if right > 0 { CONFIRMED_WORTH } else { 1.0 };
            (criterion, if wrong > 0 { SUSPECT_WORTH } else { worth }, spread(criterion))
        })
        .collect();
    let mut starts = BTreeSet::new();
    for cones in ledger.failing_cones() {
        for passes in [false, true] {
            let edge: Vec<usize> = cones.edge(passes).collect();
            starts.extend(edge.iter().step_by(edge.len().div_ceil(STARTS_PER_EDGE).max(1)));
        }
    }

    let line = &ledger.question.grid.axes()[axis];
    let mut best: Option<(f64, Cell)> = None;
    for &place in &starts {
        let cell = ledger.cell(place);
        let span = ledger.allowed_span(cell, axis);
        let reach = if line.is_open() { line.doubled(cell[axis]) } else { u64::MAX };
        for end in [span.start, span.end.saturating_sub(1).min(reach)] {
            let scale = if line.is_open() { reach } else { line.len() };
            let room = cell[axis].abs_diff(end) as f64 / scale as f64;
            // A small margin and a long way to go make a verdict the easiest to overturn.
            let worth = |&(criterion, worth, spread): &(&Criterion, f64, f64)| {
                let value = criterion.values[place];
                let passes = value.is_some_and(|value| criterion.passes(value));
                let carries = criterion.orientation().carries_up(axis, passes);
                let margin = value.map(|value| criterion.limit.margin(value).abs() / spread);
                let margin = margin.filter(|margin| margin.is_finite()).unwrap_or(1.0);
                let settles = value.is_none_or(|value| criterion.settles(value));
                let counts = settles && carries == Some(end > cell[axis]);
                if counts { worth * room * (1.0 + 1.0 / (room + margin)) } else { 0.0 }
            };
            let score: f64 = tested.iter().map(worth).sum();
            if score > best.as_ref().map_or(0.0, |best| best.0) {
                let check = Some(moved(cell, axis, end)).filter(&is_askable);
                best = check.map(|check| (score, check)).or(best);
            }
        }
    }
    best.map(|(_, cell)| cell)
}

/// The typical distance of a criterion's values from its bound.
fn spread(criterion: &Criterion) -> f64 {
    let margins = criterion.values.iter().flatten().map(|&v| criterion.limit.margin(v).abs());
    let mut margins: Vec<f64> = margins.filter(|margin| margin.is_normal()).collect();
    let middle = margins.len() / 2;
    if margins.is_empty() { 1.0 } else { *margins.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// A cell that is far from every probe, and from the ends of the axes. So many checks were `made`.
fn inside_cell(ledger: &Ledger, made: u64, is_askable: impl Fn(&Cell) -> bool) -> Option<Cell> {
    let end = |(k, axis): (usize, &crate::Axis)| match axis.is_open() {
        true => ledger.answers.iter().map(|answer| answer.index()[k] + 1).max().unwrap_or(1),
        false => axis.len(),
    };
    let ends: Vec<u64> = ledger.question.grid.axes().iter().enumerate().map(end).collect();
    let room = |cell: &Cell| {
        let gap = |k: usize, index: u64| cell[k].abs_diff(index) as f64 / ends[k] as f64;
        let distance =
            |other: &[u64]| (0..cell.len()).map(|k| gap(k, other[k])).fold(0.0, f64::max);
        let to_probes = ledger.answers.iter().map(|answer| distance(answer.index()));
        let to_ends = (0..cell.len())
            .map(|k| 2.0 * (gap(k, 0).min(gap(k, ends[k] - 1)) + gap(k, cell[k] + 1)));
        to_probes.chain(to_ends).fold(f64::INFINITY, f64::min)
    };
    let (mut rng, on_log_scale) = (Rng::with_seed(made), is_log_scale_turn(made));
    let mut index = |&end: &u64| match on_log_scale {
        true => ((rng.f64() * (end as f64).ln_1p()).exp_m1() as u64).min(end - 1),
        false => rng.u64(..end),
    };
    let mut draws =
        (0..INSIDE_DRAWS).map(|_| ends.iter().map(&mut index).collect()).filter(is_askable);
    if on_log_scale {
        return draws.next();
    }
    let rooms = draws.map(|cell| (room(&cell), cell));
    rooms.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| cell)
}
