//! What is kept of an entry, and what is made of it.

use std::io::Write;

use super::rig::{Rig, assert_says, complaint, entry, named, probe, reused};
use crate::measurements::Measurements;
use crate::oracle::{ErrorKind, OracleError, Recovery};
use crate::study::stack::NoThreshold;
use crate::unit::Unit;
use crate::{Answer, Value};

#[test]
fn every_measurement_serves_a_later_limit_and_a_record_that_lacks_one_is_probed_again() {
    let mut rig = Rig::at_most(5);
    let both = Measurements::from(Value::Int(3)).with("p99", 12.5).with("errors", 0);
    rig.gives([both.clone().into(), entry("4"), Answer::Skip]);
    let first = rig.build();
    (0..3).for_each(|index| drop(probe(&first, index).unwrap()));
    drop(first);

    rig.require(&[("errors", 1)]);
    rig.gives([named(&[("errors", 2)])]);
    let second = rig.build();
    assert_eq!((reused(&second), &second.reused[0].answer), (vec![0, 2], &Some(both.into())));
    assert_eq!(probe(&second, 1).unwrap(), named(&[("errors", 2)]));
    assert_eq!(second.meter.count(), 1);
    drop(second);

    assert_eq!(reused(&rig.build()), [0, 2, 1]);
    rig.question = Rig::at_most(9).question;
    assert_eq!(rig.build().reused[1].answer, Some(entry("4")));
}

#[test]
fn a_missing_measurement_lists_those_that_came_and_the_answer_is_kept() {
    let came = named(&[("latency.p99", 9), ("throughput", 1)]);
    for (name, near) in [
        ("p99", "latency.p99"),
        ("througput", "throughput"),
        ("THROUGHPUT", "throughput"),
        ("rss", ""),
    ] {
        let mut rig = Rig::at_most(0);
        rig.require(&[(name, 5)]);
        rig.gives([came.clone()]);
        let text = complaint(&rig.build(), 7);
        assert_says(&text, &[name, "x0=7", "`latency.p99`, `throughput`"]);
        let suggested = text.split_once("did you mean `").map_or("`?", |(_, rest)| rest);
        assert_eq!(suggested, format!("{near}`?"));
        rig.require(&[("throughput", 5)]);
        assert_eq!(reused(&rig.build()), [7]);
    }
}

#[test]
fn a_measurement_that_is_nan_is_never_a_fail() {
    let mut rig = Rig::at_most(0);
    rig.require(&[("loss", 5)]);
    rig.gives([Measurements::new().with("loss", f64::NAN).with("step", 3).into()]);
    assert_says(&complaint(&rig.build(), 0), &["NaN for `loss`"]);
    assert!(rig.build().reused.is_empty());
    rig.require(&[("step", 5)]);
    assert_eq!(reused(&rig.build()), [0]);
}

#[test]
fn numbers_are_converted_to_the_unit_of_the_threshold() {
    let mut rig = Rig::at_most(500);
    rig.question.subjects[0].unit = Some(Unit::new("ms"));
    rig.gives(["1.02 s", "980 ms", "inf", "12", "3 MiB"].map(entry));
    let stack = rig.build();
    for (index, expected) in (0..).zip(["1020 ms", "980 ms", "inf ms"]) {
        assert_eq!(probe(&stack, index).unwrap(), entry(expected));
    }
    assert_says(&complaint(&stack, 3), &["12 at x0=3, with no unit"]);
    assert_says(&complaint(&stack, 4), &["3 MiB", "does not convert"]);
    drop(stack);
    assert_says(&std::fs::read_to_string(rig.path()).unwrap(), &[r#""value":1.02,"unit":"s""#]);
}

#[test]
fn with_a_bare_threshold_a_change_of_unit_stops_the_run_also_after_resuming() {
    for (first, second) in [("980 ms", "1.02 s"), ("900 B", "1.2 k"), ("3 MiB", "512")] {
        let rig = Rig::at_most(500);
        rig.gives([first, "0 B", second].map(entry));
        let stack = rig.build();
        (0..2).for_each(|index| drop(probe(&stack, index).unwrap()));
        drop(stack);
        assert_says(&complaint(&rig.build(), 2), &["the unit changed", first, second]);
        assert_says(&rig.try_build().err().unwrap().to_string(), &["the unit changed"]);
    }
}

#[test]
fn a_number_of_version_1_has_any_unit_but_cannot_be_converted() {
    let mut rig = Rig::at_most(500);
    drop(rig.build());
    let mut file = std::fs::File::options().append(true).open(rig.path()).unwrap();
    writeln!(file, r#"{{"at":{{"x0":"1"}},"value":400}}"#).unwrap();
    rig.gives([entry("980 ms")]);
    assert_eq!(probe(&rig.build(), 2).unwrap(), entry("980 ms"));
    assert_eq!(reused(&rig.build()), [1, 2]);
    rig.question.subjects[0].unit = Some(Unit::new("s"));
    assert_eq!(reused(&rig.build()), [2]);
}

#[test]
fn a_number_is_no_verdict() {
    let mut rig = Rig::at_most(true);
    rig.gives([entry("1")]);
    assert!(probe(&rig.build(), 0).unwrap_err().get_ref().is::<NoThreshold>());
    assert_says(&rig.try_build().err().unwrap().help[0].to_string(), &["at_least"]);
    rig.options.only_compares = true;
    assert_eq!(reused(&rig.build()), [0]);
}

#[test]
fn a_crash_names_its_option() {
    let mut rig = Rig::at_most(5);
    rig.fails(OracleError::new(ErrorKind::Crash, "out of memory"));
    assert_says(
        &complaint(&rig.build(), 0),
        &["on_crash(Recovery::Fail)", "on_crash(Recovery::Skip)"],
    );
    rig.options.on_crash = Recovery::Fail;
    assert_eq!(rig.build().reused[0].answer, Some(Answer::Fail("crash".into())));
}
