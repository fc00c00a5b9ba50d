//! When a walk is known to repeat for ever, and how a walk is stopped.

use super::{Random, case, lengths, script};
use linemeet_core::lua::Script;
use linemeet_core::{
    Agent, Algorithm, Assumption, Assumptions, Budget, Bytes, Error, Limits, Outcome, Replay,
    Result, Stop, replay,
};

fn repeating(from: u64, body: &str) -> Script {
    let text = format!("repeats_from = {from}\nfunction phase(i, agent)\n{body}\nend");
    Script::new("mine.lua", &text).unwrap()
}

fn run(algorithm: &dyn Algorithm) -> Result<Replay> {
    replay(algorithm, &case(&["1", "9", "2"], [0, 2]), Limits::new(10_000_000, 200_000)?)
}

fn is_never(replayed: &Replay) -> bool {
    matches!(replayed.outcome, Outcome::Never { .. })
}

#[test]
fn waiting_or_looping_for_ever_assumes_nothing() {
    for algorithm in [
        script("agent:walk(1) agent:wait(math.huge)").unwrap(),
        script("agent:loop(math.huge, function() agent:sweep(1) agent:wait(agent:level()) end)")
            .unwrap(),
        repeating(0, "if agent:label(0) == 1 then agent:wait(math.huge) end agent:sweep(1)"),
    ] {
        let replayed = run(&algorithm).unwrap();
        assert!(is_never(&replayed) && replayed.assumes.is_empty(), "{replayed:?}");
    }
}

#[test]
fn a_huge_wait_is_not_endless() {
    for rounds in ["math.maxinteger", "1e30", "2^2000", "(1 << 63) - 1", "math.maxinteger + 1"] {
        for body in [
            format!("agent:wait({rounds})"),
            format!("agent:loop({rounds}, function() agent:wait(1) end)"),
        ] {
            let replayed = run(&script(&body).unwrap()).unwrap();
            assert!(matches!(replayed.outcome, Outcome::Unmet { .. }), "{body}");
        }
    }
}

#[test]
fn a_drifting_repeat_proves_nothing_if_the_script_can_tell_where_it_is() {
    for first_look in [1, 70, 3000] {
        let body = format!(
            "if i >= {first_look} and agent:label(0) == 1 and agent:offset() >= 20000 then agent:walk(10)
             else agent:walk(5) agent:wait(5) end"
        );
        let message = run(&repeating(0, &body)).unwrap_err().to_string();
        assert!(message.contains("repeats_from = 0 is false, as phase 4000"), "{message}");
    }
    assert!(is_never(&run(&repeating(0, "agent:walk(5) agent:wait(5)")).unwrap()));
}

/// Drifts, and looks where it is from some phase on.
struct LooksLate(u64);

impl Algorithm for LooksLate {
    fn name(&self) -> &str {
        "looks-late"
    }

    fn repeats_from(&self) -> Option<u64> {
        Some(0)
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        let has_arrived = index == self.0 && agent.offset() < 0;
        agent.walk(if has_arrived { 0 } else { 1000 })
    }
}

#[test]
fn an_algorithm_in_rust_is_run_ahead_for_a_look() {
    assert!(!is_never(&run(&LooksLate(700)).unwrap()));
    let blind = run(&LooksLate(u64::MAX)).unwrap();
    assert!(is_never(&blind) && blind.assumes.contains(Assumption::RepeatsFrom));
}

#[test]
fn a_repeat_is_one_only_if_the_memory_repeats() {
    let counting = "
        agent.memory.n = (agent.memory.n or 0) + 1
        if agent.memory.n == 3000 and agent:label(0) == 1 then agent:walk(2) end
        agent:wait(1)";
    assert_eq!(run(&repeating(0, counting)).unwrap().outcome.time(), Some(3001));
    let settling = "agent.memory.n = math.min((agent.memory.n or 0) + 1, 5) agent:wait(1)";
    assert_eq!(
        run(&repeating(0, settling)).unwrap().outcome,
        Outcome::Never { from: 5, period: 1 }
    );
    let late = "if i == 500 then agent.memory.n = 1 end agent:wait(1)";
    assert!(
        run(&repeating(0, late))
            .unwrap_err()
            .to_string()
            .contains("phase 500 changes agent.memory")
    );
}

#[test]
fn a_repeat_that_was_only_sampled_is_an_assumption() {
    let assumes = |test: &str, wait: i64| {
        let body = format!(
            "if i == 0 and agent:label(0) == 1 then agent:wait({wait}) agent:walk(2) end
             if {test} then agent:walk(9) end
             agent:wait(1)"
        );
        run(&repeating(1, &body)).unwrap().assumes
    };
    assert_eq!(assumes("i == 10^8", 5000), Assumptions::NONE);
    assert_eq!(assumes("i == 10^8", 150_000), Assumption::RepeatsFrom.into());
    assert_eq!(assumes("i < 0", 150_000), Assumptions::NONE);
}

/// Whatever the text is taken to show must be true of the runs.
#[test]
fn a_repeat_is_sure_only_if_no_phase_can_differ() {
    let mut random = Random(3);
    let mut sure = 0;
    for _ in 0..1500 {
        let number = random.below(4);
        let sign = random.pick(&["==", "~=", "<", "<=", ">", ">="]);
        let sides = ["i", "i", "i", "i % 5", "2 * i", "-i", "(i)", "i + 1", "#{ i }", "j"];
        let side = random.pick(&sides);
        let other = format!(
            "{}{number}{}",
            random.pick(&["", "", "3 + "]),
            random.pick(&["", "", " + 3", " ^ 2", ".5"])
        );
        let test =
            random.pick(&[format!("{side} {sign} {other}"), format!("{other} {sign} {side}")]);
        let alias = random.pick(&["0", "0", "i"]);
        let from = random.below(4);
        let script =
            repeating(from as u64, &format!("local j = {alias} agent:wait({test} and 1 or 2)"));
        if script.repeats_surely() {
            let lengths = lengths(&script, 12).unwrap();
            assert!(
                lengths[from..].iter().all(|&length| length == lengths[from]),
                "{test} from {from}"
            );
            sure += 1;
        }
    }
    assert!(sure > 30, "{sure}");
    for text in [
        "function phase(...) local i, agent = ... agent:wait(i + 1) end",
        "function phase(i, agent) agent:wait(1) end\nphase = function(k, agent) agent:wait(k + 1) end",
        "function phase(i, agent) agent:wait(1) end function phase(k, agent) agent:wait(k + 1) end",
        "local t = {} function t:f(agent) agent:wait(self + 1) end phase = t.f",
    ] {
        assert!(
            !Script::new("mine.lua", &format!("repeats_from = 0\n{text}"))
                .unwrap()
                .repeats_surely()
        );
    }
}

#[test]
fn the_budget_reaches_a_running_script() {
    for body in [
        "while true do end",
        "while true do agent:walk(1) agent:wait(1) end",
        "agent:loop(10^15, function() agent:walk(1) end)",
    ] {
        let script =
            script(&format!("if agent:label(0) == 1 then {body} end agent:wait(math.huge)"))
                .unwrap();
        let mut limits = Limits::new(10_i64.pow(18), 10_i64.pow(18)).unwrap();
        limits.budget = Budget::cancellable();
        limits.memory = Bytes(u64::MAX);
        let stopped = std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(std::time::Duration::from_millis(10));
                limits.budget.spend();
            });
            replay(&script, &case(&["1", "2"], [0, 1]), limits)
        });
        assert_eq!(stopped, Err(Error::Interrupted), "{body}");
        // That says nothing about the script.
        assert!(is_never(&replay(&script, &case(&["3", "2"], [0, 1]), Limits::default()).unwrap()));
    }
}

#[test]
fn a_walk_keeps_to_the_memory() {
    for body in [
        "agent:loop(10^15, function() agent:walk(1) agent:wait(1) end)",
        "agent:walk(1) agent:wait(1)",
    ] {
        let mut limits = Limits::new(10_i64.pow(18), 10_i64.pow(18)).unwrap();
        limits.memory = Bytes(5_000_000);
        let result = replay(&script(body).unwrap(), &case(&["1", "2"], [0, 1]), limits);
        assert!(matches!(result, Err(Error::TooLarge { .. })), "{body}: {result:?}");
    }
}
