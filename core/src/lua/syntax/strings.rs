//! String literals, and the bytes that they stand for.

use super::lexer::{Lexer, Parsed};

impl Lexer<'_> {
    /// A string between two of `quote`, the first of which is here.
    pub(super) fn quoted_string(&mut self, quote: u8) -> Parsed<Vec<u8>> {
        self.at += 1;
        let mut bytes = Vec::new();
        loop {
            let byte = match *self.rest() {
                [] | [b'\r' | b'\n', ..] => return self.fail("unfinished string"),
                [byte, ..] => byte,
            };
            self.at += 1;
            match byte {
                b'\\' => self.escape(&mut bytes)?,
                _ if byte == quote => return Ok(bytes),
                _ => bytes.push(byte),
            }
        }
    }

    /// Reads what follows a backslash, and appends what it stands for.
    fn escape(&mut self, bytes: &mut Vec<u8>) -> Parsed<()> {
        if self.skip_line_end() {
            bytes.push(b'\n');
            return Ok(());
        }
        let Some(&letter) = self.rest().first() else { return self.fail("unfinished string") };
        if letter.is_ascii_digit() {
            let code = u8::try_from(self.digits(10, 1, 3)?);
            bytes.push(code.or_else(|_| self.fail("decimal escape too large"))?);
            return Ok(());
        }
        self.at += 1;
        match letter {
            b'a' => bytes.push(0x07),
            b'b' => bytes.push(0x08),
            b't' => bytes.push(b'\t'),
            b'n' => bytes.push(b'\n'),
            b'v' => bytes.push(0x0b),
            b'f' => bytes.push(0x0c),
            b'r' => bytes.push(b'\r'),
            b'\\' | b'"' | b'\'' => bytes.push(letter),
            b'x' => bytes.push(self.digits(16, 2, 2)? as u8),
            b'z' => self.skip_spaces(),
            b'u' => {
                self.brace(b'{')?;
                let code_point = self.digits(16, 1, usize::MAX)?;
                self.brace(b'}')?;
                if code_point >= 1 << 31 {
                    return self.fail("UTF-8 value too large");
                }
                push_utf8(code_point, bytes);
            }
            _ => return self.fail("invalid escape sequence"),
        }
        Ok(())
    }

    /// The value of a row of `fewest` to `most` digits. It saturates.
    fn digits(&mut self, radix: u32, fewest: usize, most: usize) -> Parsed<u32> {
        let digits = self.rest().iter().take(most);
        let digits = digits.map_while(|&byte| char::from(byte).to_digit(radix));
        let (mut value, mut count) = (0_u32, 0);
        for digit in digits {
            value = value.saturating_mul(radix).saturating_add(digit);
            count += 1;
        }
        self.at += count;
        if count < fewest { self.fail("invalid escape sequence") } else { Ok(value) }
    }

    fn brace(&mut self, brace: u8) -> Parsed<()> {
        if self.rest().first() != Some(&brace) {
            return self.fail("invalid escape sequence");
        }
        self.at += 1;
        Ok(())
    }

    /// The contents of `[==[ ... ]==]`, with any number of equals signs, if that begins here.
    pub(super) fn long_string(&mut self) -> Parsed<Option<Vec<u8>>> {
        let Some(opening) = self.long_bracket(b'[') else { return Ok(None) };
        self.at += opening;
        // A line end right after the opening bracket is not part of the string.
        self.skip_line_end();
        let mut bytes = Vec::new();
        while self.long_bracket(b']') != Some(opening) {
            if self.skip_line_end() {
                bytes.push(b'\n');
            } else if let Some(&byte) = self.rest().first() {
                bytes.push(byte);
                self.at += 1;
            } else {
                return self.fail("unfinished long string or comment");
            }
        }
        self.at += opening;
        Ok(Some(bytes))
    }

    /// The length of two of `bracket` with only equals signs between them, if that is here.
    fn long_bracket(&self, bracket: u8) -> Option<usize> {
        let inner = self.rest().strip_prefix(&[bracket])?;
        let signs = inner.iter().take_while(|&&byte| byte == b'=').count();
        (inner.get(signs) == Some(&bracket)).then_some(signs + 2)
    }
}

/// Appends a code point in the original UTF-8, which has up to six bytes and takes any value below 2^31.
fn push_utf8(code_point: u32, bytes: &mut Vec<u8>) {
    let continuations = match code_point {
        ..0x80 => return bytes.push(code_point as u8),
        0x80..0x800 => 1,
        0x800..0x1_0000 => 2,
        0x1_0000..0x20_0000 => 3,
        0x20_0000..0x400_0000 => 4,
        _ => 5,
    };
    // The first byte begins with as many ones as there are bytes. Each of the others holds six bits.
    let leading_ones = 0xff_u8 << (7 - continuations);
    bytes.push(leading_ones | (code_point >> (6 * continuations)) as u8);
    for place in (0..continuations).rev() {
        bytes.push(0x80 | ((code_point >> (6 * place)) as u8 & 0x3f));
    }
}
