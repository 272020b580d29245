//! A run from start to end: check the settings, open the layers, probe, close and conclude.

use std::sync::Arc;

use futures::FutureExt;
use futures::channel::oneshot;
use futures::future::{self, BoxFuture};

use super::check_query::{self, Checking};
use super::group_loop::Searching;
use super::groups::Groups;
use super::inputs::Inputs;
use super::question::{self, Against};
use super::report::{Concluded, Content};
use super::settings::{AxesGiven, QueryGiven, Settings};
use super::source::{Needs, Opened, Reads};
use super::stack::{self, JournalPlace, LateAnswers, Stack, StackOptions};
use super::watch::{Update, Watch};
use super::{axes, engine_stack};
use crate::advice::{Advice, Refusal};
use crate::engine::Question;
use crate::report::Planned;
use crate::report::words::grouped;
use crate::report::{Results, SourceFacts};
use crate::{Axis, Grid, Value};

#[derive(Default)]
pub(super) struct Run {
    pub(super) settings: Settings,
    pub(super) watch: Watch,
    pub(super) stop: Option<BoxFuture<'static, ()>>,
    /// Whether probes cannot be cancelled, so that the run waits for them all.
    pub(super) waits_for_all: bool,
    /// Where to send the way to the journal, for a caller whose probes may outlast their search.
    pub(super) late_answers: Option<oneshot::Sender<LateAnswers>>,
}

impl Run {
    /// The axes that the user gave, groups included. There are none if the source brings its own.
    pub(super) fn given_grid(&self) -> Result<Option<Grid>, Refusal> {
        let settings = &self.settings;
        if let Some(fault) = &settings.fault {
            return Err(fault.clone());
        }
        match &settings.axes {
            AxesGiven::Grid(grid) => {
                let groups = settings.group_names();
                let is_ordered = |axis: &&Axis| !groups.iter().any(|name| name == axis.name());
                let warnings = grid.axes().iter().filter(is_ordered).filter_map(Axis::advice);
                warnings.for_each(|warning| self.watch.notices.add(warning));
                Ok(Some(grid.clone()))
            }
            AxesGiven::Specs(specs) if specs.is_empty() => Ok(None),
            AxesGiven::Specs(specs) => {
                let groups = settings.each.iter().filter(|text| text.contains('='));
                let all: Vec<_> = specs.iter().chain(groups).cloned().collect();
                let (grid, warnings) = axes::parse(&all, specs.len())?;
                warnings.into_iter().for_each(|warning| self.watch.notices.add(warning));
                Ok(Some(grid))
            }
        }
    }

    /// The axes, for a source that has none of its own.
    pub(super) fn grid(&self) -> Result<Grid, Refusal> {
        let example = Advice::error("there are no axes; give each as in ");
        self.given_grid()?.ok_or_else(|| example.setting("axis", "batch=1..256").into())
    }

    pub(super) fn needs(&self, grid: Option<&Grid>, is_program: bool) -> Result<Needs, Refusal> {
        let settings = &self.settings;
        let reads = match (question::reads(settings, grid)?, &settings.query) {
            // Only a program must be told which kind of entry to give.
            (Reads::Verdict, QueryGiven::Check) if !is_program => {
                Reads::Number { with_unit: false }
            }
            (reads, _) => reads,
        };
        let inputs = Inputs::of(settings, grid)?;
        Ok(Needs {
            reads,
            usage: inputs.usage(),
            in_formulas: inputs.in_formulas,
            defaulted: inputs.defaulted,
            groups: settings.group_names(),
            jobs: settings.options.jobs,
            timeout: settings.stack.timeout,
            retries: settings.stack.retries,
            cache: settings.stack.cache,
            notices: self.watch.notices.clone(),
        })
    }

    /// The question of each group.
    pub(super) fn questions(
        &self,
        groups: &Arc<Groups>,
        reads: &Reads,
        round: fn(Value) -> Value,
    ) -> Result<Vec<Question>, Refusal> {
        let settings = &self.settings;
        let question =
            |group: &Vec<u64>| Against { settings, groups, group, round, reads }.question();
        groups.all().iter().map(question).collect()
    }

    /// What a search of `grid` could cost.
    pub(super) fn plan(mut self, grid: &Grid) -> Result<Concluded, Refusal> {
        let groups = Groups::new(grid, &self.settings)?;
        let mut reads = question::reads(&self.settings, Some(grid))?;
        // With one limit whose directions are stated, a cost of the axes changes no bound.
        let is_optimum = matches!(self.settings.query, QueryGiven::Optimum(..));
        let is_stated = self.settings.falling.is_some() && self.settings.tolerances.is_empty();
        if (is_stated || !is_optimum)
            && !self.settings.has_limits()
            && !self.settings.is_pareto()
            && !matches!(reads, Reads::Measurements { .. })
        {
            self.settings.query = QueryGiven::Frontier;
            reads = question::reads(&self.settings, Some(grid))?;
        }
        let questions = self.questions(&groups, &reads, |value| value)?;
        self.watch.tell(Update::Closing);
        let bounds =
            questions.iter().enumerate().map(|(i, one)| engine_stack::worst_case(one, i == 0));
        let content = Content::Plan(Planned::new(grid, &questions[0], bounds.collect()));
        Ok(Concluded::new(content, groups, self.watch.unheard()))
    }

    /// Runs the study on a source that is open, and shuts that however the run ends.
    pub(super) async fn on(
        mut self,
        mut source: Opened,
        reads: Reads,
    ) -> Result<Concluded, Refusal> {
        let close = source.close.take();
        let probed = match self.prepare(&source, &reads) {
            Ok((groups, questions, stack)) => {
                if let Some(caller) = self.late_answers.take() {
                    drop(caller.send(stack.late_answers()));
                }
                let content = self.answer(&source, &groups, questions, &stack).await;
                content.map(|content| (content, groups, stack.timing().take_cell_times()))
            }
            Err(refusal) => Err(refusal),
        };
        self.watch.tell(Update::Closing);
        if let Some(close) = close {
            close.await;
        }
        let (content, groups, times) = probed?;
        Ok(Concluded {
            times: times.into(),
            ..Concluded::new(content, groups, self.watch.unheard())
        })
    }

    /// Everything that can be checked or opened before the first probe.
    fn prepare(
        &self,
        source: &Opened,
        reads: &Reads,
    ) -> Result<(Arc<Groups>, Vec<Question>, Stack), Refusal> {
        let settings = &self.settings;
        let groups = Groups::new(&source.grid, settings)?;
        let questions = self.questions(&groups, reads, source.round)?;
        let is_check = matches!(settings.query, QueryGiven::Check);
        if is_check {
            check_query::admit(source, &questions[0], settings.stack.time_budget.is_some())?;
        } else {
            // A question that no engine takes must not leave a journal behind.
            engine_stack::engine(&questions[0], Vec::new())?;
        }
        // Groups share the stack, and may differ in their limits.
        let time_limits: Option<Vec<_>> = questions.iter().map(stack::time_limit).collect();
        let options = StackOptions {
            inputs: Inputs::of(settings, Some(&source.grid))?,
            time_limit: time_limits.and_then(|limits| limits.into_iter().max()),
            jobs: settings.options.jobs,
            draws: settings.is_noisy(),
            only_compares: is_check && *reads != Reads::Verdict,
            ..settings.stack.clone()
        };
        let (notices, parted) = (&self.watch.notices, groups.clone());
        let each =
            Vec::from_iter(groups.all().into_iter().zip(questions.iter().cloned().map(Arc::new)));
        let locate = Arc::new(move |whole: &[u64]| {
            let own = each.iter().find(|(group, _)| parted.cell_in(group, whole).is_some());
            (own.unwrap_or(&each[0]).1.clone(), parted.search_cell(whole))
        });
        // Layers of their own keep earlier answers from teaching today's anything, such as a unit.
        let recall = |path: &std::path::PathBuf| {
            let options =
                StackOptions { journal: JournalPlace::Foreign(path.clone()), ..options.clone() };
            Stack::build(source, &options, &questions[0], locate.clone(), &Default::default())
        };
        let recalled = settings.since.as_ref().map(recall).transpose()?.map(|stack| stack.reused);
        let mut stack = Stack::build(source, &options, &questions[0], locate, notices)?;
        stack.recalled = recalled;

        for warning in source.warnings.iter().chain(&stack.warnings) {
            notices.add(warning.clone());
        }
        if let Some(path) = stack.journal.as_ref().filter(|_| self.watch.observer.is_some()) {
            let mut note = format!("answers are kept in {}", path.display());
            if !stack.reused.is_empty() {
                note += &format!("; reusing {}", grouped(stack.reused.len()));
            }
            notices.add(Advice::note(note));
        }
        Ok((groups, questions, stack))
    }

    async fn answer(
        &mut self,
        source: &Opened,
        groups: &Arc<Groups>,
        questions: Vec<Question>,
        stack: &Stack,
    ) -> Result<Content, Refusal> {
        self.watch.pass_on();
        let stop = self.stop.take().unwrap_or_else(|| Box::pin(future::pending())).shared();
        let waits_for_all = self.waits_for_all;
        if matches!(self.settings.query, QueryGiven::Check) {
            let checking = Checking { source, question: &questions[0], stack, waits_for_all };
            return Ok(Content::Check(Box::new(checking.run(stop).await)));
        }
        let searching = Searching { source, groups, stack, waits_for_all };
        let searched = searching.run(questions, &mut self.watch, stop).await;
        let unsaved = stack.finish().err();
        Ok(Content::Search(Results {
            each: groups.each.clone(),
            groups: searched?,
            probes: stack.meter.count(),
            time: stack.timing().total(),
            budget: self.settings.options.budget,
            has_time_budget: self.settings.stack.time_budget.is_some(),
            journal: stack.journal.clone(),
            unsaved,
            cache_hits: stack.cache_hits(),
            source: SourceFacts {
                is_program: source.is_program,
                costly: source.costly,
                shorten: source.shorten,
            },
        }))
    }
}
