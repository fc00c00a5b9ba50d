use crate::{distance, labels, line};
use itertools::Itertools;
use linemeet_core::{Case, Label, Limits, Topology, Verdict, execute};
use linemeet_proofs_check::lower_bound::*;
use linemeet_search::StopAfter;
use linemeet_search::sat::{Solved, Solver};

fn solve(d: u32, rounds: u32, labels: u32, sees: Sees) -> Optimum {
    Game::new(d, rounds, labels, sees).unwrap().solve(&Effort::default(), &()).unwrap()
}

/// Whether `n` walks of so many steps exist, of which any two meet from either side.
fn walks_exist(d: i32, rounds: usize, n: usize) -> bool {
    fn grow(rest: &[Vec<i32>], n: usize, d: i32) -> bool {
        let meets = |a: &[i32], b: &[i32]| {
            (1..=a.len()).any(|t| a[..t].iter().sum::<i32>() == d + b[..t].iter().sum::<i32>())
        };
        n == 0
            || rest.iter().enumerate().any(|(i, a)| {
                let fitting = rest[i + 1..].iter().filter(|b| meets(a, b) && meets(b, a));
                grow(&fitting.cloned().collect_vec(), n - 1, d)
            })
    }
    grow(&(0..rounds).map(|_| -1..=1).multi_cartesian_product().collect_vec(), n, d)
}

#[test]
fn own_labels_agree_with_a_search_for_walks() {
    for (d, rounds, n, symmetry) in
        itertools::iproduct!(1..=2, 1..=4, 2..=4, [Symmetry::Broken, Symmetry::Kept])
    {
        let mut effort = Effort::default();
        effort.symmetry = symmetry;
        let optimum = Game::new(d, rounds, n, Sees::Own).unwrap().solve(&effort, &()).unwrap();
        let expected = walks_exist(d as i32, rounds as usize, n as usize);
        assert_eq!(optimum.exists, Some(expected), "{d} {rounds} {n}");
        assert_eq!((optimum.strategy.is_some(), optimum.proof.is_some()), (expected, !expected));
    }
}

/// Cases rest on symmetries, which no proof checks. The whole game without them must give the same answers.
#[test]
fn cases_agree_with_the_whole_game_without_symmetry() {
    let mut whole = Effort::default();
    whole.symmetry = Symmetry::Kept;
    let mut answers = Vec::new();
    for (crossing, d, rounds, n) in [
        ("miss", 1, 3, 6),
        ("meet", 1, 2, 4),
        ("meet", 1, 2, 5),
        ("meet", 1, 3, 6),
        ("meet", 1, 3, 7),
        ("meet", 2, 3, 7),
        ("meet", 1, 4, 8),
    ] {
        let mut rules = Game::together();
        rules.set("crossing", crossing).unwrap();
        let game = Game::under(rules, d, rounds, n, Sees::Visited).unwrap();
        let by_cases = game.solve(&Effort::default(), &()).unwrap();
        assert_eq!(by_cases.exists, game.solve(&whole, &()).unwrap().exists, "{game:?}");
        assert_eq!(by_cases.cases.is_empty(), by_cases.exists.unwrap());
        answers.push(by_cases.exists.unwrap());
    }
    assert!(answers.contains(&true) && answers.contains(&false), "{answers:?}");
}

/// Those who all stay in round 1 play a game of three rounds, so by Sperner's bound there are at most three.
#[test]
fn a_no_by_cases_holds_for_any_number_of_labels() {
    let optimum = solve(1, 4, 500, Sees::Own);
    assert_eq!(optimum.exists, Some(false));
    assert!(optimum.cases.iter().any(|case| (case.forward, case.stay, case.backward) == (0, 4, 0)));
    let proof = std::fs::read(optimum.proof.unwrap().path()).unwrap();
    check_lrat(&optimum.formula, &proof[..], &()).unwrap();
}

/// Six walks of four rounds exist, and seven do not.
#[test]
fn the_formula_of_an_unknown_leaves_the_answer_to_another_solver() {
    let has_model = |formula| {
        let solved = Solver::new(&[]).solve(formula, &[], None, Limits::default(), &()).unwrap();
        matches!(solved, Solved::Model(_))
    };
    let game = |labels| Game::new(1, 4, labels, Sees::Own).unwrap();
    let mut brief = Effort::default();
    brief.conflicts = 0;
    let unknown = [6, 7].map(|labels| game(labels).solve(&brief, &()).unwrap());
    assert!(unknown.iter().all(|optimum| optimum.exists.is_none()));
    assert_eq!(unknown.each_ref().map(|optimum| has_model(&optimum.formula)), [true, false]);

    let stop = |cases: i64| game(6).solve(&brief, &StopAfter(cases.into())).unwrap();
    let stopped = (1..40).step_by(3).map(stop).collect_vec();
    assert!(stopped.iter().all(|optimum| has_model(&optimum.formula)));
    assert!(stopped.iter().map(|optimum| optimum.formula.clauses()).unique().count() > 2);
}

#[test]
fn the_known_frontier() {
    assert_eq!(solve(1, 4, 6, Sees::Own).exists, Some(true));
    assert_eq!(solve(1, 4, 7, Sees::Own).exists, Some(false));
    assert_eq!(solve(1, 3, 6, Sees::Visited).exists, Some(false));

    let optimum = solve(1, 4, 8, Sees::Visited);
    assert_eq!(optimum.replayed.unwrap().labelings, "40320");
    let strategy = optimum.strategy.unwrap();
    for order in (1..=8).permutations(8) {
        let outcome =
            execute(&strategy, &Case::new("strategy", line(order), [3, 4]), Limits::default());
        assert!(outcome.unwrap().time().unwrap() <= 4);
    }
    let check = check_reduction(&strategy, Topology::Cycle, &labels(1..=8), &Trial::new(200), &());
    assert!(check.unwrap().colourings.is_some_and(|all| all.holds() && all.u == 4));
    let found = miss_deadline(&strategy, 3, &Label::new(8).unwrap(), &Trial::new(1000), &());
    assert_eq!(found.unwrap().missed, Some(true));
}

#[test]
fn a_strategy_can_be_blown_up() {
    // The blown-up starts have the labels 2 and 4.
    let strategy = solve(2, 6, 4, Sees::Own).strategy.unwrap();
    let blow_up = BlowUp::new(&strategy, distance(2)).unwrap();
    let check = check_blow_up(&blow_up, &labels(1..=2), &Trial::new(2), &()).unwrap();
    assert_eq!((check.verdict, check.inner_met), (Verdict::Holds, 2));
}
