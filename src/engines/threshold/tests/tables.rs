//! Tables that were really measured, and so are only nearly monotone. Each has two axes.

use std::collections::{BTreeSet, HashMap};

use serde::Deserialize;

use super::support::*;
use crate::engine::{Findings, Goal, Question, Relation, Slack};
use crate::{Axis, Grid, Status, Value};

macro_rules! files {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!("../../../../benches/suite/tables/", $name)))),+]
    };
}

const FILES: [(&str, &str); 6] = files!(
    "index.json",
    "hnsw_M_ef.csv",
    "ivfpq_nprobe_kfactor.csv",
    "pca_components_train.csv",
    "webp_quality_scale.csv",
    "zstd_level_wlog.csv"
);

#[derive(Deserialize)]
struct TableColumn {
    file: String,
    column: String,
    limit: String,
    falling: bool,
    thresholds: Vec<f64>,
}

/// One column against one threshold.
struct TableCase {
    question: Question,
    entries: HashMap<Vec<u64>, f64>,
    is_monotone: bool,
}

fn cases() -> Vec<TableCase> {
    let text = |file: &str| FILES.iter().find(|(name, _)| *name == file).unwrap().1;
    let mut cases = Vec::new();
    for column in serde_json::from_str::<Vec<TableColumn>>(text("index.json")).unwrap() {
        let mut rows = text(&column.file).lines().map(|row| row.split(',').collect::<Vec<_>>());
        let at = rows.next().unwrap().iter().position(|name| *name == column.column).unwrap();
        let rows: Vec<_> = rows.collect();
        let axis = |k: usize| {
            let values: BTreeSet<u64> = rows.iter().map(|row| row[k].parse().unwrap()).collect();
            Axis::list(format!("x{k}"), values).unwrap()
        };
        let grid = Grid::new([axis(0), axis(1)]).unwrap().directed(|_| column.falling);
        let cell =
            |row: &[&str]| (0..2).map(|k| grid.axes()[k].position(row[k]).unwrap()).collect();
        let relation =
            if column.limit == "at-least" { Relation::AtLeast } else { Relation::AtMost };
        cases.extend(column.thresholds.iter().map(|&bound| TableCase {
            question: Question::new(&grid, Goal::Frontier, relation, bound.into()),
            entries: rows.iter().map(|row| (cell(row), row[at].parse().unwrap())).collect(),
            is_monotone: column.file.starts_with("ivfpq"),
        }));
    }
    assert_eq!(cases.len(), 60);
    cases
}

impl TableCase {
    fn passes(&self, cell: &[u64]) -> bool {
        self.question.limits[0].passes(self.entries[cell].into())
    }

    /// The frontier, and whether it is right.
    fn frontier(&mut self, slack: Slack) -> (Findings, bool) {
        self.question.subjects[0].slack = slack;
        let findings = solve(&self.question, |cell| entry(self.entries[cell]));
        let agrees = |cell: &Vec<u64>| findings.verdicts.verdict(cell) == Some(self.passes(cell));
        let is_right = findings.status == Status::Complete && self.entries.keys().all(agrees);
        (findings, is_right)
    }
}

#[test]
fn a_wrong_frontier_seldom_goes_without_doubt() {
    let (mut wrong, mut unwarned, mut warned) = (0, 0, 0);
    for mut case in cases() {
        let (findings, is_right) = case.frontier(Slack::None);
        let warns = findings.doubtful > 0.into();
        assert!(!(warns && case.is_monotone));
        warned += u32::from(warns);
        wrong += u32::from(!is_right);
        unwarned += u32::from(!is_right && !warns && findings.status == Status::Complete);
    }
    println!("{wrong} wrong, {unwarned} of them unwarned, {warned} warned");
    assert!(unwarned <= 3 && warned <= 30, "{unwarned} unwarned, {warned} warned");
}

#[test]
fn a_learnt_slack_gets_nearly_every_frontier_right() {
    let (mut wrong, mut log_probes) = (0, 0.0);
    for mut case in cases() {
        let (findings, is_right) = case.frontier(Slack::Auto);
        wrong += u32::from(!is_right);
        log_probes += (findings.probes as f64).ln() / 60.0;
    }
    println!("{wrong} wrong, {} probes", log_probes.exp());
    assert!(wrong <= 2 && log_probes.exp() <= 56.0, "{wrong} wrong, {} probes", log_probes.exp());
}

#[test]
fn a_learnt_slack_gets_nearly_every_optimum_right() {
    let (mut wrong, mut log_probes) = (0, 0.0);
    for mut case in cases() {
        let (grid, limit) = (case.question.grid.clone(), &case.question.limits[0]);
        let sign = if case.question.passes_late(limit, 0) { 1.0 } else { -1.0 };
        let cost = move |cell: &[u64]| {
            sign * grid.axes()[0].coordinate(cell[0]) * grid.axes()[1].coordinate(cell[1])
        };
        let passing = case.entries.keys().filter(|cell| case.passes(cell));
        let least = passing.map(|cell| cost(cell)).reduce(f64::min).map(Value::from);
        case.question.subjects[0].slack = Slack::Auto;
        let question = cheapest(case.question, move |cell| cost(cell).into());
        let findings = solve(&question, |cell| entry(case.entries[cell]));
        wrong += u32::from(
            (findings.status, findings.solution.optimum().cost) != (Status::Complete, least),
        );
        log_probes += (findings.probes as f64).ln() / 60.0;
    }
    println!("{wrong} wrong optima, {} probes", log_probes.exp());
    assert!(wrong <= 1, "{wrong}");
}
