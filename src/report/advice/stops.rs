//! Why a search gave only part of its answer, and how to get the rest.

use super::remedies;
use crate::advice::Advice;
use crate::engine::Stop;
use crate::report::view::View;
use crate::report::words::counted;
use crate::{Answer, Status};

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
    let (why, way_on) = match *stop {
        Stop::ProbeLimit(probes) => {
            let limit = counted(probes, "probe");
            let way_on = Advice::help("").option("budget").text(" sets another limit");
            let way_on = match view.question.noise {
                Some(noise) if noise.flaky => way_on,
                Some(_) => way_on.text(", and a larger ").option("within").text(" ends sooner"),
                None => way_on.text("; coarser axes have a smaller frontier"),
            };
            (format!("stopped at the default limit of {limit}, so the answer is partial"), Some(way_on))
        }
        Stop::SkipLimit(probes) => (
            format!("stopped after {} among skipped cells", counted(probes, "probe")),
            Some(Advice::help("a larger ").option("max_skips").text(" tries more of them")),
        ),
        Stop::AllSkipped => (
            "every probe was skipped with the same message, so the search stopped".into(),
            Some(Advice::help("if so many skips are expected, raise ").option("max_skips")),
        ),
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
            Some(Advice::help("give each draw a seed of its own; if the source is not random, drop ").option("confidence")),
        ),
    };
    [Advice::warning(why)].into_iter().chain(way_on).collect()
}

/// The skipped cells that hide part of the answer, and what one of them said.
fn skipped(view: &View<'_>) -> Vec<Advice> {
    let cells = &view.findings.undecided;
    let mut advice = Vec::new();
    if !cells.is_empty() {
        let places = cells.iter().take(MOST_SKIPS).map(|cell| format!("\n  {}", view.place(cell)));
        let list = Advice::warning(format!(
            "part of the answer is hidden by {}:{}",
            counted(cells.len(), "skipped cell"),
            places.collect::<String>(),
        ));
        let is_cut = cells.len() > MOST_SKIPS;
        advice.push(if is_cut {
            list.text("\n  … ").option("json").text(" lists them all")
        } else {
            list
        });
    }
    // Only the latest probes keep their standard error. Its first line is the command.
    let skips = view.findings.answers.iter().rev().filter(|seen| *seen.answer() == Answer::Skip);
    let mut said =
        skips.filter_map(|seen| Some((seen, view.group.last_words.as_ref()?(seen.index())?)));
    if let Some((seen, words)) = said.find(|(_, words)| words.lines().count() > 1) {
        advice.push(Advice::note(format!("the skip at {} was\n{words}", view.place(seen.index()))));
    }
    advice
}
