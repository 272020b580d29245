//! Which way a function of the axes runs along each of them. A proof of an optimum rests on that.

use std::sync::Arc;

use crate::engine::{AxesFunction, Direction, Origin, Slack, Subject, ValueAt};
use crate::order::moved;
use crate::text::printable;
use crate::unit::Unit;
use crate::{Cost, Grid, Options, Query, QueryError, Search, Threshold, Value};

/// A function of a search's cell, before its directions are established.
pub(super) struct Unchecked {
    pub(super) name: String,
    pub(super) value: Arc<ValueAt>,
    /// Per axis, the direction that a formula's structure proves.
    pub(super) structure: Vec<Option<Direction>>,
    pub(super) unit: Option<Unit>,
}

/// Why a function has no directions.
pub(super) struct DirectionFault {
    pub(super) message: String,
    /// The axis along which it runs against the direction that it must have.
    pub(super) axis: Option<usize>,
}

impl Unchecked {
    /// A function of so many axes, whose structure is not known.
    pub(super) fn of_function(name: &str, value: Arc<ValueAt>, axes: usize) -> Self {
        Self { name: name.into(), value, structure: vec![None; axes], unit: None }
    }

    /// The function as a subject. With `strict` it must run as `expected` says, and otherwise
    /// that only decides for axes along which it is level. `maximized` only words a fault.
    pub(super) fn establish(
        self,
        grid: &Grid,
        expected: &[Direction],
        strict: bool,
        maximized: bool,
    ) -> Result<Subject, DirectionFault> {
        let mut directions = expected.to_vec();
        let mut proven = true;
        // The axes along which it has been seen to go one way.
        let mut settled = vec![strict; expected.len()];
        for (k, &structure) in self.structure.iter().enumerate() {
            let fits = |way: &Direction| !strict || [Direction::Level, expected[k]].contains(way);
            if let Some(way) = structure.filter(fits) {
                (directions[k], settled[k]) = (way, true);
                continue;
            }
            proven = false;
            match self.ends_against(grid, k, expected[k]) {
                Some(mut ends) if strict => {
                    if maximized {
                        ends.reverse();
                    }
                    let [far, near] = ends;
                    let message = format!(
                        "the cost runs the wrong way along {}: it is {far} but {near}, which is \
                         declared to pass more easily",
                        printable(grid.axes()[k].name()),
                    );
                    return Err(DirectionFault { message, axis: Some(k) });
                }
                Some(_) => (directions[k], settled[k]) = (opposite(expected[k]), true),
                None => {}
            }
        }
        while !proven {
            let error = match self.sample(grid, &directions) {
                Ok(is_exhaustive) => {
                    proven = is_exhaustive;
                    break;
                }
                Err(error) => error,
            };
            let axis = match &error {
                QueryError::CostDirection { axis, .. } => {
                    grid.axes().iter().position(|known| known.name() == axis)
                }
                _ => None,
            };
            match axis {
                Some(k) if !settled[k] => {
                    (directions[k], settled[k]) = (opposite(directions[k]), true)
                }
                Some(k) if !strict => {
                    let (name, axis) = (printable(&self.name), printable(grid.axes()[k].name()));
                    let message = format!(
                        "{name} both rises and falls along {axis}, so no answer could be proven"
                    );
                    return Err(DirectionFault { message, axis: None });
                }
                _ => {
                    let message = match &error {
                        QueryError::CostNotANumber { at } if !self.name.is_empty() => format!(
                            "{} is NaN at {at}: look for a division by zero, or a root or \
                             logarithm of a negative number",
                            printable(&self.name)
                        ),
                        _ => error.to_string(),
                    };
                    return Err(DirectionFault { message, axis });
                }
            }
        }
        Ok(Subject {
            name: self.name,
            origin: Origin::Axes(AxesFunction { value: self.value, proven }),
            directions,
            detect: false,
            slack: Slack::None,
            unit: self.unit,
        })
    }

    /// Structure alone cannot tell a function that falls from one that stays level; two cells can.
    /// Gives the values at both ends of axis `k`, the greater first, if they run against `way`.
    fn ends_against(&self, grid: &Grid, k: usize, way: Direction) -> Option<[String; 2]> {
        let lasts: Vec<u64> =
            grid.shape().iter().map(|len| len.checked_sub(1)).collect::<Option<_>>()?;
        [vec![0; lasts.len()], lasts.clone()].into_iter().find_map(|corner| {
            let mut ends = [0, lasts[k]].map(|index| moved(&corner, k, index));
            if way == Direction::Falls {
                ends.reverse();
            }
            let is_against = (self.value)(&ends[1])? < (self.value)(&ends[0])?;
            let [Some(first), Some(second)] = ends
                .map(|cell| Some(format!("{} at {}", (self.value)(&cell)?, grid.describe(&cell))))
            else {
                return None;
            };
            is_against.then_some([first, second])
        })
    }

    /// Checks the directions as a search checks its cost's, and says whether that took in every cell.
    fn sample(&self, grid: &Grid, directions: &[Direction]) -> Result<bool, QueryError> {
        let value = self.value.clone();
        let cost = Cost::new(move |cell| value(cell).map_or(f64::NAN, Value::to_f64));
        let grid = grid.directed(|k| directions[k] == Direction::Falls);
        let query = Query::cheapest(Threshold::AtLeast(true), cost);
        Ok(!Search::new(&grid, query, &Options::new())?.outcome().cost_assumed())
    }
}

pub(super) fn opposite(direction: Direction) -> Direction {
    match direction {
        Direction::Rises => Direction::Falls,
        Direction::Falls => Direction::Rises,
        Direction::Level => Direction::Level,
    }
}
