//! Learning the directions from the probes.
//!
//! The inner engine searches on directions that fit every answer so far. All answers are kept, so a
//! direction can turn at no cost in probes: the engine is built anew, and told them all.
//!
//! | file | job |
//! | --- | --- |
//! | `evidence` | which directions fit, and which of them the probes have shown |
//! | `survey` | probes that look for the directions first |
//! | `trial` | probes that test a guess before the answer stands |
//! | `crashes` | the directions of crashes |
//! | `breach` | what is wrong, if no directions fit |

mod breach;
mod crashes;
mod evidence;
mod survey;
mod trial;

use std::collections::HashSet;
use std::sync::Arc;

use evidence::Evidence;
use num_bigint::BigUint;
use survey::{Survey, Wanted};

use super::redirect::History;
use crate::advice::Refusal;
use crate::engine::{
    Breach, Choice, Crashes, Direction, Disorder, Engine, Findings, Goal, Proposer, Question, Role,
    Seen, Spending, Stop, Verdicts,
};
use crate::error::OracleError;
use crate::grid::long_axes;
use crate::measurements::Measurements;
use crate::order::{AxisSet, Cell, Clause, axis_set};
use crate::{Answer, Axis, Probe, Progress, Status, Value};

/// An optimum gives up on a proof after this many crashes that fit no directions.
const MOST_LONE_CRASHES: usize = 12;

type Build = dyn Fn(&Question) -> Result<Box<dyn Engine>, Refusal> + Send;

pub(crate) struct Learner {
    pub(super) asked: Question,
    /// What the inner engine was built for.
    pub(super) premise: Question,
    build: Box<Build>,
    engine: Box<dyn Engine>,
    /// It stays empty until there is something to learn.
    pub(super) history: History,
    /// For each subject that is watched, by its place.
    evidence: Vec<(usize, Evidence)>,
    /// Once a cell has crashed: whether each ran.
    ran: Option<Evidence>,
    /// The best pass of an optimum, by its place in the history.
    best: Option<usize>,
    /// The answers that lost to a proven optimum, and contradict the proof's premise.
    set_aside: HashSet<usize>,
    /// Whether the survey before the search is over.
    pub(super) has_opened: bool,
    /// Whether the inner engine had its answer when it was last asked.
    is_searched: bool,
    /// Whether the search of an optimum has met more than a proof could bear.
    is_refuted: bool,
    /// What the test of the directions last wanted.
    wanted: Wanted,
}

impl Learner {
    /// `build` makes an engine for a question whose directions are stated.
    pub(crate) fn new(
        question: &Question,
        build: impl Fn(&Question) -> Result<Box<dyn Engine>, Refusal> + Send + 'static,
    ) -> Result<Self, Refusal> {
        let mut premise = question.clone();
        premise.subjects.iter_mut().for_each(|subject| subject.detect = false);
        let watched = question.subjects.iter().enumerate().filter(|(_, subject)| {
            subject.detect || subject.needs_probe() && question.is_optimum()
        });
        let is_empty = question.grid.shape().contains(&0);
        let evidence = watched.filter(|_| !is_empty).map(|(place, subject)| {
            let slack = question.stated_slack(place);
            (place, Evidence::new(falling(&subject.directions), slack))
        });
        let evidence: Vec<_> = evidence.collect();
        let opens = if question.is_optimum() {
            // Hints stand in for the survey, so a run that is being recalled may have had none.
            let is_recalled = question.since.as_ref().is_some_and(|since| since.before.is_none());
            question.tests_directions() && question.hints().is_none() && !is_recalled
        } else {
            !question.assumes_rising
        };
        Ok(Self {
            asked: question.clone(),
            engine: build(&premise)?,
            premise,
            build: Box::new(build),
            history: History::default(),
            has_opened: evidence.is_empty() || !opens,
            evidence,
            ran: None,

            best: None,
            set_aside: HashSet::new(),
            is_searched: false,
            is_refuted: false,
            wanted: Wanted::Nothing,
        })
    }

    pub(super) fn best(&self) -> Option<&Seen> {
        self.best.map(|place| &self.history.answers[place])
    }

    /// The worst way in which the answers break the premise, if they do.
    pub(super) fn breach(&self) -> Option<Breach> {
        let breaches =
            self.evidence.iter().filter_map(|(place, of)| of.breach(*place, &self.asked.grid));
        let gravity = |(breach, share): &(Breach, f64)| share + f64::from(!breach.is_wiggle());
        let worst = breaches.max_by(|a, b| gravity(a).total_cmp(&gravity(b)));
        let is_scattered = self.ran.as_ref().is_some_and(|ran| ran.disorder() > 0.0);
        worst.map(|(breach, _)| breach).or(is_scattered.then_some(Breach::Crashes))
    }

    /// The evidence for each subject whose directions are learnt.
    fn learnt(&self) -> impl Iterator<Item = (usize, &Evidence)> {
        // While every fail is a crash, a source of verdicts passes just where it runs.
        let only_passes =
            |own: &Evidence| own.values.iter().all(|(_, value)| matches!(value, Value::Bool(true)));
        let merged = self.ran.as_ref().filter(|_| {
            self.asked.is_pass_fail()
                && self.evidence.first().is_some_and(|(_, own)| only_passes(own))
        });
        let learnt = self.evidence.iter().filter(|(place, _)| self.asked.subjects[*place].detect);
        learnt.map(move |(place, own)| (*place, merged.filter(|_| *place == 0).unwrap_or(own)))
    }

    fn survey<'a>(&'a self, subject: Option<usize>, evidence: &'a Evidence) -> Survey<'a> {
        let own = self.asked.limits.iter().filter(|limit| Some(limit.subject) == subject).cloned();
        let limits = own.chain(subject.is_none().then(|| crashes::limit(0))).collect();
        Survey { question: &self.asked, history: &self.history, subject, limits, evidence }
    }

    /// What the directions that are only guessed call for, before the answer stands.
    fn trial(&self) -> Wanted {
        let best = self.best().map(Seen::index);
        let mut wanted = Wanted::Nothing;
        for (place, evidence) in self.learnt() {
            let survey = self.survey(Some(place), evidence);
            let values = &evidence.values;
            let base = if self.asked.is_pareto() { values.first() } else { values.last() };
            let base = best.or(base.map(|(cell, _)| &cell[..]));
            let words =
                base.filter(|_| self.asked.is_optimum()).and_then(|base| survey.words(base));
            wanted = wanted.and(match (words, self.asked.tests_directions()) {
                (Some(cell), true) => Wanted::Cells(vec![cell]),
                (None, true) => survey.trial(best, &|_| false),
                (Some(_), false) => Wanted::Doubt,
                (None, false) => Wanted::Nothing,
            });
        }
        let has_cones = self.premise.crashes == Crashes::AsLimits
            || self.premise.limits.len() > self.asked.limits.len();
        if let Some(ran) = self.ran.as_ref().filter(|ran| has_cones && ran.disorder() == 0.0) {
            // A crash in the cone of a fail that ran the same way adds nothing to the proof.
            let is_spare = |crash: &[u64]| {
                let fails = |seen: &&Seen| seen.entry().is_some() && !self.asked.passes(seen);
                let covers = |seen: &Seen| Clause::new(crash, seen.index()).refutes(ran.falling);
                self.premise.crashes == Crashes::AsLimits
                    && self.history.answers.iter().filter(fails).any(covers)
            };
            wanted = wanted.and(match self.survey(None, ran).trial(best, &is_spare) {
                Wanted::Cells(_) if !self.tests_crashes() => Wanted::Doubt,
                Wanted::Hopeless => Wanted::Doubt,
                wanted => wanted,
            });
        }
        wanted
    }

    pub(super) fn is_tested(&self) -> bool {
        self.trial() == Wanted::Nothing
    }

    fn has_match(&self) -> bool {
        let Goal::Find { matching, .. } = &self.asked.goal else { return false };
        self.evidence
            .iter()
            .flat_map(|(_, of)| &of.values)
            .any(|(_, value)| matching.contains(value))
    }

    fn tests_crashes(&self) -> bool {
        self.asked.options.verify != Some(0)
            || self.learnt().next().is_some() && self.asked.tests_directions()
    }

    /// Takes the answer at this place in the history as evidence.
    fn weigh(&mut self, place: usize) {
        let (seen, question) = (&self.history.answers[place], &self.asked);
        let value = |subject: usize| question.subjects[subject].value(seen.index(), seen.entry()?);
        for (subject, evidence) in &mut self.evidence {
            value(*subject).into_iter().for_each(|value| evidence.add(seen.index(), value));
        }
        let is_better = |cost| {
            self.best
                .is_none_or(|best| Some(cost) < question.cost_of_pass(&self.history.answers[best]))
        };
        if question.is_optimum() && question.cost_of_pass(seen).is_some_and(is_better) {
            self.best = Some(place);
        }

        let from = if self.ran.is_some() { place } else { 0 };
        if self.ran.is_some() || seen.is_crash() {
            let ran = self.ran.get_or_insert_with(|| Evidence::new(0, 0.0));
            for seen in self.history.answers[from..=place]
                .iter()
                .filter(|seen| *seen.answer() != Answer::Skip)
            {
                ran.add(seen.index(), (!seen.is_crash()).into());
            }
        }
    }

    /// Builds the inner engine anew, if the evidence has changed the premise.
    fn follow_evidence(&mut self) -> Result<(), OracleError> {
        let (asked, shape, is_tested) =
            (&self.asked, self.asked.grid.shape(), self.tests_crashes());

        let mut premise = asked.clone();
        premise.subjects.iter_mut().for_each(|subject| subject.detect = false);
        for (place, evidence) in
            self.evidence.iter_mut().filter(|(place, _)| asked.subjects[*place].detect)
        {
            // Verdicts likely turn to fails where crashes begin.
            let ran = self.ran.as_mut().filter(|_| *place == 0 && asked.is_pass_fail());
            let guess = falling(&asked.subjects[*place].directions);
            evidence.choose(ran.map_or(guess, |ran| ran.choose(guess)));
            premise.subjects[*place].directions = evidence.directions(shape.len());
        }
        if let Some(ran) = &mut self.ran {
            crashes::settle(&mut premise, ran, is_tested);
        }
        let key = |question: &Question| {
            (
                question.crashes,
                question.subjects.iter().map(|of| falling(&of.directions)).collect::<Vec<_>>(),
            )
        };
        if key(&premise) != key(&self.premise) {
            self.set_aside.clear();
            (self.engine, self.is_searched) = (self.built(&premise)?, false);
            self.premise = premise;
        }
        Ok(())
    }

    /// An engine that has been told every answer.
    fn built(&self, premise: &Question) -> Result<Box<dyn Engine>, OracleError> {
        let mut engine = (self.build)(premise).map_err(OracleError::fatal)?;
        for (place, seen) in self.history.answers.iter().enumerate() {
            let answer =
                if self.set_aside.contains(&place) { &Answer::Skip } else { seen.answer() };
            engine.tell(seen.index(), None, answer.clone())?;
        }
        Ok(engine)
    }

    /// In a long search, the two answers that contradict each other may never have been compared.
    fn weigh_conflict(&mut self) -> Result<(), OracleError> {
        let Some(conflict) = self.engine.findings(Status::Contradiction).conflict else {
            return Ok(());
        };
        let all = self.evidence.iter_mut().map(|(_, evidence)| evidence);
        for evidence in all.chain(&mut self.ran) {
            evidence.compare_cells(conflict.passing.index(), conflict.failing.index());
        }
        self.follow_evidence()
    }

    /// Whether an optimum's premise is so far off that a proof from it would mean nothing.
    fn is_hopeless(&self) -> bool {
        let crashes = self.history.answers.iter().filter(|seen| seen.is_crash());
        match self.breach() {
            _ if self.asked.states_directions() => false,
            Some(Breach::Unordered { .. }) => true,
            _ if self.is_searched => false,
            Some(Breach::Crashes) => crashes.count() > MOST_LONE_CRASHES,
            breach => breach.is_some_and(|breach| !breach.is_wiggle()),
        }
    }

    /// A frontier whose crashes turned out to lie among its fails reads as if they were fails.
    fn without_crash_limit(&self, findings: &Findings) -> Option<Findings> {
        let is_apart = self.premise.crashes == Crashes::Alone && !self.asked.is_optimum();
        let mut premise =
            (is_apart && findings.status == Status::Complete).then(|| self.premise.clone())?;
        premise.subjects.truncate(self.asked.subjects.len());
        premise.limits.truncate(self.asked.limits.len());
        premise.crashes = Crashes::AsLimits;
        let mut engine = self.built(&premise).ok()?;
        let is_done = engine.choose(Role::Search, Spending::default()) == Choice::Done;
        let plain = engine.findings(Status::Complete);
        let agrees = plain.status == Status::Complete
            && plain.verdicts.counts() == findings.verdicts.counts();
        (is_done && agrees).then_some(plain)
    }
}

/// The most probes of an optimum that learns its directions, if it takes `bound` with them stated.
/// Directions that a probe has refuted are never taken again.
pub(crate) fn learning_bound(question: &Question, bound: BigUint) -> BigUint {
    let (axes, long) = (question.grid.axes(), long_axes(question.grid.shape()).len());
    let subjects = question.subjects.iter().filter(|subject| subject.detect).count();
    let words: u64 = axes.iter().filter(|axis| axis.is_of_words()).map(Axis::len).sum();
    let search = bound + subjects * trial::most_probes(long) + words;
    if long <= 1 {
        return search * (subjects + 1) + 2_u8;
    }
    search * ((BigUint::from(1_u8) << (long * subjects)) + long * subjects) + (1 + long)
}

fn falling(directions: &[Direction]) -> AxisSet {
    axis_set((0..directions.len()).filter(|&k| directions[k] == Direction::Falls))
}

impl Proposer for Learner {
    fn choose(&mut self, role: Role, spending: Spending) -> Choice {
        if !self.has_opened && role == Role::Search {
            // Verdicts show directions only at the boundary, to which the search of an optimum leads.
            let is_verdict = |place: usize| place == 0 && self.asked.is_pass_fail();
            let surveyed = || {
                self.learnt().filter(|&(place, _)| !(is_verdict(place) && self.asked.is_optimum()))
            };
            let opening = |(place, evidence)| self.survey(Some(place), evidence).opening();
            let wanted = surveyed().map(opening).fold(Wanted::Nothing, Wanted::and);
            // If the survey found no cell to stand on, the inner engine finds one.
            let has_base = surveyed().all(|(_, evidence)| !evidence.values.is_empty());
            self.wanted = if wanted == Wanted::Hopeless && self.ran.is_some() {
                Wanted::Nothing
            } else {
                wanted
            };
            self.has_opened = self.wanted == Wanted::Nothing && has_base;
        } else if role == Role::Search {
            self.wanted = Wanted::Nothing;
        }
        let may_go_on = matches!(self.wanted, Wanted::Nothing | Wanted::Doubt) && !self.is_refuted;
        let choice = if may_go_on { self.engine.choose(role, spending) } else { Choice::Done };
        if role == Role::Check || choice != Choice::Done {
            self.is_searched &= role == Role::Check;
            return choice;
        }
        if may_go_on && !self.engine.is_contradicted() {
            let is_needed = |cell: &Cell| self.engine.needs(cell, Role::Search);
            self.is_searched = !self.history.open.iter().any(is_needed) || self.is_searched;
            let has_answer = self.is_searched && !self.has_match();
            self.wanted = if has_answer { self.trial() } else { Wanted::Nothing };
        }
        match &self.wanted {
            Wanted::Cells(cells) => cells
                .iter()
                .find(|cell| self.history.is_new(cell))
                .cloned()
                .map_or(Choice::Wait, Choice::Probe),
            Wanted::Nothing | Wanted::Doubt | Wanted::Hopeless => Choice::Done,
        }
    }

    fn start(&mut self, cell: &[u64], role: Role) {
        self.history.open.push(cell.to_vec());
        self.engine.start(cell, role);
    }

    /// While a direction is unknown, any answer may turn it.
    fn needs(&self, cell: &[u64], role: Role) -> bool {
        self.learnt().next().is_some()
            || matches!(self.wanted, Wanted::Cells(_))
            || self.engine.needs(cell, role)
    }

    fn has_undecided(&self) -> bool {
        self.engine.has_undecided()
    }

    fn conclude(&mut self) -> Option<Stop> {
        if self.wanted == Wanted::Hopeless {
            Some(Stop::DirectionsUnknown)
        } else {
            self.engine.conclude()
        }
    }
}

impl Engine for Learner {
    fn tell(
        &mut self,
        cell: &[u64],
        _order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        if self.evidence.is_empty() && self.ran.is_none() {
            if !matches!(answer, Answer::Fail(_)) {
                self.history.close(cell);
                return self.engine.tell(cell, None, answer);
            }
            let earlier = self.engine.findings(Status::Interrupted).answers;
            earlier.iter().for_each(|seen| self.history.record(seen.index(), seen.answer()));
        }
        let (was_contradicted, was_searched) = (self.engine.is_contradicted(), self.is_searched);
        self.engine.tell(cell, None, answer.clone())?;
        // The engine forgives a check whose number it cannot read, as if it had been skipped.
        let seen = Probe::new(cell, answer);
        self.history.record(
            cell,
            if self.asked.is_readable(&seen) { seen.answer() } else { &Answer::Skip },
        );
        let place = self.history.answers.len() - 1;
        self.weigh(place);
        self.follow_evidence()?;
        if self.engine.is_contradicted() && !was_contradicted {
            self.weigh_conflict()?;
        }
        self.is_refuted |= self.asked.is_optimum() && self.is_hopeless();
        // A challenge that loses never spoils a proof. A plain check of stated directions does.
        let is_challenge = self.asked.has_numbers() || !self.asked.states_directions();
        if is_challenge
            && self.engine.is_contradicted()
            && was_searched
            && self.is_searched
            && !was_contradicted
            && self.best.is_some_and(|best| best != place)
        {
            self.set_aside.insert(place);
            self.engine = self.built(&self.premise)?;
        }
        Ok(())
    }

    fn withdraw(&mut self, cell: &[u64], _order: Option<u64>) {
        self.history.close(cell);
        self.engine.withdraw(cell, None);
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.engine.forgives(cell, error)
    }

    fn is_contradicted(&self) -> bool {
        self.is_refuted || self.engine.is_contradicted()
    }

    fn verdicts(&self) -> Arc<dyn Verdicts> {
        self.engine.verdicts()
    }

    fn progress(&self, spending: Spending) -> Progress {
        let progress = self.engine.progress(spending);
        if self.has_opened {
            progress
        } else {
            Progress { settled: 0.0, likely_left: None, ..progress }
        }
    }

    fn findings(&self, status: Status) -> Findings {
        let findings = self.engine.findings(status);
        let mut findings = self.without_crash_limit(&findings).unwrap_or(findings);
        let shape = self.asked.grid.shape();
        for (place, evidence) in self.learnt() {
            let (unknown, ways) = (evidence.unknown(shape), evidence.directions(shape.len()));
            let shown =
                ways.into_iter().enumerate().map(|(k, way)| (!unknown.contains(&k)).then_some(way));
            findings.detected.push((place, shown.collect()));
            findings.question.subjects[place].detect = true;
        }
        findings.is_guessed = self.wanted == Wanted::Doubt;
        if !self.has_opened && self.wanted != Wanted::Nothing || self.wanted == Wanted::Hopeless {
            // What looks out of order may only be a direction that was not found yet.
            (findings.status, findings.conflict) = (status, None);
        }
        if !self.set_aside.is_empty() {
            findings.answers.clone_from(&self.history.answers);
            findings.doubtful = findings.doubtful.max(1.into());
            let disorder = |(subject, evidence): &(usize, Evidence)| {
                let (_, worst) = evidence.comparisons.worst(evidence.falling, 0)?;
                let seen = |at: usize| {
                    self.history
                        .answers
                        .iter()
                        .find(|seen| seen.index() == evidence.values[at].0)
                        .cloned()
                };
                Some(Disorder {
                    subject: *subject,
                    pair: [seen(worst.pair[0])?, seen(worst.pair[1])?],
                    size: worst.size,
                })
            };
            findings.disorder = self.evidence.iter().filter_map(disorder).collect();
        }
        findings
    }
}
