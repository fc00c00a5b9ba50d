//! Section 4.1: rendezvous at a known distance.

use super::auditor::{Auditor, KAPPA, Result};
use super::claim::Status::{Exact, Proved, Sampled};
use super::deadline::{self, ALL_DELAYS, space};
use super::entry::{Entry, entry};
use super::evidence::Evidence;
use super::proof;
use itertools::iproduct;
use linemeet_core::MAX_ROUNDS;

pub(super) const ENTRIES: &[Entry] = &[
    entry(
        "lemma-4.1",
        Sampled,
        "After Stage 1, the two agents have different colours.",
        super::colouring::stage_1,
    ),
    entry(
        "theorem-4.2",
        Proved,
        "At a known distance the agents meet in O(D log* l) rounds; the proof gives 8 D kappa log* l + 12 D.",
        theorem,
    ),
    entry(
        "claim-2",
        Exact,
        "If the late agent sleeps through the early one's Stage 1, they meet within that stage.",
        long_delay,
    ),
];

/// D with the levels of the early and the late start.
fn settings(auditor: &Auditor<'_>) -> (Vec<(i64, [i64; 2])>, String) {
    let (distances, levels) = auditor.by_depth((8, 8), (32, 12));
    let settings = iproduct!((1..=distances).chain([1000, 1_000_000_000]), 1..=levels, 1..=levels);
    let domain = format!("D <= {distances}, 10^3, 10^9; levels <= {levels}; all labelings, ports");
    (settings.map(|(d, a, b)| (d, [a, b])).collect(), domain)
}

fn stage_1(d: i64, level: i64) -> i64 {
    4 * d * KAPPA * level
}

fn long_delay(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (settings, domain) = settings(auditor);
    let mut evidence = Evidence::on_all(domain + ", such delays");
    let deadline = |(d, [a, b]): (i64, [i64; 2])| {
        Ok((space(d, [a, b], stage_1(d, a) + 1..=MAX_ROUNDS)?, stage_1(d, a)))
    };
    let deadlines = settings.into_iter().map(deadline).collect::<Result<Vec<_>>>()?;
    deadline::check(auditor, auditor.subject.known, &mut evidence, &deadlines)?;
    Ok(evidence)
}

fn theorem(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (settings, domain) = settings(auditor);
    let (mut evidence, algorithm) = (Evidence::on_all(domain + ", delays"), auditor.subject.known);
    let deadline = |&(d, [a, b]): &(i64, [i64; 2])| {
        Ok((space(d, [a, b], ALL_DELAYS)?, 2 * stage_1(d, a.max(b)) + 12 * d))
    };
    let deadlines = settings.iter().map(deadline).collect::<Result<Vec<_>>>()?;
    deadline::check(auditor, algorithm, &mut evidence, &deadlines)?;
    for (d, [a, b]) in settings {
        for delay in [0, stage_1(d, a) / 2, stage_1(d, a)] {
            let (late_in_stage_2, space) =
                (delay + stage_1(d, b), space(d, [a, b], delay..=delay)?);
            for (says, from) in [
                (
                    "they meet within 12 D rounds after the late agent begins Stage 2",
                    late_in_stage_2,
                ),
                (
                    "they meet within 12 D rounds after both have begun Stage 2",
                    late_in_stage_2.max(stage_1(d, a)),
                ),
            ] {
                deadline::step(
                    auditor,
                    algorithm,
                    &mut evidence,
                    says,
                    (space.clone(), from + 12 * d),
                )?;
            }
        }
    }
    evidence.note("The early agent may still be in Stage 1 when the late one leaves it. Counting from when both have left it gives the same bound.");
    proof::attempt(auditor, algorithm, Some("8*D*kappa*level + 12*D"), evidence)
}
