//! Formulas of axes and measurements, as sources, objectives and limits.

mod arithmetic;
mod direction;
mod error;
mod measured;
mod parse;
#[cfg(test)]
mod tests;
mod token;

use arithmetic::{Binary, Domain, Op, Unary};
pub use error::FormulaError;
pub(crate) use measured::{Computed, Uncomputable};
use parse::Program;
pub(crate) use token::{enclosed, names};

use crate::oracle::{Oracle, OracleError, async_trait};
use crate::unit::{Quantity, Unit};
use crate::{Answer, Cost, Grid, Value};

/// The most values of a range that are worked out ahead: exact powers are slow to compute.
const TABLE_LIMIT: u64 = 4096;

/// A formula of a grid's axis names. It is an [`Oracle`], and converts into a [`Cost`].
///
/// It has numbers, names, `+ - * / % ^`, the comparisons `< <= > >= == !=`, and the functions
/// `min max abs sqrt exp ln log2 log10 floor ceil`. `-x^2` is negative, `2^3^2` is 512 and `7/2`
/// is 3.5. A name with other signs in it goes in braces: `{batch size}`. Whole numbers stay exact
/// up to 2^127; everything else is an `f64`. A comparison gives a [`Value::Bool`]. An axis of words
/// can be compared with one of them, by its place: `size == "large"`.
///
/// ```
/// use monoseek::{Axis, Formula, Grid, Value};
///
/// let grid = Grid::new([Axis::parse("cpus=1..32")?, Axis::parse("gib=1..256:x2")?])?;
/// let price = Formula::parse("30*cpus + 4*gib", &grid)?;
/// assert_eq!(price.value(&[1, 3]), Some(Value::Int(30 * 2 + 4 * 8)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    grid: Grid,
    program: Program,
    /// Per axis, its values; empty for a long range, and for an axis that is not used.
    tables: Vec<Vec<Value>>,
    /// Per axis that is used, the unit of those values, and whether some were typed in another.
    axis_units: Vec<(Option<Unit>, bool)>,
    /// Whether it holds several units, so that bare numbers cannot compute it.
    converts: bool,
}

impl Formula {
    /// Reads a formula. Every axis that it names must have only numbers as values.
    pub fn parse(text: &str, grid: &Grid) -> Result<Self, FormulaError> {
        Self::of(parse::parse(text, grid, false)?, grid)
    }

    /// Reads a formula in which numbers may have units, and every other name is a measurement.
    pub(crate) fn with_measurements(text: &str, grid: &Grid) -> Result<Self, FormulaError> {
        let mut formula = Self::of(parse::parse(text, grid, true)?, grid)?;
        let mut used =
            grid.axes().iter().enumerate().filter(|&(k, _)| !formula.tables[k].is_empty());
        if let Some((_, axis)) = used.find(|(_, axis)| axis.lists_versions()) {
            return Err(FormulaError::NotNumeric { axis: axis.name().into(), value: axis.text(0) });
        }
        let of_axes = formula.axis_units.iter().filter_map(|(unit, _)| unit.as_ref());
        let mut units = Vec::from_iter(of_axes.chain(&formula.program.units));
        units.dedup();
        formula.converts = units.len() > 1;
        Ok(formula)
    }

    /// The cell's index on axis `k`.
    pub(crate) fn place(k: usize, grid: &Grid) -> Self {
        let program = Program { ops: vec![Op::Place(k)], ..Program::default() };
        Self::of(program, grid).expect("it reads no value")
    }

    fn of(program: Program, grid: &Grid) -> Result<Self, FormulaError> {
        let (mut tables, mut axis_units) = (Vec::new(), Vec::new());
        for (k, axis) in grid.axes().iter().enumerate() {
            let is_used = program.ops.iter().any(|op| matches!(op, Op::Axis(axis) if *axis == k));
            let last = axis.len().checked_sub(1).filter(|_| is_used);
            let (unit, mut is_mixed) = (last.and_then(|last| axis.quantity(last)?.unit), false);
            let tabled = is_used && (axis.is_list() || axis.len() <= TABLE_LIMIT);
            let values = (0..if tabled { axis.len() } else { 0 }).map(|index| {
                let mut in_unit = |given: Quantity| {
                    let is_in_it = given.unit == unit || given.suits_any_unit();
                    is_mixed |= !is_in_it;
                    if is_in_it { Some(given.value) } else { given.in_unit(unit.as_ref()?) }
                };
                axis.quantity(index).and_then(&mut in_unit).ok_or_else(|| {
                    FormulaError::NotNumeric {
                        axis: axis.name().to_owned(),
                        value: axis.text(index),
                    }
                })
            });
            tables.push(values.collect::<Result<_, _>>()?);
            axis_units.push((unit, is_mixed));
        }
        Ok(Self { grid: grid.clone(), program, tables, axis_units, converts: false })
    }

    /// Its value at `cell`, or `None` where any part of it is not a number, as with `0/0`.
    /// Panics if the cell is not in the grid.
    pub fn value(&self, cell: &[u64]) -> Option<Value> {
        if self.converts {
            return Some(self.measure(cell, &Default::default()).ok()?.quantity.value);
        }
        self.compute(|k| self.axis_value(k, cell[k]), |k| Some(cell[k].into()))
    }

    fn axis_value(&self, k: usize, index: u64) -> Option<Value> {
        let tabled = usize::try_from(index).ok().and_then(|index| self.tables[k].get(index));
        tabled.copied().or_else(|| Some(self.grid.axes()[k].quantity(index)?.value))
    }

    /// Computes it with no regard to units. A measurement has no value here.
    fn compute<D: Domain>(
        &self,
        axis: impl Fn(usize) -> Option<D>,
        place: impl Fn(usize) -> Option<D>,
    ) -> Option<D> {
        let mut stack = Vec::new();
        for &op in &self.program.ops {
            let result = match op {
                Op::Number(value) => D::constant(value),
                Op::Axis(k) => axis(k)?,
                Op::Place(k) => place(k)?,
                Op::Measured(_) | Op::Default(_) => return None,
                Op::Unit(_) => continue,
                Op::Unary(op) => D::unary(op, stack.pop()?)?,
                Op::Binary(op) => {
                    let right = stack.pop()?;
                    D::binary(op, stack.pop()?, right)?
                }
            };
            stack.push(result);
        }
        stack.pop()
    }

    /// Whether it names axis `k`.
    pub(crate) fn uses(&self, k: usize) -> bool {
        self.program
            .ops
            .iter()
            .any(|op| matches!(op, Op::Axis(axis) | Op::Place(axis) if *axis == k))
    }

    /// The measurements that it names.
    pub(crate) fn measurements(&self) -> &[String] {
        &self.program.measurements
    }

    /// Whether it may turn at any cell, unseen by a sample, as `n != 500` does.
    pub(crate) fn is_erratic(&self) -> bool {
        let has = |wanted| {
            self.program.ops.iter().any(|op| matches!(op, Op::Binary(op) if *op == wanted))
        };
        has(Binary::Remainder)
            || self.gives_verdicts() && (has(Binary::Equal) || has(Binary::Unequal))
    }

    /// Whether it gives pass or fail, not numbers.
    pub(crate) fn gives_verdicts(&self) -> bool {
        let number = |_| Some(IsVerdict(false));
        self.compute(number, number).is_some_and(|IsVerdict(verdict)| verdict)
    }
}

struct IsVerdict(bool);

impl Domain for IsVerdict {
    fn constant(_: Value) -> Self {
        Self(false)
    }

    fn unary(_: Unary, _: Self) -> Option<Self> {
        Some(Self(false))
    }

    fn binary(op: Binary, a: Self, b: Self) -> Option<Self> {
        Some(Self(op.compares() || (matches!(op, Binary::Min | Binary::Max) && a.0 && b.0)))
    }
}

/// The formula as a cost. Where it is not a number, the cost is NaN, which a search refuses.
impl From<Formula> for Cost {
    fn from(formula: Formula) -> Self {
        Self::exact(move |cell| formula.value(cell).unwrap_or(Value::Float(f64::NAN)))
    }
}

#[async_trait]
impl Oracle for Formula {
    type Entry = Value;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Value>, OracleError> {
        self.grid.check_cell(cell)?;
        self.value(cell).map(Answer::Entry).ok_or_else(|| {
            OracleError::fatal(format!(
                "the formula is not a number (NaN) at {}; look for 0/0, x % 0, inf - inf, or a root or \
                 logarithm of a negative number",
                self.grid.describe(cell)
            ))
        })
    }
}
