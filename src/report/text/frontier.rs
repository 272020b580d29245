//! A frontier in words: a sentence for one axis, and a table for more.

use super::block::{TextBlock, aligned, sample, table};
use super::line::Line;
use super::style::Style;
use crate::engine::Seen;
use crate::order::moved;
use crate::report::view::View;
use crate::report::words::{counted, first_few, grouped, label, listed, name, part_of};

/// The rows that stand for an edge that is too long to list.
const SAMPLE_ROWS: usize = 8;
/// The most lines of a band that are read to choose the rows of its table.
const MOST_BAND_LINES: u64 = 256;
/// The most mixed cells that a sentence names.
const MOST_MIXED: usize = 3;

/// An edge of more than `most_rows` cells is shown by a sample.
pub(super) fn words(view: &View<'_>, style: &Style<'_>, most_rows: usize) -> TextBlock {
    let findings = view.findings;
    let line = match view.varied()[..] {
        [k] => Some(Line { view, k }),
        _ => None,
    };
    let is_flaky = view.question.noise.is_some_and(|noise| noise.flaky);
    let is_empty = !view.something_passes();
    let with_unknown = |lines: Vec<String>| lines.into_iter().chain(view.still_unknown()).collect();
    let lines: Vec<String> = match (&findings.passing_edge[..], &findings.noise, &line) {
        (_, Some(noise), Some(line)) if is_flaky => line.change(noise),
        _ if is_empty && view.is_settled() => view.none_passes(),
        (edge, ..) if view.everything_passes() => {
            let even = edge.first().map(|hardest| format!(", even {}", view.cell(hardest)));
            vec![format!("everything passes{}{}", even.unwrap_or_default(), view.confidence())]
        }
        (_, Some(noise), Some(line)) if !findings.opposed && !view.nothing_passes() => {
            line.range(noise)
        }
        _ if is_empty => with_unknown(view.none_passes()),
        ([edge], _, Some(line)) if findings.mixed.is_empty() => line.boundary(edge),
        (.., Some(line)) => line.stretches(),
        _ if findings.opposed => return band(view, style, most_rows),
        ([], ..) => with_unknown(vec![format!("no cell passes but {}", mixed_passes(view))]),
        (edge, ..) => return many_axes(view, edge, style, most_rows),
    };
    lines.into()
}

/// `2 mixed cells: a=1 b=4 and a=2 b=3`.
fn mixed_passes(view: &View<'_>) -> String {
    let passes = view.findings.mixed.iter().filter(|(_, passes)| *passes);
    let places: Vec<_> = passes.map(|(seen, _)| view.place(seen.index())).collect();
    format!(
        "{}: {}",
        counted(places.len(), "mixed cell"),
        first_few(places.into_iter(), MOST_MIXED)
    )
}

/// `batch no larger and seq no larger`.
fn easier(view: &View<'_>) -> String {
    listed(view.varied().into_iter().map(|k| {
        let (axis, late) = (&view.grid().axes()[k], view.passes_late(k));
        let limit = match axis.grows() {
            Some(grows) if grows == late => "no smaller",
            Some(_) => "no larger",
            None if late => "no earlier",
            None => "no later",
        };
        format!("{} {limit}", name(axis))
    }))
}

fn many_axes(view: &View<'_>, edge: &[Seen], style: &Style<'_>, most_rows: usize) -> TextBlock {
    let lead = match view.confidence().strip_prefix(", ") {
        Some(confidence) => format!("{confidence}, "),
        None if view.is_complete() => String::new(),
        None => "so far, ".into(),
    };
    let cone = match easier(view) {
        easier if easier.is_empty() => easier,
        easier => format!(", as does every cell with {easier}"),
    };
    let mut block = TextBlock::default();
    let rows = if edge.len() > most_rows { SAMPLE_ROWS.min(most_rows) } else { edge.len() };
    if let [only] = edge {
        block.head.push(format!("{lead}{} passes{cone}", view.cell(only)));
    } else {
        block.head.push(format!("{lead}these {} cells pass{cone}:", grouped(edge.len())));
        block.table = table(view, edge, rows);
    }

    let (findings, forms) = (view.findings, style.full_forms());
    let failing = format!("the failing edge of {}", counted(findings.failing_edge.len(), "cell"));
    if rows < edge.len() {
        block.foot.push(format!("{rows} are shown; {forms} lists them all, and {failing}"));
    }
    match &findings.failing_edge[..] {
        _ if findings.mixed.iter().any(|(_, passes)| *passes) => {
            let lead = if view.is_settled() { "all others fail, but for" } else { "so do" };
            block.foot.push(format!("{lead} {}", mixed_passes(view)));
        }
        _ if rows < edge.len() || !view.is_settled() => {}
        // When histories are bisected together, this cell is the answer.
        [first] => block.foot.push(format!("all others fail, starting at {}", view.cell(first))),
        _ => block.foot.push(format!("all others fail; {forms} also lists {failing}")),
    }
    if let Some(noise) = findings.noise.as_ref().filter(|_| !view.is_settled()) {
        let likeliest = counted(noise.estimate.len(), "cell");
        block.foot.push(format!("{forms} also lists the likeliest passing edge, of {likeliest}"));
    }
    block.foot.extend(view.still_unknown());
    block
}

/// Passing cells that no edge describes, since the limits run different ways.
fn band(view: &View<'_>, style: &Style<'_>, most_rows: usize) -> TextBlock {
    let findings = view.findings;
    let at_least = if view.is_settled() { "" } else { "at least " };
    let part = part_of(&view.counts().passing, &view.cells());
    let mut block =
        TextBlock::from(vec![format!("{at_least}{part} pass{}, in a band", view.confidence())]);
    let passes = |seen: &&Seen| findings.verdicts.verdict(seen.index()) == Some(true);
    if let [a, b] = view.varied()[..] {
        let shape = view.grid().shape();
        let (short, long) = if shape[b] < shape[a] { (b, a) } else { (a, b) };
        block.table = band_table(view, short, long, most_rows);
    }
    if block.table.is_empty() {
        let example = findings.answers.iter().find(passes);
        block.foot.extend(example.map(|seen| format!("one of them is {}", view.cell(seen))));
    }
    if !view.is_common() {
        block.foot.push(format!("{} lists the edges of each limit", style.full_forms()));
    }
    block.foot.extend(view.still_unknown());
    block
}

/// For values of the axis `short`, the values of `long` that pass with them.
fn band_table(view: &View<'_>, short: usize, long: usize, most_rows: usize) -> Vec<String> {
    let (axes, line) = (view.grid().axes(), Line { view, k: long });
    let len = axes[short].len();
    let lines = len.min(MOST_BAND_LINES);
    let spread =
        (0..lines).map(|i| (u128::from(i) * u128::from(len - 1) / u128::from(lines - 1)) as u64);
    let rows = spread.filter_map(|i| {
        let passing = line.passing(&moved(&vec![0; axes.len()], short, i));
        (!passing.is_empty()).then(|| vec![label(&axes[short], i), line.spans(&passing)])
    });
    let rows: Vec<_> = rows.collect();
    let is_cut = rows.len() > most_rows || lines < len;
    let shown = sample(&rows, if is_cut { SAMPLE_ROWS.min(most_rows) } else { most_rows });
    let some = if is_cut { "some " } else { "" };
    let header =
        vec![format!("{some}{}", name(&axes[short])), format!("passing {}", name(&axes[long]))];
    if rows.is_empty() { Vec::new() } else { aligned(header, shown.into_iter().cloned()) }
}
