//! Section 3: the canonical line.

use super::auditor::{Auditor, Result};
use super::chain::p;
use super::claim::Status::{Exact, Proved};
use super::deadline::{self, ALL_DELAYS};
use super::entry::{Entry, entry};
use super::evidence::Evidence;
use super::proof;
use itertools::iproduct;
use linemeet_core::meeting::Frame;
use linemeet_core::walk::{Briefing, Cursor, Itinerary};
use linemeet_core::{
    Bound, Case, Distance, Graph, Kappa, MAX_ROUNDS, Position, Round, View, replay,
};
use linemeet_search::{Space, worst_delay_of};
use std::ops::RangeInclusive;

pub(super) const ENTRIES: &[Entry] = &[
    entry(
        "lemma-3.1",
        Exact,
        "With both starts at or right of the origin and D < 2^(i+1) - (left start mod 2^i), the critical phase i colours them differently.",
        |auditor| {
            critical_phase(auditor, |left, d, segment| {
                left >= 0 && d < 2 * segment - left % segment
            })
        },
    ),
    entry(
        "lemma-3.2",
        Exact,
        "With both starts left of the origin and D < 2^(i+1) - ((|right start| - 1) mod 2^i), the critical phase i colours them differently.",
        |auditor| {
            critical_phase(auditor, |left, d, segment| {
                left + d < 0 && d < 2 * segment - (-(left + d) - 1) % segment
            })
        },
    ),
    entry(
        "lemma-3.3",
        Exact,
        "If the critical phase gives the two starts one colour, the next phase gives them two.",
        next_phase,
    ),
    entry(
        "theorem-3.4",
        Proved,
        "On the canonical line the agents meet in O(D) rounds; the proof gives 704 D.",
        theorem,
    ),
    entry(
        "claim-1",
        Exact,
        "If the delay exceeds 48 search radii of the critical phase, the agents meet by the end of that phase.",
        long_delay,
    ),
];

/// The paper's formula for the critical phase, ceil(log D) - 1. At D = 1 that phase is 0, and this is -1.
fn critical(d: i64) -> i64 {
    i64::from((2 * d - 1).ilog2()) - 1
}

/// SR(i).
fn radius(phase: i64) -> i64 {
    1 << (phase + 1)
}

/// Every D up to 2^8 or 2^12, and beyond that the ends of each range with one critical phase.
pub(super) fn distances(auditor: &Auditor<'_>) -> (Vec<i64>, String) {
    let (all, ends) = auditor.by_depth((8, 30), (12, 40));
    let large = (all..ends).flat_map(|k| [(1 << k) + 1, 2 << k]);
    let domain = format!("D <= {} and D = 2^k, 2^k + 1 to 2^{ends}; all starts", 1 << all);
    ((1..=1 << all).chain(large).collect(), domain)
}

/// The moves that the agent from `start` really makes in a phase, and how long they take.
fn play(auditor: &Auditor<'_>, start: Position, phase: i64) -> Result<(Itinerary, Round)> {
    let (line, mut cursor) = (Graph::default(), Cursor::default());
    cursor.phase = phase.try_into()?;
    let briefing = Briefing::new(Distance::ONE, Kappa::default(), auditor.limits());
    let (moves, _) =
        cursor.play(auditor.subject.canonical, &mut View::new(&line, start), &briefing)?;
    let rounds = moves.steps().map(|step| step.rounds).sum();
    Ok((moves, rounds))
}

fn end_of(auditor: &Auditor<'_>, phase: i64) -> Result<Round> {
    (0..=phase).map(|i| Ok(play(auditor, 0, i)?.1)).sum()
}

fn is_asymmetric(auditor: &Auditor<'_>, [early, late]: [Position; 2], phase: i64) -> Result<bool> {
    Ok(play(auditor, early, phase)? != play(auditor, late, phase)?)
}

/// Each D from 2 with its left starts: two periods of the next phase's colouring on each side of the origin.
fn placements(auditor: &Auditor<'_>) -> (impl Iterator<Item = (i64, Position)> + use<>, Evidence) {
    let largest = auditor.by_depth(64, 512);
    let lefts =
        |d| (-4 * radius(critical(d)) - d..4 * radius(critical(d))).map(move |left| (d, left));
    let domain = format!("D = 2..{largest}; all starts within 8 * 2^i of the origin");
    ((2..=largest).flat_map(lefts), Evidence::on_all(domain))
}

/// `hypothesis` is given the left start, D and the length of a segment.
fn critical_phase(
    auditor: &Auditor<'_>,
    hypothesis: fn(Position, i64, i64) -> bool,
) -> Result<Evidence> {
    let (placements, mut evidence) = placements(auditor);
    for (d, left) in placements.filter(|&(d, left)| hypothesis(left, d, 1 << critical(d))) {
        auditor.context.check()?;
        let starts = [left, left + d];
        evidence.case(is_asymmetric(auditor, starts, critical(d))?, values!("starts": starts));
    }
    Ok(evidence)
}

fn next_phase(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (placements, mut evidence) = placements(auditor);
    for (d, left) in placements {
        auditor.context.check()?;
        let starts = [left, left + d];
        if !is_asymmetric(auditor, starts, critical(d))? {
            evidence
                .case(is_asymmetric(auditor, starts, critical(d) + 1)?, values!("starts": starts));
        }
    }
    Ok(evidence)
}

fn space(d: i64, delays: RangeInclusive<Round>) -> Result<Space> {
    let mut space = Space::new(Distance::new(d)?);
    space.delays = delays;
    Ok(space)
}

fn long_delay(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (distances, domain) = distances(auditor);
    let mut evidence = Evidence::on_all(domain + ", all such delays");
    let mut deadlines = Vec::new();
    for d in distances {
        let i = critical(d).max(0);
        deadlines.push((space(d, 48 * radius(i) + 1..=MAX_ROUNDS)?, end_of(auditor, i)?));
        let sleeper = (space(d, MAX_ROUNDS..=MAX_ROUNDS)?, 48 * radius(i));
        let says = "the early agent reaches a sleeper within 48 SR(i) rounds";
        deadline::step(auditor, auditor.subject.canonical, &mut evidence, says, sleeper)?;
    }
    deadline::check(auditor, auditor.subject.canonical, &mut evidence, &deadlines)?;
    evidence.note(
        "The critical phase is defined as the first whose search radius reaches D, which at D = 1 is phase 0. Only the formula for it, ceil(log D) - 1, gives -1 there.",
    );
    Ok(evidence)
}

/// The proof's cases: whether the critical phase i is asymmetric, the delays in units of SR(i), and how many
/// phases after i the agents have met.
const CASES: [(&str, bool, [i64; 2], i64); 6] = [
    ("case 1(i): they meet by the end of phase i", true, [0, 4], 0),
    ("case 1(ii): they meet by the end of phase i", true, [4, 8], 0),
    ("case 1(iii): they meet by the end of phase i + 1", true, [8, 48], 1),
    ("case 2(i): they meet by the end of phase i + 1", false, [0, 8], 1),
    ("case 2(ii): they meet by the end of phase i + 1", false, [8, 16], 1),
    ("case 2(iii): they meet by the end of phase i + 1", false, [16, 48], 1),
];

fn theorem(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (distances, domain) = distances(auditor);
    let mut evidence = Evidence::on_all(domain + " and delays");
    let mut deadlines = Vec::new();
    for d in distances {
        deadlines.push((space(d, ALL_DELAYS)?, 704 * d));
        let i = critical(d) as f64;
        chain!(&mut evidence, "the phases up to i + 2 take under 704 D rounds", values!("D": d);
            end_of(auditor, critical(d) + 2)? as f64; < 44. * p(i + 4.); == 704. * p(i); <= 704. * d as f64);
    }
    deadline::check(auditor, auditor.subject.canonical, &mut evidence, &deadlines)?;
    if evidence.counterexample.is_none() {
        (2..=auditor.by_depth(16, 64))
            .try_for_each(|d| cases_of_proof(auditor, &mut evidence, d))?;
    }
    proof::attempt(auditor, auditor.subject.canonical, Some("704*D"), evidence)
}

/// Tries every start, modulo the period of the colouring of phase i + 2.
fn cases_of_proof(auditor: &Auditor<'_>, evidence: &mut Evidence, d: i64) -> Result<()> {
    let (algorithm, limits, i) = (auditor.subject.canonical, auditor.limits(), critical(d));
    let (moves, mut offset, mut rounds) = (play(auditor, 0, i + 2)?.0, 0, 0);
    for step in moves.steps() {
        // The search goes right first, so it is complete on reaching the left end.
        let left_end = offset + step.displacement() <= -radius(i + 1);
        rounds += if left_end { offset + radius(i + 1) } else { step.rounds };
        offset += step.displacement();
        if left_end {
            break;
        }
    }
    let at = values!("D": d, "SR(i + 1)": radius(i + 1), "rounds needed": rounds);
    evidence.step("case 2(iii): phase i + 2 visits all nodes within SR(i + 1) in its first 4 SR(i + 1) rounds", rounds <= 4 * radius(i + 1), at);
    evidence.step("the same in its first 4 SR(i + 2) rounds", rounds <= 4 * radius(i + 2), at);
    for (start, gap) in iproduct!(-2 * radius(i)..2 * radius(i), [d, -d]) {
        auditor.context.check()?;
        let case = Case::new(algorithm.name(), Graph::default(), [start, start + gap]);
        let [mut early, mut late] = case.walkers(algorithm, limits)?;
        let (frame, asymmetric) =
            (Frame::of(&case.graph, case.starts), is_asymmetric(auditor, case.starts, i)?);
        for (says, _, [above, last], phases) in
            CASES.into_iter().filter(|case| case.1 == asymmetric)
        {
            let delays = above * radius(i) + above.signum()..=last * radius(i);
            let peak =
                worst_delay_of(&mut early, &mut late, frame, &Bound::NONE, delays, limits)?.peak;
            let holds = peak.open.is_none() && peak.time <= end_of(auditor, i + phases)?;
            let mut witness = case.clone();
            witness.delay = peak.delay;
            if !holds {
                witness.record(replay(algorithm, &witness, limits)?.outcome);
            }
            evidence.step(says, holds, || witness.into());
        }
    }
    Ok(())
}
