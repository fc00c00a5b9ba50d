use itertools::Itertools;
use linemeet_proofs_check::lower_bound::Words::{Distinct, Increasing, Proper};
use linemeet_proofs_check::lower_bound::*;
use rand::{Rng, SeedableRng};
use std::collections::{BTreeSet, HashMap};

fn effort(change: impl FnOnce(&mut Effort)) -> Effort {
    let mut effort = Effort::default();
    change(&mut effort);
    effort
}

fn decide(words: Words, window: u32, labels: u32, colours: u32, effort: Effort) -> Decision {
    Neighbourhood::new(words, window, labels).unwrap().decide(colours, &effort, &()).unwrap()
}

#[test]
fn graphs_are_those_of_the_definition() {
    for (words, k, n) in itertools::iproduct!([Increasing, Distinct, Proper], 1..=3, 1..=5) {
        let is_legal = |word: &Vec<u32>| match words {
            Increasing => word.is_sorted_by(|a, b| a < b),
            Distinct => word.iter().all_unique(),
            Proper => word.windows(2).all(|pair| pair[0] != pair[1]),
        };
        let legal = |length| (0..length).map(|_| 1..=n).multi_cartesian_product().filter(is_legal);
        let windows = legal(k).collect_vec();
        let number = |window: &[u32]| 1 + windows.iter().position(|w| w == window).unwrap();
        let ends =
            |word: Vec<u32>| BTreeSet::from([number(&word[..k as usize]), number(&word[1..])]);
        let expected: BTreeSet<_> = legal(k + 1).map(ends).collect();

        let graph = Neighbourhood::new(words, k, n).unwrap();
        assert!(graph.windows().eq(&windows));
        let col = graph.to_col();
        let edges = col.lines().filter_map(|line| line.strip_prefix("e "));
        let edges = edges
            .map(|edge| {
                edge.split(' ').map(|v| v.parse::<usize>().unwrap()).collect::<BTreeSet<_>>()
            })
            .sorted();
        assert!(edges.eq(expected), "{words} {k} {n}");
    }
}

#[test]
fn the_solver_finds_the_known_thresholds() {
    for (words, window, colours, largest) in
        [(Increasing, 2, 3, 8), (Distinct, 3, 3, 6), (Proper, 2, 4, 6), (Distinct, 1, 19, 19)]
    {
        let by_sat = |labels| decide(words, window, labels, colours, effort(|e| e.posets = false));
        assert_eq!(by_sat(largest).colourable, Some(true));
        let refuted = by_sat(largest + 1);
        assert_eq!((refuted.colourable, refuted.proof.is_some()), (Some(false), true));
    }
}

#[test]
fn the_posets_give_dedekind_numbers_and_sperner_widths() {
    for (words, window, colours, largest) in [
        (Increasing, 2, 3, 8),
        (Increasing, 3, 3, 20),
        (Increasing, 3, 4, 168),
        (Increasing, 3, 5, 7581),
        (Proper, 2, 4, 6),
        (Proper, 2, 9, 126),
        (Proper, 3, 4, 24),
    ] {
        assert_eq!(largest_colourable(words, window, colours, &()), Ok(Some(largest)));
    }
    assert_eq!(largest_colourable(Increasing, 3, 6, &()), Ok(None));
    for (words, colours, largest) in [(Increasing, 3, 20), (Proper, 4, 24)] {
        let by_posets = |labels| decide(words, 3, labels, colours, effort(|e| e.conflicts = 0));
        assert!(by_posets(largest).colouring.is_some());
        assert_eq!(by_posets(largest + 1).colourable, Some(false));
    }
}

#[test]
fn posets_and_broken_symmetry_agree_with_the_plain_formula() {
    for (words, k, n, c) in
        itertools::iproduct!([Increasing, Distinct, Proper], 1..=3, 2..=6, 1..=4)
    {
        let plain = effort(|e| (e.posets, e.symmetry) = (false, Symmetry::Kept));
        let expected = decide(words, k, n, c, plain).colourable.unwrap();
        let both = decide(words, k, n, c, Effort::default());
        assert_eq!(both.by_sat, Some(expected), "{words} {k} {n} {c}");
        assert!(both.by_posets == Some(expected) || words == Distinct && both.by_posets.is_none());
    }
}

#[test]
fn a_wrong_colouring_and_a_proof_of_another_formula_are_rejected() {
    let graph = Neighbourhood::new(Increasing, 1, 3).unwrap();
    assert!(graph.is_proper(&[2, 0, 1], 3));
    assert!(!graph.is_proper(&[2, 0, 2], 3) && !graph.is_proper(&[3, 0, 1], 3));

    let graph = Neighbourhood::new(Increasing, 2, 9).unwrap();
    let proof = graph.decide(3, &Effort::default(), &()).unwrap().proof.unwrap();
    let text = std::fs::read(proof.path()).unwrap();
    let check =
        |colours| check_lrat(&graph.formula(colours, Symmetry::Broken).unwrap(), &text[..], &());
    assert_eq!(check(3), Ok(proof.lemmas()));
    assert!(check(4).is_err());
}

#[test]
fn speed_up_fails_exactly_the_improper_functions() {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let mut proper = 0;
    for _ in 0..400 {
        let (k, colours) = (random.random_range(1..=4), random.random_range(1..=12));
        let n = k + random.random_range(1..=4);
        let f: HashMap<_, u32> = (1..=n)
            .combinations(k as usize)
            .map(|x| (x, random.random_range(0..colours)))
            .collect();
        let fails_on = |x: &[u32]| f[&x[..x.len() - 1]] == f[&x[1..]];
        let run = speed_up(k, n, |x| Ok(f[x]), &()).unwrap();
        assert_eq!(run.path.is_some(), (1..=n).combinations(k as usize + 1).any(|x| fails_on(&x)));
        assert!(run.path.as_deref().is_none_or(fails_on));
        assert!(run.stages.iter().map(|stage| stage.arity).eq((1..=k).rev()));
        assert!(run.stages.windows(2).all(|pair| pair[1].colours <= 1 << pair[0].colours));
        proper += u32::from(run.path.is_none());
    }
    assert!((40..360).contains(&proper), "{proper}");
}

#[test]
fn speed_up_reaches_the_pigeonhole_one_label_past_the_threshold() {
    let run = |labels| Function::Optimal.speed_up(3, labels, 3, &()).unwrap();
    assert_eq!((run(20).stages[2].colours, run(20).path), (20, None));
    assert!(run(21).stages.iter().all(|stage| stage.failure.is_some()));
    // Two steps of Cole and Vishkin take 16 labels to 8 colours and then to 6.
    assert_eq!(Function::ColeVishkin.speed_up(3, 16, 6, &()).unwrap().path, None);
    assert!(Function::EarlyStopCv.speed_up(3, 21, 3, &()).unwrap().path.is_some());
}
