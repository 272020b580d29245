//! What a formula of the axes computes, and its mistakes.

use monoseek::{Axis, Formula, Grid, Oracle, Value};

fn grid(axes: &[&str]) -> Grid {
    Grid::new(axes.iter().map(|axis| Axis::parse(axis).unwrap())).unwrap()
}

fn value(text: &str) -> Option<Value> {
    let formula = Formula::parse(text, &grid(&["x=3", "big=9007199254740993"]));
    formula.unwrap_or_else(|error| panic!("{error}")).value(&[0, 0])
}

fn refusal(text: &str) -> String {
    Formula::parse(text, &grid(&["x=1..3", "size=s,m"])).expect_err(text).to_string()
}

#[test]
fn formulas_mean_what_they_do_on_paper() {
    for (text, expected) in [
        ("-x^2", "-9"),
        ("2^3^2", "512"),
        ("7/2", "3.5"),
        ("2^-1", "0.5"),
        ("10 - 4 - x", "3"),
        ("24/4/2*x", "9"),
        ("1 + 2*-x", "-5"),
        ("(1 + 2)*{x}", "9"),
        ("min(5, x, 4) + max(1, 2)", "5"),
        ("abs(-x) + sqrt(16) + exp(0) + ln(1) + log2(8) + log10(1e3)", "14"),
        ("floor(-7/2)", "-4"),
        ("ceil(7/-2)", "-3"),
        ("ceil(7/2) + floor(.5) + ceil(1.5e-3)", "5"),
        ("7 % x + -7 % x * 10", "21"),
        ("7 % -x", "-2"),
        ("0.3 % 0.1 + 2.5 % 1", "0.5"),
        ("1.5k + 2M", "2001500"),
        ("1/0", "inf"),
        ("ln(0)", "-inf"),
        ("x + 1 >= 4", "true"),
        ("min(x > 1, x != 3)", "false"),
        ("max(x > 1, 0)", "1"),
        ("(x == 3) + (x < inf) + (x <= 2)", "2"),
    ] {
        assert_eq!(value(text).unwrap().to_string(), expected, "{text}");
    }
}

#[test]
fn whole_numbers_stay_exact_past_two_to_the_53() {
    let big = (1_i128 << 53) + 1;
    for (text, expected) in [
        ("big*3/3", big),
        ("sqrt(big^2)", big),
        ("floor(big*big/2)", big * big / 2),
        ("ceil((4*big - 1)/4)", big),
        ("1e30 + 1", 10_i128.pow(30) + 1),
        ("2^53 < big", 1),
    ] {
        assert_eq!(value(text), Some(Value::Int(expected)), "{text}");
    }
    assert_eq!(value("2^200"), Some(Value::Float(2_f64.powi(200))));
}

#[test]
fn nothing_hides_a_nan() {
    for text in ["0/0", "min(sqrt(-x), 1)", "ln(-1) < 2", "(inf - inf)^0", "floor(0/0)"] {
        assert_eq!(value(text), None, "{text}");
    }
    let formula = Formula::parse("sqrt(x)", &grid(&["x=-2..2"])).unwrap();
    let error = futures::executor::block_on(formula.probe(&[1])).unwrap_err();
    assert!(error.to_string().contains("at x=-1"), "{error}");
}

#[test]
fn mistakes_are_named_and_pointed_at() {
    assert_eq!(refusal("2*(x + 1"), "this bracket is never closed\n    2*(x + 1\n      ^");
    for (text, cause) in [
        (" ", "empty"),
        ("x +", "is missing"),
        ("2x", "operator is missing"),
        ("x(2)", "operator is missing"),
        ("x)", "never opened"),
        ("x**2", "write ^"),
        ("x = 2", "write =="),
        ("x > 1 and x < 3", "min(a, b)"),
        ("1 < x < 3", "do not chain"),
        ("1.2.3", "not a number"),
        ("y", "the axes are x, size"),
        ("log(x)", "ln, log2, log10"),
        ("sqrt x", "needs brackets"),
        ("sqrt(x, 2)", "comma"),
        ("min(x)", "two values"),
        ("x\u{1b}", "\\u{1b}"),
        ("size + 1", "the value `s`"),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn long_formulas_work_and_deep_ones_are_refused() {
    assert_eq!(value(&("x+".repeat(32_000) + "1")), Some(Value::Int(96_001)));
    assert_eq!(value(&format!("{}x{}", "(".repeat(100), ")".repeat(100))), Some(Value::Int(3)));
    for opening in ["(", "-", "2^", "abs("] {
        let error = refusal(&(opening.repeat(10_000) + "x"));
        assert!(error.contains("the limit is 100") && error.len() < 300, "{error}");
    }
    assert!(refusal(&"x+".repeat(40_000)).contains("the limit is 65536"));
}

#[test]
fn random_text_is_read_or_refused_without_a_panic() {
    let pieces =
        ["x", "1", ".", "e", "-", "^", "(", ")", "min(", "floor(", ",", "/", "<", "{", "}", "é"];
    let grid = grid(&["x=-1..1"]);
    let mut rng = fastrand::Rng::with_seed(5);
    let mut read = 0;
    for _ in 0..30_000 {
        let text: String = (0..rng.usize(..8)).map(|_| rng.choice(pieces).unwrap()).collect();
        match Formula::parse(&text, &grid) {
            Ok(formula) => read += usize::from(formula.value(&[2]).is_some()),
            Err(error) => assert!(error.to_string().ends_with('^'), "{text}"),
        }
    }
    assert!(read > 500);
}
