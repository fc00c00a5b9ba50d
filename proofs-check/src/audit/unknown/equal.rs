//! Lemmas 5.13 to 5.18: a late agent that sleeps long, and starts of one level.

use super::lemma::{Trial, check};
use super::setting::Setting;
use super::timetable::{Timetable, epoch_of};
use crate::audit::auditor::{Auditor, KAPPA, Result};
use crate::audit::deadline::{self, ALL_DELAYS, space};
use crate::audit::evidence::Evidence;
use linemeet_core::{MAX_ROUNDS, Round};
use std::ops::RangeInclusive;

fn equal(s: Setting) -> bool {
    s.a == s.b
}

pub(super) fn long_delay(auditor: &Auditor<'_>) -> Result<Evidence> {
    let mut evidence = check(
        auditor,
        |_| true,
        |t| {
            let end = t.alpha(t.s.critical())?;
            t.meet_within(end..=MAX_ROUNDS, end)
        },
    )?;
    evidence.note("Read, not computed: the proof's last line has 2^dcrit where Corollary 5.4 gives 2^(2 dcrit). Its conclusion has the right order.");
    Ok(evidence)
}

pub(super) fn short_delay(auditor: &Auditor<'_>) -> Result<Evidence> {
    check(auditor, equal, |t| {
        let Setting { d, a, b } = t.s;
        let (block, end) = (4 << t.s.critical(), t.table.phases(d, a)?);
        let stage_2 = end - 9 * KAPPA * a * block;
        let in_8_blocks = (space(d, [a, b], 0..=block)?, stage_2 + 8 * block);
        deadline::step(
            t.auditor,
            t.auditor.subject.unknown,
            t.evidence,
            "they meet by the end of block 8 of alpha's Stage 2 in phase D",
            in_8_blocks,
        )?;
        t.meet_within(0..=block, end)
    })
}

/// The delays of more than a block at which alpha is in epoch dcrit + m when beta begins phase D.
fn delays_with_lead(
    table: &mut Timetable<'_>,
    s: Setting,
    m: i64,
) -> Result<RangeInclusive<Round>> {
    let (begins, epoch) = (table.phases(s.d - 1, s.b)?, s.critical() + m);
    let least = (table.epochs(epoch - 1, s.a)? - begins).max((4 << s.critical()) + 1);
    Ok(least..=table.epochs(epoch, s.a)? - 1 - begins)
}

/// The lemmas are stated for every m, though only 0 and 1 are used.
const LEADS: RangeInclusive<i64> = 0..=3;

pub(super) fn lead_needs_delay(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (largest, mut table) = (auditor.by_depth(256, 4096), Timetable::new(auditor));
    let mut evidence =
        Evidence::on_all(format!("D <= {largest}; levels <= 12; m <= 3; all delays over a block"));
    for (d, a, m) in itertools::iproduct!(1..=largest, 1..=12, LEADS) {
        if let Some(least) = delays_with_lead(&mut table, Setting { d, a, b: a }, m)?.next() {
            evidence.case(
                least > 4 << (epoch_of(d) + m),
                values!("D": d, "level": a, "m": m, "delay": least),
            );
        }
    }
    Ok(evidence)
}

pub(super) fn lead_gives_meeting(auditor: &Auditor<'_>) -> Result<Evidence> {
    check(auditor, equal, |t| {
        for m in LEADS {
            let (epoch, k) = (t.s.critical() + m + 1, KAPPA * t.s.a);
            let wait = t.table.opening_wait(epoch, t.s.a)?;
            let at = values!("epoch": epoch, "level": t.s.a, "written": (32 * k) << epoch, "measured": wait);
            t.evidence.step(
                "Stage 0 of epoch j lasts 32 * 2^j kappa log* v rounds",
                wait == (32 * k) << epoch,
                at,
            );
            t.step(
                "Stage 0 outlasts the search that Fact 5.8 allows in the epoch before",
                wait > (44 * k) << (epoch - 1),
            );
            let delays = delays_with_lead(t.table, t.s, m)?;
            t.meet_by(delays, epoch)?;
        }
        Ok(())
    })
}

pub(super) fn medium_delay(auditor: &Auditor<'_>) -> Result<Evidence> {
    check(auditor, equal, |t: &mut Trial<'_, '_>| {
        let (c, last) = (t.s.critical(), *t.short_delays()?.end());
        let in_reach = t.table.phases(t.s.d - 1, t.s.b)? + last < t.alpha(c + 1)?;
        t.step("when beta begins phase D, alpha has not finished epoch dcrit + 1", in_reach);
        t.meet_by((4 << c) + 1..=last, c + 2)
    })
}

pub(super) fn any_delay(auditor: &Auditor<'_>) -> Result<Evidence> {
    check(auditor, equal, |t| {
        let Setting { d, a, .. } = t.s;
        t.step("2^(2 dcrit + 4) is at most 64 D^2", 1 << (2 * t.s.critical() + 4) <= 64 * d * d);
        t.meet_within(ALL_DELAYS, 3200 * KAPPA * d * d * a)
    })
}
