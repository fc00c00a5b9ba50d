//! What the lemmas about meeting have in common: a hypothesis on levels and delay, and a deadline.

use super::setting::Setting;
use super::timetable::Timetable;
use crate::audit::auditor::{Auditor, KAPPA, Result};
use crate::audit::deadline::{self, space};
use crate::audit::evidence::Evidence;
use linemeet_core::Round;
use linemeet_search::Space;
use std::ops::RangeInclusive;

/// One setting in the check of one lemma.
pub(super) struct Trial<'a, 'b> {
    pub(super) s: Setting,
    pub(super) auditor: &'a Auditor<'a>,
    pub(super) table: &'b mut Timetable<'a>,
    pub(super) evidence: &'b mut Evidence,
    deadlines: &'b mut Vec<(Space, Round)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sitter {
    Alpha,
    Beta,
}

/// Runs `lemma` in each setting that meets `hypothesis`, and then searches the deadlines that it set.
pub(super) fn check(
    auditor: &Auditor<'_>,
    hypothesis: fn(Setting) -> bool,
    lemma: fn(&mut Trial<'_, '_>) -> Result<()>,
) -> Result<Evidence> {
    let (settings, domain) = Setting::all(auditor);
    let mut evidence = Evidence::on_all(domain + "; all labelings");
    let (mut table, mut deadlines) = (Timetable::new(auditor), Vec::new());
    for s in settings.into_iter().filter(|&s| hypothesis(s)) {
        auditor.context.check()?;
        lemma(&mut Trial {
            s,
            auditor,
            table: &mut table,
            evidence: &mut evidence,
            deadlines: &mut deadlines,
        })?;
    }
    deadline::check(auditor, auditor.subject.unknown, &mut evidence, &deadlines)?;
    Ok(evidence)
}

impl Trial<'_, '_> {
    /// F(m, alpha).
    pub(super) fn alpha(&mut self, m: i64) -> Result<Round> {
        self.table.epochs(m, self.s.a)
    }

    /// F(m, beta).
    pub(super) fn beta(&mut self, m: i64) -> Result<Round> {
        self.table.epochs(m, self.s.b)
    }

    /// The delays that Lemma 5.13 leaves to the others.
    pub(super) fn short_delays(&mut self) -> Result<RangeInclusive<Round>> {
        Ok(0..=self.alpha(self.s.critical())? - 1)
    }

    pub(super) fn meet_within(
        &mut self,
        delays: RangeInclusive<Round>,
        rounds: Round,
    ) -> Result<()> {
        if !delays.is_empty() {
            self.deadlines.push((space(self.s.d, [self.s.a, self.s.b], delays)?, rounds));
        }
        Ok(())
    }

    /// The agents are to meet by the end of alpha's `epoch`.
    pub(super) fn meet_by(&mut self, delays: RangeInclusive<Round>, epoch: i64) -> Result<()> {
        let rounds = self.alpha(epoch)?;
        self.meet_within(delays, rounds)
    }

    pub(super) fn step(&mut self, says: &'static str, holds: bool) {
        self.evidence.step(says, holds, || self.s.at());
    }

    /// The argument that most of the proofs end with, on the measured timetables. When the sitter begins
    /// `epoch`, the other is past the critical epoch and has not reached the last block of its epoch `last`.
    /// By Lemma 5.12 it then finds the sitter, whose wait is long enough.
    pub(super) fn ambush(
        &mut self,
        delays: &RangeInclusive<Round>,
        sitter: Sitter,
        epoch: i64,
        last: i64,
    ) -> Result<()> {
        let Setting { d, a, b } = self.s;
        let (sits, searches, sign) = if sitter == Sitter::Alpha { (a, b, -1) } else { (b, a, 1) };
        // The searcher's clock is monotone in the delay, so the ends of the range decide.
        for delay in [*delays.start(), *delays.end()] {
            let clock = self.table.epochs(epoch - 1, sits)? + sign * delay;
            let at = values!("D": d, "levels": [a, b], "delay": delay);
            let past = clock >= self.table.epochs(self.s.critical(), searches)?;
            self.evidence.step(
                "when the sitter begins to wait, the searcher is past the critical epoch",
                past,
                at,
            );
            let before = clock < self.table.epochs(last, searches)? - (4 << last);
            self.evidence.step(
                "the searcher has not then reached the last block of the epoch named",
                before,
                at,
            );
        }
        let wait = self.table.opening_wait(epoch, sits)?;
        self.step(
            "the wait lasts as long as Lemma 5.12 allows the search",
            wait >= (44 * KAPPA * searches) << last,
        );
        Ok(())
    }
}
