//! Challenging an optimum, and going on without a premise.
//!
//! Once the best cell is proven, a model that assumes no direction names the cells that are
//! likeliest to beat it, also among those that the premise ruled out. If one wins, or if no
//! directions fit the probes, the model alone leads the search, and the answer is not proven.

pub(super) mod belief;
pub(super) mod candidates;
pub(super) mod probed;
mod rival;

use std::collections::HashMap;
use std::sync::Arc;

use probed::Probed;
use rival::{Contest, Rival};

use super::directions::Learner;
use crate::engine::{
    Breach, Choice, Engine, Findings, Objective, Optimum, Proposer, Role, Slack, Solution,
    Spending, Stop, Verdicts,
};
use crate::error::OracleError;
use crate::grid::long_axes;
use crate::measurements::Measurements;
use crate::order::Region;
use crate::{Answer, Progress, Status};

/// A cell with a smaller chance than this to win is not likely to.
const LIKELY: f64 = 0.1;
/// The most probes that the model chooses, for each axis and one more, however likely they are.
const MOST_PROBES_PER_AXIS: usize = 40;
/// The largest grid that is listed, to see whether every rival was probed.
const LISTED_CELLS: usize = 1 << 14;
/// The answers of an earlier run that are replayed, to find where its challenge began.
const REPLAYED_ANSWERS: usize = 2000;

struct Challenge {
    learner: Learner,
    objective: Objective,
    /// How many answers there were when the proof was whole, or when the premise was dropped.
    since: Option<usize>,
    /// Whether a cell was likely to win after so many answers.
    was_likely: HashMap<usize, bool>,
}

/// `learner`, whose answer is challenged if it seeks an optimum.
pub(crate) fn challenged(learner: Learner) -> Box<dyn Engine> {
    match learner.asked.objective().filter(|_| learner.asked.is_optimum()).cloned() {
        Some(objective) => {
            Box::new(Challenge { learner, objective, since: None, was_likely: HashMap::new() })
        }
        None => Box::new(learner),
    }
}

impl Challenge {
    /// Whether the model leads the search, since the premise has failed. Stated directions that
    /// are plainly wrong end it at once, so that the user hears of them.
    fn is_adrift(&self) -> bool {
        let question = &self.learner.asked;
        let may_go_on = || {
            question.options.verify != Some(0)
                && self.learner.breach().is_some_and(Breach::is_wiggle)
        };
        self.learner.is_contradicted() && (!question.states_directions() || may_go_on())
    }

    /// Whether the model makes the checks. With verdicts alone or no pass, it has little to go on.
    fn has_numbers(&self) -> bool {
        self.learner.asked.has_numbers() && self.learner.best().is_some()
    }

    /// The best rival after the first `count` answers.
    fn rival(&mut self, count: usize, running: bool) -> Option<Rival> {
        let (history, question) = (&self.learner.history, &self.learner.asked);
        let (answers, later) = history.answers.split_at(count);
        let running = if running { &history.open[..] } else { &[] };
        let is_new = |cell: &[u64]| {
            !running.iter().any(|other| other == cell)
                && (!history.is_closed(cell) || later.iter().any(|seen| seen.index() == cell))
        };
        let rival =
            Contest { question, objective: &self.objective, answers, running }.rival(is_new);
        self.was_likely
            .entry(count)
            .or_insert(rival.as_ref().is_some_and(|rival| rival.chance >= LIKELY));
        rival
    }

    /// The model's next probe, until several in a row were unlikely to win, and lost.
    fn next(&mut self, spending: Spending) -> Choice {
        let (question, count) = (&self.learner.asked, self.learner.history.answers.len());
        let (since, patience) =
            (*self.since.get_or_insert(count), long_axes(question.grid.shape()).len() + 1);
        // A slack that is learnt needs the disorder to be found, whatever `verify` says.
        let learns_slack = question.subjects.iter().any(|subject| subject.slack == Slack::Auto);
        let checks = (question.options.checks(&question.grid) as usize).max(if learns_slack {
            patience
        } else {
            0
        });
        let is_disordered =
            self.learner.breach().is_some() && checks > 0 || self.learner.is_contradicted();
        let most = if is_disordered { MOST_PROBES_PER_AXIS * patience } else { checks };
        if count - since + spending.running >= most {
            return Choice::Done;
        }
        // What an earlier challenge found out still holds, as far as its answers do.
        let has_ended = question.hints().is_some_and(|hints| hints.status != Status::Interrupted);
        let change = |subject| question.change_since(subject, &self.learner.history.answers);
        let changes: Option<Vec<_>> = (0..question.subjects.len()).map(change).collect();
        let patience = match changes.filter(|_| has_ended) {
            Some(changes) if changes.iter().all(|&change| change == [1.0; 2]) => 1,
            Some(_) => patience.div_ceil(2),
            None => patience,
        };
        let Some(rival) = self.rival(count, true) else { return Choice::Done };
        let won =
            self.learner.history.answers.iter().rposition(|seen| Some(seen) == self.learner.best());
        // Each probe that is running is one more that was unlikely, or the model would say so.
        let first = (count + spending.running).saturating_sub(patience).min(count);
        let is_quiet = count + spending.running
            >= since.max(won.map_or(0, |won| won + 1)) + patience
            && (first..=count).rev().all(|count| {
                self.was_likely.get(&count).copied().map_or_else(
                    || self.rival(count, false).is_none_or(|rival| rival.chance < LIKELY),
                    |was| !was,
                )
            });
        if is_quiet { Choice::Done } else { Choice::Probe(rival.cell) }
    }

    /// Whether every cell that could beat the best has a verdict of its own.
    fn is_exhausted(&self) -> bool {
        let (question, probed) =
            (&self.learner.asked, Probed::new(&self.learner.asked, &self.learner.history.answers));
        let bar = self
            .learner
            .best()
            .and_then(|best| question.cost_of_pass(best))
            .map(|cost| self.objective.to_beat(cost));
        let is_out = |cell: &Vec<u64>| {
            let is_dear = question.free_cost(cell).zip(bar).is_some_and(|(cost, bar)| cost >= bar);
            is_dear || probed.verdict(cell).is_some() || !question.allows(cell)
        };
        let cells =
            Region::whole(question.grid.shape()).and_then(|whole| whole.cells_up_to(LISTED_CELLS));
        cells.is_some_and(|cells| cells.iter().all(is_out))
    }
}

impl Proposer for Challenge {
    fn choose(&mut self, role: Role, spending: Spending) -> Choice {
        if self.is_adrift() {
            return if role == Role::Search { self.next(spending) } else { Choice::Done };
        }
        match role {
            Role::Search => {
                let choice = self.learner.choose(role, spending);
                let is_whole =
                    choice == Choice::Done && (self.since.is_some() || spending.running == 0);
                self.since =
                    is_whole.then(|| self.since.unwrap_or(self.learner.history.answers.len()));
                choice
            }
            // The search is cut short or still runs, so there is no proof to challenge.
            Role::Check if self.has_numbers() && self.since.is_none() => Choice::Done,
            Role::Check if self.learner.is_contradicted() => Choice::Done,
            Role::Check if self.has_numbers() => self.next(spending),
            Role::Check => match self.learner.choose(role, spending) {
                Choice::Done if self.since.is_some() && self.learner.breach().is_some() => {
                    self.next(spending)
                }
                choice => choice,
            },
        }
    }

    fn start(&mut self, cell: &[u64], role: Role) {
        self.learner.start(cell, role);
    }

    /// Any probe may win.
    fn needs(&self, cell: &[u64], role: Role) -> bool {
        self.is_adrift()
            || self.has_numbers()
                && self.since.is_none()
                && !self.learner.is_contradicted()
                && self.learner.asked.options.verify != Some(0)
            || self.learner.needs(cell, role)
    }

    fn has_undecided(&self) -> bool {
        self.learner.has_undecided()
    }

    fn conclude(&mut self) -> Option<Stop> {
        let stop = self.learner.conclude();
        match self.learner.is_contradicted() && !self.learner.asked.states_directions() {
            true if self.is_exhausted() => None,
            true => Some(Stop::NotMonotone),
            false => stop,
        }
    }
}

impl Engine for Challenge {
    fn tell(
        &mut self,
        cell: &[u64],
        order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        let history = &self.learner.history;
        if history.open.is_empty() && history.answers.len() < REPLAYED_ANSWERS {
            match self.is_adrift() {
                true => _ = self.since.get_or_insert(history.answers.len()),
                false => _ = self.choose(Role::Search, Spending::default()),
            }
        }
        self.learner.tell(cell, order, answer)
    }

    fn withdraw(&mut self, cell: &[u64], order: Option<u64>) {
        self.learner.withdraw(cell, order);
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.learner.forgives(cell, error)
    }

    fn is_contradicted(&self) -> bool {
        self.learner.is_contradicted()
    }

    fn verdicts(&self) -> Arc<dyn Verdicts> {
        self.learner.verdicts()
    }

    fn progress(&self, spending: Spending) -> Progress {
        let cost = self.learner.best().and_then(|best| self.learner.asked.cost_of_pass(best));
        let progress = Progress {
            best_cost: cost.map(crate::Value::to_f64),
            ..self.learner.progress(spending)
        };
        if self.is_adrift() {
            Progress { settled: 0.0, likely_left: None, ..progress }
        } else {
            progress
        }
    }

    fn findings(&self, status: Status) -> Findings {
        let (question, answers) = (&self.learner.asked, &self.learner.history.answers);
        let mut findings = self.learner.findings(status);
        let best = self.learner.best().cloned();
        let cost = best.as_ref().and_then(|best| question.cost_of_pass(best));
        if !self.learner.is_contradicted() {
            let checks = self.since.filter(|_| self.has_numbers()).map(|since| &answers[since..]);
            let verified = checks
                .map(|checks| checks.iter().filter(|seen| *seen.answer() != Answer::Skip).count());
            findings.verified = verified.map_or(findings.verified, |verified| verified as u64);
            return findings;
        }
        let lower_bound =
            cost.filter(|_| status == Status::Complete && !question.states_directions());
        if !question.states_directions() {
            // Nothing that was inferred stands.
            let verdicts = Arc::new(Probed::new(question, answers));
            let Findings { closest, inconclusive, slow_changes, .. } = findings;
            let (breach, settled) = (
                Some(self.learner.breach().unwrap_or(Breach::Crashes)),
                f64::from(status == Status::Complete),
            );
            findings = Findings {
                closest,
                inconclusive,
                slow_changes,
                breach,
                settled,
                ..Findings::new(question, status, verdicts)
            };
        }
        findings.answers.clone_from(answers);
        findings.solution = Solution::Optimum(Optimum { best, cost, lower_bound });
        findings
    }
}
