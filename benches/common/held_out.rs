//! Functions that are only ever measured. Never tune on them: write new ones for that.

use crate::kinds::{Kind, kind};
use crate::roots::Root;
use crate::suite::{corners, normal_cdf, rough};

pub fn held_out() -> Vec<Kind> {
    vec![
        kind("kv-cache", &["1..96", "512..32768:512", "1..4"], 61.0, |x| {
            13.5 + x[0] * x[1] * x[2] / 7800.0 + 0.11 * x[0]
        }),
        kind("tail-latency", &["1..40", "1..32", "1..10"], -85.0, |x| {
            let busy = 55.0 / (x[0] * x[1].powf(0.7));
            if busy < 1.0 { -(30.0 / (1.0 - busy) + 90.0 / x[2]) } else { -1e4 }
        }),
        kind("bloom-filter", &["100..6000:20", "1..8"], -0.004, |x| {
            -(1.0 - (-900.0 / x[0]).exp()).powi(3) / x[1].sqrt()
        }),
        kind("link-budget", &["1..200", "1..40", "1..16"], 410.0, |x| {
            x[0] * (1.0 + x[1] * x[2] * 6.0 / x[0]).log2()
        }),
        kind("stiffness", &["10..120", "20..200:2"], 4.4e6, |x| {
            (x[0] * x[1].powi(3) - (x[0] - 6.0) * (x[1] - 12.0).powi(3)) / 12.0
        }),
        kind("savings", &["50..2000:50", "1..45", "1..12"], 2.5e5, |x| {
            12.0 * x[0] * ((1.0 + x[2] / 100.0).powf(x[1]) - 1.0) / (x[2] / 100.0)
        }),
        kind("hit-rate", &["1..4096:x1.2", "1..60", "1..8"], 0.83, |x| {
            (x[0] / 4096.0).powf(0.08) * (1.0 - 0.4 * (-x[1] / 14.0).exp()) * (1.0 - 0.1 / x[2])
        }),
        kind("pipeline", &["1..32", "1..32", "1..32", "1..8"], 230.0, |x| {
            (19.0 * x[0]).min(8.0 * x[1] * x[3].sqrt()).min(6.0 * x[2] + 17.0 * x[3])
        }),
        kind("yield", &["1..80", "1..50", "1..6"], 0.95, |x| {
            normal_cdf(x[0] / 18.0) * normal_cdf(x[1] * x[2].sqrt() / 25.0)
        }),
        kind("shards", &["1..48", "1..36", "1..6"], -14.5, |x| {
            -((200.0 / x[0]).ceil() + (90.0 / (x[1] * x[2])).ceil())
        }),
        kind("five-factors", &["1..7", "1..6", "1..9", "1..4", "1..5"], 19.0, |x| {
            (x[0] * x[2]).sqrt() * (1.0 + x[3].ln()) + x[1] * x[4] / 2.5
        }),
        kind("small-encoder", &["1..20", "1..9"], 38.0, |x| {
            24.0 + 4.1 * x[0].ln() + 5.0 * (x[1] / 4.0).tanh()
        }),
        rough("rough-new", &[40, 24, 18], 77),
        corners("corners-new", &[5000; 4], 15, 78),
    ]
}

pub const ROOTS: [Root; 12] = [
    ("x^2 + ln(1 + x) - 40", 25, |x| x * x + x.ln_1p() - 40.0, 12),
    ("x - cos(x)", 5, |x| x - x.cos(), 8),
    ("sinh(x) + x - 60", 12, |x| x.sinh() + x - 60.0, 13),
    ("x/sqrt(9 + x^2) - 0.85", 80, |x| x / (9.0 + x * x).sqrt() - 0.85, 14),
    ("0.1 - (1 + x)·exp(-x)", 30, |x| 0.1 - (1.0 + x) * (-x).exp(), 13),
    ("cbrt(x) + sqrt(x) - 9", 400, |x| x.cbrt() + x.sqrt() - 9.0, 10),
    ("tan(x/2) - 4", 3, |x| (x / 2.0).tan() - 4.0, 12),
    ("x^4/(50 + x^2) - 7", 40, |x| x.powi(4) / (50.0 + x * x) - 7.0, 15),
    ("ln(1 + exp(x - 8)) - 0.5", 50, |x| (x - 8.0).exp().ln_1p() - 0.5, 15),
    ("atan(5(x - 3.3)) + x/10", 10, |x| (5.0 * (x - 3.3)).atan() + x / 10.0, 11),
    ("max(x/3, 2x - 30) - 5.1", 70, |x| (x / 3.0).max(2.0 * x - 30.0) - 5.1, 8),
    ("(1 + x)^x - 900", 9, |x| (1.0 + x).powf(x) - 900.0, 13),
];
