//! Finding the directions by probing.
//!
//! A probe at the centre and one more on each axis show most directions. An axis that is level
//! there is taken to rise, and the search runs on that. But it may matter elsewhere, as when another
//! resource was the bottleneck, so it is tested again near the boundary before the answer stands.
//! Every answer is kept, so a direction can change at no cost in probes: the inner engine is built
//! anew, and told them all.

mod evidence;
mod survey;

use std::sync::Arc;

use evidence::Evidence;
use survey::{Survey, Wanted};

use super::redirect::History;
use crate::advice::Refusal;
use crate::engine::{
    Choice, Direction, Engine, Findings, Proposer, Question, Role, Spending, Stop, Verdicts,
};
use crate::error::OracleError;
use crate::measurements::Measurements;
use crate::{Answer, Probe, Progress, Status};

type Build = dyn Fn(&Question) -> Result<Box<dyn Engine>, Refusal> + Send;

pub(crate) struct Detect {
    /// With the directions that the inner engine was built for.
    question: Question,
    build: Box<Build>,
    engine: Box<dyn Engine>,
    evidence: Vec<Evidence>,
    history: History,
    /// Whether the survey before the search is over.
    has_opened: bool,
    /// Whether the inner engine has no more to search for.
    is_searched: bool,
    /// Why the directions are not good enough for the inner engine's answer to stand.
    doubt: Option<Stop>,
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
            has_opened: false,
            is_searched: false,
            doubt: Some(Stop::Untested),
        }))
    }

    /// What to do about the probes that the subjects' surveys want, unless they want none.
    fn survey(&mut self, wants: impl Fn(&Survey<'_>) -> Wanted) -> Option<Choice> {
        let (question, history) = (&self.question, &self.history);
        let (mut cells, mut is_hopeless) = (Vec::new(), false);
        for evidence in &self.evidence {
            match wants(&Survey { question, history, evidence }) {
                Wanted::Cells(more) => cells.extend(more),
                Wanted::Hopeless => is_hopeless = true,
            }
        }
        self.doubt = if cells.is_empty() {
            is_hopeless.then_some(Stop::DirectionsUnknown)
        } else {
            Some(Stop::Untested)
        };
        let idle = if history.open.is_empty() { Choice::Done } else { Choice::Wait };
        let next = cells.into_iter().find(|cell| history.is_new(cell));
        self.doubt.is_some().then(|| next.map_or(idle, Choice::Probe))
    }

    /// The probes that test the directions, once the inner engine has its answer.
    fn closing(&mut self) -> Option<Choice> {
        let status = self.engine.conclude().map_or(Status::Complete, |stop| stop.status());
        let findings = self.engine.findings(status);
        self.survey(|survey| survey.closing(&findings))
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

        self.engine = (self.build)(&self.question).map_err(OracleError::fatal)?;

        let mut answers = self.history.answers.iter();
        answers.try_for_each(|seen| self.engine.tell(seen.index(), None, seen.answer().clone()))
    }
}

impl Proposer for Detect {
    fn choose(&mut self, role: Role, spending: Spending) -> Choice {
        if !self.has_opened {
            if role == Role::Check {
                return Choice::Done;
            }
            if let Some(choice) = self.survey(|survey| survey.opening()) {
                return choice;
            }
            // If the survey found no allowed cell to stand on, the inner engine finds one.
            self.has_opened = self.evidence.iter().any(|evidence| !evidence.values.is_empty());
        }
        self.doubt = Some(Stop::Untested);
        let choice = self.engine.choose(role, spending);
        match role {
            Role::Search => self.is_searched = choice == Choice::Done,
            Role::Check
                if self.is_searched && choice == Choice::Done && self.history.open.is_empty() =>
            {
                return self.closing().unwrap_or(choice);
            }
            Role::Check => {}
        }
        choice
    }

    fn start(&mut self, cell: &[u64], role: Role) {
        self.history.open.push(cell.to_vec());
        self.engine.start(cell, role);
    }

    /// Any answer may turn a direction.
    fn needs(&self, _cell: &[u64], _role: Role) -> bool {
        true
    }

    fn has_undecided(&self) -> bool {
        self.engine.has_undecided()
    }

    fn conclude(&mut self) -> Option<Stop> {
        if self.doubt != Some(Stop::DirectionsUnknown) {
            self.closing();
        }
        self.doubt.clone().or_else(|| self.engine.conclude())
    }
}

impl Engine for Detect {
    fn tell(
        &mut self,
        cell: &[u64],
        _order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        self.engine.tell(cell, None, answer.clone())?;

        self.history.record(cell, &answer);
        let seen = Probe::new(cell, answer);
        self.evidence.iter_mut().for_each(|evidence| evidence.add(&self.question, &seen));
        self.follow_evidence()
    }

    fn withdraw(&mut self, cell: &[u64], _order: Option<u64>) {
        self.history.close(cell);

        self.engine.withdraw(cell, None);
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.engine.forgives(cell, error)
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
        let mut findings = self.engine.findings(status);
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
        if self.doubt.is_some() {
            // What looks out of order may only be a direction that was not found yet.
            (findings.status, findings.conflict) = (status, None);
        }
        findings
    }
}
