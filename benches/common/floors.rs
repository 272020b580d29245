//! Functions whose entries lie on a floor or a ceiling in much of the grid, and the probes that
//! each optimiser takes on them. They are only ever measured: never tune on them.

use monoseek::Status;
use monoseek::study::{Study, axis};

use crate::kinds::{Kind, kind};

pub fn floors() -> Vec<Kind> {
    vec![
        kind("climb", &["1..80", "1..60", "1..15"], 2.0, |x| {
            ((x[0] * x[1].powf(0.6) - 350.0) / (40.0 - x[2])).max(0.0)
        }),
        kind("percolate", &["1..200", "1..30"], 0.5, |x| {
            (1.0 - 1.0 / (x[0] / 250.0 * x[1].sqrt())).max(0.0).powf(0.4)
        }),
        kind("laser", &["1..120", "1..40", "1..6"], 25.0, |x| {
            (0.8 + 0.1 * x[2]) * (x[0] - 30.0 - 900.0 / (x[1] + 5.0)).max(0.0)
        }),
        kind("deadline", &["1..50", "1..50", "1..20"], 99.0, |x| {
            100.0 * (x[0].sqrt() * x[1].powf(0.7) * x[2].powf(0.4) / 160.0).min(1.0)
        }),
        kind("spill", &["1..256", "1..32", "1..8"], -10.0, |x| {
            -(2000.0 / x[2].sqrt() - x[0] * x[1].powf(0.6)).max(0.0)
        }),
        kind("gateway", &["1..60", "1..30", "1..12"], -400.0, |x| {
            let u = 170.0 / (x[0] * x[1].powf(0.75));
            if u < 0.99 { -(80.0 / (1.0 - u) + 400.0 / x[2]).min(3000.0) } else { -3000.0 }
        }),
        kind("guess", &["1..150", "1..50"], 0.6, |x| {
            (0.25 + 0.5 * ((x[0] * x[1]).ln() - 6.8)).clamp(0.25, 0.93)
        }),
        kind("decode", &["1..64", "1..40", "1..10", "1..4"], 0.9, |x| {
            let m = x[0].ln() + 0.6 * x[1].ln() + 0.05 * x[2] - 5.0;
            if m > 0.0 { 1.0 - (-m * 4.0 * x[3]).exp() } else { 0.0 }
        }),
        kind("stock", &["1..100", "1..100", "1..5"], -0.5, |x| {
            -((180.0 - x[0] - 1.3 * x[1] - 6.0 * x[2]).max(0.0)).powi(2) / 100.0
        }),
        kind("drain", &["1..90", "1..45", "1..9"], -60.0, |x| {
            let s = x[0] * (2.0 + x[1]).sqrt() - 210.0;
            if s > 0.0 { -(3000.0 / s + 50.0 / x[2]) } else { f64::NEG_INFINITY }
        }),
    ]
}

/// The probes that the engine for one limit, and that for several, take to prove the least of a
/// cost with which every axis matters about equally. Their answers must agree.
pub fn probes_of_each_engine(kind: &Kind) -> [u64; 2] {
    let shape = kind.grid.shape();
    let study = || {
        let axes = shape.iter().enumerate().map(|(k, &len)| axis(format!("x{k}"), 1..=len));
        let prices: Vec<u64> = (0..).zip(shape).map(|(k, len)| (700 + 300 * k) / len).collect();
        let cost = move |cell: Vec<u64>| cell.iter().zip(&prices).map(|(x, p)| x * p).sum::<u64>();
        let study = Study::new(axes.collect::<Vec<_>>()).verify(0).cheapest(cost);
        // A negative entry stands for a quantity that should be small, which a user would not negate.
        match kind.target < 0.0 {
            true => {
                let falling: Vec<_> = (0..shape.len()).map(|k| format!("m:x{k}")).collect();
                study.require(format!("m <= {}", -kind.target)).falling(falling)
            }
            false => study.require(format!("m >= {}", kind.target)).falling([]),
        }
    };
    // Every cell meets the second limit, which only chooses the engine.
    let [one, several] = [study(), study().require("x0 >= 1")].map(|study| {
        let report = study.run(|cell: Vec<u64>| {
            let indexes: Vec<u64> = cell.iter().map(|x| x - 1).collect();
            vec![("m".to_owned(), (kind.entry)(&indexes).abs())]
        });
        report.expect("a valid study")
    });
    assert_eq!([one.status(), several.status()], [Status::Complete; 2], "{}", kind.name);
    assert_eq!(one.cost(), several.cost(), "{}", kind.name);
    [one.probes(), several.probes()]
}
