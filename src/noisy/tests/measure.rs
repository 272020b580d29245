use super::world::*;
use crate::noisy::bet::{logistic, normal_cdf};
use fastrand::Rng;
use std::sync::LazyLock;

static KNOBS: LazyLock<Vec<(String, f64)>> = LazyLock::new(|| {
    std::env::var("K")
        .unwrap_or_default()
        .split(',')
        .filter_map(|p| p.split_once('='))
        .map(|(a, b)| (a.to_owned(), b.parse().unwrap()))
        .collect()
});
pub(in crate::noisy) fn knob(name: &str, default: f64) -> f64 {
    KNOBS.iter().find(|k| k.0 == name).map_or(default, |k| k.1)
}

fn power(size: f64, effect: f64) -> f64 {
    normal_cdf(effect * (size / 2.0).sqrt() - 1.96)
}
fn headroom(c: f64, load: f64, limit: f64) -> f64 {
    (limit * (c - load).max(0.05)).ln()
}
fn case(name: &str, rng: &mut Rng) -> World {
    let r = rng.f64();
    let u = |a: f64, b: f64| a + (b - a) * r;
    let f = |i: u64| i as f64;
    let flaky = |a, b| World::flaky(1024, 1 + (r * 1023.0) as u64, a, b).budget(100_000);
    match name {
        "flaky-30" => flaky(0.7, 1.0),
        "flaky-10" => flaky(0.9, 1.0),
        "flaky-both" => flaky(0.4, 0.95),
        "flaky-even" => flaky(0.1, 0.9),
        "power-1" => {
            let e = u(0.25, 0.4);
            World::verdicts(&[500], move |i| power(2.0 + f(i[0]), e))
                .rate(0.8)
                .within(30)
                .budget(100_000)
        }
        "normal-1" => {
            let x = u(0.1, 0.9);
            World::numbers(&[1000], move |i| f(i[0]) / 1000.0 - x, 0.02, 0.0)
                .within(10)
                .budget(100_000)
        }
        "queue-1" => {
            let x = u(100., 800.);
            World::numbers(&[1000], move |i| headroom(f(i[0]), x, 1. / 60.), 0.2, 0.05)
                .within(12)
                .budget(100_000)
        }
        "quiet-1" => {
            let x = u(5., 250.).floor() + 0.5;
            World::numbers(&[256], move |i| f(i[0]) - x, 0.05, 0.0).within(0).budget(100_000)
        }
        "long-1" => {
            let x = u(0.1, 0.9);
            World::numbers(&[1 << 40], move |i| f(i[0]) / f(1 << 40) - x, 0.02, 0.0)
                .within(0)
                .budget(100_000)
        }
        "step-1" => {
            let x = (u(0.1, 0.9) * 1e6) as u64;
            World::verdicts(&[1_000_000], move |i| if i[0] < x { 0.2 } else { 0.85 }).within(0)
        }
        "rare-1" => {
            let x = u(50., 150.);
            World::verdicts(&[200], move |i| logistic((f(i[0]) - x) / 4.0)).rate(0.95).within(8)
        }
        "cap-1" => {
            let x = u(50., 150.);
            World::verdicts(&[200], move |i| logistic((f(i[0]) - x) / 20.0)).within(1).budget(2000)
        }
        "power-2" => {
            let x = u(0.018, 0.022);
            World::verdicts(&[100, 30], move |i| power(5. + 4. * f(i[0]), 0.2 + x * f(i[1])))
                .rate(0.8)
                .budget(3000)
        }
        "queue-2" => {
            let x = u(250., 400.);
            World::numbers(
                &[32, 16],
                move |i| headroom((1. + f(i[0])) * 12. * (1. + f(i[1])).powf(0.4), x, 1. / 80.),
                0.2,
                0.05,
            )
            .budget(500)
        }
        "recall-3" => {
            let x = u(2.6, 3.0);
            World::numbers(
                &[16, 16, 8],
                move |i| 0.5 * f(i[0]).ln_1p() + 0.6 * f(i[1]).ln_1p() + 0.3 * f(i[2]).ln_1p() - x,
                0.08,
                0.0,
            )
            .budget(1000)
        }
        "kink-2" => {
            let x = u(10., 20.);
            World::numbers(
                &[40, 40],
                move |i| f(i[0]).min(1.5 * f(i[1])).min(0.4 * f(i[0] + i[1])) - x,
                2.0,
                0.0,
            )
            .budget(800)
        }
        "step-2" => {
            let x = u(200., 400.);
            World::verdicts(&[30, 30], move |i| {
                if f(i[0] * i[0] + i[1] * i[1]) < 1.5 * x { 0.1 } else { 0.9 }
            })
            .budget(1000)
        }
        "exact-2" => {
            let x = u(100., 200.);
            World::verdicts(&[30, 30], move |i| f64::from(f(i[0] * i[1]) > x)).within(0)
        }
        "within-2" => {
            let x = u(30., 50.);
            World::numbers(&[60, 20], move |i| f(i[0]) + f(i[1]) - x, 3.0, 0.0).within(10)
        }
        "plane-4" => {
            let x = u(14., 20.);
            World::numbers(
                &[8, 8, 8, 8],
                move |i| f(i[0] + i[1] + 2 * i[2]) + 0.5 * f(i[3]) - x,
                1.0,
                0.02,
            )
            .budget(1500)
        }
        _ => {
            let p: Vec<f64> = name.split(':').map(|p| p.parse().unwrap()).collect();
            World::flaky(p[2] as u64, 1 + (r * (p[2] - 1.0)) as u64, p[0], p[1]).budget(20_000)
        }
    }
}

#[test]
#[ignore]
fn measure() {
    let runs = knob("runs", 20.0) as u64;
    for name in std::env::var("C").unwrap().split(',') {
        let (cheap, base) = name
            .strip_prefix("c")
            .filter(|n| n.starts_with('/'))
            .map_or((false, name), |n| (true, &n[1..]));
        let start = std::time::Instant::now();
        let (mut wrong, mut done, mut probes, mut fig, mut sq, mut miss, mut over, mut most) =
            (0, 0, 0, 0.0, 0.0, 0.0, 0.0, 0);
        for seed in 0..runs {
            let seed = seed + knob("seed", 0.0) as u64;
            let mut world =
                case(base, &mut Rng::with_seed(seed * 7919 + 13)).jobs(knob("jobs", 1.0) as usize);
            let shape = world.question.grid.shape().to_vec();
            if cheap {
                let m = *shape.iter().max().unwrap() as f64;
                world = world.cheapest(
                    shape
                        .iter()
                        .enumerate()
                        .map(|(k, &n)| ((7 + 3 * k) as f64 * m / n as f64).round() as u64)
                        .collect(),
                );
            }
            let found = world.run(seed ^ 0x55aa55);
            wrong += u32::from(world.refutes(&found));
            done += u32::from(found.status == crate::Status::Complete);
            probes += found.probes;
            most = most.max(found.probes);
            let x = if cheap {
                let least = world.optimum().unwrap();
                let o = found.cost.map_or(100.0, |c| 100.0 * (c.to_f64() / least - 1.0));
                over += o;
                o + 100.0 * (1.0 - found.lower_bound.map_or(0.0, |b| b.to_f64()) / least)
            } else if shape.len() > 1 {
                let cells = world.cells();
                let est = &found.noise.as_ref().unwrap().estimated;
                miss += 100.0
                    * cells.iter().filter(|c| est.verdict(c) != Some(world.passes(c))).count()
                        as f64
                    / cells.len() as f64;
                100.0 * found.verdicts.counts().unknown.to_f64() / cells.len() as f64
            } else if base.starts_with("cap") {
                found.verdicts.counts().unknown.to_f64()
            } else {
                found.probes as f64
            };
            fig += x;
            sq += x * x;
        }
        let n = runs as f64;
        println!(
            "{name:12} fig {:8.1} ±{:5.1} wrong {wrong}/{runs} done {done} probes {:.0} max {most} miss {:.1} over {:.1} us/draw {:.0}",
            fig / n,
            ((sq / n - (fig / n).powi(2)) / n).sqrt(),
            probes as f64 / n,
            miss / n,
            over / n,
            start.elapsed().as_micros() as f64 / probes as f64
        );
    }
}
