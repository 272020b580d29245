//! Comparing the answer of a search with every row of its table.
//!
//! A search infers most verdicts, on the premise that the source is monotone. A table is in memory,
//! so where that premise has led the search astray can be seen for nothing.

use std::cmp::Ordering;

use crate::advice::Advice;
use crate::engine::{Findings, Goal, Limit, Objective, Origin, Question, Slack, Subject};
use crate::measurements::Measurements;
use crate::oracle::CsvTable;
use crate::order::{Disorders, Orientation, Relation};
use crate::study::source::open::Reviewed;
use crate::text::{printable, quoted};
use crate::{Answer, Status, Value};

/// A row of the table, in the search's own terms.
struct TableRow {
    cell: Vec<u64>,
    /// In the units of the question.
    answer: Answer<Measurements>,
}

/// The rows that show an answer to be wrong.
struct Refutation {
    count: usize,
    example: TableRow,
    /// What the answer gets wrong about the example, in words that follow its value.
    fault: &'static str,
}

/// Warnings of all that the table shows to be wrong with the answer. A right answer gets none.
pub(super) fn review(table: &CsvTable, search: &Reviewed<'_>) -> Vec<Advice> {
    let findings = search.findings;
    let question = &findings.question;
    if let Some(warning) = question.subjects.iter().find_map(|one| mixed_units(table, one)) {
        return vec![warning];
    }
    // A contradiction is no answer, and shows its own two cells.
    if findings.conflict.is_some() {
        return Vec::new();
    }
    let rows = || {
        table.rows().filter_map(|(cell, answer)| {
            let own = (search.search_cell)(&cell)?;
            let answer = match answer {
                Answer::Entry(measured) => Answer::Entry((search.admit)(&cell, measured)?),
                other => other,
            };
            Some(TableRow { cell: own, answer })
        })
    };
    let refutation = match &question.goal {
        Goal::Frontier | Goal::Count => wrong_verdicts(findings, rows()),
        Goal::Cheapest(objective) => better_rows(findings, objective, rows()),
        Goal::Pareto(both) => {
            let front = findings.solution.front();
            let is_proven =
                question.has_tolerance() || front.gap == Some(0.0) || front.cells.is_empty();
            let is_missed = |row: &TableRow| {
                let seen = crate::Probe::new(&row.cell, row.answer.clone());
                let costs = question.cost_pair(&seen).filter(|_| question.passes(&seen));
                costs.is_some_and(|costs| front.cover(both, costs).is_none())
            };
            let mut missed = rows()
                .take_while(|_| is_proven && findings.status == Status::Complete)
                .filter(is_missed);
            let fault = "which the front lacks";
            missed.next().map(|example| Refutation { count: 1 + missed.count(), example, fault })
        }
        Goal::Find { matching, .. } => {
            let denied =
                findings.status == Status::Complete && findings.solution.lookup().matched.is_none();
            let matches = |row: &TableRow| {
                row.value(&question.subjects[0]).is_some_and(|value| matching.contains(&value))
            };
            let mut matches = rows().take_while(|_| denied).filter(matches);
            matches.next().map(|example| Refutation {
                count: 1 + matches.count(),
                example,
                fault: "which is a match",
            })
        }
    };
    let Some(Refutation { count, example, fault }) = refutation else { return Vec::new() };
    let warning = Advice::warning(format!(
        "the table is not monotone, and the answer is wrong for {count} of its cells: {} {}, {fault}",
        question.grid.describe(&example.cell),
        example.shown(question),
    ));
    vec![match slack_that_helps(findings, &example, rows) {
        Some(slack) => warning.text("; ").then(slack).text(" allows for such disorder"),
        None => warning,
    }]
}

impl TableRow {
    fn value(&self, subject: &Subject) -> Option<Value> {
        subject.value(&self.cell, self.answer.entry()?)
    }

    /// Such as "is 99" or "has p99=12 bytes=500".
    fn shown(&self, question: &Question) -> String {
        let measured = match &self.answer {
            Answer::Entry(measured) => measured,
            Answer::Fail(cause) => return format!("gave no number ({cause})"),
            Answer::Skip => return "is missing".into(),
        };
        let named = question.subjects.iter().filter_map(|subject| {
            let quantity = measured.quantity(Some(name(subject)??))?;
            Some(format!("{}={quantity}", printable(&subject.name)))
        });
        match measured.quantity(None).filter(|_| !question.is_measured()) {
            Some(entry) => format!("is {entry}"),
            None => format!("has {}", named.collect::<Vec<_>>().join(" ")),
        }
    }
}

/// The rows whose inferred verdict is wrong. In a count, such mistakes may cancel.
fn wrong_verdicts(findings: &Findings, rows: impl Iterator<Item = TableRow>) -> Option<Refutation> {
    let (mut wrong, mut example) = ([0, 0], None);
    for row in rows {
        if let Some(passes) = findings.question.verdict(&row.cell, &row.answer)
            && findings.verdicts.verdict(&row.cell) == Some(!passes)
        {
            wrong[usize::from(passes)] += 1;
            example.get_or_insert((row, passes));
        }
    }
    let cancel = matches!(findings.question.goal, Goal::Count) && wrong[0] == wrong[1];
    let (example, passes) = example.filter(|_| !cancel)?;
    let fault = match passes {
        true => "which passes, and is taken to fail",
        false => "which fails, and is taken to pass",
    };
    Some(Refutation { count: wrong[0] + wrong[1], example, fault })
}

/// The passing rows that cost less than the answer allows. The example is the best of them.
fn better_rows(
    findings: &Findings,
    objective: &Objective,
    rows: impl Iterator<Item = TableRow>,
) -> Option<Refutation> {
    let question = &findings.question;
    let bound = match findings.status {
        Status::Complete => findings.solution.optimum().cost,
        _ => Some(findings.solution.optimum().lower_bound?),
    };
    let cost = |row: &TableRow| {
        let value = row.value(&question.subjects[objective.subject])?;
        Some(if objective.negated { value.negated() } else { value })
    };
    let mut count = 0;
    let passing = rows.filter(|row| question.verdict(&row.cell, &row.answer) == Some(true));
    let costed = passing.filter_map(|row| Some((cost(&row)?, row)));
    let better = costed.filter(|(cost, _)| bound.is_none_or(|bound| *cost < bound));
    let best = better.inspect(|_| count += 1);
    let (_, example) = best.min_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal))?;
    let fault = if findings.solution.optimum().best.is_some() {
        "which passes and is better"
    } else {
        "which passes"
    };
    Some(Refutation { count, example, fault })
}

/// The slack under which the table is as the search assumes. `auto` learns it from the probes, so
/// it is named only if they showed all the disorder that there is near the bound.
fn slack_that_helps<R: Iterator<Item = TableRow>>(
    findings: &Findings,
    example: &TableRow,
    rows: impl Fn() -> R,
) -> Option<Advice> {
    let question = &findings.question;
    let has_no_slack = question.is_pass_fail() || matches!(question.goal, Goal::Find { .. });
    if has_no_slack || question.noise.is_some() || example.answer.entry().is_none() {
        return None;
    }
    let mut advice: Option<Advice> = None;
    let mut probes_showed_it = true;
    for (place, subject) in
        question.subjects.iter().enumerate().filter(|(_, one)| one.needs_probe())
    {
        let limit = question.limits.iter().find(|limit| limit.subject == place);
        let Some((largest, near)) = disorder(question, subject, limit, rows()) else { continue };
        let seen = findings.disorder.iter().find(|seen| seen.subject == place);
        probes_showed_it &=
            subject.slack == Slack::None && seen.is_some_and(|seen| seen.size >= near);
        let name =
            if subject.name.is_empty() { String::new() } else { printable(&subject.name) + ":" };
        let start = advice.map_or_else(|| Advice::warning(""), |earlier| earlier.text(" with "));
        advice = Some(start.setting("slack", format!("{name}{}", rounded_up(largest))));
    }
    let auto = || Advice::warning("").setting("slack", "auto");
    advice.map(|stated| if probes_showed_it { auto() } else { stated })
}

/// The largest disorder of a subject in the whole table, and the largest near its bound.
fn disorder(
    question: &Question,
    subject: &Subject,
    limit: Option<&Limit>,
    rows: impl Iterator<Item = TableRow>,
) -> Option<(f64, f64)> {
    let limit = limit.unwrap_or(&question.limits[0]);
    let (grid, shape) = (question.grid_of(subject), question.grid.shape());
    let relation = if limit.low_passes() { Relation::AtMost } else { Relation::AtLeast };
    let is_mirrored = |k: usize| grid.axes()[k].is_falling() != limit.low_passes();
    let orientation = Orientation::mirroring(shape, is_mirrored);
    let mut disorders = Disorders::new(shape, relation, limit.bound.to_f64());
    for (id, row) in rows.enumerate() {
        let Some(value) = row.value(subject) else { continue };
        disorders.add(id, &orientation.mirror(&row.cell), value.to_f64());
    }
    let largest = disorders.largest()?.size;
    Some((largest, disorders.near().map_or(largest, |near| near.size)))
}

/// `size`, or the next number above it that has two digits.
fn rounded_up(size: f64) -> Value {
    let exponent = size.log10().floor() as i32 - 1;
    let written = |digits: f64| format!("{digits}e{exponent}").parse().unwrap_or(size);
    let digits = (size / 10_f64.powi(exponent)).floor();
    Value::Float(
        [digits, digits + 1.0].map(written).into_iter().find(|&x| x >= size).unwrap_or(size),
    )
}

/// The name under which the source gives a subject, if it does. The lone entry has none.
fn name(subject: &Subject) -> Option<Option<&str>> {
    match subject.origin {
        Origin::Entry => Some(None),
        Origin::Measured => Some(Some(&subject.name)),
        Origin::Ran | Origin::Axes(_) => None,
    }
}

/// A bare bound cannot be compared with a column in several units, though the rows that were probed
/// may all have had one.
fn mixed_units(table: &CsvTable, subject: &Subject) -> Option<Advice> {
    let [first, second, ..] = table.units(name(subject)?) else { return None };
    (subject.unit.is_none() && first.scale().or(second.scale()).is_some()).then(|| {
        Advice::warning(format!(
            "{} is given in {first} and in {second}, and its numbers were compared as they stand; \
             write its limit with a unit",
            quoted(&subject.name)
        ))
    })
}
