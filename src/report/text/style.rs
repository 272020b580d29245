//! Where a text will be read.

use crate::advice::{Advice, Setting};

/// The terminal that is assumed where none is known, in columns and rows.
const USUAL_SIZE: (usize, usize) = (80, 24);

/// How to lay out and spell the text of a result.
#[derive(Clone, Copy)]
#[doc(hidden)]
#[non_exhaustive]
pub struct Style<'a> {
    /// The columns of the terminal. With none, the text suits 80.
    pub width: Option<usize>,
    /// The rows of the terminal. With none, the answer is within the last 24 lines.
    pub height: Option<usize>,
    /// Whether to colour the map with escape codes.
    pub colour: bool,
    /// Leaves out all but the answer.
    pub quiet: bool,
    /// Spells an option that the text names.
    pub spell: &'a dyn Fn(&Setting) -> String,
    /// Spells the values of `falling` as one, for a caller who can give that option only once.
    pub spell_falling: Option<fn(&[String]) -> String>,
}

/// Plain text that names the methods of a study.
impl Default for Style<'_> {
    fn default() -> Self {
        Self {
            width: None,
            height: None,
            colour: false,
            quiet: false,
            spell: &Setting::to_string,
            spell_falling: None,
        }
    }
}

impl Style<'_> {
    pub(super) fn columns(&self) -> usize {
        self.width.filter(|&width| width > 0).unwrap_or(USUAL_SIZE.0)
    }

    pub(super) fn rows(&self) -> usize {
        self.height.filter(|&height| height > 0).unwrap_or(USUAL_SIZE.1)
    }

    pub(super) fn spelt(&self, advice: &Advice) -> String {
        advice.spell(self.spell)
    }

    /// The option `falling` with each of these values.
    pub(super) fn falling(&self, values: &[String]) -> String {
        let one = |value| self.spelt(&Advice::note("").setting("falling", value));
        let each = || values.iter().map(one).collect::<Vec<_>>().join(" ");
        self.spell_falling.map_or_else(each, |together| together(values))
    }

    /// `--csv or --json`: the forms that list every cell.
    pub(super) fn full_forms(&self) -> String {
        self.spelt(&Advice::note("").option("csv").text(" or ").option("json"))
    }
}
