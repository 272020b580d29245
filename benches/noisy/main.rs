//! Searches with a confidence on simulated sources, as Markdown tables.
//!
//! `cargo bench --bench noisy -- TABLE [RUNS] [NAME…]` prints one of `frontier`, `cheapest`,
//! `traps`, `flaky` and `time`, for the cases with any of those names. With no table, it prints all.

mod cases;

use std::time::Instant;

use cases::{Case, Maker, OTHERS, SUITE};
use fastrand::Rng;
use monoseek::study::{Cell, Report, Study};
use monoseek::{Grid, Status};

const RUNS: u64 = 100;
/// Pass rates before and after a change. The last five are no change.
const RATES: [[f64; 2]; 17] = [
    [0.0, 1.0],
    [0.1, 0.9],
    [0.5, 1.0],
    [0.8, 1.0],
    [0.95, 1.0],
    [0.0, 0.3],
    [0.05, 0.5],
    [0.2, 0.6],
    [0.3, 0.8],
    [0.4, 0.7],
    [0.6, 0.9],
    [0.8, 0.98],
    [0.0, 0.0],
    [0.5, 0.5],
    [0.8, 0.8],
    [0.97, 0.97],
    [1.0, 1.0],
];

fn cost(prices: &[u64], cell: &[u64]) -> u64 {
    cell.iter().zip(prices).map(|(index, price)| index * price).sum()
}

/// Runs a search. With several jobs, a running fail always returns before a running pass.
fn run(case: &Case, rng: &mut Rng) -> Report {
    let grid = Grid::from_shape(case.shape.iter().copied()).unwrap();
    let mut study = Study::new(grid).within(case.within).budget(case.budget).jobs(case.jobs);
    study = if case.is_flaky { study.flaky() } else { study.confidence(0.95).rate(case.rate) };
    if case.number.is_some() {
        study = study.at_least(0.0);
    }
    if let Some(prices) = case.prices.clone() {
        study = study.cheapest(move |cell| cost(&prices, &cell));
    }
    let (mut search, mut running) = (study.by_hand().unwrap(), Vec::new());
    loop {
        while let Some(trial) = search.ask() {
            let value = match &case.number {
                Some(number) => number(&trial.at, rng),
                None => (case.chance)(&trial.at) - rng.f64() - f64::EPSILON,
            };
            running.push((trial, value));
        }
        if running.is_empty() {
            return search.finish().unwrap_or_else(|error| error.report().unwrap().clone());
        }
        match running.remove(running.iter().position(|(_, value)| *value < 0.0).unwrap_or(0)) {
            (trial, value) if case.number.is_some() => search.tell(trial, value),
            (trial, value) => search.tell(trial, value >= 0.0),
        }
    }
}

fn cells(case: &Case) -> Vec<Vec<u64>> {
    case.shape.iter().fold(vec![Vec::new()], |cells, &len| {
        cells.iter().flat_map(|cell| (0..len).map(move |i| [&cell[..], &[i]].concat())).collect()
    })
}

fn optimum(case: &Case) -> Option<f64> {
    let prices = case.prices.as_ref()?;
    let passing = cells(case).into_iter().filter(|cell| case.passes(cell));
    passing.map(|cell| cost(prices, &cell) as f64).reduce(f64::min)
}

/// Whether the report claims anything false. A claim is never taken back, so this also says whether
/// it was wrong at the worst moment to stop.
fn is_wrong(case: &Case, report: &Report) -> bool {
    let passes = |cell: &Cell<Vec<u64>>| case.passes(&cell.at);
    report.status() == Status::Contradiction
        || !report.passing_edge().iter().chain(&report.best()).all(passes)
        || report.failing_edge().iter().any(passes)
        || optimum(case).is_some_and(|least| report.lower_bound().is_none_or(|bound| bound > least))
}

/// The means of some figures over seeded runs.
fn means<const N: usize>(
    runs: u64,
    make: impl Fn(f64) -> Case,
    figures: impl Fn(&Case, &Report) -> [f64; N],
) -> [f64; N] {
    let mut seeds = Rng::with_seed(0);
    (0..runs).fold([0.0; N], |means, _| {
        let mut rng = seeds.fork();
        let case = make(rng.f64());
        let figures = figures(&case, &run(&case, &mut rng));
        std::array::from_fn(|k| means[k] + figures[k] / runs as f64)
    })
}

fn percent(holds: bool) -> f64 {
    100.0 * f64::from(holds)
}

fn heading(columns: &str) {
    println!("\n| {columns} |\n|{}", " --- |".repeat(columns.split('|').count()));
}

fn frontier(runs: u64, cases: &[(&str, Maker)]) {
    heading("case | draws | unknown | wrong");
    for (name, make) in cases {
        let [draws, unknown, wrong] = means(runs, make, |case, report| {
            let unknown = report.counts().unwrap().unknown.to_f64();
            let cells = case.shape.iter().product::<u64>() as f64;
            [report.probes() as f64, 100.0 * unknown / cells, percent(is_wrong(case, report))]
        });
        println!("| {name} | {draws:.1} | {unknown:.1}% | {wrong:.1}% |");
    }
}

fn cheapest(runs: u64, cases: &[(&str, Maker)]) {
    heading("case | draws | best over the optimum | bound under it | wrong");
    for (name, make) in cases.iter().filter(|(_, make)| make(0.5).shape.len() > 1) {
        let [draws, over, under, wrong] = means(
            runs,
            |u| make(u).cheapest(),
            |case, report| {
                let off =
                    |cost: Option<f64>| (cost.unwrap_or(0.0) / optimum(case).unwrap() - 1.0).abs();
                let [over, under] =
                    [report.cost(), report.lower_bound()].map(|cost| 100.0 * off(cost));
                [report.probes() as f64, over, under, percent(is_wrong(case, report))]
            },
        );
        println!("| {name} | {draws:.0} | {over:.1}% | {under:.1}% | {wrong:.1}% |");
    }
}

fn traps(runs: u64) {
    heading("trap | one axis | a grid | its cheapest cell");
    for ((name, line), (_, grid)) in cases::traps(&[24]).into_iter().zip(cases::traps(&[8, 8])) {
        let [line, grid, cheapest] = [line, grid.clone(), grid.cheapest()].map(|case| {
            means(
                runs,
                |_| case.clone().budget(400),
                |case, report| [percent(is_wrong(case, report))],
            )[0]
        });
        println!("| {name} | {line:.1}% | {grid:.1}% | {cheapest:.1}% |");
    }
}

fn flaky(runs: u64) {
    heading("pass rates | draws | blames the right commit | blames another | finds no change");
    for rates in RATES {
        let [draws, right, wrong] = means(
            runs,
            |u| cases::flaky(128, rates, u).budget(10_000),
            |case, report| {
                let is_wrong = rates[0] == rates[1] || is_wrong(case, report);
                let blames = !report.passing_edge().is_empty();
                [report.probes() as f64, percent(blames && !is_wrong), percent(blames && is_wrong)]
            },
        );
        let ([before, after], none) = (rates, (100.0 - right - wrong).abs());
        println!("| {before} and {after} | {draws:.0} | {right:.1}% | {wrong:.1}% | {none:.1}% |");
    }
}

/// Searches that no width can end, so that they spend their whole budget.
fn time(cases: &[(&str, Maker)]) {
    heading("case | draws | time for each");
    for (name, make) in cases.iter().filter(|(name, _)| name.starts_with(['p', 'n', 'r'])) {
        let case = Case { within: 0, ..make(0.5) };
        let case = if case.shape.len() == 1 { case } else { case.budget(10_000) };
        let start = Instant::now();
        let draws = run(&case, &mut Rng::with_seed(0)).probes();
        let each = start.elapsed().as_secs_f64() * 1e3 / draws as f64;
        println!("| {name} | {draws} | {each:.3} ms |");
    }
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let runs = words.iter().find_map(|word| word.parse().ok()).unwrap_or(RUNS);
    let is_named = |name: &str| words.iter().any(|word| word == name);
    let mut cases: Vec<_> = SUITE.into_iter().chain(OTHERS).collect();
    if cases.iter().any(|(name, _)| is_named(name)) {
        cases.retain(|(name, _)| is_named(name));
    }
    let tables: [(&str, &dyn Fn()); 5] = [
        ("frontier", &|| frontier(runs, &cases)),
        ("cheapest", &|| cheapest(runs, &cases)),
        ("traps", &|| traps(runs)),
        ("flaky", &|| flaky(runs)),
        ("time", &|| time(&cases)),
    ];
    let wants_all = !tables.iter().any(|(name, _)| is_named(name));
    tables.iter().filter(|(name, _)| wants_all || is_named(name)).for_each(|(_, print)| print());
}
