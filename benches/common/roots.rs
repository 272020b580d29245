//! Rising formulas whose root is sought to nine decimals.

/// A formula, the end of its range from 0, its function, and the evaluations that SciPy 1.17's
/// `brentq` takes there with `xtol=1e-9`.
pub type Root = (&'static str, u32, fn(f64) -> f64, u64);

/// Each is of one of the four kinds of curve that the search fits, but for the cubic.
pub const SIMPLE: [Root; 6] = [
    ("x^9 - 20", 4, |x| x.powi(9) - 20.0, 14),
    ("exp(x) - 30", 10, |x| x.exp() - 30.0, 13),
    ("x^3 + x - 100", 20, |x| x.powi(3) + x - 100.0, 13),
    ("ln(1 + x) - 2", 50, |x| x.ln_1p() - 2.0, 9),
    ("x/(x + 3) - 0.9", 100, |x| x / (x + 3.0) - 0.9, 12),
    ("sqrt(x) - 3.3", 100, |x| x.sqrt() - 3.3, 6),
];

/// None is of those kinds.
pub const MIXED: [Root; 14] = [
    ("x·exp(x) - 10", 6, |x| x * x.exp() - 10.0, 11),
    ("atan(x) - 1.2", 40, |x| x.atan() - 1.2, 13),
    ("tanh(x/3) - 0.8", 25, |x| (x / 3.0).tanh() - 0.8, 12),
    ("x + sin(x) - 7", 30, |x| x + x.sin() - 7.0, 9),
    ("x·ln(1 + x) - 55", 200, |x| x * x.ln_1p() - 55.0, 9),
    ("0.05 - exp(-x^2/9)", 12, |x| 1.0 - (-x * x / 9.0).exp() - 0.95, 12),
    ("x^0.3 + x/50 - 4", 300, |x| x.powf(0.3) + x / 50.0 - 4.0, 9),
    ("1/(1 + exp(7 - x)) - 0.3", 20, |x| 1.0 / (1.0 + (7.0 - x).exp()) - 0.3, 9),
    ("cosh(x) - x^2/4 - 9", 8, |x| x.cosh() - x * x / 4.0 - 9.0, 13),
    ("min(3x, 10 + x/2) - 14", 60, |x| (3.0 * x).min(10.0 + x / 2.0) - 14.0, 10),
    ("(x - 2.7)^3 + (x - 2.7)/100", 9, |x| (x - 2.7).powi(3) + 0.01 * (x - 2.7), 23),
    ("max(0, x - 13)^2 - 2", 50, |x| (x - 13.0).max(0.0).powi(2) - 2.0, 17),
    ("2^x + 3^x - 500", 30, |x| x.exp2() + 3f64.powf(x) - 500.0, 16),
    ("sqrt(x^2 + 4) + ln(1 + x) - 9", 70, |x| x.hypot(2.0) + x.ln_1p() - 9.0, 7),
];
