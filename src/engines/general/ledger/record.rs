//! Taking in an answer, and inferring the cones that it settles.

use super::criterion::Criterion;
use super::state::Ledger;
use crate::engine::Origin;
use crate::error::OracleError;
use crate::measurements::Measurements;
use crate::order::{Cones, SlackInForce};
use crate::text::quoted;
use crate::{Answer, Probe, Value};

impl Ledger {
    /// Takes in an answer, and returns whether it was news. An error leaves all as it was.
    pub(crate) fn record(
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
        if self.question.is_pareto() {
            self.extend_front(place);
        }
        self.check_trend();
        Ok(true)
    }

    /// What the same answers would imply if the criteria had these slacks.
    pub(crate) fn with_slacks(&self, slacks: &[SlackInForce]) -> Self {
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
        (self.coneless, self.contenders) = Default::default();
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
            let subject = self.question.subject_of(&criterion.limit);
            let Some(measured) = answer.entry() else {
                return Ok(verdict
                    .filter(|_| matches!(subject.origin, Origin::Ran))
                    .map(Value::from));
            };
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
        let Some(passes) = self.verdicts[place] else { return self.coneless.push(place) };
        let cell = self.cell(place).to_vec();
        let is_crash = self.is_crash(place);
        let mut is_coneless = is_crash && self.crashes.is_none();
        let mut settles_fail = is_crash && self.crashes.is_some();
        for j in 0..self.question.limits.len() {
            let limit = &mut self.criteria[j];
            let Some(value) = limit.values[place].filter(|_| !limit.is_free()) else { continue };
            let (meets, settles) = (limit.passes(value), limit.settles(value));
            let agrees = match settles {
                true => limit.cones.add(&cell, place, meets),
                false => !limit.cones.implies(&cell, !meets),
            };
            is_coneless |= !settles;
            settles_fail |= settles && !meets;
            if !agrees || settles && self.contradicts_coneless(j, &cell, meets) {
                self.note_contradiction(j, place);
            }
        }
        if is_coneless {
            self.coneless.push(place);
        }
        let settles = if passes { !is_coneless } else { settles_fail };
        if let Some(shared) = self.shared.as_mut().filter(|_| settles) {
            shared.add(&cell, place, passes);
        }
        if let Some(crashes) = self.crashes.as_mut().filter(|_| passes || is_crash) {
            let agrees = match settles {
                true => crashes.add(&cell, place, passes),
                false => !crashes.implies(&cell, false),
            };
            if !agrees || is_crash && self.crash_hides_coneless(&cell) {
                self.note_crash_contradiction(place);
            }
        }
    }

    /// Moves the objective's bound if this is the best pass.
    fn note_if_best(&mut self, place: usize) {
        if let Some(objective) = self.question.objective()
            && let Some(cost) = self.question.cost_of_pass(&self.answers[place])
            && self.cost().is_none_or(|best| cost < best)
        {
            let criterion = &mut self.criteria[self.question.limits.len()];
            (criterion.limit.bound, criterion.has_bound) =
                (objective.signed(objective.to_beat(cost)), true);
            criterion.slack = criterion.slack.at(cost.to_f64());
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
