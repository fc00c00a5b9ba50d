//! Each function of the sandbox, each operator and each method, on ordinary and on odd arguments.
//!
//! The names come from the sandbox itself, so a new function is compared as soon as it exists. The arguments
//! are found by feedback-directed random testing: a list on which the function worked is changed in one place.

use super::both::{Both, LEFT_TO_DOMAIN};
use linemeet_core::lua::plain::Sandbox;
use linemeet_symbolic::Cause;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use std::collections::BTreeSet;

/// The arguments, as Lua expressions. There must be fewer than 100.
#[rustfmt::skip]
const VALUES: &[&str] = &[
    "nil", "true", "false",
    "0", "1", "2", "3", "4", "-1", "-2", "16", "64", "256",
    "1 << 53", "math.maxinteger", "math.mininteger", "1 << 64", "-(1 << 64)",
    "0.0", "-0.0", "1.0", "2.0", "-1.0", "0.5", "-2.5", "1e-300", "2^53 - 1", "math.huge", "-math.huge", "0 / 0",
    "agent:level() - 2", "agent:label(0)", "agent:label(1)",
    "''", "'1'", "'2.0'", "' 0x10 '", "'-1e1'", "'9223372036854775808'", "'abc'", "'a b'", "'#'", "'\\xe9\\0'",
    "'%d'", "'%s|%5.2f'", "'%q'", "'%p'", "'(a)(b?)'", "'^%w'", "'()'", "'%'",
    "{}", "{ 3, 1, 2 }", "{ 'a', 2.5, 'c' }", "{ 1, nil, 3 }", "{ x = 1, [0.5] = 2, [true] = false }",
    "{ __index = { 5 }, __metatable = 1 }", "{ __gc = true }",
    "spy { index = false, newindex = 1, call = 2, tostring = 'me', concat = 3, eq = 1, lt = 0, le = false }",
    "spy { add = 1, sub = 2, mul = 3, div = 4, mod = 5, pow = 6, idiv = 7, unm = 8 }",
    "spy { band = 1, bor = 2, bxor = 3, shl = 4, shr = 5, bnot = 6, tostring = 7, lt = true, pairs = next }",
    "spy { len = 1.0 }", "spy { len = math.maxinteger }",
    "function() return 1 end", "function(a, b) return a > b end", "function() agent:walk(2) end", "math", "agent",
];

/// Compares the two on one function, and says on how many lists of arguments both ran to the end.
fn compare(subject: &str) -> usize {
    let is_move = ["walk", "wait", "sweep", "loop"].map(|name| format!("agent:{name}("));
    let is_move = is_move.iter().any(|call| subject.contains(call));
    let is_iterator = ["pairs", "ipairs", "string.gmatch"].contains(&subject);
    let values = (1..).zip(VALUES).map(|(k, it)| format!("if k == {k} then return {it} end "));
    let text = include_str!("call.lua")
        .replace("VALUES", &values.collect::<String>())
        .replace("(SUBJECT)", &format!("({subject})"))
        .replace("IS_ITERATOR", &is_iterator.to_string())
        .replace("IS_MOVE", &is_move.to_string());
    let both = Both::new(&text).with_steps(20_000);

    let mut tried = BTreeSet::new();
    let mut works = |arguments: &[usize]| {
        let phase = arguments.iter().rfold(0, |phase, &place| 100 * phase + 1 + place as i64);
        tried.insert(phase)
            && agree(&both, phase).unwrap_or_else(|difference| {
                let arguments = Vec::from_iter(arguments.iter().map(|&place| VALUES[place]));
                panic!("({subject})({})\n{difference}", arguments.join(", "))
            })
    };
    let place = |value: &str| VALUES.iter().position(|other| *other == value).unwrap();
    let usual = [
        &[][..],
        &["2", "3"],
        &["-0.0", "2.0"],
        &["'abc'", "2"],
        &["'abc'", "'(a)(b?)'", "'1'"],
        &["'%d'", "2"],
        &["{ 3, 1, 2 }", "1"],
        &["{ 3, 1, 2 }", "1", "2", "2"],
        &["{ 3, 1, 2 }", "1", "2"],
        &["{}", "{ __index = { 5 }, __metatable = 1 }"],
        &["2", "function() agent:walk(2) end"],
    ];
    let usual = usual.map(|list| Vec::from_iter(list.iter().map(|value| place(value))));
    let singles = (0..VALUES.len()).map(|place| vec![place]);
    let mut working: Vec<_> = usual.into_iter().chain(singles).filter(|it| works(it)).collect();

    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    for _ in 0..trials() {
        let mut arguments = working.choose(&mut random).cloned().unwrap_or_default();
        let at = random.random_range(0..=arguments.len().min(4));
        arguments.resize(arguments.len().max(at + 1), 0);
        arguments[at] = random.random_range(0..VALUES.len());
        if works(&arguments) {
            working.push(arguments);
        }
    }
    working.len()
}

/// `LINEMEET_TRIALS=N` asks for a longer run.
fn trials() -> usize {
    std::env::var("LINEMEET_TRIALS").map_or(150, |trials| trials.parse().unwrap())
}

/// Whether the call worked in both. It is an error if the interpreter claims anything that is not so.
fn agree(both: &Both, phase: i64) -> Result<bool, String> {
    // Our own errors name these, when the agent cannot know the answer or has no such colour.
    const DOMAIN_S_REASONS: [&str; 5] =
        ["not visited", "not known", "sweep that far", "a stride of", "a radius that"];
    let ours = both.interpreted(phase);
    let theirs = match &ours {
        Err(Cause::NotModelled(what)) if what != LEFT_TO_DOMAIN => return Ok(false),
        Err(Cause::Stopped(_)) => return Ok(false),
        _ => both.in_sandbox(phase),
    };
    let description = theirs.as_ref().err().and_then(|message| message.split_once(": gave "));
    let (is_same, has_worked) = match (&ours, description) {
        (Ok(moved), _) => (theirs == Ok(*moved), true),
        (Err(Cause::NotModelled(_)), Some(_)) => (true, true),
        (Err(Cause::NotModelled(_)), None) => {
            let is_for_domain = |it: &String| DOMAIN_S_REASONS.iter().any(|why| it.contains(why));
            (theirs.as_ref().is_err_and(is_for_domain), true)
        }
        (Err(ours), Some((_, theirs))) => {
            // The sandbox cuts a long message short.
            let ours: String = ours.to_string().chars().take(290).collect();
            (ours.strip_prefix("gave ").is_some_and(|ours| theirs.starts_with(ours)), true)
        }
        (Err(ours), None) => (theirs.is_err() && !ours.to_string().starts_with("gave "), false),
    };
    if is_same {
        Ok(has_worked)
    } else {
        Err(format!("interpreter: {ours:?}\nsandbox: {theirs:?}"))
    }
}

fn names() -> Vec<String> {
    Sandbox::new("").unwrap().names().unwrap()
}

/// Compares each, and fails if there is one on which the interpreter never got to the end.
fn compare_all(subjects: impl IntoIterator<Item = String>) {
    let never_modelled: Vec<_> = subjects.into_iter().filter(|it| compare(it) == 0).collect();
    assert_eq!(never_modelled, [""; 0]);
}

/// What is no function is compared in [`each_name_is_there_in_both_or_in_neither`].
fn functions(is_wanted: impl Fn(&str) -> bool) -> Vec<String> {
    let is_function = |name: &String| {
        let test = format!("function phase() assert(type({name}) == 'function') end");
        Both::new(&test).in_sandbox(0).is_ok()
    };
    names().into_iter().filter(|name| is_wanted(name)).filter(is_function).collect()
}

#[test]
fn the_global_functions_agree() {
    assert_eq!(compare("error"), 0);
    compare_all(functions(|name| !name.contains('.') && name != "error"));
}

#[test]
fn the_functions_of_math_agree() {
    compare_all(functions(|name| name.starts_with("math.")));
}

#[test]
fn the_functions_of_the_other_libraries_agree() {
    let is_elsewhere = |name: &str| name.starts_with("math.") || name.starts_with("agent.");
    compare_all(functions(|name| name.contains('.') && !is_elsewhere(name)));
}

#[test]
fn the_methods_of_the_agent_agree() {
    let methods =
        Vec::from_iter(names().iter().filter_map(|it| it.strip_prefix("agent.").map(String::from)));
    assert!(methods.contains(&"walk".into()));
    compare_all(methods.iter().map(|name| format!("function(...) return agent:{name}(...) end")));
}

#[test]
fn the_functions_that_have_no_name_agree() {
    compare_all(["ipairs({})", "(1).bit", "(1).bit_length", "(1).log_star"].map(String::from));
}

#[test]
fn the_operators_agree() {
    let binary = "+ - * / // % ^ & | ~ << >> .. == ~= < <= > >= and or".split(' ');
    let binary = binary.map(|operator| format!("function(a, b) return a {operator} b end"));
    let unary =
        ["-", "~", "#", "not"].map(|operator| format!("function(a) return {operator} a end"));
    compare_all(binary.chain(unary));
}

#[test]
fn indices_calls_and_loops_agree() {
    let passes = "do list[#list + 1] = k if #list == 3 then break end end return list";
    let bodies = [
        "return a[b]".into(),
        "a[b] = c".into(),
        "return { [a] = b, c }".into(),
        "return a(b, c)".into(),
        "local x <close> = a".into(),
        format!("for k = 1, a {passes}"),
        format!("for k = a, b {passes}"),
        format!("for k = a, b, c or 1.0 {passes}"),
        format!("for k in a, b, c, d {passes}"),
    ];
    compare_all(bodies.map(|body| format!("function(a, b, c, d) local list = {{}} {body} end")));
}

/// Pasted libraries test for functions, as in `local unpack = unpack or table.unpack`.
#[test]
fn each_name_is_there_in_both_or_in_neither() {
    let of_plain_lua = "local names = {}
        for name, value in pairs(_G) do
          names[#names + 1] = name
          if name == 'math' or name == 'string' or name == 'table' then
            for member in pairs(value) do names[#names + 1] = name .. '.' .. member end
          end
        end
        return names";
    let of_plain_lua: Vec<String> = mlua::Lua::new().load(of_plain_lua).eval().unwrap();
    let of_none =
        ["unpack", "bit32", "table.getn", "math[1]", "string[true]", "('').nothing", "agent.jump"];
    for name in names().into_iter().chain(of_plain_lua).chain(of_none.map(String::from)) {
        let both = Both::new(&format!(
            "function phase(_, agent)
               local it = {name}
               error('gave ' .. (type(it) == 'number' and ('%q'):format(it) or tostring(it)) .. '.', 0)
             end"
        ));
        assert_eq!(agree(&both, 0), Ok(true), "{name}");
    }
}
