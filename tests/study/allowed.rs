//! A limit on the axes alone keeps every kind of probe away from the cells that break it.

use std::sync::Mutex;

use monoseek::Status;

use crate::support::{Calls, Monotone, cells, json, study, words};

#[test]
fn no_option_probes_a_cell_that_breaks_a_limit_on_the_axes() {
    let mut complete = 0;
    for seed in 0..600 {
        let mut random = fastrand::Rng::with_seed(seed);
        let shape = [random.u64(2..12), random.u64(2..12)];
        let (function, all, size) =
            (Monotone::new(&shape, &mut random), cells(&shape), random.i64(0..12));
        let kind = random.usize(..3);
        let limit = ["x0 + x1 <=", "x0 * x1 <=", "x0 - x1 >="][kind];
        let allows = |cell: &[u64]| {
            let (a, b) = (cell[0] as i64, cell[1] as i64);
            [a + b <= size, a * b <= size, a - b >= size][kind]
        };
        let bound = function.at(&all[random.usize(..all.len())]);
        let study = study(&shape).require(format!("{limit} {size}"));
        let study = match seed % 3 {
            0 => study,
            1 => study.slow("x0"),
            _ => study.start("x0", random.u64(..shape[0])),
        };
        let calls = Calls::new();
        let report = match random.bool() {
            true => study.at_least(bound).run(|cell| function.at(&calls.note(cell))),
            false => study.run(|cell| function.at(&calls.note(cell)) >= bound),
        };
        assert!(calls.all().iter().all(|cell| allows(cell)), "seed {seed}: {:?}", calls.all());
        let report = report.as_ref().unwrap_or_else(|error| error.report().unwrap());
        let is_right = all
            .iter()
            .all(|cell| report.verdict(cell) == Some(allows(cell) && function.at(cell) >= bound));
        if report.status() == Status::Complete {
            assert!(is_right || words(report).contains("no probe has shown"), "seed {seed}");
            complete += u32::from(is_right);
        }
    }
    assert!(complete >= 420, "{complete}");
}

#[test]
fn slack_and_a_confidence_keep_within_a_limit_on_the_axes() {
    let mut complete = 0;
    for seed in 0..240 {
        let mut random = fastrand::Rng::with_seed(seed);
        let shape = [random.u64(2..9), [1, random.u64(2..7)][random.usize(..2)]];
        let (size, bound, kind) = (random.i64(0..8), random.i64(0..10), random.usize(..3));
        let limit = ["x0 + x1 <=", "x0 + x1 >=", "x0 - x1 >="][kind];
        let allows = |cell: &[u64]| {
            let (a, b) = (cell[0] as i64, cell[1] as i64);
            [a + b <= size, a + b >= size, a - b >= size][kind]
        };
        let value = |cell: &[u64]| (cell[0] + 2 * cell[1]) as f64;
        let bound = bound as f64 + 0.5;
        let study = study(&shape).require(format!("{limit} {size}")).falling([""; 0]);
        let is_upper = random.bool();
        let study = if is_upper { study.at_most(bound) } else { study.at_least(bound) };
        let study = match seed % 4 {
            0 => study.slack(0.3),
            1 if shape[1] == 1 => study.confidence(0.999).start("x0", random.u64(..shape[0])),
            2 => study.confidence(0.999).maximize("x0 + x1"),
            _ => study.confidence(0.999),
        };
        let (calls, noise) = (Calls::new(), Mutex::new(random));
        let report = study.run(|cell| value(&calls.note(cell)) + noise.lock().unwrap().f64() / 4.0);
        assert!(calls.all().iter().all(|cell| allows(cell)), "seed {seed}: {:?}", calls.all());
        let report = report.as_ref().unwrap_or_else(|error| error.report().unwrap());
        for cell in cells(&shape) {
            let passes = allows(&cell) && (value(&cell) <= bound) == is_upper;
            assert_ne!(report.verdict(&cell), Some(!passes), "seed {seed}: {cell:?}");
        }
        complete += u32::from(report.status() == Status::Complete);
    }
    assert_eq!(complete, 240);
}

#[test]
fn one_verdict_within_a_limit_on_the_axes_shows_no_direction() {
    let error = study(&[20, 20]).require("x0 + x1 <= 19").run(|_| true).unwrap_err();
    assert_eq!(json(error.report().unwrap())["stop"], "directions_unknown");
}
