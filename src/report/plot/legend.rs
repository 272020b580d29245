//! What the grounds and the marks of a picture mean.

use super::canvas::{
    Align, Area, Canvas, Ground, LINE, MARGIN, Pixel, PlotMark, Used, WIDTH, fitted, text_width,
};
use crate::Status;
use crate::report::view::View;

/// The room for a sign, before its words.
const SIGN: i32 = LINE + 4;

enum Sign {
    Ground(Ground),
    Mark(PlotMark),
}

/// Each sign, its words, and its place from the legend's top.
pub(super) struct Legend(Vec<(Sign, String, Pixel)>);

impl Legend {
    pub(super) fn new(views: &[View<'_>], used: &Used) -> Self {
        let grounds =
            used.grounds.iter().map(|&one| (Sign::Ground(one), ground_words(&views[0], one)));
        let marks =
            used.marks.iter().map(|&one| (Sign::Mark(one), mark_words(views, one).to_owned()));
        let (mut x, mut y) = (MARGIN, 0);
        let placed = grounds.chain(marks).map(|(sign, words)| {
            let words = fitted(&words, WIDTH - 2 * MARGIN - SIGN);
            if x + SIGN + text_width(&words) > WIDTH - MARGIN {
                (x, y) = (MARGIN, y + SIGN);
            }
            let at = (x, y);
            x += SIGN + text_width(&words) + LINE;
            (sign, words, at)
        });
        Self(placed.collect())
    }

    pub(super) fn height(&self) -> i32 {
        self.0.last().map_or(0, |&(_, _, (_, y))| y + SIGN)
    }

    /// The first line is centred on `top`.
    pub(super) fn draw(&self, canvas: &mut Canvas<'_>, top: i32) {
        for (sign, words, (left, y)) in &self.0 {
            let (left, y) = (*left, top + y);
            canvas.text((left + SIGN, y), words, Align::Left);
            match *sign {
                Sign::Ground(ground) => {
                    let swatch = Area { left, top: y - 7, right: left + 16, bottom: y + 7 };
                    canvas.patch(swatch, ground);
                    canvas.frame(swatch);
                }
                Sign::Mark(mark) => {
                    canvas.mark((left + 9, y), mark, if mark >= PlotMark::Mixed { 2 } else { 4 })
                }
            }
        }
    }
}

fn ground_words(view: &View<'_>, ground: Ground) -> String {
    let sure = view.confidence();
    let is_flaky = view.question.noise.is_some_and(|noise| noise.flaky);
    match ground {
        Ground::Passes if is_flaky => "higher pass rate".into(),
        Ground::Fails if is_flaky => "lower pass rate".into(),
        Ground::LikelyPasses if is_flaky => "perhaps higher".into(),
        Ground::LikelyFails if is_flaky => "perhaps lower".into(),
        Ground::Passes if !view.has_verdicts() => "not below".into(),
        Ground::Fails if !view.has_verdicts() => "below".into(),
        Ground::Passes => format!("passes{sure}"),
        Ground::Fails => format!("fails{sure}"),
        Ground::LikelyPasses => "likely passes".into(),
        Ground::LikelyFails => "likely fails".into(),
        Ground::Breaks(i) => {
            format!("breaks {}", view.limit_text(&view.question.limits[i]))
        }
        Ground::BreaksSeveral => "breaks several limits".into(),
        Ground::Unknown => "unknown".into(),
        Ground::Before => "known to pass before".into(),
    }
}

fn mark_words(views: &[View<'_>], mark: PlotMark) -> &'static str {
    let (is_find, is_noisy) = (!views[0].has_verdicts(), views[0].question.noise.is_some());
    match mark {
        PlotMark::Front => "on the front",
        PlotMark::Beaten => "probe that the front beats",
        PlotMark::Pass if is_find => "probe not below",
        PlotMark::Fail if is_find => "probe below",
        PlotMark::Pass => "probe passed",
        PlotMark::Fail => "probe failed",
        PlotMark::Skip => "skipped",
        PlotMark::Drawn(0) => "1 to 9 draws",
        PlotMark::Drawn(1) => "10 to 99 draws",
        PlotMark::Drawn(_) => "100 draws or more",
        PlotMark::Mixed => "mixed",
        PlotMark::Ring if views.iter().any(|view| view.group.status() == Status::Contradiction) => {
            "contradiction"
        }
        PlotMark::Ring if is_find => "match",
        PlotMark::Ring if is_noisy => "best that is sure",
        PlotMark::Ring if views.iter().all(View::is_complete) => "optimum",
        PlotMark::Ring => "best so far",
    }
}
