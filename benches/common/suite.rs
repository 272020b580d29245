//! The cases of `suite/cases.py`, for measuring in process.

use monoseek::Grid;

use crate::kinds::Kind;

/// A function of the indexes.
fn case(
    name: &'static str,
    shape: &[u64],
    target: f64,
    entry: impl Fn(&[u64]) -> f64 + Send + Sync + 'static,
) -> Kind {
    let grid = Grid::from_shape(shape.to_vec()).expect("a valid shape");
    Kind { name, grid, target, entry: Box::new(entry) }
}

/// The lower-bound instance: the target lies between the two middle layers.
fn hard(name: &'static str, side: u64, dims: u64) -> Kind {
    let target = ((dims * (side - 1) - 1) / 2) as f64 + 0.5;
    case(name, &vec![side; dims as usize], target, |cell| cell.iter().sum::<u64>() as f64)
}

fn linear(name: &'static str, shape: &[u64], weights: Vec<f64>, target: f64) -> Kind {
    case(name, shape, target, move |cell| {
        cell.iter().zip(&weights).map(|(&i, w)| w * i as f64).sum()
    })
}

fn power_law(name: &'static str, shape: &[u64], powers: &'static [f64], target: f64) -> Kind {
    case(name, shape, target, move |cell| {
        cell.iter().zip(powers).map(|(&i, &p)| (i as f64 + 1.0).powf(p)).product()
    })
}

/// The standard normal distribution function, by its power series.
pub fn normal_cdf(z: f64) -> f64 {
    if z.abs() > 8.0 {
        return f64::from(z > 0.0);
    }
    let terms = (1..150).scan(z, |term, k| {
        *term *= z * z / f64::from(2 * k + 1);
        Some(*term)
    });
    0.5 + (z + terms.sum::<f64>()) * (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt()
}

fn twelve_decimals(x: f64) -> f64 {
    (x * 1e12).round() / 1e12
}

/// Erlang C: the share of calls answered in time, by agents, speed and allowed wait.
fn service_level(cell: &[u64]) -> f64 {
    let (agents, rate) = (1.0 + cell[0] as f64, 0.1 + 0.01 * cell[1] as f64);
    let (wait, load) = (0.05 * (1.0 + cell[2] as f64), 20.0 / rate);
    if agents <= load {
        return 0.0;
    }
    let blocked = (1..=cell[0] + 1).fold(1.0, |last, k| load * last / (k as f64 + load * last));
    let waits = blocked / (1.0 - load / agents * (1.0 - blocked));
    twelve_decimals(1.0 - waits * (-(agents - load) * rate * wait).exp())
}

/// The power of a two-sample z-test, by group size, effect size and alpha.
fn statistical_power(cell: &[u64]) -> f64 {
    let (size, effect) = (2.0 + cell[0] as f64, 0.1 + 0.02 * cell[1] as f64);
    let level = 1.0 - 0.005 * (1.0 + cell[2] as f64) / 2.0;
    let density = |z: f64| (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt();
    let critical = (0..12).fold(1.5, |z, _| z - (normal_cdf(z) - level) / density(z));
    twelve_decimals(normal_cdf(effect * (size / 2.0).sqrt() - critical))
}

/// The numbers of Python's `random.Random(seed).random()`: the Mersenne Twister MT19937.
fn python_random(seed: u32) -> impl FnMut() -> f64 {
    const WORDS: usize = 624;
    let mix = |word: u32, factor: u32| (word ^ (word >> 30)).wrapping_mul(factor);
    let mut state = [19_650_218u32; WORDS];
    (1..WORDS).for_each(|i| state[i] = mix(state[i - 1], 1_812_433_253).wrapping_add(i as u32));
    for round in 0..2 * WORDS - 1 {
        let i = 1 + round % (WORDS - 1);
        state[i] = match round < WORDS {
            true => (state[i] ^ mix(state[i - 1], 1_664_525)).wrapping_add(seed),
            false => (state[i] ^ mix(state[i - 1], 1_566_083_941)).wrapping_sub(i as u32),
        };
        if i == WORDS - 1 {
            state[0] = state[i];
        }
    }
    state[0] = 1 << 31;
    let mut at = 0;
    let mut word = move || {
        let joined = (state[at] & (1 << 31)) | (state[(at + 1) % WORDS] & (u32::MAX >> 1));
        state[at] = state[(at + 397) % WORDS] ^ (joined >> 1) ^ ((joined & 1) * 0x9908_b0df);
        let mut y = state[at];
        at = (at + 1) % WORDS;
        y ^= y >> 11;
        y ^= (y << 7) & 0x9d2c_5680;
        y ^= (y << 15) & 0xefc6_0000;
        y ^ (y >> 18)
    };
    move || (f64::from(word() >> 5) * 2f64.powi(26) + f64::from(word() >> 6)) / 2f64.powi(53)
}

/// Passes at or above any of a few random points.
pub fn corners(name: &'static str, shape: &[u64], count: usize, seed: u32) -> Kind {
    let mut random = python_random(seed);
    let point = |_| shape.iter().map(|&n| (random() * n as f64) as u64).collect();
    let points: Vec<Vec<u64>> = (0..count).map(point).collect();
    case(name, shape, 0.5, move |cell| {
        f64::from(points.iter().any(|point| cell.iter().zip(point).all(|(a, b)| a >= b)))
    })
}

/// A growth surface: each entry is its largest lower neighbour plus a heavy-tailed step.
pub fn rough(name: &'static str, shape: &[u64], seed: u32) -> Kind {
    let strides: Vec<u64> = (0..shape.len()).map(|k| shape[k + 1..].iter().product()).collect();
    let (mut random, mut table) = (python_random(seed), Vec::<f64>::new());
    for at in 0..shape.iter().product() {
        let lower = strides.iter().zip(shape).filter(|&(stride, n)| at / stride % n > 0);
        let largest = lower.map(|(stride, _)| table[(at - stride) as usize]).fold(0.0, f64::max);
        table.push(largest + (1.0 - random()).powf(-0.4) - 1.0);
    }
    case(name, shape, 0.9 * shape.iter().sum::<u64>() as f64, move |cell| {
        table[cell.iter().zip(&strides).map(|(i, stride)| i * stride).sum::<u64>() as usize]
    })
}

/// The 17 dense cases, then the 3 sparse ones, and then the 3 lines.
pub fn suite() -> Vec<Kind> {
    let squares = (0..12).map(|k| 1.0 + 0.37 * f64::from(k) * f64::from(k)).collect();
    vec![
        hard("hard-2", 1000, 2),
        hard("hard-3", 40, 3),
        hard("hard-4", 16, 4),
        hard("hard-5", 8, 5),
        linear("tilted-3", &[64; 3], vec![1.0, 3.7, 11.3], 400.05),
        power_law("product-2", &[2000; 2], &[1.0, 1.0], 50000.5),
        power_law("product-3", &[64; 3], &[0.3, 0.5, 0.7], 100.0),
        power_law("product-4", &[20; 4], &[0.4, 0.6, 0.8, 1.0], 300.37),
        case("sphere-3", &[64; 3], 2500.5, |cell| cell.iter().map(|i| i * i).sum::<u64>() as f64),
        case("erlang-3", &[200, 40, 20], 0.8, service_level),
        case("power-3", &[2000, 40, 20], 0.8, statistical_power),
        power_law("skewed-3", &[4, 6, 100_000], &[1.0, 0.5, 0.5], 300.5),
        rough("rough-2", &[300; 2], 2),
        rough("rough-3", &[32; 3], 3),
        rough("rough-4", &[12; 4], 4),
        linear("wide-7", &[4; 7], vec![1.0, 1.3, 1.9, 2.3, 3.1, 4.3, 5.9], 24.05),
        linear("wide-12", &[2; 12], squares, 90.005),
        case("bottleneck-4", &[1000; 4], 1234.5, |cell| {
            cell.iter().zip([3, 5, 2, 7]).map(|(i, weight)| i * weight).min().unwrap_or(0) as f64
        }),
        corners("corners-3", &[1_000_000; 3], 60, 3),
        corners("corners-5", &[100; 5], 25, 5),
        case("line-root", &[1_000_000], 812.34, |cell| (cell[0] as f64).sqrt()),
        case("line-power", &[5000], 0.9, |cell| statistical_power(&[cell[0], 2, 9])),
        case("line-step", &[(1 << 20) - 1], 0.5, |cell| f64::from(cell[0] >= 777_001)),
    ]
}

/// The fewest probes that a peer takes on a case, and that peer's initial.
pub fn best_peer(case: &str) -> (u64, char) {
    let rows = include_str!("../suite/peers.csv").lines().map(|row| row.split(','));
    let counts = rows.filter_map(|mut row| (row.next() == Some(case)).then_some(row)).flatten();
    // The first count is the certificate.
    let peers = counts.skip(1).zip(['E', 'N', 'M']);
    peers.filter_map(|(count, peer)| Some((count.parse().ok()?, peer))).min().expect("a known case")
}
