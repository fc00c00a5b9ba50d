//! Nothing is proved of an algorithm that differs from its text, or that `run` refuses.

use crate::{GROWING, KNOWN, ROOMY, ask, assert_has, causes, proved, script};
use linemeet_core::algorithms::Careful;
use linemeet_core::lua::Script;
use linemeet_core::{Agent, Algorithm, Assumption, Bound, Knows, Limits, Setting, Source, Stop};
use linemeet_prove::Finding;

/// An algorithm that runs one script, and gives another as its source. It stands for an interpreter that
/// misreads a script.
struct TwoFaced {
    real: Script,
    shown: Script,
}

impl Algorithm for TwoFaced {
    fn name(&self) -> &str {
        "two-faced"
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        self.real.phase(index, agent)
    }

    fn bound(&self, setting: &Setting) -> linemeet_core::Result<Bound> {
        self.real.bound(setting)
    }

    fn knows(&self) -> Knows {
        self.real.knows()
    }

    fn source(&self) -> Option<Source> {
        self.shown.source()
    }
}

/// Where `condition` holds, the source does nothing, and the real algorithm does `really`.
fn misread(text: &str, condition: &str, really: &str) -> TwoFaced {
    let with = |statement| script(text, "", &format!("if {condition} then {statement} end"));
    TwoFaced { real: with(really), shown: with("") }
}

#[test]
fn a_difference_on_any_path_gives_unknown() {
    for (condition, place) in [
        ("i == 0", "D = 1 and level 1, in phase 0"),
        ("d == 1000003", "D = 1000003 and level 1"),
        ("d % 4099 == 4001", "in phase 0"),
        ("d * d == 1522756", "D = 1234 and level 1"),
        ("level == 700", "D = 1 and level 700"),
        ("i > 0 and agent:quick_colour(d) == 2", "in phase 1"),
        ("i > 0 and d > 9 and agent:port(d) == 1", "D = 10 and level 1, in phase 1"),
        ("i == 5000", "in phase 5000"),
        ("i > 10^12", "in phase 1000000000001"),
    ] {
        let causes = causes(ask(&misread(KNOWN, condition, "agent:wait(1)"), ROOMY));
        assert_has(&causes, "does not move as the prover has read it");
        assert_has(&causes, place);
    }
}

#[test]
fn a_difference_that_the_source_does_not_hint_at_is_seen_at_later_points_and_phases() {
    for condition in ["d > 500", "level > 50", "i > 1000", "i == 2"] {
        let real = script(KNOWN, "", &format!("if {condition} then agent:wait(1) end"));
        let two_faced = TwoFaced { real, shown: script(KNOWN, "", "") };
        assert_has(causes(ask(&two_faced, ROOMY)), "does not move");
    }
}

#[test]
fn each_kind_of_difference_is_seen() {
    let first = |body: &str| format!("if i == 0 then {body} end");
    let looping = |body: &str| first(&format!("agent:loop(d, function() {body} end)"));
    let periods = |times: &str| {
        format!(
            "if i == 1 then agent:loop({times}, function() for b = 1, 2 do \
            if b <= agent:quick_colour(d) then agent:sweep(d) else agent:wait(4 * d) end end end) end"
        )
    };
    for (real, shown, how) in [
        // The same time, cost and end, in the other direction.
        (first("agent:sweep(-1)"), first("agent:sweep(1)"), "moved by -1 after 1 rounds"),
        (looping("agent:sweep(-1)"), looping("agent:sweep(1)"), "moved by -1 after 1 rounds"),
        (periods("1000000000"), periods("math.huge"), "ends after 8000000008 rounds"),
        (periods("math.huge"), String::new(), "goes on after 8 rounds"),
        (first("agent:label(0)"), String::new(), "asks for a label"),
    ] {
        let [real, shown] = [real, shown].map(|phase| script(KNOWN, "", &phase));
        assert_has(causes(ask(&TwoFaced { real, shown }, ROOMY)), how);
    }
}

#[test]
fn a_difference_in_a_growing_block_gives_unknown() {
    for condition in ["i == 0", "i == 40", "i == 2 and agent:position_bit(2) == 1"] {
        let real = script(GROWING, "", &format!("if {condition} then agent:wait(1) end"));
        let two_faced = TwoFaced { real, shown: script(GROWING, "", "") };
        assert_has(causes(ask(&two_faced, "100*D")), "does not move");
    }
}

#[test]
fn a_difference_in_the_bound_gives_unknown() {
    let with = |rare: &str| {
        let top = format!(
            "function bound(d, level) if d == 1000003 then return {rare} end return (4 * level + 40) * d end"
        );
        script(KNOWN, &top, "")
    };
    for real in ["1", "nil"] {
        let two_faced = TwoFaced { real: with(real), shown: with("50 * d * level") };
        assert_has(causes(ask(&two_faced, "")), "at D = 1000003 and level 1 it is");
    }
}

#[test]
fn every_way_to_a_theorem_is_guarded() {
    let honest = misread(KNOWN, "d == 1000003", "");
    let theorem = proved(&honest, ROOMY);
    assert!(theorem.assumptions().contains(Assumption::GivenSource));

    let two_faced = misread(KNOWN, "d == 1000003", "agent:wait(1)");
    let verified = theorem.certificate("two-faced").verify(&two_faced, Limits::default(), &());
    assert_has(verified.unwrap().unwrap_err(), "does not move");
    assert_has(causes(ask(&Careful::new(&two_faced).unwrap(), "2000*D*level")), "does not move");
    // With no claim, a constant is searched for.
    assert_has(causes(ask(&two_faced, "")), "does not move");
}

#[test]
fn the_least_distance_is_guarded_too() {
    let slow_at = |distances: &str| {
        script(KNOWN, "", &format!("if d == 99 or {distances} then agent:wait(999 * d) end"))
    };
    let two_faced = TwoFaced { real: slow_at("d == 50"), shown: slow_at("d == 50 and false") };
    let Finding::Violated(found) = ask(&two_faced, ROOMY).unwrap().finding else { panic!() };
    assert_eq!((found.distance.get(), found.is_least), (99, false));
}

#[test]
fn a_script_that_ends_in_an_error_is_an_error() {
    let nested = |inner: &str| {
        format!(
            "if i == 0 then agent:loop(2, function() agent:loop({inner}, function() agent:wait(1) end) end) end"
        )
    };
    // Agents of very different levels meet in phase 0, and others soon after. The memory keeps the phases
    // from repeating, so all but the first 24 are left out of the proof.
    let counting = "if i == 0 then agent:loop(level, function() agent:sweep(d) end) agent:wait(20 * d) end \
        agent.memory.n = (agent.memory.n or 0) + 1";
    for (top, phase, error) in [
        ("", nested("math.huge"), "over 16384 moves"),
        ("", nested("20000"), "over 16384 moves"),
        ("", nested("d"), "over 16384 moves"),
        ("", nested("level"), "over 16384 moves"),
        ("repeats_from = 0", String::new(), "repeats_from = 0 is false"),
        ("", format!("{counting} assert(agent.memory.n < 40, 'late')"), "late"),
        ("", format!("{counting} if agent.memory.n > 40 then return end"), "takes any time"),
        ("function bound(d) error('no claim') end", String::new(), "no claim"),
        ("function bound(d) assert(d ~= 31337, 'rare') end", String::new(), "rare"),
        ("function bound(d) return 5000 - d end", String::new(), "no number of rounds"),
        ("function bound(d) return 1 << 70 end", String::new(), "overflows 63 bits"),
    ] {
        match ask(&script(KNOWN, top, &phase), "1000*D*level + 50000") {
            Err(found) => assert_has(found, error),
            Ok(answer) => panic!("{top} {phase}: {answer:?}"),
        }
    }
}

#[test]
fn a_loop_in_a_loop_that_stays_short_is_proved() {
    let nested = "if i == 0 then \
        agent:loop(2, function() agent:loop(d % 3, function() agent:wait(1) end) end) end";
    assert!(
        !proved(&script(KNOWN, "", nested), ROOMY).assumptions().contains(Assumption::UntriedPath)
    );
}
