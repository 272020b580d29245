//! Monotone functions of the kinds that users search, apart from those of the suite.

use monoseek::{Axis, Grid};

type Function = Box<dyn Fn(&[u64]) -> f64 + Send + Sync>;

/// A function that never falls along any axis. An entry passes if it is at least `target`.
pub struct Kind {
    pub name: &'static str,
    pub grid: Grid,
    pub target: f64,
    pub entry: Function,
}

/// A function of the axes' values.
pub fn kind(name: &'static str, axes: &[&str], target: f64, function: fn(&[f64]) -> f64) -> Kind {
    let axis = |(k, spec)| Axis::parse(&format!("x{k}={spec}")).expect("a valid axis");
    let grid = Grid::new(axes.iter().enumerate().map(axis)).expect("a valid grid");
    let axes = grid.axes().to_vec();
    let entry = move |cell: &[u64]| {
        let value = |(axis, &index): (&Axis, &u64)| axis.number(index).expect("a number").to_f64();
        function(&axes.iter().zip(cell).map(value).collect::<Vec<_>>())
    };
    Kind { name, grid, target, entry: Box::new(entry) }
}

pub fn kinds() -> Vec<Kind> {
    vec![
        kind("logistic", &["1..120", "1..80", "1..30"], 0.9, |x| {
            1.0 / (1.0 + (9.0 - 0.05 * x[0] - 0.9 * x[1].sqrt() - x[2].ln()).exp())
        }),
        kind("saturating", &["1..400", "1..300"], 61.3, |x| {
            100.0 * x[0] / (x[0] + 40.0) * (1.0 - (-x[1] / 60.0).exp())
        }),
        kind("clipped", &["0..59", "0..59", "0..59"], 0.52, |x| {
            ((x[0] + 1.7 * x[1] + 0.02 * x[2] * x[2] - 90.0) / 12.0).clamp(0.0, 1.0)
        }),
        kind("rounded", &["1..200", "1..150"], 12.0, |x| ((x[0] * x[1]).sqrt() / 7.0).floor()),
        kind("pages", &["1..96", "1..64", "1..24"], 40.5, |x| {
            3.0 * (x[0] / 8.0).ceil() + 2.0 * (x[1] / 5.0).ceil() + x[2]
        }),
        kind("least-part", &["1..64", "1..64", "1..64"], 410.0, |x| {
            (9.0 * x[0] + 4.0 * x[1]).min(14.0 * (x[1] * x[2]).sqrt()).min(30.0 * x[0] + x[2])
        }),
        kind("roofline", &["1..128", "1..100", "1..16"], 700.5, |x| {
            (11.0 * x[0].powf(0.9) * x[2].sqrt()).min(23.0 * x[1])
        }),
        kind("doubling", &["1..4096:x2", "16..65536:x2", "1..64:x2"], 3.1e6, |x| {
            x[0] * x[1] * (4.0 + x[2]) + 0.02 * x[1] * x[1]
        }),
        kind("geometric", &["10..100000:x1.05", "1..1000:x1.1"], 2500.0, |x| {
            x[0].powf(0.7) * (1.0 + x[1]).ln() + 0.5 * x[1]
        }),
        kind("unequal", &["1..3", "1..1000000", "1..12"], 9000.5, |x| {
            x[0] * x[1].sqrt() * (4.0 + x[2]) + 100.0 * x[2]
        }),
        kind("queue", &["1..48", "1..200", "1..8"], -0.031, |x| {
            let spare = x[0] * (5.0 + 0.4 * x[1]) - 900.0;
            if spare > 0.0 { -(4.0 / spare + 0.02 / x[2]) } else { f64::NEG_INFINITY }
        }),
        kind("small-memory", &["1..8", "128..2048:128", "1..6"], 9000.0, |x| {
            x[0] * x[1] * (0.4 * x[2] + x[1] / 2000.0) + 300.0 * x[2]
        }),
        kind("small-latency", &["1..16", "1..256:x2", "1..4"], -200.0, |x| {
            -(40.0 + 900.0 / (x[0] * x[2].sqrt()) + 500.0 / x[1].sqrt())
        }),
        kind("small-plane", &["1..32", "1..20"], 150.5, |x| x[0] * x[1].sqrt() + 0.3 * x[1] * x[1]),
        kind("five-knobs", &["1..6", "1..8", "1..5", "1..10", "1..4"], 31.4, |x| {
            x[0] * x[1].sqrt() + x[2] * x[4] + 6.0 * x[3].ln()
        }),
        kind("two-histories", &["0..1999", "0..799"], 0.5, |x| {
            f64::from((x[0] >= 1312.0 && x[1] >= 77.0) || (x[0] >= 405.0 && x[1] >= 590.0))
        }),
    ]
}
