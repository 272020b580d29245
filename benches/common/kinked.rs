//! Functions with kinks and steps, which were tuned on.

use crate::kinds::{Kind, kind, kinds};
use crate::more_kinds::more_kinds;

/// The ten whose mean a test holds.
pub fn kinked() -> Vec<Kind> {
    let names = [
        "pages",
        "least-part",
        "roofline",
        "greatest-part",
        "small-steps",
        "two-decimals",
        "rounded",
        "waves",
    ];
    let shared = kinds().into_iter().chain(more_kinds()).filter(|kind| names.contains(&kind.name));
    let own = [
        kind("pipeline", &["1..32", "1..32", "1..32", "1..8"], 230.0, |x| {
            (19.0 * x[0]).min(8.0 * x[1] * x[3].sqrt()).min(6.0 * x[2] + 17.0 * x[3])
        }),
        kind("shards", &["1..48", "1..36", "1..6"], -14.5, |x| {
            -((200.0 / x[0]).ceil() + (90.0 / (x[1] * x[2])).ceil())
        }),
    ];
    shared.chain(own).collect()
}

pub fn more_kinked() -> Vec<Kind> {
    vec![
        kind("three-stages", &["1..50", "1..40", "1..30"], 260.0, |x| {
            (7.0 * x[0] + x[2]).min(11.0 * x[1].powf(0.95)).min(5.0 * x[1] + 9.0 * x[2])
        }),
        kind("two-stages", &["1..300", "1..200"], 500.0, |x| {
            (3.0 * x[0] + 0.5 * x[1]).min(40.0 * x[1].sqrt() + 0.6 * x[0])
        }),
        kind("peak-memory", &["1..60", "1..45", "1..12"], 200.0, |x| {
            (3.5 * x[0] + 2.0 * x[2]).max(1.6 * x[1] * x[2].sqrt())
        }),
        kind("makespan", &["1..64", "1..48", "1..16"], -31.0, |x| {
            -((700.0 / x[0] + 3.0).max(900.0 / (x[1] * x[2].sqrt()) + 8.0))
        }),
        kind("blocks", &["1..128", "1..80"], 50.5, |x| {
            4.0 * (x[0] / 16.0).ceil() + 3.0 * (x[1] / 6.0).ceil()
        }),
        kind("rounds", &["1..64", "1..40", "1..8"], -22.5, |x| {
            -((300.0 / x[0]).ceil() * 2.0 + (120.0 / x[1]).ceil() + (8.0 / x[2]).ceil())
        }),
        kind("whole-numbers", &["1..90", "1..70", "1..10"], 30.0, |x| {
            (0.2 * x[0] + 2.0 * x[1].sqrt() + x[2].ln() * 3.0).round()
        }),
        kind("percent", &["1..200", "1..100"], 85.0, |x| {
            (100.0 * x[0] / (x[0] + 9.0) * x[1] / (x[1] + 4.0)).floor()
        }),
        kind("padded", &["1..200", "1..60", "1..8"], 900.0, |x| {
            x[0].log2().ceil().exp2() * x[2] + 9.0 * x[1]
        }),
        kind("paged-product", &["1..100", "1..64"], 3000.0, |x| {
            (x[0] * x[1] / 256.0).ceil() * 256.0 + 4.0 * x[0]
        }),
    ]
}
