//! Finding the number in a command's output, in bounded memory.

use regex::bytes::Regex;

use crate::Value;
use crate::text::quoted;

/// The most bytes kept of one line.
pub(super) const LINE_LIMIT: usize = 1 << 20;
/// A longer line is searched in windows that overlap by this much: the longest sure match.
const OVERLAP: usize = 64 * 1024;

/// A carriage return ends a line too: in CRLF, and in a progress bar.
fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The parts of lines in `chunk`, each with whether its line ends there.
pub(super) fn pieces(chunk: &[u8]) -> impl Iterator<Item = (&[u8], bool)> {
    chunk.split_inclusive(is_line_end).map(|piece| match piece.split_last() {
        Some((last, text)) if is_line_end(last) => (text, true),
        _ => (piece, false),
    })
}

/// Appends to `line`, which stops growing just past the limit.
pub(super) fn extend(line: &mut Vec<u8>, piece: &[u8]) {
    let room = (LINE_LIMIT + 1).saturating_sub(line.len());
    line.extend_from_slice(&piece[..piece.len().min(room)]);
}

/// Output that does not hold its number where it should.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct NoNumber {
    pub(super) message: String,
}

/// Follows a stream, and keeps its last line that is not blank and the pattern's last capture.
#[derive(Debug, Default)]
pub(super) struct Scanner<'a> {
    pattern: Option<&'a Regex>,
    line: Vec<u8>,
    /// Where the search of `line` goes on, if its start has been searched and cut off.
    searched: usize,
    last_line: Vec<u8>,
    captured: Option<Vec<u8>>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(pattern: Option<&'a Regex>) -> Self {
        Self { pattern, ..Self::default() }
    }

    pub(super) fn feed(&mut self, mut chunk: &[u8]) {
        if self.pattern.is_none() {
            // Only the last line counts, so a flood of lines costs no more than reading it.
            if let Some(end) = chunk.trim_ascii_end().iter().rposition(is_line_end) {
                self.line.clear();
                chunk = &chunk[end + 1..];
            }
        }
        for (piece, ends) in pieces(chunk) {
            if self.pattern.is_none() {
                extend(&mut self.line, piece);
            } else {
                self.line.extend_from_slice(piece);
                self.slide();
            }
            if ends {
                self.end_line();
            }
        }
    }

    /// Searches a line that has grown too long, and keeps only its end.
    fn slide(&mut self) {
        if self.line.len() > LINE_LIMIT {
            let resume = self.search(self.line.len() - OVERLAP);
            // One whole character stays before that point, for `^` and `\b` to look at.
            self.searched = char::MAX.len_utf8();
            self.line.drain(..resume - self.searched);
        }
    }

    /// Takes the matches that start before `limit`, and returns where a later one could start.
    fn search(&mut self, limit: usize) -> usize {
        let mut from = self.searched;
        while from < limit {
            let found = self.pattern.and_then(|pattern| pattern.captures_at(&self.line, from));
            let Some(groups) = found.filter(|groups| groups.get_match().start() < limit) else {
                break;
            };
            let whole = groups.get_match();
            if !whole.is_empty() {
                let capture = groups.iter().skip(1).flatten().next().unwrap_or(whole);
                self.captured = Some(capture.as_bytes().to_vec());
            }
            from = whole.end().max(whole.start() + 1);
        }
        from.max(limit)
    }

    fn end_line(&mut self) {
        if self.line.len() > LINE_LIMIT || !self.line.trim_ascii().is_empty() {
            self.search(self.line.len());
            std::mem::swap(&mut self.line, &mut self.last_line);
        }
        self.line.clear();
        self.searched = 0;
    }

    /// The number, or what is wrong with the output.
    pub(super) fn finish(mut self) -> Result<Value, String> {
        self.end_line();
        let last = String::from_utf8_lossy(&self.last_line);
        let shown = quoted(last.trim());
        match (self.pattern, &self.captured) {
            (_, None) if last.is_empty() => {
                Err("the command printed nothing, but owed a number".to_owned())
            }
            (None, _) => number(&last)
                .filter(|_| self.last_line.len() <= LINE_LIMIT)
                .ok_or_else(|| format!("the command's last line, {shown}, is not a number")),
            (Some(_), Some(captured)) => {
                let captured = String::from_utf8_lossy(captured);
                number(&captured).ok_or_else(|| {
                    format!("the pattern captured {}, which is not a number", quoted(&captured))
                })
            }
            (Some(pattern), None) => Err(format!(
                "no line of the command's output matches {}; the last is {shown}",
                quoted(pattern.as_str())
            )),
        }
    }
}

fn number(text: &str) -> Option<Value> {
    text.trim_start_matches('\u{feff}').trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The result, which must not depend on how the pipe cuts the output.
    fn scan(pattern: Option<&str>, output: &[u8]) -> Result<Value, String> {
        let pattern = pattern.map(|pattern| Regex::new(pattern).unwrap());
        let sizes: &[usize] = if output.len() < 100 { &[1, 2, 3, 7, 100] } else { &[4096, 30_011] };
        let mut results = sizes.iter().map(|&size| {
            let mut scanner = Scanner::new(pattern.as_ref());
            for chunk in output.chunks(size) {
                scanner.feed(chunk);
                assert!(scanner.line.len() <= LINE_LIMIT + 1);
            }
            scanner.finish()
        });
        let first = results.next().unwrap();
        assert!(results.all(|result| result == first || result.is_err() && first.is_err()));
        first
    }

    #[test]
    fn the_last_line_that_is_not_blank_is_the_number() {
        for output in ["7", "1\n7\n", "log\r\n7\r\n\r\n", " 7 \n \t\n", "50%\r7\n", "\u{feff}7"] {
            assert_eq!(scan(None, output.as_bytes()), Ok(Value::Int(7)), "{output:?}");
        }
        assert_eq!(scan(None, b"\xff\n1e-3\n"), Ok(Value::Float(0.001)));
        assert_eq!(scan(None, b"inf\n"), Ok(Value::Float(f64::INFINITY)));
    }

    #[test]
    fn anything_else_is_quoted() {
        assert!(scan(None, b"\n \n").unwrap_err().contains("printed nothing"));
        assert!(scan(None, b"3\nnan\n").unwrap_err().contains("`nan`"));
        assert!(scan(None, b"3\n12 ms\n").unwrap_err().contains("`12 ms`"));
        assert!(scan(None, &vec![b'1'; LINE_LIMIT + 9]).is_err());
    }

    #[test]
    fn a_pattern_gives_its_last_capture() {
        let output = b"p99 1 ms\r\np99 2 ms, p99 12 ms\r\ndone\r\n";
        assert_eq!(scan(Some(r"p99 (\S+) ms"), output), Ok(Value::Int(12)));
        assert_eq!(scan(Some(r"^p99 (\S+) ms$"), output), Ok(Value::Int(1)));
        assert_eq!(scan(Some(r"\d*"), output), Ok(Value::Int(12)));
        assert_eq!(scan(Some(r"p50 (\d+)|, p99 (\d+)"), output), Ok(Value::Int(12)));
        assert!(scan(Some("p50"), output).unwrap_err().contains("the last is `done`"));
        assert!(scan(Some("do(ne)"), output).unwrap_err().contains("captured `ne`"));
    }

    #[test]
    fn a_match_is_never_cut_by_a_window() {
        let edge = LINE_LIMIT + 4096;
        for start in [0, edge - OVERLAP - 3, edge - 3, LINE_LIMIT + OVERLAP] {
            let mut output = vec![b' '; LINE_LIMIT + 2 * OVERLAP];
            output[start..start + 6].copy_from_slice(b"123456");
            assert_eq!(scan(Some("[0-9]+"), &output), Ok(Value::Int(123_456)), "{start}");
        }
    }
}
