//! `agent.memory`.

use super::{Random, case, failure, lengths, script};
use linemeet_core::walk::{Briefing, Cursor, Walker};
use linemeet_core::{Distance, Kappa, Limits, Thresholds, View};

#[test]
fn the_memory_lasts_from_phase_to_phase() {
    let doubling = "agent.memory.r = 2 * (agent.memory.r or 1) agent:wait(agent.memory.r)";
    assert_eq!(lengths(&script(doubling).unwrap(), 4), Ok(vec![2, 4, 8, 16]));

    let all_kinds = "
        local m = agent.memory
        agent:walk(1)
        if i == 0 then
          assert(next(m) == nil)
          agent.memory = { 1.5, 2, 'a\\0b', no = false, [agent:label(1)] = { { -(3 << 70) } }, big = agent:label(1) }
        elseif i == 1 then
          assert(#m == 3 and m[1] == 1.5 and math.type(m[2]) == 'integer' and m[3] == 'a\\0b' and m.no == false)
          assert(m[agent:label(1)][1][1] == -3 * 2^70 and m.big == agent:label(1) and m.big:bit(70) == 1)
          for key in pairs(m) do m[key] = nil end
        else
          assert(next(m) == nil)
        end";
    assert_eq!(lengths(&script(all_kinds).unwrap(), 3), Ok(vec![1; 3]));
}

#[test]
fn cursors_are_equal_exactly_if_the_memories_are() {
    let body = "
        local m, label = agent.memory, agent:label(0)
        if label == 1 then m.a, m.b = 1, {} elseif label == 2 then m.b, m.a = {}, 1 else m.a, m.b = 1.0, {} end
        agent:wait(1)";
    let script = script(body).unwrap();
    let graph = case(&["1", "2", "3"], [0, 1]).graph;
    let briefing = Briefing::new(Distance::ONE, Kappa::default(), Limits::default());
    let after = |start| {
        let played = Cursor::default().play(&script, &mut View::new(&graph, start), &briefing);
        let mut cursor = played.unwrap().1.unwrap();
        cursor.moves = 0;
        cursor
    };
    assert_eq!(after(0), after(1));
    assert_ne!(after(0), after(2));
}

/// Many walks share the script's memo, with equal answers in a phase and different memories before it.
#[test]
fn walks_with_memory_follow_a_model() {
    let body = "
        local m = agent.memory
        m.sum = (2 * (m.sum or 0) + agent:port(agent:offset())) % 7
        agent:wait(m.sum + 1)
        agent:walk(1)";
    let script = script(body).unwrap();
    let mut random = Random(2);
    for round in 0..200 {
        let mut graph = case(&["1", "2"], [0, 1]).graph;
        let ports = Vec::from_iter((0..12).map(|node| node > 0 && random.below(2) == 1));
        (0..12).filter(|&node| ports[node]).for_each(|node| graph.flip(node as i64).unwrap());
        let mut limits = Limits::default();
        if round % 2 == 0 {
            limits.thresholds = Thresholds::SMALL;
        }
        let briefing = Briefing::new(Distance::ONE, Kappa::default(), limits);
        let mut walker = Walker::new(&script, View::new(&graph, 0), briefing);
        let mut sum = 0;
        for (phase, &port) in ports.iter().enumerate() {
            sum = (2 * sum + i64::from(port)) % 7;
            let segment = walker.segment(phase).unwrap().unwrap();
            assert_eq!(segment.end() - segment.start(), sum + 2);
        }
    }
}

#[test]
fn what_the_memory_cannot_hold_is_named() {
    for (body, words) in [
        ("agent.memory.a = { [2] = phase }", "agent.memory.a[2] is a function"),
        (
            "agent.memory.me = agent.memory",
            "agent.memory.me is a table that holds it; the memory can have no cycle",
        ),
        (
            "local t = {} agent.memory.a, agent.memory.b = t, t",
            "agent.memory.b is a table that the memory also holds",
        ),
        ("agent.memory[{}] = 1", "has a table as a key"),
        ("agent.memory.a = setmetatable({}, {})", "agent.memory.a has a metatable"),
        ("setmetatable(agent.memory, {})", "agent.memory has a metatable"),
        ("agent.memory.a = math", "has a metatable"),
        ("agent.memory = 3", "it must stay a table"),
        ("agent.memory = nil", "it must stay a table"),
        ("agent.memory.a = ('x'):rep(1 << 16)", "limit of 64 KiB"),
        ("for k = 1, 10^5 do agent.memory[k] = k end", "limit of 64 KiB"),
        ("for _ = 1, 10^4 do agent.memory = { agent.memory } end", "over 64 tables deep"),
    ] {
        let message = failure(body);
        assert!(message.starts_with("mine.lua:") && message.contains(words), "{body}: {message}");
    }
    assert!(lengths(&script("for k = 1, 3600 do agent.memory[k] = k end").unwrap(), 2).is_ok());
}
