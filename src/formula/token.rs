//! Cutting a formula into numbers, names and signs.

use super::error::FormulaError;
use crate::Value;
use crate::grid::Decimal;
use crate::grid::spec::{continues_name, starts_name};
use crate::text::quoted;

/// Longer signs come first, so that `<=` is not read as `<`.
const SIGNS: [&str; 14] =
    ["<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "^", "(", ")", ","];

const BOTH: &str = "for both of two conditions write min(a, b), and for either max(a, b)";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(Value),
    Name(&'a str),
    Sign(&'static str),
    End,
}

/// The tokens with their offsets. The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, FormulaError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let offset = text.len() - rest.len();
        let (token, length) = first(rest).map_err(|why| FormulaError::at(text, offset, why))?;
        tokens.push((offset, token));
        rest = rest[length..].trim_start();
    }
    tokens.push((text.trim_end().len(), Token::End));
    Ok(tokens)
}

fn first(text: &str) -> Result<(Token<'_>, usize), String> {
    if text.starts_with("**") {
        return Err("write ^ for a power".into());
    }
    if let Some(sign) = SIGNS.iter().find(|sign| text.starts_with(**sign)) {
        return Ok((Token::Sign(sign), sign.len()));
    }
    match text.chars().next().unwrap_or(' ') {
        '0'..='9' | '.' => number(text),
        '{' => {
            let end = text.find('}').ok_or("this brace is never closed")?;
            Ok((Token::Name(&text[1..end]), end + 1))
        }
        c if starts_name(c) => {
            let end = text.find(|c| !continues_name(c)).unwrap_or(text.len());
            Ok((Token::Name(&text[..end]), end))
        }
        '=' => Err("write == to compare".into()),
        '&' | '|' => Err(BOTH.into()),
        c => Err(format!("{} has no meaning in a formula", quoted(&c.to_string()))),
    }
}

fn number(text: &str) -> Result<(Token<'_>, usize), String> {
    let digits_end = |from: usize| {
        let rest = &text[from..];
        from + rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len())
    };
    let mut end = digits_end(0);
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if digits.starts_with(|c: char| c.is_ascii_digit()) {
            end = digits_end(text.len() - digits.len());
        }
    }
    let written = &text[..end];
    // A decimal keeps a whole number such as 1e30 exact, which a float would not.
    let value = Decimal::parse(written).map(Decimal::value).or_else(|_| written.parse());
    Ok((Token::Number(value.map_err(|error| error.to_string())?), end))
}

/// Why `token` cannot follow a complete value.
pub(super) fn unexpected_after_value(token: Token<'_>) -> &'static str {
    match token {
        Token::Name("and" | "or") => BOTH,
        Token::Sign(")") => "this bracket was never opened",
        Token::Sign(",") => "a comma only separates the values of min and max",
        _ => "an operator is missing here, such as *",
    }
}
