//! The answers of one search, and what each limit makes of them.

mod cones;
mod conflict;
mod criterion;
mod open;
mod orientation;
mod slack;

use std::collections::HashMap;

pub(super) use cones::Cones;
pub(super) use criterion::Criterion;
pub(super) use open::lone;
pub(super) use orientation::{Orientation, Way};

use crate::engine::{Conflict, Goal, Question, Seen};
use crate::error::OracleError;
use crate::knowledge::{Cell, Disorders};
use crate::measurements::Measurements;
use crate::text::quoted;
use crate::{Answer, Probe, Value};

/// Cells are in the user's indexes, and an answer is named by its *place* in `answers`.
#[derive(Clone)]
pub(super) struct Ledger {
    pub(super) question: Question,
    pub(super) answers: Vec<Seen>,
    /// Whether each answer meets every limit. A skip has no verdict.
    pub(super) verdicts: Vec<Option<bool>>,
    /// The latest answer for each cell.
    places: HashMap<Cell, usize>,
    /// Each limit in the question's order, and then the objective if there is one.
    pub(super) criteria: Vec<Criterion>,
    /// The verdicts on all limits together, if the limits run the same way.
    pub(super) shared: Option<Cones>,
    /// If the limits that take probes run the same way: the crashes, which then settle their
    /// cones, and the passes that a crash must not contradict.
    pub(super) crashes: Option<Cones>,
    /// The answers that some limit takes for their own cell alone, skips among them.
    pub(super) loners: Vec<usize>,
    /// The cheapest pass.
    pub(super) best: Option<usize>,
    /// The answers whose measured objective does not rule out a cone yet.
    contenders: Vec<usize>,
    /// For each criterion whose slack is learnt, the disorder so far.
    learnt: Vec<Option<Disorders>>,
    /// How often a change of slack may have opened cells again.
    pub(super) revision: u64,
    pub(super) conflict: Option<Conflict>,
}

impl Ledger {
    pub(super) fn new(question: &Question) -> Self {
        let mut criteria: Vec<_> =
            question.limits.iter().map(|limit| Criterion::of_limit(question, limit)).collect();
        let shared = Orientation::common(criteria.iter().map(Criterion::orientation));
        // An edge is a list of cells, so it needs an order on every axis.
        let shared = shared.map(|common| {
            let way = |k: usize| if common.way(k) == Way::Down { Way::Down } else { Way::Up };
            Orientation::new(question.grid.shape(), way)
        });
        let probed = criteria.iter().filter(|limit| !limit.is_free());
        let crashes = Orientation::common(probed.map(Criterion::orientation));
        if let Goal::Cheapest(objective) = &question.goal {
            criteria.push(Criterion::of_objective(question, objective));
        }
        Self {
            question: question.clone(),
            answers: Vec::new(),
            verdicts: Vec::new(),
            places: HashMap::new(),
            learnt: vec![None; criteria.len()],
            revision: 0,
            criteria,
            shared: shared.map(Cones::new),
            crashes: crashes.map(Cones::new),
            loners: Vec::new(),
            best: None,
            contenders: Vec::new(),
            conflict: None,
        }
    }

    pub(super) fn shape(&self) -> &[u64] {
        self.question.grid.shape()
    }

    pub(super) fn limits(&self) -> &[Criterion] {
        &self.criteria[..self.question.limits.len()]
    }

    pub(super) fn objective(&self) -> Option<&Criterion> {
        self.criteria.get(self.question.limits.len())
    }

    /// The criteria that take probes.
    pub(super) fn probed(&self) -> impl Iterator<Item = &Criterion> + Clone {
        self.criteria.iter().filter(|criterion| !criterion.is_free())
    }

    pub(super) fn cell(&self, place: usize) -> &[u64] {
        self.answers[place].index()
    }

    /// The place of the answer for exactly this cell.
    pub(super) fn place(&self, cell: &[u64]) -> Option<usize> {
        self.places.get(cell).copied()
    }

    /// The places of the answers, less the skips that a later answer replaced.
    pub(super) fn current(&self) -> impl Iterator<Item = usize> {
        (0..self.answers.len()).filter(|&place| self.is_current(place))
    }

    fn is_current(&self, place: usize) -> bool {
        self.verdicts[place].is_some() || self.place(self.cell(place)) == Some(place)
    }

    /// The skipped cells that have had no verdict since.
    pub(super) fn skipped(&self) -> impl Iterator<Item = &[u64]> {
        let is_skip = |&&place: &&usize| self.verdicts[place].is_none() && self.is_current(place);
        self.loners.iter().filter(is_skip).map(|&place| self.cell(place))
    }

    pub(super) fn is_crash(&self, place: usize) -> bool {
        matches!(self.answers[place].answer(), Answer::Fail(_))
    }

    /// The verdict of every probe, if the answer would be "nothing passes" or "everything passes".
    pub(super) fn sole_verdict(&self) -> Option<bool> {
        let mut verdicts = self.verdicts.iter().flatten().copied();
        let first = verdicts.next().filter(|&passes| !passes || self.objective().is_none())?;
        verdicts.all(|passes| passes == first).then_some(first)
    }

    /// The cost of the best pass.
    pub(super) fn cost(&self) -> Option<Value> {
        let objective = self.objective().filter(|objective| objective.has_bound)?;
        Some(objective.cost(objective.limit.bound))
    }

    /// Takes in an answer, and returns whether it was news. An error leaves all as it was.
    pub(super) fn record(
        &mut self,
        cell: &[u64],
        answer: Answer<Measurements>,
    ) -> Result<bool, OracleError> {
        let verdict = self.question.verdict(cell, &answer);
        let values = self.read(cell, &answer, verdict)?;
        if let Some(old) = self.place(cell)
            && (verdict.is_none() || self.verdicts[old].is_some())
        {
            if verdict.is_some() && verdict != self.verdicts[old] {
                self.note_two_verdicts(old, Probe::new(cell, answer), &values);
            }
            return Ok(false);
        }

        let place = self.answers.len();
        self.places.insert(cell.to_vec(), place);
        self.answers.push(Probe::new(cell, answer));
        self.verdicts.push(verdict);
        for (criterion, value) in self.criteria.iter_mut().zip(values) {
            criterion.values.push(value);
        }
        self.note_if_best(place);
        if self.learn_slack(place) {
            self.infer_anew();
        } else {
            self.infer_from_limits(place);
            self.infer_from_objective(place);
        }
        self.check_trend();
        Ok(true)
    }

    /// What the same answers would imply if the criteria had these slacks.
    pub(super) fn with_slacks(&self, slacks: &[f64]) -> Self {
        let mut other = self.clone();
        other
            .criteria
            .iter_mut()
            .zip(slacks)
            .for_each(|(criterion, &slack)| criterion.slack = slack);
        other.infer_anew();
        other
    }

    fn infer_anew(&mut self) {
        let cones = self.criteria.iter_mut().map(|criterion| &mut criterion.cones);
        cones.chain(&mut self.shared).chain(&mut self.crashes).for_each(Cones::clear);
        (self.loners, self.contenders) = Default::default();
        self.revision += 1;
        for place in 0..self.answers.len() {
            self.infer_from_limits(place);
            self.infer_from_objective(place);
        }
    }

    /// Each criterion's value in an answer.
    fn read(
        &self,
        cell: &[u64],
        answer: &Answer<Measurements>,
        verdict: Option<bool>,
    ) -> Result<Vec<Option<Value>>, OracleError> {
        let value = |criterion: &Criterion| {
            let Some(measured) = answer.entry() else { return Ok(None) };
            let subject = self.question.subject_of(&criterion.limit);
            let value = subject.value(cell, measured).filter(|value| !value.to_f64().is_nan());
            let is_needed = !criterion.is_free() || criterion.is_objective && verdict == Some(true);
            if value.is_some() || !is_needed {
                return Ok(value);
            }
            let name = match subject.name.as_str() {
                "" => "the entry".to_owned(),
                name => quoted(name).to_string(),
            };
            let at = self.question.grid.describe(cell);
            Err(OracleError::fatal(format!("{name} is not a number at {at}")))
        };
        self.criteria.iter().map(value).collect()
    }

    /// Adds the cones that an answer settles for the limits.
    fn infer_from_limits(&mut self, place: usize) {
        let Some(passes) = self.verdicts[place] else { return self.loners.push(place) };
        let cell = self.cell(place).to_vec();
        let is_crash = self.is_crash(place);
        let mut is_loner = is_crash && self.crashes.is_none();
        let mut settles_fail = is_crash && self.crashes.is_some();
        for j in 0..self.question.limits.len() {
            let limit = &mut self.criteria[j];
            let Some(value) = limit.values[place].filter(|_| !limit.is_free()) else { continue };
            let (meets, settles) = (limit.passes(value), limit.settles(value));
            let agrees = match settles {
                true => limit.cones.add(&cell, place, meets),
                false => !limit.cones.implies(&cell, !meets),
            };
            is_loner |= !settles;
            settles_fail |= settles && !meets;
            if !agrees || settles && self.contradicts_loner(j, &cell, meets) {
                self.note_contradiction(j, place);
            }
        }
        if is_loner {
            self.loners.push(place);
        }
        let settles = if passes { !is_loner } else { settles_fail };
        if let Some(shared) = self.shared.as_mut().filter(|_| settles) {
            shared.add(&cell, place, passes);
        }
        if let Some(crashes) = self.crashes.as_mut().filter(|_| passes || is_crash) {
            let agrees = match settles {
                true => crashes.add(&cell, place, passes),
                false => !crashes.implies(&cell, false),
            };
            if !agrees || is_crash && self.crash_hides_loner(&cell) {
                self.note_crash_contradiction(place);
            }
        }
    }

    /// Moves the objective's bound if this is the best pass.
    fn note_if_best(&mut self, place: usize) {
        if let Some(objective) = self.criteria.get_mut(self.question.limits.len())
            && let Some(value) = objective.values[place]
            && self.verdicts[place] == Some(true)
            && objective.passes(value)
        {
            (objective.limit.bound, objective.has_bound) = (value, true);
            self.best = Some(place);
        }
    }

    /// Adds the cones in which a measured objective is no better than the best.
    fn infer_from_objective(&mut self, place: usize) {
        if self
            .objective()
            .is_some_and(|objective| !objective.is_free() && objective.values[place].is_some())
        {
            self.contenders.push(place);
            self.rule_out_from(if self.best == Some(place) {
                0
            } else {
                self.contenders.len() - 1
            });
            self.check_objective(place);
        }
    }

    /// Turns into cones the contenders from this one on that are no better than the best.
    fn rule_out_from(&mut self, from: usize) {
        let objective = &mut self.criteria[self.question.limits.len()];
        for place in self.contenders.split_off(from) {
            match objective.values[place] {
                Some(value) if !objective.passes(value) && objective.settles(value) => {
                    objective.cones.add(self.answers[place].index(), place, false);
                }
                _ => self.contenders.push(place),
            }
        }
    }
}
