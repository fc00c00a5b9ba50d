//! From the bytes of a file to text with Unix line ends.

use crate::{Error, Result};
use std::borrow::Cow;

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and any kind of line end.
///
/// Bytes of a legacy code page become U+FFFD. That is harmless in a comment or a title, and an error in a
/// label or a name.
pub fn decode(bytes: &[u8]) -> Result<String> {
    Ok(normalise(&String::from_utf8_lossy(&to_utf8(bytes)?)))
}

/// Turns UTF-16 and UTF-32 into UTF-8. Other bytes stay as they are, whether they are valid UTF-8 or not.
pub(crate) fn to_utf8(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let owned = |text: Option<String>| text.map(|text| Cow::Owned(text.into_bytes()));
    // Without a mark, the first character gives a wide encoding away, as it is nearly always ASCII.
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => owned(utf32(bytes, u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => owned(utf32(bytes, u32::from_be_bytes)),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => owned(utf16(bytes, u16::from_le_bytes)),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => owned(utf16(bytes, u16::from_be_bytes)),
        _ => Some(Cow::Borrowed(bytes)),
    };
    text.filter(|text| !text.contains(&0)).ok_or_else(|| {
        Error::Format(
            "this is not text, or is cut short; save it as plain text or CSV, in UTF-8".into(),
        )
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

/// Takes off byte-order marks and the end-of-file mark of DOS, and makes all line ends `\n`.
pub(crate) fn normalise(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    // The first is what two conversions to CRLF leave.
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}
