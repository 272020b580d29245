use num_bigint::BigUint;

use super::{Axis, fuzz};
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
fn zeros_are_for_programs_and_labels_are_strings() {
    let frames = axis("001..250");
    assert_eq!((frames.text(36), frames.json(36)), ("037".into(), "37".into()));
    // A journal's `37` is from a run in which the program got just that.
    assert_eq!(["037", "37", "100"].map(|text| frames.position(text)), [Some(36), None, Some(99)]);
    for (spec, json) in
        [("1.5..1.9:version", "\"1.5\""), ("2024-07-20..2024-07-29", "\"2024-07-20\"")]
    {
        let labels = axis(spec);
        assert_eq!((&*labels.json(0), labels.number(0), labels.coordinate(2)), (json, None, 2.0));
    }
}

#[test]
fn open_axes_double_up_to_their_limit() {
    for (spec, doubled, last) in [
        ("1..", "1 2 4 8", "9223372036854775807"),
        ("0..", "0 1 3 7", "9223372036854775807"),
        ("8..:8", "8 16 32 64", "9223372036854775800"),
        ("100..:10", "100 200 400 800", "9223372036854775800"),
        ("0.5..:0.25", "0.5 1 2 4", "9007199254740991"),
        ("0..:1e-9", "0 0.000000001 0.000000003 0.000000007", "9223372036.854775807"),
        ("1..:x10", "1 10 100 1000", "1000000000000000000"),
        ("1..:x2", "1 2 4 8", "4611686018427387904"),
        ("0.1..:40%", "0.1 0.196 0.38416 0.7529536", ""),
    ] {
        let open = axis(spec);
        let indexes = std::iter::successors(Some(0), |&index| Some(open.doubled(index)));
        let first: Vec<_> = indexes.clone().take(4).map(|index| open.text(index)).collect();
        assert_eq!(first.join(" "), doubled, "{spec}");
        let end = open.len() - 1;
        assert_eq!(indexes.take_while(|&index| index < end).count() as u64, open.doublings());
        assert!(
            open.is_open() && open.doublings() <= 68 && open.text(end).starts_with(last),
            "{spec}"
        );
        assert_consistent(&open, end);
    }
}

#[test]
fn an_axis_that_may_not_be_what_was_meant_draws_a_warning() {
    for (spec, words) in [
        ("1.0..100.0:x1.02", "write 1.0..100.0:2%"),
        ("100..1.0:x0.9", "write 100..1.0:10%"),
        ("1.0..:x1.5", "write 1.0..:50%"),
        ("0.0..1.0", "0.0..1.0:0.01"),
        ("-50.0..50", "-50.0..50:0.01"),
        ("1024,128,2048,256", "as in 1024, 128, 2048"),
        ("1,10,100,2,20", "as in 10, 100, 2"),
        ("0.1,1e-3,0.01", "neither up nor down"),
        ("1.10,1.2,1.11", "neither up nor down"),
        ("v1.1,v1.10,v1.2", "sorted as text, as in v1.1, v1.10, v1.2"),
        ("2.9.0,2.10.0,2.1.0", "sorted as text"),
        ("3.10,3.11,3.8,3.9", "as in 3.10, 3.11, 3.8"),
        ("128,16k,1k,256,2k", "as in 16k, 1k, 2k"),
        ("step-1000.pt,step-1500.pt,step-500.pt", "sorted as text"),
    ] {
        let warning = axis(spec).advice().expect(spec).to_string();
        assert!(warning.contains(words), "{warning}");
    }
    let ranges = ["1..100:x1.02", "1.0..64.0:x2", "64.0..1.0:x0.5", "0.0..9.0:1", "1.5e3..2e3"];
    let lists = ["3.9,3.10,3.11", "3.12,3.10,3.8,2.7", "8,4,1", "1,1.0,inf", "2,1,a", "7,"];
    let fractions = ["lr0.1,lr0.25,lr0.5", "1.1,1.25,1.5", "1.05,1.10,1.5", "-1.5,-1.25,-1"];
    let others = ["10ms,1s,2s", "v1.2,v1.9,v1.10", "a9,b1,c5", "1.8..1.12:version"];
    for spec in ranges.into_iter().chain(lists).chain(fractions).chain(others) {
        assert_eq!(axis(spec).advice(), None, "{spec}");
    }
}

#[test]
fn random_text_is_read_or_refused_without_a_panic() {
    let numbers =
        ["1", "0", "7", "-", ".", "e", "e30", "e-30", "é", " ", "2024-02-2", "v1.", "k", "s"];
    let marks = ["..", "..", "..", ":", ":x", ",", ",...,", "%", ":version", ""];
    let mut rng = fastrand::Rng::with_seed(3);
    let mut read = 0;
    for _ in 0..30_000 {
        let mut spec = String::from("x=");
        for _ in 0..rng.usize(1..4) {
            spec.extend((0..rng.usize(..3)).map(|_| rng.choice(numbers).unwrap()));
            spec += rng.choice(marks).unwrap();
        }
        read += usize::from(fuzz::check(spec.as_bytes()));
    }
    assert!(read > 1000, "{read}");
}
