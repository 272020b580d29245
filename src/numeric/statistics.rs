//! Distributions, and summaries of samples.

/// Beyond this, a z-score is as good as infinite.
const GREATEST_Z_SCORE: f64 = 1e6;

pub(crate) fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

pub(crate) fn logit(chance: f64) -> f64 {
    (chance / (1.0 - chance)).ln()
}

/// The entropy of one draw, in nats.
pub(crate) fn entropy(chance: f64) -> f64 {
    let term = |share: f64| if share > 0.0 { -share * share.ln() } else { 0.0 };
    term(chance) + term(1.0 - chance)
}

pub(crate) fn normal_density(z: f64) -> f64 {
    (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt()
}

/// The standard normal distribution function, by formula 26.2.16 of Abramowitz and Stegun.
pub(crate) fn normal_cdf(z: f64) -> f64 {
    let t = 1.0 / (1.0 + 0.332_67 * z.abs());
    let tail = normal_density(z) * t * (0.436_183_6 + t * (-0.120_167_6 + t * 0.937_298));
    if z < 0.0 { tail } else { 1.0 - tail }
}

/// The distribution function of Student's t with four degrees of freedom. It is the chance of an
/// event with this z-score for a model that is often wrong about its own errors.
pub(crate) fn student_cdf(z: f64) -> f64 {
    let z = z.clamp(-GREATEST_Z_SCORE, GREATEST_Z_SCORE);
    let sine = z / (z * z + 4.0).sqrt();
    0.5 + sine * (3.0 - sine * sine) / 4.0
}

/// By how much such a variable is expected to lie below `z`, given that it does.
pub(crate) fn student_shortfall(z: f64) -> f64 {
    // Further out, the two terms below cancel to the last digit.
    if z < -30.0 {
        return -z / 3.0;
    }
    let density = 12.0 * (4.0 + z * z).powf(-2.5);
    z + (4.0 + z * z) / 3.0 * density / student_cdf(z)
}

pub(crate) fn median(values: &mut [f64]) -> Option<f64> {
    let (len, half) = (values.len(), values.len() / 2);
    if len == 0 {
        return None;
    }
    let (below, &mut upper, _) = values.select_nth_unstable_by(half, f64::total_cmp);
    let lower = below.iter().copied().max_by(f64::total_cmp).filter(|_| len % 2 == 0);
    Some(lower.map_or(upper, |lower| lower.midpoint(upper)))
}
