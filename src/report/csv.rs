//! A result as CSV: a row per cell of the answer, safe to open in a spreadsheet.

use super::cells::NamedValue;
use super::results::Results;
use super::view::View;
use crate::engine::{Goal, Optimum, Seen, Solution, ValueLookup, Wording};
use crate::text::printable;
use crate::{Answer, Axis, Probe};

/// One cell of the answer.
struct OutputRow<'a> {
    view: &'a View<'a>,
    role: &'static str,
    seen: Seen,
    /// The limit on whose own edge it lies.
    limit: Option<usize>,
}

/// Gives a row's field in one column, if it has one.
type OutputField<'a> = Box<dyn Fn(&OutputRow<'_>) -> Option<String> + 'a>;

/// A column that follows the axes.
struct OutputColumn<'a> {
    heading: String,
    field: OutputField<'a>,
}

impl Results {
    /// The result as a table with a heading.
    pub(crate) fn csv(&self) -> String {
        let common = self.common();
        let mut views = self.views();
        views.extend(common.as_ref().map(|common| self.view(common)));
        let first = &views[0];
        let each = self.each.as_ref().map_or(&[][..], |each| each.axes());
        // What passes in every group belongs to none.
        let group = |view: &View<'_>| {
            let value = |k: usize| view.group.each.get(k).map(|&i| each[k].text(i));
            (0..each.len()).map(|k| value(k).unwrap_or_default()).collect::<Vec<_>>()
        };
        let names = |axes: &[Axis]| axes.iter().map(|axis| axis.name().to_owned()).collect();

        let is_refuted = self.each.is_none() && first.findings.conflict.is_some();
        if matches!(first.question.goal, Goal::Count) && !is_refuted {
            let mut header: Vec<String> = names(each);
            ["passing", "failing", "unknown"]
                .into_iter()
                .for_each(|own| push_unique(&mut header, own));
            let rows = views.iter().map(|view| {
                let counts = view.findings.conflict.is_none().then(|| view.counts());
                let counts =
                    counts.map(|n| [&n.passing, &n.failing, &n.unknown].map(ToString::to_string));
                [group(view), counts.unwrap_or_default().into()].concat()
            });
            return table([header].into_iter().chain(rows));
        }

        let rows: Vec<_> = views.iter().flat_map(rows).collect();
        let columns = columns(first, &rows);
        let axes = first.grid().axes();
        let mut header = [names(each), names(axes)].concat();
        push_unique(&mut header, "role");
        header.rotate_right(1);
        columns.iter().for_each(|column| push_unique(&mut header, &column.heading));
        let lines = rows.iter().map(|row| {
            let role = format!("{}{}", if row.view.is_common() { "all_" } else { "" }, row.role);
            let at = axes.iter().zip(row.seen.index()).map(|(axis, &i)| axis.text(i));
            let rest = columns.iter().map(|column| (column.field)(row).unwrap_or_default());
            [role].into_iter().chain(group(row.view)).chain(at).chain(rest).collect()
        });
        table([header].into_iter().chain(lines))
    }
}

/// Adds a heading, with `_` after it until it differs from the others.
fn push_unique(header: &mut Vec<String>, heading: &str) {
    let mut heading = heading.to_owned();
    while header.contains(&heading) {
        heading.push('_');
    }
    header.push(heading);
}

fn rows<'a>(view: &'a View<'a>) -> Vec<OutputRow<'a>> {
    let findings = view.findings;
    let mut rows = Vec::new();
    let mut add = |role, cells: &[Seen], limit| {
        rows.extend(cells.iter().map(|seen| OutputRow { view, role, seen: seen.clone(), limit }));
    };
    match (&findings.conflict, &findings.solution) {
        (Some(found), _) => {
            add("contradiction", &[found.passing.clone(), found.failing.clone()], None)
        }
        (_, Solution::Find(ValueLookup { matched, below, above })) => {
            add("match", matched.as_slice(), None);
            add("below", below.as_slice(), None);
            add("above", above.as_slice(), None);
        }
        (_, Solution::Optimum(Optimum { best: best @ Some(_), .. })) => {
            add("best", best.as_slice(), None)
        }
        (_, Solution::Front(front)) if !front.cells.is_empty() => add("front", &front.cells, None),
        (_, Solution::Optimum(_) | Solution::Front(_)) => {
            add("closest", findings.closest.as_slice(), None)
        }
        (_, Solution::Region) => {
            add("passing", &findings.passing_edge, None);
            add("failing", &findings.failing_edge, None);
            for (i, limit) in findings.limits.iter().enumerate().filter(|_| findings.opposed) {
                add("limit_passing", &limit.passing_edge, Some(i));
                add("limit_failing", &limit.failing_edge, Some(i));
            }
            for (seen, passes) in &findings.mixed {
                add(
                    if *passes { "mixed_passing" } else { "mixed_failing" },
                    std::slice::from_ref(seen),
                    None,
                );
            }
        }
    }
    if let (Some(noise), None) = (&findings.noise, &findings.conflict) {
        add("estimate", &noise.estimate, None);
    }
    let skipped = findings.undecided.iter().map(|cell| Probe::new(cell, Answer::Skip));
    add("undecided", &skipped.collect::<Vec<_>>(), None);
    rows
}

fn reading<'r>(row: &'r OutputRow<'_>, name: &str) -> Option<NamedValue<'r>> {
    row.view.readings(&row.seen).into_iter().find(|reading| reading.name == name)
}

fn columns<'a>(first: &View<'_>, rows: &'a [OutputRow<'a>]) -> Vec<OutputColumn<'a>> {
    let mut columns = Vec::new();
    let mut add =
        |heading: &str, field| columns.push(OutputColumn { heading: heading.to_owned(), field });

    // The lone entry, and then each measurement. Each says whether it ever has a unit.
    let mut names = vec![("", false)];
    for NamedValue { name, quantity } in rows.iter().flat_map(|row| row.view.readings(&row.seen)) {
        match names.iter_mut().find(|(known, _)| *known == name) {
            Some((_, has_unit)) => *has_unit |= quantity.unit.is_some(),
            None => names.push((name, quantity.unit.is_some())),
        }
    }
    for (name, has_unit) in names {
        let number = move |row: &OutputRow<'_>| match row.seen.answer() {
            Answer::Fail(cause) if name.is_empty() => Some(cause.clone()),
            _ => Some(reading(row, name)?.quantity.value.to_string()),
        };
        add(if name.is_empty() { "value" } else { name }, Box::new(number));
        if has_unit {
            let unit =
                move |row: &OutputRow<'_>| Some(reading(row, name)?.quantity.unit?.to_string());
            add(
                &if name.is_empty() { "unit".into() } else { format!("{name}_unit") },
                Box::new(unit),
            );
        }
    }
    if let Some(objective) = first.objective() {
        let cost = |row: &OutputRow<'_>| {
            let is_priced = row.role != "undecided";
            Some(row.view.as_asked(row.view.cost(&row.seen).filter(|_| is_priced)?).to_string())
        };
        add(
            if objective.wording == Wording::Cheapest { "cost" } else { "objective" },
            Box::new(cost),
        );
    }
    if first.question.noise.is_some() {
        add(
            "draws",
            Box::new(|row: &OutputRow<'_>| Some(row.view.draws(row.seen.index())?.0.to_string())),
        );
        add(
            "passed",
            Box::new(|row: &OutputRow<'_>| Some(row.view.draws(row.seen.index())?.1.to_string())),
        );
    }
    if rows.iter().any(|row| row.limit.is_some()) {
        add(
            "limit",
            Box::new(|row: &OutputRow<'_>| {
                Some(row.view.limit_text(&row.view.question.limits[row.limit?]))
            }),
        );
    }
    columns
}

/// Rows as CSV text.
pub(crate) fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line =
        |row: Vec<String>| row.iter().map(|text| field(text)).collect::<Vec<_>>().join(",") + "\n";
    rows.into_iter().map(line).collect()
}

/// A spreadsheet runs text that starts with `=`, `+`, `-` or `@`, and shows it after an apostrophe.
/// Where fields end at semicolons, one can also start after each of those.
fn field(text: &str) -> String {
    if text.parse().is_ok_and(f64::is_finite) {
        return text.to_owned();
    }
    let text = printable(text);
    let defused = text.split(';').map(|part| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        if start.starts_with(['=', '+', '-', '@']) { format!("'{part}") } else { part.to_owned() }
    });
    let text = defused.collect::<Vec<_>>().join(";");
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_field_starts_a_formula() {
        for (text, written) in [
            ("-1.5e-3", "-1.5e-3"),
            ("=1+1", "'=1+1"),
            ("-O2", "'-O2"),
            (" @x", "' @x"),
            ("\t=1", "\\t=1"),
            ("a;=1", "\"a;'=1\""),
            ("a,\"b\"", "\"a,\"\"b\"\"\""),
        ] {
            assert_eq!(field(text), written);
        }
    }
}
