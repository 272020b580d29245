//! Searching each group in turn, on one stack of layers and within one budget.

use std::sync::Arc;

use super::engine_stack;
use super::groups::Groups;
use super::rows::Rows;
#[cfg(feature = "process")]
use super::source::program::ask::NoMoreAnswers;
use super::source::{LastWords, Opened, Reviewed};
use super::stack::{AllSkipped, NoThreshold, Reused, Stack};
use super::watch::{Tracker, Watch};
use crate::advice::Refusal;
use crate::driver::{Probing, ProbingEnd};
use crate::engine::{Findings, Goal, Question, Scheduled, Stop, Wording};
use crate::measurements::Measurements;
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::report::Standing;
use crate::report::{Group, SplitVote};
use crate::{Answer, Status};

/// A group is guided by this many before it: enough to tell how far groups differ.
const GUIDING_GROUPS: usize = 5;

pub(super) struct Searching<'a> {
    pub(super) source: &'a Opened,
    pub(super) groups: &'a Arc<Groups>,
    pub(super) stack: &'a Stack,
    pub(super) waits_for_all: bool,
}

impl Searching<'_> {
    /// `questions` has one for each group. After a stop or a failure, the groups that are left are
    /// only told what the journal holds.
    pub(super) async fn run(
        &self,
        questions: Vec<Question>,
        watch: &mut Watch,
        stop: impl Future + Clone + Unpin,
    ) -> Result<Vec<Group>, Refusal> {
        let (all, mut done) = (self.groups.all(), Vec::<Group>::new());
        let mut is_halted = false;
        for (each, mut question) in all.iter().zip(questions) {
            let (spent, time_spent) = (self.stack.meter.count(), self.stack.timing().total());
            self.share_budget(&mut question, all.len(), all.len() - done.len());
            if let Some(recalled) = &self.stack.recalled {
                let own = |one: &Reused| {
                    Some(Reused { cell: self.groups.cell_in(each, &one.cell)?, ..one.clone() })
                };
                super::since::inform(&mut question, recalled.iter().filter_map(own))?;
            }
            let recent = &done[done.len().saturating_sub(GUIDING_GROUPS)..];
            let earlier = recent.iter().map(|group| group.findings.clone()).collect();
            let (mut engine, reused) = self.resumed(&question, earlier, each)?;
            let mut error = None;
            if !is_halted {
                let standing = self.standing(&question, &engine, each, [done.len(), all.len()]);
                let tracker = Tracker::new(watch, standing, &question, self.source.costly);
                match self.probe(&mut engine, &question, each, tracker, stop.clone()).await {
                    ProbingEnd::Finished => {}
                    ProbingEnd::Stopped => is_halted = true,
                    #[cfg(feature = "process")]
                    ProbingEnd::Failed(_, failure) if failure.get_ref().is::<NoMoreAnswers>() => {
                        is_halted = true;
                    }
                    ProbingEnd::Failed(_, failure) if failure.get_ref().is::<NoThreshold>() => {
                        return Err(refusal(&failure));
                    }
                    ProbingEnd::Failed(cell, failure) => {
                        is_halted = !failure.get_ref().is::<AllSkipped>();
                        error = Some((cell, failure));
                    }
                }
            }
            let mut findings = engine.findings();
            findings.probes = self.stack.meter.count() - spent;
            if error.as_ref().is_some_and(|(_, error)| error.get_ref().is::<AllSkipped>()) {
                (findings.status, findings.stop) = (Status::Undecided, Some(Stop::AllSkipped));
            }
            let time = self.stack.timing().total() - time_spent;
            let group = self.group(each, findings);
            done.push(Group { error: error.or(group.error), reused, time, ..group });
        }
        Ok(done)
    }

    /// An exact search may take all that is left. A noisy one would, so it gets an even share.
    fn share_budget(&self, question: &mut Question, groups: usize, groups_left: usize) {
        let budget = &mut question.options.budget;
        *budget = budget.map(|budget| budget.saturating_sub(self.stack.meter.count()));
        if let Some(noise) = &mut question.noise {
            noise.groups = groups;
            *budget = budget.map(|left| left / groups_left as u64);
            let now = tokio::time::Instant::now();
            let share = |end: tokio::time::Instant| {
                now + (end - now) / u32::try_from(groups_left).unwrap_or(u32::MAX)
            };
            self.stack.meter.set_deadline(self.stack.deadline.map(share));
        }
    }

    /// An engine that has been told the group's answers in the journal, and how many they were.
    fn resumed(
        &self,
        question: &Question,
        earlier: Vec<Findings>,
        each: &[u64],
    ) -> Result<(Scheduled, u64), Refusal> {
        let mut engine = engine_stack::engine(question, earlier)?;
        let mut told = 0;
        for reused in &self.stack.reused {
            let Some(cell) = self.groups.cell_in(each, &reused.cell) else { continue };
            let Some(answer) = reused.answer.clone() else {
                engine.withdraw(&cell, None);
                continue;
            };
            let refuse = |error| Refusal::new(format!("cannot reuse the journal: {error}"));
            engine.tell(&cell, None, self.admitted(question, answer)).map_err(refuse)?;
            told += 1;
        }
        if let Some(rows) = self.source.rows.as_ref().filter(|_| question.noise.is_none()) {
            let own = rows.iter().filter_map(|row| self.groups.cell_in(each, row));
            engine.engine = Box::new(Rows::new(engine.engine, &question.grid, own.collect()));
        }
        Ok((engine, told))
    }

    /// A cell of a table that says `OOM` has no number to compare, so `find` goes around it. The
    /// journal still has it as a fail, which is what other queries need.
    fn admitted(&self, question: &Question, answer: Answer<Measurements>) -> Answer<Measurements> {
        let goes_around = self.source.is_file() && matches!(question.goal, Goal::Find { .. });
        if goes_around && matches!(answer, Answer::Fail(_)) { Answer::Skip } else { answer }
    }

    fn standing(
        &self,
        question: &Question,
        engine: &Scheduled,
        each: &[u64],
        [done, all]: [usize; 2],
    ) -> Standing {
        let name = |grid: &crate::Grid| format!("{} ({} of {all})", grid.describe(each), done + 1);
        Standing {
            grid: question.grid.clone(),
            group: self.groups.each.as_ref().map(name),
            survey: engine.progress(),
            maximizes: matches!(&question.goal, Goal::Cheapest(cost) if cost.wording == Wording::Maximize),
            meter: self.stack.meter.clone(),
            earlier: self.stack.meter.count(),
            running: Vec::new(),
            is_draining: false,
            if_silent: self.source.if_silent,
            is_bounded: question.options.jobs == 1 || question.options.budget.is_some(),
        }
    }

    async fn probe(
        &self,
        engine: &mut Scheduled,
        question: &Question,
        each: &[u64],
        mut tracker: Tracker<'_>,
        stop: impl Future + Unpin,
    ) -> ProbingEnd {
        let probing = Probing {
            oracle: &self.groups.oracle(each, Admitted { searching: self, question }),
            meter: Some(&self.stack.meter),
            probes_before: 0,
            budget: question.options.budget,
            waits_for_all: self.waits_for_all,
        };
        probing.run(engine, stop, |event, engine| tracker.see(event, || engine.progress())).await
    }

    /// The findings, with what the source and the layers know of the same cells.
    fn group(&self, each: &[u64], findings: Findings) -> Group {
        let search_cell = |whole: &[u64]| self.groups.cell_in(each, whole);
        let source_cell = |cell: &[u64]| self.groups.source_cell(each, cell);
        let admission = self.stack.admission();
        let (mut warnings, error) = admission.review(&findings, &source_cell);
        let reviewed = Reviewed {
            findings: &findings,
            source_cell: &source_cell,
            search_cell: &search_cell,
            admit: &|cell, measured| admission.admit(cell, measured, false).ok(),
        };
        warnings.extend(self.source.review.iter().flat_map(|review| review(&reviewed)));
        let own_vote = |vote: SplitVote| Some(SplitVote { cell: search_cell(&vote.cell)?, ..vote });
        let own_words = |last_words: LastWords| -> LastWords {
            let (groups, each) = (self.groups.clone(), each.to_vec());
            Arc::new(move |cell| last_words(&groups.source_cell(&each, cell)))
        };
        Group {
            each: each.to_vec(),
            error,
            review: warnings,
            split_votes: self.stack.split_votes().into_iter().filter_map(own_vote).collect(),
            last_words: self.source.last_words.clone().map(own_words),
            ..Group::new(findings)
        }
    }
}

/// The stack's answers, as the question takes them.
struct Admitted<'a> {
    searching: &'a Searching<'a>,
    question: &'a Question,
}

#[async_trait]
impl Oracle for Admitted<'_> {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        let answer = self.searching.stack.oracle.probe(cell).await?;
        Ok(self.searching.admitted(self.question, answer))
    }
}

/// A mistake of usage that showed only once the source had answered.
fn refusal(error: &OracleError) -> Refusal {
    Refusal::new(error).with_help(error.advice().iter().cloned())
}
