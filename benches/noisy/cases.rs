//! Noisy sources whose true chances are known. Each is made from a number between 0 and 1, which
//! moves its boundary.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use fastrand::Rng;

type Chance = dyn Fn(&[u64]) -> f64;
type Number = dyn Fn(&[u64], &mut Rng) -> f64;
pub type Maker = fn(f64) -> Case;

#[derive(Clone)]
pub struct Case {
    pub shape: Vec<u64>,
    pub chance: Rc<Chance>,
    /// A draw that passes from 0 up, unless the source gives only verdicts.
    pub number: Option<Rc<Number>>,
    pub rate: f64,
    pub within: u64,
    pub budget: u64,
    pub is_flaky: bool,
    pub jobs: usize,
    /// The price of a step along each axis, if the cheapest cell is sought.
    pub prices: Option<Vec<u64>>,
}

impl Case {
    fn rate(self, rate: f64) -> Self {
        Self { rate, ..self }
    }

    fn within(self, within: u64) -> Self {
        Self { within, ..self }
    }

    pub fn budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    fn giving(self, number: impl Fn(&[u64], &mut Rng) -> f64 + 'static) -> Self {
        Self { number: Some(Rc::new(number)), ..self }
    }

    /// With prices that make every axis matter about equally.
    pub fn cheapest(self) -> Self {
        let longest = *self.shape.iter().max().unwrap() as f64;
        let price = |(k, &len)| ((7 + 3 * k) as f64 * longest / len as f64).round() as u64;
        Self { prices: Some(self.shape.iter().enumerate().map(price).collect()), ..self }
    }

    pub fn passes(&self, cell: &[u64]) -> bool {
        (self.chance)(cell) >= self.rate
    }
}

/// The standard normal distribution function, by formula 26.2.17 of Abramowitz and Stegun.
fn normal(z: f64) -> f64 {
    let t = 1.0 / (1.0 + 0.231_641_9 * z.abs());
    let factors = [1.330_274_429, -1.821_255_978, 1.781_477_937, -0.356_563_782, 0.319_381_53];
    let tail = factors.iter().fold(0.0, |sum, f| (sum + f) * t) * (-z * z / 2.0).exp() / TAU.sqrt();
    if z < 0.0 { tail } else { 1.0 - tail }
}

fn at(cell: &[u64]) -> [f64; 4] {
    std::array::from_fn(|k| cell.get(k).map_or(0.0, |&index| index as f64))
}

fn verdicts(shape: &[u64], chance: impl Fn([f64; 4]) -> f64 + 'static) -> Case {
    Case {
        shape: shape.to_vec(),
        chance: Rc::new(move |cell| chance(at(cell))),
        number: None,
        rate: 0.5,
        within: 1,
        budget: 100_000,
        is_flaky: false,
        jobs: 1,
        prices: None,
    }
}

/// Numbers with normal noise. A share of the draws stalls, far below.
fn numbers(
    shape: &[u64],
    [noise, stalls]: [f64; 2],
    mean: impl Fn([f64; 4]) -> f64 + Copy + 'static,
) -> Case {
    verdicts(shape, move |x| (1.0 - stalls) * normal(mean(x) / noise)).giving(move |cell, rng| {
        let stall = if rng.f64() < stalls { 100.0 * (1.0 + rng.f64()) } else { 0.0 };
        let error = (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
        mean(at(cell)) + noise * (error - stall)
    })
}

/// A time limit less a time, which is `time` stretched by an exponential delay of this mean.
fn skewed(shape: &[u64], delay: f64, time: impl Fn([f64; 4]) -> f64 + Copy + 'static) -> Case {
    verdicts(shape, move |x| (1.0 - ((1.0 - 1.0 / time(x)) / delay).exp()).max(0.0))
        .giving(move |cell, rng| 1.0 - time(at(cell)) * (1.0 - delay * (1.0 - rng.f64()).ln()))
}

/// A test of `len` commits, whose pass rate changes from the first of `rates` to the second.
pub fn flaky(len: u64, [before, after]: [f64; 2], u: f64) -> Case {
    let change = (1.0 + u * (len - 1) as f64).floor();
    let case = verdicts(&[len], move |[x, ..]| if x < change { before } else { after });
    Case { is_flaky: true, ..case.rate(before.midpoint(after)).within(0) }
}

/// Of a two-sample z-test at the 5% level.
fn power(size: f64, effect: f64) -> f64 {
    normal(effect * (size / 2.0).sqrt() - 1.96)
}

/// The logarithm of a latency limit over a queue's latency.
fn headroom(capacity: f64, load: f64, limit: f64) -> f64 {
    (limit * (capacity - load).max(0.05)).ln()
}

/// The cases of `benches/suite/noisy_cases.py`.
pub const SUITE: [(&str, Maker); 11] = [
    ("flaky-30", |u| flaky(1024, [0.7, 1.0], u)),
    ("flaky-10", |u| flaky(1024, [0.9, 1.0], u)),
    ("flaky-both", |u| flaky(1024, [0.4, 0.95], u)),
    ("flaky-even", |u| flaky(1024, [0.1, 0.9], u)),
    ("power-1", |u| {
        verdicts(&[500], move |[x, ..]| power(2.0 + x, 0.25 + 0.15 * u)).rate(0.8).within(30)
    }),
    ("normal-1", |u| {
        numbers(&[1000], [0.02, 0.0], move |[x, ..]| x / 1000.0 - 0.1 - 0.8 * u).within(10)
    }),
    ("queue-1", |u| {
        numbers(&[1000], [0.2, 0.05], move |[x, ..]| headroom(x, 100.0 + 700.0 * u, 1.0 / 60.0))
            .within(12)
    }),
    ("quiet-1", |u| {
        numbers(&[256], [0.05, 0.0], move |[x, ..]| x - (245.0 * u).floor() - 5.5).within(0)
    }),
    ("power-2", |u| {
        let chance =
            move |[x, y, ..]: [f64; 4]| power(5.0 + 4.0 * x, 0.2 + (0.018 + 0.004 * u) * y);
        verdicts(&[100, 30], chance).rate(0.8).budget(3000)
    }),
    ("queue-2", |u| {
        let capacity = |[x, y, ..]: [f64; 4]| (1.0 + x) * 12.0 * (1.0 + y).powf(0.4);
        numbers(&[32, 16], [0.2, 0.05], move |x| {
            headroom(capacity(x), 250.0 + 150.0 * u, 1.0 / 80.0)
        })
        .budget(500)
    }),
    ("recall-3", |u| {
        let recall = |[x, y, z, _]: [f64; 4]| 0.5 * x.ln_1p() + 0.6 * y.ln_1p() + 0.3 * z.ln_1p();
        numbers(&[16, 16, 8], [0.08, 0.0], move |x| recall(x) - 2.6 - 0.4 * u).budget(1000)
    }),
];

/// Other kinds of source, on which no constant was tuned.
pub const OTHERS: [(&str, Maker); 9] = [
    ("step-1", |u| {
        verdicts(&[1_000_000], move |[x, ..]| if x < 1e6 * u { 0.2 } else { 0.85 }).within(0)
    }),
    ("rare-1", |u| {
        verdicts(&[200], move |[x, ..]| normal((x - 50.0 - 100.0 * u) / 7.0)).rate(0.95).within(8)
    }),
    ("skewed-1", |u| {
        skewed(&[400], 0.1, move |[x, ..]| (60.0 + 100.0 * u) / (1.0 + x)).rate(0.9).within(12)
    }),
    ("kink-2", |u| {
        let least = |[x, y, ..]: [f64; 4]| x.min(1.5 * y).min(0.4 * (x + y));
        numbers(&[40, 40], [2.0, 0.0], move |x| least(x) - 10.0 - 10.0 * u).budget(800)
    }),
    ("step-2", |u| {
        let chance =
            move |[x, y, ..]: [f64; 4]| if x.hypot(y) < 17.0 + 8.0 * u { 0.1 } else { 0.9 };
        verdicts(&[30, 30], chance).budget(1000)
    }),
    ("exact-2", |u| {
        verdicts(&[30, 30], move |[x, y, ..]| f64::from(x * y > 100.0 + 100.0 * u))
            .within(0)
            .budget(10_000)
    }),
    ("wide-2", |u| {
        numbers(&[60, 20], [3.0, 0.0], move |[x, y, ..]| x + y - 30.0 - 20.0 * u)
            .within(10)
            .budget(10_000)
    }),
    ("skewed-2", |u| {
        let time = move |[x, y, ..]: [f64; 4]| (4.0 + 4.0 * u) / (1.0 + x) + 3.0 / (1.0 + y);
        skewed(&[32, 24], 0.1, time).rate(0.9).budget(2000)
    }),
    ("plane-4", |u| {
        let sum = |[x, y, z, w]: [f64; 4]| x + y + 2.0 * z + 0.5 * w;
        numbers(&[8; 4], [1.0, 0.02], move |x| sum(x) - 14.0 - 6.0 * u).budget(1500)
    }),
];

/// Sources of this shape that are made to draw a false claim.
pub fn traps(shape: &[u64]) -> [(&'static str, Case); 4] {
    let middle = shape.iter().sum::<u64>() as f64 / 2.0;
    let rise = move |x: [f64; 4]| x.iter().sum::<f64>() / middle - 1.0;
    // Half of the cells pass by a hair, with clear cells at both ends.
    let shelf = move |x| if rise(x).abs() < 0.5 { 0.501 } else { 0.5 + 0.4 * rise(x).signum() };
    let misleading = verdicts(shape, |_| 0.499).giving(move |cell, rng| {
        if rng.f64() < 0.499 { 2.0 + rise(at(cell)) + rng.f64() } else { -1e-3 * rng.f64() }
    });
    let cauchy = verdicts(shape, move |x| 0.5 + rise(x).atan() / PI)
        .giving(move |cell, rng| rise(at(cell)) + (PI * (rng.f64() - 0.5)).tan());
    [
        ("a wide shelf just beside the rate", verdicts(shape, shelf)),
        ("numbers that mislead", misleading),
        ("heavy tails", cauchy),
        ("fails return first, with 16 jobs", Case { jobs: 16, ..verdicts(shape, shelf) }),
    ]
}
