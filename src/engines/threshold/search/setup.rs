//! What stays the same throughout one search.

use super::cost::Pricing;
use super::plan::plan;
use super::query::Query;
use crate::Grid;
use crate::engine::QueryError;
use crate::engine::{Options, Plan, Slack};
use crate::order::Orientation;

/// What a study may ask of a search, beyond its [`Options`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extras {
    /// The most probes that one answer takes, since it may be put to a vote. At least 1.
    pub(crate) repeat: u64,
    pub(crate) slack: Slack,
    /// Whether disorder is measured as the answers come. Slack implies that.
    pub(crate) watches: bool,
}

impl Default for Extras {
    fn default() -> Self {
        Self { repeat: 1, slack: Slack::None, watches: false }
    }
}

impl Extras {
    /// Like [`plan`]. With slack, every cell may lie so near the threshold that it needs a probe.
    pub(crate) fn plan(&self, grid: &Grid, options: &Options) -> Plan {
        let plan = plan(grid, options);
        match self.slack {
            Slack::None | Slack::Stated(0.0) => plan,
            _ => Plan { worst_case: plan.cells.clone(), ..plan },
        }
    }
}

pub(super) struct Setup<T> {
    pub(super) grid: Grid,
    pub(super) query: Query<T>,
    pub(super) orientation: Orientation,
    pub(super) pricing: Option<Pricing>,
    pub(super) extras: Extras,
}

impl<T: PartialOrd> Setup<T> {
    pub(super) fn new(grid: &Grid, query: Query<T>, extras: Extras) -> Result<Self, QueryError> {
        query.check()?;
        let is_mirrored = |k: usize| grid.axes()[k].is_falling() != query.relation.low_passes();
        let orientation = Orientation::mirroring(grid.shape(), is_mirrored);
        let pricing =
            query.cost.as_ref().map(|cost| cost.orient(grid, &orientation)).transpose()?;
        Ok(Self { grid: grid.clone(), query, orientation, pricing, extras })
    }
}
