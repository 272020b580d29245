//! Which options go together, and which engine takes a question. `docs/command-line.md` shows the
//! same table, and a test holds it to this one.
//!
//! A new option or query needs a row in `features!`, a line in [`Features::of`] or in
//! `study/premise.rs`, and a row of [`CLASHES`] for each thing that it cannot go with.

use super::{Crashes, Direction, Goal, Objective, Origin, Question, Slack, Subject};
use crate::Options;
use crate::advice::{Advice, Refusal};
use crate::grid::long_axes;

/// The engines, each more general and slower than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EngineKind {
    Array,
    Threshold,
    General,
    Noisy,
}

/// How a message names a [`Feature`].
#[derive(Clone, Copy)]
enum Naming {
    Option(&'static str),
    OptionWith(&'static str, &'static str),
    Words(&'static str),
}

macro_rules! features {
    ($($feature:ident: $naming:expr, [$($engine:ident),+];)+) => {
        /// A query, an option or a property of a question, on which an engine or another option
        /// depends. What every engine takes, with all else, needs none.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Feature { $($feature),+ }

        impl Feature {
            /// Its name, and the engines that take it.
            fn row(self) -> (Naming, &'static [EngineKind]) {
                use Naming::{Option, OptionWith, Words};
                match self { $(Self::$feature => ($naming, &[$(EngineKind::$engine),+])),+ }
            }
        }
    };
}

features! {
    Frontier: Words("`frontier`"), [Threshold, General, Noisy];
    Count: Words("`count`"), [Array, Threshold, General, Noisy];
    Find: Words("`find`"), [Array, Threshold];
    Check: Words("`check`"), [Threshold];
    CheckOfNumbers: Words("`check` of numbers"), [Threshold];
    CostOfAxes: Words("an objective of the axes"), [Threshold, General, Noisy];
    CostAgainstPassing: Words("an objective that gets better toward passing"), [General, Noisy];
    MeasuredObjective: Words("a measured objective"), [General];
    Pareto: Words("`pareto`"), [General];
    ThirdObjective: Words("a third objective"), [General];
    SlackAuto: OptionWith("slack", "auto"), [Threshold, General];
    Bound: Words("a threshold"), [Array, Threshold, General, Noisy];
    Require: Option("require"), [Threshold, General, Noisy];
    SeveralLimits: Words("several limits"), [General, Noisy];
    SeveralSubjects: Words("several measurements or formulas"), [Threshold, General, Noisy];
    LimitOnAxes: Words("a limit on the axes alone"), [General, Noisy];
    Rule: Words("a limit on the axes that is not monotone"), [General];
    Falling: Option("falling"), [Array, Threshold, General, Noisy];
    Detect: Option("detect"), [Array, Threshold, General];
    Each: Option("each"), [Threshold, General, Noisy];
    Slack: Option("slack"), [Threshold, General];
    Tolerance: Option("tolerance"), [General];
    CrashesApart: Words("crashes with directions of their own"), [General];
    Confidence: Option("confidence"), [Noisy];
    Flaky: Option("flaky"), [Noisy];
    Rate: Option("rate"), [Noisy];
    Within: Option("within"), [Noisy];
    Repeat: Option("repeat"), [Threshold, General];
    VoteAll: OptionWith("vote", "all"), [Threshold, General, Noisy];
    VoteAny: OptionWith("vote", "any"), [Threshold, General, Noisy];
    CrashFails: OptionWith("on_crash", "fail"), [Threshold, General, Noisy];
    TimeoutFails: OptionWith("on_timeout", "fail"), [Threshold, General, Noisy];
    Budget: Option("budget"), [Threshold, General, Noisy];
    Start: Option("start"), [Threshold, General, Noisy];
    StartOnGrid: Words("a start on a grid of several axes"), [Threshold, General];
    Slow: Option("slow"), [Threshold, General];
    Since: Option("since"), [Threshold, General, Noisy];
    FailIfWorse: Option("fail_if_worse"), [Threshold, General, Noisy];
    NoAxis: Words("a search of no axis"), [Array, Threshold, General];
    OneCell: Words("a grid of one cell"), [Array, Threshold, General, Noisy];
    SeveralAxes: Words("several axes"), [Array, Threshold, General, Noisy];
    OpenAxis: Words("an axis with no upper end"), [Threshold, General, Noisy];
    OpenAxisOfSeveral: Words("several axes of which one has no upper end"), [Threshold, General];
}

/// Nothing on the left goes with anything on the right, and why. The first row that applies is given.
const CLASHES: &[(&[Feature], &[Feature], &str)] = {
    use Feature::*;
    const NOISE: &[Feature] = &[Confidence, Flaky];
    &[
        (&[Find], &[Bound, Require], "it looks for one value"),
        (&[Find], &[Slack], "it needs entries that are in order"),
        (&[Detect], &[Falling], "one finds the directions that the other states"),
        (&[Pareto], NOISE, "it compares numbers, and a confidence is about verdicts"),
        (&[Pareto], &[ThirdObjective], "most cells would be on the front, so make one a limit"),
        (&[Pareto], &[Slow], "its probes must range over the whole grid"),
        (&[Pareto], &[SlackAuto], "it has no one value near which to learn a slack, so state one"),
        (NOISE, &[Repeat], "every draw counts by itself, with no vote"),
        (NOISE, &[Slack], "one is for noise, and the other for fixed wiggles"),
        (NOISE, &[Detect], "the guarantee rests on directions that are stated"),
        (NOISE, &[Find, Check], "no two draws need agree"),
        (NOISE, &[MeasuredObjective], "the objective must be a formula of the axes"),
        (NOISE, &[Rule], "what draws show of one cell is taken to hold in its whole cone"),
        (NOISE, &[Tolerance], "the range that it gives says how near the answer is"),
        (NOISE, &[Slow], "a draw that is chosen must be made"),
        (&[Flaky], &[Rate], "a flaky test's pass rates are found, not stated"),
        (&[Flaky], &[SeveralAxes, OneCell, OpenAxis], "it searches one axis, between its two ends"),
        (&[Flaky], &[SeveralLimits], "it needs one verdict or one limit"),
        (&[Flaky], &[Start], "it draws at both ends"),
        (
            &[Confidence],
            &[StartOnGrid, OpenAxisOfSeveral],
            "it can move outward along one axis only",
        ),
        (&[Confidence], &[NoAxis], "it needs an axis to search"),
        (
            &[Find, CheckOfNumbers],
            &[CrashFails, TimeoutFails],
            "there is no pass or fail, so use `skip` or `stop`",
        ),
        (
            &[Find, CheckOfNumbers],
            &[VoteAll, VoteAny],
            "there is no pass or fail, so use `majority`, which takes the median",
        ),
        (&[Check], &[Each, Slack, Start, Slow], "it only compares entries with each other"),
        (
            &[Check],
            &[SeveralSubjects],
            "it takes one at a time; with a journal, no probe is repeated",
        ),
        (&[Check], &[OpenAxis], "it probes both ends"),
        (&[Since], &[Find, Check, NoAxis], "there is no boundary or optimum to compare"),
    ]
};

/// Each of these means nothing without one of those. A message names the first of those.
const NEEDS: &[(&[Feature], &[Feature])] = &[
    (&[Feature::Rate, Feature::Within], &[Feature::Confidence, Feature::Flaky]),
    (&[Feature::FailIfWorse], &[Feature::Since]),
];

impl Feature {
    fn name(self) -> Advice {
        match self.row().0 {
            Naming::Option(option) => Advice::error("").option(option),
            Naming::OptionWith(option, value) => Advice::error("").setting(option, value),
            Naming::Words(words) => Advice::error(words),
        }
    }
}

/// The features that one question has.
#[derive(Default)]
pub(crate) struct Features(Vec<Feature>);

impl Features {
    /// Those that the question itself shows. It is taken apart in full, so that a new field or case
    /// does not compile until it is considered here.
    pub(crate) fn of(question: &Question) -> Self {
        let Question {
            grid,
            goal,
            subjects,
            limits,
            options,
            repeat,
            noise,
            start,
            slow,
            crashes,
            since,
            max_skips: _,
            assumes_rising: _,
        } = question;
        let Options { budget, strategy: _, verify: _, jobs: _ } = options;
        let query = match goal {
            Goal::Find { .. } => Feature::Find,
            Goal::Frontier => Feature::Frontier,
            Goal::Count => Feature::Count,
            Goal::Pareto(_) => Feature::Pareto,
            Goal::Cheapest(objective) => match subjects[objective.subject].origin {
                Origin::Entry | Origin::Measured | Origin::Ran => Feature::MeasuredObjective,
                Origin::Axes(_) if rises_toward_passing(question, objective) => Feature::CostOfAxes,
                Origin::Axes(_) => Feature::CostAgainstPassing,
            },
        };
        let mut features = Self(vec![query]);
        for Subject { slack, detect, name: _, origin: _, directions: _, unit: _ } in subjects {
            features.set([(Feature::Slack, *slack != Slack::None), (Feature::Detect, *detect)]);
            features.set([(Feature::SlackAuto, *slack == Slack::Auto)]);
        }
        let (axes, long) = (grid.shape().len(), long_axes(grid.shape()).len());
        let has_start = start.iter().any(Option::is_some);
        let is_on_axes = limits.iter().any(|limit| !question.subject_of(limit).needs_probe());
        features.set([
            (Feature::Require, question.is_measured()),
            (Feature::Tolerance, question.has_tolerance()),
            (Feature::CrashesApart, *crashes == Crashes::Alone),
            (Feature::SeveralLimits, limits.len() > 1),
            (Feature::SeveralSubjects, subjects.len() > 1),
            (Feature::LimitOnAxes, is_on_axes),
            (Feature::Rule, question.has_rule()),
            (Feature::Confidence, noise.is_some_and(|noise| !noise.flaky)),
            (Feature::Flaky, noise.is_some_and(|noise| noise.flaky)),
            (Feature::Repeat, *repeat > 1),
            (Feature::Budget, budget.is_some()),
            (Feature::Start, has_start),
            (Feature::StartOnGrid, has_start && long > 1),
            (Feature::Slow, !slow.is_empty()),
            (Feature::Since, since.is_some()),
            (Feature::NoAxis, axes == 0),
            (Feature::OneCell, long == 0),
            (Feature::SeveralAxes, axes > 1),
            (Feature::OpenAxis, grid.is_open()),
            (Feature::OpenAxisOfSeveral, grid.is_open() && axes > 1),
        ]);
        features
    }

    /// Adds each feature that comes with `true`.
    pub(crate) fn set(&mut self, features: impl IntoIterator<Item = (Feature, bool)>) {
        self.0.extend(features.into_iter().filter_map(|(feature, has)| has.then_some(feature)));
    }

    pub(crate) fn replace(&mut self, old: Feature, new: Feature) {
        self.0.iter_mut().filter(|own| **own == old).for_each(|own| *own = new);
    }

    fn first_of(&self, features: &[Feature]) -> Option<Feature> {
        features.iter().copied().find(|feature| self.0.contains(feature))
    }

    /// Refuses features that do not go together.
    pub(crate) fn check(&self) -> Result<(), Refusal> {
        for (these, those) in NEEDS {
            if let (Some(this), None) = (self.first_of(these), self.first_of(those)) {
                return Err(this.name().text(" needs ").then(those[0].name()).into());
            }
        }
        for (left, right, why) in CLASHES {
            if let (Some(one), Some(other)) = (self.first_of(left), self.first_of(right)) {
                let cause = one.name().text(" cannot go with ").then(other.name());
                return Err(cause.text(format!(": {why}")).into());
            }
        }
        Ok(())
    }

    pub(crate) fn suit(&self, engine: EngineKind) -> bool {
        self.0.iter().all(|feature| feature.row().1.contains(&engine))
    }
}

/// Whether, by its directions, the cost never falls toward meeting the first limit.
fn rises_toward_passing(question: &Question, objective: &Objective) -> bool {
    let mut directions = question.subjects[objective.subject].directions.iter().enumerate();
    directions.all(|(k, direction)| {
        let rises = match direction {
            Direction::Rises => !objective.negated,
            Direction::Falls => objective.negated,
            Direction::Level => return true,
        };
        question.grid.shape()[k] <= 1 || rises == question.passes_late(&question.limits[0], k)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt(features: &[Feature]) -> String {
        let flag = |setting: &crate::advice::Setting| {
            let value = setting.value().map(|value| format!(" {value}")).unwrap_or_default();
            format!("`--{}{value}`", setting.name().replace('_', "-"))
        };
        features.iter().map(|feature| feature.name().spell(flag)).collect::<Vec<_>>().join("; ")
    }

    #[test]
    fn the_manual_shows_the_table() {
        let row = |&(left, right, why): &(&[Feature], &[Feature], &str)| {
            format!("| {} | {} | {why} |\n", spelt(left), spelt(right))
        };
        let table = format!("--- |\n{}\n", CLASHES.iter().map(row).collect::<String>());
        let manual = include_str!("../../docs/command-line.md");
        assert!(manual.contains(&table), "docs/command-line.md should have these rows:\n{table}");
    }
}
