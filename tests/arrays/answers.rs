//! The fast search against a full scan, and against the ordinary run.

use fastrand::Rng;
use monoseek::study::{Array, Study};
use monoseek::{Grid, Options, Strategy};

use crate::support::{Table, cells, json, ordinary, passing, study};

#[test]
fn find_and_count_agree_with_a_scan_within_the_plan() {
    let mut random = Rng::with_seed(1);
    for round in 0..400 {
        let table = Table::any(&mut random);
        let strategy = [Strategy::Guided, Strategy::Peel][round % 2];
        let detects = round % 3 == 0;
        let start = || if detects { study() } else { table.declared() }.strategy(strategy);
        let grid = Grid::from_shape(table.shape.iter().map(|&side| side as u64)).unwrap();
        let plan = monoseek::plan(&grid, &Options::new().strategy(strategy));
        let run = |study: Study| {
            let report = study.run_array(&table.array()).unwrap();
            let most = plan.worst_case().to_u128().unwrap();
            assert!(u128::from(report.probes()) <= most, "{:?}: {report}", table.shape);
            report
        };
        let value = random.i64(-1..=table.greatest() + 1);
        table.assert_found(&run(start().find(value)), value);
        let count =
            |passes: &dyn Fn(i64) -> bool| table.entries.iter().filter(|&&e| passes(e)).count();
        assert_eq!(passing(&run(start().count().at_least(value))), count(&|e| e >= value));
        assert_eq!(passing(&run(start().count().at_most(value))), count(&|e| e <= value));
    }
}

#[test]
fn a_tolerance_widens_the_match() {
    let entries: Vec<_> =
        cells(&[40, 40]).iter().map(|c| (c[0] * 100 + c[1] * 10) as f64).collect();
    let array = Array::new(&entries, &[40, 40]).unwrap();
    let find = |reach: f64| study().find_within(2003.0, reach).run_array(&array).unwrap().matched();
    assert_eq!(find(2.9), None);
    assert_eq!(find(3.0).and_then(|cell| cell.entry()), Some(2000.into()));
}

#[test]
fn a_report_outlives_its_array_with_every_edge_and_verdict() {
    let mut random = Rng::with_seed(2);
    for _ in 0..40 {
        let table = Table::any(&mut random);
        let bound = table.greatest() / 2 + 1;
        let start = || table.declared().count().at_most(bound).strategy(Strategy::Peel);
        let slow = ordinary(start()).run_array(&table.array()).unwrap();
        let copy = table.entries.clone();
        let fast = start().run_array(&Array::new(&copy, &table.shape).unwrap()).unwrap();
        drop(copy);
        assert_eq!(fast.passing_edge(), slow.passing_edge());
        assert_eq!(fast.failing_edge(), slow.failing_edge());
        assert_eq!(fast.to_csv(), slow.to_csv());
        for cell in cells(&table.shape) {
            assert_eq!(fast.verdict(&cell), Some(table.at(&cell) <= bound));
        }
        assert!(fast.answers().iter().all(|seen| seen.entry() == Some(table.at(&seen.at).into())));
    }
}

#[test]
fn in_a_plane_all_output_is_that_of_the_ordinary_peel() {
    let mut random = Rng::with_seed(3);
    for round in 0..24 {
        let table = Table::random(&mut random, &[23, 31], &[round & 1 == 1, round & 2 == 2]);
        let value = table.greatest() / 2 + round / 12;
        for query in [
            |study: Study, value| study.find(value),
            |study: Study, value: i64| study.count().at_most(value),
        ] {
            let start = || query(table.declared(), value).strategy(Strategy::Peel).verify(0);
            let fast = start().run_array(&table.array()).unwrap();
            let slow = ordinary(start()).run_array(&table.array()).unwrap();
            let mut expected = json(&slow);
            expected["budget"].take();
            assert_eq!(json(&fast), expected);
            assert_eq!((fast.to_string(), fast.advice()), (slow.to_string(), slow.advice()));
            assert_eq!(fast.to_csv(), slow.to_csv());
            #[cfg(feature = "plot")]
            assert_eq!(fast.to_svg(), slow.to_svg());
        }
    }
}

#[test]
fn as_many_cells_are_checked_as_were_asked_for() {
    let table = Table::random(&mut Rng::with_seed(4), &[30, 30, 30], &[false; 3]);
    let start = || table.declared().count().at_least(table.greatest() / 2);
    for (study, checks) in [(start(), 6), (start().verify(0), 0), (start().verify(50), 50)] {
        assert_eq!(json(&study.run_array(&table.array()).unwrap())["verified"], checks);
    }
}

#[test]
fn a_direction_that_shows_on_one_line_is_found() {
    // Each row has one value, but for the row that lies between 1,000 and 1,010.
    let entry = |c: &Vec<u64>| c[0] * 10 + if c[0] == 100 { 9 - c[1] } else { 0 };
    let entries: Vec<_> = cells(&[3000, 10]).iter().map(entry).collect();
    let report = study().find(1008).run_array(&Array::new(&entries, &[3000, 10]).unwrap()).unwrap();
    assert_eq!(report.matched().unwrap().at, [100, 1]);
    assert_eq!(json(&report)["detected"], serde_json::json!({"x0": "rises", "x1": "falls"}));
}

#[test]
fn other_queries_take_the_ordinary_run() {
    let entries: Vec<_> = cells(&[20, 20]).iter().map(|c| c[0] * c[1]).collect();
    let array = Array::new(&entries, &[20, 20]).unwrap();
    let run = |study: Study| study.run_array(&array).unwrap();
    assert_eq!(run(study().at_least(361)).passing_edge()[0].at, [19, 19]);
    assert_eq!(run(study().at_least(100).minimize("x0 + x1")).best().unwrap().at, [10, 10]);
    assert_eq!(run(study().count().at_least(100).each("x0")).groups().len(), 20);
    assert_eq!(passing(&run(study().count().at_least(300).require("x0 <= 16"))), 1);
    assert_eq!(run(study().find(101).budget(5)).probes(), 5);
    assert_eq!(run(study().check()).probes(), 400);
}
