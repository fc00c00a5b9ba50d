//! Between the bytes of Lua's strings and text in UTF-8.

use crate::lua::fault::Fault;
use crate::lua::syntax::{Lexer, TokenKind};

/// Refuses a script in which a string would not have the bytes that Lua gives it.
///
/// A script is hashed, stored and run as `text`, which is UTF-8 with Unix line ends. Making that from the
/// `original` replaces each byte that is not UTF-8, and reads a few odd line ends otherwise than Lua does.
/// That is harmless in a comment. To see whether it touched a string, both are cut into tokens side by side.
pub(in crate::lua) fn check_strings(original: &[u8], text: &str) -> Result<(), Fault> {
    let mut original = original;
    while let Some(rest) = original.strip_prefix("\u{feff}".as_bytes()) {
        original = rest;
    }
    if original == text.as_bytes() {
        return Ok(());
    }
    let (mut before, mut after) = (Lexer::new(original), Lexer::new(text.as_bytes()));
    // A mistake in the text is reported when it is compiled.
    while let Ok(token) = after.next_token()
        && token.kind != TokenKind::End
    {
        let old = before.next_token().ok();
        let TokenKind::Text(_) = token.kind else { continue };
        if old.as_ref().is_some_and(|old| old.kind == token.kind) {
            continue;
        }
        let old_spelling = old.map_or(&[][..], |old| &original[old.span]);
        let (lines_before, problem) = match str::from_utf8(old_spelling) {
            Err(error) => {
                let (valid, rest) = old_spelling.split_at(error.valid_up_to());
                let byte = rest[0];
                let problem = format!(
                    "a string has the byte 0x{byte:02X}, which is not UTF-8; save the script in UTF-8, or write \\x{byte:02X}"
                );
                (valid.iter().filter(|&&byte| byte == b'\n').count(), problem)
            }
            Ok(_) => {
                (0, "a string has mixed line ends; save the script with one kind of them".into())
            }
        };
        return Err(Fault {
            line: Some(token.line as usize + lines_before),
            ..Fault::mistake(&problem)
        });
    }
    Ok(())
}

/// A string of Lua's for a person to read. A byte that is not UTF-8 is shown as its escape, such as `\xE9`.
pub(in crate::lua) fn readable(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    text
}
