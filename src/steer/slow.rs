//! Visiting each value of a slow axis once.
//!
//! The search sweeps the slow values from the easiest to the hardest, and settles each line along
//! the longest quick axis before it moves on. A fail carries over to the next line, so only the
//! other side is open there. The crossing is predicted from those of the last two lines. Whenever
//! that has cost too much, the line is searched in even strides instead, as Hwang and Lin merge a
//! short list into a long one. That keeps the worst case near the sum of the two axes' lengths.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::guide::guided;
use super::redirect::{Detour, History, Policy, Redirect};
use crate::Value;
use crate::count::{product, saturate};
use crate::engine::{Direction, Engine, Findings, Goal, Question, Role, Seen, Verdicts};
use crate::measurements::Measurements;
use crate::order::moved;

/// A grid with more lines than this is not swept, since each line may take probes.
const MAX_LINES: u64 = 100_000;
/// The probes that predictions may cost, beyond the worst case of even strides.
const CREDIT: u64 = 6;
/// The changes that checks may add to those of a sweep: to each end of the slow axis, and one more.
const CHECK_CHANGES: u64 = 3;

/// `engine`, held to few changes of the axes that `question` calls slow, and led by `earlier` groups.
pub(crate) fn slow(
    engine: Box<dyn Engine>,
    question: &Question,
    earlier: &[&Findings],
) -> Box<dyn Engine> {
    let sweep = Sweep::new(question, earlier.last().map(|findings| findings.verdicts.clone()));
    // A sweep takes its hints line by line, since the edges lie in no order.
    let engine = if sweep.lines == 0 { guided(engine, question, earlier) } else { engine };
    if question.slow.is_empty() { engine } else { Redirect::boxed(engine, sweep) }
}

struct Sweep {
    question: Question,
    /// The axis along which lines run.
    along: usize,
    /// The other axes, the slow ones first.
    across: Vec<usize>,
    /// The number of the line that is being settled, and how many there are.
    line: u64,
    lines: u64,
    /// The probes that were chosen on this line, and on all.
    spent: [u64; 2],
    /// For each line of the quick axes alone, the crossings at the slow values so far.
    crossings: HashMap<Vec<u64>, Vec<u64>>,
    /// The verdicts of the group before, and by how much its last crossing missed this group's.
    earlier: Option<Arc<dyn Verdicts>>,
    shift: i128,
    /// How many answers were looked at, and the cost of the best pass among them.
    counted: usize,
    best: Option<Value>,
}

impl Sweep {
    fn new(question: &Question, earlier: Option<Arc<dyn Verdicts>>) -> Self {
        let shape = question.grid.shape();
        let is_quick = |k: &usize| !question.slow.contains(k);
        let along = (0..shape.len()).max_by_key(|k| (is_quick(k), shape[*k])).unwrap_or(0);
        let mut across: Vec<_> = (0..shape.len()).filter(|&k| k != along).collect();
        across.sort_by_key(is_quick);
        let lines = saturate(&product(across.iter().map(|&k| shape[k])));
        let is_swept = !question.slow.is_empty()
            && is_quick(&along)
            && lines <= MAX_LINES
            && !question.grid.is_open();
        Self {
            question: question.clone(),
            along,
            across,
            line: 0,
            lines: if is_swept { lines } else { 0 },
            spent: [0; 2],
            crossings: HashMap::new(),
            earlier,
            shift: 0,
            counted: 0,
            best: None,
        }
    }

    fn passes_late(&self, k: usize) -> bool {
        self.question.passes_late(&self.question.limits[0], k)
    }

    /// A cell of the current line. Lines are counted from the easiest.
    fn first_cell(&self) -> Vec<u64> {
        let shape = self.question.grid.shape();
        let (mut cell, mut rest) = (vec![0; shape.len()], self.line);
        for &k in self.across.iter().rev() {
            let steps = rest % shape[k];
            cell[k] = if self.passes_late(k) { shape[k] - 1 - steps } else { steps };
            rest /= shape[k];
        }
        cell
    }

    fn slow_values(&self, cell: &[u64]) -> Vec<u64> {
        self.question.slow.iter().map(|&k| cell[k]).collect()
    }

    /// `cell` with its slow axes and its line's own axis at 0.
    fn quick_line(&self, cell: &[u64]) -> Vec<u64> {
        let is_left_out = |k: usize| k == self.along || self.question.slow.contains(&k);
        (0..cell.len()).map(|k| if is_left_out(k) { 0 } else { cell[k] }).collect()
    }

    fn changes(&self, answers: &[Seen]) -> u64 {
        let differ =
            |pair: &&[Seen]| self.slow_values(pair[0].index()) != self.slow_values(pair[1].index());
        answers.windows(2).filter(differ).count() as u64
    }

    fn may_probe(&self, cell: &[u64], history: &History) -> bool {
        history.is_new(cell) && self.question.allows(cell)
    }

    /// Where the verdict changes on the line through `cell`, as far as `verdicts` tell.
    fn crossing(&self, verdicts: &dyn Verdicts, cell: &[u64]) -> Option<u64> {
        let stretches = verdicts.line(cell, self.along);
        let first = stretches.first()?;
        let is_whole = stretches.len() == 1 && first.1 == Some(self.passes_late(self.along));
        Some(if is_whole { 0 } else { first.0.end })
    }

    /// The same for the group before, if it settled that line.
    fn earlier_crossing(&self, cell: &[u64]) -> Option<i128> {
        let earlier = self.earlier.as_deref()?;
        let is_settled =
            earlier.line(cell, self.along).iter().all(|(_, verdict)| verdict.is_some());
        self.crossing(earlier, cell).filter(|_| is_settled).map(i128::from)
    }

    fn note_best(&mut self, history: &History) {
        let news = &history.answers[std::mem::replace(&mut self.counted, history.answers.len())..];
        let costs = news.iter().filter_map(|seen| self.question.cost_of_pass(seen));
        self.best = costs.chain(self.best).reduce(|a, b| if b < a { b } else { a });
    }

    /// The next probe of the sweep, unless that is over.
    fn sweep(&mut self, history: &History, verdicts: &dyn Verdicts) -> Option<Detour> {
        self.note_best(history);
        while self.line < self.lines {
            let cell = self.first_cell();
            let stretches = verdicts.line(&cell, self.along);
            let unknown = stretches.iter().filter(|(_, verdict)| verdict.is_none());
            let mut is_waiting = false;
            for open in unknown.map(|(range, _)| self.rivals(history, &cell, range.clone())) {
                let at = |index| moved(&cell, self.along, index);
                let Some(aim) = (!open.is_empty()).then(|| self.aim(&cell, &open, verdicts)) else {
                    continue;
                };
                // Skips and running probes are passed over, so no more than their number need be tried.
                let reach = (history.answers.len() + history.open.len()) as u64;
                let around = (0..=reach).flat_map(|d| [aim.checked_add(d), aim.checked_sub(d)]);
                let mut near = around.flatten().filter(|index| open.contains(index)).map(at);
                if let Some(next) = near.find(|cell| self.may_probe(cell, history)) {
                    self.spent = self.spent.map(|spent| spent + 1);
                    return Some(Detour::First(next));
                }
                is_waiting |= history.open.iter().any(|open| *open == at(open[self.along]));
            }
            if is_waiting {
                return Some(Detour::Wait);
            }
            if let Some(crossing) = self.crossing(verdicts, &cell) {
                self.crossings.entry(self.quick_line(&cell)).or_default().push(crossing);
                self.shift =
                    self.earlier_crossing(&cell).map_or(0, |old| i128::from(crossing) - old);
            }
            (self.line, self.spent[0]) = (self.line + 1, 0);
        }
        None
    }

    /// Where to probe in the `open` stretch of the line through `cell`.
    fn aim(&self, cell: &[u64], open: &Range<u64>, verdicts: &dyn Verdicts) -> u64 {
        let (late, width) = (self.passes_late(self.along), open.end - open.start);
        let from_fails = |steps: u64| {
            let steps = steps.min(width - 1);
            if late { open.start + steps } else { open.end - 1 - steps }
        };
        let beyond = if late { Some(open.end) } else { open.start.checked_sub(1) };
        let beyond = beyond.filter(|&index| index < self.question.grid.shape()[self.along]);
        let verdict = |index| verdicts.verdict(&moved(cell, self.along, index));
        let has_pass = beyond.and_then(verdict) == Some(true);
        if self.best.is_some() && !has_pass && self.spent[0] == 0 {
            // Most lines hold nothing better than the best, which their easiest rival shows at once.
            return from_fails(width);
        }
        let middle = open.start + width / 2;
        let lines_left = self.lines - self.line;
        let allowance = strides(self.lines, self.question.grid.shape()[self.along]).1 + CREDIT;
        let (stride, worst) = strides(lines_left, width);
        let worst = if has_pass {
            worst.max(strides(lines_left - 1, width).1 + bits(width))
        } else {
            worst
        };
        if self.across.len() == 1 && self.spent[1] + worst >= allowance {
            return if has_pass { middle } else { from_fails(stride - 1) };
        }
        let hinted = self.earlier_crossing(cell).map(|old| (old + self.shift).max(0) as u64);
        let predicted =
            match (hinted, self.crossings.get(&self.quick_line(cell)).map(Vec::as_slice)) {
                (Some(hinted), _) => hinted,
                (_, Some(&[.., earlier, last])) => last.saturating_mul(2).saturating_sub(earlier),
                (_, Some(&[last])) => last,
                _ => return middle,
            };
        // Once the prediction is known to be wrong, steps away from it double.
        let widen = |by: u64| by.min(width / 2);
        if predicted < open.start {
            open.start + widen(open.start - predicted - 1)
        } else if predicted > open.end {
            open.end - 1 - widen(predicted - open.end - 1)
        } else {
            predicted.saturating_sub(u64::from(!late)).clamp(open.start, open.end - 1)
        }
    }

    /// The part of a stretch of a line whose cells could be better than the best so far.
    fn rivals(&self, history: &History, cell: &[u64], stretch: Range<u64>) -> Range<u64> {
        let (question, axis) = (&self.question, self.along);
        let (Goal::Cheapest(objective), Some(best)) = (&question.goal, self.best) else {
            return stretch;
        };
        let subject = &question.subjects[objective.subject];
        let is_no_better = |cell: &[u64], measured: &Measurements| {
            let value = subject.value(cell, measured);
            value.is_some_and(
                |value| if objective.negated { value.negated() } else { value } >= best,
            )
        };
        let dearer_late =
            |k: usize| (subject.directions[k] == Direction::Falls) == objective.negated;
        let is_rival = |index: u64| {
            let cell = moved(cell, axis, index);
            if !subject.needs_probe() {
                return !is_no_better(&cell, &Measurements::new());
            }
            !history.answers.iter().any(|seen| {
                let mut indexes = seen.index().iter().zip(&cell).enumerate();
                indexes.all(|(k, (from, to))| from == to || (from < to) == dearer_late(k))
                    && seen.entry().is_some_and(|measured| is_no_better(seen.index(), measured))
            })
        };
        let (mut low, mut high) = (stretch.start, stretch.end);
        while low < high {
            let middle = low + (high - low) / 2;
            if is_rival(middle) == dearer_late(axis) { low = middle + 1 } else { high = middle }
        }
        if dearer_late(axis) { stretch.start..low } else { low..stretch.end }
    }

    /// A check is let change the slow value if it tests a slow axis, or if few changes were made.
    fn check(&self, wanted: &[u64], is_check: bool, history: &History) -> Detour {
        let latest =
            history.open.last().map(Vec::as_slice).or(history.answers.last().map(Seen::index));
        let Some(latest) = latest.filter(|cell| self.slow_values(cell) != self.slow_values(wanted))
        else {
            return Detour::Keep;
        };
        if !history.open.is_empty() {
            return Detour::Wait;
        }
        let (slow, shape) = (&self.question.slow, self.question.grid.shape());
        let sweep = saturate(&product(slow.iter().map(|&k| shape[k]))) - 1;
        let is_at_end = slow.iter().any(|&k| wanted[k] == 0 || wanted[k] == shape[k] - 1);
        let allowed = if is_at_end { sweep.saturating_add(CHECK_CHANGES) } else { sweep };
        if self.changes(&history.answers) < allowed || !is_check {
            return Detour::Keep;
        }
        let index = |k: usize| if slow.contains(&k) { latest[k] } else { wanted[k] };
        Detour::Decline(
            Some((0..wanted.len()).map(index).collect())
                .filter(|cell: &Vec<u64>| self.may_probe(cell, history)),
        )
    }
}

fn bits(cells: u64) -> u64 {
    u64::from(u64::BITS - cells.leading_zeros())
}

/// The stride that suits this many lines of this many open cells, and the most probes that it takes.
fn strides(lines: u64, cells: u64) -> (u64, u64) {
    let Some(ratio) = cells.checked_div(lines) else { return (1, 0) };
    let power = ratio.max(1).ilog2();
    (1 << power, (lines * u64::from(power + 1) + (cells >> power)).saturating_sub(1))
}

impl Policy for Sweep {
    fn choose(
        &mut self,
        wanted: &[u64],
        role: Role,
        history: &History,
        engine: &dyn Engine,
    ) -> Detour {
        if self.lines == 0 {
            return Detour::Keep;
        }
        let is_check = role == Role::Check;
        let swept = (!is_check).then(|| self.sweep(history, &*engine.verdicts())).flatten();
        match swept {
            // The slow value changes only once every probe of the last one has ended.
            Some(Detour::First(cell))
                if history
                    .open
                    .iter()
                    .any(|open| self.slow_values(open) != self.slow_values(&cell)) =>
            {
                self.spent = self.spent.map(|spent| spent - 1);
                Detour::Wait
            }
            Some(choice) => choice,
            None => self.check(wanted, is_check, history),
        }
    }

    fn amend(&self, findings: &mut Findings) {
        findings.slow_changes = Some(self.changes(&findings.answers));
    }
}
