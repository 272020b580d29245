//! The scales on which a model may see an axis or a subject.

/// A rising map that makes some kind of function nearly flat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    Plain,
    Root,
    /// For products and power laws.
    Log,
    /// For a latency near saturation, or a harmonic sum.
    Reciprocal,
    /// For a score that nears this ceiling by a power law.
    Shortfall(f64),
    /// For a share that nears one exponentially.
    Hazard,
    /// For a share with two logistic tails.
    Logit,
}

impl Scale {
    /// The image of `x`. It is not finite where the scale does not apply.
    pub(super) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Plain => x,
            Self::Root => x.sqrt(),
            Self::Log => x.ln(),
            Self::Reciprocal if x > 0.0 => -x.recip(),
            Self::Shortfall(ceiling) if x >= 0.0 => -(ceiling - x).ln(),
            Self::Hazard => (-(-x).ln_1p()).ln(),
            Self::Logit => (x / (1.0 - x)).ln(),
            Self::Reciprocal | Self::Shortfall(_) => f64::NAN,
        }
    }

    /// The logarithm of the map's slope at `x`.
    pub(super) fn log_slope(self, x: f64) -> f64 {
        match self {
            Self::Plain => 0.0,
            Self::Root => -(2.0 * x.sqrt()).ln(),
            Self::Log => -x.ln(),
            Self::Reciprocal => -2.0 * x.ln(),
            Self::Shortfall(ceiling) => -(ceiling - x).ln(),
            Self::Hazard => -((x - 1.0) * (-x).ln_1p()).ln(),
            Self::Logit => -(x * (1.0 - x)).ln(),
        }
    }
}
