//! The operations of a formula on numbers: exact on whole numbers that fit, and otherwise floats.

use crate::Value;

/// One step of a formula in postfix order.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Number(Value),
    Axis(usize),
    /// The cell's index on an axis.
    Place(usize),
    /// A measurement, by its place among those that the formula names.
    Measured(usize),
    /// The same, or where it is missing the value before.
    Default(usize),
    /// Gives the value before a unit, by its place among those that the formula spells.
    Unit(usize),
    Unary(Unary),
    Binary(Binary),
}

/// What a formula can be computed in: numbers, or what is known of them.
pub(super) trait Domain: Sized {
    fn constant(value: Value) -> Self;
    fn unary(op: Unary, x: Self) -> Option<Self>;
    fn binary(op: Binary, a: Self, b: Self) -> Option<Self>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    Negate,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log2,
    Log10,
    Floor,
    Ceil,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `floor(a/b)`
    DivideDown,
    /// `ceil(a/b)`
    DivideUp,
    /// What is left after `floor(a/b)`, which has the sign of `b`.
    Remainder,
    Power,
    Min,
    Max,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

impl Binary {
    pub(super) fn compares(self) -> bool {
        use Binary::*;
        matches!(self, Less | AtMost | Greater | AtLeast | Equal | Unequal)
    }
}

fn whole(value: Value) -> Option<i128> {
    match value {
        Value::Bool(passes) => Some(passes.into()),
        Value::Int(whole) => Some(whole),
        Value::Float(_) => None,
    }
}

fn float(x: f64) -> Option<Value> {
    // Adding zero turns -0 into 0, which a reader would not tell apart but a division would.
    (!x.is_nan()).then_some(Value::Float(x + 0.0))
}

/// `x` to 15 digits, which drops the error of a few operations: 0.07 × 100 is then 7.
pub(super) fn tidy(x: f64) -> f64 {
    format!("{x:.14e}").parse().ok().filter(|short: &f64| short.is_finite()).unwrap_or(x)
}

/// A float without a fraction, as a whole number if it fits.
fn rounded(x: f64) -> Option<Value> {
    if x.abs() < i128::MAX as f64 { Some(Value::Int(x as i128)) } else { float(x) }
}

fn exact_unary(op: Unary, x: i128) -> Option<i128> {
    match op {
        Unary::Negate => x.checked_neg(),
        Unary::Abs => x.checked_abs(),
        Unary::Sqrt => x.checked_isqrt().filter(|root| root * root == x),
        Unary::Floor | Unary::Ceil => Some(x),
        Unary::Exp | Unary::Ln | Unary::Log2 | Unary::Log10 => None,
    }
}

fn exact_binary(op: Binary, a: i128, b: i128) -> Option<i128> {
    // The quotient toward zero, and the sign of what that leaves out.
    let divided = || Some((a.checked_div(b)?, a.checked_rem(b)?.signum() * b.signum()));
    match op {
        Binary::Add => a.checked_add(b),
        Binary::Subtract => a.checked_sub(b),
        Binary::Multiply => a.checked_mul(b),
        Binary::Divide => divided().and_then(|(quotient, rest)| (rest == 0).then_some(quotient)),
        Binary::DivideDown => divided().map(|(quotient, rest)| quotient + rest.min(0)),
        Binary::DivideUp => divided().map(|(quotient, rest)| quotient + rest.max(0)),
        Binary::Remainder => divided().map(|(_, rest)| a % b + if rest < 0 { b } else { 0 }),
        Binary::Power => a.checked_pow(b.try_into().ok()?),
        _ => None,
    }
}

/// `None` stands for NaN, so that neither `min` nor a comparison can hide one.
impl Domain for Value {
    fn constant(value: Value) -> Self {
        value
    }

    fn unary(op: Unary, x: Self) -> Option<Self> {
        if let Some(exact) = whole(x).and_then(|x| exact_unary(op, x)) {
            return Some(Self::Int(exact));
        }
        let x = x.to_f64();
        match op {
            Unary::Negate => float(-x),
            Unary::Abs => float(x.abs()),
            Unary::Sqrt => float(x.sqrt()),
            Unary::Exp => float(x.exp()),
            Unary::Ln => float(x.ln()),
            Unary::Log2 => float(x.log2()),
            Unary::Log10 => float(x.log10()),
            Unary::Floor => rounded(x.floor()),
            Unary::Ceil => rounded(x.ceil()),
        }
    }

    fn binary(op: Binary, a: Self, b: Self) -> Option<Self> {
        if let Some(exact) = whole(a).zip(whole(b)).and_then(|(a, b)| exact_binary(op, a, b)) {
            return Some(Self::Int(exact));
        }
        let (x, y) = (a.to_f64(), b.to_f64());
        // Of a verdict and a number, the result is a number whichever is chosen.
        let chosen = |first: bool| match (a, b, if first { a } else { b }) {
            (Self::Bool(_), Self::Bool(_), verdict) => Some(verdict),
            (_, _, value) => Some(whole(value).map_or(value, Self::Int)),
        };
        match op {
            Binary::Add => float(x + y),
            Binary::Subtract => float(x - y),
            Binary::Multiply => float(x * y),
            Binary::Divide => float(x / y),
            Binary::DivideDown => rounded((x / y).floor()),
            Binary::DivideUp => rounded((x / y).ceil()),
            Binary::Remainder => {
                // 0.3 is a multiple of 0.1, though the floats nearest to them are not.
                let quotient = tidy(x / y);
                float(if quotient.fract() == 0.0 { 0.0 } else { x - y * quotient.floor() })
            }
            Binary::Power => float(x.powf(y)),
            Binary::Min => chosen(a <= b),
            Binary::Max => chosen(a >= b),
            Binary::Less => Some(Self::Bool(a < b)),
            Binary::AtMost => Some(Self::Bool(a <= b)),
            Binary::Greater => Some(Self::Bool(a > b)),
            Binary::AtLeast => Some(Self::Bool(a >= b)),
            Binary::Equal => Some(Self::Bool(a == b)),
            Binary::Unequal => Some(Self::Bool(a != b)),
        }
    }
}
