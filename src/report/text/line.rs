//! A frontier along one axis, in a sentence or two.

use std::ops::Range;

use crate::engine::{FlakyFindings, NoiseFindings, Seen, Stop};
use crate::order::moved;
use crate::report::view::View;
use crate::report::words::{counted, first_few, label, name, percent};

/// The most stretches of passing values that a sentence lists.
const MOST_STRETCHES: usize = 8;

/// The lines of a search along axis `k`. But for a band, all other axes have one value.
pub(super) struct Line<'a> {
    pub(super) view: &'a View<'a>,
    pub(super) k: usize,
}

impl Line<'_> {
    fn name(&self) -> String {
        name(&self.view.grid().axes()[self.k])
    }

    fn label(&self, index: u64) -> String {
        label(&self.view.grid().axes()[self.k], index)
    }

    fn len(&self) -> u64 {
        self.view.grid().shape()[self.k]
    }

    fn index(&self, edge: &[Seen]) -> Option<u64> {
        edge.first().map(|seen| seen.index()[self.k])
    }

    /// `smallest passing n`.
    pub(super) fn extreme(&self) -> String {
        let late = self.view.passes_late(self.k);
        let extreme = match self.view.grid().axes()[self.k].grows() {
            Some(grows) if grows == late => "smallest",
            Some(_) => "largest",
            None if late => "first",
            None => "last",
        };
        format!("{extreme} passing {}", self.name())
    }

    /// `smallest passing n: 37; 36 fails`.
    pub(super) fn boundary(&self, edge: &Seen) -> Vec<String> {
        let (view, at) = (self.view, edge.index()[self.k]);
        let line =
            format!("{}{}: {}{}", self.extreme(), view.so_far(), self.label(at), view.aside(edge));
        let Some(failing) = view.findings.failing_edge.first() else {
            return vec![line + "; nothing has failed yet"];
        };
        let next = failing.index()[self.k];
        let line = format!("{line}; {}{}", self.fails(next), view.aside(failing));
        match at.abs_diff(next).saturating_sub(1) {
            0 => vec![line],
            open => vec![line, format!("still unknown: {} between them", counted(open, "value"))],
        }
    }

    /// `38 fails`, with the limits that it is known to break if there are several.
    fn fails(&self, index: u64) -> String {
        let cell = moved(&vec![0; self.view.grid().axes().len()], self.k, index);
        match self.view.broken_limits(&cell) {
            broken if broken.is_empty() || self.view.question.limits.len() == 1 => {
                format!("{} fails", self.label(index))
            }
            broken => format!("{} fails {}", self.label(index), self.view.limits(&broken)),
        }
    }

    /// The stretches that are known to pass on the line through `cell`.
    pub(super) fn passing(&self, cell: &[u64]) -> Vec<Range<u64>> {
        let mut passing: Vec<Range<u64>> = Vec::new();
        for (stretch, verdict) in self.view.findings.verdicts.line(cell, self.k) {
            match passing.last_mut() {
                _ if verdict != Some(true) => {}
                Some(last) if last.end == stretch.start => last.end = stretch.end,
                _ => passing.push(stretch),
            }
        }
        passing
    }

    /// `52 and 56 to 100`.
    pub(super) fn spans(&self, stretches: &[Range<u64>]) -> String {
        let words = stretches.iter().map(|stretch| match (stretch.start, stretch.end - 1) {
            (first, last) if first == last => self.label(first),
            (first, last) => format!("{} to {}", self.label(first), self.label(last)),
        });
        first_few(words, MOST_STRETCHES)
    }

    /// `passing b: 88 to 125`, for a band or for mixed cells.
    pub(super) fn stretches(&self) -> Vec<String> {
        let view = self.view;
        let origin = vec![0; view.grid().axes().len()];
        let passing = self.passing(&origin);
        let (name, list) = (self.name(), self.spans(&passing));
        let mut line = format!("passing {name}{}: {list}{}", view.so_far(), view.confidence());
        if let [only] = &passing[..] {
            let beside =
                [only.start.checked_sub(1), Some(only.end).filter(|&end| end < self.len())];
            for index in beside.into_iter().flatten() {
                if view.findings.verdicts.verdict(&moved(&origin, self.k, index)) == Some(false) {
                    line += &format!("; {}", self.fails(index));
                }
            }
        }
        [line].into_iter().chain(view.still_unknown()).collect()
    }

    /// The index that lies one step further toward passing.
    fn easier(&self, index: u64) -> Option<u64> {
        if self.view.passes_late(self.k) {
            Some(index + 1).filter(|&next| next < self.len())
        } else {
            index.checked_sub(1)
        }
    }

    /// `smallest passing n: about 175; between 166 and 185, with 95% confidence`.
    pub(super) fn range(&self, noise: &NoiseFindings) -> Vec<String> {
        let (view, findings) = (self.view, self.view.findings);
        let sure = self.index(&findings.passing_edge);
        let possible = self.index(&findings.failing_edge).and_then(|fail| self.easier(fail));
        let grows = view.grid().axes()[self.k].grows();
        let late = view.passes_late(self.k);
        let bound = |index: u64, from_passing_side: bool| {
            let words = match (grows, late == from_passing_side) {
                (Some(grows), is_last) if grows == is_last => "at most",
                (Some(_), _) => "at least",
                (None, true) => "no later than",
                (None, false) => "no earlier than",
            };
            format!("{words} {}", self.label(index))
        };
        let range = match (sure, possible) {
            (Some(sure), Some(possible)) if sure == possible => {
                return vec![format!(
                    "{}: {}{}",
                    self.extreme(),
                    self.label(sure),
                    view.confidence()
                )];
            }
            (Some(sure), Some(possible)) => {
                let mut ends = [sure.min(possible), sure.max(possible)].map(|end| self.label(end));
                if grows == Some(false) {
                    ends.reverse();
                }
                format!("between {} and {}{}", ends[0], ends[1], view.confidence())
            }
            (Some(sure), None) => bound(sure, true) + &view.confidence(),
            (None, Some(possible)) => {
                format!("{} if any passes{}", bound(possible, false), view.confidence())
            }
            (None, None) => "nothing is sure yet".into(),
        };
        let about = self
            .index(&noise.estimate)
            .filter(|_| !findings.answers.is_empty() || view.is_common());
        let about = about.map(|likeliest| format!("about {}; ", self.label(likeliest)));
        vec![format!("{}: {}{range}", self.extreme(), about.unwrap_or_default())]
    }

    /// Where the pass rate of a flaky test changes.
    pub(super) fn change(&self, noise: &NoiseFindings) -> Vec<String> {
        let view = self.view;
        let late = view.passes_late(self.k);
        let at = self.index(&noise.estimate).map(|edge| if late { edge } else { edge + 1 });
        let found = at.filter(|&at| (1..self.len()).contains(&at)).zip(noise.flaky);
        let (at, FlakyFindings { posterior, rate_before, rate_after }) =
            match (&view.findings.stop, found) {
                (Some(Stop::NoChange), _) => {
                    return vec![format!(
                        "no change in the pass rate was found along {}",
                        self.name()
                    )];
                }
                (Some(Stop::ChangeReversed), _) => {
                    return vec![
                        "no answer: the pass rate changes the other way than declared".into(),
                    ];
                }
                (_, Some(found)) if !view.findings.answers.is_empty() => found,
                _ => return vec!["no change in the pass rate has been found yet".into()],
            };
        let lead = if view.is_complete() { "" } else { "the likeliest so far: " };
        let [before, after] = [rate_before, rate_after].map(|rate| (100.0 * rate).round());
        vec![
            format!(
                "{lead}the pass rate changes at {}={}, from about {before}% to about {after}%",
                self.name(),
                self.label(at),
            ),
            format!(
                "the chance that this is the place is {}: a posterior, not a guarantee",
                percent(posterior.min(1.0 - f64::EPSILON)),
            ),
        ]
    }
}
