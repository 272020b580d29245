//! The part of an engine's findings that depends on the query.

use super::{Goal, ParetoFront, Seen};
use crate::Value;

/// What a search has found of the thing that its [`Goal`] asks for.
#[derive(Clone)]
pub(crate) enum Solution {
    Find(ValueLookup),
    /// For `frontier` and `count`, whose answer is the verdicts themselves, and their edges.
    Region,
    Optimum(Optimum),
    Front(ParetoFront),
}

/// The answer to `find`: the match, or else the nearest entries on each side.
#[derive(Clone, Default)]
pub(crate) struct ValueLookup {
    pub(crate) matched: Option<Seen>,
    pub(crate) below: Option<Seen>,
    pub(crate) above: Option<Seen>,
}

/// The answer to `cheapest`, `minimize` and `maximize`. Costs are negated if the objective is.
#[derive(Clone, Default)]
pub(crate) struct Optimum {
    /// The best pass that was found.
    pub(crate) best: Option<Seen>,
    pub(crate) cost: Option<Value>,
    /// A cost that no passing cell is below.
    pub(crate) lower_bound: Option<Value>,
}

impl Solution {
    /// The kind that `goal` asks for, with nothing found yet.
    pub(crate) fn empty(goal: &Goal) -> Self {
        match goal {
            Goal::Find { .. } => Self::Find(ValueLookup::default()),
            Goal::Frontier | Goal::Count => Self::Region,
            Goal::Cheapest(_) => Self::Optimum(Optimum::default()),
            Goal::Pareto(_) => Self::Front(ParetoFront::default()),
        }
    }

    /// Its content for `find`. Other queries have an empty one.
    pub(crate) fn lookup(&self) -> &ValueLookup {
        static EMPTY: ValueLookup = ValueLookup { matched: None, below: None, above: None };
        match self {
            Self::Find(lookup) => lookup,
            Self::Region | Self::Optimum(_) | Self::Front(_) => &EMPTY,
        }
    }

    /// Its content for an optimum. Other queries have an empty one.
    pub(crate) fn optimum(&self) -> &Optimum {
        static EMPTY: Optimum = Optimum { best: None, cost: None, lower_bound: None };
        match self {
            Self::Optimum(optimum) => optimum,
            Self::Find(_) | Self::Region | Self::Front(_) => &EMPTY,
        }
    }

    /// Its content for `pareto`. Other queries have an empty one.
    pub(crate) fn front(&self) -> &ParetoFront {
        static EMPTY: ParetoFront = ParetoFront { cells: Vec::new(), costs: Vec::new(), gap: None };
        if let Self::Front(front) = self { front } else { &EMPTY }
    }
}
