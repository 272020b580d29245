//! Answers that cannot all be right if each subject is monotone as declared.

use super::criterion::Criterion;
use super::state::Ledger;
use crate::Value;
use crate::count::saturate;
use crate::engine::{Conflict, Relation, Seen};
use crate::order::{differing_axes, pairs_on_lines};

impl Ledger {
    /// For each criterion, how many pairs of probes that differ on `axis` alone run the declared
    /// way, and how many run against it by more than the slack.
    pub(crate) fn evidence(&self, axis: usize) -> Vec<[i64; 2]> {
        let mut evidence = vec![[0; 2]; self.criteria.len()];
        let cell = |place: usize| self.answers[place].entry().map(|_| self.cell(place));
        for [other, place] in pairs_on_lines(self.shape(), self.answers.len(), axis, cell) {
            for (criterion, [right, wrong]) in self.criteria.iter().zip(&mut evidence) {
                let (Some(a), Some(b)) = (criterion.values[place], criterion.values[other]) else {
                    continue;
                };
                let [easier, harder] =
                    if criterion.orientation().is_mirrored(axis) { [b, a] } else { [a, b] };
                *right += i64::from(is_nearer(criterion, easier, harder));
                *wrong += i64::from(is_nearer(criterion, harder, easier));
            }
        }
        evidence
    }

    /// Keeps the first conflict. Of these pairs of a pass and a fail, the one that differs on the
    /// fewest axes shows best which axis is at fault.
    pub(super) fn blame(&mut self, j: usize, pairs: Vec<[usize; 2]>) {
        let axes_of =
            |&[a, b]: &[usize; 2]| Vec::from_iter(differing_axes(self.cell(a), self.cell(b)));
        let nearest = pairs.iter().min_by_key(|pair| axes_of(pair).len());
        let Some(pair) = nearest.filter(|_| self.conflict.is_none()) else { return };
        let mut axes = axes_of(pair);
        axes.sort_by_cached_key(|&k| {
            let [right, wrong] = self.evidence(k)[j];
            right - wrong
        });
        let [passing, failing] = pair.map(|place| self.answers[place].clone());
        let subject = self.criteria[j].limit.subject;
        self.conflict = Some(Conflict { subject, passing, failing, axes });
    }

    /// One cell was given both verdicts. `values` are those of the later answer.
    pub(super) fn note_two_verdicts(&mut self, old: usize, new: Seen, values: &[Option<Value>]) {
        let differs = |(limit, value): &(&Criterion, &Option<Value>)| {
            limit.verdict_of(old) != value.map(|value| limit.passes(value))
        };
        let limit = self.limits().iter().zip(values).find(differs);
        let subject = limit.map_or(0, |(criterion, _)| criterion.limit.subject);
        let (passed, old) = (self.verdicts[old] == Some(true), self.answers[old].clone());
        let (passing, failing) = if passed { (old, new) } else { (new, old) };
        self.conflict.get_or_insert(Conflict { subject, passing, failing, axes: Vec::new() });
    }

    /// Whether this verdict's cone for limit `j` holds a probe with the other verdict that
    /// settles only itself.
    pub(super) fn contradicts_coneless(&self, j: usize, cell: &[u64], passes: bool) -> bool {
        let limit = &self.criteria[j];
        !limit.slack.is_zero()
            && self.coneless.iter().any(|&other| {
                limit.verdict_of(other) == Some(!passes)
                    && limit.orientation().implies(cell, self.cell(other), passes)
            })
    }

    /// Whether the cone of a crash holds a pass that settles only itself.
    pub(super) fn crash_hides_coneless(&self, cell: &[u64]) -> bool {
        let Some(crashes) = &self.crashes else { return false };
        self.coneless.iter().any(|&other| {
            self.verdicts[other] == Some(true)
                && crashes.orientation.implies(cell, self.cell(other), false)
        })
    }

    /// The answer at `place` contradicts another on limit `j`.
    pub(super) fn note_contradiction(&mut self, j: usize, place: usize) {
        let limit = &self.criteria[j];
        let Some(passes) = limit.verdict_of(place).filter(|_| self.conflict.is_none()) else {
            return;
        };
        let settles = |place: usize| limit.values[place].is_some_and(|value| limit.settles(value));
        let contradicts = |&other: &usize| {
            limit.verdict_of(other) == Some(!passes)
                && (settles(place) || settles(other))
                && limit.orientation().implies(self.cell(place), self.cell(other), passes)
        };
        let pair = |other| if passes { [place, other] } else { [other, place] };
        self.blame(j, (0..place).filter(contradicts).map(pair).collect());
    }

    /// The answer at `place` is a pass in the cone of a crash, or a crash in that of a pass.
    pub(super) fn note_crash_contradiction(&mut self, place: usize) {
        let Some(crashes) = self.crashes.as_ref().filter(|_| self.conflict.is_none()) else {
            return;
        };
        let passes = !self.is_crash(place);
        let contradicts = |&other: &usize| {
            (if passes { self.is_crash(other) } else { self.verdicts[other] == Some(true) })
                && crashes.orientation.implies(self.cell(place), self.cell(other), passes)
        };
        let pair = |other| if passes { [place, other] } else { [other, place] };
        let j = self.limits().iter().position(|limit| !limit.is_free()).unwrap_or(0);
        self.blame(j, (0..place).filter(contradicts).map(pair).collect());
    }

    /// Looks for a probe that is as good as the best, in the cone of one that says it cannot be.
    /// The answer at `place` is the latest.
    pub(super) fn check_objective(&mut self, place: usize) {
        let (j, Some(best)) = (self.limits().len(), self.best) else { return };
        let objective = &self.criteria[j];
        let rules_out = |by: usize, good: usize| {
            let (Some(worse), Some(value)) = (objective.values[by], objective.values[good]) else {
                return false;
            };
            !objective.passes(worse)
                && objective.settles(worse)
                && is_nearer(objective, value, worse)
                && objective.orientation().implies(self.cell(by), self.cell(good), false)
        };
        let is_good = |&good: &usize| good == best || objective.verdict_of(good) == Some(true);
        let mut pairs = Vec::new();
        for good in self.contenders.iter().copied().chain([best]).filter(is_good) {
            if good != place && place != best {
                pairs.extend(rules_out(place, good).then_some([good, place]));
            } else if objective.cones.implies(self.cell(good), false) {
                pairs.extend((0..=place).filter(|&by| rules_out(by, good)).map(|by| [good, by]));
            }
        }
        self.blame(j, pairs);
    }

    /// Looks for what makes a finished search unbelievable, though no two verdicts contradict.
    pub(crate) fn review(&mut self) {
        // "Nothing passes" is not believed of values that wiggle by more than they miss the bound.
        let is_inferred = (self.answers.len() as u64) < saturate(&self.question.grid.cells());
        let sole_verdict = self.sole_verdict().filter(|_| is_inferred);
        for j in 0..self.limits().len() {
            let limit = &self.criteria[j];
            if sole_verdict.is_none() || limit.is_free() {
                continue;
            }
            let values =
                limit.values.iter().flatten().filter(|&&v| Some(limit.passes(v)) == sole_verdict);
            let margins = values.map(|&value| limit.limit.margin(value));
            if let Some(found) = limit.slack.belies_sole_verdict(&self.disorders(limit), margins) {
                self.blame(j, vec![found.pair]);
            }
        }
        // Edges that say a crashed cell passes cannot be trusted on the cells that were not probed.
        if self.objective().is_none() {
            let is_belied = |&place: &usize| {
                self.is_crash(place)
                    && self.limits().iter().all(|l| l.inferred(self.cell(place)) == Some(true))
            };
            let belied = self.coneless.iter().copied().find(is_belied).and_then(|crash| {
                let witness = |j: usize| self.criteria[j].cones.witness(self.cell(crash), true);
                (0..self.limits().len()).find_map(|j| Some((j, [witness(j)?, crash])))
            });
            if let Some((j, pair)) = belied {
                self.blame(j, vec![pair]);
            }
        }
    }
}

/// Whether `a` is nearer to passing than `b`, by more than the slack.
fn is_nearer(criterion: &Criterion, a: Value, b: Value) -> bool {
    let (a, b) = (criterion.cost(a), criterion.cost(b));
    a < b && criterion.slack.settles_cone(Relation::AtMost, b.to_f64(), a.to_f64())
}
