//! Where a claim comes from, and what its refutation rests on.

use crate::{KNOWN, ROOMY, ask, assert_has, causes, question, script};
use linemeet_core::lua::Script;
use linemeet_core::{Assumption, Outcome, Rules};
use linemeet_prove::{Answer, ClaimOrigin, Counterexample, Finding, prove};

#[track_caller]
fn violated(answer: linemeet_search::Result<Answer>) -> Box<Counterexample> {
    match answer.unwrap().finding {
        Finding::Violated(found) => found,
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_answer_says_whose_claim_it_is() {
    let own = "function bound(d, level) return 60 * d * level end";
    let partial = "function bound(d, level) if d < 5 then return 60 * d * level end end";
    for (top, claim, origin) in [
        (own, ROOMY, ClaimOrigin::Given),
        (own, "", ClaimOrigin::Bound),
        (partial, "", ClaimOrigin::PartialBound { nil_where: vec!["D >= 5".into()] }),
        ("", "", ClaimOrigin::NoBound),
        ("function bound(d) local b = 3 * d end", "", ClaimOrigin::NilBound),
        ("function bound(d) return math.huge end", "", ClaimOrigin::NilBound),
    ] {
        let answer = ask(&script(KNOWN, top, ""), claim).unwrap();
        let Finding::Proved(theorem) = &answer.finding else { panic!("{answer:?}") };
        assert_eq!(theorem.to_string().contains("nil (D >= 5)"), top == partial, "{theorem}");
        assert_eq!(answer.next_smaller.is_some(), origin.is_searched());
        assert_eq!(answer.origin, origin);
    }
    let mut by_cost = question("");
    by_cost.rules.set("measure", "cost").unwrap();
    let answer = prove(&script(KNOWN, own, ""), &by_cost, &()).unwrap();
    assert_eq!(answer.origin, ClaimOrigin::OtherRules { claimed_under: Rules::default() });
}

#[test]
fn the_least_distance_lists_its_lemma() {
    let slow_at = |d: i64| script(KNOWN, "", &format!("if d == {d} then agent:wait(999 * d) end"));
    let found = violated(ask(&slow_at(77), ROOMY));
    assert_eq!((found.distance.get(), found.is_least), (77, true));
    assert_eq!(found.assumptions(), Assumption::DistinctQuickColours.into());
    assert_eq!(found.assumes, [Assumption::DistinctQuickColours.to_string()]);
    // There is no distance below 1, whatever the colours are.
    assert!(violated(ask(&slow_at(1), ROOMY)).assumptions().is_empty());
}

/// It waits in each phase but one, where `then` holds. Its text does not show that it repeats.
fn idle_until(phase: i64, then: &str) -> Script {
    let text = format!(
        "knows = 'distance' repeats_from = 0
        function phase(i, agent)
          local d = agent:distance()
          if i + 1 ~= {phase} + 1 then return agent:wait(1) end
          {then}
        end"
    );
    Script::new("idle.lua", &text).unwrap()
}

#[test]
fn no_refutation_rests_on_repeats_from() {
    let meet = "agent:sweep(d * (agent:level() + 4))
        agent:loop(math.huge, function()
          for b = 1, 2 do
            if b <= agent:quick_colour(d) then agent:sweep(d) else agent:wait(4 * d) end
          end
        end)";
    let late = idle_until(5000, meet);
    assert_has(ask(&late, "").unwrap_err(), "repeats_from = 0 is false, as phase 5000");
    // A claim that ends before that phase is beaten by phases that were all run.
    let found = violated(ask(&late, "100*D"));
    assert!(matches!(found.outcome, Outcome::Unmet { within: 100, .. }), "{found:?}");
    assert!(found.assumptions().is_empty() && !found.witness.never);
    // No run gets to this phase, so nothing is known.
    assert_has(causes(ask(&idle_until(1 << 40, meet), "")), "only declared");
}

#[test]
fn agents_that_surely_repeat_are_still_said_never_to_meet() {
    for text in [
        "repeats_from = 0 function phase(i, agent) agent:wait(1) end",
        "function phase(i, agent) agent:wait(math.huge) end",
    ] {
        let found = violated(ask(&Script::new("idle.lua", text).unwrap(), ""));
        assert!(matches!(found.outcome, Outcome::Never { .. }) && found.assumes.is_empty());
    }
}

#[test]
fn an_error_at_labels_that_the_user_never_gave_leaves_the_answer_unknown() {
    // Arithmetic on a label of 2^63 or more is an error.
    let reading = script(KNOWN, "", "if i == 0 then agent:wait((agent:label(0) + 1) % 2) end");
    for claim in ["", ROOMY] {
        assert_has(causes(ask(&reading, claim)), "line 5: a raw label");
    }
    assert_has(causes(ask(&reading, ROOMY)), "for some the script fails: test.lua:5");
    let broken = script(KNOWN, "", "if agent:label(0) > 0 then error('always') end");
    for claim in ["", ROOMY] {
        assert_has(ask(&broken, claim).unwrap_err(), "always");
    }
}
