//! What goes with a result on standard error: why the search stopped, likely causes, and the way on.

use super::words::{counted, label, listed, name, shell_word};
use super::{Disorder, Report, text};
use crate::cli::terminal::Remark;
use crate::{Axis, Contradiction, Grid, Probe, Status, Value};

/// The most skipped cells that a message lists.
const MOST_SKIPS: usize = 10;

/// `for_machine` says that standard output holds JSON or CSV, and so no words.
pub(super) fn remarks(report: &Report, disorder: Disorder<'_>, for_machine: bool) -> Vec<Remark> {
    let outcome = &report.outcome;
    let mut remarks = Vec::new();
    if for_machine && report.journal.is_some() {
        remarks.push(Remark::Note(text::effort(report)));
    }
    if let Some((a, b)) = disorder {
        let [a, b] = [a, b].map(|probe| {
            let entry = report.entry(probe).map(|entry| entry.to_string()).unwrap_or_default();
            format!("{} (value {entry})", report.place(probe.index()))
        });
        remarks.push(Remark::Warning(format!(
            "{a} and {b} are out of order. No verdict changed, but if the source is noisy, those \
             near the boundary may be wrong (see --repeat); if it is not, check --falling"
        )));
    }
    if let Some((cell, error)) = outcome.error() {
        remarks.push(Remark::Error(super::words::error_at(&report.place(cell), error)));
    }
    remarks.extend(report.unsaved.iter().map(|error| Remark::Error(error.to_string())));
    if let Some(found) = outcome.contradiction() {
        remarks.extend(contradiction(report, found));
    }
    match outcome.status() {
        Status::Budget => {
            remarks.push(Remark::Warning("the budget is spent, so the answer is partial".into()))
        }
        Status::Interrupted => {
            remarks.push(Remark::Warning("interrupted, so the answer is partial".into()))
        }
        Status::Undecided => remarks.push(Remark::Warning(undecided(report))),
        Status::Complete if !report.has_no_cells() => remarks.extend(one_sided(report)),
        _ => {}
    }
    if let Some(path) = &report.journal
        && !outcome.answers().is_empty()
        && !matches!(outcome.status(), Status::Complete | Status::Undecided)
    {
        let purpose =
            if outcome.contradiction().is_some() { "reuse these answers" } else { "resume" };
        let path = shell_word(&path.to_string_lossy());
        remarks.push(Remark::Help(format!("to {purpose}, run it again with --journal {path}")));
    }
    remarks
}

/// How to declare the other direction for axis `k`.
pub(in crate::cli) fn flip_advice(grid: &Grid, k: usize) -> String {
    let axes = grid.axes().iter().enumerate();
    let falling: Vec<_> = axes
        .filter(|&(j, axis)| axis.is_falling() != (j == k))
        .map(|(_, axis)| axis.name())
        .collect();
    let (axis, flag) = (&grid.axes()[k], format!("--falling {}", shell_word(&falling.join(","))));
    match (axis.is_falling(), falling.len()) {
        (false, 1) => format!("add {flag}"),
        (false, _) => format!("add {} to --falling: {flag}", name(axis)),
        (true, 0) => format!("drop {} from --falling, and so the whole option", name(axis)),
        (true, _) => format!("drop {} from --falling: {flag}", name(axis)),
    }
}

/// `if entries fall as batch goes from 1 to 256, add --falling batch`.
fn flip_if(report: &Report, k: usize) -> String {
    let axis = &report.grid().axes()[k];
    let change = match (report.question.is_pass_fail(), axis.is_falling()) {
        (true, false) => "passes turn to fails",
        (true, true) => "fails turn to passes",
        (false, false) => "entries fall",
        (false, true) => "entries rise",
    };
    let way = if axis.is_open() {
        "grows".into()
    } else {
        format!("goes from {} to {}", label(axis, 0), label(axis, axis.len() - 1))
    };
    format!("if {change} as {} {way}, {}", name(axis), flip_advice(report.grid(), k))
}

fn contradiction(report: &Report, found: &Contradiction<Value>) -> Vec<Remark> {
    let (passing, failing) = (report.cell(found.passing()), report.cell(found.failing()));
    let cells = if report.has_verdicts() {
        format!("  passes: {passing}\n  fails:  {failing}, which should pass at least as easily")
    } else {
        format!("  higher: {passing}\n  lower:  {failing}, which should be at least as high")
    };
    let noise = "if the source is noisy, --repeat 3 takes a vote on each cell";
    let Some((&likeliest, others)) = found.axes().split_first() else {
        return vec![
            Remark::Error(format!("one cell has two answers\n{cells}")),
            Remark::Help(noise.into()),
        ];
    };
    let axes = report.grid().axes();
    let mut along = name(&axes[likeliest]);
    if !others.is_empty() {
        along += &format!(
            " (or else {})",
            others.iter().map(|&k| name(&axes[k])).collect::<Vec<_>>().join(" or ")
        );
    }
    let mut remarks = vec![
        Remark::Error(format!("not monotone as declared along {along}\n{cells}")),
        Remark::Help(flip_if(report, likeliest)),
    ];
    if axes.len() > 1 && !axes.iter().any(Axis::is_falling) {
        remarks.push(Remark::Help("the other axes may need --falling too".into()));
    }
    if report.is_costly {
        remarks.push(Remark::Help(noise.into()));
    }
    remarks
}

fn undecided(report: &Report) -> String {
    let cells = report.outcome.undecided();
    let mut text =
        format!("part of the answer is hidden by {}:", counted(cells.len(), "skipped cell"));
    for cell in cells.iter().take(MOST_SKIPS) {
        text += &format!("\n  {}", report.place(cell));
    }
    if cells.len() > MOST_SKIPS {
        text += "\n  … --json lists them all";
    }
    text
}

/// Likely causes of a complete search that met no boundary.
fn one_sided(report: &Report) -> Vec<Remark> {
    let (all, none) = (report.everything_passes(), report.nothing_passes());
    let axes = report.grid().axes();
    if !all && !none {
        return Vec::new();
    }
    let mut remarks = Vec::new();
    if none
        && let (Some(closest), Some(last_words)) = (report.outcome.closest(), &report.last_words)
        && let Some(words) = last_words(closest.index())
    {
        remarks.push(Remark::Help(format!(
            "the probe of {} was\n{words}",
            report.place(closest.index())
        )));
    }

    let verdict = if all { "passes" } else { "fails" };
    let mut causes = Vec::new();
    match axes {
        [open] if open.is_open() && report.question.passes_late(open) == all => {
            causes.push(format!(
                "{} {verdict} at its start, and so was taken to do so for ever; {}",
                name(open),
                flip_if(report, 0)
            ))
        }
        [open] if open.is_open() => causes.push(format!(
            "the verdict never changed: {} still {verdict} at {}, the largest value there is",
            name(open),
            label(open, open.len() - 1)
        )),
        _ => {
            let ends = axes.iter().filter(|axis| axis.len() > 1).map(|axis| {
                let end = if report.question.passes_late(axis) == all { 0 } else { axis.len() - 1 };
                format!("{}={}", name(axis), label(axis, end))
            });
            let ends = listed(ends);
            causes
                .extend((!ends.is_empty()).then(|| format!("the boundary may lie beyond {ends}")));
            if report.outcome.verified() < axes.iter().filter(|axis| axis.len() > 1).count() as u64
            {
                causes.push(
                    "a wrong --falling looks the same, and too few cells were verified to tell"
                        .into(),
                );
            }
        }
    }
    let is_verdict = |probe: &Probe<Value>| matches!(probe.entry(), Some(Value::Bool(_)));
    if !report.question.is_pass_fail() && report.outcome.answers().iter().all(is_verdict) {
        causes.push(
            "the source answers pass or fail, which count as 1 and 0; it needs no threshold".into(),
        );
    } else if !report.question.is_pass_fail() {
        causes.push("check the threshold, and its unit".into());
    } else if report.is_program && all {
        causes.push("a command passes by exit status 0; if it prints a number, give --at-least or --at-most".into());
    } else if report.is_program {
        causes.push("the program may be failing for another reason".into());
    }
    remarks.extend(causes.into_iter().map(Remark::Note));
    remarks
}
