//! The interpreter against the sandbox, on one line whose labels are known: a differential test.
//!
//! `library` goes through the functions and operators. The tests here go through the grammar, the literals,
//! and the sandbox's limits. Those in `tests/interpreter` have many labels at once, and so fork and merge.

mod both;
mod library;

use both::Both;
use linemeet_symbolic::Cause;

fn phase(body: &str) -> Both {
    Both::new(&format!("function phase(i, agent) {body}\nend"))
}

/// Both must run the phase to its end, and wait so long.
fn assert_waits(both: &Both, rounds: i64, what: &str) {
    assert_eq!(both.in_sandbox(0), Ok((rounds, 0)), "{what}");
    assert_eq!(both.interpreted(0), Ok((rounds, 0)), "{what}");
}

#[test]
fn the_corners_of_the_grammar_are_modelled() {
    for body in [
        ";;agent:wait(3);;;",
        "if i == 0 then; agent:wait(3); else; end;",
        "do ; end repeat ; until true while false do ; end for _ = 1, 3 do ; agent:wait(1) end",
        "while true do agent:wait(3) break agent:wait(9) end",
        "while true do agent:wait(3) break; ::unused:: ; break end",
        "for k = 1, 3 do agent:wait(1) goto next; local x = 1 ::next:: ; ::other:: end",
        "do goto a; ::a:: end do goto a; ::a:: end agent:wait(3) return;",
        "agent:wait(#'a\\z\n\n   \n  bc')",
        "agent:wait(#'a\\\nb')",
        "\x0cagent\x0b:\x0cwait\t(3)",
        "agent:wait(#[==[\n]]\n]==]) --[=[ ]] \n ]=] --[ no long comment",
        "agent:wait(#'\\u{7FFFFFFF}' - #'\\u{0}\\0\\x00')",
        "agent:wait(0x.cp2) agent:wait(0XA - 1E1) agent:wait(3. - .3e+1)",
        "agent:wait(#{ 1; 2, 3; })",
        "local function f(t) return f end f 'a' [[b]] { } (1) agent:wait(3)",
        "local a <const>, b <close> = 3, nil agent:wait(a)",
        "local n = 1 + 1; (agent.wait)(agent, n) n = 1 + 0 (agent.wait)(agent, n)",
        "local _ENV = { n = 3 } agent:wait(n)",
        "local t = { u = {} } function t.u:f(...) return self == t.u and ... end agent:wait(t.u:f(3))",
        "agent:wait(2 ^ -1 * - -6) agent:wait(~~0) agent:wait(not not 1 and 0)",
        "local continue, global, const = 1, 1, 1 agent:wait(continue + global + const)",
        "agent:wait(math.tointeger((math.pow or function(a, b) return a ^ b end)(3, 1)))",
        "local unpack = unpack or table.unpack agent:wait(unpack { table.getn or 3 })",
    ] {
        assert_waits(&phase(body), 3, body);
    }
    for text in [
        "#!/usr/bin/env lua [[\nfunction phase(i, agent) agent:wait(3) end",
        "local first = ... function phase(i, agent) agent:wait(first and 3) end return {};",
        "local count = select('#', ...) function phase(i, agent) agent:wait(3 * count) end --",
    ] {
        assert_waits(&Both::new(text), 3, text);
    }
}

/// Each claim says what Lua's manual, or docs/lua.md for large numbers, makes of a numeral.
#[test]
fn numerals_have_their_exact_values() {
    for (numeral, kind, value) in [
        ("007", "integer", "7"),
        ("0xe", "integer", "14"),
        ("0x0000000000000000001", "integer", "1"),
        ("9223372036854775807", "integer", "math.maxinteger"),
        ("9223372036854775808", "integer", "math.maxinteger + 1"),
        ("-9223372036854775808", "integer", "math.mininteger"),
        ("0xFFFFFFFFFFFFFFFF", "integer", "(1 << 64) - 1"),
        ("9007199254740991.0", "float", "(1 << 53) - 1"),
        ("9007199254740993.0", "integer", "(1 << 53) + 1"),
        ("1e15", "float", "1000000 * 1000000000"),
        ("1e23", "integer", "100000000000 * 1000000000000"),
        ("0x1p60", "integer", "1 << 60"),
        ("0x1.8", "float", "3 / 2"),
        ("0x.1p-2", "float", "1 / 64"),
        ("0x1p-1074", "float", "5e-324"),
        ("0.1000000000000000055511151231257827", "float", "1 / 10"),
        ("1e-999", "float", "0"),
        ("1e999", "float", "math.huge"),
    ] {
        let claim = format!("math.type({numeral}) == '{kind}' and {numeral} == {value}");
        assert_waits(&phase(&format!("assert({claim}) agent:wait(1)")), 1, numeral);
    }
}

#[test]
fn long_rows_need_no_deep_stack() {
    const LENGTH: usize = 30_000;
    let row = |link: &str| link.repeat(LENGTH);
    for (what, body) in [
        ("elseif", format!("if not i then {} else agent:wait(3) end", row("elseif not i then "))),
        ("and", format!("agent:wait({} 3)", row("i and "))),
        ("or", format!("agent:wait({} 3)", row("not i or "))),
        ("|", format!("agent:wait(3 {})", row("| i "))),
        ("==", format!("agent:wait(true {} and 3)", row("== true "))),
        (".", format!("local t = {{ 3 }} t.t = t agent:wait(t{}[1])", row(".t"))),
        ("()", format!("local function f() return f end f{} agent:wait(3)", row("()"))),
        (";", format!("{} agent:wait(3)", row("do ; end "))),
    ] {
        assert_waits(&phase(&body), 3, what);
    }
    let deep = format!("agent:wait({}3{})", "(".repeat(180), ")".repeat(180));
    assert_waits(&phase(&deep), 3, "brackets");
}

#[test]
fn the_body_of_a_loop_has_the_limit_of_the_sandbox() {
    let nested = |times: &str, body: &str| format!("agent:loop({times}, function() {body} end)");
    for (body, is_allowed) in [
        ("for _ = 1, 16384 do agent:wait(1) end agent:wait(0)".into(), true),
        ("for _ = 1, 16385 do agent:wait(1) end".into(), false),
        (nested("8192", "agent:wait(1) agent:sweep(1)"), true),
        (nested("8192", "agent:wait(1) agent:sweep(1)") + " agent:wait(1)", false),
        (nested("128", &nested("128", "agent:wait(1)")), true),
        (nested("128", &nested("129", "agent:wait(1)")), false),
        (nested("4096 * agent:level()", "agent:wait(1)"), true),
        (nested("4097 * agent:level()", "agent:wait(1)"), false),
        (nested("math.huge", "agent:sweep(agent:level())"), false),
        (nested("20000", "agent:sweep(agent:level() - 4)"), true),
        (nested("0", &nested("math.huge", "agent:wait(1)")), true),
    ] {
        // The second loop begins with an empty body again.
        let both = phase(&[nested("2", &body), nested("1", &body)].join(" "));
        match (both.interpreted(0), both.in_sandbox(0)) {
            (Ok(ours), Ok(theirs)) => assert!(is_allowed && ours == theirs, "{body}"),
            (Err(Cause::Error(ours)), Err(theirs)) => {
                assert!(!is_allowed && theirs.contains(&ours), "{body}: {ours}");
            }
            other => panic!("{body}: {other:?}"),
        }
    }
}

/// Lua limits how deeply such calls nest, whatever the size of the stack.
#[test]
fn a_recursion_that_overflows_the_stack_of_c_is_not_modelled() {
    const STACK: usize = 64 << 20;
    let test = || {
        for recursion in [
            "return setmetatable({}, { __index = function() return f(n - 1) end }).x",
            "setmetatable({}, { __newindex = function() f(n - 1) end }).x = 1",
            "return setmetatable({}, { __add = function() return f(n - 1) end }) + 1",
            "tostring(setmetatable({}, { __tostring = function() f(n - 1) return '' end }))",
            "for _ in function() f(n - 1) end do end",
            "for _ in ipairs(setmetatable({}, { __index = function() f(n - 1) end })) do end",
            "agent:loop(1, function() f(n - 1) end)",
        ] {
            let body = format!("local function f(n) if n > 0 then {recursion} end end f(i)");
            let both = phase(&body).with_stack(STACK / 2);
            let deepest = (0..300).take_while(|&depth| both.interpreted(depth).is_ok()).count();
            assert!(deepest > 40 && both.in_sandbox(deepest as i64).is_ok(), "{recursion}");
            assert!(matches!(both.interpreted(300), Err(Cause::NotModelled(_))), "{recursion}");
            assert!(both.in_sandbox(300).is_err(), "{recursion}");
        }
        for access in ["return t.x", "t.x = 1"] {
            let chain = "local t = {} for _ = 1, 2100 do t = setmetatable({}, { __index = t, __newindex = t }) end";
            let both = phase(&format!("{chain} {access}")).with_stack(STACK / 2);
            assert!(both.in_sandbox(0).is_err() && both.interpreted(0).is_err(), "{access}");
        }
        let plain =
            "local function f(n) return n > 0 and 1 + f(n - 1) or 0 end agent:wait(f(1000))";
        assert_waits(&phase(plain).with_stack(STACK / 2), 1000, plain);
    };
    std::thread::Builder::new().stack_size(STACK).spawn(test).unwrap().join().unwrap();
}
