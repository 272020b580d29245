//! Moving out from a safe cell by at most doubling, so that no probe goes far past a fail.
//!
//! A probe must be within reach of an *anchor*: an earlier probe from which each started axis is at
//! most doubled or halved, and which meets every limit that the move endangers. A cell that is out
//! of reach is walked to, one anchor after another, until it is reached or a fail bars the way.

use std::cmp::Ordering::Equal;

use num_bigint::BigUint;

use super::redirect::{Detour, History, Policy, Redirect};
use crate::engine::{Direction, Engine, Goal, Limit, Question, Role, Seen, Slack};
use crate::grid::long_axes;
use crate::order::moved;
use crate::{Answer, Axis, Status, Value};

/// On one axis, a gap of up to this many cells is bisected, since a model could only lose there.
const BISECTED_GAP: u64 = 16;
/// Directions and slacks that are being learnt are read again before each of this many probes.
const DETECTING_PROBES: usize = 512;

/// `engine`, held to the start that `question` gives.
pub(crate) fn start(engine: Box<dyn Engine>, question: &Question) -> Box<dyn Engine> {
    if question.start.iter().all(Option::is_none) {
        return engine;
    }
    let policy = Start { question: question.clone(), unknown: Vec::new(), slacks: Vec::new() };
    Redirect::boxed(engine, policy)
}

/// The most probes that a start adds to a search of one axis. On more, only the cells bound it.
pub(crate) fn start_bound(question: &Question) -> Option<BigUint> {
    if question.start.iter().all(Option::is_none) {
        return Some(BigUint::ZERO);
    }
    let ([axis], [Some(start)]) = (question.grid.axes(), &question.start[..]) else { return None };
    let steps = |late| {
        let next = |&index: &u64| Some(reach(axis, index, late)).filter(|&next| next != index);
        std::iter::successors(Some(*start), next).count() as u64
    };
    let checks = question.options.checks(&question.grid);
    Some(BigUint::from(steps(true) + steps(false) + u64::from(BISECTED_GAP.ilog2()) + 1) + checks)
}

/// The furthest index on one side of `index` whose value is at most doubled or halved. It is at
/// least the neighbour. Where values are not positive numbers, the index itself is doubled.
fn reach(axis: &Axis, index: u64, late: bool) -> u64 {
    let last = axis.len() - 1;
    let neighbour = if late { last.min(index.saturating_add(1)) } else { index.saturating_sub(1) };
    let size = |index| axis.number(index).map_or(f64::NAN, Value::to_f64);
    let here = size(index);
    if axis.grows().is_none() || here.is_nan() || here <= 0.0 {
        return if late { last.min(index.saturating_mul(2).saturating_add(1)) } else { index / 2 };
    }
    // Half of an odd number is rounded down, as a person halving it would.
    let least = if here.fract() == 0.0 { (here / 2.0).floor() } else { here / 2.0 };
    let (mut near, mut far) = (neighbour, if late { last } else { 0 });
    while near != far {
        let half = near.abs_diff(far).div_ceil(2);
        let middle = if late { near + half } else { near - half };
        if (least..=2.0 * here).contains(&size(middle)) {
            near = middle;
        } else {
            far = if late { middle - 1 } else { middle + 1 };
        }
    }
    near
}

struct Start {
    /// With the directions that are known so far.
    question: Question,
    /// Each subject and axis whose direction is not.
    unknown: Vec<(usize, usize)>,
    /// Each subject that has a slack, and its size.
    slacks: Vec<(usize, f64)>,
}

impl Start {
    fn read_directions(&mut self, history: &History, engine: &dyn Engine) {
        let is_detecting = self
            .question
            .subjects
            .iter()
            .any(|subject| subject.detect || subject.slack != Slack::None);
        if !is_detecting || history.answers.len() > DETECTING_PROBES {
            return;
        }
        let findings = engine.findings(Status::Interrupted);
        self.unknown.clear();
        self.slacks = findings.slack;
        for (subject, ways) in &findings.detected {
            self.question.subjects[*subject].directions =
                findings.question.subjects[*subject].directions.clone();
            self.unknown
                .extend((0..ways.len()).filter(|&k| ways[k].is_none()).map(|k| (*subject, k)));
        }
    }

    /// Whether a move along axis `k` goes toward larger values.
    fn enlarges(&self, k: usize, late: bool) -> bool {
        late != (self.question.grid.axes()[k].grows() == Some(false))
    }

    /// The limits that a move along axis `k` may break. With no direction, larger is taken for worse.
    fn endangered(&self, k: usize, late: bool) -> impl Iterator<Item = &Limit> {
        let question = &self.question;
        question.limits.iter().filter(move |limit| {
            let subject = question.subject_of(limit);
            match subject.directions[k] {
                _ if !subject.needs_probe() => false,
                // `find` has no fail, so it is careful on the way to larger values.
                _ if matches!(question.goal, Goal::Find { .. }) => self.enlarges(k, late),
                _ if self.unknown.contains(&(limit.subject, k)) => self.enlarges(k, late),
                Direction::Level => false,
                _ => question.passes_late(limit, k) != late,
            }
        })
    }

    /// Whether the way on from `anchor` along axis `k` is barred.
    fn is_barred(&self, anchor: &Seen, k: usize, late: bool) -> bool {
        let question = &self.question;
        self.endangered(k, late).any(|limit| {
            let value = anchor
                .entry()
                .and_then(|got| question.subject_of(limit).value(anchor.index(), got));
            let Some(value) = value else { return *anchor.answer() != Answer::Skip };
            if self.unknown.contains(&(limit.subject, k)) && !matches!(value, Value::Bool(_)) {
                // A number that had got worse along the axis would have shown its direction.
                return false;
            }
            let falls = question.subject_of(limit).directions[k] == Direction::Falls;
            match question.goal {
                Goal::Find { .. } => limit.passes(value) == (late != falls),
                // A fail within the slack says nothing of the cells beyond it.
                _ => {
                    !limit.passes(value)
                        && self
                            .slacks
                            .iter()
                            .all(|&(of, slack)| of != limit.subject || -limit.margin(value) > slack)
                }
            }
        })
    }

    /// The cell nearest to `wanted` that is within reach of `anchor`, if that is any anchor for it.
    fn step(&self, anchor: &Seen, wanted: &[u64]) -> Option<Vec<u64>> {
        let (from, grid) = (anchor.index(), &self.question.grid);
        let passes = self.question.verdict(from, anchor.answer()) == Some(true);
        let index = |k: usize| {
            let late = wanted[k] > from[k];
            let is_harmless = || self.endangered(k, late).next().is_none();
            if wanted[k] == from[k] {
                Some(wanted[k])
            } else if self.question.start[k].is_none() {
                // What passed on an easier line says nothing of this one.
                (is_harmless() || self.is_unknown(k)).then_some(wanted[k])
            } else if self.is_barred(anchor, k, late) {
                Some(from[k])
            } else if passes && is_harmless() && !self.enlarges(k, late) && !self.is_unknown(k) {
                Some(wanted[k])
            } else if *anchor.answer() == Answer::Skip {
                Some(if late { from[k] + 1 } else { from[k] - 1 })
            } else {
                let furthest = reach(&grid.axes()[k], from[k], late);
                Some(if late { furthest.min(wanted[k]) } else { furthest.max(wanted[k]) })
            }
        };
        (0..wanted.len()).map(index).collect()
    }

    fn is_unknown(&self, k: usize) -> bool {
        self.unknown.iter().any(|&(_, axis)| axis == k)
    }

    /// On one axis: plain doubling until the verdict changes, and plain bisection of a small gap.
    fn on_a_line(&self, wanted: &[u64], history: &History) -> Option<Vec<u64>> {
        let question = &self.question;
        let ([k], [limit]) = (&long_axes(question.grid.shape())[..], &question.limits[..]) else {
            return None;
        };
        if !history.open.is_empty() || !self.unknown.is_empty() {
            return None;
        }
        // The indexes of the last probe before the boundary, and of the first one after it.
        let (mut before, mut after) = (None::<u64>, None::<u64>);
        for seen in &history.answers {
            let index = seen.index()[*k];
            if question.verdict(seen.index(), seen.answer())? == question.passes_late(limit, *k) {
                after = Some(after.map_or(index, |after| after.min(index)));
            } else {
                before = before.max(Some(index));
            }
        }
        let (axis, index) = (&question.grid.axes()[*k], wanted[*k]);
        let next = match (before, after) {
            (Some(before), None) if index > before => reach(axis, before, true),
            (None, Some(after)) if index < after => reach(axis, after, false),
            (Some(before), Some(after)) if before < index && index < after => {
                (after - before <= BISECTED_GAP).then(|| before + (after - before) / 2)?
            }
            _ => return None,
        };
        Some(moved(wanted, *k, next))
    }
}

impl Policy for Start {
    fn choose(
        &mut self,
        wanted: &[u64],
        role: Role,
        history: &History,
        engine: &dyn Engine,
    ) -> Detour {
        self.read_directions(history, engine);
        if let Some(cell) = self.on_a_line(wanted, history) {
            return Detour::First(cell);
        }
        let question = &self.question;
        let anchors = |passes: bool| {
            let is_anchor = move |seen: &&Seen| {
                (question.verdict(seen.index(), seen.answer()) == Some(true)) == passes
            };
            history.answers.iter().rev().filter(is_anchor)
        };
        let step = |anchor| self.step(anchor, wanted).filter(|cell| question.allows(cell));
        if anchors(true).filter_map(step).any(|step| step == wanted) {
            return Detour::Keep;
        }
        // A check is made as far out from a pass as is safe. One that has met no boundary walks on.
        let verdict = |seen: &Seen| question.verdict(seen.index(), seen.answer());
        let has = |passes| history.answers.iter().any(|seen| verdict(seen) == Some(passes));
        let is_check = role == Role::Check && has(true) && has(false);
        let starts = self.question.start.iter().zip(wanted);
        let home = starts.map(|(start, &index)| start.unwrap_or(index)).collect();
        let home = question.toward(wanted, home);
        let others = anchors(false).filter_map(step).chain([home]).filter(|_| !is_check);
        let distance = |cell: &Vec<u64>| {
            let apart = |(&a, &b): (&u64, &u64)| ((a as f64 + 1.0) / (b as f64 + 1.0)).ln().abs();
            (cell != wanted, cell.iter().zip(wanted).map(apart).sum::<f64>())
        };
        let steps = anchors(true).filter_map(step).chain(others);
        let nearest = steps.min_by(|a, b| distance(a).partial_cmp(&distance(b)).unwrap_or(Equal));
        match nearest.filter(|cell| !history.is_closed(cell)) {
            Some(cell) if history.is_open(&cell) => Detour::Wait,
            step if is_check => Detour::Decline(step),
            Some(cell) => Detour::First(cell),
            None if history.open.is_empty() => Detour::Decline(None),
            None => Detour::Wait,
        }
    }
}
