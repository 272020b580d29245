//! Splitting text into rows of fields.

use super::drawn::{self, Unruled};
use super::error::{CsvError, TableFault};
use super::field::{self, FieldKind};
use super::options::CsvOptions;
use super::{hint, words};
use crate::advice::Advice;
use crate::text::quoted;

/// The most fields in a table: about 1 GB in memory, and far past a spreadsheet's million rows.
const MAX_FIELDS: usize = 20_000_000;

/// In order of preference: `0,5;1,5` splits at either mark, and the rarer one is the delimiter.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];

/// Rows, and fields in each, that the delimiter is chosen on: more than any title has.
const SAMPLE: usize = 100;

/// However long its rows are, no more of a table is looked at for that.
const SAMPLE_BYTES: usize = 1 << 20;

/// Decoded text never holds this line, so it is read as a row of its own unless a quote is open.
const SENTINEL: &str = "\0";

/// A row with at least one field that is not empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    first: u32,
    len: u32,
    pub(super) line: u32,
    /// Whether an empty row comes just before it.
    pub(super) after_gap: bool,
}

impl Row {
    /// How many fields it has, empty ones included.
    pub(super) fn len(&self) -> usize {
        self.len as usize
    }
}

/// The trimmed text of every field, end to end.
#[derive(Debug)]
pub(super) struct Sheet {
    text: String,
    bounds: Vec<u32>,
    pub(super) delimiter: u8,
    /// Whether a line `|-|-|` was taken for a rule, and not for a row of missing entries.
    pub(super) had_short_rule: bool,
}

impl Sheet {
    /// The field in this column, which is empty past the row's end.
    pub(super) fn field(&self, row: &Row, column: usize) -> &str {
        if column >= row.len() {
            return "";
        }
        let at = row.first as usize + column;
        &self.text[self.bounds[at] as usize..self.bounds[at + 1] as usize]
    }

    /// The fields that are not empty, each with its column.
    pub(super) fn filled(&self, row: &Row) -> impl Iterator<Item = (usize, &str)> + use<'_> {
        let row = *row;
        let fields = (0..row.len()).map(move |column| (column, self.field(&row, column)));
        fields.filter(|(_, text)| !text.is_empty())
    }
}

pub(super) fn split(
    mut text: String,
    options: &CsvOptions,
) -> Result<(Sheet, Vec<Row>), TableFault> {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text.extend(["\n", SENTINEL]);
    let mut skipped = options.skip_lines.unwrap_or(0);
    let mut rest = text.splitn(skipped as usize + 1, '\n').last().unwrap_or_default();
    let mut declared = None;
    if let Some((delimiter, after)) = excel_delimiter(rest) {
        (declared, rest, skipped) = (Some(delimiter), after, skipped + 1);
    }
    let Unruled { text: rest, had_rules, had_short_rule } = drawn::unruled(rest);
    let sample = (0..=SAMPLE_BYTES.min(rest.len())).rfind(|&end| rest.is_char_boundary(end));
    let delimiter = match options.delimiter.or(declared) {
        None => sniff(&rest[..sample.unwrap_or(0)]),
        Some(c) if c.is_ascii() && !c.is_ascii_alphanumeric() && !"\"\n\r\0".contains(c) => c as u8,
        Some(c) => {
            let cause = format!("{} cannot be a delimiter", quoted(&c.to_string()));
            return Err(TableFault::option(hint::error(cause, "; see {delimiter}")));
        }
    };
    let rest = match delimiter {
        b' ' => single_spaced(&rest, usize::MAX).into(),
        _ => drawn::with_tight_quotes(&rest, delimiter.into()),
    };
    let (sheet, rows) = read(&rest, delimiter, skipped, had_rules && delimiter == b'|')?;
    Ok((Sheet { had_short_rule, ..sheet }, rows))
}

/// Excel reads and writes a first line such as `sep=;`.
fn excel_delimiter(text: &str) -> Option<(char, &str)> {
    let (line, rest) = text.split_once('\n')?;
    let mut declared = line.trim_matches('"').strip_prefix("sep=")?.chars();
    declared.next().filter(|_| declared.next().is_none()).map(|delimiter| (delimiter, rest))
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
}

fn single_spaced(text: &str, lines: usize) -> String {
    let mut spaced = String::new();
    for line in text.lines().take(lines) {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            // The mark that numpy.savetxt puts before a header is no field of its own.
            Some("#") => {
                spaced.extend(["\"# ", words.next().unwrap_or_default().trim_matches('"'), "\""])
            }
            first => spaced.extend(first),
        }
        spaced.extend(words.flat_map(|word| [" ", word]));
        spaced.push('\n');
    }
    spaced
}

/// The reader sees no quote that follows a space, as in `"a", "b"`.
fn trimmed(field: &str) -> &str {
    let blank = |c: char| c.is_whitespace() || c == '\u{200b}';
    let field = field.trim_matches(blank);
    let inside = field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(field, |inside| inside.trim_matches(blank))
}

/// The first delimiter under which about as many rows hold an entry as under any.
fn sniff(text: &str) -> u8 {
    let is_entry = |field: &str| {
        let text = drawn::without_emphasis(trimmed(field));
        matches!(FieldKind::of(field::split_unit(text).0), FieldKind::Number | FieldKind::Verdict)
            || words::may_be_entry(text)
    };
    let score = |delimiter: u8| {
        let spaced = (delimiter == b' ').then(|| single_spaced(text, SAMPLE));
        let records = reader(spaced.as_deref().unwrap_or(text), delimiter).into_records();
        let rows =
            records.map_while(Result::ok).filter(|row| row.iter().any(|f| !f.trim().is_empty()));
        let splits_well = |row: &csv::StringRecord| {
            let fields = || row.iter().filter(|field| !field.trim().is_empty()).take(SAMPLE);
            let cut_badly = fields().any(|field| field.trim().ends_with([',', ';']));
            row.len() > 1 && fields().any(is_entry) && (delimiter == b',' || !cut_badly)
        };
        rows.take(SAMPLE).filter(splits_well).count()
    };
    let scores = DELIMITERS.map(score);
    let single_column = text.lines().take(SAMPLE).filter(|line| is_entry(line)).count();
    let best = scores.into_iter().fold(single_column, usize::max);
    let good =
        DELIMITERS.into_iter().zip(scores).find(|&(_, score)| score > 0 && 2 * score >= best);
    // With no entry anywhere, a plausible split gives the clearest error.
    let present =
        || DELIMITERS[..4].iter().copied().find(|d| best == 0 && text.as_bytes().contains(d));
    good.map(|(delimiter, _)| delimiter).or_else(present).unwrap_or(b',')
}

fn read(
    text: &str,
    delimiter: u8,
    skipped: u32,
    is_markdown: bool,
) -> Result<(Sheet, Vec<Row>), TableFault> {
    // Counted first, since the reader holds a whole row, at eight bytes a field.
    if text.bytes().filter(|&byte| byte == delimiter || byte == b'\n').count() > MAX_FIELDS {
        return Err(CsvError::TooLarge(format!("{} million fields", MAX_FIELDS / 1_000_000)).into());
    }
    let mut sheet =
        Sheet { text: String::new(), bounds: vec![0], delimiter, had_short_rule: false };
    let mut rows = Vec::new();
    let (mut reader, mut record) = (reader(text, delimiter), csv::StringRecord::new());
    let mut after_gap = false;
    loop {
        // The reader's position is before the blank lines that it is about to pass over.
        let position = reader.position();
        let blank = text.as_bytes()[position.byte() as usize..].iter().take_while(|&&b| b == b'\n');
        let blank = blank.count() as u32;
        let line = skipped.saturating_add(position.line() as u32 + blank);
        let fault = |reason: String| TableFault::line(line, Advice::error(reason));
        let more = reader.read_record(&mut record).map_err(|error| fault(error.to_string()))?;
        if !more || record.iter().eq([SENTINEL]) {
            return Ok((sheet, rows));
        }
        if record.as_slice().contains(SENTINEL) {
            return Err(fault("a quote is opened and never closed".into()));
        }
        if record.iter().all(|field| trimmed(field).is_empty()) {
            after_gap = true;
            continue;
        }
        let first = sheet.bounds.len() - 1;
        for field in &record {
            let field = trimmed(field);
            sheet.text.push_str(if is_markdown { drawn::without_emphasis(field) } else { field });
            sheet.bounds.push(sheet.text.len() as u32);
        }
        let after_gap = std::mem::take(&mut after_gap) || blank > 0;
        rows.push(Row { first: first as u32, len: record.len() as u32, line, after_gap });
    }
}
