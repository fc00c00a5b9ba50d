//! Fact 5.8 and Lemma 5.12: how soon an agent next visits a whole neighbourhood.

use super::timetable::{epoch_of, play};
use crate::audit::auditor::{Auditor, Painted, Result};
use crate::audit::evidence::Evidence;
use itertools::iproduct;
use linemeet_core::colouring::Colour;
use linemeet_core::{Kappa, Level, Offset, Round};

/// A walk through two phases, round by round.
struct Trace {
    /// The offset after each round of the two, from round 0.
    offsets: Vec<Offset>,
    /// The length of the first.
    rounds: usize,
}

impl Trace {
    fn new(auditor: &Auditor<'_>, g: i64, kappa: i64, colours: [Colour; 2]) -> Result<Self> {
        auditor.context.check()?;
        let mut trace = Self { offsets: vec![0], rounds: 0 };
        for (g, colour) in (g..).zip(colours) {
            trace.rounds = trace.offsets.len() - 1;
            for step in
                play(auditor, g, Kappa::new(kappa)?, Painted { level: Level::ONE, colour })?.steps()
            {
                let from = trace.offsets[trace.offsets.len() - 1];
                trace.offsets.extend((1..=step.rounds).map(|t| from + t * step.velocity));
            }
        }
        Ok(trace)
    }

    /// For each time in the first phase, the further rounds until both nodes at `radius` have been visited.
    fn waits(&self, radius: Offset) -> Vec<Round> {
        let mut next = [Round::MAX; 2];
        let mut waits = vec![0; self.offsets.len()];
        for (time, &offset) in self.offsets.iter().enumerate().rev() {
            waits[time] = next[0].max(next[1]) - time as Round;
            if offset.abs() == radius {
                next[usize::from(offset < 0)] = time as Round;
            }
        }
        waits.truncate(self.rounds);
        waits
    }
}

/// Each phase with kappa * level and the colours of that phase and the next.
fn phases(
    auditor: &Auditor<'_>,
) -> (impl Iterator<Item = (i64, i64, [Colour; 2])> + use<>, String) {
    let last = auditor.by_depth(15, 31);
    let phases = iproduct!(1..=last, [2, 3, 60], Colour::ALL, Colour::ALL)
        .map(|(g, k, now, next)| (g, k, [now, next]));
    (phases, format!("every round of the phases g <= {last}; kappa * level 2, 3, 60; all colours"))
}

/// The longest of `waits` from before the last block of the phase, and from within it, each with its time.
fn longest(waits: &[Round], g: i64) -> [(Round, usize); 2] {
    let last_block = waits.len().saturating_sub(4 << epoch_of(g));
    [0..last_block, last_block..waits.len()]
        .map(|times| times.map(|time| (waits[time], time)).max().unwrap_or_default())
}

pub(super) fn next_search(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (phases, domain) = phases(auditor);
    let mut evidence = Evidence::on_all(domain);
    for (g, k, colours) in phases {
        let trace = Trace::new(auditor, g, k, colours)?;
        let waits = trace.waits(g);
        // The least j that the fact allows is the epoch of the phase, or in its last block that of the next.
        for ((wait, time), j) in longest(&waits, g).into_iter().zip([epoch_of(g), epoch_of(g + 1)])
        {
            evidence.at_most(
                wait,
                (44 * k) << j,
                values!("g": g, "kappa * level": k, "colours": colours, "round": time),
            );
        }
        let block = 4 << epoch_of(g);
        let stage_2 = trace.rounds.saturating_sub(9 * k as usize * block);
        let searches = |time: usize| trace.offsets.get(time + 1).is_some_and(|&offset| offset != 0);
        let s: String =
            (0..9).map(|i| if searches(stage_2 + i * block) { '1' } else { '0' }).collect();
        let at = values!("colour": colours[0], "S": s);
        evidence.step("S has a 1 among its first three bits", s[..3].contains('1'), at);
        evidence.step(
            "the zeros of S come in pairs, each followed by a 1",
            !s.replace("001", "").contains('0'),
            at,
        );
        let times = stage_2..trace.rounds.saturating_sub(block);
        let (wait, time) = times.map(|time| (waits[time], time)).max().unwrap_or_default();
        let at = values!("g": g, "colour": colours[0], "block": block, "round of Stage 2": time.saturating_sub(stage_2), "rounds needed": wait);
        evidence.step(
            "in Stage 2, before its last block, the next search is complete within 4 blocks",
            wait <= 4 * block as Round,
            at,
        );
        evidence.step(
            "the same with 6 blocks, which the fact's bound covers",
            wait <= 6 * block as Round,
            at,
        );
    }
    Ok(evidence)
}

pub(super) fn next_search_of_d(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (phases, domain) = phases(auditor);
    let mut evidence = Evidence::on_all(domain + ", all D");
    for (g, k, colours) in phases.filter(|phase| phase.0 > 1) {
        // To reach the largest D of an earlier epoch on both sides is to pass all the smaller ones.
        let (j, d) = (epoch_of(g), (1 << (epoch_of(g) - 1)) - 1);
        let [before, within] = longest(&Trace::new(auditor, g, k, colours)?.waits(d), g);
        for (wait, time) in
            [Some(before), (epoch_of(g + 1) == j).then_some(within)].into_iter().flatten()
        {
            evidence.at_most(
                wait,
                (44 * k) << j,
                values!("D": d, "g": g, "kappa * level": k, "colours": colours, "round": time),
            );
        }
    }
    Ok(evidence)
}
