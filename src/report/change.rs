//! How an answer has moved since an earlier run.

use std::collections::BTreeSet;

use serde::Serialize;

use super::words::{grouped, label, name, percent, tidy};
use super::{common::overlaid, json::JsonNumber, results::Results, text::amount, view::View};
use crate::engine::{CostPair, Findings, Stop, Tolerance};
use crate::order::{Region, moved};
use crate::{Status, Value, advice::Advice, text::printable};

/// Up to this many lines of a grid are compared one by one, which takes under a second.
const MOST_LINES: usize = 100_000;

/// How an answer compares with that of an earlier run, given by `Study::since`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Moved {
    /// No difference shows.
    Same,
    /// More cells pass, or the optimum is better.
    Better,
    /// Fewer cells pass, or the optimum is worse.
    Worse,
    /// It is better in some places or groups, and worse in others.
    Mixed,
}

fn way([has_lost, has_gained]: [bool; 2]) -> Moved {
    let all = [Moved::Same, Moved::Better, Moved::Worse, Moved::Mixed];
    all[2 * usize::from(has_lost) + usize::from(has_gained)]
}

/// The comparison of one group or of a whole run, as JSON has it.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Change {
    /// `None` if one of the runs has no answer.
    pub(crate) moved: Option<Moved>,
    proven: bool,
    /// Whether it is worse by more than is bearable. `None` if the answers cannot tell.
    pub(crate) failed: Option<bool>,
    before: Option<JsonNumber>,
    now: Option<JsonNumber>,
    #[serde(skip)]
    pub(super) words: String,
}

/// Two answers, measured alike.
struct Gauge {
    noun: String,
    /// Before and now, if there is such a number: for JSON, and for a reader.
    sizes: [Option<(JsonNumber, String)>; 2],
    moved: Moved,
    /// By how much it is worse at least, and the number of which a share is taken.
    loss: [f64; 2],
}

fn has_ended(findings: &Findings) -> bool {
    findings.status == Status::Complete || findings.stop == Some(Stop::NotMonotone)
}

pub(super) fn has_answer(findings: &&Findings) -> bool {
    let is_void = findings.answers.is_empty() || findings.status == Status::Contradiction;
    !is_void && findings.stop != Some(Stop::DirectionsUnknown)
}

impl Results {
    pub(crate) fn change(&self) -> Option<Change> {
        let changes = self.views().iter().map(View::change).collect::<Option<Vec<_>>>()?;
        changes.into_iter().reduce(|a, b| {
            let has =
                |one| [a.moved, b.moved].iter().any(|&x| x == Some(one) || x == Some(Moved::Mixed));
            let moved = a.moved.or(b.moved).map(|_| way([Moved::Worse, Moved::Better].map(has)));
            let failed =
                if a.failed == Some(false) || b.failed == Some(true) { b.failed } else { a.failed };
            Change { moved, proven: a.proven && b.proven, failed, ..Change::default() }
        })
    }
}

impl View<'_> {
    pub(super) fn change(&self) -> Option<Change> {
        let bearable = self.question.since.as_ref().filter(|_| !self.is_common())?.bearable;
        let (now, failed) = (self.findings, bearable.is_none().then_some(false));
        let Some(before) = self.question.hints().filter(|old| has_answer(old) && has_answer(&now))
        else {
            let which = if has_answer(&now) { "the earlier" } else { "this" };
            let words = format!("nothing to compare: {which} run has no answer on these cells");
            return Some(Change { failed, words, ..Change::default() });
        };
        let Gauge { noun, sizes, moved, loss: [loss, base] } = match self.question.is_optimum() {
            _ if self.question.is_pareto() => of_fronts([before, now]),
            true => self.of_costs([before, now]),
            false => self.of_regions([before, now]),
        };
        let is_loose = self.question.has_tolerance()
            || [before, now].iter().any(|one| {
                one.stop.is_some()
                    || self.question.is_pareto() && one.solution.front().gap != Some(0.0)
            });
        let caveat = match now.noise {
            _ if !has_ended(now) => ", but not proven: this answer is partial",
            _ if !has_ended(before) => ", but not proven: the earlier answer is partial",
            Some(_) => ", as far as both runs are sure",
            None if is_loose => ", but not proven: the best found are compared",
            None => "",
        };
        let is_exceeded = bearable.is_some_and(|bearable| match bearable {
            Tolerance::Absolute(size) => tidy(loss.into()).to_f64() > size,
            Tolerance::Share(share) => tidy((loss / base.abs()).into()).to_f64() > share,
        });
        let is_told = is_exceeded || has_ended(before) && has_ended(now);
        let (failed, proven) =
            (if is_told { Some(is_exceeded) } else { failed }, caveat.is_empty());
        let [old, new] = sizes.each_ref().map(|size| size.as_ref().map_or("none", |size| &size.1));
        let word = ["the same", "better", "worse", "mixed"][moved as usize];
        let words = format!("{noun}: {old} before, {new} now ({word}{caveat})");
        let [before, now] = sizes.map(|size| size.map(|size| size.0));
        Some(Change { moved: Some(moved), proven, failed, before, now, words })
    }

    pub(super) fn change_advice(&self) -> Option<Advice> {
        let failed = self.change().filter(|change| change.failed != Some(false))?.failed;
        let verb = if failed.is_some() { "is" } else { "cannot be shown to be no" };
        let warning = Advice::warning(format!("the answer {verb} worse than "));
        Some(warning.option("fail_if_worse").text(" allows"))
    }

    fn of_costs(&self, both: [&Findings; 2]) -> Gauge {
        let costs = both.map(|one| one.solution.optimum().cost);
        let [old, new] = costs.map(|cost| cost.unwrap_or(f64::INFINITY.into()));
        // The least that each optimum may be. Without a premise, the best cell stands for it.
        let [old_floor, floor] = [(both[0], old), (both[1], new)].map(|(one, cost)| {
            let least = if has_ended(one) { cost } else { f64::NEG_INFINITY.into() };
            one.solution.optimum().lower_bound.unwrap_or(least)
        });
        let is_drawn = self.question.noise.is_some();
        let moved =
            way(if is_drawn { [floor > old, old_floor > new] } else { [new > old, old > new] });
        let sizes = costs.map(|cost| Some((self.as_asked(cost?).into(), amount(self, cost?))));
        let noun = printable(&self.objective_name().unwrap_or_default());
        Gauge { noun, sizes, moved, loss: [floor.to_f64() - old.to_f64(), old.to_f64()] }
    }

    fn of_regions(&self, both @ [before, now]: [&Findings; 2]) -> Gauge {
        let shape = self.grid().shape();
        let k = (0..shape.len()).max_by_key(|&k| shape[k]).unwrap_or(0);
        let all = Region::whole(&moved(shape, k, 1)).and_then(|all| all.cells_up_to(MOST_LINES));
        // A region cannot move without moving on the line through some probe.
        let probed = before.answers.iter().chain(&now.answers).map(|one| moved(one.index(), k, 0));
        let lines = all.unwrap_or_else(|| Vec::from_iter(BTreeSet::from_iter(probed)));
        let [mut lost, mut gained] = [0_u64; 2];
        for [old, new] in lines.iter().map(|line| both.map(|one| one.verdicts.line(line, k))) {
            for (stretch, verdicts) in overlaid(&old, &new, Option::zip) {
                let cells =
                    |pair| (stretch.end - stretch.start) * u64::from(verdicts == Some(pair));
                lost = lost.saturating_add(cells((true, false)));
                gained = gained.saturating_add(cells((false, true)));
            }
        }
        let moved = way([lost > 0, gained > 0]);
        if let Some(axis) =
            self.question.boundary_axis().filter(|_| !before.opposed && !now.opposed)
        {
            let edges = both.map(|one| Some(one.passing_edge.first()?.index()[k]));
            let sizes = edges.map(|at| Some((JsonNumber::Text(axis.json(at?)), label(axis, at?))));
            let value = |at: u64| axis.number(at).filter(|_| !axis.is_ordinal());
            let number = |at: u64| value(at).map_or(at as f64, Value::to_f64);
            // The boundary has moved at least past the cells that were lost.
            let (old, is_late) = (edges[0].unwrap_or(0), self.passes_late(k));
            let new = if is_late { old.checked_add(lost) } else { old.checked_sub(lost) };
            let new = new.filter(|&new| new < shape[k]).map_or(f64::INFINITY, number);
            let loss = [(new - number(old)).abs(), number(old)];
            return Gauge { noun: name(axis), sizes, moved, loss };
        }
        let (old, new) = (&before.verdicts.counts().passing, self.counts());
        let net = old.to_f64() - new.passing.to_f64() - new.unknown.to_f64();
        let sizes = [old, &new.passing].map(|count| Some((count.into(), grouped(count))));
        let noun = "passing cells".into();
        Gauge { noun, sizes, moved, loss: [net.max(lost as f64), old.to_f64()] }
    }
}

/// A front is worse by the least share within which it matches each earlier cell on both objectives.
fn of_fronts(both: [&Findings; 2]) -> Gauge {
    let [old, new] = both.map(|one| &one.solution.front().costs);
    let behind = |front: &[CostPair], aims: &[CostPair]| {
        let share = |own: Value, aim: Value| (own.to_f64() - aim.to_f64()) / aim.to_f64().abs();
        let gap = |[a, b]: CostPair| {
            front.iter().map(move |&[x, y]| share(x, a).max(share(y, b)).max(0.0))
        };
        aims.iter().map(|&aim| gap(aim).fold(f64::INFINITY, f64::min)).fold(0.0, f64::max)
    };
    let (lost, gained) = (behind(new, old), behind(old, new));
    let sizes =
        [old, new].map(|all| Some((Value::Int(all.len() as i128).into(), grouped(all.len()))));
    let by = lost.is_normal().then(|| format!(", which has lost up to {}", percent(lost)));
    let noun = format!("cells of the front{}", by.unwrap_or_default());
    let loss = [if has_ended(both[1]) { lost } else { 0.0 }, 1.0];
    Gauge { noun, sizes, moved: way([lost > 0.0, gained > 0.0]), loss }
}
