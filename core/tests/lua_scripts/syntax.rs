//! Our parser against Lua's own, and what is read from the syntax tree.

use super::{Random, failure, lengths, script};
use linemeet_core::Algorithm;
use linemeet_core::lua::Script;
use linemeet_core::lua::syntax::{ExpressionKind, StatementKind, parse};

/// Every rule of the grammar, with a space between any two tokens.
const GRAMMAR: &str = "local a < const > , b = 1 , ... ; ; local function f ( x , ... ) return ; end \
    function t . u : v ( ... ) return ... , f 'x' { } end while a do break ; x = 1 end \
    repeat local z until z if a then ; elseif b then goto l else do end end :: l :: \
    for i = 1 , 2 , 3 do end for k , v in f , t do end t [ 1 ] . x , y = - a ^ # b .. ~ 1 , not nil \
    ( f ) : m ( true , false ) x = { 1 , [ 2 ] = 3 ; y = function ( ) end , } \
    x = a + b - 1 * 2 / 3 // 4 % 5 << 6 >> 7 & 8 | 9 ~ 0 < 1 and a <= b or a > b == a >= b ~= a";

/// What Lua's compiler refuses for another reason than the grammar.
const BEYOND_GRAMMAR: [&str; 5] =
    ["no visible label", "break outside", "const variable", "outside a vararg", "jumps into"];

#[test]
fn the_parser_accepts_what_lua_accepts() {
    let lua = mlua::Lua::new();
    let tokens: Vec<_> = GRAMMAR.split(' ').collect();
    let mut random = Random(7);
    let mut counts = [0, 0];
    for round in 0..6000 {
        let mut changed = tokens.clone();
        for _ in 0..(round + 2) / 3 % 3 {
            let place = random.below(changed.len());
            match random.below(3) {
                0 => _ = changed.remove(place),
                1 => changed.insert(place, random.pick(&tokens)),
                _ => changed[place] = random.pick(&tokens),
            }
        }
        // A text that begins with `#` has a shebang for us, and not for this way of loading.
        changed.insert(0, ";");
        let text = changed.join(random.pick(&[" ", "\x0c", "\x0b\n", " --\n", " --[=[]]]=]"]));
        let verdict = lua.load(&text).into_function().map_err(|error| error.to_string());
        if verdict.as_ref().is_err_and(|why| BEYOND_GRAMMAR.iter().any(|it| why.contains(it))) {
            continue;
        }
        assert_eq!(parse(&text).is_ok(), verdict.is_ok(), "{text}\n{verdict:?}");
        counts[usize::from(verdict.is_ok())] += 1;
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn literals_are_read_as_lua_reads_them() {
    let lua = mlua::Lua::new();
    let in_strings = [
        "a",
        "\u{e9}",
        "\\",
        "\\",
        "\\z",
        "\\x",
        "\\u{",
        "}",
        "\\u{7FFFFFFF}",
        "\\u{7ff}",
        "\\u{800}",
        "\\u{10000}",
        "\\u{3FFFFFF}",
        "0",
        "25",
        "6",
        "f",
        "n",
        "v",
        "b",
        "r",
        "t",
        " ",
        "\n",
        "\r",
        "\x0c",
        "]",
        "=",
        "\"",
        "'",
    ];
    let in_numerals = ["0", "1", "9", "0x", "0X", ".", "e", "E", "p", "P", "f", "+", "-", "_"];
    let mut random = Random(8);
    let mut strings = 0;
    for _ in 0..30_000 {
        let (open, pieces, close) = random.pick(&[
            ("'", &in_strings[..], "'"),
            ("\"", &in_strings, "\""),
            ("[[", &in_strings, "]]"),
            ("[=[", &in_strings, "]=]"),
            ("", &in_numerals, ""),
        ]);
        let inner: String = (0..random.below(6)).map(|_| random.pick(pieces)).collect();
        let text = format!("return {open}{inner}{close}");
        let theirs = lua.load(&text).into_function();
        let ours = parse(&text);
        assert_eq!(ours.is_ok(), theirs.is_ok(), "{text:?}");
        if let (Ok(chunk), Ok(function)) = (ours, theirs)
            && let StatementKind::Return(values) = &chunk.main.body[0].kind
            && let Some(ExpressionKind::Text(bytes)) = values.first().map(|value| &value.kind)
        {
            let expected: mlua::String = function.call(()).unwrap();
            assert_eq!(bytes[..], expected.as_bytes()[..], "{text:?}");
            strings += 1;
        }
    }
    assert!(strings > 10_000, "{strings}");
}

#[test]
fn a_long_row_of_elseifs_takes_the_first_arm_that_holds() {
    for arms in [64, 65, 128, 129, 30_000] {
        let row: String = (2..=arms).map(|k| format!("elseif x<={k} then y={k} ")).collect();
        let wanted = [1, 63, 64, 65, 66, 128, 129, arms, arms + 1];
        let body = format!(
            "local x, y = ({{ {} }})[i + 1] if x<=1 then y=1 {row} else y=0 end agent:wait(y + 1)",
            wanted.map(|x| x.to_string()).join(", ")
        );
        let expected = wanted.map(|x| if x <= arms { x + 1 } else { 1 });
        assert_eq!(lengths(&script(&body).unwrap(), wanted.len()), Ok(expected.into()));
    }
}

#[test]
fn a_long_row_of_ands_or_ors_stops_at_the_operand_that_decides() {
    for (operator, decides) in [("and", "false"), ("or", "true")] {
        for operands in [65, 66, 4200, 60_000] {
            let row = vec!["f()"; operands as usize].join(operator);
            let row = row.replace(operator, &format!("{operator} "));
            let body = format!(
                "local calls, last = 0, ({{ 1, 64, 65, {operands}, 0 }})[i + 1]
                 local function f() calls = calls + 1 return (calls == last) == {decides} end
                 local value = {row}
                 assert((value == {decides}) == (last > 0))
                 agent:wait(calls)"
            );
            assert_eq!(
                lengths(&script(&body).unwrap(), 5),
                Ok(vec![1, 64, 65, operands, operands])
            );
        }
    }
}

#[test]
fn a_mistake_in_a_long_script_has_its_line() {
    let row = "elseif i then\n".repeat(40_000);
    let message = failure(&format!("if i then\n{row}x = = 1 end"));
    assert_eq!(message, "mine.lua:40003: unexpected symbol near '='");
}

#[test]
fn a_long_list_of_choices_keeps_the_first_of_each() {
    let text = "params = { k = 1 } space = { k = {} } function phase() end
        for n = 0, 199999 do space.k[n + 1] = n // 2 end";
    let space = Script::new("mine.lua", text).unwrap().space().unwrap();
    let expected = (0..100_000).map(linemeet_core::Param::Integer).collect();
    assert!(space == [("k".into(), linemeet_core::lua::Domain::Choices(expected))]);
}

#[test]
fn a_use_of_the_index_is_found_by_scope_and_not_by_name() {
    for (body, is_sure) in [
        ("for i = 1, 3 do agent:wait(i) end", true),
        ("local t = { i = 2 } agent:wait(t.i) goto i ::i::", true),
        ("local function f(i) return i + 1 end agent:wait(f(1))", true),
        ("local is_first = not (i > 0) agent:wait(is_first and 1 or 2)", true),
        ("local i = i agent:wait(i + 1)", false),
        ("for i = 1, i do agent:wait(1) end", false),
        ("do local i = 1 end agent:wait(i)", false),
        ("repeat local i = 1 until i agent:wait(i)", false),
        ("local function f() return i end agent:wait(f())", false),
        ("agent:wait(#(0 < 1 and 'x' .. i))", false),
        ("agent:wait(i == 0 .. '' and 1 or 2)", false),
    ] {
        let text = format!("repeats_from = 1 function phase(i, agent)\n{body}\nend");
        assert_eq!(Script::new("mine.lua", &text).unwrap().repeats_surely(), is_sure, "{body}");
    }
}
