//! Pareto fronts, held against brute force.

use std::collections::{BTreeSet, VecDeque};

use fastrand::Rng;
use monoseek::study::{Measurements, Report, Study};
use monoseek::{Answer, Status};
use serde_json::Value as Json;

use crate::support::{Monotone, cells, study, words};

/// Both objectives, each with a sign such that less is better.
type Costs = [i64; 2];

/// Two objectives and a limit, with many ties and level axes.
struct Problem {
    shape: Vec<u64>,
    /// `a`, `b` and `c`, of which the last is limited.
    functions: [Monotone; 3],
    bound: Option<i64>,
    /// Whether the first objective is a formula of the axes, in place of `a`.
    is_formula: bool,
    maximizes: bool,
    has_rule: bool,
    jobs: usize,
}

impl Problem {
    /// `size` multiplies the lengths of the axes.
    fn new(seed: u64, size: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let axes = rng.u32(1..=3);
        let shape: Vec<_> =
            (0..axes).map(|_| size * rng.u64(1..=[0, 16, 7, 4][axes as usize])).collect();
        let functions = [(); 3].map(|()| Monotone::new(&shape, rng));
        let bound = rng.bool().then(|| functions[2].at(&rng.choice(cells(&shape)).unwrap()));
        let (is_formula, has_rule) = (rng.u8(..4) == 0, rng.u8(..6) == 0);
        let (maximizes, jobs) = (rng.bool(), if rng.bool() { 1 } else { 3 });
        Self { shape, functions, bound, is_formula, maximizes, has_rule, jobs }
    }

    /// A measurement. Objectives are positive, so that a share of them means something.
    fn value(&self, j: usize, cell: &[u64]) -> i64 {
        self.functions[j].at(cell) + if j < 2 { 10 } else { 0 }
    }

    fn costs(&self, cell: &[u64]) -> Costs {
        let first = if self.is_formula { 5 + 2 * cell[0] as i64 } else { self.value(0, cell) };
        [first, if self.maximizes { -self.value(1, cell) } else { self.value(1, cell) }]
    }

    fn keeps_rule(&self, cell: &[u64]) -> bool {
        !self.has_rule || cell.iter().sum::<u64>() % 3 != 1
    }

    fn passes(&self, cell: &[u64]) -> bool {
        self.keeps_rule(cell) && self.bound.is_none_or(|bound| self.value(2, cell) <= bound)
    }

    fn passing(&self) -> Vec<Vec<u64>> {
        cells(&self.shape).into_iter().filter(|cell| self.passes(cell)).collect()
    }

    fn study(&self) -> Study {
        let first = if self.is_formula { "5 + 2*x0" } else { "a" };
        let mut study = match self.maximizes {
            true => study(&self.shape).pareto([first], ["b"]),
            false => study(&self.shape).pareto([first, "b"], []),
        };
        if self.has_rule {
            study = study.allow(|cell| cell.iter().sum::<u64>() % 3 != 1);
        }
        let limit = self.bound.map(|bound| format!("c <= {bound}"));
        limit.into_iter().fold(study, Study::require).jobs(self.jobs)
    }

    fn run(&self, study: Study) -> Report {
        run(study, |cell| {
            assert!(self.keeps_rule(cell));
            let named = ["a", "b", "c"].into_iter().enumerate();
            named
                .fold(Measurements::new(), |all, (j, name)| all.with(name, self.value(j, cell)))
                .into()
        })
    }

    /// Whether, by the directions that were found, `cell` is no better than `probe` on a subject.
    fn is_in_cone(detected: &Json, name: &str, rises: bool, [probe, cell]: [&[u64]; 2]) -> bool {
        let found = &detected[name];
        (0..cell.len()).all(|k| {
            let is_later = (found[format!("x{k}")] == "falls") != rises;
            probe[k] == cell[k] || (probe[k] < cell[k]) == is_later
        })
    }
}

/// Answers come in the order in which they were asked for, as late as the jobs allow.
fn run(study: Study, measure: impl Fn(&[u64]) -> Answer<Measurements>) -> Report {
    let (mut search, mut open) = (study.by_hand().unwrap(), VecDeque::new());
    loop {
        open.extend(std::iter::from_fn(|| search.ask()));
        let Some(trial) = open.pop_front() else { break };
        let answer = measure(&trial.at);
        search.tell(trial, answer);
    }
    search.finish().unwrap_or_else(|error| error.report().expect("it ran").clone())
}

fn undominated(all: &[Costs]) -> Vec<Costs> {
    let is_beaten = |x: &Costs| all.iter().any(|y| y != x && y[0] <= x[0] && y[1] <= x[1]);
    BTreeSet::from_iter(all.iter().copied().filter(|x| !is_beaten(x))).into_iter().collect()
}

/// The least share within which `front` comes to these costs.
fn share_short(front: &[Costs], costs: [f64; 2]) -> f64 {
    let short = |own: i64, cost: f64| (own as f64 - cost) / own.abs() as f64;
    let lack = |own: &Costs| short(own[0], costs[0]).max(short(own[1], costs[1])).max(0.0);
    front.iter().map(lack).fold(f64::INFINITY, f64::min)
}

fn front(problem: &Problem, report: &Report) -> Vec<Costs> {
    assert!(report.front().iter().all(|cell| problem.passes(cell.index())));
    report.front().iter().map(|cell| problem.costs(cell.index())).collect()
}

fn exact(seed: u64) {
    let problem = Problem::new(seed, 1);
    let report = problem.run(problem.study().tolerance(0));
    let all: Vec<_> = problem.passing().iter().map(|cell| problem.costs(cell)).collect();
    assert_eq!(report.status(), Status::Complete, "seed {seed}: {}", words(&report));
    assert_eq!(front(&problem, &report), undominated(&all), "seed {seed}: {}", words(&report));
    assert!(all.is_empty() || report.gap() == Some(0.0), "seed {seed}: {}", words(&report));
}

#[test]
fn no_tolerance_at_all_gives_the_exact_front() {
    (0..60).for_each(exact);
}

fn tolerant(seed: u64) {
    let problem = Problem::new(seed, 3);
    let report = problem.run(problem.study().tolerance("15%"));
    assert_eq!(report.status(), Status::Complete, "seed {seed}: {}", words(&report));
    for cell in problem.passing() {
        let short = share_short(&front(&problem, &report), problem.costs(&cell).map(|x| x as f64));
        let gap = report.gap().unwrap();
        assert!(short <= gap + 1e-9 && gap <= 0.15 + 1e-9, "seed {seed}: {short} and {gap}");
    }
}

#[test]
fn a_tolerance_bounds_the_gap_and_the_gap_bounds_the_truth() {
    (100..120).for_each(tolerant);
}

/// Returns whether the gap was finite and not 0.
fn gap_is_least(seed: u64) -> bool {
    let problem = Problem::new(seed, 3);
    let study = problem.study();
    let report = problem.run(match seed % 3 {
        0 => study.budget(6 + seed % 16),
        1 => study.tolerance("30%"),
        _ => study,
    });
    let (front, probes) = (front(&problem, &report), report.answers());
    let probes = || probes.iter().map(|probe| probe.index());
    let detected = crate::support::json(&report)["detected"].take();
    let is_open = |cell: &Vec<u64>| {
        let rules_out = |probe: &[u64]| {
            probe == cell
                || !problem.passes(probe)
                    && Problem::is_in_cone(&detected, "c", true, [probe, cell])
        };
        problem.keeps_rule(cell) && !probes().any(rules_out)
    };
    let best_case = |cell: Vec<u64>| {
        [("a", true), ("b", !problem.maximizes)].map(|(name, rises)| {
            let j = usize::from(name == "b");
            let floors = probes()
                .filter(|probe| Problem::is_in_cone(&detected, name, rises, [probe, &cell]));
            let floor = floors
                .map(|probe| problem.costs(probe)[j] as f64)
                .fold(f64::NEG_INFINITY, f64::max);
            if j == 0 && problem.is_formula { problem.costs(&cell)[0] as f64 } else { floor }
        })
    };
    let open = cells(&problem.shape).into_iter().filter(is_open);
    let least = open.map(|cell| share_short(&front, best_case(cell))).fold(0.0, f64::max);
    let gap = report.gap().unwrap_or(f64::INFINITY);
    // A direction that no probe has shown or tested proves no gap.
    let is_guessed = detected.to_string().contains("unknown");
    if is_guessed && gap.is_infinite() {
        return false;
    }
    for cell in problem.passing() {
        assert!(
            share_short(&front, problem.costs(&cell).map(|x| x as f64)) <= gap + 1e-9,
            "seed {seed}"
        );
    }
    assert!(
        front.is_empty() || gap == least || (gap - least).abs() < 1e-9,
        "seed {seed}: {gap} and {least}"
    );
    gap.is_normal()
}

#[test]
fn the_gap_is_the_least_that_the_probes_prove() {
    assert!((200..260).filter(|&seed| gap_is_least(seed)).count() >= 5);
}

/// `quality` rises along the first axis, and peaks along the second.
fn sweet_spot(cell: &[u64]) -> Answer<Measurements> {
    let (x, y) = (cell[0] as f64 + 1.0, cell[1] as f64);
    let quality = x.sqrt() * (30.0 - (y - 5.0).powi(2));
    Measurements::new().with("cost", x + y / 100.0).with("quality", quality).into()
}

#[test]
fn a_sweet_spot_spoils_only_a_proof() {
    let study = || study(&[12, 11]).pareto(["cost"], ["quality"]);
    let report = run(study(), sweet_spot);
    assert_eq!((report.status(), report.gap()), (Status::Complete, None));
    assert!(report.advice().is_empty(), "{}", words(&report));
    assert!(report.to_string().contains("not proven whole"), "{report}");
    assert!(
        report.front().iter().any(|cell| cell.at[0] >= 10 && cell.at[1].abs_diff(5) <= 1),
        "{report}"
    );

    let report = run(study().tolerance("1%"), sweet_spot);
    assert_eq!(report.status(), Status::Undecided);
    assert_eq!(crate::support::json(&report)["stop"], "not_monotone");
    assert!(words(&report).contains("quality peaks along x1"), "{}", words(&report));
    assert!(!report.front().is_empty());

    let report = run(study().tolerance("1%").falling([]), sweet_spot);
    assert_eq!(report.status(), Status::Contradiction);
    assert!(!report.front().is_empty());
}

#[test]
fn crashes_skips_and_a_start_leave_the_front_exact() {
    let measure = |cell: &[u64]| match cell[0] + cell[1] {
        11.. => Answer::Fail("out of memory".into()),
        _ if cell == [0, 5] => Answer::Skip,
        _ => Measurements::new()
            .with("cost", cell[0] + 3 * cell[1])
            .with("gain", 2 * cell[0] + cell[1])
            .into(),
    };
    let ran = cells(&[8, 8]).into_iter().filter(|cell| cell[0] + cell[1] < 11);
    let costs =
        |cell: &[u64]| [cell[0] as i64 + 3 * cell[1] as i64, -2 * cell[0] as i64 - cell[1] as i64];
    let truth = undominated(&ran.map(|cell| costs(&cell)).collect::<Vec<_>>());
    let study = || study(&[8, 8]).pareto(["cost"], ["gain"]).tolerance(0);
    for study in [study(), study().start("x0", 1).start("x1", 1)] {
        let report = run(study, measure);
        assert_eq!(report.status(), Status::Complete, "{}", words(&report));
        assert_eq!(Vec::from_iter(report.front().iter().map(|cell| costs(cell.index()))), truth);
    }
}

#[test]
fn a_stated_slack_makes_the_front_exact_among_wiggles() {
    let costs = |cell: &[u64]| {
        let (x, y) = (cell[0] as i64, cell[1] as i64);
        [10 + x + 2 * y + (7 * x + 5 * y) % 3, -(10 + 2 * x + y + (x * y) % 4)]
    };
    let study = study(&[8, 8]).pareto(["a", "b"], []).tolerance(0).slack(3);
    let report = run(study, |cell| {
        Measurements::new().with("a", costs(cell)[0]).with("b", costs(cell)[1]).into()
    });
    assert_eq!(report.status(), Status::Complete, "{}", words(&report));
    let all: Vec<_> = cells(&[8, 8]).iter().map(|cell| costs(cell)).collect();
    assert_eq!(
        Vec::from_iter(report.front().iter().map(|cell| costs(cell.index()))),
        undominated(&all)
    );
}
