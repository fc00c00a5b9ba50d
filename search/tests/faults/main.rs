//! Planted faults, and the adversary that catches each.

mod colouring;
mod variants;

use colouring::{COLOURING, Colouring, unencoded_choice};
use linemeet_core::algorithms::{Canonical, KnownDistance, UnknownDistance};
use linemeet_core::{Algorithm, Case, Distance, Limits, Outcome, ReplayedBy, Verdict, replay};
use linemeet_search::{Attack, Row, Space, attack, search};
use variants::{CANON, Canon, KNOWN, Known, UNKNOWN, Unknown};

fn space(distance: i64) -> Space {
    let mut space = Space::new(Distance::new(distance).unwrap());
    // Past every bound here, and short enough for the referee.
    space.limits = Limits::new(20_000_000, 1 << 22).unwrap();
    space
}

fn searched(variant: &dyn Algorithm, distance: i64) -> Row {
    search(variant, &space(distance), &()).unwrap()
}

fn attacked(variant: &dyn Algorithm) -> Row {
    attack(variant, &Attack::new(space(1)), &()).unwrap()
}

/// The witness survives a case file, fails the variant before the referee, and does not fail the original.
#[track_caller]
fn caught(row: Row, variant: &dyn Algorithm, original: &dyn Algorithm) -> Outcome {
    assert_eq!(row.verdict, Verdict::Violated, "{row:?}");
    let case: Case = row.violation.unwrap_or(row.witness).to_string().parse().unwrap();
    let replayed = replay(variant, &case, space(1).limits).unwrap();
    assert_eq!((replayed.verdict, replayed.replayed_by), (Verdict::Violated, ReplayedBy::Referee));
    assert_eq!(replay(original, &case, space(1).limits).unwrap().verdict, Verdict::Holds);
    replayed.outcome
}

#[track_caller]
fn caught_by_search(variant: &dyn Algorithm, original: &dyn Algorithm, distance: i64) -> Outcome {
    caught(searched(variant, distance), variant, original)
}

#[track_caller]
fn assert_never(outcome: Outcome) {
    assert!(matches!(outcome, Outcome::Never { .. }), "{outcome}");
}

/// Exact search finds every case within the paper's bound, at each of these distances.
#[track_caller]
fn survives(variant: &dyn Algorithm) {
    for distance in 1..=9 {
        let row = searched(variant, distance);
        assert!(row.exact && row.verdict == Verdict::Holds, "{row:?}");
    }
}

#[test]
fn without_a_fault_the_variants_are_the_papers_algorithms() {
    let raw = Known { colour: |agent, d| COLOURING.colour(agent, d), ..KNOWN };
    for (variant, original) in [
        (&CANON as &dyn Algorithm, &Canonical as &dyn Algorithm),
        (&KNOWN, &KnownDistance),
        (&UNKNOWN, &UnknownDistance),
        (&raw, &KnownDistance),
    ] {
        for distance in 1..=3 {
            assert_eq!(searched(variant, distance).worst, searched(original, distance).worst);
        }
    }
}

#[test]
fn canonical_with_blue_searching_when_red_does() {
    caught_by_search(&Canon { blue: CANON.red, ..CANON }, &Canonical, 1);
}

#[test]
fn canonical_with_segments_twice_too_long() {
    caught_by_search(&Canon { bit: |i| i + 1, ..CANON }, &Canonical, 1);
}

#[test]
fn canonical_with_segments_that_never_grow() {
    caught_by_search(&Canon { bit: |_| 0, ..CANON }, &Canonical, 2);
}

#[test]
fn known_distance_with_the_second_block_dropped() {
    assert_never(caught_by_search(&Known { periods: ["0", "1", "1"], ..KNOWN }, &KnownDistance, 1));
}

#[test]
fn known_distance_with_schedules_that_are_shifts_of_each_other() {
    assert_never(caught_by_search(
        &Known { periods: ["00", "10", "01"], ..KNOWN },
        &KnownDistance,
        1,
    ));
}

#[test]
fn known_distance_with_a_search_one_short() {
    assert_never(caught_by_search(&Known { radius: |d| d - 1, ..KNOWN }, &KnownDistance, 2));
}

#[test]
fn known_distance_with_the_colour_at_stride_1() {
    assert_never(caught_by_search(
        &Known { colour: |agent, _| Ok(agent.colour(1)?.into()), ..KNOWN },
        &KnownDistance,
        2,
    ));
}

#[test]
fn unknown_distance_with_a_doubling_guess() {
    caught_by_search(&Unknown { guess: |i| 1 << i, ..UNKNOWN }, &UnknownDistance, 3);
}

#[test]
fn unknown_distance_with_stage_0_too_long_meets_but_beats_its_bound() {
    let outcome = caught_by_search(&Unknown { wait: 72, ..UNKNOWN }, &UnknownDistance, 3);
    assert!(outcome.time().is_some());
}

/// These read raw labels, so only `attack` applies.
macro_rules! colouring_fault {
    ($name:ident, $field:ident: $value:expr) => {
        #[test]
        fn $name() {
            let variant = Known {
                colour: |agent, d| Colouring { $field: $value, ..COLOURING }.colour(agent, d),
                ..KNOWN
            };
            assert_never(caught(attacked(&variant), &variant, &KnownDistance));
        }
    };
}

colouring_fault!(colouring_with_no_suffix_free_encoding, choice: unencoded_choice);
colouring_fault!(colouring_with_one_turn_for_both_extremes, tokens: [52, 52, 54, 55]);
colouring_fault!(colouring_with_one_turn_for_pdone_and_cdone, tokens: [52, 53, 54, 54]);
colouring_fault!(colouring_that_ignores_a_settled_child, watches_child: false);

#[test]
fn canonical_survives_without_its_first_or_ninth_block() {
    survives(&Canon { red: "00000001100", blue: "00000000011", ..CANON });
    survives(&Canon { red: "10000001000", ..CANON });
}

#[test]
fn unknown_distance_survives_without_the_trailing_1() {
    survives(&Unknown { schedules: ["00110011", "00111100", "11000011"], ..UNKNOWN });
}

#[test]
fn unknown_distance_survives_with_stage_0_shortened_or_dropped() {
    survives(&Unknown { wait: 1, ..UNKNOWN });
    survives(&Unknown { wait: 0, ..UNKNOWN });
}
