//! The settings of a Gaussian process, and the covariance that they give.

/// The ratio by which each step of an axis's warp narrows the part that is stretched.
const WARP_RATIO: f64 = 3.0;

/// The sizes, as places in [`TunedKernel::settings`]. Each is a logarithm, in the unit of the data.
pub(super) const SLOPE: usize = 0;
pub(super) const BEND: usize = 1;
pub(super) const REACH: usize = 2;
pub(super) const ROUGHNESS: usize = 3;
/// For numbers: the noise of a draw, and the margin up to which numbers are believed.
pub(super) const NOISE: usize = 4;
pub(super) const BELIEVED: usize = 5;
/// Then each axis has a warp: 0 is even, and each step up stretches the low indexes more.
const WARPS: usize = 6;

/// The likeliest settings and their standard deviations: a plane with a smooth bend, whose axes
/// matter most at their low ends.
const PRIORS: [(f64, f64); WARPS] =
    [(1.0, 1.5), (-0.7, 1.2), (0.0, 0.6), (-4.0, 1.5), (-2.0, 2.0), (1.5, 1.5)];
const USUAL_WARP: f64 = 1.5;
/// The nats by which each step away from that warp is less likely.
const WARP_PRICE: f64 = 0.5;

#[derive(Clone, Debug)]
pub(super) struct TunedKernel {
    pub(super) settings: Vec<f64>,
    shape: Vec<u64>,
    /// The variances of the plane, the bend and each cell's own part, and 1 over the reach.
    sizes: [f64; 4],
}

impl TunedKernel {
    pub(super) fn new(shape: &[u64]) -> Self {
        let settings = PRIORS.iter().map(|prior| prior.0).chain(shape.iter().map(|_| USUAL_WARP));
        Self { settings: settings.collect(), shape: shape.to_vec(), sizes: [0.0; 4] }.moved(0, 0.0)
    }

    pub(super) fn moved(&self, setting: usize, by: f64) -> Self {
        let mut settings = self.settings.clone();
        settings[setting] += by;
        let [slope, bend, own] = [SLOPE, BEND, ROUGHNESS].map(|k| (2.0 * settings[k]).exp());
        let sizes = [slope, bend, own, (-settings[REACH]).exp()];
        Self { settings, shape: self.shape.clone(), sizes }
    }

    /// The step in which a setting is tuned.
    pub(super) fn step(setting: usize) -> f64 {
        PRIORS.get(setting).map_or(1.0, |prior| (prior.1 / 2.0).min(0.6))
    }

    pub(super) fn log_prior(&self) -> f64 {
        let sizes =
            self.settings.iter().zip(PRIORS).map(|(x, (mean, sd))| ((x - mean) / sd).powi(2));
        let warps = self.settings[WARPS..].iter().map(|warp| (warp - USUAL_WARP).abs());
        -0.5 * sizes.sum::<f64>() - WARP_PRICE * warps.sum::<f64>()
    }

    /// A cell's coordinates, each from -1/2 to 1/2.
    pub(super) fn position(&self, cell: &[u64]) -> Vec<f64> {
        let coordinate = |((&index, &len), &warp): ((&u64, &u64), &f64)| {
            let last = (len - 1).max(1) as f64;
            let stretch = (WARP_RATIO.powf(warp.abs()) - 1.0).clamp(1e-6, 2.0 * last);
            let along = |index: u64| (stretch * index as f64 / last).ln_1p() / stretch.ln_1p();
            if warp >= 0.0 { along(index) - 0.5 } else { 0.5 - along(len - 1 - index) }
        };
        cell.iter().zip(&self.shape).zip(&self.settings[WARPS..]).map(coordinate).collect()
    }

    /// A plane, a Matérn bend of order 5/2, and a part of each cell's own.
    pub(super) fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        let [slope, bend, own, per_reach] = self.sizes;
        let (product, square) = a.iter().zip(b).fold((0.25, 0.0), |(product, square), (a, b)| {
            (product + a * b, square + (a - b) * (a - b))
        });
        let r = (5.0 * square).sqrt() * per_reach;
        let own = if square == 0.0 { own } else { 0.0 };
        slope * product + bend * (1.0 + r + r * r / 3.0) * (-r).exp() + own
    }
}
