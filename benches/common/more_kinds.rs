//! More functions to tune on, beside those of `kinds.rs`, which many tests share.

use crate::kinds::{Kind, kind};
use crate::suite::normal_cdf;

/// A fixed number from -1 to 1 for each cell, with which to roughen a function.
fn jitter(x: &[f64]) -> f64 {
    let seed = x.iter().fold(0u64, |seed, value| seed.wrapping_mul(1_000_003) + *value as u64);
    2.0 * fastrand::Rng::with_seed(seed).f64() - 1.0
}

pub fn more_kinds() -> Vec<Kind> {
    vec![
        kind("amdahl", &["1..64", "1..40", "1..8"], -9.3, |x| {
            -(60.0 / (x[1] + 8.0) * (1.0 + 40.0 / x[0]) + 6.0 / x[2])
        }),
        kind("scaling-law", &["1..300", "1..500"], -2.31, |x| {
            -(1.69 + 1.5 / x[0].powf(0.34) + 1.6 / x[1].powf(0.28))
        }),
        kind("availability", &["1..9", "1..40", "1..12"], 0.995, |x| {
            (1.0 - 0.3f64.powf(x[0])) * (1.0 - 0.7f64.powf(x[1])) * (1.0 - 0.02 / x[2])
        }),
        kind("attention", &["1..64", "256..8192:256", "1..24"], 4.1e6, |x| {
            x[0] * x[1] * x[2] * (3.0 + x[1] / 900.0) + 5e4 * x[2]
        }),
        kind("harmonic", &["1..20", "1..20", "1..12", "1..12"], 1.37, |x| {
            (1.0 / x[0] + 2.0 / x[1] + 0.7 / x[2] + 1.5 / x[3]).recip()
        }),
        kind("greatest-part", &["1..80", "1..50", "1..20"], 301.0, |x| {
            (4.0 * x[0] + 3.0 * x[2]).max(x[1] * x[2].sqrt() * 2.0).max(2.0 * x[0] + 4.5 * x[1])
        }),
        kind("cliff", &["1..200", "1..120"], 420.0, |x| {
            x[0] + 1.3 * x[1] + if x[0] * x[1] > 6000.0 { 220.0 } else { 0.0 }
        }),
        kind("jittered", &["1..60", "1..40", "1..10"], 140.0, |x| {
            2.0 * x[0] + 3.0 * x[1] + 9.0 * x[2].sqrt() + 0.7 * jitter(x)
        }),
        kind("two-decimals", &["1..128", "1..64", "1..6"], 0.9, |x| {
            let recall = 1.0 - (-(x[0] * x[1].sqrt() * (2.0 + x[2])).sqrt() / 14.0).exp();
            (recall * 100.0).round() / 100.0
        }),
        kind("idle-axis", &["1..90", "1..30", "1..70"], 77.7, |x| x[0].powf(0.8) * x[2].ln_1p()),
        kind("waves", &["1..300", "1..200"], 260.0, |x| {
            x[0] + 9.0 * (x[0] / 10.0).sin() + 1.4 * x[1] + 6.0 * (x[1] / 5.0).cos()
        }),
        kind("offset", &["1..50", "1..50", "1..16"], 1090.0, |x| {
            1000.0 + x[0].powf(0.6) * x[1].powf(0.4) * x[2].sqrt()
        }),
        kind("exponential", &["1..40", "1..60", "1..9"], 5000.0, |x| {
            (0.15 * x[0]).exp() * x[2] + 1.1f64.powf(x[1]) * 20.0
        }),
        kind("detection", &["5..600:5", "1..30", "1..5"], 0.8, |x| {
            normal_cdf(x[0].sqrt() * x[1] / 90.0 * (x[2] / (x[2] + 1.0)).sqrt() - 1.64)
        }),
        kind("six-knobs", &["1..4", "1..5", "1..3", "1..6", "1..4", "1..5"], 25.3, |x| {
            x[0] * x[1].sqrt() + x[2] * x[3] + 4.0 * x[4].ln() + x[5].powf(1.3)
        }),
        kind("small-batches", &["1..12", "1..10", "1..4"], 41.0, |x| {
            (x[0] * x[2] / 4.0).ceil() * 4.0 + x[1].powf(1.5)
        }),
        kind("small-steps", &["1..24", "1..16"], 7.5, |x| x[0].log2().floor() + x[1].sqrt() * 1.5),
        kind("long-plane", &["1..20000", "1..24"], 730.0, |x| {
            x[0].sqrt() * (2.0 + x[1].ln()) + 11.0 * x[1]
        }),
    ]
}
