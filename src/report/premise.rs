//! What an answer rests on besides its probes, in one sentence.

use super::cells::in_unit_of;
use super::view::View;
use super::words::{chance, either, listed, name, rough, tidy};
use crate::engine::{Direction, Noise, Origin, Slack, Stop, Subject};
use crate::text::printable;
use crate::{Status, Value};

/// With more axes than this, naming each direction would bury the sentence.
const MOST_AXES: usize = 4;

impl View<'_> {
    /// The premise. There is none if nothing was inferred, or if there is no answer.
    pub(super) fn premise(&self) -> Option<String> {
        let (findings, front) = (self.findings, self.findings.solution.front());
        let is_only_probed =
            !front.cells.is_empty() && front.gap.is_none() && !self.question.has_tolerance();
        if self.varied().is_empty()
            || findings.answers.is_empty()
            || findings.breach.is_some()
            || is_only_probed
            || findings.solution.lookup().matched.is_some()
            || self.group.status() == Status::Contradiction
            || matches!(
                findings.stop,
                Some(Stop::DirectionsUnknown | Stop::AllSkipped | Stop::ChangeReversed)
            )
        {
            return None;
        }
        let mut claims = Vec::new();
        match self.question.noise {
            Some(noise) if noise.flaky => {
                let claim = "the pass rate changes at most once, and that draws are independent";
                return Some(format!("This assumes that {claim}."));
            }
            Some(_) => claims.push("draws are independent".into()),
            None => {}
        }
        claims.extend(self.monotony());
        if self.question.subjects.iter().any(|subject| matches!(subject.origin, Origin::Ran)) {
            claims.push("every cell beyond a crash crashes too".into());
        }
        if self.question.has_sampled_function() {
            let has_more = self
                .question
                .limits
                .iter()
                .any(|limit| !self.question.subject_of(limit).needs_probe());
            let what = if has_more { "each formula" } else { "the cost" };
            claims.push(format!("{what} is monotone, which was only sampled"));
        }
        (!claims.is_empty()).then(|| format!("This assumes that {}.", claims.join(", and that ")))
    }

    /// `, with 95% confidence`, or nothing.
    pub(super) fn confidence(&self) -> String {
        let with = |noise: Noise| format!(", with {} confidence", chance(noise.confidence));
        self.question.noise.map(with).unwrap_or_default()
    }

    /// With a confidence, what it means for a cell to pass.
    pub(super) fn meaning_of_a_pass(&self) -> Option<String> {
        let noise = self.question.noise.filter(|noise| !noise.flaky)?;
        let what = if self.question.limits.len() > 1 { " meet each limit" } else { "" };
        Some(format!("A cell passes if at least {} of its draws would{what}.", chance(noise.rate)))
    }

    /// `the value never falls as x or y grows`.
    fn monotony(&self) -> Option<String> {
        let subjects = self.question.subjects.iter().enumerate();
        let is_measured =
            |subject: &Subject| subject.needs_probe() && !matches!(subject.origin, Origin::Ran);
        let probed: Vec<_> = subjects.filter(|(_, subject)| is_measured(subject)).collect();
        let &(place, subject) = probed.first()?;
        let is_short = self.varied().len() <= MOST_AXES;
        if self.question.noise.is_some() && !(is_short && self.question.limits.len() == 1) {
            return Some(
                "the chance of meeting a limit is monotone, in the directions declared".into(),
            );
        }
        if probed.len() == 1 && is_short {
            return self.monotony_of(place, subject);
        }
        let names = probed.iter().map(|&(place, subject)| {
            let slack = self.slack_of(place).map(|slack| format!(" (to within {slack})"));
            self.noun(subject) + &slack.unwrap_or_default()
        });
        let verb = if probed.len() > 1 { "are each" } else { "is" };
        let how = if self.findings.detected.is_empty() { "declared" } else { "found" };
        Some(format!("{} {verb} monotone, in the directions {how}", listed(names)))
    }

    fn monotony_of(&self, place: usize, subject: &Subject) -> Option<String> {
        let is_verdict =
            self.question.is_pass_fail() && self.question.noise.is_none() && place == 0;
        let by = self.slack_of(place).map(|slack| format!(" by more than {slack}"));
        let by = by.unwrap_or_default();
        let mut clauses = Vec::new();
        for falls in [false, true] {
            let Some(way) = self.axes_along_which(subject, falls) else { continue };
            clauses.push(match (is_verdict, falls, clauses.is_empty()) {
                (true, false, _) => format!("a pass never turns to a fail {way}"),
                (true, true, _) => format!("a fail never turns to a pass {way}"),
                (false, false, _) => format!("{} never falls{by} {way}", self.noun(subject)),
                (false, true, true) => format!("{} never rises{by} {way}", self.noun(subject)),
                (false, true, false) => format!("never rises{by} {way}"),
            });
        }
        (!clauses.is_empty()).then(|| clauses.join(", and "))
    }

    /// `as x or y grows`, or `along v` for values that are no numbers in order.
    fn axes_along_which(&self, subject: &Subject, falls: bool) -> Option<String> {
        let (mut numeric, mut listed) = (Vec::new(), Vec::new());
        for k in self.varied() {
            let axis = &self.grid().axes()[k];
            let falls_by_index = match self.question.noise {
                Some(_) => !self.passes_late(k),
                None => subject.directions[k] == Direction::Falls,
            };
            match axis.grows() {
                Some(grows) if (falls_by_index == grows) == falls => numeric.push(name(axis)),
                None if falls_by_index == falls => listed.push(name(axis)),
                _ => {}
            }
        }
        let numeric = (!numeric.is_empty()).then(|| format!("as {} grows", either(numeric)));
        let listed = (!listed.is_empty()).then(|| format!("along {}", either(listed)));
        numeric.into_iter().chain(listed).reduce(|a, b| format!("{a}, nor {b}"))
    }

    /// What is taken to be monotone for a subject.
    pub(super) fn noun(&self, subject: &Subject) -> String {
        match &*subject.name {
            _ if self.question.noise.is_some() => "the chance of a pass".into(),
            "" if self.question.is_pass_fail() => "the verdict".into(),
            "" => "the value".into(),
            name => printable(name),
        }
    }

    /// The slack that the answer allows a subject, unless it is 0.
    fn slack_of(&self, place: usize) -> Option<String> {
        let subject = &self.question.subjects[place];
        let &(_, slack) =
            self.findings.slack.iter().find(|&&(of, slack)| of == place && slack > 0.0)?;
        if let Slack::Share(share) = subject.slack {
            return Some(format!("{}%", tidy((100.0 * share).into())));
        }
        let slack = if subject.slack == Slack::Auto { rough(slack) } else { Value::Float(slack) };
        Some(in_unit_of(subject, slack))
    }
}
