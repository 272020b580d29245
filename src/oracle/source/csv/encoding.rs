//! Text as editors and spreadsheets save it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Why bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DecodeError {
    #[error("it is marked as {0}, but is damaged or cut off")]
    Damaged(&'static str),
    #[error("it mixes UTF-8 with another encoding; save it as UTF-8")]
    Mixed,
    #[error("it is UTF-32; save it as UTF-8")]
    Utf32,
    #[error("it holds binary data, not text")]
    Binary,
}

/// Decodes by byte-order mark; without one as UTF-16, as UTF-8, or else as Windows-1252.
/// Line ends are left as they are.
pub(crate) fn decode_text(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(DecodeError::Utf32);
    }
    let strictly = |encoding: &'static Encoding, bytes| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes)
    };
    let text = if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        strictly(encoding, &bytes[mark..]).ok_or(DecodeError::Damaged(encoding.name()))?
    } else if bytes.contains(&0) {
        strictly(utf16_byte_order(bytes), bytes).ok_or(DecodeError::Binary)?
    } else if let Some(text) = strictly(UTF_8, bytes) {
        text
    } else if mostly_utf8(bytes) {
        return Err(DecodeError::Mixed);
    } else {
        WINDOWS_1252.decode_without_bom_handling(bytes).0
    };
    // DOS programs end a file with Ctrl-Z, and joining files leaves their marks inside.
    let text = text.trim_end_matches('\x1a').replace('\u{feff}', "");
    // Zero bytes in UTF-8 text, read as UTF-16, give ideographs and no line end.
    let misread = Encoding::for_bom(bytes).is_none()
        && bytes.contains(&0)
        && !text.is_ascii()
        && !text.contains(['\n', '\r']);
    if misread || text.contains(|c| matches!(c, '\0'..='\x08' | '\x0e'..='\x1a')) {
        return Err(DecodeError::Binary);
    }
    Ok(text)
}

/// Digits, separators and line ends have a zero high byte, which shows the order.
fn utf16_byte_order(bytes: &[u8]) -> &'static Encoding {
    let zeros = |start| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(0) > zeros(1) { UTF_16BE } else { UTF_16LE }
}

/// Windows-1252 text forms a valid UTF-8 sequence only by rare chance.
fn mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= invalid
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "größe;€\r\n1;2\r\n";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        for bytes in [
            TEXT.as_bytes().to_vec(),
            marked.as_bytes().to_vec(),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            b"gr\xf6\xdfe;\x80\r\n1;2\r\n\x1a".to_vec(),
        ] {
            assert_eq!(decode_text(&bytes).as_deref(), Ok(TEXT), "{bytes:?}");
        }
        assert_eq!(decode_text(b"").as_deref(), Ok(""));
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode_text(b"\xff\xfea\0b"), Err(DecodeError::Damaged("UTF-16LE")));
        assert_eq!(decode_text(b"\xff\xfe\0\0a\0\0\0"), Err(DecodeError::Utf32));
        assert_eq!(decode_text(b"caf\xc3\xa9\ncaf\xe9\n"), Err(DecodeError::Mixed));
        assert_eq!(decode_text(b"a,b\n1,2\n\0\0"), Err(DecodeError::Binary));
        assert_eq!(decode_text(b"a,b\n1,\x002\n3"), Err(DecodeError::Binary));
        assert_eq!(decode_text(b"\x7fELF\x02\x01"), Err(DecodeError::Binary));
    }
}
