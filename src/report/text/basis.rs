//! What follows an answer: the directions that were found, the probes that it took, and its premise.

use std::collections::HashMap;

use super::style::Style;
use crate::report::directions::falling_setting;
use crate::report::results::Results;
use crate::report::view::View;
use crate::report::words::{counted, either, grouped, name, probing_took};
use crate::text::printable;

impl Results {
    /// `23 probes, where a full sweep takes 16,384; 4 inferred cells verified`.
    pub(crate) fn effort(&self) -> String {
        let question = &self.groups[0].findings.question;
        let mut line = counted(self.probes, "probe");
        if self.reused() > 0 {
            line += &format!(" and {} reused from the journal", counted(self.reused(), "answer"));
            line.insert_str(0, if self.probes == 0 { "nothing ran: " } else { "" });
        }
        // One draw at each cell would settle nothing.
        if !question.grid.is_open() && question.noise.is_none() {
            line += &format!(", where a full sweep takes {}", grouped(self.cells()));
        }
        if self.verified() > 0 {
            line += &format!("; {} verified", counted(self.verified(), "inferred cell"));
        }
        if let Some(changes) = self.slow_changes() {
            let slow = question.slow.iter().map(|&k| name(&question.grid.axes()[k]));
            line += &format!("; {} of {}", counted(changes, "change"), either(slow));
        }
        if self.cache_hits > 0 {
            line += &format!("; {}", counted(self.cache_hits, "cache hit"));
        }
        line + &probing_took(self.time)
    }
}

/// The directions that probes showed, as the options that declare them, and those they did not.
pub(super) fn detected(view: &View<'_>, style: &Style<'_>) -> Vec<String> {
    let (question, findings) = (view.question, view.findings);
    // Where nobody asked for them, the premise says enough of the directions.
    if findings.detected.is_empty()
        || question.assumes_rising
        || view.premise().is_none() && findings.solution.lookup().matched.is_none()
    {
        return Vec::new();
    }
    let options = findings.detected.iter().map(|&(place, _)| {
        let subject = &question.subjects[place];
        falling_setting(&question.grid_of(subject), &subject.name)
    });
    let options = style.falling(&options.collect::<Vec<_>>());
    let is_found = findings.detected.iter().flat_map(|(_, ways)| ways).any(Option::is_some);
    let found = is_found.then(|| printable(&format!("directions found by probing: {options}")));
    let mut lines = Vec::from_iter(found);
    for (place, directions) in &findings.detected {
        let values = findings.answers.iter().filter(|seen| seen.entry().is_some());
        let values = values.filter_map(|seen| {
            Some((view.value(&question.subjects[*place], seen)?.to_f64().to_bits(), seen.index()))
        });
        let was_level = |k: usize| {
            let mut first = HashMap::new();
            values.clone().any(|(value, cell)| *first.entry(value).or_insert(cell[k]) != cell[k])
        };
        // An answer need not rest on every direction.
        let is_named =
            |&k: &usize| directions[k].is_none() && (!view.is_complete() || was_level(k));
        let level = view.varied().into_iter().filter(is_named);
        let level = either(level.map(|k| name(&view.grid().axes()[k])));
        let subject = view.noun(&question.subjects[*place]);
        let finding =
            if view.is_complete() { "never changed" } else { "has shown no direction yet" };
        if !level.is_empty() {
            lines.push(format!("{subject} {finding} along {level}, and is taken to rise there"));
        }
    }
    lines
}

/// The premise of all groups. Where theirs differ, each has its own.
pub(in crate::report) fn premises(views: &[View<'_>]) -> Vec<String> {
    let all: Vec<_> = views.iter().filter_map(|view| Some((view, view.premise()?))).collect();
    let Some((view, first)) = all.first() else { return Vec::new() };
    let mut lines = Vec::from_iter(view.meaning_of_a_pass());
    if all.iter().all(|(_, premise)| premise == first) {
        lines.push(first.clone());
    } else {
        let named =
            all.iter().filter_map(|(view, premise)| Some(format!("{}: {premise}", view.title()?)));
        lines.extend(named);
    }
    lines
}
