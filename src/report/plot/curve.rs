//! One axis: the probed values against their limits, with a panel for each measurement.

use super::canvas::{Align, Area, Canvas, LINE, MARGIN, WIDTH};
use super::panel::{FOOT, PanelSide, Room};
use super::scale::AxisScale;
use super::ticks;
use crate::engine::{Direction, Limit, Seen, Subject};
use crate::report::cells::heading;
use crate::report::view::View;
use crate::report::words::chance;
use crate::{Answer, Value};

/// The height of a lone panel of numbers, of one among several, and of one of verdicts.
const TALL: i32 = 380;
const MIDDLING: i32 = 190;
const LOW: i32 = 120;
/// The share of the height, at each end, that is kept for infinities and fails with no number.
const RIM: f64 = 0.08;
/// Positive values get a log scale if the greatest is this many times their median, since a plain
/// one would press half of them flat.
const LOG_SPAN: f64 = 20.0;
const LABELS: usize = 8;

/// The scale of a subject's values.
pub(super) struct PlottedValues {
    low: f64,
    high: f64,
    is_log: bool,
}

impl PlottedValues {
    pub(super) fn spanning(numbers: impl Iterator<Item = f64>) -> Self {
        let mut finite: Vec<_> = numbers.filter(|x| x.is_finite()).collect();
        finite.sort_by(f64::total_cmp);
        let (low, high) = finite.first().zip(finite.last()).map_or((0.0, 0.0), |(&a, &b)| (a, b));
        Self { low, high, is_log: low > 0.0 && high / finite[finite.len() / 2] > LOG_SPAN }
    }

    pub(super) fn share(&self, x: f64) -> f64 {
        // Halves, since the difference of two floats may overflow.
        let raw = |x: f64| if self.is_log { x.ln() } else { x / 2.0 };
        match x {
            f64::INFINITY => 1.0 - RIM / 3.0,
            f64::NEG_INFINITY => RIM / 3.0,
            _ if raw(self.low) == raw(self.high) => 0.5,
            _ => {
                RIM + (1.0 - 2.0 * RIM)
                    * ((raw(x) - raw(self.low)) / (raw(self.high) - raw(self.low)))
            }
        }
    }

    pub(super) fn side(&self, subject: &Subject) -> PanelSide {
        let unit = subject.unit.as_ref().map(|unit| format!(" in {unit}"));
        let title = heading(&subject.name) + &unit.unwrap_or_default();
        let round =
            if self.is_log { ticks::decades } else { ticks::even }(self.low, self.high, LABELS);
        PanelSide {
            title: title + if self.is_log { " (log scale)" } else { "" },
            ticks: round.into_iter().map(|x| (self.share(x), ticks::number(x))).collect(),
        }
    }
}

/// What a panel shows.
#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Verdicts,
    /// The share of each cell's draws that passed.
    Shares,
    /// The numbers of the subject at this place in the question.
    Numbers(usize),
}

/// Where a probe lies, if it has a place.
type LimitLine<'a> = Box<dyn Fn(&Seen) -> Option<f64> + 'a>;

/// The vertical side of a panel.
struct Heights<'a> {
    side: PanelSide,
    level: LimitLine<'a>,
    /// Each line that divides passes from fails, and its words.
    limits: Vec<(f64, String)>,
    /// Whether the probes lie lower on the right.
    falls: bool,
}

/// The panels of one search. Any axis but `k` has one value.
pub(super) struct Curves {
    k: usize,
    panels: Vec<Shown>,
    room: Room,
}

impl Curves {
    pub(super) fn choose(view: &View<'_>, room: Room) -> Self {
        let question = view.question;
        let is_verdict = |place: usize| {
            let is_on_it =
                |limit: &Limit| limit.subject == place && matches!(limit.bound, Value::Bool(_));
            question.limits.iter().any(is_on_it)
        };
        let probed =
            (0..question.subjects.len()).filter(|&place| question.subjects[place].needs_probe());
        let mut panels: Vec<_> =
            probed.filter(|&place| !is_verdict(place)).map(Shown::Numbers).collect();
        if question.noise.is_some() && !view.is_common() {
            panels = vec![Shown::Shares];
        } else if panels.is_empty() || view.is_common() {
            panels = vec![Shown::Verdicts];
        }
        Self { k: view.varied().first().map_or(0, |&k| k), panels, room }
    }

    fn panel_height(&self) -> i32 {
        match (&self.panels[..], self.room.is_shared) {
            ([Shown::Verdicts], true) => LOW / 2,
            ([Shown::Verdicts], false) => LOW,
            ([_], false) => TALL,
            _ => MIDDLING,
        }
    }

    pub(super) fn height(&self) -> i32 {
        self.panels.len() as i32 * (self.panel_height() + FOOT)
    }

    pub(super) fn draw(&self, view: &View<'_>, canvas: &mut Canvas<'_>, top: i32) {
        let (k, scale) = (self.k, AxisScale::of(view, self.k));
        let across = PanelSide { title: scale.title(), ticks: scale.ticks(LABELS) };
        let origin = vec![0; view.grid().axes().len()];
        let grounds = [view.grounds(&origin, k), view.passed_before(&origin, k)].concat();
        let panels: Vec<_> = self.panels.iter().map(|&shown| heights(view, shown, k)).collect();
        // Panels that lie one over another keep their axis in line, unless a label is long.
        let margins = panels.iter().map(|panel| panel.side.margin());
        let left = MARGIN + margins.fold(if self.room.is_shared { 5 * LINE } else { 0 }, i32::max);

        for (n, panel) in (0..).zip(panels) {
            let top = top + n * (self.panel_height() + FOOT);
            let area = Area { left, top, right: WIDTH - MARGIN, bottom: top + self.panel_height() };
            for (stretch, ground) in &grounds {
                let [left, right] = [stretch.start, stretch.end].map(|i| area.x(scale.edge(i)));
                if left < right {
                    canvas.patch(Area { left, right, ..area }, *ground);
                }
            }
            canvas.sides(area, &across, &panel.side);
            for (level, words) in &panel.limits {
                let y = area.y(*level);
                canvas.dashes(area.left, area.right, y);
                // Entries lie under the line at one end, which leaves room above it.
                let (x, align) = if panel.falls {
                    (area.right - 8, Align::Right)
                } else {
                    (area.left + 8, Align::Left)
                };
                canvas.text((x, (y - LINE / 2 - 2).max(top + LINE / 2)), words, align);
            }
            let marks = view.marks().into_iter().filter_map(|(mark, seen)| {
                Some((mark, (area.x(scale.centre(seen.index()[k])), area.y((panel.level)(seen)?))))
            });
            canvas.marks(marks.collect(), self.room.marks / self.panels.len(), 4);
        }
    }
}

fn heights<'a>(view: &'a View<'_>, shown: Shown, k: usize) -> Heights<'a> {
    match shown {
        Shown::Numbers(place) => numbers(view, place, k),
        Shown::Shares => {
            let level = |share: f64| RIM + (1.0 - 2.0 * RIM) * share;
            let ticks = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| (level(share), chance(share)));
            let rate = view.question.noise.filter(|noise| !noise.flaky).map(|noise| noise.rate);
            Heights {
                side: PanelSide { title: "draws that passed".into(), ticks: ticks.into() },
                level: Box::new(move |seen| {
                    let (draws, passed) =
                        view.draws(seen.index()).filter(|&(draws, _)| draws > 0)?;
                    Some(level(passed as f64 / draws as f64))
                }),
                limits: Vec::from_iter(
                    rate.map(|rate| (level(rate), format!("at least {}", chance(rate)))),
                ),
                falls: !view.passes_late(k),
            }
        }
        Shown::Verdicts => {
            let level = |passed: Option<bool>| {
                passed.map_or(0.5, |passed| if passed { 0.75 } else { 0.25 })
            };
            let ticks = [(false, "fail"), (true, "pass")]
                .map(|(passed, word)| (level(Some(passed)), word.into()));
            Heights {
                side: PanelSide {
                    title: String::new(),
                    ticks: if view.is_common() { Vec::new() } else { ticks.into() },
                },
                level: Box::new(move |seen| Some(level(view.passed(seen)))),
                limits: Vec::new(),
                falls: false,
            }
        }
    }
}

/// Infinities and fails with no number lie at the rim, and skips on the first limit.
fn numbers<'a>(view: &'a View<'_>, place: usize, k: usize) -> Heights<'a> {
    let (subject, answers) = (&view.question.subjects[place], &view.findings.answers);
    let limits: Vec<_> =
        view.question.limits.iter().filter(|limit| limit.subject == place).collect();
    let first = limits.first().copied();
    let number = move |seen: &Seen| match seen.answer() {
        Answer::Entry(_) => view.value(subject, seen).map(Value::to_f64),
        Answer::Skip => Some(first?.bound.to_f64()),
        Answer::Fail(_) => {
            Some(if first?.low_passes() { f64::INFINITY } else { f64::NEG_INFINITY })
        }
    };
    let bounds = limits.iter().map(|limit| limit.bound.to_f64());
    let values = PlottedValues::spanning(answers.iter().filter_map(number).chain(bounds));

    let mut side = values.side(subject);
    side.ticks.extend([f64::NEG_INFINITY, f64::INFINITY].into_iter().filter_map(|rim| {
        let there = answers.iter().find(|seen| number(seen) == Some(rim))?;
        Some((
            values.share(rim),
            view.value(subject, there).map_or("none".into(), |x| x.to_string()),
        ))
    }));
    side.ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let limits =
        limits.iter().map(|limit| (values.share(limit.bound.to_f64()), view.criterion(limit)));
    Heights {
        side,
        limits: limits.collect(),
        level: Box::new(move |seen| number(seen).map(|x| values.share(x))),
        falls: subject.directions[k] == Direction::Falls,
    }
}
