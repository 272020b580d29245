//! Cutting a stream into lines, in bounded memory.

use std::ops::Range;

use super::escapes::{ESCAPE, plain};

/// The most bytes kept of one line.
pub(crate) const LINE_LIMIT: usize = 1 << 20;
/// A longer line is searched in windows that overlap by this much: the longest sure match.
pub(super) const OVERLAP: usize = 64 * 1024;
/// How much text on each side of a match can belong to its number.
pub(super) const CONTEXT: usize = 256;

/// A carriage return ends a line too: in CRLF, and in a progress bar.
fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The parts of lines in `chunk`, each with whether its line ends there.
pub(crate) fn pieces(chunk: &[u8]) -> impl Iterator<Item = (&[u8], bool)> {
    chunk.split_inclusive(is_line_end).map(|piece| match piece.split_last() {
        Some((last, text)) if is_line_end(last) => (text, true),
        _ => (piece, false),
    })
}

/// A line that is not blank, or a window on a long one.
pub(super) struct Line<'a> {
    pub(super) text: &'a [u8],
    /// The part that no other window covers.
    pub(super) fresh: Range<usize>,
}

impl Line<'_> {
    pub(super) fn is_whole(&self) -> bool {
        self.fresh.len() == self.text.len()
    }
}

#[derive(Debug, Default)]
pub(super) struct Lines {
    pub(super) keeps_escapes: bool,
    line: Vec<u8>,
    /// How much of `line` an earlier window has covered.
    covered: usize,
}

impl Lines {
    pub(super) fn feed(&mut self, chunk: &[u8], mut take: impl FnMut(Line<'_>)) {
        for (piece, ends) in pieces(chunk) {
            self.line.extend_from_slice(piece);
            if self.line.len() > LINE_LIMIT {
                self.slide(&mut take);
            }
            if ends {
                self.drop_escapes(self.line.len());
                if self.covered > 0 || !self.line.trim_ascii().is_empty() {
                    take(Line { text: &self.line, fresh: self.covered..self.line.len() });
                }
                self.line.clear();
                self.covered = 0;
            }
        }
    }

    /// The part of `chunk` that matters if only the last line does. A flood of lines then costs no
    /// more than reading it.
    pub(super) fn skip_to_last<'a>(&mut self, chunk: &'a [u8]) -> &'a [u8] {
        // A line that starts with a control character may be blank once its escape codes are gone.
        let is_visible = |line: &[u8]| line.trim_ascii().first().is_some_and(u8::is_ascii_graphic);
        match chunk.trim_ascii_end().iter().rposition(is_line_end) {
            Some(end) if is_visible(&chunk[end..]) => {
                self.line.clear();
                self.covered = 0;
                &chunk[end + 1..]
            }
            _ => chunk,
        }
    }

    /// Hands over a line that has grown too long, and keeps only its end.
    fn slide(&mut self, take: &mut impl FnMut(Line<'_>)) {
        // The last code may not have arrived whole.
        let near_end = self.line.len() - CONTEXT;
        let open = self.line[near_end..].iter().rposition(|&byte| byte == ESCAPE);
        self.drop_escapes(open.map_or(self.line.len(), |at| near_end + at));
        if self.line.len() > LINE_LIMIT / 2 {
            let end = self.line.len() - OVERLAP;
            take(Line { text: &self.line, fresh: self.covered..end });
            self.line.drain(..end - CONTEXT);
            self.covered = CONTEXT;
        }
    }

    fn drop_escapes(&mut self, end: usize) {
        let span = self.covered.min(end)..end;
        if !self.keeps_escapes && self.line[span.clone()].contains(&ESCAPE) {
            let text = plain(&self.line[span.clone()]).into_owned();
            self.line.splice(span, text);
        }
    }
}
