//! Scripts: what they see, what they cannot reach, and how they fail.

use linemeet_core::lua::Script;
use linemeet_core::walk::{Briefing, Cursor, Step};
use linemeet_core::{
    Agent, Algorithm, Case, Distance, Graph, Kappa, Level, Limit, Limits, Outcome, Result, Setting,
    Stop, Topology, View, replay,
};

fn graph(topology: Topology) -> Graph {
    let mut graph =
        Graph::new(topology, ["41", "2^70+5", "6", "tower(9)"].map(|text| text.parse().unwrap()))
            .unwrap();
    graph.flip(2).unwrap();
    graph
}

/// A script whose phase has `body` on line 2.
fn script(body: &str) -> Result<Script> {
    Script::new("mine.lua", &format!("function phase(i, agent)\n{body}\nend"))
}

/// The steps of one phase, run from a start, as (velocity, rounds).
fn steps(
    algorithm: &dyn Algorithm,
    graph: &Graph,
    start: i64,
    phase: u64,
) -> Result<Vec<(i64, i64)>> {
    let briefing = Briefing::new(Distance::ONE, Kappa::default(), Limits::default());
    let mut cursor = Cursor::default();
    cursor.phase = phase;
    let (itinerary, _) = cursor.play(algorithm, &mut View::new(graph, start), &briefing)?;
    Ok(itinerary.steps().map(|Step { velocity, rounds }| (velocity, rounds)).collect())
}

fn assert_fails(body: &str, words: &str) {
    let result = script(body).and_then(|script| steps(&script, &graph(Topology::Line), 0, 0));
    let message = result.expect_err(body).to_string();
    assert!(message.starts_with("mine.lua:2: ") && message.contains(words), "{body}: {message}");
}

/// Checks Lua expressions, after the agent has seen the offsets 0..3.
fn assert_true(topology: Topology, claims: &[&str]) {
    for claim in claims {
        let script = script(&format!("agent:walk(3) assert({claim})")).unwrap();
        assert_eq!(steps(&script, &graph(topology), 0, 0), Ok(vec![(1, 3)]), "{claim}");
    }
}

#[test]
fn the_agent_answers_as_the_model_says() {
    assert_true(
        Topology::Line,
        &[
            "agent:offset() == 3 and agent:kappa() == 60 and agent:level() == 4",
            "agent:port(0) == 0 and agent:port(1) == 0 and agent:port(2) == 1",
            "agent:path_end(1) == nil and agent:cycle() == nil",
        ],
    );
    assert_true(
        Topology::Path,
        &["agent:port(3) == nil and agent:path_end(1) == 3 and agent:path_end(-1) == 0"],
    );
    assert_true(Topology::Cycle, &["agent:cycle() == nil"]);
    let around = script("agent:walk(4) agent:wait(agent:cycle())").unwrap();
    assert_eq!(steps(&around, &graph(Topology::Cycle), 0, 0), Ok(vec![(1, 4), (0, 4)]));
}

#[test]
fn labels_of_any_size_compare_and_have_bits() {
    assert_true(
        Topology::Line,
        &[
            "agent:label(0) == 41 and agent:label(0) % 2 == 1",
            "agent:label(2) < agent:label(0) and agent:label(0) < agent:label(1) and agent:label(1) < agent:label(3)",
            "agent:label(1) == agent:label(1) and agent:label(1) ~= agent:label(3) and agent:label(1) <= agent:label(1)",
            "agent:label(1) > 2^70 and agent:label(1) < 2^70 + 2^20 and agent:label(3) < math.huge",
            "agent:label(0):bit(3) == 1 and agent:label(0):bit(4) == 0 and agent:label(1):bit(70) == 1",
            "agent:label(0):bit_length() == 6 and agent:label(1):bit_length() == 71",
            "agent:label(3):bit_length():log_star() == 9 and agent:label(3):bit(agent:label(1)) == 0",
            "agent:label(2):log_star() == 3 and agent:label(3):log_star() == 9",
            "({ [agent:label(1)] = 7 })[agent:label(1)] == 7 and tostring(agent:label(1)) == '2^70+5'",
        ],
    );
}

#[test]
fn the_library_does_what_lua_s_does() {
    assert_true(
        Topology::Line,
        &[
            "('0110'):gsub('.', { ['0'] = 'ab' }) == 'ab11ab' and ('a,b'):match('(%a+),') == 'a'",
            "('x'):rep(3, '-') == 'x-x-x' and ('%03d %s'):format(7, 'up') == '007 up' and ('a.b'):find('.', 1, true) == 2",
            "(function(t) table.insert(t, 4) table.insert(t, 1, 0) return table.remove(t, 2) .. table.remove(t) .. table.concat(t) end){ 1, 2, 3 } == '14023'",
            "table.remove({}) == nil and next({}) == nil and select('#', table.unpack({ 1, 2 })) == 2",
            "(function(t) for k = 1, 101 do t[k] = k * 37 % 101 end table.sort(t) for k = 1, 101 do assert(t[k] == k - 1) end return true end){}",
            "(function(C) C.__index = C; local o = setmetatable({}, C); function C.f() return 5 end return o.f() == 5 and getmetatable(o) == C end){}",
        ],
    );
}

#[test]
fn nothing_depends_on_hashing_or_addresses() {
    let keys = |traversal: &str| {
        format!(
            "(function(t, s) for k in {traversal} do s = s .. tostring(k) .. ' ' t[k] = nil end return s end)\
         ({{ b = 1, a = 1, [true] = 1, [false] = 1, [agent:label(1)] = 1, [10] = 1, [2.5] = 1, 1 }}, '') == '1 2.5 10 2^70+5 a b false true '"
        )
    };
    assert_true(
        Topology::Line,
        &[
            &keys("pairs(t)"),
            &keys("next, t"),
            "tostring({}) == 'table' and ('%s %s'):format(phase, agent) == 'function table'",
            "(function(t) table.sort(t, function(a, b) return #a < #b end) return table.concat(t) end){ 'dd', 'c', 'bb', 'a' } == 'caddbb'",
        ],
    );
}

#[test]
fn no_state_outlives_a_phase() {
    let text = "
        local upvalue, list = 0, {}
        function phase(i, agent)
          upvalue, global, list[#list + 1] = upvalue + 1, (global or 0) + 1, true
          local sum = upvalue + global + #list
          for _, place in ipairs { math, string, table, agent, _G } do
            rawset(place, 'count', (place.count or 0) + 1)
            sum = sum + place.count
          end
          for _, value in ipairs { '', 1, agent, math, _G, agent:label(0) } do assert(not getmetatable(value)) end
          agent:wait(math.floor(sum) + ('abc'):len())
          math.floor, string.len, agent.wait, phase, ipairs = nil
        end";
    let (script, graph) = (Script::new("mine.lua", text).unwrap(), graph(Topology::Line));
    let run =
        || (0..4).for_each(|phase| assert_eq!(steps(&script, &graph, 1, phase), Ok(vec![(0, 11)])));
    std::thread::scope(|scope| {
        scope.spawn(run);
        run();
    });
}

#[test]
fn mistakes_name_the_file_and_the_line() {
    for (body, words) in [
        ("x = = 3", "unexpected symbol"),
        ("return agent:label(5)", "not visited"),
        ("return agent:colour(1)", "sweep that far first"),
        ("return agent:distance()", "declare knows"),
        ("return agent:position_bit(0)", "declare knows"),
        ("agent.walk(3)", "with a colon"),
        ("agent:walk(3 / 2)", "divide with //"),
        ("agent:wait(-1)", "negative"),
        ("agent:jump(1)", "an agent has walk"),
        ("agent:walk(1) agent:wait(agent:label(1) % 2)", "2^63 or more"),
        ("agent:loop(2, function() agent:walk(1) agent:label(1) end)", "use a for loop"),
        ("error('two\\nlines', 0)", "two lines"),
        ("error({})", "error with a table"),
        ("return ('%p'):format({})", "%p"),
        ("for _ in pairs { [{}] = 1 } do end", "no order"),
        ("setmetatable({}, { __gc = function() while true do end end })", "__gc"),
        ("local m = {} local x <close> = setmetatable({}, m)", "non-closable"),
        ("os.execute('true')", "no files"),
        ("io.open('x')", "no files"),
        ("require('os')", "no files"),
        ("load('return 1')", "no files"),
        ("pcall(agent.walk, agent, 1)", "no files"),
        ("coroutine.wrap(phase)", "no files"),
        ("collectgarbage('count')", "no files"),
        ("debug.sethook()", "no files"),
        ("math.random()", "no files"),
        ("string.dump(phase)", "no files"),
    ] {
        assert_fails(body, words);
    }
}

#[test]
fn endless_work_ends_with_a_message() {
    for (body, words) in [
        ("while true do end", "instructions"),
        ("while true do agent:wait(0) end", "instructions"),
        ("while true do agent:offset() end", "instructions"),
        ("local s = 'x' while true do s = s .. s end", "memory"),
        ("local t = {} while true do t[#t + 1] = agent:kappa() end", "memory"),
        ("local s = ('x'):rep(1e9)", "memory"),
        ("local function f() return 1 + f() end f()", "memory"),
        ("local function f() agent:loop(2, f) end f()", "overflow"),
        ("string.rep('', 1e18) error('done')", "done"),
        ("string.find(('a'):rep(99), ('a*'):rep(30) .. 'b')", "instructions"),
        ("string.find(('a'):rep(4e6), ('a'):rep(2e6) .. 'b', 1, true)", "instructions"),
        ("table.move({}, 1, 1e18, 2)", "instructions"),
        (
            "table.insert(setmetatable({}, { __len = function() return 1 << 62 end }), 1, 1)",
            "instructions",
        ),
        ("local s = ('x'):rep(5e6) while true do local t = s .. 'y' end", "CPU time"),
    ] {
        assert_fails(body, words);
    }
    let at_top =
        Script::new("mine.lua", "\nlocal s = 'x' while true do s = s .. s end").unwrap_err();
    assert!(at_top.to_string().starts_with("mine.lua:2: over the limit of 32 MiB"), "{at_top}");
}

fn outcome(body: &str, limits: Limits) -> Result<Outcome> {
    let case = Case::new("mine.lua", graph(Topology::Line), [0, 3]);
    Ok(replay(&script(body)?, &case, limits)?.outcome)
}

#[test]
fn a_walk_without_end_stops_at_its_limits() {
    let limits = Limits::new(1_000_000, 30_000).unwrap();
    let unmet = |within, limit| Ok(Outcome::Unmet { within, limit });
    assert_eq!(outcome("while true do agent:wait(2) end", limits), unmet(60_000, Limit::Moves));
    assert_eq!(
        outcome("agent:loop(1e18, function() agent:wait(2) end)", limits),
        unmet(1_000_000, Limit::Horizon)
    );
    assert_eq!(
        outcome("agent:wait(math.huge) error('too late')", limits),
        Ok(Outcome::Never { from: 0, period: 1 })
    );
    let chase = "while agent:label(0) == 41 do agent:walk(1) end agent:wait(math.huge)";
    assert_eq!(outcome(chase, limits), Ok(Outcome::Met { time: 3, position: 3 }));
    assert!(outcome("", limits).unwrap_err().to_string().contains("no phase takes any time"));
    // A phase of 100,000 instructions counts as about 1000 moves.
    assert!(matches!(
        outcome("for _ = 1, 1e5 do end agent:wait(1)", limits),
        Ok(Outcome::Unmet { within: 25..=35, .. })
    ));
}

/// Loops of each kind, with questions between and within them.
struct Loops;

const LOOPS: &str = "
    for _ = 1, 3000 * i + 1 do agent:sweep(2) agent:wait(agent:level()) agent:walk(1) agent:walk(-1) end
    for k = 1, 15 * i do agent:walk(1) agent:wait(agent:port(agent:offset()) + k) end
    agent:loop(i, function() agent:walk(-1) agent:loop(3, function() agent:sweep(agent:level()) end) end)
    agent:wait(agent:label(0):bit(0) + 1)";

impl Algorithm for Loops {
    fn name(&self) -> &str {
        "loops"
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let (i, level) = (index as i64, agent.level()?.get());
        for _ in 0..=3000 * i {
            agent.sweep(2).and(agent.wait(level)).and(agent.walk(1)).and(agent.walk(-1))?;
        }
        for k in 1..=15 * i {
            agent.walk(1)?;
            let port = agent.port(agent.offset())?.unwrap();
            agent.wait(port as i64 + k)?;
        }
        for _ in 0..i {
            agent.walk(-1)?;
            (0..3).try_for_each(|_| agent.sweep(level))?;
        }
        let is_odd = agent.label(0)?.value().bit(&0.into());
        agent.wait(i64::from(is_odd) + 1)
    }
}

#[test]
fn a_phase_moves_alike_whether_it_is_new_partly_known_or_known() {
    let (script, graph) = (script(LOOPS).unwrap(), graph(Topology::Line));
    for start in [0, 0, -1, -2, 1, 2, 3, -1, 2] {
        for phase in 0..3 {
            assert!(
                steps(&script, &graph, start, phase) == steps(&Loops, &graph, start, phase),
                "{start} {phase}"
            );
        }
    }
    let peek = self::script("agent:wait(1)\nagent:label(i + agent:level() - 4)").unwrap();
    for _ in 0..2 {
        assert!(
            steps(&peek, &graph, 0, 1).unwrap_err().to_string().starts_with("mine.lua:3: label(1)")
        );
    }
}

#[test]
fn declarations_are_checked() {
    let phase = "\nfunction phase(i, agent) agent:wait(i + 1) end";
    for (text, words) in [
        (format!("\nknows = 'all'{phase}"), "mine.lua:2: knows is \"all\""),
        (format!("repeats_from = -1{phase}"), "mine.lua:1: repeats_from is no phase"),
        (format!("bound = 7{phase}"), "mine.lua:1: bound is no function"),
        ("local function phase() end".into(), "mine.lua: there is no function phase"),
        ("\x1bLua".into(), "mine.lua:1: unexpected symbol"),
        (" ".repeat(Script::MAX_BYTES + 1), "larger than 1 MiB"),
    ] {
        let message = Script::new("mine.lua", &text).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let loose = Script::new(
        "mine.lua",
        &format!("\u{feff}#!/bin/lua\r\nKnows = 'Distance' REPEATS_FROM = 0 BOUND = 7{phase}"),
    )
    .unwrap();
    assert_eq!((loose.knows(), loose.repeats_from()), (linemeet_core::Knows::Distance, Some(0)));
    let case = Case::new("mine.lua", graph(Topology::Line), [0, 3]);
    assert!(
        replay(&loose, &case, Limits::default())
            .unwrap_err()
            .to_string()
            .contains("repeats_from = 0 is false")
    );
}

#[test]
fn a_bound_is_a_number_of_rounds_and_never_wraps() {
    let bound = |value: &str, d: i64| {
        let script = Script::new(
            "mine.lua",
            &format!(
                "function phase() end\nfunction bound(d, level, kappa, nodes) return {value} end"
            ),
        )?;
        let levels = [Level::ONE, Level::new(3)?];
        Ok(script.bound(&Setting::on_line(Distance::new(d)?, levels, Kappa::default()))?.at(0))
    };
    let refusal = |value, d| Result::<_>::unwrap_err(bound(value, d)).to_string();
    assert_eq!(bound("d * level * kappa", 2), Ok(Some(360)));
    assert_eq!(bound("d / 2", 5), Ok(Some(2)));
    assert_eq!((bound("nodes", 1), bound("math.huge", 1)), (Ok(None), Ok(None)));
    // 19 * 10^18 wraps round to a positive number.
    assert!(refusal("19 * d", 10_i64.pow(18)).contains("overflows"));
    assert!(refusal("'soon'", 1).starts_with("mine.lua:2: bound(1, 3, 60) is no number"));
    assert!(refusal("d + nil", 1).starts_with("mine.lua:2: attempt to perform arithmetic"));
}

#[test]
fn the_digest_is_that_of_the_text_with_unix_line_ends() {
    for text in ["function phase() end\n", "\u{feff}function phase() end\r\n"] {
        assert_eq!(
            Script::new("mine.lua", text).unwrap().digest(),
            "6c7d939b494882dcb34c9946eae27eb67a4b1d8e23c4a8a904c76bd8a8075905"
        );
    }
}
