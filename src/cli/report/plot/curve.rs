//! One axis: the probed values against the threshold.

use super::canvas::{Align, Area, Canvas, Mark};
use super::panel::{FOOT, LINE, Side};
use super::scale::Scale;
use super::{MARGIN, MOST_MARKS, WIDTH, ticks};
use crate::cli::report::Report;
use crate::{Answer, Probe, Value};

/// The height of the panel, for numbers and for verdicts.
const TALL: i32 = 380;
const LOW: i32 = 120;
/// The share of the height, at each end, that is kept for infinities and fails with no number.
const RIM: f64 = 0.08;
/// Positive values get a log scale if the greatest is this many times their median, since a plain
/// one would press half of them flat.
const LOG_SPAN: f64 = 20.0;
const LABELS: usize = 8;

pub(super) fn height(report: &Report) -> i32 {
    FOOT + if report.question.is_pass_fail() { LOW } else { TALL }
}

/// The vertical scale.
struct Values {
    low: f64,
    high: f64,
    is_log: bool,
}

impl Values {
    fn spanning(numbers: impl Iterator<Item = f64>) -> Self {
        let mut finite: Vec<_> = numbers.filter(|x| x.is_finite()).collect();
        finite.sort_by(f64::total_cmp);
        let (low, high) = finite.first().zip(finite.last()).map_or((0.0, 0.0), |(&a, &b)| (a, b));
        Self { low, high, is_log: low > 0.0 && high / finite[finite.len() / 2] > LOG_SPAN }
    }

    fn share(&self, x: f64) -> f64 {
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

    fn side(&self) -> Side {
        let round =
            if self.is_log { ticks::decades } else { ticks::even }(self.low, self.high, LABELS);
        Side {
            title: if self.is_log { "value (log scale)" } else { "value" }.into(),
            ticks: round.into_iter().map(|x| (self.share(x), ticks::number(x))).collect(),
        }
    }
}

/// Any axis but `k` has one value.
pub(super) fn draw(report: &Report, k: usize, canvas: &mut Canvas<'_>, top: i32) {
    let (axis, answers) = (&report.grid().axes()[k], report.outcome.answers());
    let reached = answers.iter().map(|probe| probe.index()[k] + 1).max().unwrap_or(1);
    let scale = Scale::new(axis, if axis.is_open() { reached } else { axis.len() });

    let threshold = report.threshold().filter(|_| !report.question.is_pass_fail());
    let entries = answers.iter().filter_map(|probe| probe.entry().copied());
    let values = Values::spanning(entries.chain(threshold).map(Value::to_f64));
    let level = |probe: &Probe<Value>| match (probe.answer(), threshold) {
        (Answer::Skip, None) => 0.5,
        (answer, None) => {
            if answer.entry() == Some(&Value::Bool(true)) {
                0.75
            } else {
                0.25
            }
        }
        (Answer::Skip, Some(threshold)) => values.share(threshold.to_f64()),
        (Answer::Entry(entry), _) => values.share(entry.to_f64()),
        (Answer::Fail(_), _) if report.question.low_passes() => values.share(f64::INFINITY),
        (Answer::Fail(_), _) => values.share(f64::NEG_INFINITY),
    };
    let up = if threshold.is_some() {
        let mut side = values.side();
        let rims = [f64::NEG_INFINITY, f64::INFINITY].into_iter().filter_map(|rim| {
            let there = answers.iter().find(|probe| level(probe) == values.share(rim))?;
            Some((values.share(rim), there.entry().map_or("none".into(), Value::to_string)))
        });
        side.ticks.extend(rims);
        side.ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
        side
    } else {
        Side { title: String::new(), ticks: vec![(0.25, "fail".into()), (0.75, "pass".into())] }
    };

    let bottom = top + height(report) - FOOT;
    let area = Area { left: MARGIN + up.margin(), top, right: WIDTH - MARGIN, bottom };
    let open = report.open_span(&vec![0; report.grid().axes().len()], k);
    let late = report.question.passes_late(axis);
    canvas.patch(area, None);
    canvas.patch(Area { right: area.x(scale.edge(open.start)), ..area }, Some(!late));
    canvas.patch(Area { left: area.x(scale.edge(open.end)), ..area }, Some(late));
    canvas.sides(area, &Side { title: scale.title(), ticks: scale.ticks(LABELS) }, &up);

    if let Some(threshold) = threshold {
        let y = area.y(values.share(threshold.to_f64()));
        canvas.dashes(area.left, area.right, y);
        // Entries lie under the line at one end, which leaves room above it.
        let (x, align) = if axis.is_falling() {
            (area.right - 8, Align::Right)
        } else {
            (area.left + 8, Align::Left)
        };
        canvas.text((x, y - LINE / 2 - 2), &report.criterion(), align);
    }
    let place = |(mark, probe): (Mark, &Probe<Value>)| {
        (mark, (area.x(scale.centre(probe.index()[k])), area.y(level(probe))))
    };
    canvas.marks(report.marks().map(place).collect(), MOST_MARKS, 4);
}
