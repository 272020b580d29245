//! Arrays that are not as declared, and searches that are stopped.

use std::task::Poll;

use fastrand::Rng;
use monoseek::Status;
use monoseek::study::Array;

use crate::support::{Table, cells, json, passing, study};

fn sums(shape: &[usize]) -> Vec<f64> {
    cells(shape).iter().map(|cell| cell.iter().sum::<u64>() as f64).collect()
}

#[test]
fn an_axis_that_is_declared_the_wrong_way_round_is_a_contradiction() {
    for shape in [&[90][..], &[40, 40], &[12, 12, 12], &[8; 4]] {
        let entries = sums(shape);
        let (array, middle) =
            (Array::new(&entries, shape).unwrap(), entries[entries.len() - 1] / 2.0);
        for axis in (0..shape.len()).map(|k| format!("x{k}")) {
            for study in [study().find(middle + 0.25), study().count().at_most(middle)] {
                let error = study.falling([axis.as_str()]).run_array(&array).unwrap_err();
                let report = error.report().unwrap();
                assert_eq!(report.status(), Status::Contradiction);
                assert_eq!(json(report)["suspect_axes"][0], axis, "{shape:?}");
            }
        }
    }
}

#[test]
fn a_check_notices_what_the_walk_does_not() {
    // The last column fails, but for its last cell. The staircase keeps to the other side.
    let mut entries = sums(&[40, 40]);
    (0..39).for_each(|row| entries[row * 40 + 39] = 0.0);
    let array = Array::new(&entries, &[40, 40]).unwrap();
    let start = || study().count().at_least(60).falling([""; 0]);
    assert!(start().verify(0).run_array(&array).is_ok());
    let error = start().run_array(&array).unwrap_err();
    assert_eq!(error.report().unwrap().status(), Status::Contradiction);
}

#[test]
fn entries_out_of_order_on_the_walk_are_reported() {
    let mut entries = sums(&[40, 40]);
    entries[3 * 40 + 39] = 0.0;
    let report = study().find(60.5).run_array(&Array::new(&entries, &[40, 40]).unwrap()).unwrap();
    assert!(json(&report)["disorder"].is_array(), "{report:?}");
    assert!(!report.advice().is_empty());
}

#[test]
fn a_nan_that_is_read_is_an_error_that_names_its_cell() {
    for (shape, nan) in [(&[50, 50][..], f64::NAN), (&[9; 3], -f64::NAN), (&[6; 4], f64::NAN)] {
        let entries: Vec<_> =
            sums(shape).iter().map(|&sum| if sum == 10.0 { nan } else { sum }).collect();
        let array = Array::new(&entries, shape).unwrap();
        for study in [study().find(10), study().count().at_most(10)] {
            let error = study.run_array(&array).unwrap_err();
            let (report, text) = (error.report().unwrap(), error.to_string());
            assert_eq!(report.status(), Status::Error);
            assert!(text.contains("is NaN") && text.contains("at x0="), "{text}");
            assert!(report.answers().iter().all(|seen| seen.at.iter().sum::<u64>() != 10));
        }
    }
}

#[test]
fn a_stop_is_heard_in_mid_search_and_what_was_counted_is_right() {
    let table = Table::random(&mut Rng::with_seed(1), &[18; 4], &[false; 4]);
    let bound = table.greatest() / 2;
    let start = || table.declared().count().at_least(bound).strategy(monoseek::Strategy::Peel);
    let mut polls = 0;
    let stop = std::future::poll_fn(move |_| {
        polls += 1;
        if polls == 2 { Poll::Ready(()) } else { Poll::Pending }
    });
    let whole = start().run_array(&table.array()).unwrap();
    let stopped = start().stop_on(stop).run_array(&table.array()).unwrap();
    assert_eq!(stopped.status(), Status::Interrupted);
    assert!(stopped.probes() < whole.probes());
    let (part, all) = (stopped.counts().unwrap(), whole.counts().unwrap());
    assert!(part.passing <= all.passing && part.failing <= all.failing && part.unknown > 0.into());
    for cell in cells(&table.shape).iter().step_by(97) {
        assert_ne!(stopped.verdict(cell), Some(table.at(cell) < bound));
    }
}

#[test]
fn questions_that_an_array_cannot_answer_are_refused() {
    let array = Array::new(&[1, 2, 3], &[3]).unwrap();
    for (study, cause) in [
        (study().count(), "not a pass or a fail"),
        (study().find("2ms"), "no unit"),
        (study().count().require("p99 <= 2"), "no axis is named"),
        (study().find(2).slack(1), "cannot go with `.slack()`"),
        (study().find(2).falling(["x1"]), "x1"),
        (monoseek::study::Study::from_specs(["n=1..3"]).find(2), "its own axes"),
    ] {
        let error = study.run_array(&array).unwrap_err();
        assert!(error.report().is_none() && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn check_names_the_cell_that_is_out_of_order_in_any_layout() {
    let mut bytes: Vec<_> = sums(&[5, 7]).iter().map(|&sum| sum as u8).collect();
    bytes[6] = 99;
    for (shape, strides, first, falling, index) in [
        ([5, 7], [7, 1], 0, &[][..], [0, 6]),
        ([7, 5], [1, 7], 0, &[], [6, 0]),
        ([5, 7], [7, -1], 6, &["x1"], [0, 0]),
    ] {
        let array = Array::from_bytes(&bytes, "u1", &shape, &strides, first).unwrap();
        let error = study().check().falling(falling.to_vec()).run_array(&array).unwrap_err();
        assert_eq!(
            json(error.report().unwrap())["contradiction"][0]["index"],
            serde_json::json!(index)
        );
    }
}

#[test]
fn a_nan_in_a_corner_that_the_answer_does_not_need_is_no_error() {
    for shape in [&[60, 60][..], &[12; 3]] {
        let mut entries = sums(shape);
        let expected = entries.iter().filter(|&&sum| sum >= 20.0).count();
        entries[0] = f64::NAN;
        let report = study().count().at_least(20).run_array(&Array::new(&entries, shape).unwrap());
        assert_eq!(passing(&report.unwrap()), expected);
    }
}
