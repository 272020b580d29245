//! Finding the last JSON object in a program's output.

use crate::text::quoted;

/// Text that opens more brackets than this is no report. The limit keeps the search linear.
const MAX_OPEN: usize = 64;

/// The text of the last object that is no part of another. It may span lines and follow a label.
///
/// # Errors
///
/// If there is none, or the last is cut short: an earlier one would be an earlier result.
pub(super) fn last_object(output: &str) -> Result<Option<&str>, String> {
    let (mut last, mut from) = (Ok(None), 0);
    while let Some(start) = output[from..].find('{').map(|at| from + at) {
        from = start + 1;
        if !output[from..].trim_start().starts_with('"') {
            continue;
        }
        last = match length(&output[start..]) {
            None => Err((start, "is cut short")),
            Some(length) => {
                from = start + length;
                let is_a_field = last.is_err() && output[..start].trim_end().ends_with("\":");
                if is_a_field {
                    last
                } else if output[from..].trim_start().starts_with([',', ']', '}']) {
                    Err((start, "is part of a list, or of an object that is too long"))
                } else {
                    Ok(Some(&output[start..from]))
                }
            }
        };
    }
    last.map_err(|(start, fault)| {
        format!("the command's last JSON object {fault}: {}", quoted(output[start..].trim_end()))
    })
}

/// How far the bracket at the start of `text` reaches.
fn length(text: &str) -> Option<usize> {
    let (mut open, mut in_string, mut escaped) = (0, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'\n' if in_string => return None,
            b'"' if !escaped => in_string = !in_string,
            b'{' if !in_string && open == MAX_OPEN => return None,
            b'{' if !in_string => open += 1,
            b'}' if !in_string && open == 1 => return Some(at + 1),
            b'}' if !in_string => open -= 1,
            _ => {}
        }
        escaped = byte == b'\\' && !escaped;
    }
    None
}
