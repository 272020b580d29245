//! The scales on which a model may see an axis or a measurement.

use super::statistics::{logistic, normal_cdf};
use crate::Axis;

/// With this exponent, Tukey's lambda distribution is close to the normal one.
const NORMAL_LAMBDA: f64 = 0.14;
/// Its standard deviation then.
const NORMAL_SPREAD: f64 = 1.45;

/// A rising map that makes some kind of function nearly flat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    Plain,
    Root,
    /// For products and power laws.
    Log,
    /// For a latency near saturation, or a harmonic sum.
    Reciprocal,
    /// For a score that nears this ceiling: the logarithm of what it lacks.
    Shortfall(f64),
    /// For a share that nears one exponentially, from a power law: the complementary log-log.
    LogLog,
    /// For a share with two logistic tails.
    Logit,
    /// For a share with two normal tails.
    Probit,
    /// For values of which some lie far from those that matter: plain within `width` of `centre`,
    /// and logarithmic beyond.
    Around {
        centre: f64,
        width: f64,
    },
}

impl Scale {
    /// The image of `x`. It is not finite where the scale does not apply.
    pub(crate) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Plain => x,
            Self::Around { centre, width } => ((x - centre) / width).asinh(),
            Self::Root => x.sqrt(),
            Self::Log => x.ln(),
            Self::Reciprocal if x > 0.0 => -x.recip(),
            Self::Shortfall(ceiling) if x >= 0.0 => -(ceiling - x).ln(),
            Self::LogLog => (-(-x).ln_1p()).ln(),
            Self::Logit => (x / (1.0 - x)).ln(),
            Self::Probit if x > 0.0 && x < 1.0 => {
                x.powf(NORMAL_LAMBDA) - (1.0 - x).powf(NORMAL_LAMBDA)
            }
            Self::Reciprocal | Self::Shortfall(_) | Self::Probit => f64::NAN,
        }
    }

    /// The `x` whose image is `y`. Beyond all images, it is the end of the scale's range.
    pub(crate) fn invert(self, y: f64) -> f64 {
        match self {
            Self::Plain => y,
            Self::Around { centre, width } => centre + width * y.sinh(),
            Self::Root => y.max(0.0).powi(2),
            Self::Log => y.exp(),
            Self::Reciprocal => (-y).max(0.0).recip(),
            Self::Shortfall(ceiling) => (ceiling - (-y).exp()).max(0.0),
            Self::LogLog => -(-y.exp()).exp_m1(),
            Self::Logit => logistic(y),
            Self::Probit => normal_cdf(y / NORMAL_LAMBDA / NORMAL_SPREAD),
        }
    }

    /// The logarithm of the map's slope at `x`.
    pub(crate) fn log_slope(self, x: f64) -> f64 {
        match self {
            Self::Plain => 0.0,
            Self::Around { centre, width } => -(x - centre).hypot(width).ln(),
            Self::Root => -(2.0 * x.sqrt()).ln(),
            Self::Log => -x.ln(),
            Self::Reciprocal => -2.0 * x.ln(),
            Self::Shortfall(ceiling) => -(ceiling - x).ln(),
            Self::LogLog => -((x - 1.0) * (-x).ln_1p()).ln(),
            Self::Logit => -(x * (1.0 - x)).ln(),
            Self::Probit => {
                let slope = |share: f64| NORMAL_LAMBDA * share.powf(NORMAL_LAMBDA - 1.0);
                (slope(x) + slope(1.0 - x)).ln()
            }
        }
    }
}

/// What is added to an axis's values to make them positive, so that every scale of axes applies.
pub(crate) fn shift_to_positive(axis: &Axis) -> f64 {
    let Some(last) = axis.len().checked_sub(1) else { return 0.0 };
    let descends = axis.coordinate(0) > axis.coordinate(last);
    let lowest = if descends { [last, last - 1] } else { [0, last.min(1)] };
    let [least, next] = lowest.map(|index| axis.coordinate(index));
    if least > 0.0 { 0.0 } else { (next - least).max(f64::EPSILON) - least }
}
