//! The checker on cases small enough to work out by hand.

use super::*;
use crate::case::{Leg, Repeat, Walk};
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

/// The case of two tracks, for every D >= 1 and with no deadline.
fn case_of(early: Vec<Track>, late: Vec<Track>) -> Case {
    Case {
        title: "".into(),
        unknowns: 1,
        facts: vec![polynomial("D - 1")],
        tracks: [early, late],
        deadline: Deadline::None,
        side: None,
        gap: None,
    }
}

/// Where a case has only numbers, a true meeting leaves no branch, and is the whole proof.
fn accepts(case: &Case, steps: &str) -> bool {
    let steps: Vec<Step> = steps.split('|').map(|step| step.trim().parse().unwrap()).collect();
    check(case, &steps, |_, _| Ok(())).is_ok()
}

fn changed(mut tracks: Vec<Track>, change: impl FnOnce(&mut Walk)) -> Vec<Track> {
    change(Arc::make_mut(&mut tracks[0].walk));
    tracks
}

/// An agent that has always been on one node, and stays there.
fn resting_at(node: &str) -> Vec<Track> {
    changed(track("-100", node, 0, "0"), |walk| walk.legs[0].end = None)
}

/// Two steps forward, and three rounds that are left out. Repetition k is on node 2 k + t at time 5 k + t.
fn creeping(times: Option<&str>) -> Vec<Track> {
    changed(track("0", "0", 1, "2"), |walk| {
        let [start, period, drift, cost] = ["0", "5", "2", "2"].map(polynomial);
        walk.repeats.push(Repeat { start, period, drift, cost, times: times.map(polynomial) });
        walk.legs[0].repeat = Some(0);
    })
}

#[test]
fn a_repetition_must_be_one_that_is_made() {
    for (times, node, repetition, time, is_true) in [
        (Some("3"), "5", 2, 11, true),
        // There is no fourth repetition, unless the loop is endless, and none before the first.
        (Some("3"), "7", 3, 16, false),
        (None, "7", 3, 16, true),
        (None, "-1", -1, -4, false),
        // The second repetition would reach node 5 only after its leg has ended.
        (Some("3"), "5", 1, 8, false),
        // By the third, the agent has drifted away from node 1.
        (Some("3"), "1", 2, 11, false),
    ] {
        let steps = format!("meet 0:0:{repetition}; 0:0:0; {time}");
        assert_eq!(
            accepts(&case_of(creeping(times), resting_at(node)), &steps),
            is_true,
            "{steps}"
        );
    }
}

#[test]
fn a_repetition_may_be_unknown() {
    // The conditions are 5 D >= 0, that the loop goes so far, and that the late agent is there by then.
    let steps = "meet 0:0:D; 0:0:0; 5*D | empty 5#0 + 1#1 | empty 5#0 + 1#2";
    assert!(accepts(&case_of(creeping(Some("D + 1")), resting_at("2*D")), steps));
    assert!(!accepts(&case_of(creeping(Some("D")), resting_at("2*D")), steps));
}

#[test]
fn agents_that_have_changed_sides_have_met_only_if_crossing_counts() {
    // They start 5 apart, and swap the ends of an edge in round 3.
    for side in [1, -1] {
        let late = track("0", &(5 * side).to_string(), -side, "9");
        let missing = case_of(track("0", "0", side, "9"), late);
        let crossing = Case { side: Some(side), ..missing.clone() };
        assert!(accepts(&crossing, "meet 0:0:0; 0:0:0; 3"));
        assert!(!accepts(&crossing, "meet 0:0:0; 0:0:0; 2"));
        assert!(!accepts(&missing, "meet 0:0:0; 0:0:0; 3"));
    }
}

#[test]
fn an_agent_whose_place_is_blurred_is_met_only_beyond_its_blur() {
    let blurred = |tracks| changed(tracks, |walk| walk.legs[0].blur = polynomial("3"));
    let walker = || track("0", "0", 1, "20");
    // One of the two is within 3 nodes of where its leg says, so the walker must get to node 10.
    for (early, late) in
        [(walker(), blurred(resting_at("7"))), (blurred(walker()), resting_at("7"))]
    {
        let missing = case_of(early, late);
        let crossing = Case { side: Some(1), ..missing.clone() };
        assert!(accepts(&crossing, "meet 0:0:0; 0:0:0; 10"));
        assert!(!accepts(&crossing, "meet 0:0:0; 0:0:0; 9"));
        for time in 0..=20 {
            assert!(!accepts(&missing, &format!("meet 0:0:0; 0:0:0; {time}")));
        }
    }
}

#[test]
fn the_cost_is_every_edge_of_both_agents() {
    let is_least_cost = |case: Case, steps: &str, edges: i64| {
        let within =
            |most: i64| Case { deadline: Deadline::Cost(Polynomial::number(most)), ..case.clone() };
        accepts(&within(edges), steps) && !accepts(&within(edges - 1), steps)
    };
    // Each walks 3 edges here. The late one has walked 100 before its track, and 10 more before its leg.
    let mut late = changed(track("0", "6", -1, "9"), |walk| walk.legs[0].cost = polynomial("10"));
    late[0].cost = polynomial("100");
    assert!(is_least_cost(case_of(track("0", "0", 1, "9"), late), "meet 0:0:0; 0:0:0; 3", 116));
    // Two whole repetitions and one step. Resting costs nothing.
    assert!(is_least_cost(case_of(creeping(None), resting_at("5")), "meet 0:0:2; 0:0:0; 11", 5));
}
