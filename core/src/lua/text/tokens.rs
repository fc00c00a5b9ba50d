//! The tokens of a script.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    String,
    /// A keyword or an operator. Also the end of the text, which is empty.
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    /// The spaces and comments before it.
    pub(super) gap: &'a str,
    pub(super) line: usize,
}

const KEYWORDS: [&str; 22] = [
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "goto", "if", "in",
    "local", "nil", "not", "or", "repeat", "return", "then", "true", "until", "while",
];
const LONG_SYMBOLS: [&str; 10] = ["...", "..", "==", "~=", "<=", ">=", "<<", ">>", "//", "::"];

pub(super) struct Tokens<'a>(Vec<Token<'a>>);

impl<'a> Tokens<'a> {
    pub(super) fn of(mut rest: &'a str) -> Self {
        let mut tokens = Vec::new();
        let mut line = 1;
        loop {
            let (gap, after) = rest.split_at(gap_len(rest));
            let (kind, len) = token(after);
            let text = &after[..len];
            line += gap.matches('\n').count();
            tokens.push(Token { kind, text, gap, line });
            if len == 0 {
                return Self(tokens);
            }
            line += text.matches('\n').count();
            rest = &after[len..];
        }
    }

    /// With the end of the text.
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Outside the text, its end. So `index.wrapping_sub(1)` is safe.
    pub(super) fn at(&self, index: usize) -> Token<'a> {
        self.0[index.min(self.0.len() - 1)]
    }

    pub(super) fn text(&self, index: usize) -> &'a str {
        self.at(index).text
    }

    pub(super) fn before(&self, index: usize) -> &'a str {
        self.text(index.wrapping_sub(1))
    }
}

fn gap_len(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c']);
        let Some(comment) = rest.strip_prefix("--") else { return text.len() - rest.len() };
        let len =
            long_bracket(comment).or_else(|| comment.find(['\n', '\r'])).unwrap_or(comment.len());
        rest = &comment[len..];
    }
}

/// The length of `[==[ ... ]==]`, if the text begins with one.
fn long_bracket(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('[')?.trim_start_matches('=').strip_prefix('[')?;
    let opening = text.len() - inner.len();
    let closing = format!("]{}]", "=".repeat(opening - 2));
    Some(inner.find(&closing).map_or(text.len(), |end| 2 * opening + end))
}

fn token(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let until = |ends: &mut dyn FnMut(usize) -> bool| (1..bytes.len()).find(|&i| ends(i));
    let is_word = |i: usize| bytes[i].is_ascii_alphanumeric() || bytes[i] == b'_';
    match *bytes {
        [] => (Kind::Symbol, 0),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let exponent = if matches!(bytes, [b'0', b'x' | b'X', ..]) { b'p' } else { b'e' };
            let is_sign = |i: usize| {
                b"+-".contains(&bytes[i]) && bytes[i - 1].eq_ignore_ascii_case(&exponent)
            };
            let end = until(&mut |i| !(is_word(i) || bytes[i] == b'.' || is_sign(i)));
            (Kind::Number, end.unwrap_or(bytes.len()))
        }
        _ if is_word(0) => {
            let len = until(&mut |i| !is_word(i)).unwrap_or(bytes.len());
            (if KEYWORDS.contains(&&text[..len]) { Kind::Symbol } else { Kind::Name }, len)
        }
        [quote @ (b'"' | b'\''), ..] => {
            let mut is_escaped = false;
            let end = until(&mut |i| {
                let closes = !is_escaped && bytes[i] == quote;
                is_escaped = !is_escaped && bytes[i] == b'\\';
                closes
            });
            (Kind::String, end.map_or(bytes.len(), |end| end + 1))
        }
        _ => match (long_bracket(text), LONG_SYMBOLS.iter().find(|&long| text.starts_with(long))) {
            (Some(len), _) => (Kind::String, len),
            (_, Some(long)) => (Kind::Symbol, long.len()),
            _ => (Kind::Symbol, text.chars().next().map_or(0, char::len_utf8)),
        },
    }
}

/// The text with a first line such as `#!/bin/lua` made a comment.
pub(in crate::lua) fn without_shebang(text: &str) -> String {
    [if text.starts_with('#') { "--" } else { "" }, text].concat()
}
