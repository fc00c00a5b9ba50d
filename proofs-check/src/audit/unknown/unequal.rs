//! Lemmas 5.19 to 5.30 and Theorem 5.31: starts whose levels are in a ratio mu > 1.

use super::chains;
use super::lemma::{Sitter, Trial, check};
use super::setting::Setting;
use crate::audit::auditor::{Auditor, KAPPA, Result};
use crate::audit::deadline::ALL_DELAYS;
use crate::audit::evidence::Evidence;
use linemeet_core::{MAX_ROUNDS, Round};

/// A product as a deadline. One beyond the longest time is cut to it, which only asks for more.
fn capped(factors: [i64; 4]) -> Round {
    factors.into_iter().fold(1, i64::saturating_mul).min(MAX_ROUNDS)
}

const ROUNDED_DOWN: &str = "An epoch's index has a logarithm that need not be whole, and the paper does not say how to round it. The displayed chains are checked with it real. The deadline and the steps on timetables round it down, which gives the earlier deadline.";

/// The notes of a lemma whose proof has log mu in the index of an epoch.
fn noting_log_mu(evidence: Evidence) -> Evidence {
    let [down, up] = chains::least_ratios_that_rounding_breaks();
    evidence.noting(ROUNDED_DOWN).noting(format!(
        "Neither rounding of log mu serves the chains for all mu. Rounded down, the bound on the fast agent's epoch fails at mu = {down}. Rounded up, the wait is shorter than Lemma 5.12 allows the search at mu = {up}."
    ))
}

pub(super) fn lemma_19(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a < s.b && s.mu_exceeds(12 * s.d * s.d, 1);
    check(auditor, hypothesis, |t| {
        let (c, delays) = (t.s.critical(), t.short_delays()?);
        chains::lemma_19(t.evidence, t.s);
        let outlasts = t.table.opening_wait(1, t.s.b)? >= t.alpha(c + 1)?;
        t.step("the same on the measured timetables", outlasts);
        t.meet_by(delays, c + 1)
    })
}

pub(super) fn lemma_20(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a < s.b && s.mu_in(4, 12 * s.d * s.d);
    check(auditor, hypothesis, |t| {
        let (c, delays) = (t.s.critical(), t.short_delays()?);
        chains::lemma_20(t.evidence, t.s);
        t.ambush(&delays, Sitter::Beta, c + 2, c + t.s.log_mu() + 1)?;
        t.meet_by(delays, c + t.s.log_mu() + 1)
    })
    .map(noting_log_mu)
}

pub(super) fn lemma_21(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a < s.b && s.mu_in(3, 4);
    check(auditor, hypothesis, |t| {
        let (c, delays) = (t.s.critical(), t.short_delays()?);
        chains::lemma_21(t.evidence, t.s);
        t.ambush(&delays, Sitter::Beta, c + 1, c + 2)?;
        t.meet_by(delays, c + 2)
    })
}

pub(super) fn lemma_22(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a < s.b && s.mu_in(1, 3);
    check(auditor, hypothesis, |t| {
        let (c, delays) = (t.s.critical(), t.short_delays()?);
        chains::lemma_22(t.evidence, t.s);
        let (sitter, epoch) =
            if t.s.mu_reaches_11_9() { (Sitter::Beta, c + 1) } else { (Sitter::Alpha, c + 2) };
        t.ambush(&delays, sitter, epoch, c + 1)?;
        t.meet_by(delays, c + 2)
    })
}

pub(super) fn lemma_23(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a < s.b;
    check(auditor, hypothesis, |t| {
        let Setting { d, b, .. } = t.s;
        t.meet_within(ALL_DELAYS, capped([3200 * KAPPA, d * d, b, b.min(3 * d * d)]))
    })
}

pub(super) fn lemma_24(auditor: &Auditor<'_>) -> Result<Evidence> {
    // Beyond this level the epoch M has too many phases to measure in good time.
    let hypothesis = |s: Setting| s.a > s.b && s.a <= 512;
    let mut evidence = check(auditor, hypothesis, |t| {
        chains::lemma_24(t.evidence, t.s);
        let (Setting { d, a, b }, m, delay) = (t.s, t.s.crossover(), *t.short_delays()?.end());
        let (beta, alpha) = (delay + t.beta(m)?, t.alpha(m)?);
        t.evidence.at_most(beta, alpha, values!("D": d, "levels": [a, b], "delay": delay));
        Ok(())
    })?;
    evidence.domain = Setting::all(auditor).1 + " to level 512";
    Ok(evidence.noting(ROUNDED_DOWN))
}

/// The least delay at which alpha is not the second to finish the critical epoch.
fn dead_heat(t: &mut Trial<'_, '_>) -> Result<i64> {
    Ok(t.alpha(t.s.critical())? - t.beta(t.s.critical())?)
}

pub(super) fn lemma_25(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a > s.b && s.mu_exceeds(4 * s.d, 1);
    let mut evidence = check(auditor, hypothesis, |t| {
        let (c, delays) = (t.s.critical(), dead_heat(t)?..=*t.short_delays()?.end());
        chains::lemma_25(t.evidence, t.s);
        let wait = t.table.opening_wait(c + 1, t.s.a)?;
        let (rest, first_phase) =
            (delays.end() + t.beta(c + 1)? - t.alpha(c)?, t.table.phases(1 << c, t.s.b)?);
        let at = values!("D": t.s.d, "levels": [t.s.a, t.s.b], "delay": delays.end(), "wait": wait, "beta needs": rest);
        t.evidence.step(
            "alpha's wait lasts until beta has finished epoch dcrit + 1",
            wait >= rest,
            at,
        );
        t.step("alpha's wait lasts until beta has finished the first phase of that epoch, which is enough", wait >= first_phase);
        t.meet_by(delays, c + 1)
    })?;
    evidence.note("The bound on F(dcrit + 1, beta) drops a factor 2, and with it the wait can be too short for the whole epoch. One phase of it suffices.");
    Ok(evidence)
}

pub(super) fn lemma_26(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a > s.b && s.mu_exceeds(4 * s.d, 1);
    check(auditor, hypothesis, |t| {
        let (c, delays) = (t.s.critical(), 0..=dead_heat(t)? - 1);
        chains::fast_agent_lags(t.evidence, t.s, c as f64);
        t.ambush(&delays, Sitter::Alpha, c + 2, c + t.s.log_mu() + 1)?;
        t.meet_by(delays, c + 2)
    })
    .map(noting_log_mu)
}

pub(super) fn lemma_27(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a > s.b && s.mu_in(4, 4 * s.d);
    let mut evidence = check(auditor, hypothesis, |t| {
        let (m, delays, reals) = (t.s.crossover(), t.short_delays()?, t.s.reals());
        chains::fast_agent_lags(t.evidence, t.s, reals.c + reals.log_a);
        t.ambush(&delays, Sitter::Alpha, m + 2, m + t.s.log_mu() + 1)?;
        t.meet_by(delays, m + 2)
    })?;
    evidence.note("Read, not computed: the paragraph before the lemma has 8 D for 4 D.");
    Ok(noting_log_mu(evidence))
}

pub(super) fn lemma_28(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a > s.b && s.mu_in(3, 4);
    check(auditor, hypothesis, |t| {
        let (m, delays) = (t.s.crossover(), t.short_delays()?);
        chains::lemma_28(t.evidence, t.s);
        t.ambush(&delays, Sitter::Alpha, m + 1, m + 2)?;
        t.meet_by(delays, m + 1)
    })
    .map(|evidence| evidence.noting(ROUNDED_DOWN))
}

pub(super) fn lemma_29(auditor: &Auditor<'_>) -> Result<Evidence> {
    let hypothesis = |s: Setting| s.a > s.b && s.mu_in(1, 3);
    check(auditor, hypothesis, |t| {
        let (m, delays) = (t.s.crossover(), t.short_delays()?);
        chains::lemma_29(t.evidence, t.s);
        let (sitter, epoch) =
            if t.s.mu_reaches_11_9() { (Sitter::Alpha, m + 1) } else { (Sitter::Beta, m + 2) };
        t.ambush(&delays, sitter, epoch, m + 1)?;
        t.meet_by(delays, m + 1)
    })
    .map(|evidence| evidence.noting(ROUNDED_DOWN))
}

fn within_cube(t: &mut Trial<'_, '_>) -> Result<()> {
    let Setting { d, a, b } = t.s;
    let rounds = capped([3200 * KAPPA, d * d, a.max(b).pow(2), a.max(b)]);
    t.meet_within(ALL_DELAYS, rounds)
}

pub(super) fn lemma_30(auditor: &Auditor<'_>) -> Result<Evidence> {
    check(auditor, |s| s.a > s.b, within_cube)
}

pub(super) fn theorem(auditor: &Auditor<'_>) -> Result<Evidence> {
    check(auditor, |_| true, within_cube)
}
