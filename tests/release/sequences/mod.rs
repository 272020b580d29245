//! The exact sequence of probes on the benchmarks, with one job and with four. The other tests of
//! probe counts have margins, so only these show that a change to the code moved no probe.
//!
//! After a change that is meant to move probes, read the counts that the failure prints, and then
//! run the tests with `RECORD_SEQUENCES=1`. The models round as the platform's `exp` and `ln` do,
//! so the record is that of x86-64 Linux.

#[allow(dead_code)]
#[path = "../../../src/engines/general/tests/held_out.rs"]
mod limit_cases;
#[allow(dead_code)]
#[path = "../../../benches/noisy/cases.rs"]
mod noisy_cases;
mod record;
#[allow(dead_code)]
#[path = "../../../benches/common/suite.rs"]
mod suite;

use monoseek::study::{Study, axis};
use monoseek::{Answer, Strategy};

use crate::kinds::{self, Kind};
use limit_cases::{Aim, Demand, HELD_OUT, HeldOut, Measure};
use record::Record;

/// A study of cells that are indexes, along the axes `x0`, `x1` and so on.
fn study(shape: &[u64]) -> Study {
    let axes = shape.iter().enumerate().map(|(k, &len)| axis(format!("x{k}"), 0..=len - 1));
    Study::new(axes.collect::<Vec<_>>())
}

/// A cost with which every axis matters about equally.
fn price(shape: &[u64]) -> impl Fn(Vec<u64>) -> f64 + use<> {
    let prices: Vec<f64> =
        (0..).zip(shape).map(|(k, &n)| f64::from(7 + 3 * k) / n as f64).collect();
    move |cell| cell.iter().zip(&prices).map(|(&index, price)| index as f64 * price).sum()
}

/// A fixed number from 0 to 1 for each cell.
fn scatter(cell: &[u64]) -> f64 {
    let seed = cell.iter().fold(7u64, |seed, &index| seed.wrapping_mul(1_000_003) ^ index);
    fastrand::Rng::with_seed(seed).f64()
}

fn named(names: &[&str]) -> Vec<Kind> {
    let mut all: Vec<Kind> = kinds::kinds().into_iter().chain(suite::suite()).collect();
    all.retain(|kind| names.contains(&kind.name));
    assert_eq!(all.len(), names.len());
    all
}

const SMALL: [&str; 2] = ["small-latency", "small-plane"];
const QUICK_ONE_LIMIT: [&str; 4] = ["skewed-3", "line-root", "line-power", "line-step"];
const LARGE_ONE_LIMIT: [&str; 8] = [
    "doubling",
    "saturating",
    "two-histories",
    "bottleneck-4",
    "corners-5",
    "erlang-3",
    "rough-2",
    "wide-12",
];

/// Frontier, cheapest and find, guided, with numbers and with verdicts.
fn guided_queries(record: &mut Record, kind: &Kind) {
    let (name, shape) = (kind.name, kind.grid.shape());
    let plain = || study(shape).falling([]);
    let limited = || plain().at_least(kind.target);
    let number = |cell: &[u64]| (kind.entry)(cell);
    let verdict = |cell: &[u64]| number(cell) >= kind.target;
    let sought = number(&shape.iter().map(|len| len / 2).collect::<Vec<_>>());
    record.add(name, "frontier", limited, || number);
    record.add(name, "frontier-verdicts", plain, || verdict);
    record.add(name, "cheapest", || limited().cheapest(price(shape)), || number);
    record.add(name, "cheapest-verdicts", || plain().cheapest(price(shape)), || verdict);
    record.add(name, "find", || plain().find(sought), || number);
}

#[test]
fn with_one_limit() {
    let mut record = Record::new("one_limit");
    for kind in named(&SMALL).iter().chain(&named(&QUICK_ONE_LIMIT)) {
        guided_queries(&mut record, kind);
    }
    record.compare();
}

#[test]
#[ignore = "takes a minute"]
fn with_one_limit_on_larger_grids() {
    let mut record = Record::new("large_one_limit");
    for kind in &named(&LARGE_ONE_LIMIT) {
        guided_queries(&mut record, kind);
    }
    record.compare();
}

#[test]
fn with_one_limit_and_each_option() {
    let mut record = Record::new("options");
    for kind in named(&SMALL) {
        let (name, shape) = (kind.name, kind.grid.shape());
        let limited = || study(shape).falling([]).at_least(kind.target);
        let cheapest = || limited().cheapest(price(shape));
        let number = |cell: &[u64]| (kind.entry)(cell);
        let sought = number(&shape.iter().map(|len| len / 2).collect::<Vec<_>>());
        let settings: [(&str, &dyn Fn() -> Study); 14] = [
            ("peel", &|| limited().strategy(Strategy::Peel)),
            ("peel-cheapest", &|| cheapest().strategy(Strategy::Peel)),
            ("peel-find", &|| study(shape).falling([]).find(sought).strategy(Strategy::Peel)),
            ("unchecked", &|| limited().verify(0)),
            ("budget", &|| limited().budget(20)),
            ("budget-cheapest", &|| cheapest().budget(6)),
            ("detect", &|| study(shape).at_least(kind.target).detect()),
            ("wrong-way", &|| limited().falling("x0")),
            ("start", &|| limited().start("x0", 2).start("x1", 3)),
            ("start-cheapest", &|| cheapest().start("x0", 2)),
            ("slow", &|| limited().slow("x0")),
            ("slow-cheapest", &|| cheapest().slow("x1")),
            ("groups", &|| limited().each("x0")),
            ("groups-cheapest", &|| cheapest().each("x0")),
        ];
        for (setting, make) in settings {
            record.add(name, setting, make, || number);
        }
        let slack = 0.05 * kind.target.abs();
        let wiggly = |cell: &[u64]| number(cell) + slack * scatter(cell);
        record.add(name, "slack", || limited().slack(slack), || wiggly);
        record.add(name, "slack-cheapest", || cheapest().slack(slack), || wiggly);
        record.add(name, "slack-auto", || limited().slack("auto"), || wiggly);
        let patchy = |cell: &[u64]| match scatter(cell) < 0.1 {
            true => Answer::Skip,
            false => Answer::Entry(number(cell)),
        };
        record.add(name, "skips", limited, || patchy);
        record.add(name, "skips-cheapest", cheapest, || patchy);
    }
    record.compare();
}

fn values(cell: &[u64]) -> Vec<f64> {
    cell.iter().map(|&index| index as f64 + 1.0).collect()
}

/// The case's measurements, with their names.
fn measures(case: &HeldOut) -> Vec<(String, Measure)> {
    let limited = case.demands.iter().map(|&(Demand::AtLeast(_, m) | Demand::AtMost(_, m))| m);
    let mut all: Vec<_> = limited.enumerate().map(|(j, m)| (format!("m{j}"), m)).collect();
    if let Aim::Minimize(measure) | Aim::Maximize(measure) = case.aim {
        all.push(("aim".to_owned(), measure));
    }
    all
}

fn with_limits(case: &HeldOut) -> Study {
    case.demands.iter().enumerate().fold(study(case.shape), |study, (j, demand)| match demand {
        Demand::AtLeast(bound, _) => study.require(format!("m{j} >= {bound}")),
        Demand::AtMost(bound, _) => study.require(format!("m{j} <= {bound}")),
    })
}

fn with_aim(study: Study, case: &HeldOut) -> Study {
    match case.aim {
        Aim::Cheapest(cost) => study.cheapest(move |cell| cost(&values(&cell))),
        Aim::Minimize(_) => study.minimize("aim"),
        Aim::Maximize(_) => study.maximize("aim"),
    }
}

/// States each direction, as it shows along the edges and through the middle of the grid.
fn with_directions(study: Study, case: &HeldOut, measures: &[(String, Measure)]) -> Study {
    let falls = |measure: Measure, k: usize| {
        [0.0, 0.5, 1.0].into_iter().any(|share| {
            let through = case.shape.iter().map(|&len| (1.0 + share * (len - 1) as f64).floor());
            let (mut low, mut high): (Vec<f64>, Vec<f64>) = through.map(|x| (x, x)).unzip();
            (low[k], high[k]) = (1.0, case.shape[k] as f64);
            measure(&high) < measure(&low)
        })
    };
    let pairs = measures.iter().flat_map(|named| (0..case.shape.len()).map(move |k| (named, k)));
    let falling = pairs.filter(|&((_, measure), k)| falls(*measure, k));
    study.falling(falling.map(|((name, _), k)| format!("{name}:x{k}")).collect::<Vec<_>>())
}

fn several_limits(file: &'static str, is_chosen: impl Fn(&str) -> bool) {
    let mut record = Record::new(file);
    for case in HELD_OUT.iter().filter(|case| is_chosen(case.name)) {
        let (name, measures) = (case.name, measures(case));
        let measure = |wiggle: f64, cell: &[u64]| {
            let (at, factor) = (values(cell), 1.0 + wiggle * scatter(cell));
            measures.iter().map(|(name, m)| (name.clone(), factor * m(&at))).collect::<Vec<_>>()
        };
        let exact = |cell: &[u64]| measure(0.0, cell);
        let stated = || with_aim(with_directions(with_limits(case), case, &measures), case);
        let unstated = || with_aim(with_limits(case), case);
        let limited = &measures[..case.demands.len()];
        let region = || with_directions(with_limits(case), case, limited).budget(60);
        record.add(name, "stated", stated, || exact);
        record.add(name, "detect", || unstated().detect(), || exact);
        record.add(name, "unstated", unstated, || exact);
        record.add(name, "region", region, || exact);
        record.add(name, "start", || stated().start("x0", 3), || exact);
        record.add(name, "slow", || stated().slow("x0").budget(60), || exact);
        let wiggly = |cell: &[u64]| measure(0.01, cell);
        record.add(name, "slack-auto", || stated().slack("auto").budget(60), || wiggly);
        let patchy = |cell: &[u64]| match scatter(cell) < 0.1 {
            true => Answer::Skip,
            false => Answer::Entry(exact(cell)),
        };
        record.add(name, "skips", stated, || patchy);
    }
    record.compare();
}

#[test]
fn with_several_limits() {
    several_limits("limits", |name| ["image", "trial", "load"].contains(&name));
}

#[test]
#[ignore = "takes a minute"]
fn with_several_limits_on_the_larger_grids() {
    several_limits("large_limits", |name| ["training", "queue", "calls", "tiers"].contains(&name));
}

#[test]
fn with_noise() {
    /// The most draws of a line, and of a grid, whose model takes longer.
    const BUDGETS: [u64; 2] = [200, 50];
    let mut record = Record::new("noise");
    for (seed, (name, make)) in (1..).zip(noisy_cases::SUITE) {
        let case = &make(fastrand::Rng::with_seed(seed).f64());
        let noisy = || {
            let study = study(&case.shape).budget(BUDGETS[usize::from(case.shape.len() > 1)]);
            match case.is_flaky {
                true => study.flaky(),
                false => study.falling([]).confidence(0.95).rate(case.rate).within(case.within),
            }
        };
        let draws = || {
            let mut rng = fastrand::Rng::with_seed(seed);
            move |cell: &[u64]| match &case.number {
                Some(number) => monoseek::Value::from(number(cell, &mut rng)),
                None => monoseek::Value::from(rng.f64() < (case.chance)(cell)),
            }
        };
        let limited = || if case.number.is_some() { noisy().at_least(0.0) } else { noisy() };
        record.add(name, if case.is_flaky { "flaky" } else { "frontier" }, limited, draws);
        if case.shape.len() > 1 {
            record.add(name, "cheapest", || limited().cheapest(price(&case.shape)), draws);
        }
    }
    record.compare();
}
