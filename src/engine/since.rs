//! What a search knows of an earlier run that it is compared with.

use super::{Findings, Goal, Question, Seen};
use crate::Value;

/// A number that has changed by more than this factor makes the earlier ones worthless.
const MOST_CHANGE: f64 = 1.5;
/// A model gets no more earlier numbers than this, since its time grows as their cube.
const MOST_PRIOR: usize = 40;

impl Question {
    /// The findings of the earlier run. They choose probes, and prove nothing.
    pub(crate) fn hints(&self) -> Option<&Findings> {
        self.since
            .as_ref()?
            .before
            .as_deref()?
            .downcast_ref::<Findings>()
            .filter(|hints| !hints.answers.is_empty())
    }

    /// The least and the greatest factor by which a subject has changed at the cells that have a
    /// `fresh` answer too, unless that discredits the hints.
    pub(crate) fn change_since(&self, subject: usize, fresh: &[Seen]) -> Option<[f64; 2]> {
        let value = |seen: &Seen| self.subjects[subject].value(seen.index(), seen.entry()?);
        let factors = self.hints()?.answers.iter().filter_map(|old| {
            let (new, old) =
                (value(fresh.iter().find(|new| new.index() == old.index())?)?, value(old)?);
            Some([if old == new { 1.0 } else { new.to_f64() / old.to_f64() }; 2])
        });
        let change = factors.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        change.filter(|[least, most]| least * MOST_CHANGE >= 1.0 && *most <= MOST_CHANGE)
    }

    /// For an optimum's models: a subject's earlier numbers at cells with no `fresh` answer. They are
    /// scaled by the kindest change, so that no cell which may win now looks like a loser.
    pub(crate) fn prior(&self, subject: usize, fresh: &[Seen]) -> Vec<(&[u64], f64)> {
        let change = self.is_optimum().then(|| self.change_since(subject, fresh)).flatten();
        let Some(([least, most], hints)) = change.zip(self.hints()) else { return Vec::new() };
        let limit = self.limits.iter().find(|limit| limit.subject == subject);
        let is_cost = self.objectives().iter().any(|of| of.subject == subject && !of.negated);
        let low_is_better = limit.map_or(is_cost, |limit| limit.low_passes());
        let numbers = hints.answers.iter().rev().filter_map(|old| {
            let value = self.subjects[subject].value(old.index(), old.entry()?);
            let x = value.filter(|value| !matches!(value, Value::Bool(_)))?.to_f64();
            let kindest = x * if low_is_better == (x > 0.0) { least } else { most };
            fresh.iter().all(|new| new.index() != old.index()).then_some((old.index(), kindest))
        });
        numbers.take(MOST_PRIOR).collect()
    }

    /// The axis, if the answer is a boundary along just one.
    pub(crate) fn boundary_axis(&self) -> Option<&crate::Axis> {
        let [k] = crate::grid::long_axes(self.grid.shape())[..] else { return None };
        (!self.is_optimum() && !matches!(self.goal, Goal::Count)).then(|| &self.grid.axes()[k])
    }
}
