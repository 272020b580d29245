//! Cutting a formula into numbers, names and signs.

use super::error::FormulaError;
use crate::Value;
use crate::grid::Decimal;
use crate::grid::spec::{continues_name, starts_name};
use crate::text::quoted;

/// Longer signs come first, so that `<=` is not read as `<`.
const SIGNS: [&str; 15] =
    ["<=", ">=", "==", "!=", "<", ">", "+", "-", "*", "/", "%", "^", "(", ")", ","];

const BOTH: &str = "for both of two conditions write min(a, b), and for either max(a, b)";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(Value),
    Name(&'a str),
    /// A name in braces or backticks, which is never a function or a unit.
    Enclosed(&'a str),
    /// One of an axis's values, in quotes.
    Label(&'a str),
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
        '{' | '`' => {
            let name = enclosed(text).ok_or("this name is never closed")?;
            Ok((Token::Enclosed(name), name.len() + 2))
        }
        '"' | '\'' => {
            let label = enclosed(text).ok_or("this quote is never closed")?;
            Ok((Token::Label(label), label.len() + 2))
        }
        c if starts_name(c) => {
            // Dots join the parts of a nested field, as in `latency.p99`.
            let name = text.split(|c| !continues_name(c) && c != '.').next().unwrap_or(text);
            let name = name.trim_end_matches('.');
            Ok((Token::Name(name), name.len()))
        }
        '=' => Err("write == to compare".into()),
        '&' | '|' => Err(BOTH.into()),
        c => Err(format!("{} has no meaning in a formula", quoted(&c.to_string()))),
    }
}

/// What stands within the brace, backtick or quote that `text` starts with. Braces may nest.
pub(crate) fn enclosed(text: &str) -> Option<&str> {
    let rest = text.strip_prefix(['{', '`', '"', '\''])?;
    let mut depth = 1;
    let closes = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        if text.starts_with('{') { depth == 0 } else { text.starts_with(c) }
    };
    Some(&rest[..rest.find(closes)?])
}

/// The names in `text` that are no functions or units, each with whether it has a default there.
pub(crate) fn names(text: &str) -> Vec<(String, bool)> {
    let tokens = tokens(text).unwrap_or_default();
    let before = |at: usize, by| at.checked_sub(by).map(|at| tokens[at].1);
    let name = |(at, pair): (usize, &[(usize, Token<'_>)])| match (pair[0].1, pair[1].1) {
        (Token::Name("inf"), _) | (_, Token::Sign("(")) => None,
        _ if matches!(before(at, 1), Some(Token::Number(_))) => None,
        (Token::Name(name) | Token::Enclosed(name), _) => {
            let is_first = before(at, 1) == Some(Token::Sign("("));
            Some((name.to_owned(), is_first && before(at, 2) == Some(Token::Name("default"))))
        }
        _ => None,
    };
    tokens.windows(2).enumerate().filter_map(name).collect()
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
        Token::Sign(",") => "a comma only separates the values of min, max and default",
        _ => "an operator is missing here, such as *",
    }
}
