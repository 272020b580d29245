//! Formulas of the axis names, as sources, costs and limits.

mod arithmetic;
mod direction;
mod error;
mod parse;
#[cfg(test)]
mod tests;
mod token;

use arithmetic::{Binary, Domain, Op, Unary};
pub use error::FormulaError;

use crate::oracle::{Oracle, OracleError, async_trait};
use crate::{Answer, Cost, Grid, Value};

/// The most values of a range that are worked out ahead: exact powers are slow to compute.
const TABLE_LIMIT: u64 = 4096;

/// A formula of a grid's axis names. It is an [`Oracle`], and converts into a [`Cost`].
///
/// It has numbers, names, `+ - * / ^`, the comparisons `< <= > >= == !=`, and the functions
/// `min max abs sqrt exp ln log2 log10 floor ceil`. `-x^2` is negative, `2^3^2` is 512 and `7/2`
/// is 3.5. A name with other signs in it goes in braces: `{batch size}`. Whole numbers stay exact
/// up to 2^127; everything else is an `f64`. A comparison gives a [`Value::Bool`].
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
    /// In postfix order, so that no walk over a long formula needs recursion.
    program: Vec<Op>,
    /// Per axis, its values; empty for a long range, and for an axis that is not used.
    tables: Vec<Vec<Value>>,
}

impl Formula {
    /// Reads a formula. Every axis that it names must have only numbers as values.
    pub fn parse(text: &str, grid: &Grid) -> Result<Self, FormulaError> {
        let program = parse::parse(text, grid)?;
        let mut formula = Self { grid: grid.clone(), program, tables: Vec::new() };
        for (k, axis) in grid.axes().iter().enumerate() {
            let tabled = formula.uses(k) && (axis.is_list() || axis.len() <= TABLE_LIMIT);
            let values = (0..if tabled { axis.len() } else { 0 }).map(|index| {
                axis.number(index).ok_or_else(|| FormulaError::NotNumeric {
                    axis: axis.name().to_owned(),
                    value: axis.text(index),
                })
            });
            formula.tables.push(values.collect::<Result<_, _>>()?);
        }
        Ok(formula)
    }

    /// Its value at `cell`, or `None` where any part of it is not a number, as with `0/0`.
    /// Panics if the cell is not in the grid.
    pub fn value(&self, cell: &[u64]) -> Option<Value> {
        self.compute(|k| self.axis_value(k, cell[k]))
    }

    fn axis_value(&self, k: usize, index: u64) -> Option<Value> {
        let tabled = usize::try_from(index).ok().and_then(|index| self.tables[k].get(index));
        tabled.copied().or_else(|| self.grid.axes()[k].number(index))
    }

    fn compute<D: Domain>(&self, axis: impl Fn(usize) -> Option<D>) -> Option<D> {
        let mut stack = Vec::new();
        for &op in &self.program {
            let result = match op {
                Op::Number(value) => D::constant(value),
                Op::Axis(k) => axis(k)?,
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
        self.program.iter().any(|op| matches!(op, Op::Axis(axis) if *axis == k))
    }

    /// Whether it gives pass or fail, not numbers.
    pub(crate) fn gives_verdicts(&self) -> bool {
        self.compute(|_| Some(IsVerdict(false))).is_some_and(|IsVerdict(verdict)| verdict)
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
                "the formula is not a number (NaN) at {}; look for 0/0, inf - inf, or a root or \
                 logarithm of a negative number",
                self.grid.describe(cell)
            ))
        })
    }
}
