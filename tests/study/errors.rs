//! What is an error, and what it says.

use std::error::Error;
use std::time::Duration;

use monoseek::study::{Study, axis};
use monoseek::{Answer, Status};

use crate::support::study;

#[test]
fn a_bad_argument_is_refused_before_any_probe() {
    let plain = || study(&[9, 9]);
    for (study, cause) in [
        (plain().at_most(f64::NAN), "NaN"),
        (plain().at_most("5 parsecs"), "parsecs"),
        (plain().at_least(1).at_most(2), "`.require()`"),
        (plain().falling("y"), "no axis is named `y`; the axes are x0, x1"),
        (plain().require("p99 <= 5").falling("p98:x0"), "`p98`; they name p99"),
        (plain().require("p99 <= 5ms").require("p99 > 1GiB"), "another limit on it is in ms"),
        (plain().require("x0 * p(99) <= 5"), "goes in braces"),
        (plain().require("abs(x0 - 4) <= 2"), "both rises and falls along x0"),
        (plain().require("p99 <= 5").at_most(1), "a threshold is for a source of one number"),
        (plain().require("p99 <= 5").find(1), "`find` cannot go with `.require()`"),
        (plain().at_most(1).minimize("x9"), "x9"),
        (plain().at_least(0.95).minimize("ms"), "NAME >= 0.95"),
        (plain().cost(None), "with several axes"),
        (plain().at_least(1).falling([]).maximize("x0"), "wrong way along x0"),
        (plain().falling("x0").detect(), "cannot go with"),
        (plain().slack(0.1), "only pass or fail"),
        (plain().at_most(1).slack(-1), "not negative"),
        (plain().confidence(95.0), "write 95% as 0.95"),
        (plain().confidence(0.9).repeat(3), "`.confidence()` cannot go with `.repeat()`"),
        (plain().confidence(0.9).minimize("time"), "a measured objective"),
        (plain().rate(0.9), "needs `.confidence()`"),
        (plain().flaky(), "one axis"),
        (plain().start("x0", 10), "has no value `10`"),
        (plain().each("x0").each("x1"), "no axis is left"),
        (plain().timeout(Duration::from_secs(1)), "needs `run_async`"),
        (Study::from_specs([]), "there are no axes"),
    ] {
        let error = study.run(|_| -> bool { panic!("a probe was made") }).unwrap_err();
        let message = error.to_string();
        assert!(message.contains(cause) && !message.contains("--"), "{cause}: {message}");
        assert!(error.report().is_none());
    }
}

#[test]
fn a_bad_axis_is_refused() {
    let refusal =
        |values| Study::new(axis("n", values)).run(|_: u32| true).unwrap_err().to_string();
    assert!(refusal(vec![]).contains("no values"));
    assert!(refusal(vec![1, 1]).contains("`1`"));
    let empty = Study::new(axis("n", 5..5)).run(|_| true).unwrap_err();
    assert!(empty.to_string().contains("is empty"));
}

#[test]
fn a_failed_function_keeps_its_error_and_what_was_learnt() {
    let parse = |n: u32| if n > 20 { "7".parse::<u32>() } else { "x".parse() };
    let error = Study::new(axis("n", 1..=99u32)).at_least(5).falling([]).run(parse).unwrap_err();
    assert!(error.source().unwrap().is::<std::num::ParseIntError>());
    let report = error.report_of::<u32>().unwrap();
    assert_eq!(report.status(), Status::Error);
    assert!(report.passing_edge()[0].at > 20);
}

#[test]
fn a_contradiction_is_an_error_whose_advice_names_a_method() {
    let error = Study::new(axis("n", 1..=99u32)).falling([]).run(|n| n <= 40).unwrap_err();
    assert_eq!(error.report().unwrap().status(), Status::Contradiction);
    assert!(error.to_string().contains(r#"`.falling("n")`"#), "{error}");
}

#[test]
fn only_the_callers_own_limits_end_a_study_well() {
    let report = study(&[99, 99]).at_least(900).budget(9).run(|at| at[0] * at[1]).unwrap();
    assert_eq!((report.status(), report.probes()), (Status::Budget, 9));
    let hidden = |at: Vec<u64>| if at[0] == 5 { Answer::Skip } else { Answer::Entry(at[0] > 5) };
    let error = study(&[9]).run(hidden).unwrap_err();
    assert_eq!(error.report().unwrap().status(), Status::Undecided);
}

#[test]
fn a_measurement_that_is_missing_is_named_with_those_that_came() {
    let error = study(&[9]).require("p98 <= 5").run(|_| [("p99", 1), ("errors", 0)]).unwrap_err();
    assert!(
        ["p98", "p99", "errors"].iter().all(|name| error.to_string().contains(name)),
        "{error}"
    );
}

#[test]
fn a_number_with_no_threshold_is_refused() {
    let error = study(&[9]).run(|at| at[0]).unwrap_err();
    assert!(error.to_string().contains("at_least"), "{error}");
}

#[test]
fn a_bad_limit_is_refused_with_its_cause() {
    for (text, cause) in [
        ("p99", "needs one of"),
        ("p99 == 5", "needs one of"),
        ("p99 =< 5", "needs one of"),
        ("1 < p99 < 5", "more than one"),
        ("p99 <=", "both sides"),
        ("1 < 2", "no measurement"),
        ("p99 < 5 parsecs", "parsecs"),
    ] {
        let error = study(&[3]).require(text).run(|_| true).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
