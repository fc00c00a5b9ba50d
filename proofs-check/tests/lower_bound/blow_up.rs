use crate::{Bits, distance, labels, line};
use itertools::Itertools;
use linemeet_core::algorithms::{KnownDistance, UnknownDistance};
use linemeet_core::{Algorithm, Case, Graph, Kappa, Limits, Topology, Verdict};
use linemeet_proofs_check::lower_bound::*;

/// The first agent's position after each round.
fn positions(algorithm: &dyn Algorithm, graph: Graph, starts: [i64; 2], rounds: i64) -> Vec<i64> {
    let mut case = Case::new(algorithm.name(), graph, starts);
    case.kappa = Kappa::new(2).unwrap();
    let [mut walker, _] = case.walkers(algorithm, Limits::default()).unwrap();
    (0..=rounds).map(|time| walker.offset_at(time).unwrap().unwrap()).collect()
}

#[test]
fn the_blow_up_moves_as_the_proof_says() {
    const STAGES: i64 = 600;
    let original = (0..401).map(|i| i * 150 % 401 + 1).collect_vec();
    let inners: [&dyn Algorithm; 3] = [&Bits, &KnownDistance, &UnknownDistance];
    for (inner, d) in itertools::iproduct!(inners, [1, 2, 3, 7, 200]) {
        let blown = original.iter().flat_map(|v| (0..d as u64).map(move |k| d as u64 * v + k));
        let simulated = positions(inner, line(blown), [200 * d, 201 * d], STAGES * d);
        let mut expected = vec![0];
        for stage in simulated.windows(d as usize + 1).step_by(d as usize) {
            let segments = stage.iter().map(|at| at.div_euclid(d)).collect_vec();
            let (x, last) = (segments[0], segments[d as usize]);
            expected.extend([x - 1, x, x + 1, x]);
            expected.extend(match (segments.contains(&(x - 1)), segments.contains(&(x + 1))) {
                (true, _) => [x, x - 1, last],
                (_, true) => [x + 1, x + 1, last],
                _ => [x; 3],
            });
        }
        let blow_up = BlowUp::new(inner, distance(d)).unwrap();
        let real = positions(&blow_up, line(original.clone()), [200, 201], 7 * STAGES);
        assert!(real == expected, "{}", blow_up.name());
    }
}

#[test]
fn the_blow_up_meets_within_seven_rounds_a_stage() {
    for d in (2..=32).chain([1_000_000_007]) {
        let blow_up = BlowUp::new(&KnownDistance, distance(d)).unwrap();
        let check = check_blow_up(&blow_up, &labels(1..=12), &Trial::new(10), &()).unwrap();
        assert_eq!((check.verdict, check.inner_met), (Verdict::Holds, 10));
        assert!(check.witness.time.unwrap() <= 7 * ((check.inner_time.unwrap() + d - 1) / d));
        assert_eq!(check.witness.graph.topology(), Topology::Line);
    }
}

#[test]
fn the_claims_hold_and_every_case_occurs() {
    for d in 2..=5 {
        let check = check_dances(distance(d), &Dances::PAPER, &()).unwrap();
        assert!(check.holds());
        assert_eq!(check.pairs, 2 * (d * d) as u64 * 9u64.pow(d as u32));
        assert_eq!(
            check.cases.iter().map(|case| case.occurred).sum::<u64>(),
            check.meeting.occurred
        );
        assert!(d < 3 || check.tallies().all(|tally| tally.occurred > 0), "{check:?}");
    }
    // The pairs that meet from different segments, counted without the checker's shortcuts.
    let walks = (0..3).map(|_| -1..=1).multi_cartesian_product().collect_vec();
    let pairs = itertools::iproduct!(0..3, 3..12, &walks, &walks).filter(|(a, b, alpha, beta)| {
        (1..=3).any(|t| a + alpha[..t].iter().sum::<i32>() == b + beta[..t].iter().sum::<i32>())
    });
    let check = check_dances(distance(3), &Dances::PAPER, &()).unwrap();
    assert_eq!(check.meeting.occurred, pairs.count() as u64);
}

#[test]
fn every_alteration_of_a_dance_that_the_proof_relies_on_is_caught() {
    // The proof places an agent that stays only after the rounds 6 and 7, so it may step out and back before.
    let harmless = [[-1, 1, 0], [1, -1, 0]].map(|moves| Dances::PAPER.with(Dance::Stay, moves));
    for (dance, a, b, c) in itertools::iproduct!(Dance::ALL, -1..=1, -1..=1, -1..=1) {
        let dances = Dances::PAPER.with(dance, [a, b, c]);
        let check = check_dances(distance(3), &dances, &()).unwrap();
        let is_sound = dances == Dances::PAPER || harmless.contains(&dances);
        assert_eq!(check.holds(), is_sound, "{dance:?} as {a} {b} {c}");
    }
    // Without the waiting round in front, a step to the left crosses one to the right.
    let hasty = Dances::PAPER.with(Dance::Left, [-1, 0, 0]);
    assert!(check_dances(distance(3), &hasty, &()).unwrap().meeting.counterexample.is_some());

    let idle = Dances::PAPER.with(Dance::Left, [0, 0, 0]).with(Dance::Right, [0, 0, 0]);
    let blow_up = BlowUp::new(&Bits, distance(3)).unwrap().with_dances(idle);
    let check = check_blow_up(&blow_up, &labels(1..=4), &Trial::new(24), &()).unwrap();
    assert_eq!(check.verdict, Verdict::Violated);
}

/// The same walk twice: once it counts its phases in its memory, and once it is told them.
#[test]
fn the_blow_up_carries_memory_and_the_radius_of_a_colour() {
    let script = |count: &str| {
        let text = format!(
            "knows = 'distance'
            function phase(i, agent)
              local d = agent:distance()
              {count}
              agent:sweep(3 * d)
              local narrow, wide = agent:colour(d, 1), agent:colour(d, 3)
              agent:wait(d * (1 + n % 3 + narrow + 3 * wide))
            end"
        );
        linemeet_core::lua::Script::new("inner.lua", &text).unwrap()
    };
    let remembers = script("local n = agent.memory.n or 0; agent.memory.n = n + 1");
    let is_told = script("local n = i");
    let mut met = 0;
    for order in (2..=6).permutations(5).step_by(7) {
        let case = Case::new("blow-up", line(order), [2, 3]);
        let [first, second] = [&remembers, &is_told].map(|inner| {
            behaviours(&BlowUp::new(inner, distance(3)).unwrap(), &case, 2000).unwrap()
        });
        assert_eq!(first, second);
        met += u32::from(first.is_some());
    }
    assert!(met > 0);
    // Here the inner algorithm runs on the blown-up line directly.
    let blow_up = BlowUp::new(&remembers, distance(3)).unwrap();
    let mut trial = Trial::new(24);
    trial.limits.horizon = 2000;
    let check = check_blow_up(&blow_up, &labels(2..=5), &trial, &()).unwrap();
    assert!(check.verdict == Verdict::Holds && check.inner_met > 0, "{check:?}");
}
