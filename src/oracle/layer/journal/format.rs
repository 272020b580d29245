//! A journal as a whole: its header, its lines, and a last line that may be torn.

use serde::{Deserialize, de::IgnoredAny};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::line::{self, Line};

/// Version 2 only adds fields, so one digit in the header turns version 1 into it.
const VERSION: u64 = 2;
pub(super) const VERSION_DIGIT: u8 = b'0' + VERSION as u8;
/// How every version's first line starts.
const MAGIC: &[u8] = br#"{"monoseek_journal":"#;
/// An editor may have put a byte-order mark first.
const BOM: &[u8] = "\u{feff}".as_bytes();

/// The first line, which ties a journal to its source without giving the source away.
#[derive(Debug, Deserialize)]
pub(super) struct JournalHeader {
    salt: String,
    source: String,
}

impl JournalHeader {
    pub(super) fn new(salt: String, identity: &[String]) -> Self {
        Self { source: digest(&salt, identity), salt }
    }

    pub(super) fn is_for(&self, identity: &[String]) -> bool {
        self.source == digest(&self.salt, identity)
    }

    pub(super) fn line(&self) -> String {
        let Self { salt, source } = self;
        format!("{{\"monoseek_journal\":{VERSION},\"salt\":\"{salt}\",\"source\":\"{source}\"}}\n")
    }
}

fn digest(salt: &str, identity: &[String]) -> String {
    let mut hash = Sha256::new();
    for part in std::iter::once(salt).chain(identity.iter().map(String::as_str)) {
        hash.update(format!("{}:{part}", part.len()));
    }
    format!("{:x}", hash.finalize())
}

/// All that a journal holds.
#[derive(Debug, Default)]
pub(super) struct JournalContents {
    /// `None` if the journal is new.
    pub(super) header: Option<JournalHeader>,
    /// In a journal of version 1, the offset of that digit.
    pub(super) old_version_at: Option<usize>,
    pub(super) lines: Vec<Line>,
    /// How many bytes come before a torn last line.
    pub(super) intact: usize,
}

#[derive(Debug, PartialEq)]
pub(super) enum JournalFault {
    NotAJournal,
    Newer(u64),
    Damaged { line: usize, reason: String },
}

/// Whether a file that starts with these bytes is worth reading to its end.
pub(super) fn may_be_journal(start: &[u8]) -> bool {
    let key = &MAGIC[1..MAGIC.len() - 1];
    MAGIC.starts_with(start)
        || is_utf16(start)
        || start.windows(key.len()).any(|window| window == key)
}

/// Whether this is a journal that an editor or a shell's redirection has saved as UTF-16.
fn is_utf16(start: &[u8]) -> bool {
    let narrow = start.iter().skip(2).take(2 * MAGIC.len()).filter(|&&byte| byte != 0);
    matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) && narrow.eq(MAGIC)
}

/// Reads a whole journal.
pub(super) fn parse(bytes: &[u8]) -> Result<JournalContents, JournalFault> {
    if is_utf16(bytes) {
        return Err(JournalFault::Damaged {
            line: 1,
            reason: "it is UTF-16, not UTF-8".to_owned(),
        });
    }
    let mut contents = JournalContents::default();
    for (line, text) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
        let end = contents.intact + text.len();
        let json = text.strip_prefix(BOM).unwrap_or(text).trim_ascii();
        if json.is_empty() {
            // A blank line says nothing.
        } else if contents.header.is_some() {
            match line::read(json, line) {
                Ok(read) => contents.lines.push(read),
                Err(_) if end == bytes.len() && is_torn(text) => return Ok(contents),
                Err(reason) => return Err(JournalFault::Damaged { line, reason }),
            }
        } else if text == bytes
            && is_torn(text)
            && text.iter().zip(MAGIC).all(|(a, b)| a == b)
            && may_be_journal(text)
        {
            return Ok(contents);
        } else {
            let (header, old_version) = parse_header(json, line)?;
            contents.header = Some(header);
            contents.old_version_at =
                old_version.map(|digit| digit.as_ptr().addr() - bytes.as_ptr().addr());
        }
        contents.intact = end;
    }
    if contents.header.is_none() && !bytes.is_empty() {
        Err(JournalFault::NotAJournal)
    } else {
        Ok(contents)
    }
}

/// Whether a write that was cut short could have left this. A power cut may leave zeros.
fn is_torn(text: &[u8]) -> bool {
    let mut values =
        serde_json::Deserializer::from_slice(text.trim_ascii_end()).into_iter::<IgnoredAny>();
    match values.next() {
        Some(Err(error)) => error.is_eof() || text.contains(&0) || !text.ends_with(b"\n"),
        // Whole lines that were run together are damage, and dropping them would lose them all.
        _ => text[values.byte_offset()..].starts_with(&[0]),
    }
}

/// The header and, if it is of version 1, the text of that digit within `json`.
fn parse_header(json: &[u8], line: usize) -> Result<(JournalHeader, Option<&str>), JournalFault> {
    #[derive(Deserialize)]
    struct FormatVersion<'a> {
        #[serde(borrow)]
        monoseek_journal: &'a RawValue,
    }
    let damaged =
        || JournalFault::Damaged { line, reason: "it is not a journal's header".to_owned() };
    let version = serde_json::from_slice::<FormatVersion<'_>>(json).ok();
    let digits = version.filter(|_| json.starts_with(b"{")).map(|v| v.monoseek_journal.get());
    match digits.and_then(|digits| digits.parse().ok()) {
        Some(version @ 1..=VERSION) => {
            let header = serde_json::from_slice(json).map_err(|_| damaged())?;
            Ok((header, digits.filter(|_| version < VERSION)))
        }
        Some(version) if version > VERSION => Err(JournalFault::Newer(version)),
        _ if json.starts_with(MAGIC) => Err(damaged()),
        _ => Err(JournalFault::NotAJournal),
    }
}
