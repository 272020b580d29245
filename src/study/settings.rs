//! All that the user has said of a study, before any of it is checked against a source.

use std::sync::Arc;

use super::number::Amount;
use super::stack::StackOptions;
use crate::advice::Refusal;
use crate::engine::{Relation, ValueAt, Wording};
use crate::{Grid, Options};

#[derive(Default)]
pub(super) struct Settings {
    /// The first bad argument. Methods of a builder cannot fail, so the run reports it.
    pub(super) fault: Option<Refusal>,
    pub(super) axes: AxesGiven,
    pub(super) query: QueryGiven,
    pub(super) threshold: Option<(Relation, Amount)>,
    pub(super) requirements: Vec<String>,
    /// Functions of the source's cell, which give 1 where it may be probed.
    pub(super) rules: Vec<Arc<ValueAt>>,
    /// Lists of axes, each perhaps after a measurement's name. `None` until the user has spoken.
    pub(super) falling: Option<Vec<String>>,
    pub(super) detect: bool,
    /// Whether directions that are not stated rise, but for an optimum.
    pub(super) assumes_rising: bool,
    /// `X` or `X%`, perhaps after the name of an objective.
    pub(super) tolerances: Vec<String>,
    /// `NAME`, or `NAME=SPEC`.
    pub(super) each: Vec<String>,
    /// `X`, `auto`, `NAME:X` or `NAME:auto`.
    pub(super) slack: Vec<String>,
    pub(super) confidence: Option<f64>,
    pub(super) rate: Option<f64>,
    pub(super) within: Option<u64>,
    pub(super) flaky: bool,
    /// An axis's name, and one of its values.
    pub(super) start: Vec<(String, String)>,
    pub(super) slow: Vec<String>,
    /// The journal of an earlier run, and how much worse the answer may be: `X` or `X%`.
    pub(super) since: Option<std::path::PathBuf>,
    pub(super) fail_if_worse: Option<String>,
    pub(super) max_skips: Option<u64>,
    pub(super) options: Options,
    pub(super) stack: StackOptions,
    /// What a journal calls a source that is a function.
    pub(super) source_name: String,
}

pub(super) enum AxesGiven {
    /// `NAME=SPEC` for each. With none, the source brings its own.
    Specs(Vec<String>),
    Grid(Grid),
}

impl Default for AxesGiven {
    fn default() -> Self {
        Self::Specs(Vec::new())
    }
}

#[derive(Default)]
pub(super) enum QueryGiven {
    #[default]
    Frontier,
    Count,
    Find {
        value: Amount,
        tolerance: Option<Amount>,
    },
    Optimum(Wording, CostGiven),
    /// Each objective, as a measurement's name or a formula.
    Pareto(Vec<(Wording, String)>),
    Check,
}

pub(super) enum CostGiven {
    /// A measurement's name, or a formula of the axes.
    Text(String),
    /// A function of the source's cell.
    Function(Arc<ValueAt>),
    /// The place along the only axis.
    Implied,
}

impl Settings {
    /// Keeps the first refusal for the run to report.
    pub(super) fn accept<T>(&mut self, checked: Result<T, Refusal>) -> Option<T> {
        checked.map_err(|refusal| self.fault.get_or_insert(refusal)).ok()
    }

    pub(super) fn has_limits(&self) -> bool {
        !self.requirements.is_empty() || !self.rules.is_empty()
    }

    /// The objectives that were given as text.
    pub(super) fn objectives(&self) -> Vec<&String> {
        match &self.query {
            QueryGiven::Optimum(_, CostGiven::Text(text)) => vec![text],
            QueryGiven::Pareto(aims) => aims.iter().map(|(_, text)| text).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn is_pareto(&self) -> bool {
        matches!(self.query, QueryGiven::Pareto(_))
    }

    /// Whether each probe is a fresh draw.
    pub(super) fn is_noisy(&self) -> bool {
        self.confidence.is_some() || self.flaky
    }

    pub(super) fn group_names(&self) -> Vec<String> {
        let name = |text: &String| text.split('=').next().unwrap_or_default().trim().to_owned();
        self.each.iter().map(name).collect()
    }
}
