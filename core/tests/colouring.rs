//! EarlyStopCV: its promises, and the shortcuts against the literal versions.

mod support;

use linemeet_core::colouring::{centre_colour, cv_choice, early_stop_cv};
use linemeet_core::{Label, Natural, Topology};
use proptest::prelude::*;
use std::convert::Infallible;
use support::{label, labels, seeded};

/// The paper's EncodeSF of BinaryRep, as a string with index 0 first.
fn encode(number: u64) -> Vec<u64> {
    let digits = format!("{number:b}");
    digits
        .chars()
        .rev()
        .flat_map(|digit| if digit == '1' { [0, 1] } else { [1, 0] })
        .chain([0, 0])
        .collect()
}

#[test]
fn cv_choice_is_that_of_the_written_out_encodings() {
    assert_eq!(encode(0b101), [0, 1, 1, 0, 0, 1, 0, 0], "the paper's example, 00100110");
    let numbers = (0..130).chain([1 << 40, (1 << 40) + 5, 3 << 40, u64::MAX, u64::MAX >> 1]);
    for (mine, other) in
        numbers.clone().flat_map(|a| numbers.clone().map(move |b| (a, b))).filter(|(a, b)| a != b)
    {
        let (ours, theirs) = (encode(mine), encode(other));
        let index = (0..).find(|&i| ours[i] != theirs[i]).unwrap();
        assert_eq!(
            cv_choice(&mine.into(), &other.into()),
            (2 * index as u64 + ours[index]).into(),
            "{mine} against {other}"
        );
    }
}

#[test]
fn cv_choice_works_on_towers() {
    // 2^t and 2^(t+1) first differ at digit t, which both have; the larger has a 0 there, encoded as (1, 0).
    let (small, large) = (Natural::tower(9), label("2*tower(9)"));
    assert_eq!(&cv_choice(large.value(), &small), label("4*tower(8)+1").value());
    assert_eq!(&cv_choice(&small, large.value()), label("4*tower(8)").value());
}

#[test]
fn equal_neighbours_are_refused() {
    let path = ["5", "7", "5"].map(label);
    assert!(early_stop_cv(Topology::Path, &path).is_ok());
    assert!(early_stop_cv(Topology::Cycle, &path).is_err());
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn it_is_proper_and_ends_in_time(labels in labels(3..60), is_cycle: bool) {
        let nodes = early_stop_cv(if is_cycle { Topology::Cycle } else { Topology::Path }, &labels).unwrap();
        prop_assert_eq!(nodes.len(), labels.len());
        for (i, node) in nodes.iter().enumerate() {
            prop_assert!(node.round <= i64::from(labels[i].value().log_star()) + 59);
            if is_cycle || i + 1 < nodes.len() {
                prop_assert_ne!(node.colour, nodes[(i + 1) % nodes.len()].colour);
            }
        }
    }

    #[test]
    fn the_lazy_colour_is_the_message_passing_one(labels in labels(1..60)) {
        let last = labels.len() as i64 - 1;
        for (centre, node) in (0..).zip(early_stop_cv(Topology::Path, &labels).unwrap()) {
            let at = |k: i64| Ok::<Label, Infallible>(labels[(centre + k) as usize].clone());
            prop_assert_eq!(centre_colour(-centre..=last - centre, at), Ok(node.colour));
        }
    }
}
