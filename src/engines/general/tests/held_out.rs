//! Problems that no constant was tuned on. benches/limits.rs reads this file too, so it uses
//! nothing of the crate. Axis `k` runs from 1 to its length.

pub(crate) type Measure = fn(&[f64]) -> f64;

#[derive(Clone, Copy)]
pub(crate) enum Demand {
    AtLeast(f64, Measure),
    AtMost(f64, Measure),
}

#[derive(Clone, Copy)]
pub(crate) enum Aim {
    /// The least of a function of the axes.
    Cheapest(Measure),
    Minimize(Measure),
    Maximize(Measure),
}

pub(crate) struct HeldOut {
    pub(crate) name: &'static str,
    pub(crate) shape: &'static [u64],
    pub(crate) demands: &'static [Demand],
    pub(crate) aim: Aim,
}

use Aim::{Cheapest, Maximize, Minimize};
use Demand::{AtLeast, AtMost};

fn logistic(x: f64) -> f64 {
    (1.0 + (-x).exp()).recip()
}

/// The share of callers that are turned away from so many lines, by Erlang's formula B.
fn blocking(lines: f64, load: f64) -> f64 {
    (1..=lines as u32).fold(1.0, |blocked, n| load * blocked / (f64::from(n) + load * blocked))
}

fn drone_mass(x: &[f64]) -> f64 {
    0.6 + 0.05 * x[0] + 0.04 * x[2]
}

pub(crate) const HELD_OUT: [HeldOut; 12] = [
    // Quality and scale.
    HeldOut {
        name: "image",
        shape: &[100, 15],
        demands: &[AtLeast(0.93, |x| {
            1.0 - 0.9 / (x[0] + 5.0).powf(0.7) - 0.25 * (-x[1] / 4.0).exp()
        })],
        aim: Minimize(|x| (600.0 + (x[1] + 5.0).powi(2) * (4.0 + 900.0 / (112.0 - x[0]))).round()),
    },
    // Batch size, sequence length, and layers that are recomputed.
    HeldOut {
        name: "training",
        shape: &[64, 32, 12],
        demands: &[
            AtMost(40.0, |x| 9.0 + x[0] * x[1] * (1.0 + x[1] / 50.0) * (14.0 - x[2]) / 110.0),
            AtMost(1.5, |x| 0.08 + x[0] * x[1] * (24.0 + x[2]) / 14_000.0),
        ],
        aim: Maximize(|x| x[0] * x[1] / (0.08 + x[0] * x[1] * (24.0 + x[2]) / 14_000.0)),
    },
    // Batch size, delay before sending, and partitions.
    HeldOut {
        name: "queue",
        shape: &[50, 20, 24],
        demands: &[
            AtLeast(900.0, |x| {
                130.0 * x[2].powf(0.9) * (1.0 - (-x[0].min(4.0 * x[1]) / 18.0).exp())
            }),
            AtMost(30.0, |x| 3.0 + 1.6 * x[1] + 0.25 * x[0] + 20.0 / x[2]),
        ],
        aim: Cheapest(|x| 10.0 * x[2] + 0.4 * x[0]),
    },
    // Battery, propeller and payload.
    HeldOut {
        name: "drone",
        shape: &[40, 12, 60],
        demands: &[
            AtLeast(22.0, |x| 0.35 * x[0] * (x[1] + 6.0) / drone_mass(x).powf(0.9) / 2.5),
            AtLeast(2.0, |x| 0.02 * (x[1] + 6.0).powi(2) / drone_mass(x)),
            AtMost(420.0, |x| 150.0 + 6.0 * x[0] + 11.0 * x[1]),
        ],
        aim: Cheapest(|x| -x[2]),
    },
    // Subjects, and visits of each.
    HeldOut {
        name: "trial",
        shape: &[400, 12],
        demands: &[
            AtLeast(0.9, |x| logistic(1.7 * (0.22 * (x[0] / (0.4 + 0.6 / x[1])).sqrt() - 1.96))),
            AtMost(0.2, |x| 1.0 - 0.97_f64.powf(x[1])),
        ],
        aim: Cheapest(|x| x[0] * (60.0 + 7.0 * x[1])),
    },
    // Agents and lines.
    HeldOut {
        name: "calls",
        shape: &[90, 120],
        demands: &[
            AtMost(0.01, |x| blocking(x[1], 30.0 + 400.0 / x[0])),
            AtMost(20.0, |x| 600.0 * blocking(x[0], 28.0)),
        ],
        aim: Cheapest(|x| 9.0 * x[0] + 2.0 * x[1]),
    },
    // The sizes of two caches, and their ways.
    HeldOut {
        name: "caches",
        shape: &[32, 64, 8],
        demands: &[
            AtMost(3.0, |x| 1.0 + 0.5 / (x[0] * x[2].sqrt()).sqrt() * (10.0 + 60.0 / x[1].sqrt())),
            AtMost(30.0, |x| 0.6 * x[0] * (1.0 + 0.05 * x[2]) + 0.4 * x[1]),
        ],
        aim: Minimize(|x| 2.0 * x[0].sqrt() * (1.0 + 0.2 * x[2]) + 0.08 * x[1]),
    },
    // Elements along an edge, their order, and time steps.
    HeldOut {
        name: "mesh",
        shape: &[60, 5, 80],
        demands: &[
            AtMost(2e-3, |x| 3.0 * (1.0 + x[0] / 4.0).powf(-x[1] - 1.0) + 1.2 / x[2].powi(2)),
            AtMost(4e5, |x| (x[0] * x[1] + 1.0).powi(3)),
        ],
        aim: Minimize(|x| 2.0 + 1e-6 * (x[0] * x[1]).powi(3) * x[1] * x[2]),
    },
    // Web servers, workers, replicas and cache nodes.
    HeldOut {
        name: "tiers",
        shape: &[14, 14, 10, 10],
        demands: &[
            AtLeast(2000.0, |x| {
                (330.0 * x[0]).min(260.0 * x[1]).min(500.0 * x[2] * (1.0 + 0.15 * x[3]))
            }),
            AtMost(95.0, |x| 20.0 + 120.0 / x[0] + 200.0 / x[1] + 150.0 / (x[2] + x[3])),
        ],
        aim: Cheapest(|x| 3.0 * x[0] + 4.0 * x[1] + 11.0 * x[2] + 2.5 * x[3]),
    },
    // Insulation, glazing and heating: no house is both warm and cheap.
    HeldOut {
        name: "house",
        shape: &[30, 20, 25],
        demands: &[
            AtLeast(20.0, |x| -5.0 + 1.5 * x[2] / (0.2 + 4.0 / x[0] + 2.5 / x[1])),
            AtMost(36.0, |x| 10.0 + 0.5 * x[0] + 0.6 * x[1] + 0.9 * x[2]),
        ],
        aim: Cheapest(|x| x[2]),
    },
    // Tens of requests a second.
    HeldOut {
        name: "load",
        shape: &[5000],
        demands: &[
            AtMost(250.0, |x| 12.0 + 9e4 / (3100.0 - x[0]).max(1.0)),
            AtMost(0.01, |x| logistic((x[0] - 3300.0) / 150.0)),
        ],
        aim: Maximize(|x| x[0].min(3100.0)),
    },
    // Six settings of a service, within five limits.
    HeldOut {
        name: "service",
        shape: &[8, 8, 6, 6, 5, 5],
        demands: &[
            AtMost(120.0, |x| 20.0 + 700.0 / (x[0] * x[1].powf(0.8)) + 90.0 / x[2] + 4.0 * x[4]),
            AtLeast(900.0, |x| {
                60.0 * x[0] * x[1].sqrt() * (1.0 + 0.3 * x[4].ln()) * x[3].powf(0.3)
            }),
            AtMost(0.02, |x| 0.3 * (-0.5 * x[0]).exp() / x[5] + 0.02 / x[3]),
            AtMost(60.0, |x| x[0] * (2.0 + x[2] + 0.5 * x[3])),
            AtMost(45.0, |x| 5.0 * x[5] + 3.0 * x[4] + 2.0 * x[2]),
        ],
        aim: Minimize(|x| x[0] * (4.0 + 3.0 * x[1] + x[2]) + 5.0 * x[3] + 2.0 * x[5] + x[4]),
    },
];
