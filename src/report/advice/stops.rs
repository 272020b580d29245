//! Why a search gave only part of its answer, and how to get the rest.

use super::remedies;
use crate::Status;
use crate::advice::Advice;
use crate::engine::Stop;
use crate::report::view::View;
use crate::report::words::counted;

/// The most skipped cells that a message lists.
const MOST_SKIPS: usize = 10;

pub(super) fn advice(view: &View<'_>) -> Vec<Advice> {
    let status = view.group.status();
    let mut advice = match (&view.findings.stop, status) {
        (_, Status::Contradiction) => Vec::new(),
        (_, Status::Interrupted) => vec![Advice::warning("interrupted, so the answer is partial")],
        (Some(stop), _) => of_stop(view, stop),
        (None, Status::Budget) => {
            vec![Advice::warning("the budget is spent, so the answer is partial")]
        }
        (None, _) => Vec::new(),
    };
    if status == Status::Undecided && view.findings.stop != Some(Stop::AllSkipped) {
        advice.splice(..0, skipped(view));
    }
    advice
}

fn of_stop(view: &View<'_>, stop: &Stop) -> Vec<Advice> {
    let is_flaky = view.question.noise.is_some_and(|noise| noise.flaky);
    let (why, way_on) = match *stop {
        Stop::Skipped | Stop::NotMonotone => return Vec::new(),
Stop::OpenCellsLost => ("the cells that are still open lie in too many small pieces to be found, so the answer is partial".into(), Some(Advice::help("fewer or coarser axes leave fewer pieces; a budget cannot help")),),
Stop::ProbeLimit(probes) => {
            let limit = counted(probes, "probe");
            let way_on = Advice::help("").option("budget").text(" sets another limit");
            let way_on = match view.question.noise {
                _ if is_flaky => way_on,
                Some(_) => way_on.text(", and a larger ").option("within").text(" ends sooner"),
                None => way_on.text("; coarser axes have a smaller frontier"),
            };
            (format!("stopped at the default limit of {limit}, so the answer is partial"), Some(way_on))
        }
        Stop::SkipLimit(probes) => (
            format!("stopped after {} among skipped cells", counted(probes, "probe")),
            Some(Advice::help("a larger ").option("max_skips").text(" tries more of them")),
        ),
        // The group's error says why.
        Stop::AllSkipped => {
            return vec![Advice::help("if so many skips are expected, raise ").option("max_skips")];
        }
        Stop::Gaps(rows) => (
            format!("the table has only {}, and the cells that it lacks hide part of the answer", counted(rows, "row")),
            None,
        ),
        Stop::Unchecked => (
            "no boundary was met, and the budget left nothing to check that with: a wrong direction looks the same".into(),
            Some(Advice::help("raise ").option("budget")),
        ),
        Stop::DirectionsUnknown => (
            "the probes did not show which way the entries run".into(),
            Some(Advice::help("name the axes along which they fall with ").option("falling")),
        ),
        Stop::OutOfReach => (
            "from the start, only a way past a fail leads to the cells that were left out".into(),
            Some(match (0..view.question.subjects.len()).any(|of| remedies::is_detected(view, of)) {
                true => Advice::help("name the directions with ").option("falling").text(", or drop "),
                false => Advice::help("if those cells can do no harm, drop "),
            }.option("start")),
        ),
        Stop::NoChange => (
            "the pass rate looks the same at both ends".into(),
            Some(Advice::help("the change may lie outside the axis, or be too small to see in these draws")),
        ),
        Stop::ChangeReversed => (
            "the pass rate changes, but the other way than declared".into(),
            Some(remedies::flip(view, 0, &view.varied())),
        ),
        Stop::RepeatedDraws => (
            "draws at one cell repeat exactly, so they are not fresh and no confidence can be given".into(),
            Some(Advice::help("give each draw a seed of its own; if the source is not random, drop ").option(if is_flaky { "flaky" } else { "confidence" })),
        ),
    };
    [Advice::warning(why)].into_iter().chain(way_on).collect()
}

/// The skipped cells that hide part of the answer.
fn skipped(view: &View<'_>) -> Option<Advice> {
    let cells = &view.findings.undecided;
    let places: String =
        cells.iter().take(MOST_SKIPS).map(|cell| format!("\n  {}", view.place(cell))).collect();
    let is_left_out = view.findings.stop == Some(Stop::OutOfReach);
    let skips = counted(cells.len(), if is_left_out { "left-out cell" } else { "skipped cell" });
    let list = Advice::warning(format!("part of the answer is hidden by {skips}:{places}"));
    match cells.len() {
        0 => None,
        1..=MOST_SKIPS => Some(list),
        _ => Some(list.text("\n  … ").option("json").text(" lists them all")),
    }
}
