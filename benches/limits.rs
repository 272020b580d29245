//! Probes and time for several limits, on problems that nothing was tuned on, as a Markdown table.
//!
//! An informed proof is the probes that a greedy prover takes when it knows every entry.

#[path = "common/floors.rs"]
mod floors;
#[path = "../src/engines/general/tests/held_out.rs"]
mod held_out;
#[allow(dead_code)]
#[path = "common/kinds.rs"]
mod kinds;

use std::collections::BinaryHeap;
use std::sync::Mutex;
use std::time::Instant;

use held_out::{Aim, Demand, HELD_OUT, HeldOut, Measure};
use monoseek::Status;
use monoseek::study::{Study, axis};

/// Each cell's values, in the order of their indexes.
fn cells(shape: &[u64]) -> Vec<Vec<f64>> {
    shape.iter().fold(vec![Vec::new()], |cells, &len| {
        let longer = |cell: Vec<f64>| (1..=len).map(move |x| [&cell[..], &[x as f64]].concat());
        cells.into_iter().flat_map(longer).collect()
    })
}

/// Whether `measure` falls along each axis.
fn falls(measure: Measure, cells: &[Vec<f64>]) -> Vec<bool> {
    let falls_at = |cell: &Vec<f64>, k: usize| {
        let mut before = cell.clone();
        before[k] -= 1.0;
        before[k] > 0.0 && measure(cell) < measure(&before)
    };
    (0..cells[0].len()).map(|k| cells.iter().any(|cell| falls_at(cell, k))).collect()
}

/// A measure, and the sign that makes less of it better.
fn signed(aim: Aim) -> (Measure, f64) {
    match aim {
        Aim::Cheapest(measure) | Aim::Minimize(measure) => (measure, 1.0),
        Aim::Maximize(measure) => (measure, -1.0),
    }
}

/// The least cost of a passing cell, which is infinite if there is none, and the informed proof.
fn truth(case: &HeldOut, cells: &[Vec<f64>]) -> (f64, u64) {
    // Each rule is broken where sign × measure is over its bound.
    let rule = |demand: &Demand| match *demand {
        Demand::AtLeast(bound, measure) => (measure, -1.0, -bound),
        Demand::AtMost(bound, measure) => (measure, 1.0, bound),
    };
    let mut rules: Vec<(Measure, f64, f64)> = case.demands.iter().map(rule).collect();
    let breaks =
        |cell: &[f64], &(measure, sign, bound): &(Measure, f64, f64)| sign * measure(cell) > bound;
    let (cost, sign) = signed(case.aim);
    let passing = cells.iter().filter(|cell| !rules.iter().any(|rule| breaks(cell, rule)));
    let least = passing.map(|cell| sign * cost(cell)).fold(f64::INFINITY, f64::min);
    let is_measured = !matches!(case.aim, Aim::Cheapest(_));
    rules.extend((is_measured && least.is_finite()).then_some((cost, sign, least.next_down())));

    // Sets of cells are bits. `up_to[k][x]` holds those whose value on axis `k` is at most `x`.
    let bits = |holds: &dyn Fn(&[f64]) -> bool| -> Vec<u64> {
        let word =
            |chunk: &[Vec<f64>]| chunk.iter().fold(0, |word, c| word << 1 | u64::from(holds(c)));
        cells.chunks(64).map(word).collect()
    };
    let prefixes = |k: usize| (0..=case.shape[k]).map(|x| bits(&|c| c[k] <= x as f64)).collect();
    let up_to: Vec<Vec<Vec<u64>>> = (0..case.shape.len()).map(prefixes).collect();
    let directions: Vec<_> = rules.iter().map(|rule| falls(rule.0, cells)).collect();
    let after = |cell: &[f64], left: &[u64]| {
        let mut left = left.to_vec();
        for (rule, falls) in rules.iter().zip(&directions).filter(|(rule, _)| breaks(cell, rule)) {
            let mut cone = left.clone();
            for (k, &x) in cell.iter().enumerate() {
                let is_up = falls[k] == (rule.1 < 0.0);
                let (side, flip) =
                    (&up_to[k][x as usize - usize::from(is_up)], u64::MAX * u64::from(is_up));
                cone.iter_mut().zip(side).for_each(|(word, side)| *word &= side ^ flip);
            }
            left.iter_mut().zip(cone).for_each(|(word, cone)| *word &= !cone);
        }
        left
    };
    let size = |set: &[u64]| set.iter().map(|word| word.count_ones()).sum::<u32>();

    let mut left = bits(&|cell| is_measured || sign * cost(cell) < least);
    let mut gains: BinaryHeap<_> = (0..cells.len()).map(|at| (u32::MAX, at)).collect();
    let mut probes = u64::from(least.is_finite());
    while let Some((_, at)) = gains.pop().filter(|_| size(&left) > 0) {
        let rest = after(&cells[at], &left);
        let gain = size(&left) - size(&rest);
        if gains.peek().is_some_and(|&(next, _)| next > gain) {
            gains.push((gain, at));
        } else {
            (left, probes) = (rest, probes + 1);
        }
    }
    (least, probes)
}

/// The cost that a study finds, and the milliseconds that it took to choose each probe, sorted.
fn solve(case: &HeldOut, cells: &[Vec<f64>]) -> (f64, Vec<f64>) {
    let axes = case.shape.iter().enumerate().map(|(k, &len)| axis(format!("x{k}"), 1..=len));
    let values = |cell: Vec<u64>| cell.into_iter().map(|x| x as f64).collect::<Vec<_>>();
    let mut study = Study::new(axes.collect::<Vec<_>>()).verify(0).falling([]);
    let mut measures = Vec::new();
    for (j, demand) in case.demands.iter().enumerate() {
        let (relation, bound, measure) = match *demand {
            Demand::AtLeast(bound, measure) => (">=", bound, measure),
            Demand::AtMost(bound, measure) => ("<=", bound, measure),
        };
        study = study.require(format!("m{j} {relation} {bound}"));
        measures.push((format!("m{j}"), measure));
    }
    study = match case.aim {
        Aim::Cheapest(cost) => study.cheapest(move |cell| cost(&values(cell))),
        Aim::Minimize(_) => study.minimize("aim"),
        Aim::Maximize(_) => study.maximize("aim"),
    };
    if let Aim::Minimize(measure) | Aim::Maximize(measure) = case.aim {
        measures.push(("aim".to_owned(), measure));
    }
    for (name, measure) in &measures {
        for (k, _) in falls(*measure, cells).into_iter().enumerate().filter(|(_, falls)| *falls) {
            study = study.falling(format!("{name}:x{k}").as_str());
        }
    }

    let clock = Mutex::new((None::<Instant>, Vec::new()));
    let report = study.run(|cell| {
        let (last, times) = &mut *clock.lock().unwrap();
        times.extend(last.map(|last| last.elapsed().as_secs_f64() * 1e3));
        let cell = values(cell);
        let measured: Vec<_> =
            measures.iter().map(|(name, measure)| (name.clone(), measure(&cell))).collect();
        *last = Some(Instant::now());
        measured
    });
    let report = report.unwrap();
    assert_eq!(report.status(), Status::Complete);
    let mut times = clock.into_inner().unwrap().1;
    times.sort_by(f64::total_cmp);
    (report.cost().unwrap_or(f64::INFINITY), times)
}

fn compare_engines() {
    println!("\n| function with a floor | engine for one limit | engine for several |");
    println!("|{}", " --- |".repeat(3));
    let (floors, mut logs) = (floors::floors(), 0.0);
    for kind in &floors {
        let [one, several] = floors::probes_of_each_engine(kind);
        println!("| {} | {one} | {several} |", kind.name);
        logs += (several as f64 / one as f64).ln();
    }
    println!("\nSeveral over one, geometric mean: {:.2}", (logs / floors.len() as f64).exp());
}

fn main() {
    println!("| problem | cells | limits | informed proof | probes | median ms | longest ms |");
    println!("|{}", " --- |".repeat(7));
    let mut logs = 0.0;
    for case in &HELD_OUT {
        let cells = cells(case.shape);
        let ((least, proof), (cost, times)) = (truth(case, &cells), solve(case, &cells));
        assert_eq!(cost, least, "{}", case.name);
        let (probes, median, longest) =
            (times.len() + 1, times[times.len() / 2], times[times.len() - 1]);
        let (name, cells, limits) = (case.name, cells.len(), case.demands.len());
        println!(
            "| {name} | {cells} | {limits} | {proof} | {probes} | {median:.1} | {longest:.1} |"
        );
        logs += (probes as f64 / proof as f64).ln();
    }
    println!(
        "\nProbes over the informed proof, geometric mean: {:.2}",
        (logs / HELD_OUT.len() as f64).exp()
    );
    compare_engines();
}
