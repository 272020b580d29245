//! The mathematics that the engines' models share. It only ever serves to choose probes.

mod linear;
mod scale;
mod statistics;
mod surrogate;

pub(crate) use linear::{Cholesky, Symmetric, add_scaled, dot};
pub(crate) use scale::{Scale, shift_to_positive};
pub(crate) use statistics::{
    entropy, logistic, logit, median, normal_cdf, normal_density, student_cdf, student_shortfall,
};
pub(crate) use surrogate::{AxisScaling, Surrogate, SurrogateFit, TrainingSet};
