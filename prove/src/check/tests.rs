//! The checker on a case small enough to work out by hand.

use super::*;
use crate::case::{Leg, Walk};
use crate::expression::parse;
use std::sync::Arc;

fn polynomial(text: &str) -> Polynomial {
    parse(text, &|name| Unknown::named(name).map(Polynomial::from).ok_or_else(String::new)).unwrap()
}

/// One leg, from a time and a place, for some rounds.
fn track(clock: &str, origin: &str, velocity: i64, rounds: &str) -> Vec<Track> {
    let leg = Leg { end: Some(polynomial(rounds)), velocity, ..Leg::default() };
    let walk = Arc::new(Walk { legs: vec![leg], repeats: Vec::new() });
    let (clock, origin) = (polynomial(clock), polynomial(origin));
    vec![Track { walk, clock, origin, facing: 1, cost: Polynomial::ZERO }]
}

/// For D >= 1 the early agent walks from 0 to 2 D. The late one sets out from `origin` at time 0.
fn verdict(origin: &str, velocity: i64, claim: &str, steps: &str) -> Result<(), String> {
    let case = Case {
        title: "".into(),
        unknowns: 1,
        facts: vec![polynomial("D - 1")],
        tracks: [track("0", "0", 1, "2*D"), track("0", origin, velocity, "2*D")],
        deadline: Deadline::Time(polynomial(claim)),
        side: None,
        gap: None,
    };
    let steps: Vec<Step> = steps.split('|').map(|step| step.trim().parse().unwrap()).collect();
    check(&case, &steps, |_, _| Ok(()))
}

/// The conditions are D >= 0, four times over. Each fails only where fact 0 does.
const AT_D: &str =
    "meet 0:0:0; 0:0:0; D | empty 1#0 + 1#1 | empty 1#0 + 1#2 | empty 1#0 + 1#3 | empty 1#0 + 1#4";

#[test]
fn accepts_a_pass_over_a_waiting_agent_and_a_meeting_head_on() {
    assert_eq!(verdict("D", 0, "D", AT_D), Ok(()));
    assert_eq!(verdict("2*D", -1, "D", AT_D), Ok(()));
}

#[test]
fn rejects_the_same_steps_where_the_agents_miss_or_are_late() {
    for (origin, velocity, claim) in
        [("D + 1", 0, "D"), ("2*D + 1", -1, "2*D"), ("D", 0, "D - 1"), ("D", 1, "D")]
    {
        assert!(verdict(origin, velocity, claim, AT_D).is_err(), "{origin}, {velocity}, {claim}");
    }
}

#[test]
fn rejects_each_kind_of_wrong_step() {
    for (steps, reason) in [
        ("empty 1#0", "no negative number"),
        ("empty 0#0", "no negative number"),
        ("empty 1#1", "no such fact"),
        ("empty 1#0#0#0#0#0#0#0#0#0", "too many facts"),
        ("split D", "still open"),
        ("split delay", "not defined"),
        ("divide delay; 2", "not defined"),
        // With a divisor of 0 the quotient's two facts contradict each other, so that branch must stay.
        ("divide D; 0 | empty 1#1 + 1#2", "no such fact"),
        ("meet 0:1:0; 0:0:0; D", "no such leg"),
        ("meet 1:0:0; 0:0:0; D", "no such track"),
        ("meet 0:0:1; 0:0:0; D", "not repeated"),
        (&format!("{AT_D} | split D"), "no branch is left"),
    ] {
        let rejection = verdict("D", 0, "D", steps).unwrap_err();
        assert!(rejection.contains(reason), "{steps}: {rejection}");
    }
}
