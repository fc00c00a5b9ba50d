//! The interpreter against the real Lua.

mod generator;
mod jumps;
mod worlds;

use linemeet_symbolic::{Cause, Failure};
use worlds::{Manner, check, interpreted};

const MANNERS: [Manner; 3] = [
    Manner { simplifies: true, merges_above: 64 },
    Manner { simplifies: true, merges_above: 1 },
    Manner { simplifies: false, merges_above: 8 },
];

/// A script whose `body` starts on line 1, has the label as `x`, and shows values with `out`.
fn script(body: &str) -> String {
    format!(
        "local function main(i, agent, x, out) {body}
        end
        function phase(i, agent)
          local count = 0
          local function out(...)
            for k = 1, select('#', ...) do
              local value = select(k, ...)
              local kind, code = type(value), 0
              if kind == 'number' and math.type(value) == 'integer' then code = value % 1009 else
                local text = kind .. tostring(value)
                for j = 1, #text do code = code + j * text:byte(j) end
              end
              count = count % 7 + 1
              agent:wait(1 + count * code)
            end
          end
          agent:wait(1)
          main(i, agent, agent:label(0), out)
        end"
    )
}

#[test]
fn the_lua_that_people_write_is_modelled_for_every_label() {
    let bodies = include_str!("modelled.lua").split("\n\n");
    for (body, manner) in bodies.flat_map(|body| MANNERS.map(|manner| (body, manner))) {
        let text = script(body);
        let failure = interpreted(&text, manner).into_iter().find_map(Result::err);
        // Impossible paths may use up the steps.
        assert!(failure.is_none() || !manner.simplifies, "{body}\n{manner:?}: {failure:?}");
        assert_eq!(check(&text, manner) == 64, failure.is_none());
    }
}

#[test]
fn a_failure_has_its_line_its_kind_and_its_labels() {
    for (statement, is_error) in [
        ("error('no')", true),
        ("out(nil + 1)", true),
        ("out(1 // (x - 5))", true),
        ("assert(x ~= 5)", true),
        ("out(#{1, nil, 3})", false),
        ("out('1' + 1)", false),
        ("local a = 1; out(a + (function() a = 2; return 1 end)())", false),
        ("local function f() return 1 + f() end; f()", false),
        ("while x > 0 do x = x + 1 end", false),
        ("for k in pairs(_G) do end", false),
    ] {
        let text = script(&format!("\nif x == 5 then\n{statement}\nend"));
        for (label, result) in (1..).zip(interpreted(&text, MANNERS[0])) {
            let found = result.err().map(|Failure { line, cause }| match cause {
                Cause::Error(_) => (line, true),
                Cause::NotModelled(_) => (line, false),
                Cause::Stopped(why) => panic!("{statement}: {why}"),
            });
            assert_eq!(found, (label == 5).then_some((3, is_error)), "{statement}");
        }
    }
}

#[test]
fn an_endless_loop_is_stopped() {
    let results = interpreted(&script("while true do end"), MANNERS[0]);
    assert!(matches!(&results[0], Err(Failure { line: 1, cause: Cause::Stopped(_) })));
}

/// `LINEMEET_SEEDS=A..B` asks for a longer run.
#[test]
fn random_lua_gives_what_the_real_lua_gives() {
    let seeds = std::env::var("LINEMEET_SEEDS").unwrap_or("0..90".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
    let all = 64 * seeds.clone().count();
    let answers =
        seeds.map(|seed| check(&script(&generator::body(seed)), MANNERS[seed as usize % 3]));
    let answers: usize = answers.sum();
    println!("{answers} of {all} runs were modelled to their end");
    assert!(2 * answers > all, "only {answers} of {all}");
}
