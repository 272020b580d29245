//! The cost that `cheapest` minimises, and the check of its direction.

use std::{fmt, sync::Arc};

use crate::count::saturate;
use crate::engine::QueryError;
use crate::order::{Cell, CostFn, Orientation, cost_from, cost_origin, moved};
use crate::{Grid, Value};

pub(super) type ExactCost = dyn Fn(&[u64]) -> Value + Send + Sync;

/// The largest grid on which the cost's direction is checked at every cell: under a second's work.
const EXHAUSTIVE_CELLS: u64 = 1 << 18;
/// Cells from which the cost's direction is sampled on a larger grid.
const SAMPLED_CELLS: usize = 4096;

/// The cost of a cell, from its indexes. It must never fall toward passing.
///
/// The proof of the optimum rests on that direction. It is checked on every cell of a grid of up
/// to 262,144 cells. On a larger one it is sampled, and
/// [`Outcome::cost_assumed`](crate::Outcome::cost_assumed) says so.
///
/// ```
/// use monoseek::Cost;
///
/// let price = Cost::new(|cell| 30.0 * cell[0] as f64 + 4.0 * cell[1] as f64).proven();
/// ```
#[derive(Clone)]
pub struct Cost {
    function: Arc<ExactCost>,
    proven: bool,
}

impl Cost {
    /// A cost from a function, which is called often and should be quick.
    pub fn new(function: impl Fn(&[u64]) -> f64 + Send + Sync + 'static) -> Self {
        Self::exact(function)
    }

    /// Like [`new`](Self::new), for costs that an `f64` would round, such as whole numbers past
    /// 2^53. They are compared exactly.
    ///
    /// ```
    /// let nanoseconds = monoseek::Cost::exact(|cell| 1_700_000_000_000_000_000 + cell[0]);
    /// ```
    pub fn exact<V: Into<Value>>(function: impl Fn(&[u64]) -> V + Send + Sync + 'static) -> Self {
        Self { function: Arc::new(move |cell| function(cell).into()), proven: false }
    }

    /// States that the cost is known never to fall toward passing, so that it is not checked.
    #[must_use]
    pub fn proven(mut self) -> Self {
        self.proven = true;
        self
    }

    /// The cost in the core's indexes, once its direction is checked.
    pub(super) fn orient(
        &self,
        grid: &Grid,
        orientation: &Orientation,
    ) -> Result<Pricing, QueryError> {
        let (function, mirrors) = (self.function.clone(), orientation.clone());
        let cost: Arc<ExactCost> = Arc::new(move |cell| function(&mirrors.mirror(cell)));
        let shape = grid.shape();
        let cells = saturate(&grid.cells());
        let describe = |cell: &[u64]| grid.describe(&orientation.mirror(cell));
        let price = |cell: &[u64]| match cost(cell) {
            price if price.to_f64().is_nan() => {
                Err(QueryError::CostNotANumber { at: describe(cell) })
            }
            price => Ok(price),
        };
        let check = |cell: &[u64], step: &mut dyn FnMut(u64) -> u64| {
            let here = price(cell)?;
            for k in (0..shape.len()).filter(|&k| cell[k] + 1 < shape[k]) {
                let next = moved(cell, k, cell[k] + step(shape[k] - 1 - cell[k]));
                if price(&next)? < here {
                    let axis = grid.axes()[k].name().to_owned();
                    return Err(QueryError::CostDirection {
                        axis,
                        cheaper: describe(&next),
                        dearer: describe(cell),
                    });
                }
            }
            Ok(())
        };

        let assumed = !self.proven && cells > EXHAUSTIVE_CELLS;
        if assumed {
            let mut rng = fastrand::Rng::with_seed(0);
            // Costs tend to turn near an end, so distances are drawn at every scale.
            let mut up_to = |most: u64| {
                (rng.u64(0..=most) >> rng.u32(0..=most.max(1).ilog2() + 1).min(63), rng.bool())
            };
            for _ in 0..SAMPLED_CELLS {
                let index = |&n: &u64| match up_to(n - 1) {
                    (distance, true) => distance,
                    (distance, false) => n - 1 - distance,
                };
                let cell: Vec<u64> = shape.iter().map(index).collect();
                check(&cell, &mut |room| up_to(room).0.max(1))?;
            }
        } else if !self.proven {
            for mut number in 0..cells {
                let mut index = |n: u64| (number % n, number /= n).0;
                let cell: Vec<u64> = shape.iter().map(|&n| index(n)).collect();
                check(&cell, &mut |_| 1)?;
            }
        }
        Ok(Pricing { cost, assumed })
    }
}

impl fmt::Debug for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cost").field("proven", &self.proven).finish_non_exhaustive()
    }
}

/// The cost of `cheapest`, in the core's indexes.
#[derive(Clone)]
pub(super) struct Pricing {
    pub(super) cost: Arc<ExactCost>,
    /// Whether its direction was only sampled.
    pub(super) assumed: bool,
}

/// The cheapest pass so far.
#[derive(Clone)]
pub(super) struct Best {
    /// Its place among the answers.
    pub(super) place: usize,
    pub(super) cost: Value,
    /// The cost of any cell, and of this one, as floats that compare as the costs do.
    floats: (Arc<CostFn>, f64),
}

impl Best {
    pub(super) fn new(pricing: &Pricing, place: usize, cost: Value) -> Self {
        let (exact, origin) = (pricing.cost.clone(), cost_origin(cost));
        let float: Arc<CostFn> = Arc::new(move |cell| cost_from(origin, exact(cell)));
        Self { place, cost, floats: (float, cost_from(origin, cost)) }
    }

    /// The same, for cells in other indexes, which `to_core` takes to the core's.
    pub(super) fn seen_through(
        &self,
        to_core: impl Fn(&[u64]) -> Cell + Send + Sync + 'static,
    ) -> Self {
        let (cost, ceiling) = self.floats.clone();
        Self { floats: (Arc::new(move |cell| cost(&to_core(cell))), ceiling), ..*self }
    }

    pub(super) fn ceiling(&self) -> (&CostFn, f64) {
        (&*self.floats.0, self.floats.1)
    }
}
