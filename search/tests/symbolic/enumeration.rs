//! The solver's maxima against every labeling with few bits, each run in the real Lua.

use crate::generator;
use itertools::{Itertools, iproduct};
use linemeet_core::lua::Script;
use linemeet_core::referee::first_meeting;
use linemeet_core::{
    Algorithm, Case, Distance, Graph, Label, Limits, Rules, Thresholds, Topology, Verdict, replay,
};
use linemeet_search::{Method, Space, search};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Every script that meets at all does so by then.
const HORIZON: i64 = 5000;
/// The delays that are enumerated. With all delays, the early agent must find the sleeper before that.
const DELAYS: i64 = 60;

fn label(value: u64) -> Label {
    Label::new(value).unwrap()
}

fn random_rules(random: &mut Pcg64Mcg) -> Rules {
    let mut rules = Rules::default();
    let others =
        [("oriented", "true"), ("crossing", "meet"), ("clock", "late"), ("measure", "cost")];
    for (name, value) in others.into_iter().chain([("sleeper", "absent")]) {
        if random.random_ratio(1, 4) {
            rules.set(name, value).unwrap();
        }
    }
    if random.random() {
        rules.set("delay", ["0", "3", "0..4", "2..11", "40..50"].choose(random).unwrap()).unwrap();
    }
    rules
}

/// Every case in which the nodes within `radius` of a start have labels up to `largest`.
fn cases(d: i64, radius: i64, largest: u64, rules: Rules) -> Vec<Case> {
    let nodes: Vec<_> = (-radius..=radius).chain(d - radius..=d + radius).unique().collect();
    let flips = nodes.iter().filter(|_| !rules.oriented).powerset();
    let labelings = (1..=largest).map(label).permutations(nodes.len());
    let case = |(labels, flips, starts): (Vec<Label>, Vec<&i64>, [i64; 2])| {
        let mut graph = Graph::sparse(Topology::Line, nodes.iter().copied().zip(labels)).unwrap();
        flips.into_iter().for_each(|&node| graph.flip(node).unwrap());
        let mut case = Case::new("random.lua", graph, starts);
        case.set_rules(rules);
        case
    };
    // Without orientation, the mirror image of a case is among the others.
    let starts = [[0, d], [d, 0]].into_iter().take(1 + usize::from(rules.oriented));
    iproduct!(labelings, flips, starts).map(case).collect()
}

/// Gives whether the row was exact, by the solver.
fn hold(seed: u64) -> bool {
    let random = &mut Pcg64Mcg::seed_from_u64(seed);
    let looks_around = random.random();
    let text = generator::script(looks_around, random);
    let script = Script::new("random.lua", &text).unwrap();
    let (d, largest) = if looks_around {
        (1, if random.random_ratio(1, 6) { 5 } else { 4 })
    } else {
        (random.random_range(1..=3), random.random_range(2..=18))
    };
    let rules = random_rules(random);
    let mut space = Space::new(Distance::new(d).unwrap());
    space.all_labels = Some(label(largest));
    space.set_rules(rules);
    space.limits.moves = 20_000;
    space.limits.thresholds = Thresholds(if random.random() { random.random() } else { 0 });
    let question = format!("seed {seed}, D = {d}, labels up to {largest}, {rules}\n{text}");
    let row = search(&script, &space, &()).unwrap_or_else(|error| panic!("{error}\n{question}"));
    if std::env::var("LINEMEET_SEEDS").is_ok() {
        println!(
            "{seed}: {:?} {:?} {} {:?} {:?}",
            row.worst, row.upper, row.verdict, row.open, row.detail
        );
    }
    // The interpreter is right on these scripts, so this would be a false alarm of the cross-check.
    assert!(
        !row.detail.as_ref().is_some_and(|detail| detail.contains("misread")),
        "{row:?}\n{question}"
    );
    let Some(upper) = row.upper else { return false };

    let mut worst = 0;
    let mut is_violated = false;
    let delays = rules.delays.first()..=rules.delays.last().min(DELAYS);
    for mut case in cases(d, looks_around.into(), largest, rules) {
        case.delay = *delays.start();
        let peak = worst_of(&script, &case, delays.clone(), space.limits);
        let (delay, measured) = peak.unwrap_or_else(|| panic!("no meeting in\n{case}\n{question}"));
        case.delay = delay;
        assert!(measured <= upper, "{measured} is above {upper} in\n{case}\n{question}");
        let applies = script.claimed_under().covers(rules);
        is_violated |=
            applies && case.bound(&script).unwrap().is_some_and(|bound| measured > bound);
        worst = worst.max(measured);
    }
    assert!(row.exact, "{row:?}\n{question}");
    assert!(first_meeting(&script, &row.witness, 100 * HORIZON).unwrap().is_some(), "{question}");
    assert_eq!(replay(&script, &row.witness, space.limits).unwrap().measured, Some(upper));
    if delays.contains(&row.witness.delay) {
        let verdict = if is_violated { Verdict::Violated } else { Verdict::Holds };
        assert_eq!(worst, upper, "{question}");
        assert!(
            row.verdict == verdict || row.violation.is_some_and(|case| case.delay > DELAYS),
            "{question}"
        );
    }
    row.method == Method::Symbolic
}

/// The worst of some delays and its measure, by following the two tracks round by round.
fn worst_of(
    script: &Script,
    case: &Case,
    delays: std::ops::RangeInclusive<i64>,
    limits: Limits,
) -> Option<(i64, i64)> {
    let mut rounds = 200;
    while rounds <= HORIZON {
        let [early, late] = tracks(script, case, rounds, limits);
        let measures =
            delays.clone().map(|delay| Some((delay, play(case.rules(), &early, &late, delay)?)));
        if let Some(all) = measures.collect::<Option<Vec<_>>>() {
            return all.into_iter().max_by_key(|&(_, measured)| measured);
        }
        rounds *= 5;
    }
    None
}

/// Where each agent is after each of its rounds.
fn tracks(script: &Script, case: &Case, rounds: i64, limits: Limits) -> [Vec<i64>; 2] {
    let mut walkers =
        case.walkers(script, Limits::new(rounds, limits.moves as i64).unwrap()).unwrap();
    [0, 1].map(|agent| {
        let sign = case.graph.forward(case.starts[agent]).sign();
        let mut track = vec![case.starts[agent]];
        let mut index = 0;
        while let Some(segment) =
            walkers[agent].segment(index).unwrap().filter(|_| track.len() as i64 <= rounds)
        {
            for leg in segment.legs().take_while(|leg| leg.start < rounds) {
                for _ in 0..leg.rounds.min(rounds - leg.start) {
                    track.push(track[track.len() - 1] + sign * leg.velocity);
                }
            }
            index += 1;
        }
        track
    })
}

fn play(rules: Rules, early: &[i64], late: &[i64], delay: i64) -> Option<i64> {
    use linemeet_core::{Clock, Crossing, Measure, Sleeper};
    let other = |time: usize| late[time.saturating_sub(delay as usize)];
    let mut measured = 0;
    for time in 1..early.len().min(late.len()) {
        if rules.clock == Clock::Early || time as i64 > delay {
            let edges =
                (early[time] - early[time - 1]).abs() + (other(time) - other(time - 1)).abs();
            measured += if rules.measure == Measure::Time { 1 } else { edges };
        }
        let swap = early[time] == other(time - 1) && early[time - 1] == other(time);
        let touch = early[time] == other(time) || rules.crossing == Crossing::Meet && swap;
        if touch && (rules.sleeper == Sleeper::Present || time as i64 >= delay) {
            return Some(measured);
        }
    }
    None
}

/// This seed has such rules, and its worst delay is the one at which the early agent begins to repeat.
#[test]
fn a_cost_from_the_late_wake_up_is_that_of_all_labelings() {
    assert!(hold(49));
}

/// With this seed the formula grows too large, so local search follows. The script fails on labels of 64 bits,
/// which are not in the space.
#[test]
fn a_script_may_fail_on_labels_outside_the_space() {
    assert!(!hold(180));
}

/// `LINEMEET_SEEDS=A..B` asks for a longer run.
#[test]
fn the_maximum_is_that_of_all_labelings() {
    let seeds = std::env::var("LINEMEET_SEEDS").unwrap_or("0..16".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
    let exact = seeds.clone().filter(|&seed| hold(seed)).count();
    assert!(3 * exact > seeds.count(), "only {exact} rows were exact");
}
