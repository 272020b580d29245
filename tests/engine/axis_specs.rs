//! The values that a SPEC stands for, and its mistakes.

use monoseek::Axis;

fn axis(spec: &str) -> Axis {
    Axis::parse(&format!("x={spec}")).unwrap_or_else(|error| panic!("{error}"))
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
        ("098..101", "098 099 100 101"),
        ("10..08", "10 09 08"),
        ("-01..01", "-01 00 01"),
        ("01..200:x10", "01 10 100"),
        ("00..01:0.5", "00 00.5 01"),
        ("0..10:5", "0 5 10"),
        ("1..1.07:2%", "1 1.02 1.0404 1.061208"),
        ("1..3:50%", "1 1.5 2.25"),
        ("100..80:10%", "100 90 81"),
        ("100..80:-10%", "100 90 81"),
        ("-1..-4:100%", "-1 -2 -4"),
        ("1.69..1.71:version", "1.69 1.70 1.71"),
        ("3.11..3.8:version", "3.11 3.10 3.9 3.8"),
        ("v2.4.9..v2.4.10:version", "v2.4.9 v2.4.10"),
        ("24.09..24.11:version", "24.09 24.10 24.11"),
        ("2024-02-28..2024-03-01", "2024-02-28 2024-02-29 2024-03-01"),
        ("2024-12-20..2025-01-09:7", "2024-12-20 2024-12-27 2025-01-03"),
        ("2025-01-01..2024-12-31", "2025-01-01 2024-12-31"),
        ("..,../a", ".. ../a"),
        ("wait,...,", "wait ..."),
        ("3.9,3.10, 3.11", "3.9 3.10 3.11"),
        ("../a,../b", "../a ../b"),
        ("../a", "../a"),
        ("1-5,", "1-5"),
        ("-1e-3", "-1e-3"),
        ("a=b", "a=b"),
    ] {
        let axis = axis(spec);
        let texts: Vec<_> = (0..axis.len()).map(|i| axis.text(i)).collect();
        assert_eq!(texts.join(" "), values, "{spec}");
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
        ("x=1..:-2", "give an end"),
        ("x=1..:x0.5", "give an end"),
        ("x=-1..:2%", "give an end"),
        ("x=1e19..", "give an end"),
        ("x=1e19..:x2", "give an end"),
        ("x=1..:0", "must not be zero"),
        ("x=0.5..", "needs a step"),
        ("x=1..100:0%", "percentage must"),
        ("x=100..1:100%", "percentage must"),
        ("x=1..100:-2%", "away from the end"),
        ("x=0..100:2%", "zero"),
        ("x=1..100:%", "percentage is missing"),
        ("x=1.56..1.85", "1.56..1.85:version"),
        ("x=1.56..1.85", "1.56..1.85:0.01"),
        ("x=3.9..3.13", "3.9..3.13:version"),
        ("x=2.4.0..2.4.17", "2.4.0..2.4.17:version"),
        ("x=v18..v22", "v18..v22:version"),
        ("x=1.9..2.3:version", "only in their last number"),
        ("x=1.9..:version", "give an end"),
        ("x=1.x..1.9:version", "must end in a number"),
        ("x=1.0..1.99999999:version", "the limit is"),
        ("x=2023-02-29..2023-03-09", "`2023-02-29` is not a day"),
        ("x=2024-7-20..2024-11-01", "YYYY-MM-DD"),
        ("x=2024-07-20..20241101", "YYYY-MM-DD"),
        ("x=2024-07-20..", "give an end"),
        ("x=2024-07-20..2024-11-01:0.5", "whole number of days"),
        ("x=2024-07-20..2024-11-01:x2", "whole number of days"),
        ("x=10,20,...,500", "write 10..500:10"),
        ("x=10, 20, 30, …, 500", "write 10..500:10"),
        ("x=10,20...500", "write 10..500:10"),
        ("x=0.5,0.4,..,0.1", "write 0.5..0.1:0.1"),
        ("x=1,2,4,...,64", "write 1..64:x2"),
        ("x=1,...,9", "write 1..9."),
        ("x=8,16,...", "write 8..:8"),
        ("x=1,2,5,...,100", "write every value"),
        ("x=9,8,...", "write every value"),
        ("x=0.5,...,2", "write every value"),
        ("x=a,b,...,z", "write every value"),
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
        ("x=@file", "reads no file"),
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
fn an_axis_may_be_empty() {
    assert!(Axis::new("x", 0).is_empty());
    assert!(Axis::list("any name", [0; 0]).unwrap().is_empty());
}
