//! The grammar of formulas, by recursive descent into postfix order.
//!
//! ```text
//! comparison = sum [sign sum] | name sign label
//! sign       = "<" | "<=" | ">" | ">=" | "==" | "!="
//! sum        = product {("+" | "-") product}
//! product    = signed {("*" | "/" | "%") signed}
//! signed     = ("+" | "-") signed | atom ["^" signed]
//! atom       = number [unit] | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
//! ```

use super::arithmetic::{Binary, Op, Unary};
use super::error::{FormulaError, MAX_LENGTH};
use super::token::{Token, tokens, unexpected_after_value};
use crate::text::{printable, quoted};
use crate::unit::{Quantity, Unit};
use crate::{Grid, Value};

/// The deepest nesting of brackets, signs and powers: deeper than people write, and safe on any stack.
const MAX_NESTING: usize = 100;

const COMPARISONS: [(&str, Binary); 6] = [
    ("<", Binary::Less),
    ("<=", Binary::AtMost),
    (">", Binary::Greater),
    (">=", Binary::AtLeast),
    ("==", Binary::Equal),
    ("!=", Binary::Unequal),
];

const FUNCTIONS: [(&str, Op); 10] = [
    ("min", Op::Binary(Binary::Min)),
    ("max", Op::Binary(Binary::Max)),
    ("abs", Op::Unary(Unary::Abs)),
    ("sqrt", Op::Unary(Unary::Sqrt)),
    ("exp", Op::Unary(Unary::Exp)),
    ("ln", Op::Unary(Unary::Ln)),
    ("log2", Op::Unary(Unary::Log2)),
    ("log10", Op::Unary(Unary::Log10)),
    ("floor", Op::Unary(Unary::Floor)),
    ("ceil", Op::Unary(Unary::Ceil)),
];

type Parsed = Result<(), FormulaError>;

/// The steps of a formula, and what they refer to.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    /// In postfix order, so that no walk over a long formula needs recursion.
    pub(super) ops: Vec<Op>,
    pub(super) measurements: Vec<String>,
    pub(super) units: Vec<Unit>,
}

/// With `measures`, a number may have a unit, and a name that is no axis is a measurement.
pub(super) fn parse(text: &str, grid: &Grid, measures: bool) -> Result<Program, FormulaError> {
    if text.len() > MAX_LENGTH {
        return Err(FormulaError::TooLong(text.len()));
    }
    let (tokens, program) = (tokens(text)?, Program::default());
    let mut parser = Parser { text, grid, measures, tokens, next: 0, depth: 0, program };
    parser.comparison()?;
    match parser.peek() {
        Token::End => Ok(parser.program),
        token => parser.refuse(parser.next, unexpected_after_value(token)),
    }
}

/// The place of `item` in `list`, where it is added if it is new.
fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

struct Parser<'a> {
    text: &'a str,
    grid: &'a Grid,
    measures: bool,
    tokens: Vec<(usize, Token<'a>)>,
    next: usize,
    depth: usize,
    program: Program,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].1
    }

    fn refuse<T>(&self, token: usize, reason: impl Into<String>) -> Result<T, FormulaError> {
        Err(FormulaError::at(self.text, self.tokens[token].0, reason))
    }

    fn take(&mut self, sign: &'static str) -> bool {
        let found = self.peek() == Token::Sign(sign);
        self.next += usize::from(found);
        found
    }

    fn take_one_of(&mut self, signs: &[(&'static str, Binary)]) -> Option<Op> {
        signs.iter().find(|(sign, _)| self.take(sign)).map(|&(_, op)| Op::Binary(op))
    }

    fn axis(&self, name: &str) -> Option<usize> {
        self.grid.axes().iter().position(|axis| axis.name() == name)
    }

    fn comparison(&mut self) -> Parsed {
        let first = self.program.ops.len();
        self.sum()?;
        if let Some(op) = self.take_one_of(&COMPARISONS) {
            match (self.peek(), &self.program.ops[first..]) {
                (Token::Label(label), &[Op::Axis(k)]) => self.label(label, k)?,
                _ => self.sum()?,
            }
            self.program.ops.push(op);
            if self.take_one_of(&COMPARISONS).is_some() {
                return self
                    .refuse(self.next - 1, "comparisons do not chain; write min(a < b, b < c)");
            }
        }
        Ok(())
    }

    /// Puts the places of a label and of the cell on axis `k`, in place of that axis's value.
    fn label(&mut self, label: &str, k: usize) -> Parsed {
        let axis = &self.grid.axes()[k];
        let Some(index) = axis.position(label) else {
            let why = format!("{} has no value {}", quoted(axis.name()), quoted(label));
            return self.refuse(self.next, why);
        };
        self.program.ops.pop();
        self.program.ops.extend([Op::Place(k), Op::Number(index.into())]);
        self.next += 1;
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&[("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        let signs = [("*", Binary::Multiply), ("/", Binary::Divide), ("%", Binary::Remainder)];
        self.chain(&signs, Self::signed)
    }

    fn chain(&mut self, signs: &[(&'static str, Binary)], part: fn(&mut Self) -> Parsed) -> Parsed {
        part(self)?;
        while let Some(op) = self.take_one_of(signs) {
            part(self)?;
            self.program.ops.push(op);
        }
        Ok(())
    }

    /// Every cycle of the grammar passes through here, so this is where nesting is counted.
    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_NESTING {
            return self
                .refuse(self.next, format!("it nests too deeply: the limit is {MAX_NESTING}"));
        }
        self.depth += 1;
        if self.take("-") {
            self.signed()?;
            self.program.ops.push(Op::Unary(Unary::Negate));
        } else if self.take("+") {
            self.signed()?;
        } else {
            self.atom()?;
            if self.take("^") {
                self.signed()?;
                self.program.ops.push(Op::Binary(Binary::Power));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        let at = self.next;
        let token = self.peek();
        self.next += 1;
        match token {
            Token::Number(value) => self.number(value),
            Token::Name("default") if self.measures && self.take("(") => self.default(at)?,
            Token::Name(name) if self.take("(") => self.call(name, at)?,
            Token::Name(name) | Token::Enclosed(name) => {
                let op = self.name(name, at)?;
                self.program.ops.push(op);
            }
            Token::Label(_) => {
                let why = "a value in quotes follows an axis and a sign, as in size == \"large\"";
                return self.refuse(at, why);
            }
            Token::Sign("(") => {
                self.comparison()?;
                self.close(at)?;
            }
            Token::End if at == 0 => return self.refuse(at, "the formula is empty"),
            Token::Sign(_) | Token::End => {
                return self.refuse(at, "a number, a name or a bracket is missing here");
            }
        }
        Ok(())
    }

    fn close(&mut self, opening: usize) -> Parsed {
        match self.peek() {
            _ if self.take(")") => Ok(()),
            Token::End => self.refuse(opening, "this bracket is never closed"),
            token => self.refuse(self.next, unexpected_after_value(token)),
        }
    }

    /// A number, with its unit or its multiple. Before the name of an axis, a `*` was forgotten.
    fn number(&mut self, value: Value) {
        let unit = match self.peek() {
            Token::Name(word) if self.axis(word).is_none() => Some(Unit::new(word)),
            _ => None,
        };
        let unit = unit
            .filter(|unit| unit.multiple().is_some() || self.measures && unit.scale().is_some());
        self.next += usize::from(unit.is_some());
        let Quantity { value, unit } = Quantity { value, unit }.counted();
        let unit = unit.map(|unit| Op::Unit(place_in(&mut self.program.units, unit)));
        self.program.ops.extend([Op::Number(value)].into_iter().chain(unit));
    }

    /// The rest of `default(name, value)`.
    fn default(&mut self, at: usize) -> Parsed {
        let first = self.program.ops.len();
        self.comparison()?;
        let (&[Op::Measured(name)], true) =
            (&self.program.ops.split_off(first)[..], self.take(","))
        else {
            return self.refuse(at, "default takes a measurement and a value: default(errors, 0)");
        };
        self.comparison()?;
        self.program.ops.push(Op::Default(name));
        self.close(at + 1)
    }

    fn name(&mut self, name: &str, at: usize) -> Result<Op, FormulaError> {
        let axes = self.grid.axes();
        if let Some(k) = self.axis(name) {
            return Ok(Op::Axis(k));
        }
        if self.tokens[at].1 == Token::Name("inf") || name == "inf" && !self.measures {
            return Ok(Op::Number(Value::Float(f64::INFINITY)));
        }
        // Programs do name their measurements `min` and `max`.
        if self.measures && !name.is_empty() {
            return Ok(Op::Measured(place_in(&mut self.program.measurements, name.into())));
        }
        if FUNCTIONS.iter().any(|(function, _)| *function == name) {
            return self.refuse(at, format!("{name} needs brackets: {name}(…)"));
        }
        let written = axes.iter().map(|axis| match axis.name() {
            plain if crate::grid::spec::is_name(plain) => plain.to_owned(),
            other => format!("{{{}}}", printable(other)),
        });
        let known = written.collect::<Vec<_>>().join(", ");
        self.refuse(at, format!("no axis is named {}; the axes are {known}", quoted(name)))
    }

    fn call(&mut self, name: &str, at: usize) -> Parsed {
        let Some(&(_, op)) = FUNCTIONS.iter().find(|(function, _)| *function == name) else {
            if self.axis(name).is_some() {
                return self.refuse(at + 1, unexpected_after_value(Token::Sign("(")));
            }
            let known = FUNCTIONS.map(|(function, _)| function).join(", ");
            return self
                .refuse(at, format!("no function is named {}; there are {known}", quoted(name)));
        };
        self.comparison()?;
        match op {
            Op::Unary(function) => self.apply(function),
            _ if self.peek() == Token::Sign(")") => {
                return self.refuse(at, format!("{name} needs two values or more"));
            }
            _ => {
                while self.take(",") {
                    self.comparison()?;
                    self.program.ops.push(op);
                }
            }
        }
        self.close(at + 1)
    }

    /// A quotient is rounded in one step, which keeps `floor(a/b)` exact past 2^53.
    fn apply(&mut self, function: Unary) {
        match (function, self.program.ops.last_mut()) {
            (Unary::Floor, Some(Op::Binary(op @ Binary::Divide))) => *op = Binary::DivideDown,
            (Unary::Ceil, Some(Op::Binary(op @ Binary::Divide))) => *op = Binary::DivideUp,
            _ => self.program.ops.push(Op::Unary(function)),
        }
    }
}
