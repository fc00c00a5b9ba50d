//! The warning about a variable that is forgotten between phases.

use linemeet_core::lua::Script;

/// The top level is line 1, and the body begins on line 3.
fn warnings(top: &str, body: &str) -> Vec<String> {
    let text = format!("knows = 'distance' {top}\nfunction phase(i, agent)\n{body}\nend");
    Script::new("mine.lua", &text).unwrap().warnings()
}

#[test]
fn a_variable_that_was_meant_to_last_gets_a_warning() {
    for (top, body, place) in [
        (
            "local radius = 1",
            "radius = radius * 2 agent:sweep(radius)",
            "3: the change to `radius`",
        ),
        (
            "",
            "agent:wait(1)\ncount = (count or 0) + 1 agent:wait(count)",
            "4: the change to `count`",
        ),
        (
            "local state <const> = { r = 1 }",
            "agent:sweep(state.r)\nstate.r = state.r + 1",
            "4: the change to `state`",
        ),
        ("local seen = {}", "table.insert(seen, i) agent:wait(#seen)", "3: the change to `seen`"),
        (
            "local done = false",
            "if not done then agent:sweep(1) end\ndone = true agent:wait(1)",
            "4: the change to `done`",
        ),
        (
            "local mine",
            "if i == 0 then mine = agent:level() end agent:wait(mine)",
            "3: the change to `mine`",
        ),
        ("local n = 0", "n = n + 1 agent:wait(n > 200 and 2 or 1)", "3: the change to `n`"),
        (
            "local state = { r = 1 }",
            "local s = state\ns.r = s.r + 1 agent:sweep(s.r)",
            "4: the change to `s`",
        ),
        (
            "local r = 1 local function grow() r = r + 1 end",
            "grow() agent:sweep(r)",
            "1: the change to `r`",
        ),
        (
            "local cache, r = {}, 1",
            "cache[i] = i\nr = r + 1 agent:sweep(r + cache[i])",
            "4: the change to `r`",
        ),
        (
            "local r = 1",
            "if agent:label(0) % 2 == 1 then r = r + 1 end agent:sweep(r)",
            "3: the change to `r`",
        ),
    ] {
        let found = warnings(top, body);
        let is_right = |only: &String| {
            only.starts_with(&format!("mine.lua:{place}")) && only.contains("memory")
        };
        assert!(matches!(&found[..], [only] if is_right(only)), "{body}: {found:?}");
    }
}

#[test]
fn ordinary_scripts_get_none() {
    for (top, body) in [
        ("local RED = { true }", "local r = 1 r = r * 2 agent:sweep(RED[1] and r)"),
        ("", "d = agent:distance() agent:sweep(d)"),
        ("local a", "a = agent a:sweep(i + 1)"),
        ("local calls = 0", "calls = calls + 1 agent:sweep(1)"),
        ("local r = 1", "local r = 3 r = r + i agent:sweep(r)"),
        ("", "local word = {} for k = 0, i % 3 do word[#word + 1] = k end agent:wait(#word)"),
        ("", "agent.memory.r = 2 * (agent.memory.r or 1) agent:sweep(agent.memory.r)"),
        ("", "local m = agent.memory m.n = (m.n or 0) + 1 agent:wait(m.n)"),
        ("", "_, x = 1, 2 error('always')"),
        (
            "local known = {} local function f(n) known[n] = known[n] or n < 2 and 1 or f(n - 1) + f(n - 2) return known[n] end",
            "agent:wait(f(i % 20))",
        ),
    ] {
        assert_eq!(warnings(top, body), [""; 0], "{body}");
    }
}
