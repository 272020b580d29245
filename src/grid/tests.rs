use num_bigint::BigUint;

use super::*;
use crate::Value;

fn axis(spec: &str) -> Axis {
    Axis::parse(&format!("x={spec}")).unwrap_or_else(|error| panic!("{error}"))
}

fn texts(spec: &str) -> Vec<String> {
    let axis = axis(spec);
    (0..axis.len()).map(|i| axis.text(i)).collect()
}

fn assert_consistent(axis: &Axis, index: u64) {
    let text = axis.text(index);
    assert_eq!(axis.position(&text), Some(index), "{axis:?} {text}");
    let number = axis.number(index).unwrap();
    assert_eq!(text.parse(), Ok(number));
    let error = (axis.coordinate(index) - number.to_f64()).abs();
    assert!(error <= 1e-9 * number.to_f64().abs(), "{axis:?} {text}");
}

#[test]
fn every_form_gives_its_values() {
    for (spec, values) in [
        ("1..3", "1 2 3"),
        ("2..-1", "2 1 0 -1"),
        ("7..7", "7"),
        ("1..10:4", "1 5 9"),
        ("10..1:4", "10 6 2"),
        ("10..1:-4", "10 6 2"),
        ("0.1..0.3:0.05", "0.1 0.15 0.2 0.25 0.3"),
        ("-0.5..1:0.50", "-0.5 0 0.5 1"),
        ("1e3..3e3:1e3", "1000 2000 3000"),
        ("1..20:x2", "1 2 4 8 16"),
        ("-1..-8:x2", "-1 -2 -4 -8"),
        ("10..14:x1.05", "10 11 12 13 14"),
        ("30..35:x1.05", "30 32 33 35"),
        ("10..1:x0.5", "10 5 3 1"),
        ("1e-3..1:x10", "0.001 0.01 0.1 1"),
        ("0.5..2:x1.5", "0.5 0.75 1.125 1.6875"),
        ("0.1..0.2:x1.23456789", "0.1 0.123456789 0.152415787501905 0.188167637178915"),
        ("3.9,3.10, 3.11", "3.9 3.10 3.11"),
        ("../a,../b", "../a ../b"),
        ("../a", "../a"),
        ("1-5,", "1-5"),
        ("-1e-3", "-1e-3"),
        ("a=b", "a=b"),
    ] {
        assert_eq!(texts(spec).join(" "), values, "{spec}");
    }
}

#[test]
fn typos_are_refused_with_their_cause() {
    for (text, cause) in [
        ("x=1...5", "three dots"),
        ("x=1..x", "the end `x` is not a number"),
        ("x=a..z", "the start `a` is not a number"),
        ("x=..5", "the start is missing"),
        ("x=1..5:", "the step is missing"),
        ("x=1..5:0", "must not be zero"),
        ("x=1..5:-1", "away from the end"),
        ("x=1..5..9", "not a number"),
        ("x=0.5..3", "needs a step"),
        ("x=1..inf", "not a number"),
        ("x=0..8:x2", "zero"),
        ("x=1..8:x1", "factor must"),
        ("x=1..8:x-2", "factor must"),
        ("x=8..1:x2", "x0.5"),
        ("x=1..:2", "give an end"),
        ("x=0.5..", "give an end"),
        ("x=0..18446744073709551615", "2^64"),
        ("x=1..1e999999999999", "36 digits"),
        ("x=1e-30..1e30:1", "36 digits"),
        ("x=1-100", "several values"),
        ("x=1:100:5", "several values"),
        ("x=1 2 3", "several values"),
        ("x=1..5,8", "several values"),
        ("x=a,,b", "empty"),
        ("x=", "no values"),
        ("x=a,b,a", "`a` twice"),
        ("x=@file", "command line"),
        ("1..5", "NAME=VALUES"),
        ("2x=1..5", "a name has"),
        ("a-b=1..5", "a name has"),
    ] {
        let error = Axis::parse(text).expect_err(text).to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn fractions_stop_where_floats_would_put_them_out_of_order() {
    for spec in ["n=10..50000000000000000:.05", "n=-9007199254740992.5..0:0.5"] {
        assert!(Axis::parse(spec).unwrap_err().to_string().contains("below 2^53"), "{spec}");
    }
    let last = axis("9007199254740980..9007199254740991.9:0.1");
    assert!((0..last.len()).map(|index| last.number(index).unwrap()).is_sorted());
}

#[test]
fn vast_ranges_are_not_stored() {
    let widest = axis("1..18446744073709551615");
    assert_eq!(widest.len(), u64::MAX);
    assert_consistent(&widest, u64::MAX - 1);
    let open = axis("-3..");
    assert!(open.is_open() && !widest.is_open());
    assert_eq!(open.number(open.len() - 1), Some(Value::from(i64::MAX)));
    assert_eq!(open.coordinate(5), 2.0);
    let fine = axis("1..1e18:x1.000001");
    assert!(fine.len() > 28_000_000);
    assert_eq!(fine.position(&fine.text(20_000_000)), Some(20_000_000));
    assert_eq!(axis("1..1e35:x3").text(70), 3_u128.pow(70).to_string());
    assert_eq!(axis("1e-36..9e35:x1e35").len(), 3);
}

#[test]
fn a_position_needs_the_exact_text() {
    for text in ["03", "3.0", "+3", "4", "-1", "11", "x", ""] {
        assert_eq!(axis("1..9:2").position(text), None, "{text}");
        assert_eq!(axis("1..9:x3").position(text), None, "{text}");
        assert_eq!(axis("1,3,9").position(text), None, "{text}");
    }
}

#[test]
fn a_list_gives_json_numbers_only_if_all_read_back() {
    for (spec, json) in [
        ("1.0,2", "1.0"),
        ("0.00001,1e-7", "0.00001"),
        ("3.9,3.10", "\"3.9\""),
        ("1,007", "\"1\""),
        ("1,inf", "\"1\""),
        ("1,-0", "\"1\""),
        ("a\"\\\u{1}é,b", r#""a\"\\\u0001é""#),
    ] {
        assert_eq!(axis(spec).json(0), json);
    }
}

#[test]
fn a_list_has_coordinates_only_if_it_is_in_order() {
    assert_eq!(axis("8,4,1").coordinate(1), 4.0);
    assert_eq!(axis("3.9,3.10,3.11").coordinate(1), 1.0);
    assert_eq!(axis("2,4,inf").coordinate(1), 1.0);
    let logarithmic = ["1..64:x2", "1,2,5,10,20", "1,2,3", "0,1,10,100", "-1..-8:x2", "1..9"];
    let logarithmic = logarithmic.map(|spec| axis(spec).is_geometric());
    assert_eq!(logarithmic, [true, true, false, false, false, false]);
}

#[test]
fn an_axis_may_be_empty() {
    assert!(Axis::new("x", 0).is_empty());
    assert!(Axis::list("any name", [0; 0]).unwrap().is_empty());
}

#[test]
fn random_steps_match_counting_in_hundredths() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let (start, end, step) = (rng.i32(-999..999), rng.i32(-999..999), rng.i32(1..300));
        let show = |hundredths: i32| (f64::from(hundredths) / 100.0).to_string();
        let spec = format!("{}..{}:{}", show(start), show(end), show(step));
        let expected: Vec<_> = if start <= end {
            (start..=end).step_by(step as usize).map(show).collect()
        } else {
            (end..=start).rev().step_by(step as usize).map(show).collect()
        };
        assert_eq!(texts(&spec), expected, "{spec}");
        assert_consistent(&axis(&spec), rng.u64(..expected.len() as u64));
    }
}

#[test]
fn random_factors_match_exact_fractions() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let (small, large) = (rng.u32(1..60), rng.u32(60..3000));
        let (start, end, percent) = if rng.bool() {
            (small, large, 100 + rng.choice([2, 5, 10, 25, 50, 100, 217_u32]).unwrap())
        } else {
            (large, small, rng.u32(5..99))
        };
        let within = BigUint::from(small)..=BigUint::from(large);
        let (mut top, mut bottom) = (BigUint::from(start), BigUint::from(1_u8));
        let mut expected = Vec::new();
        loop {
            let rounded = (&top * 2_u8 + &bottom) / (&bottom * 2_u8);
            if !within.contains(&rounded) {
                break;
            }
            expected.push(rounded.to_string());
            (top, bottom) = (top * percent, bottom * 100_u8);
        }
        expected.dedup();
        let spec = format!("{start}..{end}:x{}", f64::from(percent) / 100.0);
        assert_eq!(texts(&spec), expected, "{spec}");
        assert_consistent(&axis(&spec), rng.u64(..expected.len() as u64));
    }
}

#[test]
fn random_text_is_read_or_refused_without_a_panic() {
    let pieces =
        ["1", "0", "7", "-", ".", "..", "..", ":", ":x", ",", "e", "e30", "e-30", "é", " "];
    let mut rng = fastrand::Rng::with_seed(3);
    let mut read = 0;
    for _ in 0..30_000 {
        let spec: String = (0..rng.usize(..9)).map(|_| rng.choice(pieces).unwrap()).collect();
        if let Ok(axis) = Axis::parse(&format!("x={spec}")) {
            let last = axis.len() - 1;
            assert_eq!(axis.position(&axis.text(last)), Some(last), "{spec}");
            read += 1;
        }
    }
    assert!(read > 1000);
}
