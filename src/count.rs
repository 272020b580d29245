//! Numbers of cells, which outgrow every machine integer.

use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// An exact number of cells or probes, of any size.
///
/// ```
/// use monoseek::{Count, Grid, Options};
///
/// let plan = monoseek::plan(&Grid::from_shape([1 << 60; 3])?, &Options::new());
/// assert!(*plan.cells() > Count::from(u64::MAX));
/// assert_eq!(plan.cells().to_u128(), None);
/// assert_eq!(plan.cells().to_string().len(), 55);
/// # Ok::<(), monoseek::GridError>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(crate) BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        self.0.to_u128()
    }

    /// The nearest `f64`, which may be infinite.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::INFINITY)
    }
}

impl From<u64> for Count {
    fn from(count: u64) -> Self {
        Self(count.into())
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The number of cells in a box with these sides.
pub(crate) fn product(sides: impl IntoIterator<Item = u64>) -> BigUint {
    sides.into_iter().product()
}

/// `count`, or `u64::MAX` if it is larger.
pub(crate) fn saturate(count: &BigUint) -> u64 {
    count.to_u64().unwrap_or(u64::MAX)
}
