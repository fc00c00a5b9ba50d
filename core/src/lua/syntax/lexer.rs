//! From bytes to tokens, as in section 3.1 of Lua's manual.

use super::tree::{Line, Span};

const KEYWORDS: [&str; 22] = [
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "goto", "if", "in",
    "local", "nil", "not", "or", "repeat", "return", "then", "true", "until", "while",
];
/// Each comes before those with which it begins, so the first that matches is the longest.
const SYMBOLS: [&str; 33] = [
    "(", ")", ",", "==", "=", "...", "..", ".", "::", ":", "+", "-", "*", "//", "/", "%", "^", "#",
    "&", "|", "~=", "~", "<<", "<=", "<", ">>", ">=", ">", "{", "}", "[", "]", ";",
];

/// Why a text is not Lua.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub line: Line,
    pub message: String,
}

pub(super) type Parsed<T> = Result<T, SyntaxError>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::lua) enum TokenKind {
    Name,
    Numeral,
    /// A string literal, with the bytes that it stands for.
    Text(Vec<u8>),
    /// A keyword, an operator or a mark of punctuation.
    Symbol(&'static str),
    /// The end of the text.
    End,
}

#[derive(Clone, Debug)]
pub(in crate::lua) struct Token {
    pub(in crate::lua) kind: TokenKind,
    pub(in crate::lua) span: Span,
    /// The line on which it begins.
    pub(in crate::lua) line: Line,
}

/// A place in a text, from which tokens are read one by one.
#[derive(Clone)]
pub(in crate::lua) struct Lexer<'t> {
    bytes: &'t [u8],
    pub(super) at: usize,
    line: Line,
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl<'t> Lexer<'t> {
    /// Begins after a first line such as `#!/bin/lua`, as Lua does with a file.
    pub(in crate::lua) fn new(bytes: &'t [u8]) -> Self {
        let mut lexer = Self { bytes, at: 0, line: 1 };
        if bytes.starts_with(b"#") {
            lexer.skip_rest_of_line();
        }
        lexer
    }

    pub(in crate::lua) fn next_token(&mut self) -> Parsed<Token> {
        self.skip_spaces_and_comments()?;
        let (start, line) = (self.at, self.line);
        let kind = match *self.rest() {
            [] => TokenKind::End,
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.numeral()?,
            [quote @ (b'"' | b'\''), ..] => TokenKind::Text(self.quoted_string(quote)?),
            [first, ..] if is_in_name(first) => self.name_or_keyword(),
            _ => match self.long_string()? {
                Some(bytes) => TokenKind::Text(bytes),
                None => self.symbol()?,
            },
        };
        Ok(Token { kind, span: start..self.at, line })
    }

    pub(super) fn rest(&self) -> &'t [u8] {
        &self.bytes[self.at..]
    }

    pub(super) fn fail<T>(&self, message: &str) -> Parsed<T> {
        Err(SyntaxError { line: self.line, message: message.into() })
    }

    /// Skips the bytes of which `test` holds, and gives them. They must not include a line end.
    pub(super) fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'t [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| test(byte)).count();
        self.at += length;
        &rest[..length]
    }

    /// Skips one line end, if there is one here.
    pub(super) fn skip_line_end(&mut self) -> bool {
        self.at += match self.rest() {
            [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
            [b'\r' | b'\n', ..] => 1,
            _ => return false,
        };
        self.line = self.line.saturating_add(1);
        true
    }

    pub(super) fn skip_spaces(&mut self) {
        loop {
            self.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\x0b' | b'\x0c'));
            if !self.skip_line_end() {
                return;
            }
        }
    }

    fn skip_rest_of_line(&mut self) {
        self.take_while(|byte| !matches!(byte, b'\r' | b'\n'));
    }

    fn skip_spaces_and_comments(&mut self) -> Parsed<()> {
        self.skip_spaces();
        while self.rest().starts_with(b"--") {
            self.at += 2;
            if self.long_string()?.is_none() {
                self.skip_rest_of_line();
            }
            self.skip_spaces();
        }
        Ok(())
    }

    fn name_or_keyword(&mut self) -> TokenKind {
        let word = self.take_while(is_in_name);
        let keyword = KEYWORDS.into_iter().find(|keyword| keyword.as_bytes() == word);
        keyword.map_or(TokenKind::Name, TokenKind::Symbol)
    }

    fn symbol(&mut self) -> Parsed<TokenKind> {
        let is_here = |symbol: &&str| self.rest().starts_with(symbol.as_bytes());
        let Some(symbol) = SYMBOLS.into_iter().find(is_here) else {
            return self.fail("unexpected symbol");
        };
        self.at += symbol.len();
        Ok(TokenKind::Symbol(symbol))
    }

    fn numeral(&mut self) -> Parsed<TokenKind> {
        let is_hexadecimal = matches!(self.rest(), [b'0', b'x' | b'X', ..]);
        let (radix, exponent_mark) = if is_hexadecimal { (16, b'p') } else { (10, b'e') };
        if is_hexadecimal {
            self.at += 2;
        }
        let mantissa = self.take_while(|byte| byte == b'.' || char::from(byte).is_digit(radix));
        let points = mantissa.iter().filter(|&&byte| byte == b'.').count();
        let mut is_complete = points <= 1 && mantissa.len() > points;
        if self.rest().first().is_some_and(|byte| byte.eq_ignore_ascii_case(&exponent_mark)) {
            let is_signed = matches!(self.rest(), [_, b'+' | b'-', ..]);
            self.at += 1 + usize::from(is_signed);
            is_complete &= !self.take_while(|byte| byte.is_ascii_digit()).is_empty();
        }
        let runs_on = self.rest().first().is_some_and(|&byte| byte == b'.' || is_in_name(byte));
        if is_complete && !runs_on { Ok(TokenKind::Numeral) } else { self.fail("malformed number") }
    }
}
