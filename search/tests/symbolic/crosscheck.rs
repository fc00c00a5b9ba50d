//! No upper bound rests on a reading that the real algorithm contradicts.
//!
//! These tests need no fault in the interpreter. They search an algorithm whose text says one thing, and whose phases do
//! another.

use crate::common::space;
use linemeet_core::lua::Script;
use linemeet_core::referee::first_meeting;
use linemeet_core::{Agent, Algorithm, Bound, Knows, Setting, Source, Stop, Thresholds, Verdict};
use linemeet_search::{Method, Open, Row, Space, search};

/// A script that spells four bits of its label in each phase. Labels of 16 bits that differ only in the high ones need
/// the phases 0 to 3. `extra` is line 4.
fn script(extra: &str) -> Script {
    let text = format!(
        "knows = 'distance' function bound() return 1000 end
        function phase(i, agent)
          local v = agent:label(0)
          {extra}
          for k = 0, 3 do
            if v:bit(4 * (i % 4) + k) == 1 then agent:loop(2, function() agent:sweep(1) end) agent:wait(8)
            else agent:wait(8) agent:sweep(1) agent:sweep(1) end
          end
        end"
    );
    Script::new("test.lua", &text).unwrap()
}

/// Does what `real` does, and gives the text of `told`.
struct Impostor {
    real: Script,
    told: Script,
}

impl Algorithm for Impostor {
    fn name(&self) -> &str {
        "impostor"
    }

    fn knows(&self) -> Knows {
        self.real.knows()
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        self.real.phase(index, agent)
    }

    fn bound(&self, setting: &Setting) -> linemeet_core::Result<Bound> {
        self.real.bound(setting)
    }

    fn source(&self) -> Option<Source> {
        self.told.source()
    }
}

/// Where the condition holds, the text does nothing, and the real algorithm does `deed`.
fn impostor(condition: &str, deed: &str) -> Impostor {
    let with = |deed: &str| script(&format!("if {condition} then {deed} end"));
    Impostor { real: with(deed), told: with("") }
}

fn sixteen_bits() -> Space {
    space(1, "65535")
}

/// The row of a search that must notice the difference, with the reason that it gives.
fn caught(algorithm: &Impostor, space: &Space) -> (Row, String) {
    let row = search(algorithm, space, &()).unwrap();
    assert_eq!((row.upper, row.exact, row.open), (None, false, Some(Open::NotModelled)), "{row:?}");
    assert_ne!(row.verdict, Verdict::Holds);
    let detail = row.detail.clone().unwrap();
    assert!(detail.contains("the script was misread"), "{detail}");
    (row, detail)
}

#[test]
fn an_algorithm_that_does_what_its_text_says_is_exact() {
    let row = search(&impostor("v == 12345", ""), &sixteen_bits(), &()).unwrap();
    assert_eq!((row.exact, row.verdict, row.method), (true, Verdict::Holds, Method::Symbolic));
}

#[test]
fn a_long_wait_at_one_label_is_found_and_beats_the_bound() {
    let algorithm = impostor("i == 0 and v == 12345", "agent:wait(100000)");
    for thresholds in [Thresholds::default(), Thresholds::SMALL] {
        let mut space = sixteen_bits();
        space.limits.thresholds = thresholds;
        let (row, detail) = caught(&algorithm, &space);
        assert!(
            detail.contains("a branch in line 4") && detail.contains("label 12345 waits"),
            "{detail}"
        );
        // The other agent sleeps until this one has waited, and is found by its first step.
        assert_eq!(row.verdict, Verdict::Violated);
        assert!(row.worst > Some(100_000), "{row:?}");
        assert!(first_meeting(&algorithm, &row.witness, 100_000).unwrap().is_none());
    }
}

#[test]
fn a_difference_that_harms_no_bound_leaves_the_verdict_unknown() {
    let (row, _) = caught(&impostor("v == 12345", "agent:sweep(2)"), &sixteen_bits());
    assert_eq!(row.verdict, Verdict::Unknown);
}

#[test]
fn a_difference_in_the_last_phase_that_matters_is_found() {
    let (_, detail) = caught(&impostor("i == 3 and v == 40000", "agent:wait(1)"), &sixteen_bits());
    assert!(detail.contains("(phase 3)") && detail.contains("label 40000"), "{detail}");
}

#[test]
fn a_difference_at_one_pattern_of_ports_is_found() {
    let with = |deed: &str| {
        script(&format!(
            "if i == 0 then agent:sweep(1) agent:wait(2) agent:sweep(20) local n = 1 while n <= 20 and agent:port(n) == n % 2 do n = n + 1 end \
            if n == 18 then {deed} end end"
        ))
    };
    let (_, detail) =
        caught(&Impostor { real: with("agent:wait(1)"), told: with("") }, &sixteen_bits());
    assert!(detail.contains("(phase 0)"), "{detail}");
}

#[test]
fn a_difference_at_one_order_of_labels_is_found() {
    let with = |deed: &str| {
        script(&format!(
            "if i == 0 then agent:sweep(1) agent:wait(2) agent:sweep(12) local n = 0 while n < 12 and agent:label(n) > agent:label(n + 1) do n = n + 1 end \
            if n == 12 then {deed} end end"
        ))
    };
    caught(&Impostor { real: with("agent:wait(1)"), told: with("") }, &sixteen_bits());
}

#[test]
fn a_difference_at_one_label_with_one_colour_is_found() {
    let with = |deed: &str| {
        script(&format!(
            "if i == 0 then agent:sweep(1) agent:wait(2) agent:sweep(9) \
            if v == 12345 and agent:quick_colour(1) == 2 then {deed} end end"
        ))
    };
    let (_, detail) =
        caught(&Impostor { real: with("agent:wait(1)"), told: with("") }, &sixteen_bits());
    assert!(detail.contains("label 12345"), "{detail}");
    assert!(search(&with("agent:wait(1)"), &sixteen_bits(), &()).unwrap().upper.is_some());
}

#[test]
fn one_pass_of_a_loop_over_many_rare_labels_is_found() {
    let with = |deed: &str| {
        script(&format!("for n = 1, 60 do if i == 0 and v == 1001 * n then {deed} end end"))
    };
    let algorithm = Impostor { real: with("if n == 47 then agent:wait(1) end"), told: with("") };
    let (_, detail) = caught(&algorithm, &sixteen_bits());
    assert!(detail.contains("label 47047"), "{detail}");
}

#[test]
fn a_difference_is_found_under_other_rules_and_limits() {
    let algorithm = impostor("v == 12345", "agent:wait(1)");
    let mut space = sixteen_bits();
    space.all_labels = Some("20000".parse().unwrap());
    let mut rules = space.rules();
    rules.oriented = true;
    space.set_rules(rules);
    caught(&algorithm, &space);
}

#[test]
fn an_error_that_the_text_does_not_have_ends_the_search_as_it_ends_a_run() {
    let error =
        search(&impostor("v == 12345", "error('only here')"), &sixteen_bits(), &()).unwrap_err();
    assert!(error.to_string().contains("only here"), "{error}");
}

/// All agents have met long before the error, and the search needs to read only the start of the phase. But the real Lua
/// runs a whole phase, so this label has no run.
#[test]
fn an_error_at_the_end_of_a_long_phase_is_found() {
    let text = "function phase(i, agent)
        local v = agent:label(0)
        for k = 0, 15 do
          if v:bit(k) == 1 then agent:sweep(1) agent:sweep(1) agent:wait(8) else agent:wait(8) agent:sweep(1) agent:sweep(1) end
        end
        for _ = 1, 10000 do agent:wait(1) end
        if v == 12345 then error('at the very end') end
    end";
    let error = search(&Script::new("long.lua", text).unwrap(), &sixteen_bits(), &()).unwrap_err();
    assert!(error.to_string().contains("at the very end"), "{error}");
}

/// The iterator of `ipairs` turns the index 0.0 into the integer 1, which is easy to get wrong. Whether the interpreter or
/// the cross-check sees the wait, the answer must have it.
#[test]
fn a_wait_behind_an_odd_call_of_the_library_is_never_missed() {
    let odd = "math.type((ipairs({})({ true }, 0.0))) == 'integer'";
    let script = script(&format!("if i == 0 and v == 12345 and {odd} then agent:wait(100000) end"));
    let row = search(&script, &sixteen_bits(), &()).unwrap();
    assert!(row.worst > Some(100_000) && row.verdict == Verdict::Violated, "{row:?}");
}
