//! The bytes of a file, with the text that they stand for.
//!
//! Decoding loses the encoding, its byte-order mark, the kind of each line end, and all bytes that are not
//! UTF-8. So an edit is made on the text, and the bytes of what it keeps are then copied from the file.

use crate::error::{Error, Result};
use crate::layout::Span;
use linemeet_core::text::decode;

/// What [`decode`] reads as one line end, the longest first. Each conversion to CRLF adds a `\r`.
const LINE_ENDS: [&str; 5] = ["\r\r\r\n", "\r\r\n", "\r\n", "\r", "\n"];
const BYTE_ORDER_MARK: char = '\u{feff}';
/// With this, DOS marks the end of a file.
const END_MARK: char = '\u{1a}';

/// A part of an edited text.
pub(crate) enum Piece {
    /// This part of the old text.
    Old(Span),
    New(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
    Utf32Little,
    Utf32Big,
}

impl Encoding {
    const ALL: [Self; 5] =
        [Self::Utf8, Self::Utf16Little, Self::Utf16Big, Self::Utf32Little, Self::Utf32Big];

    fn encode(self, character: char, bytes: &mut Vec<u8>) {
        let mut units = [0; 2];
        let units = character.encode_utf16(&mut units).iter();
        match self {
            Self::Utf8 => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            Self::Utf16Little => bytes.extend(units.flat_map(|unit| unit.to_le_bytes())),
            Self::Utf16Big => bytes.extend(units.flat_map(|unit| unit.to_be_bytes())),
            Self::Utf32Little => bytes.extend(u32::from(character).to_le_bytes()),
            Self::Utf32Big => bytes.extend(u32::from(character).to_be_bytes()),
        }
    }
}

/// Goes through the bytes of a file, on the guess that it has this encoding.
struct Scanner<'a> {
    encoding: Encoding,
    rest: &'a [u8],
    expected: Vec<u8>,
}

impl Scanner<'_> {
    /// Passes over the characters if they come next, and says whether they did.
    fn skip(&mut self, characters: impl IntoIterator<Item = char>) -> bool {
        self.expected.clear();
        for character in characters {
            self.encoding.encode(character, &mut self.expected);
        }
        let Some(rest) = self.rest.strip_prefix(&self.expected[..]) else { return false };
        self.rest = rest;
        true
    }

    /// The same for the bytes, not UTF-8, that decoding replaces by one U+FFFD.
    fn skip_invalid(&mut self) -> bool {
        let Some(chunk) = self.rest.utf8_chunks().next() else { return false };
        if self.encoding != Encoding::Utf8 || !chunk.valid().is_empty() {
            return false;
        }
        self.rest = &self.rest[chunk.invalid().len()..];
        true
    }
}

pub(crate) struct Source<'a> {
    bytes: &'a [u8],
    /// With Unix line ends, and without the marks at its beginning and end.
    pub(crate) text: String,
    encoding: Encoding,
    /// The file's first line end, which new lines get too.
    line_end: &'static str,
    /// For each offset in the text, up to its length, the offset in the file of the character there.
    offsets: Vec<usize>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Result<Self> {
        let refusal = |cause: String| Error { line: 1, cause };
        let text = decode(bytes).map_err(|error| refusal(error.to_string()))?;
        // Only in the right encoding do the bytes spell the text. A wrong one fails within the first characters.
        let source = Encoding::ALL.into_iter().find_map(|it| Self::aligned(bytes, &text, it));
        source.ok_or_else(|| refusal("its encoding cannot be kept; save it in UTF-8".into()))
    }

    /// Finds each character of `text` in `bytes`.
    fn aligned(bytes: &'a [u8], text: &str, encoding: Encoding) -> Option<Self> {
        let mut scanner = Scanner { encoding, rest: bytes, expected: Vec::new() };
        let mut offsets = Vec::new();
        let mut line_end = None;
        while scanner.skip([BYTE_ORDER_MARK]) {}
        for character in text.chars() {
            offsets.resize(offsets.len() + character.len_utf8(), bytes.len() - scanner.rest.len());
            if character == '\n' {
                let found = LINE_ENDS.into_iter().find(|end| scanner.skip(end.chars()))?;
                line_end.get_or_insert(found);
            } else if !scanner.skip([character]) && !scanner.skip_invalid() {
                return None;
            }
        }
        offsets.push(bytes.len() - scanner.rest.len());
        while scanner.skip([END_MARK]) {}
        let line_end = line_end.unwrap_or("\n");
        let is_whole = scanner.rest.is_empty();
        is_whole.then(|| Self { bytes, text: text.into(), encoding, line_end, offsets })
    }

    /// The bytes of the file that has the edited text.
    pub(crate) fn edited(&self, pieces: &[Piece]) -> Vec<u8> {
        let mut bytes = self.bytes[..self.offsets[0]].to_vec();
        for piece in pieces {
            match piece {
                Piece::Old(span) => {
                    bytes.extend(&self.bytes[self.offsets[span.start]..self.offsets[span.end]]);
                }
                Piece::New(text) => {
                    for character in text.replace('\n', self.line_end).chars() {
                        self.encoding.encode(character, &mut bytes);
                    }
                }
            }
        }
        bytes.extend(&self.bytes[self.offsets[self.text.len()]..]);
        bytes
    }
}
