//! Finding the directions by probing.
//!
//! A probe at the centre and one more on each axis show most directions. An axis that is level
//! there is taken to rise, and the search runs on that. But it may matter elsewhere, as when another
//! resource was the bottleneck, so it is tested again near the boundary before the answer stands.
//! Every answer is kept, so a direction can change at no cost in probes: the inner engine is built
//! anew, and told them all.

mod evidence;
mod survey;

use evidence::Evidence;
use survey::{Survey, Wanted};

use super::redirect::History;
use crate::advice::Refusal;
use crate::engine::{Direction, Engine, Findings, Question, Stop};
use crate::error::OracleError;
use crate::measurements::Measurements;
use crate::{Answer, Probe, Progress, Status, Step};

type Build = dyn Fn(&Question) -> Result<Box<dyn Engine>, Refusal> + Send;

pub(crate) struct Detect {
    /// With the directions that the inner engine was built for.
    question: Question,
    build: Box<Build>,
    engine: Box<dyn Engine>,
    evidence: Vec<Evidence>,
    history: History,
    /// The open probes that the inner engine did not ask for.
    own: Vec<Vec<u64>>,
    probes: u64,
    budget: Option<u64>,
    /// Whether the survey before the search is over.
    has_opened: bool,
    /// The status, unless the directions are good enough for the inner engine's own to stand.
    status: Option<Status>,
}

impl Detect {
    /// `build` makes an engine for a question whose directions are stated.
    pub(crate) fn wrap(
        question: &Question,
        build: impl Fn(&Question) -> Result<Box<dyn Engine>, Refusal> + Send + 'static,
    ) -> Result<Box<dyn Engine>, Refusal> {
        let subjects =
            (0..question.subjects.len()).filter(|&place| question.subjects[place].detect);
        let shape = question.grid.shape();
        let evidence: Vec<_> = subjects.map(|place| Evidence::new(place, shape.len())).collect();
        let mut stated = question.clone();
        stated.subjects.iter_mut().for_each(|subject| subject.detect = false);
        let engine = build(&stated)?;
        if evidence.is_empty() || shape.contains(&0) {
            return Ok(engine);
        }
        Ok(Box::new(Self {
            question: stated,
            build: Box::new(build),
            engine,
            evidence,
            history: History::default(),
            own: Vec::new(),
            probes: 0,
            budget: question.options.budget,
            has_opened: false,
            status: Some(Status::Interrupted),
        }))
    }

    /// What to do about the probes that the subjects' surveys want, unless they want none.
    fn survey(&mut self, wants: impl Fn(&Survey<'_>) -> Wanted) -> Option<Step> {
        let (question, history) = (&self.question, &self.history);
        let (mut cells, mut is_hopeless) = (Vec::new(), false);
        for evidence in &self.evidence {
            match wants(&Survey { question, history, evidence }) {
                Wanted::Cells(more) => cells.extend(more),
                Wanted::Hopeless => is_hopeless = true,
            }
        }
        if cells.is_empty() && !is_hopeless {
            return None;
        }
        let has_budget = self.budget.is_none_or(|budget| self.probes < budget);
        let has_job = history.open.len() < question.options.jobs;
        let status = if cells.is_empty() { Status::Undecided } else { Status::Budget };
        Some(match cells.into_iter().find(|cell| history.is_new(cell)) {
            Some(cell) if has_budget && has_job => {
                self.own.push(cell.clone());
                self.give(cell)
            }
            _ if !history.open.is_empty() => Step::Waiting,
            _ => {
                self.status = Some(status);
                Step::Finished
            }
        })
    }

    fn give(&mut self, cell: Vec<u64>) -> Step {
        self.history.open.push(cell.clone());
        self.set_probes(self.probes + 1);
        Step::Probe(cell)
    }

    /// Builds the inner engine anew, if the evidence has turned a direction.
    fn follow_evidence(&mut self) -> Result<(), OracleError> {
        let mut has_turned = false;
        for evidence in &self.evidence {
            for (k, way) in
                self.question.subjects[evidence.subject].directions.iter_mut().enumerate()
            {
                let shown = evidence.direction(k).unwrap_or(Direction::Rises);
                has_turned |= std::mem::replace(way, shown) != shown;
            }
        }
        if !has_turned {
            return Ok(());
        }
        self.question.options.budget = self.budget;
        self.engine = (self.build)(&self.question).map_err(OracleError::fatal)?;
        self.engine.set_probes(self.probes);
        self.own.clone_from(&self.history.open);
        let mut answers = self.history.answers.iter();
        answers.try_for_each(|seen| self.engine.tell(seen.index(), None, seen.answer().clone()))
    }
}

impl Engine for Detect {
    fn ask(&mut self) -> Step {
        self.status = Some(Status::Interrupted);
        if !self.has_opened {
            if let Some(step) = self.survey(|survey| survey.opening()) {
                return step;
            }
            // If the survey found no allowed cell to stand on, the inner engine finds one.
            self.has_opened = self.evidence.iter().any(|evidence| !evidence.values.is_empty());
        }
        // The inner engine might ask for a cell that is being probed already.
        if !self.own.is_empty() {
            return Step::Waiting;
        }
        match self.engine.ask() {
            Step::Probe(cell) => self.give(cell),
            Step::Waiting => Step::Waiting,
            Step::Finished => {
                let findings = self.engine.findings();
                self.survey(|survey| survey.closing(&findings)).unwrap_or_else(|| {
                    self.status = None;
                    Step::Finished
                })
            }
        }
    }

    fn tell(
        &mut self,
        cell: &[u64],
        _order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        self.engine.tell(cell, None, answer.clone())?;
        self.own.retain(|own| own != cell);
        self.history.record(cell, &answer);
        let seen = Probe::new(cell, answer);
        self.evidence.iter_mut().for_each(|evidence| evidence.add(&self.question, &seen));
        self.follow_evidence()
    }

    fn withdraw(&mut self, cell: &[u64], _order: Option<u64>) {
        self.history.close(cell);
        self.own.retain(|own| own != cell);
        self.engine.withdraw(cell, None);
    }

    fn set_probes(&mut self, probes: u64) {
        self.probes = probes;
        self.engine.set_probes(probes);
    }

    fn end_budget(&mut self) {
        self.budget = Some(0);
        self.engine.end_budget();
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.engine.forgives(cell, error)
    }

    fn is_check(&self, cell: &[u64]) -> bool {
        match self.own.iter().any(|own| own == cell) {
            true => self.engine.findings().verdicts.verdict(cell).is_some(),
            false => self.engine.is_check(cell),
        }
    }

    fn progress(&self) -> Progress {
        let progress = Progress { running: self.history.open.len(), ..self.engine.progress() };
        if self.has_opened {
            progress
        } else {
            Progress { settled: 0.0, likely_left: None, ..progress }
        }
    }

    fn findings(&self) -> Findings {
        let mut findings = self.engine.findings();
        for evidence in &self.evidence {
            findings.question.subjects[evidence.subject].detect = true;
        }
        let shape = self.question.grid.shape();
        // An axis of one value has no direction to find.
        let way = |evidence: &Evidence, k: usize| {
            evidence.direction(k).or((shape[k] == 1).then_some(Direction::Rises))
        };
        let ways = |evidence: &Evidence| (0..shape.len()).map(|k| way(evidence, k)).collect();
        findings.detected =
            self.evidence.iter().map(|evidence| (evidence.subject, ways(evidence))).collect();
        if let Some(status) = self.status {
            // What looks out of order may only be a direction that was not found yet.
            (findings.status, findings.conflict) = (status, None);
            findings.stop = (status == Status::Undecided).then_some(Stop::DirectionsUnknown);
        }
        findings
    }
}
