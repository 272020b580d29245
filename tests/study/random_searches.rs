//! Searches with features combined at random, held against brute force.

use std::collections::{BTreeMap, HashSet};

use fastrand::Rng;
use monoseek::study::{Level, Measurements, Report, Study};
use monoseek::{Answer, Status};

type Cell = Vec<u64>;

/// How the first measurement, and a measured objective, depart from being monotone.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Monotone,
    Peak,
    Cliff,
    Dip,
}

/// A monotone function: the sum, least or greatest of a few sums of powers, perhaps in steps.
#[derive(Debug)]
struct Function {
    falling: Vec<bool>,
    parts: Vec<(f64, Vec<[f64; 2]>)>,
    join: u8,
    step: Option<f64>,
}

impl Function {
    fn new(axes: usize, rng: &mut Rng) -> Self {
        let term = |rng: &mut Rng| {
            [if rng.u8(..4) == 0 { 0.0 } else { 0.2 + rng.f64() }, 0.4 + 2.0 * rng.f64()]
        };
        let part = |rng: &mut Rng| (1.0 + rng.f64() / 2.0, (0..axes).map(|_| term(rng)).collect());
        Self {
            falling: (0..axes).map(|_| rng.bool()).collect(),
            parts: (0..rng.usize(1..=3)).map(|_| part(rng)).collect(),
            join: rng.u8(..3),
            step: (rng.u8(..3) == 0).then(|| 0.02 + rng.f64() / 3.0),
        }
    }

    /// Each place runs from 0 to 1.
    fn at(&self, places: &[f64]) -> f64 {
        let turned = |k: usize| if self.falling[k] { 1.0 - places[k] } else { places[k] };
        let parts = self.parts.iter().map(|(height, terms)| {
            height
                + terms
                    .iter()
                    .enumerate()
                    .map(|(k, [size, power])| size * turned(k).powf(*power))
                    .sum::<f64>()
        });
        let value =
            parts.reduce([|a, b| a + b, f64::min, f64::max][usize::from(self.join)]).unwrap();
        self.step.map_or(value, |step| (value / step).floor() * step)
    }
}

#[derive(Debug)]
struct Problem {
    lengths: Vec<u64>,
    shape: Shape,
    /// The axis along which the shape shows, and where.
    flaw: (usize, f64),
    /// Each is at most its bound. With `verdicts` the source says only whether the one is.
    limits: Vec<(Function, f64)>,
    verdicts: bool,
    /// The source crashes where this is over its bound.
    crashes: Option<(Function, f64)>,
    /// A measurement to make small, or else prices of the axes. With neither, cells are counted.
    objective: Option<Function>,
    prices: Option<Vec<i64>>,
    is_stated: bool,
    jobs: usize,
    start: Option<u64>,
    is_slow: bool,
    slack: bool,
    skips: bool,
}

impl Problem {
    fn new(seed: u64, shape: Shape) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let axes = rng.usize(1..=3);
        let (least, most) =
            if shape == Shape::Monotone { (1, [60, 14, 7]) } else { (6, [120, 30, 12]) };
        let lengths: Vec<u64> = (0..axes).map(|_| rng.u64(least..=most[axes - 1])).collect();
        let (query, verdicts) = (rng.u8(u8::from(shape != Shape::Monotone)..3), rng.u8(..4) == 0);
        let mut problem = Self {
            shape,
            flaw: (rng.usize(..axes), 0.1 + 0.8 * rng.f64()),
            limits: Vec::new(),
            verdicts: verdicts && query < 2,
            crashes: None,
            objective: (query == 2).then(|| Function::new(axes, rng)),
            prices: (query == 1).then(|| (0..axes).map(|_| rng.i64(-9..=9)).collect()),
            is_stated: rng.u8(..4) == 0 && shape == Shape::Monotone,
            jobs: if rng.u8(..4) == 0 { rng.usize(2..6) } else { 1 },
            start: (rng.u8(..6) == 0).then(|| rng.u64(..lengths[0])),
            is_slow: rng.u8(..10) == 0,
            slack: rng.u8(..10) == 0 && !verdicts,
            skips: rng.u8(..10) == 0,
            lengths,
        };
        let bounded = |rng: &mut Rng| {
            let function = Function::new(axes, rng);
            let bound = function.at(&(0..axes).map(|_| rng.f64()).collect::<Vec<_>>());
            (function, bound + 0.3 * rng.f64() - 0.05)
        };
        problem.limits = (0..if problem.verdicts { 1 } else { rng.usize(1..=3) })
            .map(|_| bounded(rng))
            .collect();
        problem.crashes = (rng.u8(..4) == 0).then(|| bounded(rng));
        problem
    }

    fn cells(&self) -> Vec<Cell> {
        self.lengths.iter().fold(vec![Vec::new()], |cells, &len| {
            cells.iter().flat_map(|cell| (0..len).map(|i| [&cell[..], &[i]].concat())).collect()
        })
    }

    fn value(&self, function: &Function, cell: &[u64], is_flawed: bool) -> f64 {
        let mut places: Vec<f64> =
            cell.iter().zip(&self.lengths).map(|(&i, &len)| i as f64 / len as f64).collect();
        let (axis, at) = self.flaw;
        let past = places[axis] - at;
        match if is_flawed { self.shape } else { Shape::Monotone } {
            Shape::Monotone => function.at(&places),
            Shape::Peak => {
                places[axis] = past.abs();
                function.at(&places)
            }
            Shape::Cliff => {
                function.at(&places)
                    * if (past < 0.0) != function.falling[axis] { 1.5 } else { 1.0 }
            }
            Shape::Dip => function.at(&places) * (1.0 - 0.3 * (-(past / 0.08).powi(2)).exp()),
        }
    }

    fn answer(&self, cell: &[u64]) -> Answer<Measurements> {
        if self.crashes.as_ref().is_some_and(|(of, bound)| self.value(of, cell, false) > *bound) {
            return Answer::Fail("crashed".into());
        }
        let limits = self
            .limits
            .iter()
            .enumerate()
            .map(|(j, (of, _))| (format!("m{j}"), self.value(of, cell, j == 0)));
        let objective = self.objective.iter().map(|of| ("loss".into(), self.value(of, cell, true)));
        Answer::Entry(
            limits.chain(objective).fold(Measurements::new(), |all, (name, x)| all.with(name, x)),
        )
    }

    fn passes(&self, cell: &[u64]) -> bool {
        let meets = |got: Measurements| {
            got.iter().zip(&self.limits).all(|((_, x), (_, bound))| x.to_f64() <= *bound)
        };
        matches!(self.answer(cell), Answer::Entry(got) if meets(got.clone()))
    }

    fn cost(&self, cell: &[u64]) -> f64 {
        let priced = |prices: &Vec<i64>| {
            prices.iter().zip(cell).map(|(price, &i)| price * i as i64).sum::<i64>() as f64
        };
        self.objective.as_ref().map_or_else(
            || self.prices.as_ref().map_or(0.0, priced),
            |of| self.value(of, cell, true),
        )
    }

    fn study(&self) -> Study {
        let axes = self.lengths.iter().enumerate().map(|(k, len)| format!("x{k}=1..{len}"));
        let mut study = Study::from_specs(axes.collect::<Vec<_>>()).jobs(self.jobs);
        let list = |of: &Function, turned: bool| {
            let axes = (0..of.falling.len()).filter(|&k| of.falling[k] != turned);
            axes.map(|k| format!("x{k}")).collect::<Vec<_>>().join(",")
        };
        for (j, (of, bound)) in self.limits.iter().enumerate() {
            study = if self.verdicts { study } else { study.require(format!("m{j} <= {bound}")) };
            let falling =
                if self.verdicts { list(of, true) } else { format!("m{j}:{}", list(of, false)) };
            study = if self.is_stated { study.falling(&*falling) } else { study };
        }
        study = match (&self.objective, &self.prices) {
            (Some(of), _) if self.is_stated => {
                study.minimize("loss").falling(&*format!("loss:{}", list(of, false)))
            }
            (Some(_), _) => study.minimize("loss"),
            (_, Some(prices)) => {
                let terms = prices.iter().enumerate().map(|(k, price)| format!("({price})*x{k}"));
                study.minimize(terms.collect::<Vec<_>>().join("+"))
            }
            (None, None) => study.count(),
        };
        study = self.start.into_iter().fold(study, |study, index| study.start("x0", index + 1));
        study = if self.slack { study.slack(0.05) } else { study };
        if self.is_slow { study.slow("x0") } else { study }
    }

    /// Answers come in any order. There is no report if the question is refused.
    fn run(&self, rng: &mut Rng) -> Option<Report> {
        let mut search = self.study().by_hand().ok()?;
        let (mut open, mut asked) = (Vec::new(), HashSet::new());
        loop {
            if let Some(trial) = search.ask() {
                assert!(asked.insert(trial.at.clone()), "{:?} was asked for twice", trial.at);
                open.push(trial);
                continue;
            }
            if open.is_empty() {
                return search.finish().map_or_else(|error| error.report().cloned(), Some);
            }
            let trial = open.swap_remove(rng.usize(..open.len()));
            match self.answer(&trial.at) {
                _ if self.skips && rng.u8(..8) == 0 => search.tell(trial, Answer::<bool>::Skip),
                Answer::Entry(_) if self.verdicts => {
                    let passes = self.passes(&trial.at);
                    search.tell(trial, passes);
                }
                answer => search.tell(trial, answer),
            }
        }
    }

    fn is_right(&self, report: &Report) -> bool {
        let cells = self.cells();
        if self.objective.is_none() && self.prices.is_none() {
            return cells.iter().all(|cell| report.verdict(cell) == Some(self.passes(cell)));
        }
        let least = cells
            .iter()
            .filter(|cell| self.passes(cell))
            .map(|cell| self.cost(cell))
            .reduce(f64::min);
        report.best().map(|best| self.cost(best.index())) == least
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    Refused,
    Right,
    RightWithWarning,
    WrongWithWarning,
    /// Wrong, since the source crashes where its limits say it passes, and no probe met a crash.
    CrashesUnseen,
    /// Complete and wrong, with no warning.
    Misled,
    /// Skips or a start hid part of the answer.
    Hidden,
    OutOfReach,
    Stopped,
    UnprovenAndRight,
    UnprovenAndWrong,
    Contradicted,
}

fn ending(problem: &Problem, report: Option<&Report>) -> Ending {
    let Some(report) = report else { return Ending::Refused };
    let warns = report.advice().iter().any(|advice| advice.level() == Level::Warning);
    match (report.status(), problem.is_right(report), warns) {
        (Status::Complete, true, false) => Ending::Right,
        (Status::Complete, true, true) => Ending::RightWithWarning,
        (Status::Complete, false, true) => Ending::WrongWithWarning,
        (Status::Complete, false, false)
            if problem.crashes.is_some()
                && report.answers().iter().all(|cell| cell.answer().entry().is_some()) =>
        {
            Ending::CrashesUnseen
        }
        (Status::Complete, false, false) => Ending::Misled,
        (Status::Contradiction, ..) => Ending::Contradicted,
        (_, is_right, _) if report.to_json().contains("not_monotone") => {
            if is_right {
                Ending::UnprovenAndRight
            } else {
                Ending::UnprovenAndWrong
            }
        }
        _ if problem.skips => Ending::Hidden,
        _ if problem.start.is_some() && (problem.crashes.is_some() || problem.verdicts) => {
            Ending::Hidden
        }
        _ if problem.start.is_some() => Ending::OutOfReach,
        _ => Ending::Stopped,
    }
}

/// The seeds that ended in each way.
fn endings(shape: Shape, seeds: std::ops::Range<u64>) -> BTreeMap<Ending, Vec<u64>> {
    let mut endings: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for seed in seeds {
        let problem = Problem::new(seed, shape);
        let report = problem.run(&mut Rng::with_seed(seed));
        endings.entry(ending(&problem, report.as_ref())).or_default().push(seed);
    }
    endings
}

#[test]
fn a_monotone_source_is_never_contradicted_and_never_misleads() {
    let endings = endings(Shape::Monotone, 0..600);
    for bad in [
        Ending::Misled,
        Ending::Contradicted,
        Ending::Stopped,
        Ending::UnprovenAndRight,
        Ending::UnprovenAndWrong,
    ] {
        assert_eq!(endings.get(&bad), None, "{bad:?}");
    }
    // Skips, refusals, and a start from which no safe way leads on make up the rest.
    assert!(endings[&Ending::Right].len() >= 550, "{endings:?}");
}

/// docs/figures.md has these rates over more seeds.
#[test]
fn peaks_cliffs_and_dips_seldom_mislead() {
    for (shape, most) in [(Shape::Peak, 2), (Shape::Cliff, 3), (Shape::Dip, 12)] {
        let endings = endings(shape, 0..100);
        println!(
            "{shape:?}: {:?}",
            endings.iter().map(|(ending, seeds)| (ending, seeds.len())).collect::<Vec<_>>()
        );
        assert!(endings.get(&Ending::Misled).map_or(0, Vec::len) <= most, "{shape:?}: {endings:?}");
        assert_eq!(endings.get(&Ending::Contradicted), None, "{shape:?}");
    }
}
