//! The cases of the ruling-set algorithm, against an adversary that picks the plans.
//!
//! This walk depends on millions of labels, so it has no text to read. Its legs are written out here,
//! and a test holds them against the algorithm. Two passes are kept: pass U, whose first sweep finds a
//! long sleeper, and the first pass L in which each agent is sure to have a plan (R, r, c) with R >= 2 D.
//! Of the plans only this is used:
//!
//! - P1: R is a power of 4, 16 R <= L, and |r| <= 2 R - 1.
//! - P2: if L >= 8 kappa D level + 128 D, there is a plan with R >= 2 D.
//! - P3: two plans with one R >= D name one node, or colours that differ in some bit.

use super::game::Encounter;
use super::moves::{self, Move};
use super::script::Piece;
use crate::case::{Case, Track, Walk};
use crate::polynomial::{Polynomial, Unknown};
use itertools::iproduct;
use linemeet_core::Rules;
use linemeet_core::algorithms::ruling_set::{KAPPA, Plan};
use std::sync::Arc;

/// Which part of its search an agent needs. The rest is left out.
#[derive(Clone, Copy)]
enum Search {
    Nothing,
    FirstSweep,
    /// Only that it stays within 8 R of its member.
    Nearby,
    Bit {
        index: u32,
        is_set: bool,
    },
}

/// One agent in pass L.
struct Pass {
    length: Polynomial,
    spacing: Polynomial,
    /// |r|, and its sign.
    member: Polynomial,
    sign: i64,
}

/// `unknowns` is the first that is free.
pub(super) fn cases(claim: &[Piece], rules: Rules, unknowns: u16) -> Vec<Case> {
    let [d, u, level] = [Unknown::DISTANCE, Unknown::POWER, Unknown::LEVEL].map(Polynomial::from);
    let [length, ours, theirs, our_member, their_member] =
        [0, 1, 2, 3, 4].map(|index| Polynomial::from(Unknown(unknowns + index)));
    let enough = &d * &level * (8 * KAPPA) + &(&d * 128);
    let mut facts = vec![&u - &d, &d * 2 - &u - 1, &length - &enough, enough * 2 - &length - 1];
    for (spacing, member) in [(&ours, &our_member), (&theirs, &their_member)] {
        facts.extend([spacing - &(&d * 2), &length - &(spacing * 16)]);
        facts.extend([member.clone(), spacing * 2 - member - 1]);
    }

    let mut cases = Vec::new();
    let facings = if rules.oriented { &[1][..] } else { &[1, -1] };
    for (side, &facing, our_sign, their_sign) in iproduct!([1, -1], facings, [1, -1], [1, -1]) {
        let apart =
            &d * side + &(&their_member * (facing * their_sign)) - &(&our_member * our_sign);
        let equal = vec![&ours - &theirs, &theirs - &ours];
        let mut kinds = vec![
            (
                "the early R is larger".into(),
                vec![&ours - &(&theirs * 4)],
                [Search::FirstSweep, Search::Nearby],
            ),
            (
                "the late R is larger".into(),
                vec![&theirs - &(&ours * 4)],
                [Search::Nearby, Search::FirstSweep],
            ),
            (
                "one R, one node".into(),
                [&equal[..], &[-&apart, apart]].concat(),
                [Search::Nothing; 2],
            ),
        ];
        for (index, is_set) in iproduct!(0..Plan::BITS, [true, false]) {
            let searches = [is_set, !is_set].map(|is_set| Search::Bit { index, is_set });
            kinds.push((format!("one R, colours differ in bit {index}"), equal.clone(), searches));
        }
        for ((title, more, searches), piece) in iproduct!(&kinds, claim) {
            let agents = [
                (0, 1, &ours, &our_member, our_sign),
                (1, facing, &theirs, &their_member, their_sign),
            ];
            let tracks = agents.map(|(agent, facing, spacing, member, sign)| {
                let pass = Pass {
                    length: length.clone(),
                    spacing: spacing.clone(),
                    member: member.clone(),
                    sign,
                };
                let awake = Track::from_start(Arc::default(), agent, side, facing);
                let short = later(
                    &awake,
                    "U",
                    moves::walk(&sweep(&u)),
                    &((&u - 1) * 28),
                    &Polynomial::ZERO,
                );
                [vec![short], pass.tracks(&awake, searches[agent])].concat()
            });
            let encounter = Encounter {
                title: title.as_str().into(),
                unknowns: unknowns + 5,
                facts: [&facts[..], more, &piece.facts.list].concat(),
                tracks,
                side,
                claim: &piece.claim,
            };
            cases.push(encounter.under(rules));
        }
    }
    cases
}

fn go(velocity: i64, rounds: Polynomial) -> Move {
    Move::Go { velocity, rounds: Some(rounds) }
}

fn sweep(radius: &Polynomial) -> Vec<Move> {
    vec![go(1, radius.clone()), go(-1, radius * 2), go(1, radius.clone())]
}

/// A walk that begins some rounds after the wake-up, at an offset.
fn later(
    awake: &Track,
    pass: &str,
    mut walk: Walk,
    rounds: &Polynomial,
    offset: &Polynomial,
) -> Track {
    walk.legs.iter_mut().for_each(|leg| leg.phase = pass.into());
    let (clock, origin) = (&awake.clock + rounds, offset * awake.facing + &awake.origin);
    Track { walk: Arc::new(walk), clock, origin, ..awake.clone() }
}

impl Pass {
    fn tracks(&self, awake: &Track, search: Search) -> Vec<Track> {
        let Self { length, spacing, member, sign } = self;
        let begins = (length - 1) * 28;
        let to_member =
            [sweep(length), vec![go(*sign, member.clone()), go(0, length - member)]].concat();
        let radius = spacing * 8;
        let (after, walk) = match search {
            Search::Nothing => (0, Walk::default()),
            Search::FirstSweep => (0, moves::walk(&sweep(&radius))),
            Search::Nearby => (0, moves::stay("", length * 23 - member, radius)),
            Search::Bit { index, is_set } => {
                let moves = if is_set {
                    [sweep(&radius), sweep(&radius)].concat()
                } else {
                    vec![go(0, spacing * 64)]
                };
                (32 + 64 * i64::from(index), moves::walk(&moves))
            }
        };
        let searches = &begins + &(length * 5) + &(spacing * after);
        vec![
            later(awake, "L", moves::walk(&to_member), &begins, &Polynomial::ZERO),
            later(awake, "L, searching", walk, &searches, &(member * *sign)),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::walk::{Briefing, Walker};
    use linemeet_core::{Agent, Algorithm, Distance, Graph, Stop, View};

    /// The passes of the algorithm, with a given plan in one of them.
    struct Planned(i64, Plan);

    impl Algorithm for Planned {
        fn name(&self) -> &str {
            "planned"
        }

        fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
            agent.sweep(1 << index)?;
            Plan::follow((1 << index == self.0).then_some(self.1), 1 << index, agent)
        }
    }

    #[test]
    fn the_legs_are_those_of_the_algorithm() {
        let graph = Graph::default();
        let briefing = Briefing::new(Distance::ONE, Default::default(), Default::default());
        let awake = Track::from_start(Arc::default(), 0, 1, 1);
        for (spacing, member, colour) in [(4, -7, 0b10000), (1, 1, 0b01011), (4, 0, 0b00100)] {
            let algorithm = Planned(64, Plan { spacing, member, colour });
            let mut walker = Walker::new(&algorithm, View::new(&graph, 0), briefing);
            let [length, spacing, size] = [64, spacing, member.abs()].map(Polynomial::number);
            let pass =
                Pass { length, spacing, member: size, sign: if member < 0 { -1 } else { 1 } };
            let bits = (0..Plan::BITS)
                .map(|index| Search::Bit { index, is_set: colour >> index & 1 == 1 });
            for track in bits
                .chain([Search::FirstSweep, Search::Nearby])
                .flat_map(|it| pass.tracks(&awake, it))
            {
                let known = |value: &Polynomial| i64::try_from(value.as_number().unwrap()).unwrap();
                for leg in &track.walk.legs {
                    let start = known(&track.clock) + known(&leg.start);
                    for time in start..=known(&track.clock) + known(leg.end.as_ref().unwrap()) {
                        let said =
                            known(&track.origin) + known(&leg.from) + leg.velocity * (time - start);
                        let real = walker.offset_at(time).unwrap().unwrap();
                        assert!(
                            (said - real).abs() <= known(&leg.blur),
                            "at {time}: {said}, not {real}"
                        );
                    }
                }
            }
        }
    }
}
