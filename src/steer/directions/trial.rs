//! The probes that test a guessed direction before a proof rests on it.
//!
//! A *witness* is a probe whose cone the proof needs. If a direction is wrong, the far end of the
//! cone along that axis is likeliest to show it. If that end has the witness's value, the cone is
//! right either way.

use super::survey::{Survey, Wanted};
use crate::Value;
use crate::engine::{Goal, Seen};
use crate::order::{Cell, Clause, moved};

/// The probes nearest to a bound among which witnesses are looked for, so that it stays quick.
const CANDIDATES: usize = 512;
/// The tests of one subject: for numbers with plateaus, and for verdicts or a front.
const MOST_TESTS: [usize; 2] = [12, 128];

/// A probe, and whether its cone reaches toward greater values.
type Witness<'a> = (&'a Cell, bool);

/// The most probes that the trial of one subject takes, on so many axes.
pub(super) fn most_probes(axes: usize) -> usize {
    if axes <= 1 { 3 } else { MOST_TESTS[1] + 2 * axes }
}

impl Survey<'_> {
    /// The probes to make before the answer may stand. `best` is the best pass of an optimum.
    /// A witness that `is_spare` is not needed.
    pub(super) fn trial(&self, best: Option<&[u64]>, is_spare: &dyn Fn(&[u64]) -> bool) -> Wanted {
        let (unknown, evidence) = (self.unknown(), self.evidence);
        let mut witnesses = if unknown.is_empty() { Vec::new() } else { self.witnesses(best) };
        witnesses.retain(|(cell, _)| !is_spare(cell));
        let Some(&(first, _)) = witnesses.first() else { return Wanted::Nothing };
        let value = evidence.value(first);
        let is_verdict = matches!(value, Some(Value::Bool(_)));
        // A limit on the axes may cut the witness's own line short, and leave others of its cone whole.
        let is_cut =
            |&witness: &Witness<'_>| self.far(witness, &unknown) != self.corner(witness, &unknown);
        let is_doubted = first.len() > 1 && witnesses.iter().any(is_cut);
        let tested = if is_doubted { Wanted::Doubt } else { Wanted::Nothing };
        if best.is_none() && evidence.values.iter().all(|(_, other)| Some(*other) == value) {
            match self.corners(first, &unknown) {
                // Where a corner crashed, the way there is tested.
                Wanted::Hopeless if self.history.answers.iter().any(Seen::is_crash) => {}
                wanted => return wanted.and(tested),
            }
        }
        witnesses.retain(|&witness| self.far(witness, &unknown) != *witness.0);

        // A short step shows the direction of a number that is not level, and ends are often dear.
        let halfway = |k: usize| {
            let ends = witnesses.iter().map(|&witness| (witness.0, self.far(witness, &[k])));
            let (from, far) = ends.into_iter().find(|(from, far)| *from != far)?;
            let next = if far[k] > from[k] { from[k] + 1 } else { from[k] - 1 };
            self.first_new([moved(from, k, next.midpoint(far[k]))])
        };
        let unseen = unknown.iter().filter(|&&k| !is_verdict && evidence.level >> k & 1 == 0);
        if let Some(cell) = unseen.filter_map(|&k| halfway(k)).next() {
            return Wanted::Cells(vec![cell]);
        }

        let has_plateaus = is_verdict || evidence.has_plateaus(&unknown);
        let is_exacting = is_verdict || has_plateaus && self.question.is_pareto();
        let most = if has_plateaus { MOST_TESTS[usize::from(is_exacting)] } else { 1 };
        // All axes move at once first. On a plateau two of them may cancel, so then fewer move.
        let subsets = (1..1_u64 << unknown.len().min(most.ilog2() as usize + 1)).map(|bits| {
            let kept = unknown.iter().enumerate().filter(|(bit, _)| (bits - 1) >> bit & 1 == 0);
            kept.map(|(_, &k)| k).collect::<Vec<_>>()
        });
        let subsets: Vec<_> = subsets.collect();
        let tests = subsets.iter().flat_map(|axes| witnesses.iter().map(move |&one| (one, axes)));
        let mut is_tested = !is_exacting || subsets.len() * witnesses.len() <= most;
        for (witness, axes) in tests.take(most) {
            match self.test(witness, axes, has_plateaus) {
                Wanted::Nothing => {}
                Wanted::Cells(cells) => return Wanted::Cells(cells),
                Wanted::Doubt | Wanted::Hopeless => is_tested = false,
            }
        }
        if is_tested { tested } else { Wanted::Doubt }
    }

    /// The witnesses of this subject that no other implies, the nearest to its bound first.
    fn witnesses(&self, best: Option<&[u64]>) -> Vec<Witness<'_>> {
        let (question, evidence) = (self.question, self.evidence);
        let mut sides: Vec<Vec<(f64, Witness<'_>)>> = Vec::new();
        let mut add = |rises: bool, distance: &dyn Fn(Value) -> Option<f64>| {
            let side = evidence
                .values
                .iter()
                .filter_map(|(cell, value)| Some((distance(*value)?, (cell, rises))));
            sides.push(side.collect());
        };
        for limit in &self.limits {
            // An optimum is itself probed, so it rests on no pass that was inferred.
            for passes in [false, true].into_iter().take(if question.is_optimum() { 1 } else { 2 })
            {
                let distance =
                    |value| (limit.passes(value) == passes).then(|| limit.margin(value).abs());
                add(passes != limit.low_passes(), &distance);
            }
        }
        if let (Goal::Cheapest(objective), Some(best)) =
            (&question.goal, best.and_then(|best| evidence.value(best)))
            && self.subject == Some(objective.subject)
        {
            let sign = if objective.negated { -1.0 } else { 1.0 };
            add(!objective.negated, &|value| {
                Some(sign * (value.to_f64() - best.to_f64())).filter(|&more| more >= 0.0)
            });
        }
        // Every probe is a floor for the costs of a front, so each value is a side of its own.
        let aims = question.objectives().iter().filter(|_| question.is_pareto());
        for objective in aims.filter(|objective| self.subject == Some(objective.subject)) {
            let mut all: Vec<_> = evidence
                .values
                .iter()
                .map(|(cell, value)| (value.to_f64(), (cell, !objective.negated)))
                .collect();
            all.sort_by(|a, b| a.0.total_cmp(&b.0));
            sides.extend(all.chunk_by(|a, b| a.0 == b.0).map(<[_]>::to_vec));
        }
        let mut witnesses = Vec::new();
        for mut side in sides {
            // Of verdicts, the latest are the nearest.
            side.reverse();
            side.sort_by(|a, b| a.0.total_cmp(&b.0));
            side.truncate(CANDIDATES);
            let is_implied = |(cell, rises): Witness<'_>| {
                let refutes = |other: &Cell| {
                    let [greater, lesser] = if rises { [other, cell] } else { [cell, other] };
                    other != cell && Clause::new(greater, lesser).refutes(evidence.falling)
                };
                side.iter().any(|(_, (other, _))| refutes(other))
            };
            let edge = side.iter().map(|&(_, witness)| witness).filter(|&one| !is_implied(one));
            witnesses.extend(edge.enumerate());
        }
        // The sides take turns.
        witnesses.sort_by_key(|&(rank, _)| rank);
        witnesses.into_iter().map(|(_, witness)| witness).collect()
    }

    /// The far end of a witness's cone along these axes.
    fn corner(&self, (cell, rises): Witness<'_>, axes: &[usize]) -> Cell {
        axes.iter().fold(cell.clone(), |cell, &k| {
            let (axis, late) =
                (&self.question.grid.axes()[k], rises == (self.evidence.falling >> k & 1 == 0));
            let beyond = if late && axis.is_open() { axis.doubled(cell[k]) } else { 0 };
            moved(&cell, k, self.end(k, late).max(beyond))
        })
    }

    /// The same, as far as it is allowed.
    fn far(&self, witness: Witness<'_>, axes: &[usize]) -> Cell {
        let corner = self.corner(witness, axes);
        axes.iter().fold(witness.0.clone(), |cell, &k| self.along(&cell, k, corner[k]))
    }

    /// Moves a witness to its far end. If that changes the value, it goes there one axis at a
    /// time, and one of those steps shows a direction.
    fn test(&self, witness: Witness<'_>, axes: &[usize], has_plateaus: bool) -> Wanted {
        let (from, value) = (witness.0, |cell: &[u64]| self.evidence.value(cell));
        let (mut near, mut far) = (from.clone(), self.far(witness, axes));
        // If the end gave no value, the last cell that does on the way there stands in for it.
        let mut beyond = None;
        while self.history.is_closed(&far)
            && value(&far).is_none_or(|x| beyond.is_some() && Some(x) == value(from))
        {
            if value(&far).is_none() {
                beyond = Some(far.clone())
            } else {
                near = far.clone()
            }
            let end = beyond.as_ref().unwrap_or(&far);
            far = near
                .iter()
                .zip(end)
                .map(|(&a, &b)| if a < b { a + (b - a) / 2 } else { a - (a - b) / 2 })
                .collect();
            if far == near {
                let is_crash = self
                    .history
                    .answers
                    .iter()
                    .any(|seen| seen.is_crash() && Some(seen.index()) == beyond.as_deref());
                // A verdict may change on any line that ends short of the crashes.
                let is_sure =
                    is_crash && (from.len() == 1 || !matches!(value(from), Some(Value::Bool(_))));
                return if is_sure || near != *from && !has_plateaus {
                    Wanted::Nothing
                } else {
                    Wanted::Doubt
                };
            }
        }
        let steps = axes.iter().scan(from.clone(), |cell, &k| {
            cell[k] = far[k];
            Some(cell.clone())
        });
        let is_level = value(&far) == value(from);
        let next = self.first_new([far.clone()].into_iter().chain(steps.filter(|_| !is_level)));
        match next {
            Some(cell) => Wanted::Cells(vec![cell]),
            // A number that changes within its slack or its disorder has warned for itself.
            None if value(&far).is_some() => Wanted::Nothing,
            None => Wanted::Doubt,
        }
    }

    /// For an axis of words: the cells that show whether they are in order on the line of `base`.
    pub(super) fn words(&self, base: &[u64]) -> Option<Cell> {
        let axes =
            self.question.grid.axes().iter().enumerate().filter(|(_, axis)| axis.is_of_words());
        self.first_new(axes.flat_map(|(k, axis)| (0..axis.len()).map(move |i| moved(base, k, i))))
    }
}
