//! What the answers so far imply.
//!
//! In [`Knowledge`] every axis rises: a pass implies passes above it, and a fail implies fails
//! below it. An [`Orientation`] mirrors the user's axes to that, and [`Cones`] joins the two.

mod cell;
mod checks;
mod comparisons;
mod cone_index;
mod cones;
mod cost;
mod disorder;
mod doubt;
mod joint_count;
mod nearest;
mod open_boxes;
mod orientation;
mod probes;
mod regions;
mod relation;
mod slack;
mod survey;
mod tree;
mod view;
mod volume;

pub(crate) use cell::{Cell, below, differing_axes, moved, next_in_cone, stretches};
pub(crate) use checks::{CheckBudget, SUSPECT_HEAD_START, is_log_scale_turn, pairs_on_lines};
pub(crate) use comparisons::{AxisSet, Clause, Comparisons, axis_set};
pub(crate) use cone_index::ConeIndex;
pub(crate) use cones::Cones;
pub(crate) use cost::{PricedBox, cheapest_unknown, cost_from, cost_origin};
pub(crate) use disorder::{Disorders, Inversion, out_of_order};
pub(crate) use doubt::{doubtful, with_slack};
pub(crate) use joint_count::{CountedLimit, KnownBox, joint_count};
pub(crate) use nearest::Nearest;
pub(crate) use open_boxes::{Draw, OpenBoxes};
pub(crate) use orientation::{Orientation, Way};
pub(crate) use probes::Knowledge;
pub(crate) use regions::{Region, Regions, by_length, overlap};
pub(crate) use relation::Relation;
pub(crate) use slack::{Slack, SlackInForce, TRENDLESS_PROBES, after_its_cone};
pub(crate) use survey::LineSurvey;
pub(crate) use view::{CostFn, View, partition_point};
pub(crate) use volume::{complete_counts, settled_cells};
