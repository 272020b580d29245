//! The grammar of formulas, by recursive descent into postfix order.
//!
//! ```text
//! comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
//! sum        = product {("+" | "-") product}
//! product    = signed {("*" | "/") signed}
//! signed     = ("+" | "-") signed | atom ["^" signed]
//! atom       = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
//! ```

use super::arithmetic::{Binary, Op, Unary};
use super::error::{FormulaError, MAX_LENGTH};
use super::token::{Token, tokens, unexpected_after_value};
use crate::text::{printable, quoted};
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

pub(super) fn parse(text: &str, grid: &Grid) -> Result<Vec<Op>, FormulaError> {
    if text.len() > MAX_LENGTH {
        return Err(FormulaError::TooLong(text.len()));
    }
    let mut parser =
        Parser { text, grid, tokens: tokens(text)?, next: 0, depth: 0, program: Vec::new() };
    parser.comparison()?;
    match parser.peek() {
        Token::End => Ok(parser.program),
        token => parser.refuse(parser.next, unexpected_after_value(token)),
    }
}

struct Parser<'a> {
    text: &'a str,
    grid: &'a Grid,
    tokens: Vec<(usize, Token<'a>)>,
    next: usize,
    depth: usize,
    program: Vec<Op>,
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

    fn comparison(&mut self) -> Parsed {
        self.sum()?;
        if let Some(op) = self.take_one_of(&COMPARISONS) {
            self.sum()?;
            self.program.push(op);
            if self.take_one_of(&COMPARISONS).is_some() {
                return self
                    .refuse(self.next - 1, "comparisons do not chain; write min(a < b, b < c)");
            }
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        self.chain(&[("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain(&[("*", Binary::Multiply), ("/", Binary::Divide)], Self::signed)
    }

    fn chain(&mut self, signs: &[(&'static str, Binary)], part: fn(&mut Self) -> Parsed) -> Parsed {
        part(self)?;
        while let Some(op) = self.take_one_of(signs) {
            part(self)?;
            self.program.push(op);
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
            self.program.push(Op::Unary(Unary::Negate));
        } else if self.take("+") {
            self.signed()?;
        } else {
            self.atom()?;
            if self.take("^") {
                self.signed()?;
                self.program.push(Op::Binary(Binary::Power));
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
            Token::Number(value) => self.program.push(Op::Number(value)),
            Token::Name(name) if self.take("(") => self.call(name, at)?,
            Token::Name(name) => self.program.push(self.name(name, at)?),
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

    fn name(&self, name: &str, at: usize) -> Result<Op, FormulaError> {
        let axes = self.grid.axes();
        if let Some(k) = axes.iter().position(|axis| axis.name() == name) {
            return Ok(Op::Axis(k));
        }
        if name == "inf" {
            return Ok(Op::Number(Value::Float(f64::INFINITY)));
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
            if self.name(name, at).is_ok() {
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
                    self.program.push(op);
                }
            }
        }
        self.close(at + 1)
    }

    /// A quotient is rounded in one step, which keeps `floor(a/b)` exact past 2^53.
    fn apply(&mut self, function: Unary) {
        match (function, self.program.last_mut()) {
            (Unary::Floor, Some(Op::Binary(op @ Binary::Divide))) => *op = Binary::DivideDown,
            (Unary::Ceil, Some(Op::Binary(op @ Binary::Divide))) => *op = Binary::DivideUp,
            _ => self.program.push(Op::Unary(function)),
        }
    }
}
