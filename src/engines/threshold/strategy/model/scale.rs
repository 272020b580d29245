//! The scales on which a model sees the entries.

/// With this exponent, Tukey's lambda distribution is close to the normal one.
const NORMAL_LAMBDA: f64 = 0.14;

/// A rising transform that makes some kind of function nearly flat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engines::threshold::strategy) enum Scale {
    Plain,
    /// For products and power laws.
    Log,
    /// For a latency near saturation, or a harmonic sum.
    Reciprocal,
    /// For probabilities with logistic tails.
    Logit,
    /// For probabilities with normal tails.
    Probit,
    /// For a share that nears one exponentially.
    Hazard,
}

impl Scale {
    pub(super) const ALL: [Self; 6] =
        [Self::Plain, Self::Log, Self::Reciprocal, Self::Logit, Self::Probit, Self::Hazard];

    /// Whether `value` can be compared with `target` on this scale.
    pub(super) fn admits(self, value: f64, target: f64) -> bool {
        match self {
            Self::Plain => true,
            Self::Log | Self::Reciprocal => value * target > 0.0,
            Self::Logit | Self::Probit | Self::Hazard => {
                value.min(target) > 0.0 && value.max(target) < 1.0
            }
        }
    }

    /// The transform of `x`, and its slope there.
    pub(super) fn apply(self, x: f64) -> (f64, f64) {
        match self {
            Self::Plain => (x, 1.0),
            Self::Log => (x.signum() * x.abs().ln(), x.abs().recip()),
            Self::Reciprocal => (-x.recip(), x.powi(-2)),
            Self::Logit => ((x / (1.0 - x)).ln(), (x * (1.0 - x)).recip()),
            Self::Probit => {
                let (low, high) = (x.powf(NORMAL_LAMBDA), (1.0 - x).powf(NORMAL_LAMBDA));
                (low - high, NORMAL_LAMBDA * (low / x + high / (1.0 - x)))
            }
            Self::Hazard => (-(1.0 - x).ln(), (1.0 - x).recip()),
        }
    }
}
