//! A string has the bytes that Lua gives it, or the script is refused.

use super::{failure, lengths, script};
use linemeet_core::lua::Script;
use linemeet_core::text;

#[test]
fn a_string_that_decoding_would_change_is_refused_with_its_line() {
    for (bytes, line, words) in [
        (&b"-- caf\xe9\nlocal n = #'\xe9'"[..], 2, "0xE9, which is not UTF-8"),
        (b"\xef\xbb\xbf#!/bin/lua \xff\r\n\r\nx = \"a\xe8\"", 3, "write \\xE8"),
        (b"x = [[\none\ntw\xf6\n]]", 3, "0xF6"),
        (b"x = '\xc3\xa9' .. '\xc3'", 1, "0xC3"),
        // Lua reads the first as one line end, and the second as two.
        (b"\nx = [[a\n\rb]]", 2, "mixed line ends"),
        (b"\nx = [[a\r\r\nb]]", 2, "mixed line ends"),
        (b"\nx = 'a\\\r\r\nb'", 2, "mixed line ends"),
    ] {
        let message = Script::decode("mine.lua", bytes).unwrap_err().to_string();
        let is_right =
            message.starts_with(&format!("mine.lua:{line}: ")) && message.contains(words);
        assert!(is_right, "{}: {message}", bytes.escape_ascii());
    }
    assert!(Script::new("mine.lua", "function phase() return [[a\n\rb]] end").is_err());
}

#[test]
fn all_else_is_decoded_like_any_text() {
    let wide: Vec<u8> = "x = '\u{e9}'\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        &b"-- caf\xe9 'x\xe9'\nx = 1 --[[ \xff\n\xfe ]] y = 'a'"[..],
        "x = '\u{fffd}\u{e9}' -- ".as_bytes(),
        b"x = [[\r\na\r\nb\rc]] .. 'd\\\r\ne'\r\r\ny = 2\x1a",
        &wide,
    ] {
        assert_eq!(Script::decode("mine.lua", bytes), text::decode(bytes));
    }
}

#[test]
fn an_escape_gives_one_byte_everywhere() {
    let body = r#"
        agent.memory.text = (agent.memory.text or '') .. '\xe9'
        assert('\xe9' ~= '\xe8' and '\xe9' .. (1 << 64) == '\23318446744073709551616')
        agent:wait(#agent.memory.text)"#;
    assert_eq!(lengths(&script(body).unwrap(), 3), Ok(vec![1, 2, 3]));
    assert!(failure(r"error('caf\xe9')").contains(r"caf\xE9"));

    // A witness could not store such a parameter, so it is none.
    let text = r"params = { k = 1, word = '\xe9', ['\xe8'] = 2 } function phase() end";
    let script = Script::new("mine.lua", text).unwrap();
    assert_eq!(Vec::from_iter(script.defaults().keys()), ["k"]);
}
