//! Text with `{name}` placeholders for the values of a cell.

use crate::Grid;

/// Text in which `{name}` stands for a declared axis. Other braces are plain text.
#[derive(Clone, Debug)]
pub(crate) struct Template(Vec<Piece>);

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    Axis(usize),
}

impl Template {
    pub(crate) fn new(text: &str, grid: &Grid) -> Self {
        let mut pieces = Vec::new();
        let mut start = 0;
        for (brace, _) in text.match_indices('{') {
            let after = &text[brace + 1..];
            let named = grid.axes().iter().position(|axis| {
                after.strip_prefix(axis.name()).is_some_and(|rest| rest.starts_with('}'))
            });
            if let Some(k) = named.filter(|_| brace >= start) {
                pieces.push(Piece::Text(text[start..brace].to_owned()));
                pieces.push(Piece::Axis(k));
                start = brace + grid.axes()[k].name().len() + 2;
            }
        }
        pieces.push(Piece::Text(text[start..].to_owned()));
        Self(pieces)
    }

    /// Whether the text names axis `k`.
    pub(crate) fn uses(&self, k: usize) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Axis(axis) if *axis == k))
    }

    /// The text with `value(k)` in place of each mention of axis `k`. Values are not read again.
    pub(crate) fn render(&self, value: impl Fn(usize) -> String) -> String {
        let mut text = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Text(plain) => text.push_str(plain),
                Piece::Axis(k) => text.push_str(&value(*k)),
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_declared_names_are_replaced_and_only_once() {
        let grid = Grid::from_shape([2, 2, 2]).unwrap();
        let template = Template::new("{{x0}} {x1}{y} {x2 ${", &grid);
        assert_eq!(template.render(|k| format!("{{x{}}}", k + 1)), "{{x1}} {x2}{y} {x2 ${");
        assert_eq!([0, 1, 2].map(|k| template.uses(k)), [true, true, false]);
    }
}
