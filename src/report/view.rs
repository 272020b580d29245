//! One search of a result, and what follows from its findings.

use std::cell::OnceCell;

use super::results::{Group, Results};
use crate::engine::{
    Direction, Findings, Goal, Limit, Objective, Question, Seen, Slack, Subject, Wording,
};
use crate::grid::long_axes;
use crate::measurements::Measurements;
use crate::{Count, Counts, Grid, Status, Value};

/// Counting can take long with many axes, so on a larger grid the unknown share is sampled.
const COUNTED_CELLS: u64 = 1_000_000;

/// One group, with the run that it belongs to.
pub(super) struct View<'a> {
    pub(super) results: &'a Results,
    pub(super) group: &'a Group,
    pub(super) findings: &'a Findings,
    pub(super) question: &'a Question,
    counts: OnceCell<Counts>,
}

impl Results {
    pub(super) fn view<'a>(&'a self, group: &'a Group) -> View<'a> {
        let findings = &group.findings;
        let question = &findings.question;
        View { results: self, group, findings, question, counts: OnceCell::new() }
    }

    pub(super) fn views(&self) -> Vec<View<'_>> {
        self.groups.iter().map(|group| self.view(group)).collect()
    }

    /// Whether the run is complete, and in some group nothing passes or the value is absent.
    pub(crate) fn is_no(&self) -> bool {
        self.status() == Status::Complete && self.views().iter().any(View::is_no)
    }
}

impl<'a> View<'a> {
    pub(super) fn grid(&self) -> &'a Grid {
        &self.question.grid
    }

    /// The axes of more than one value.
    pub(super) fn varied(&self) -> Vec<usize> {
        long_axes(self.grid().shape())
    }

    pub(super) fn cells(&self) -> Count {
        Count(self.grid().cells())
    }

    pub(super) fn has_no_cells(&self) -> bool {
        self.grid().shape().contains(&0)
    }

    /// Whether it stands for what passes in every group, and not for a search that ran.
    pub(super) fn is_common(&self) -> bool {
        !self.results.groups.as_ptr_range().contains(&std::ptr::from_ref(self.group))
    }

    pub(super) fn is_complete(&self) -> bool {
        self.group.status() == Status::Complete
    }

    /// Whether cells pass and fail, as they do for every query but `find`.
    pub(super) fn has_verdicts(&self) -> bool {
        !matches!(self.question.goal, Goal::Find { .. })
    }

    pub(super) fn has_slack(&self) -> bool {
        self.question.subjects.iter().any(|subject| subject.slack != Slack::None)
    }

    /// Whether the limits have to be told apart, since they are several or have a name.
    pub(super) fn names_limits(&self) -> bool {
        self.question.limits.len() > 1 || !self.question.subjects[0].name.is_empty()
    }

    pub(super) fn counts(&self) -> &Counts {
        self.counts.get_or_init(|| self.findings.verdicts.counts())
    }

    /// Whether a probe met every limit.
    pub(super) fn passed(&self, seen: &Seen) -> Option<bool> {
        self.question.verdict(seen.index(), seen.answer())
    }

    /// Whether some cell is known to pass.
    pub(super) fn something_passes(&self) -> bool {
        let Findings { passing_edge, solution, mixed, opposed, answers, noise, .. } = self.findings;
        let in_band = || {
            let is_seen = answers.iter().any(|seen| self.passed(seen) == Some(true));
            (is_seen && noise.is_none()) || self.counts().passing > Count::from(0)
        };
        !passing_edge.is_empty()
            || solution.optimum().best.is_some()
            || !solution.front().cells.is_empty()
            || mixed.iter().any(|&(_, passes)| passes)
            || (*opposed && self.objective().is_none() && in_band())
    }

    /// With a confidence, this means that no cell is sure to pass.
    pub(super) fn nothing_passes(&self) -> bool {
        self.has_verdicts() && self.is_complete() && !self.something_passes()
    }

    pub(super) fn everything_passes(&self) -> bool {
        let hardest = self.hardest_corner();
        self.has_verdicts()
            && self.is_complete()
            && if self.findings.opposed {
                self.objective().is_none() && self.counts().passing == self.cells()
            } else {
                self.findings.passing_edge.iter().any(|seen| seen.index() == hardest)
            }
    }

    /// The cell that is furthest from passing, where the limits run the same way.
    fn hardest_corner(&self) -> Vec<u64> {
        let lengths = self.grid().shape().iter().enumerate();
        lengths
            .map(|(k, len)| if self.passes_late(k) { 0 } else { len.saturating_sub(1) })
            .collect()
    }

    fn is_no(&self) -> bool {
        self.nothing_passes()
            || (!self.has_verdicts() && self.findings.solution.lookup().matched.is_none())
    }

    /// Whether cells come nearer to passing toward the last value of axis `k`, where the limits
    /// run the same way.
    pub(super) fn passes_late(&self, k: usize) -> bool {
        let Question { limits, subjects, .. } = self.question;
        let changes = |limit: &&Limit| subjects[limit.subject].directions[k] != Direction::Level;
        self.question.passes_late(limits.iter().find(changes).unwrap_or(&limits[0]), k)
    }

    /// While nothing passes, the fail that is nearest to passing.
    pub(super) fn closest(&self) -> Option<&'a Seen> {
        self.findings.closest.as_ref().filter(|_| !self.something_passes())
    }

    /// The cells with no verdict, where counting them is quick.
    pub(super) fn unknown(&self) -> Option<&Count> {
        let is_quick = self.grid().axes().len() <= 2 || self.cells() <= COUNTED_CELLS.into();
        is_quick.then(|| &self.counts().unknown)
    }

    /// Whether every cell has a verdict. A search with a confidence is complete before that.
    pub(super) fn is_settled(&self) -> bool {
        let is_whole = || self.unknown().is_some_and(|unknown| *unknown == Count::from(0));
        self.has_no_cells() || (self.is_complete() && (self.findings.noise.is_none() || is_whole()))
    }

    /// The share of the grid whose verdict is known.
    pub(super) fn settled_share(&self) -> f64 {
        if self.is_settled() {
            return 1.0;
        }
        let exact = self.unknown().map(|unknown| 1.0 - unknown.to_f64() / self.cells().to_f64());
        exact.unwrap_or(self.findings.settled)
    }

    /// With a confidence, the draws at a cell and how many of them passed.
    pub(super) fn draws(&self, cell: &[u64]) -> Option<(u64, u64)> {
        let draws = &self.findings.noise.as_ref().filter(|_| !self.is_common())?.draws;
        let place = draws.binary_search_by(|(drawn, ..)| drawn[..].cmp(cell));
        Some(place.map_or((0, 0), |i| (draws[i].1, draws[i].2)))
    }

    /// A subject's value at a cell, if the probe gave it or it needs none.
    pub(super) fn value(&self, subject: &Subject, seen: &Seen) -> Option<Value> {
        subject.value(seen.index(), seen.entry().unwrap_or(&Measurements::new()))
    }

    /// The limits that are known not to be met at a cell, by their places in the question.
    pub(super) fn broken_limits(&self, cell: &[u64]) -> Vec<usize> {
        let limits = &self.findings.limits;
        (0..limits.len()).filter(|&i| limits[i].verdicts.verdict(cell) == Some(false)).collect()
    }

    /// The passing and the failing edge of one limit. Those of a lone limit are the search's.
    pub(super) fn edges_of_limit(&self, i: usize) -> [&'a [Seen]; 2] {
        match self.findings.limits.get(i) {
            Some(own) => [&own.passing_edge, &own.failing_edge],
            None => [&self.findings.passing_edge, &self.findings.failing_edge],
        }
    }

    pub(super) fn objective(&self) -> Option<&'a Objective> {
        match &self.question.goal {
            Goal::Cheapest(objective) => Some(objective),
            _ => None,
        }
    }

    /// The values of the two objectives of a front, at a cell that ran.
    pub(super) fn point(&self, seen: &Seen) -> Option<[f64; 2]> {
        let costs = self.question.cost_pair(seen)?;
        Some([0, 1].map(|j| self.question.objectives()[j].signed(costs[j]).to_f64()))
    }

    pub(super) fn aim(&self, j: usize) -> &'a Subject {
        &self.question.subjects[self.question.objectives()[j].subject]
    }

    /// `least bytes and greatest ssim`.
    pub(super) fn aims(&self) -> String {
        let way =
            |j: usize| if self.question.objectives()[j].negated { "greatest" } else { "least" };
        [0, 1].map(|j| format!("{} {}", way(j), self.noun(self.aim(j)))).join(" and ")
    }

    /// What `cheapest` makes small, at a cell.
    pub(super) fn cost(&self, seen: &Seen) -> Option<Value> {
        let objective = self.objective()?;
        let value = self.value(&self.question.subjects[objective.subject], seen)?;
        Some(if objective.negated { value.negated() } else { value })
    }

    /// A cost as the user thinks of it: `maximize` makes the negated cost large.
    pub(super) fn as_asked(&self, cost: Value) -> Value {
        match self.objective() {
            // Zero has no sign worth showing.
            Some(objective) if objective.wording == Wording::Maximize && cost.to_f64() != 0.0 => {
                cost.negated()
            }
            _ => cost,
        }
    }
}
