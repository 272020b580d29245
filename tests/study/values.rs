//! Values go in and come out with the user's own types.

use std::collections::HashMap;
use std::time::Duration;

use monoseek::study::{Measurements, Study, axis};
use monoseek::{Answer, Status};

use crate::support::json;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tier {
    Small,
    Large,
}

#[test]
fn axes_of_every_kind_give_their_values() {
    let axes =
        (axis("n", -3..4), axis("tier", [Tier::Small, Tier::Large]), axis("rate", "0.5..1:0.25"));
    let passes = |(n, tier, rate)| n >= 2 && tier == Tier::Large && rate >= 0.75;
    let report = Study::new(axes).falling([]).run(passes).unwrap();
    assert_eq!(report.passing_edge()[0].at, (2, Tier::Large, 0.75));
    let at = &json(&report)["passing_edge"][0]["at"];
    assert_eq!(at.to_string(), r#"{"n":2,"tier":"Large","rate":0.75}"#);
}

#[test]
fn a_range_may_have_a_step() {
    let axes = (axis("a", (-10..=25).step_by(10)), axis("b", (0..u64::MAX).step_by(1000)));
    let report = Study::new(axes).falling([]).run(|(a, b)| a > 10 && b > 1_234_567).unwrap();
    assert_eq!(report.passing_edge()[0].at, (20, 1_235_000));
    assert_eq!(json(&report)["passing_edge"][0]["at"].to_string(), r#"{"a":20,"b":1235000}"#);
    let highest = Study::new(axis("n", (0..=255u8).step_by(50))).run(|n| n > 200).unwrap();
    assert_eq!(highest.passing_edge()[0].at, 250);
    let none = Study::new(axis("n", (0..250u8).step_by(50))).falling([]).run(|n| n > 200).unwrap();
    assert!(none.passing_edge().is_empty());
    assert_eq!(axis("one", (7..9u8).step_by(5)).value(0), 7);
    let empty = Study::new(axis("n", (5..5).step_by(2))).run(|_| true).unwrap_err();
    assert!(empty.to_string().contains("is empty"));
}

#[test]
fn words_are_shown_without_their_quotes() {
    let sizes = vec!["s".to_owned(), "m \"x\"".to_owned(), "l".to_owned()];
    let report = Study::new(axis("size", sizes)).run(|size| size != "s").unwrap();
    assert_eq!(json(&report)["passing_edge"][0]["at"]["size"], "m \"x\"");
}

#[test]
fn axes_may_be_known_only_at_run_time() {
    let axes: Vec<_> = ["a", "b", "c"].into_iter().map(|name| axis(name, 1..=4u32)).collect();
    let study = Study::new(axes).at_least(64).count();
    let report = study.run(|at| at.iter().product::<u32>()).unwrap();
    assert_eq!(report.passing_edge()[0].at, [4, 4, 4]);
}

#[test]
fn a_tie_with_the_threshold_passes_in_every_type() {
    let study = || Study::new(axis("n", 1..=3000u32)).falling([]);
    let edge =
        |report: Result<monoseek::study::Report<u32>, _>| report.unwrap().passing_edge()[0].at;
    let millis = |n: u32| Duration::from_millis(n.into());
    assert_eq!(edge(study().at_most(Duration::from_millis(1200)).run(millis)), 1200);
    assert_eq!(edge(study().at_most("1234ms").run(millis)), 1234);
    assert_eq!(edge(study().at_most(0.1).run(|n| n as f32 / 1000.0)), 100);
    let vast = 1_u64 << 60;
    assert_eq!(edge(study().at_most(vast + 7).run(|n| vast + u64::from(n))), 7);
}

#[test]
fn named_numbers_come_in_several_forms() {
    let study = || Study::new(axis("n", 1..=50i64)).require("square <= 150").maximize("cube");
    let reports = [
        study().run(|n| [("square", n * n), ("cube", n * n * n)]),
        study().run(|n| HashMap::from([("square", n * n), ("cube", n * n * n)])),
        study().run(|n| {
            Answer::Entry(Measurements::new().with("square", n * n).with("cube", n * n * n))
        }),
    ];
    for report in reports.map(Result::unwrap) {
        let best = report.best().unwrap();
        assert_eq!((best.at, best.value("cube")), (12, Some(1728.0)));
    }
}

#[test]
fn a_cost_gets_values_and_may_run_either_way() {
    let study = || Study::new((axis("w", 1..=20u32), axis("h", 1..=20u32))).at_least(36);
    let area = |(w, h): (u32, u32)| w * h;
    let report = study().cheapest(|(w, h)| w + h).run(area).unwrap();
    assert_eq!((report.best().unwrap().at, report.cost()), ((6, 6), Some(12.0)));
    let report = study().greatest(|(w, h)| i64::from(w) - i64::from(h)).run(area).unwrap();
    assert_eq!(report.best().unwrap().at, (20, 2));
    assert!(report.to_string().starts_with("greatest objective: 18, at w=20 h=2"), "{report}");
}

#[test]
fn one_axis_needs_no_cost() {
    let study = || Study::new(axis("n", 1..=99u32)).cost(None);
    assert_eq!(study().run(|n| n >= 40).unwrap().best().unwrap().at, 40);
    assert_eq!(study().run(|n| n <= 40).unwrap().best().unwrap().at, 40);
}

#[test]
fn a_limit_on_the_axes_costs_no_probe() {
    let study = Study::new((axis("a", 1..=30u32), axis("b", 1..=30u32))).falling([]);
    let study = study.at_least(100).require("a + b <= 21").maximize("a");
    let report = study.run(|(a, b)| Some(a * b).filter(|_| a + b <= 21).ok_or("out of bounds"));
    assert_eq!(report.unwrap().best().unwrap().at, (13, 8));
}

#[test]
fn find_and_check_and_plan_are_queries_too() {
    let study = || Study::new(axis("n", 1..=1000i64));
    assert_eq!(study().find(-49).run(|n| -n * n).unwrap().matched().unwrap().at, 7);
    let absent = study().find_within(55, 2).run(|n| n * n).unwrap();
    assert!(absent.is_no());
    assert_eq!([absent.below(), absent.above()].map(|cell| cell.unwrap().at), [7, 8]);

    let checked = study().check().budget(20).run(|n| -n).unwrap_err();
    assert_eq!(checked.report().unwrap().status(), Status::Contradiction);
    let plan = study().falling([]).verify(0).plan().unwrap();
    assert_eq!(plan.worst_case().and_then(monoseek::Count::to_u128), Some(12));
}

#[test]
fn limits_are_read_either_way_round() {
    for (text, last) in [
        ("t.p99<=500ms", 5),
        (" 0.5s > t.p99 ", 4),
        ("-{a<b} ≥ -3e0", 3),
        ("{a<b} < 2", 1),
        ("n*n <= 2*n + 24", 6),
        ("2*n + 7 >= 3*{a<b}", 7),
        ("4*200ms > t.p99", 7),
    ] {
        let measure = |n: u32| Measurements::new().with_unit("t.p99", 100 * n, "ms").with("a<b", n);
        let study = Study::new(axis("n", 1..=9u32)).require("{a<b} < 99").require(text);
        assert_eq!(study.run(measure).unwrap().passing_edge()[0].at, last, "{text}");
    }
}
