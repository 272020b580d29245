//! A result as an SVG picture.

mod canvas;
mod content;
mod curve;
mod front;
mod legend;
mod panel;
mod scale;
mod slices;
mod ticks;

use canvas::{Align, Canvas, LINE, MARGIN, WIDTH, fitted};
use curve::Curves;
use legend::Legend;
use panel::Room;
use slices::SlicePlot;

use super::results::Results;
use super::text::{headline, premises};
use super::view::View;
use super::words::{counted, listed};
use crate::Status;

/// The most probes that are marked. At under 100 bytes each, they keep a plot well below 500 kB.
const MOST_MARKS: usize = 3000;
/// The most groups that are drawn, one over another. More would not fit a few screens.
const MOST_GROUPS: usize = 12;

/// The most lines that state the premise, which groups may each have their own of.
const MOST_PREMISES: usize = 3;

/// The panels of one search.
enum Panels {
    Curves(Curves),
    Slices(SlicePlot),
    Front(Room),
    None,
}

/// One search's part of the picture.
struct Section<'a> {
    view: &'a View<'a>,
    /// A group's name and answer.
    heading: Option<String>,
    panels: Panels,
}

impl<'a> Section<'a> {
    fn new(view: &'a View<'a>, room: Room) -> Self {
        let panels = match view.varied().len() {
            _ if view.grid().axes().is_empty() || view.has_no_cells() => Panels::None,
            _ if view.question.is_pareto() => Panels::Front(room),
            0 | 1 => Panels::Curves(Curves::choose(view, room)),
            _ => Panels::Slices(SlicePlot::choose(view, room)),
        };
        let heading = view.title().map(|title| match headline(view) {
            Some(answer) => format!("{title}: {answer}"),
            None => title,
        });
        Self { view, heading, panels }
    }

    /// What its panels leave out.
    fn caption(&self) -> Option<String> {
        match &self.panels {
            Panels::Slices(slices) => slices.caption(self.view),
            _ => None,
        }
    }

    /// Draws it from `top` down, and gives the next free height.
    fn draw(&self, canvas: &mut Canvas<'_>, mut top: i32) -> i32 {
        if let Some(heading) = &self.heading {
            canvas.heading((MARGIN, top + LINE / 2), &fitted(heading, WIDTH - MARGIN));
            top += LINE + 4;
            if let Some(caption) = self.caption() {
                canvas.text(
                    (MARGIN, top + LINE / 3),
                    &fitted(&caption, WIDTH - MARGIN),
                    Align::Left,
                );
                top += LINE;
            }
        }
        match &self.panels {
            Panels::Curves(curves) => {
                curves.draw(self.view, canvas, top);
                top + curves.height()
            }
            Panels::Slices(slices) => {
                slices.draw(self.view, canvas, top);
                top + slices.height()
            }
            Panels::Front(room) => {
                front::draw(self.view, canvas, top, *room);
                top + front::HEIGHT
            }
            Panels::None => top,
        }
    }
}

impl Results {
    /// The result as the text of an SVG file.
    pub(crate) fn svg(&self) -> String {
        let (common, mut views) = (self.common(), self.views());
        views.truncate(MOST_GROUPS);
        let groups = views.len();
        views.extend(common.as_ref().map(|common| self.view(common)));
        let room = Room { is_shared: self.each.is_some(), marks: MOST_MARKS / groups };
        let sections: Vec<_> = views.iter().map(|view| Section::new(view, room)).collect();
        let body = |canvas: &mut Canvas<'_>, top| {
            sections.iter().fold(top, |top, one| one.draw(canvas, top))
        };

        let mut notes = vec![self.effort()];
        notes.extend(premises(&views[..groups]).into_iter().take(MOST_PREMISES));
        if self.each.is_none() {
            notes.splice(
                ..0,
                headline(&views[0]).filter(|_| self.status() != Status::Contradiction),
            );
            notes.extend(views[0].change().map(|change| change.words));
            notes.extend(sections[0].caption());
        } else if groups < self.groups.len() {
            notes.push(format!(
                "the first {groups} of {} are shown",
                counted(self.groups.len(), "group")
            ));
        }
        // A trial shows how tall the panels are, and what the legend above them must explain.
        let mut body_height = 0;
        let (_, used) = canvas::picture(1, |canvas| body_height = body(canvas, 0));
        let legend = Legend::new(&views[..groups], &used);
        let legend_at = MARGIN + LINE * (notes.len() as i32 + 2) + 4;
        let top = legend_at + legend.height();
        let (svg, _) = canvas::picture(top + body_height + MARGIN / 2, |canvas| {
            canvas.title((MARGIN, MARGIN + 4), &title(&views[0]), WIDTH - 2 * MARGIN);
            for (line, note) in (1..).zip(&notes) {
                canvas.text(
                    (MARGIN, MARGIN + 10 + line * LINE),
                    &fitted(note, WIDTH - MARGIN),
                    Align::Left,
                );
            }
            legend.draw(canvas, legend_at);
            body(canvas, top);
        });
        svg
    }
}

fn title(view: &View<'_>) -> String {
    let limits = &view.question.limits;
    let subject = if !view.has_verdicts() {
        format!("Search for {}", view.criterion(&limits[0]))
    } else if view.question.is_pareto() {
        format!("The front of {}", view.aims())
    } else if view.question.noise.is_some_and(|noise| noise.flaky) {
        "Where the pass rate changes".into()
    } else if view.names_limits() {
        format!("Where {}", listed(limits.iter().map(|limit| view.limit_text(limit))))
    } else if view.question.is_pass_fail() {
        "Which cells pass".into()
    } else {
        format!("Where the value is {}", view.criterion(&limits[0]))
    };
    let has_stop = view.results.groups.iter().any(|group| group.findings.stop.is_some());
    let caveat = match view.results.status() {
        Status::Complete => "",
        Status::Budget | Status::Undecided if has_stop => " (partial)",
        Status::Budget => " (partial: the budget is spent)",
        Status::Undecided => " (partial: cells were skipped)",
        Status::Contradiction => " (no answer: not monotone as declared)",
        Status::Error => " (partial: the source failed)",
        Status::Interrupted => " (partial: interrupted)",
    };
    // A long title is cut, and the caveat must outlast that.
    let room = (WIDTH - 2 * MARGIN) * 3 / 4 - canvas::text_width(caveat);
    fitted(&subject, room) + caveat
}
