//! `--csv`: a row per cell of the answer, safe to open in a spreadsheet.

use super::Report;
use crate::cli::question::Goal;
use crate::text::printable;
use crate::{Probe, Value};

pub(super) fn render(report: &Report) -> String {
    let outcome = &report.outcome;
    let mut cells: Vec<(&str, &Probe<Value>)> = Vec::new();
    match report.question.goal {
        _ if let Some(found) = outcome.contradiction() => {
            cells.extend([found.passing(), found.failing()].map(|probe| ("contradiction", probe)));
        }
        Goal::Count => {
            let counts = outcome.counts();
            let row =
                [counts.passing, counts.failing, counts.unknown].map(|count| count.to_string());
            return table([["passing", "failing", "unknown"].map(String::from).into(), row.into()]);
        }
        Goal::Find { .. } => {
            let found = [
                ("match", outcome.matched()),
                ("below", outcome.below()),
                ("above", outcome.above()),
            ];
            cells.extend(found.into_iter().filter_map(|(role, probe)| Some((role, probe?))));
        }
        Goal::Frontier => {
            cells.extend(outcome.passing_edge().iter().map(|probe| ("passing", probe)));
            cells.extend(outcome.failing_edge().iter().map(|probe| ("failing", probe)));
        }
        Goal::Cheapest(_) => {
            let best = outcome.best().map(|probe| ("best", probe));
            cells.extend(best.or_else(|| Some(("closest", outcome.closest()?))));
        }
    }

    let axes = report.grid().axes();
    let has_cost = matches!(report.question.goal, Goal::Cheapest(_));
    let row = |role: &str, at: Vec<String>, value: String, cost: String| {
        [vec![role.to_owned()], at, vec![value], Vec::from_iter(has_cost.then_some(cost))].concat()
    };
    let values = |at: &[u64]| axes.iter().zip(at).map(|(axis, &i)| axis.text(i)).collect();
    let own = |heading: &str| {
        let mut heading = heading.to_owned();
        while axes.iter().any(|axis| axis.name() == heading) {
            heading.push('_');
        }
        heading
    };
    let names = axes.iter().map(|axis| axis.name().to_owned()).collect();
    let header = row(&own("role"), names, own("value"), own("cost"));
    let probed = cells.into_iter().map(|(role, probe)| {
        let value =
            report.entry(probe).map(|entry| entry.to_string()).or_else(|| report.detail(probe));
        let cost = report.cost(probe).map(|cost| cost.to_string());
        row(role, values(probe.index()), value.unwrap_or_default(), cost.unwrap_or_default())
    });
    let skipped = outcome.undecided().iter();
    let skipped = skipped.map(|at| row("undecided", values(at), String::new(), String::new()));
    table([header].into_iter().chain(probed).chain(skipped))
}

pub(in crate::cli) fn table(rows: impl IntoIterator<Item = Vec<String>>) -> String {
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
