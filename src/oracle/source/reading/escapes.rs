//! Dropping the escape codes with which programs colour and place their text.

use std::{borrow::Cow, sync::LazyLock};

use regex::bytes::Regex;

pub(super) const ESCAPE: u8 = 0x1b;

/// Backspaces, and the codes that move the cursor.
static MOVES: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\x08|\x1b8|\x1b\[[0-9;]*[A-Hdfu`]").expect("it is a pattern"));

/// One line without its escape codes. A move of the cursor becomes a tab, so that a number that
/// is drawn over another never joins it.
pub(crate) fn plain(line: &[u8]) -> Cow<'_, [u8]> {
    if !line.contains(&ESCAPE) {
        return line.into();
    }
    let line = MOVES.replace_all(line, b"\t");
    // The crate drops tabs too, which would join columns.
    let columns: Vec<_> =
        line.split(|&byte| byte == b'\t').map(strip_ansi_escapes::strip).collect();
    columns.join(&b'\t').into()
}
