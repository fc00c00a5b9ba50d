//! Traces.

use super::{Random, case, script};
use linemeet_core::algorithms::KnownDistance;
use linemeet_core::lua::Script;
use linemeet_core::trace::{Event, Options, What, Who, trace};
use linemeet_core::{Algorithm, Case, Limits, Move, Thresholds};
use std::ops::RangeInclusive;

fn events(algorithm: &dyn Algorithm, case: &Case, window: RangeInclusive<i64>) -> Vec<Event> {
    let mut options = Options::default();
    options.window = window;
    options.limits.moves = 30_000;
    trace(algorithm, case, &options).unwrap().events
}

fn lines(events: &[Event]) -> Vec<String> {
    let line = |event: &Event| {
        let Event { time, until, agent, position, what, .. } = event;
        format!("{time}-{until} {agent} at {position} line {}: {what}", event.line.unwrap_or(0))
    };
    events.iter().map(line).collect()
}

const ALL: RangeInclusive<i64> = 0..=i64::MAX;

#[test]
fn a_trace_shows_what_each_agent_asked_printed_and_did() {
    let body = "local me = agent:label(0)
        print('me', me, {})
        if me == 7 then agent:wait(3) else agent:walk(-1) end
        agent.memory.seen = { i, 'x' }";
    let mut case = case(&["7", "9", "2^70"], [0, 2]);
    case.delay = 2;
    assert_eq!(
        lines(&events(&script(body).unwrap(), &case, 0..=3)),
        [
            "0-0 early at 0 line 0: wakes",
            "0-0 early at 0 line 2: label(0) = 7",
            "0-0 early at 0 line 3: print: me 7 table",
            "0-3 early at 0 line 4: wait(3)",
            "2-2 late at 2 line 0: wakes",
            "2-2 late at 2 line 2: label(0) = 2^70",
            "2-2 late at 2 line 3: print: me 2^70 table",
            "2-3 late at 2 line 4: walk(-1)",
            "3-3 early at 0 line 0: memory = { seen = { 0, \"x\" } }",
            "3-3 early at 0 line 2: label(0) = 7",
            "3-3 early at 0 line 3: print: me 7 table",
            "3-4 early at 0 line 4: wait(3)",
            "3-3 late at 1 line 0: memory = { seen = { 0, \"x\" } }",
            "3-3 late at 1 line 2: label(0) = 2^70",
            "3-3 late at 1 line 3: print: me 2^70 table",
            "3-4 late at 1 line 4: walk(-1)",
        ]
    );
    let all = events(&script(body).unwrap(), &case, ALL);
    assert_eq!(lines(&all).last().unwrap(), "4-4 both at 0 line 0: meet");
}

#[test]
fn a_trace_goes_up_to_the_error_of_a_script() {
    let body = "agent:wait(5) print(i)\nif i == 1 and agent:label(0) == 2 then agent:walk(3) agent:label(9) end";
    let traced =
        trace(&script(body).unwrap(), &case(&["1", "2"], [0, 1]), &Options::default()).unwrap();
    assert!(traced.replay.unwrap_err().to_string().starts_with("mine.lua:3: label(9)"));
    let lines = lines(&traced.events);
    assert!(lines.contains(&"10-10 late at 1 line 2: print: 1".into()), "{lines:#?}");
    assert!(
        lines.last().unwrap().starts_with("13-13 late at 4 line 0: fails: mine.lua:3"),
        "{lines:#?}"
    );
}

#[test]
fn a_billion_rounds_fit_a_screen() {
    let text = "repeats_from = 1
        function phase(i, agent)
          if i == 0 and agent:label(0) == 1 then
            for _ = 1, 5000 do agent:walk(-1) agent:walk(1) end
            agent:loop(10^8, function() agent:walk(-5) agent:walk(5) end)
            agent:walk(1)
          end
          print(i)
          agent:wait(4)
        end";
    let script = Script::new("mine.lua", text).unwrap();
    let case = case(&["1", "2"], [0, 1]);
    let all = events(&script, &case, ALL);
    assert!(all.len() < 25, "{:#?}", lines(&all));
    assert_eq!(all.last().unwrap().time, 1_000_010_001);
    assert!(all.iter().any(|event| event.what == What::Repeat { events: 2, times: 4999 }));
    assert_eq!(
        lines(&events(&script, &case, 500_000_002..=500_000_005)),
        [
            "500000000-500000005 early at 0 line 5: walk(-5)",
            "500000000-500000004 late at 1 line 9: wait(4)",
            "500000004-500000004 late at 1 line 8: print: 125000001",
            "500000004-500000008 late at 1 line 9: wait(4)",
            "500000005-500000010 early at -5 line 5: walk(5)",
        ]
    );
}

#[test]
fn what_does_not_repeat_loses_its_middle() {
    let body = "if i == 999 and agent:label(0) == 1 then agent:walk(1) end agent:wait(i + 1)";
    let all = events(&script(body).unwrap(), &case(&["1", "2"], [0, 1]), ALL);
    let late = Vec::from_iter(all.iter().filter(|event| event.agent == Who::Late));
    // It wakes, waits 1000 times and asks once.
    assert_eq!((late.len(), &late[25].what), (51, &What::Omitted(1002 - 50)));
}

#[test]
fn a_built_in_algorithm_is_traced_too() {
    let all = lines(&events(&KnownDistance, &case(&["1", "2"], [0, 1]), ALL));
    assert!(all.contains(&"0-240 early at 0 line 0: sweep(60)".into()), "{all:#?}");
    assert!(all.iter().any(|line| line.starts_with("240-240 late at 1 line 0: colour(1) = ")));
}

/// Unfolding a trace gives back the moves that the script was written to make.
#[test]
fn folding_loses_no_move() {
    let mut random = Random(4);
    for _ in 0..150 {
        let mut body = String::new();
        let mut phase = Vec::new();
        for _ in 0..=random.below(3) {
            let waits = Vec::from_iter((0..=random.below(3)).map(|_| 1 + random.below(2) as i64));
            let times = 1 + random.below(12);
            let calls =
                String::from_iter(waits.iter().map(|rounds| format!("agent:wait({rounds}) ")));
            body += &format!("for _ = 1, {times} do {calls} end ");
            phase.extend(waits.repeat(times));
        }
        let phases = 1 + random.below(12);
        let mut options = Options::default();
        options.max_events = 1_000_000;
        options.limits = Limits::new(phase.iter().sum::<i64>() * phases as i64, 1 << 20).unwrap();
        options.limits.thresholds = Thresholds::SMALL;
        let traced = trace(&script(&body).unwrap(), &case(&["1", "2"], [0, 1]), &options).unwrap();
        let mut rows: Vec<Vec<i64>> = Vec::new();
        let mut clock = 0;
        for event in traced.events.iter().filter(|event| event.agent == Who::Early) {
            let waits = match event.what {
                What::Move(Move::Wait(rounds)) => vec![rounds],
                What::Repeat { events, times } => {
                    rows[rows.len() - events..].concat().repeat(times as usize)
                }
                _ => Vec::new(),
            };
            assert_eq!(event.time, clock, "{body}");
            clock += waits.iter().sum::<i64>();
            assert_eq!(event.until, clock, "{body}");
            rows.push(waits);
        }
        assert_eq!(rows.concat(), phase.repeat(phases), "{body}");
    }
}
