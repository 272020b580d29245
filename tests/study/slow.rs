//! Axes that are dear to change.

use crate::support::{Calls, Monotone, cells, json, study};

fn changes(calls: &[Vec<u64>]) -> usize {
    calls.windows(2).filter(|pair| pair[0][0] != pair[1][0]).count()
}

/// The first passing index of the quick axis, for each slow value.
fn staircases() -> Vec<Vec<u64>> {
    let curve =
        |f: fn(f64) -> f64| (0..24).map(|i| f(f64::from(i)).clamp(0.0, 64.0) as u64).collect();
    let mut all: Vec<Vec<u64>> = vec![
        curve(|i| 63.0 - 2.7 * i),
        curve(|i| 200.0 / (i + 3.0)),
        curve(|i| (4000.0 - 7.0 * i * i).sqrt()),
        curve(|i| if i < 12.0 { 60.0 } else { 3.0 }),
        curve(|_| 30.0),
    ];
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut steps: Vec<_> = (0..24).map(|_| random.u64(..=64)).collect();
        steps.sort_unstable_by(|a, b| b.cmp(a));
        all.push(steps);
    }
    all
}

#[test]
fn a_frontier_visits_each_slow_value_once() {
    for first in staircases() {
        let calls = Calls::new();
        let passes = |cell: &[u64]| cell[1] >= first[cell[0] as usize];
        let report =
            study(&[24, 64]).falling([]).slow("x0").run(|at| passes(&calls.note(at))).unwrap();
        assert!(cells(&[24, 64]).iter().all(|cell| report.verdict(cell) == Some(passes(cell))));
        let changes = changes(&calls.all());
        assert!(
            changes <= 26 && report.probes() <= 90,
            "{changes}, {}: {first:?}",
            report.probes()
        );
        assert_eq!(json(&report)["slow_changes"], changes);
    }
}

#[test]
fn running_probes_share_a_slow_value() {
    let mut search =
        study(&[8, 200]).falling([]).at_least(150).slow("x0").jobs(4).by_hand().unwrap();
    let mut most = 0;
    while !search.is_finished() {
        let open: Vec<_> = std::iter::from_fn(|| search.ask()).collect();
        assert!(open.iter().all(|trial| trial.at[0] == open[0].at[0]));
        most = most.max(open.len());
        for trial in open {
            let value = (trial.at[0] + 1) * trial.at[1];
            search.tell(trial, value);
        }
    }
    assert_eq!((most, search.finish().unwrap().passing_edge().len()), (4, 8));
}

#[test]
fn every_query_stays_exact() {
    for seed in 0..90 {
        let mut random = fastrand::Rng::with_seed(seed);
        let shape: Vec<_> = (0..random.usize(1..4)).map(|_| random.u64(1..7)).collect();
        let all = cells(&shape);
        let weights: Vec<_> = shape.iter().map(|_| random.u64(1..5)).collect();
        let size = |cell: &[u64]| cell.iter().zip(&weights).map(|(i, w)| i * w).sum::<u64>();
        let bound = size(&all[random.usize(..all.len())]);
        let study = study(&shape).slow("x0").jobs(random.usize(1..4));
        let passing = all.iter().filter(|cell| size(cell) >= bound);
        match seed % 3 {
            0 => {
                let report = study.falling([]).at_least(bound).run(|cell| size(&cell)).unwrap();
                assert_eq!(
                    report.counts().unwrap().passing.to_u128(),
                    Some(passing.count() as u128)
                );
            }
            1 => {
                let total = |cell: &Vec<u64>| cell.iter().sum::<u64>();
                let study = study.falling([]).at_least(bound).cheapest(move |cell| total(&cell));
                let least = passing.map(total).min().map(|least| least as f64);
                assert_eq!(study.run(|cell| size(&cell)).unwrap().cost(), least);
            }
            _ => {
                let time = Monotone::new(&shape, &mut random);
                let study = study.require(format!("size >= {bound}")).minimize("time");
                let report =
                    study.run(|cell| [("size", size(&cell) as i64), ("time", time.at(&cell))]);
                let least = passing.map(|cell| time.at(cell)).min().map(|least| least as f64);
                assert_eq!(report.unwrap().cost(), least, "seed {seed}");
            }
        }
    }
}
