//! Every pair of options, with every query: it is refused if the manual's table says so, and else
//! it gives the right answer.

use monoseek::oracle::{Recovery, Vote};
use monoseek::study::{Report, Study, StudyError};
use monoseek::{Status, Strategy};

use crate::support::read;

type Change = fn(Study) -> Study;

/// The cells pass from this value of the axis `a` on.
const FIRST_PASS: u64 = 5;

const MEASURED: &str = "a measured objective";
const OPEN: &str = "an axis with no upper end";
const QUERIES: [(&str, Change); 6] = [
    ("`frontier`", |study| study),
    ("`count`", Study::count),
    ("`find`", |study| study.find(FIRST_PASS)),
    ("`check`", |study| study.check().budget(999)),
    ("an objective of the axes", |study| study.minimize("a")),
    (MEASURED, |study| study.minimize("m")),
];

/// Each has its name in the manual. [`run`] gives those that change the axes or the source.
const OPTIONS: [(&str, Change); 25] = [
    ("`--require`", |study| study),
    ("several limits", |study| study.require("m <= 1e30")),
    ("several axes", |study| study),
    (OPEN, |study| study),
    ("`--falling`", |study| study.falling("a")),
    ("`--detect`", Study::detect),
    ("`--each`", |study| study.each("g=1,2")),
    ("`--slack`", |study| study.slack(1)),
    ("`--confidence`", |study| study.confidence(0.9)),
    ("`--flaky`", Study::flaky),
    ("`--rate`", |study| study.rate(0.6)),
    ("`--within`", |study| study.within(0)),
    ("`--repeat`", |study| study.repeat(3)),
    ("`--vote all`", |study| study.vote(Vote::All)),
    ("`--vote any`", |study| study.vote(Vote::Any)),
    ("`--on-crash skip`", |study| study.on_crash(Recovery::Skip)),
    ("`--on-crash fail`", |study| study.on_crash(Recovery::Fail)),
    ("`--on-timeout fail`", |study| study.on_timeout(Recovery::Fail)),
    ("`--budget`", |study| study.budget(999)),
    ("`--start`", |study| study.start("a", 8)),
    ("`--slow`", |study| study.slow("a")),
    ("`--jobs`", |study| study.jobs(3)),
    ("`--strategy peel`", |study| study.strategy(Strategy::Peel)),
    ("`--verify`", |study| study.verify(1)),
    ("`--max-skips`", |study| study.max_skips(3)),
];

/// The chosen names, with those that follow from them.
fn implied(mut names: Vec<&'static str>) -> Vec<&'static str> {
    for (all, name) in [
        (&["several limits"][..], "`--require`"),
        (&[MEASURED], "`--require`"),
        (&["`check`"], "`check` of numbers"),
        (&["`--start`", "several axes"], "a start on a grid of several axes"),
        (&[OPEN, "several axes"], "several axes of which one has no upper end"),
    ] {
        names.extend(all.iter().all(|one| names.contains(one)).then_some(name));
    }
    names
}

fn the_manual_refuses(manual: &str, names: &[&str]) -> bool {
    let has_one_of = |list: &str| list.trim().split("; ").any(|name| names.contains(&name));
    let table =
        manual.split("## What goes together").nth(1).unwrap().split("\n## ").next().unwrap();
    let mut rows = table.lines().map(|line| line.split('|').collect::<Vec<_>>());
    rows.any(|row| row.len() > 3 && has_one_of(row[1]) && has_one_of(row[2]))
        || has_one_of("`--rate`; `--within`") && !has_one_of("`--confidence`; `--flaky`")
}

/// The value of `a` at a cell, which is also the source's number there.
fn value(names: &[&str], cell: &[u64]) -> u64 {
    if names.contains(&"`--falling`") { 8 - cell[0] } else { 1 + cell[0] }
}

fn run(names: &[&str], changes: [Change; 3]) -> Result<Report, StudyError> {
    let has = |name: &str| names.contains(&name);
    let first = if has(OPEN) {
        "a=1.."
    } else if has("`--falling`") {
        "a=8..1"
    } else {
        "a=1..8"
    };
    let axes = [first, "b=1..2"];
    let study = Study::from_specs(&axes[..1 + usize::from(has("several axes"))]);
    let study = if has("`--detect`") { study } else { study.falling([]) };
    let study = changes.into_iter().fold(study, |study, change| change(study));
    match (has("`--require`"), has("`find`")) {
        (true, _) => {
            study.require(format!("m >= {FIRST_PASS}")).run(|cell| [("m", value(names, &cell))])
        }
        (false, true) => study.run(|cell| value(names, &cell)),
        (false, false) => study.at_least(FIRST_PASS).run(|cell| value(names, &cell)),
    }
}

fn is_right(names: &[&str], report: &Report) -> bool {
    let axes = 1 + usize::from(names.contains(&"several axes"));
    let at = |cell: Option<monoseek::study::Cell<_>>| cell.map(|cell| value(names, cell.index()));
    // With a confidence, one cell may be left unknown.
    let leeway = u64::from(names.contains(&"`--confidence`"));
    report.status() == Status::Complete
        && match names[0] {
            "`check`" => true,
            "`find`" => at(report.matched()) == Some(FIRST_PASS),
            "`frontier`" | "`count`" => {
                let cells = (0..8).map(|a| [a, 0][..axes].to_vec());
                let truth = |cell: &[u64]| value(names, cell) >= FIRST_PASS;
                let missed = cells.filter(|cell| report.verdict(cell) != Some(truth(cell)));
                missed.inspect(|cell| assert_eq!(report.verdict(cell), None)).count() as u64
                    <= leeway
            }
            _ => at(report.best()).is_some_and(|a| (FIRST_PASS..=FIRST_PASS + leeway).contains(&a)),
        }
}

#[test]
fn each_pair_is_refused_as_the_manual_says_or_is_answered_rightly() {
    let (manual, mut faults) = (read("docs/command-line.md"), Vec::new());
    for query in QUERIES {
        for (i, one) in OPTIONS.iter().enumerate() {
            for other in &OPTIONS[i + 1..] {
                let names = implied(vec![query.0, one.0, other.0]);
                // An axis that runs down from no end cannot be written.
                if names.contains(&OPEN) && names.contains(&"`--falling`") {
                    continue;
                }
                let is_refused = the_manual_refuses(&manual, &names);
                let fault = match run(&names, [query.1, one.1, other.1]) {
                    Ok(_) if is_refused => "it is not refused".to_owned(),
                    Ok(report) => {
                        let groups = report.groups();
                        let each = if groups.is_empty() { vec![report.clone()] } else { groups };
                        if each.iter().all(|report| is_right(&names, report)) {
                            continue;
                        }
                        report.to_string()
                    }
                    Err(error) if is_refused && error.report().is_none() => continue,
                    Err(error) => error.to_string(),
                };
                faults.push(format!("{names:?}: {fault}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
