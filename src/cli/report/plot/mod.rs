//! `--plot`: the result as an SVG picture.

mod canvas;
mod curve;
mod file;
mod panel;
mod scale;
mod slices;
mod ticks;

use std::ops::Range;

use canvas::{Align, Area, Canvas, Mark, fitted, text_width};
pub(in crate::cli) use file::PlotFile;
use panel::LINE;
use slices::Slices;

use super::{Report, text};
use crate::cli::question::Goal;
use crate::grid::long_axes;
use crate::{Answer, Probe, Status, Value};

const WIDTH: i32 = 860;
const MARGIN: i32 = 20;
/// The most probes that are marked. At under 100 bytes each, they keep a plot well below 500 kB.
const MOST_MARKS: usize = 3000;

pub(super) fn render(report: &Report) -> String {
    let shape = report.grid().shape();
    let varied = long_axes(shape);
    let is_drawable = !shape.is_empty() && !report.has_no_cells();
    let slices = (varied.len() > 1).then(|| Slices::choose(report, varied.clone()));

    let mut notes = Vec::from_iter(finding(report));
    notes.push(text::effort(report));
    notes.extend(slices.as_ref().and_then(|slices| slices.caption(report)));
    let legend_at = MARGIN + LINE * (notes.len() as i32 + 2) + 4;
    let top = legend_at + LINE + 4;
    let body = match &slices {
        Some(slices) => slices.height(),
        None if is_drawable => curve::height(report),
        None => 0,
    };
    canvas::picture((WIDTH, top + body + MARGIN / 2), |canvas| {
        canvas.title((MARGIN, MARGIN + 4), &title(report), WIDTH - 2 * MARGIN);
        for (line, note) in (1..).zip(&notes) {
            let note = fitted(note, WIDTH - MARGIN);
            canvas.text((MARGIN, MARGIN + 10 + line * LINE), &note, Align::Left);
        }
        legend(report, canvas, legend_at);
        match &slices {
            Some(slices) => slices.draw(report, canvas, top),
            None if is_drawable => {
                curve::draw(report, varied.first().map_or(0, |&k| k), canvas, top)
            }
            None => {}
        }
    })
}

fn title(report: &Report) -> String {
    let subject = match report.question.goal {
        Goal::Find { .. } => format!("Search for {}", report.criterion()),
        _ if report.question.is_pass_fail() => "Which cells pass".into(),
        _ => format!("Where the value is {}", report.criterion()),
    };
    let caveat = match report.status() {
        Status::Complete => "",
        Status::Budget => " (partial: the budget is spent)",
        Status::Undecided => " (partial: cells were skipped)",
        Status::Contradiction => " (no answer: not monotone as declared)",
        Status::Error => " (partial: the source failed)",
        Status::Interrupted => " (partial: interrupted)",
    };
    subject + caveat
}

/// The first line of the text result, unless that only introduces a table.
fn finding(report: &Report) -> Option<String> {
    let headline = text::answer(report).into_iter().next();
    headline.filter(|line| !line.ends_with(':') && report.status() != Status::Contradiction)
}

fn legend(report: &Report, canvas: &mut Canvas<'_>, y: i32) {
    let [passes, fails, passed, failed] = if report.has_verdicts() {
        ["passes", "fails", "probe passed", "probe failed"]
    } else {
        ["not below", "below", "probe not below", "probe below"]
    };
    let ringed = match report.question.goal {
        _ if report.outcome.contradiction().is_some() => "contradiction",
        Goal::Find { .. } => "match",
        _ if report.is_complete() => "optimum",
        _ => "best so far",
    };
    let mut x = MARGIN;
    let mut caption = |canvas: &mut Canvas<'_>, text: &str| {
        canvas.text((x + LINE + 4, y), text, Align::Left);
        let at = x;
        x += LINE + 4 + text_width(text) + LINE;
        at
    };
    let is_all_known = report.is_complete()
        && report.outcome.matched().is_none()
        && !matches!(report.question.goal, Goal::Cheapest(_));
    for (verdict, text) in [(Some(true), passes), (Some(false), fails), (None, "unknown")] {
        let occurs = verdict.map_or(!is_all_known, |_| report.outcome.contradiction().is_none());
        if occurs {
            let left = caption(canvas, text);
            let swatch = Area { left, top: y - 7, right: left + 16, bottom: y + 7 };
            canvas.patch(swatch, verdict);
            canvas.frame(swatch);
        }
    }
    for (mark, text) in
        [(Mark::Pass, passed), (Mark::Fail, failed), (Mark::Skip, "skipped"), (Mark::Ring, ringed)]
    {
        if report.marks().any(|(other, _)| other == mark) {
            let left = caption(canvas, text);
            canvas.mark((left + 9, y), mark, if mark == Mark::Ring { 2 } else { 4 });
        }
    }
}

impl Report {
    /// `at most 200`, or `42.5 ± 0.1`.
    fn criterion(&self) -> String {
        let limit = self.threshold().map(|limit| limit.to_string()).unwrap_or_default();
        match self.question.goal {
            Goal::Find { value, tolerance } => text::sought(value, tolerance),
            _ if self.question.low_passes() => format!("at most {limit}"),
            _ => format!("at least {limit}"),
        }
    }

    /// The unknown indexes on a line. After a contradiction, nothing may be inferred.
    fn open_span(&self, cell: &[u64], k: usize) -> Range<u64> {
        match self.outcome.contradiction() {
            Some(_) => 0..self.grid().shape()[k],
            None => self.outcome.open_span(cell, k),
        }
    }

    /// The cells that the reader should look at first.
    fn ringed(&self) -> Vec<&Probe<Value>> {
        match self.outcome.contradiction() {
            Some(found) => vec![found.passing(), found.failing()],
            None => Vec::from_iter(self.outcome.best().or(self.outcome.matched())),
        }
    }

    /// Every probe with its own verdict, which after a contradiction may not be the inferred one.
    fn marks(&self) -> impl Iterator<Item = (Mark, &Probe<Value>)> {
        let probes = self.outcome.answers().iter().map(|probe| match probe.answer() {
            Answer::Skip => (Mark::Skip, probe),
            Answer::Entry(entry) if self.question.passes(*entry) => (Mark::Pass, probe),
            Answer::Entry(_) | Answer::Fail(_) => (Mark::Fail, probe),
        });
        probes.chain(self.ringed().into_iter().map(|probe| (Mark::Ring, probe)))
    }
}
