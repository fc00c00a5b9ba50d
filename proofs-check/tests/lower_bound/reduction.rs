use crate::{Bits, labels, line};
use itertools::Itertools;
use linemeet_core::algorithms::{Canonical, KnownDistance};
use linemeet_core::{Agent, Algorithm, Case, Kappa, Label, Limits, Stop, Topology, replay};
use linemeet_proofs_check::lower_bound::*;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

#[test]
fn behaviours_and_a_col_are_as_worked_out_by_hand() {
    // 2 waits while 1, on its left, sweeps into it in round 3. 3 steps onto 2 at once.
    let graph = line([1, 2, 3]);
    let sequences = |starts, rounds| {
        let found = behaviours(&Bits, &Case::new("bits", graph.clone(), starts), rounds).unwrap();
        found.map(|pair| pair.iter().join(" "))
    };
    assert_eq!(sequences([0, 1], 9).as_deref(), Some("022 111"));
    assert_eq!(sequences([2, 1], 9).as_deref(), Some("0 1"));
    assert_eq!(sequences([0, 1], 2), None);

    let a_col = |u| Reduction::new(&Bits, u, Kappa::default()).unwrap().a_col(&graph, 1).unwrap();
    assert_eq!(
        a_col(3).unwrap().colour,
        Label::new(u64::from_str_radix("11131", 4).unwrap()).unwrap()
    );
    assert_eq!(a_col(2), None);
}

#[test]
fn a_col_stays_proper_where_base_4_drops_leading_zeros() {
    let reduction = Reduction::new(&Bits, 12, Kappa::default()).unwrap();
    let mut dropped = 0;
    for order in (1..=6).permutations(6) {
        let run = reduction.a_3col(&line(order), 1..=4).unwrap().unwrap();
        assert!(run.first.windows(2).all(|pair| pair[0].colour != pair[1].colour));
        assert!(run.colours.len() == 4 && run.colours.windows(2).all(|pair| pair[0] != pair[1]));
        assert!(run.proper && run.in_range && run.in_time);
        dropped += run.first.iter().filter(|node| node.left.digits()[0] == 0).count();
    }
    assert!(dropped > 0);
}

/// Breaks the model: whatever the labels, its agents go right, wait and go left in turn.
#[derive(Default)]
struct Cheat(AtomicI64);

impl Algorithm for Cheat {
    fn name(&self) -> &str {
        "cheat"
    }

    fn phase(&self, _: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        agent.walk(1 - self.0.fetch_add(1, Relaxed) % 3)?;
        agent.wait(i64::MAX)
    }
}

#[test]
fn an_improper_first_colouring_is_noticed() {
    let cheat = Cheat::default();
    let reduction = Reduction::new(&cheat, 1, Kappa::default()).unwrap();
    let run = reduction.a_3col(&line([1, 2, 3, 4]), 1..=2).unwrap().unwrap();
    assert_eq!(run.first[0].colour, run.first[1].colour);
    assert!(!run.proper);
}

#[test]
fn the_reduction_uses_the_real_worst_time() {
    // Only 1 and 5 first differ in bit 2. With 5 on the left, its third step of that phase meets.
    for topology in [Topology::Line, Topology::Cycle] {
        let check =
            check_reduction(&Bits, topology, &labels(1..=5), &Trial::new(120), &()).unwrap();
        assert_eq!((check.orders, check.coverage), (120, Coverage::Exhaustive));
        assert_eq!(check.witness.time, Some(11));
        assert!(check.colourings.unwrap().holds());
    }
    let check =
        check_reduction(&KnownDistance, Topology::Line, &labels(17..=30), &Trial::new(5), &());
    let check = check.unwrap();
    assert_eq!(check.coverage, Coverage::Searched);
    assert!(check.colourings.is_some_and(|all| all.holds() && (961..=968).contains(&all.u)));
    assert!(
        check_reduction(&Canonical, Topology::Line, &labels(1..=5), &Trial::new(1), &()).is_err()
    );
}

#[test]
fn a_short_deadline_is_missed_and_an_ample_one_is_not() {
    let (trial, max_label) = (Trial::new(Deadline::DEFAULT_TUPLES), Label::new(256).unwrap());
    let miss = |deadline| miss_deadline(&Bits, deadline, &max_label, &trial, &()).unwrap();
    // In 20 rounds it shows 5 bits, so the first two labels of one colour are 32 apart.
    let found = miss(20);
    let [left, right] = [0, 1].map(|at| found.witness.graph.label(at).value().to_u64().unwrap());
    assert_eq!((found.missed, found.argument.is_some(), right - left), (Some(true), true, 32));
    assert_eq!(found.witness.time, Some(21));
    assert_eq!((miss(30).missed, miss(31).missed), (Some(true), Some(false)));

    // After its sweep of 4 * 60 * 5 rounds, known-distance reads labels around the start.
    let level_5 = Label::new(u64::MAX).unwrap();
    let found = miss_deadline(&KnownDistance, 1202, &level_5, &trial, &()).unwrap();
    assert!(found.argument.unwrap().stages.len() > 1);
    let replayed = replay(&KnownDistance, &found.witness, Limits::default()).unwrap();
    assert!(replayed.outcome.time().unwrap() > 1202);
}

#[test]
fn the_hard_line_has_the_papers_labels_in_the_worst_orders() {
    let hard = hard_line(&Bits, 6, &Trial::new(120), &()).unwrap();
    assert_eq!((-3..=1).map(|at| hard.label(at)).collect_vec(), labels([7, 5, 3, 1, 2]));
    let mut before = 1;
    for (j, segment) in (1u64..).zip(&hard.segments) {
        let evens = ((j - 1) * j + 2..=j * (j + 1)).step_by(2).collect_vec();
        assert!(segment.order.iter().sorted().eq(&labels(evens.clone())));
        assert!(HardLine::positions(j as u32).map(|at| hard.label(at)).eq(segment.order.clone()));
        assert_eq!(segment.coverage == Coverage::Exhaustive, j <= 5);
        assert_eq!(segment.colouring_holds, Some(true));

        let time = |(left, right): (u64, u64)| {
            let bit = (left ^ right).trailing_zeros();
            4 * i64::from(bit) + if left >> bit & 1 == 1 { 3 } else { 1 }
        };
        let pairs = itertools::iproduct!(evens.iter().copied().chain([before]), evens.clone());
        assert_eq!(segment.worst, pairs.filter(|(left, right)| left != right).map(time).max());
        before = segment.order.last().unwrap().value().to_u64().unwrap();
    }
}
