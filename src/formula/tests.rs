use super::*;
use crate::Axis;

fn grid(axes: &[&str]) -> Grid {
    Grid::new(axes.iter().map(|axis| Axis::parse(axis).unwrap())).unwrap()
}

#[test]
fn verdicts_are_told_from_numbers() {
    let grid = grid(&["x=1..3"]);
    let verdicts = ["x > 1", "min(x > 1, x < 9)", "x", "(x > 1)*2", "max(x > 1, 0)"]
        .map(|text| Formula::parse(text, &grid).unwrap().gives_verdicts());
    assert_eq!(verdicts, [true, true, false, false, false]);
}

#[test]
fn the_direction_of_usual_costs_is_proven() {
    let grid = grid(&["a=1..1e9", "b=1..256:x2", "down=9..0", "any=2,1,3", "z=-5..5"]);
    for (text, expected) in [
        ("30*a + 4*b", "++000"),
        ("-a*b", "--000"),
        ("a/b + down", "+--00"),
        ("max(a, 2*b)^1.5 - min(down, 3)", "+++00"),
        ("ceil(a/8)*ln(b) + sqrt(a - 1)", "++000"),
        ("2^b + 0.5^down + z^3", "0++0+"),
        ("(b - 300)^2 + abs(-a)", "+-000"),
        ("(a > 8)*100 + (b < 4)", "+-000"),
        ("a*any", "+00?0"),
        ("a*z + z^2", "?000?"),
    ] {
        let directions = Formula::parse(text, &grid).unwrap().directions().expect(text);
        let signs = directions.iter().map(|d| match (d.never_falls, d.never_rises) {
            (true, true) => '0',
            (true, false) => '+',
            (false, true) => '-',
            (false, false) => '?',
        });
        assert_eq!(signs.collect::<String>(), expected, "{text}");
    }
    for text in ["1/z", "sqrt(z)", "ln(down)", "z^-1", "z^0.5", "z^b"] {
        assert_eq!(Formula::parse(text, &grid).unwrap().directions(), None, "{text}");
    }
}

fn random_formula(rng: &mut fastrand::Rng, depth: u32) -> String {
    if depth == 0 || rng.u8(..5) == 0 {
        return rng.choice(["x", "y", "x", "y", "0", "1", "2", "3", "0.5", "(-2)"]).unwrap().into();
    }
    let (a, b) = (random_formula(rng, depth - 1), random_formula(rng, depth - 1));
    match rng.u8(..8) {
        0 | 1 => {
            let functions = ["-", "abs", "sqrt", "exp", "ln", "log2", "floor", "ceil"];
            format!("({}({a}))", rng.choice(functions).unwrap())
        }
        2 => format!("{}({a}, {b})", rng.choice(["min", "max"]).unwrap()),
        3 => format!("({a} {} {b})", rng.choice(["<", "<=", ">", ">=", "==", "!="]).unwrap()),
        _ => format!("({a} {} {b})", rng.choice(["+", "-", "*", "/", "%", "^"]).unwrap()),
    }
}

#[test]
fn what_is_proven_of_random_formulas_holds_on_every_cell() {
    let specs = ["1..4", "0..3", "-2..1", "-1..-4", "0.25..1:0.25", "3,1,2,5", "8..1:x0.5"];
    let mut rng = fastrand::Rng::with_seed(4);
    let mut proofs = 0;
    for _ in 0..20_000 {
        let axes = ["x", "y"].map(|name| format!("{name}={}", rng.choice(specs).unwrap()));
        let text = random_formula(&mut rng, 3);
        let formula = Formula::parse(&text, &grid(&[&axes[0], &axes[1]])).unwrap();
        let Some(directions) = formula.directions() else { continue };
        for (k, direction) in directions.iter().enumerate() {
            proofs += usize::from(direction.never_falls != direction.never_rises);
            for (along, across) in (0..3).flat_map(|i| (0..4).map(move |j| (i, j))) {
                let [here, next] = [along, along + 1].map(|i| {
                    let cell = if k == 0 { [i, across] } else { [across, i] };
                    formula.value(&cell).unwrap_or_else(|| panic!("{text} {axes:?}: NaN"))
                });
                assert!(!direction.never_falls || here <= next, "{text} {axes:?} falls");
                assert!(!direction.never_rises || here >= next, "{text} {axes:?} rises");
            }
        }
    }
    assert!(proofs > 5000, "{proofs}");
}
