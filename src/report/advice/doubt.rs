//! Reasons to doubt an answer that no probe contradicts.

use std::collections::BTreeSet;

use super::evidence::OrderEvidence;
use super::remedies;
use crate::advice::{Advice, Level};
use crate::engine::{Disorder, Findings, Seen, Slack};
use crate::report::cells::in_unit_of;
use crate::report::results::SplitVote;
use crate::report::view::View;
use crate::report::words::{counted, error_at, first_few, label, name, rough};
use crate::text::printable;
use crate::{Answer, Count};

/// The most votes, checks or values that advice spells out.
const MOST_LISTED: usize = 3;

pub(super) fn advice(view: &View<'_>) -> Vec<Advice> {
    let findings = view.findings;
    let mut advice = Vec::new();
    if findings.conflict.is_none() && findings.noise.is_none() {
        let unallowed = findings.disorder.iter().filter(|found| {
            view.question.subjects[found.subject].slack == Slack::None
                || findings.doubtful > Count::from(0)
        });
        advice.extend(unallowed.map(|found| disorder(view, found)));
    }
    advice.extend(split_votes(view));
    advice.extend([true, false].into_iter().filter_map(|passes| inferred_skips(view, passes)));
    for (cell, error) in findings.inconclusive.iter().take(MOST_LISTED) {
        let error = error_at(&view.place(cell), error);
        advice.push(Advice::note(format!(
            "a check gave no verdict, and the answer does not rest on it: {error}"
        )));
    }
    advice.extend(view.varied().into_iter().filter_map(|k| inferred_from_words(view, k)));
    advice.extend(reason_for_the_edge(view));
    advice
}

fn disorder(view: &View<'_>, Disorder { subject: place, pair, size }: &Disorder) -> Advice {
    let subject = &view.question.subjects[*place];
    let what = match &*subject.name {
        "" => "entries are".into(),
        name => format!("{} is", printable(name)),
    };
    let finding = format!(
        "{what} out of order by up to {}, as between {} and {}",
        in_unit_of(subject, rough(*size)),
        view.cell(&pair[0]),
        view.cell(&pair[1]),
    );
    let doubtful = &view.findings.doubtful;
    let advice = if *doubtful > Count::from(0) {
        let cells = counted(doubtful, "inferred cell");
        Advice::warning(format!("{finding}, which makes {cells} doubtful"))
    } else if !view.has_verdicts() && view.findings.solution.lookup().matched.is_none() {
        Advice::warning(format!("{finding}, so the value may lie in a cell that was ruled out"))
    } else {
        Advice::note(format!("{finding}, though no inferred cell is doubtful"))
    };

    let evidence = OrderEvidence::gather(view, *place, [&pair[0], &pair[1]]);
    let differing = view.varied().into_iter().filter(|&k| pair[0].index()[k] != pair[1].index()[k]);
    let differing: Vec<_> = differing.collect();
    let mut ways = Vec::new();
    if !evidence.wiggles() {
        ways.extend(differing.iter().filter_map(|&k| remedies::groups(view, k)));
        ways.extend(evidence.flip(&differing).map(|flip| remedies::flip(view, *place, &flip.axes)));
    }
    if evidence.wiggles() || advice.level() == Level::Warning {
        let slack = remedies::slack(view, *place);
        ways.extend(slack.map(|way| Advice::help("if the source wiggles, ").then(way)));
    }
    if advice.level() == Level::Warning {
        ways.extend(
            remedies::noise(view).map(|way| Advice::help("if the source is noisy, ").then(way)),
        );
    }
    ways.into_iter().fold(advice, |advice, way| advice.text("\n  ").then(way))
}

/// Any split vote shows that single runs mislead, and so may the votes that agreed.
fn split_votes(view: &View<'_>) -> Option<Advice> {
    let votes = Some(&view.group.split_votes).filter(|votes| !votes.is_empty())?;
    let tallies = votes.iter().map(|SplitVote { cell, passes, fails }| {
        format!("{} ({passes} passed, {fails} failed)", view.place(cell))
    });
    let tallies = first_few(tallies, MOST_LISTED);
    let advice =
        Advice::warning(format!("the vote was split, so the answer may be wrong: {tallies}"));
    Some(
        remedies::noise(view).into_iter().fold(advice, |advice, way| advice.text("\n  ").then(way)),
    )
}

/// Cells that could not be tested, and count as passes or fails all the same. The gaps of a table
/// are no news.
fn inferred_skips(view: &View<'_>, passes: bool) -> Option<Advice> {
    let Findings { answers, inconclusive, verdicts, conflict, .. } = view.findings;
    if !view.results.source.costly || !view.has_verdicts() || conflict.is_some() {
        return None;
    }
    let (skips, others): (Vec<_>, Vec<_>) =
        answers.iter().partition(|seen| *seen.answer() == Answer::Skip);
    let mut cells: BTreeSet<_> = skips.into_iter().map(Seen::index).collect();
    // A draw may skip at a cell that answers at other times, and a check's error has its own note.
    for cell in others.into_iter().map(Seen::index).chain(inconclusive.iter().map(|one| &*one.0)) {
        cells.remove(cell);
    }
    cells.retain(|cell| verdicts.verdict(cell) == Some(passes));
    let places = first_few(cells.iter().map(|cell| view.place(cell)), MOST_LISTED);
    let verb = if cells.len() == 1 { "was" } else { "were" };
    let verdict = if passes { "pass" } else { "fail" };
    let note = format!("{places} skipped, and {verb} only inferred to {verdict}");
    (!cells.is_empty()).then(|| Advice::note(note))
}

/// Passes that rest on the order of an axis of words, which its writer may not have meant.
fn inferred_from_words(view: &View<'_>, k: usize) -> Option<Advice> {
    let edge = &view.findings.passing_edge;
    if !view.is_complete()
        || !view.question.objectives().is_empty()
        || !view.has_verdicts()
        || view.varied().len() < 2
    {
        return None;
    }
    let way = remedies::groups(view, k)?;
    let axis = &view.grid().axes()[k];
    let is_inferred = |i: &u64| {
        let mut indexes = edge.iter().map(|seen| seen.index()[k]);
        indexes.clone().all(|own| own != *i)
            && indexes.any(|other| (other < *i) == view.passes_late(k))
    };
    let inferred: Vec<_> = (0..axis.len()).filter(is_inferred).map(|i| label(axis, i)).collect();
    let names = first_few(inferred.into_iter(), MOST_LISTED);
    let finding =
        format!("what passes for {names} was inferred from other values of {}\n  ", name(axis));
    (!names.is_empty()).then(|| Advice::note(finding).then(way))
}

/// What a fail on the edge wrote to standard error, since it may fail for an unforeseen reason.
fn reason_for_the_edge(view: &View<'_>) -> Option<Advice> {
    let last_words = view.group.last_words.as_ref()?;
    if !view.is_complete() || !view.has_verdicts() || view.nothing_passes() {
        return None;
    }
    // A number that misses its limit is its own reason.
    let unexplained =
        view.findings.failing_edge.iter().filter(|seen| {
            view.question.is_pass_fail() || matches!(seen.answer(), Answer::Fail(_))
        });
    let mut said = unexplained.filter_map(|seen| Some((seen, last_words(seen.index())?)));
    // The first line is the command.
    let (seen, words) = said.find(|(_, words)| words.lines().count() > 1)?;
    Some(Advice::note(format!("the fail at {} was\n{words}", view.place(seen.index()))))
}
