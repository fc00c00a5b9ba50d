//! The lazy ruling set and the plans, against a literal reading of the construction.

mod literal;
#[path = "../support/mod.rs"]
mod support;

use linemeet_core::algorithms::ruling_set::{KAPPA, Members, Plan, level};
use linemeet_core::algorithms::{RULING_SET, RulingSetPlain};
use linemeet_core::{
    Algorithm, Case, Crossing, Error, Graph, Label, Limits, Natural, Offset, Topology, Verdict,
    replay,
};
use literal::Literal;
use num_bigint::BigUint;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

/// Labels of the levels 1 to 5, shuffled or in rising runs. Many agree modulo the first primes.
fn lines(nodes: usize) -> impl Strategy<Value = Vec<BigUint>> {
    let label = prop_oneof![
        1 => (1..20_u64).prop_map(BigUint::from),
        3 => (16..65_536_u64).prop_map(BigUint::from),
        2 => (1..140_u64).prop_map(|k| BigUint::from(k * 11 * 41)),
        4 => any::<u64>().prop_map(|word| BigUint::from(word) + 1_u32),
        1 => (1..99_u64, 64..200_usize).prop_map(|(odd, shift)| BigUint::from(odd) << shift),
    ];
    let one_level = (16..2000_u64).prop_map(BigUint::from);
    let sets = prop_oneof![2 => vec(label, nodes), 1 => vec(one_level, nodes)];
    sets.prop_flat_map(|labels| {
        let sorted = Vec::from_iter(BTreeSet::from_iter(labels));
        let turned =
            (Just(sorted.clone()), vec(0..sorted.len(), 0..4)).prop_map(|(mut labels, turns)| {
                turns.into_iter().for_each(|at| labels[at..].reverse());
                labels
            });
        prop_oneof![2 => Just(sorted).prop_shuffle(), 1 => turned]
    })
}

/// The line goes on at level 6, which has no part in the lower levels.
fn continued(labels: &[BigUint]) -> impl Fn(Offset) -> Label + use<> {
    let labels: Vec<Label> =
        labels.iter().map(|label| label.to_string().parse().unwrap()).collect();
    move |position| match usize::try_from(position).ok().and_then(|index| labels.get(index)) {
        Some(label) => label.clone(),
        None => Label::above(&Natural::tower(5), position.rem_euclid(1 << 20) as u64),
    }
}

/// Runs `check` on random lines, with the literal construction as a function of the labels and R.
fn on_lines(
    cases: u32,
    nodes: usize,
    spacings: impl Strategy<Value = usize>,
    check: impl Fn(&[BigUint], usize, &dyn Fn(&[BigUint]) -> BTreeMap<usize, u8>),
) {
    let primes = RefCell::new(BTreeMap::new());
    let run = |(labels, spacing): (Vec<BigUint>, usize)| {
        check(&labels, spacing, &|labels| {
            Literal { labels, spacing, primes: &mut primes.borrow_mut() }.members()
        });
        Ok(())
    };
    TestRunner::new(support::seeded(cases)).run(&(lines(nodes), spacings), run).unwrap();
}

#[test]
fn levels_change_at_the_towers() {
    let levels =
        ["1", "2", "3", "4", "15", "16", "65535", "65536", "2^65535", "tower(5)", "tower(9)+1"];
    assert_eq!(levels.map(|text| level(&support::label(text))), [1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 10]);
}

#[test]
fn members_and_colours_are_those_of_the_literal_construction() {
    on_lines(60, 150, 1..=17_usize, |labels, spacing, literal| {
        let line = continued(labels);
        let mut label = |position| Ok(line(position));
        let mut members = Members::new(spacing as Offset, Limits::default(), &mut label);
        let colour = |node: usize| Some((node, members.colour(node as Offset).unwrap()?));
        assert_eq!(BTreeMap::from_iter((0..labels.len()).filter_map(colour)), literal(labels));
    });
}

/// G4, for a far smaller radius than it promises.
#[test]
fn the_labels_that_were_not_read_do_not_matter() {
    let changed = Cell::new(0);
    on_lines(12, 600, 1..=2_usize, |labels, spacing, literal| {
        let line = continued(labels);
        let middle = labels.len() / 2;
        let mut radius = 0;
        let mut label = |offset: Offset| {
            radius = radius.max(offset.unsigned_abs() as usize);
            Ok(line(middle as Offset + offset))
        };
        let colour =
            Members::new(spacing as Offset, Limits::default(), &mut label).colour(0).unwrap();
        let outside =
            Vec::from_iter((0..labels.len()).filter(|node| node.abs_diff(middle) > radius));
        let mut other = labels.to_vec();
        for (index, &node) in outside.iter().enumerate() {
            other[node] = labels[outside[(index + 7) % outside.len()]].clone();
        }
        changed.set(changed.get() + outside.len());
        assert_eq!(literal(&other).get(&middle).copied(), colour);
    });
    assert!(changed.get() > 1500, "{changed:?}");
}

#[test]
fn a_plan_is_the_nearest_member_that_a_settled_node_knows() {
    on_lines(24, 200, prop_oneof![Just(1), Just(4), Just(16)], |labels, spacing, literal| {
        let line = continued(labels);
        let members = literal(labels);
        let start = labels.len() / 2;
        let level = |node: usize| literal::level(&labels[node]);
        let is_settled = |pass: i64, spacing: usize, node: usize| {
            let far = node.abs_diff(start);
            far <= spacing && (far + KAPPA as usize * spacing * level(node)) as i64 <= pass
        };
        // Passes that just reach a level, for the start alone or for its neighbours too.
        for pass in
            (1..=5).flat_map(|level| [0, 1, 16].map(|more| KAPPA * spacing as i64 * level + more))
        {
            let settled =
                |spacing| (0..labels.len()).filter(move |&node| is_settled(pass, spacing, node));
            let plan = Plan::choose(pass, Limits::default(), &mut |offset| {
                Ok(line(start as Offset + offset))
            })
            .unwrap();
            let largest =
                [64, 16, 4, 1].into_iter().find(|&spacing| settled(spacing).next().is_some());
            assert_eq!(plan.map(|plan| plan.spacing as usize), largest);
            if largest == Some(spacing) {
                let is_known = |&member: &usize| {
                    settled(spacing)
                        .any(|node| node.abs_diff(member) < spacing && level(member) <= level(node))
                };
                let nearest = members
                    .keys()
                    .copied()
                    .filter(is_known)
                    .min_by_key(|&node| (node.abs_diff(start), &labels[node]));
                let expected =
                    nearest.map(|node| (node as Offset - start as Offset, members[&node]));
                assert_eq!(plan.map(|plan| (plan.member, plan.colour)), expected);
            }
        }
    });
}

/// Each level is coloured after the lower ones, and a node sees all 16 other residues modulo 17.
#[test]
fn all_17_colours_occur() {
    let mut label = |position: Offset| {
        let tower = Natural::tower(4 + position.rem_euclid(17) as u32);
        Ok(Label::above(&tower, position.rem_euclid(1 << 20) as u64))
    };
    let mut members = Members::new(1, Limits::default(), &mut label);
    assert!((0..17).all(|node| members.colour(node) == Ok(Some(node as u8))));
}

fn case(algorithm: &dyn Algorithm, topology: Topology, late: i64) -> Case {
    let labels =
        (0..40_u64).map(|i| Label::new(i.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1).unwrap());
    let mut case = Case::new(algorithm.name(), Graph::new(topology, labels).unwrap(), [3, late]);
    let mut rules = case.rules();
    rules.crossing =
        if algorithm.careful_inner().is_some() { Crossing::Miss } else { Crossing::Meet };
    case.set_rules(rules);
    case
}

#[test]
fn agents_in_step_meet_in_a_pass_with_a_plan_and_within_the_theorem() {
    for (algorithm, rounds) in [(&RulingSetPlain as &dyn Algorithm, 1), (&RULING_SET, 4)] {
        for d in [5, 64] {
            let run = replay(algorithm, &case(algorithm, Topology::Line, 3 + d), Limits::default())
                .unwrap();
            assert_eq!(
                (run.verdict, run.bound),
                (Verdict::Holds, Some(rounds * 35_855_232 * d * 5))
            );
            // A node of level 5 is first settled in the pass 2^18.
            assert!(run.outcome.time().unwrap() > rounds * 28 * ((1 << 18) - 1));
        }
    }
}

#[test]
fn what_cannot_run_is_refused_at_once() {
    let refusal =
        |topology, late| replay(&RULING_SET, &case(&RULING_SET, topology, late), Limits::default());
    assert!(matches!(refusal(Topology::Line, 1_000_000), Err(Error::TooLarge { .. })));
    assert!(refusal(Topology::Cycle, 9).unwrap_err().to_string().contains("infinite line"));
}
