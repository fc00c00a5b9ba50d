//! Facts 5.1 to 5.11: the lengths of phases and epochs.

use super::timetable::{Timetable, epoch_of, length, play};
use crate::audit::auditor::{Auditor, KAPPA, Painted, Result};
use crate::audit::chain::p;
use crate::audit::evidence::Evidence;
use itertools::iproduct;
use linemeet_core::colouring::Colour;
use linemeet_core::walk::Itinerary;
use linemeet_core::{Kappa, Level};

const LEVELS: [i64; 7] = [1, 2, 3, 4, 5, 13, 100];

pub(super) fn phase_length(auditor: &Auditor<'_>) -> Result<Evidence> {
    let phases = auditor.by_depth(1024, 16384);
    let mut evidence =
        Evidence::on_all(format!("g <= {phases}; levels 1..5, 13, 100; kappa 2, 60; all colours"));
    for (g, level, kappa, colour) in iproduct!(1..=phases, LEVELS, [2, KAPPA], Colour::ALL) {
        let start = Painted { level: Level::new(level)?, colour };
        let measured = length(&play(auditor, g, Kappa::new(kappa)?, start)?);
        evidence.case(
            measured == ((72 << epoch_of(g)) + 4 * g) * kappa * level,
            values!("g": g, "level": level, "kappa": kappa, "colour": colour, "measured": measured),
        );
    }
    Ok(evidence)
}

/// Calls `check` with each epoch from `first` on and each level.
fn each_epoch(
    auditor: &Auditor<'_>,
    first: i64,
    check: fn(&mut Evidence, &mut Timetable<'_>, i64, i64) -> Result<()>,
) -> Result<Evidence> {
    let last = auditor.by_depth(12, 16);
    let mut evidence = Evidence::on_all(format!("epochs {first}..{last}; levels 1..5, 13, 100"));
    let mut table = Timetable::new(auditor);
    iproduct!(first..=last, LEVELS)
        .try_for_each(|(j, level)| check(&mut evidence, &mut table, j, level))?;
    Ok(evidence)
}

pub(super) fn epoch_length(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_epoch(auditor, 1, |evidence, table, j, level| {
        let (measured, claimed) =
            (table.epoch(j, level)?, (1 << (j - 1)) * ((75 << j) - 2) * KAPPA * level);
        let at = values!("epoch": j, "level": level, "measured": measured);
        evidence.case(measured == claimed, at);
        let (k, half, j) = ((KAPPA * level) as f64, p(j as f64 - 1.), j as f64);
        chain!(evidence, "the displayed sum over the phases", at; measured as f64;
            == 4. * k * (half * 18. * p(j) + half * (half + 1.) / 2. + half * (half - 1.));
            == 4. * k * (half * 18. * p(j) + (half * (half + 1.) + p(j) * (half - 1.)) / 2.);
            == k * (p(j + 1.) * 18. * p(j) + p(j) * (half + 1.) + p(j + 1.) * (half - 1.));
            == k * (18. * p(2. * j + 1.) + p(2. * j - 1.) + p(j) + p(2. * j) - p(j + 1.));
            == k * half * (72. * p(j) + p(j) + 2. + 2. * p(j) - 4.);
            == claimed as f64);
        Ok(())
    })
}

pub(super) fn epoch_sum(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_epoch(auditor, 1, |evidence, table, m, level| {
        let (measured, claimed) =
            (table.epochs(m, level)?, 2 * KAPPA * level * ((25 << (2 * m)) - (1 << m) - 24));
        let at = values!("epochs": m, "level": level, "measured": measured);
        evidence.case(measured == claimed, at);
        let (k, m) = ((KAPPA * level) as f64, m as f64);
        chain!(evidence, "the displayed sum over the epochs", at; measured as f64;
            == k * (150. * (p(2. * m) - 1.) / 3. - 2. * (p(m) - 1.));
            == k * (50. * p(2. * m) - 50. - p(m + 1.) + 2.);
            == claimed as f64);
        Ok(())
    })
}

pub(super) fn running_time(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_epoch(auditor, 1, |evidence, table, m, level| {
        evidence.at_most(
            table.epochs(m, level)?,
            (50 << (2 * m)) * KAPPA * level,
            values!("epochs": m, "level": level),
        );
        Ok(())
    })
}

pub(super) fn epochs_grow(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_epoch(auditor, 1, |evidence, table, j, level| {
        let (next, at) = (table.epoch(j + 1, level)?, values!("epoch": j, "level": level));
        evidence.at_most(table.epoch(j, level)?, (next - 1) / 2, at);
        evidence.case(table.epochs(j, level)? < next, at);
        Ok(())
    })
}

pub(super) fn first_phase(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_epoch(auditor, 1, |evidence, table, j, level| {
        let mean = table.epoch(j, level)? >> (j - 1);
        evidence.at_most(
            table.phase(1 << (j - 1), level)?,
            mean,
            values!("epoch": j, "level": level),
        );
        Ok(())
    })
}

pub(super) fn last_phase(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_epoch(auditor, 3, |evidence, table, j, level| {
        let (last, epoch) = (table.phase((1 << j) - 1, level)?, table.epoch(j, level)?);
        let at = values!("epoch": j, "level": level);
        evidence.at_most(last, (epoch - 1) / 2, at);
        let (k, j) = ((KAPPA * level) as f64, j as f64);
        chain!(evidence, "the displayed bound on the last phase", at; last as f64;
            == (76. * p(j) - 4.) * k;
            == k * 2. * (38. * p(j) - 2.);
            <= k * p(j - 2.) * (38. * p(j) - 2.);
            < k * p(j - 1.) * (75. * p(j) - 2.) / 2.;
            == epoch as f64 / 2.);
        Ok(())
    })
}

/// The guess and the epoch of phase g as its moves show them, with kappa * level = 2: the first move goes
/// 2 * guess far, and the last 2^epoch.
fn guess_and_radius(auditor: &Auditor<'_>, g: i64) -> Result<(i64, i64)> {
    let start = Painted { level: Level::ONE, colour: Colour::Zero };
    let moves: Itinerary = play(auditor, g, Kappa::new(2)?, start)?;
    let walks = || moves.steps().filter(|step| step.velocity != 0).map(|step| step.rounds);
    Ok((walks().next().unwrap_or(0) / 2, walks().last().unwrap_or(0)))
}

pub(super) fn critical_epoch(auditor: &Auditor<'_>) -> Result<Evidence> {
    let largest = auditor.by_depth(4096, 65536);
    let mut evidence = Evidence::on_all(format!("D <= {largest}"));
    for d in 1..=largest {
        let (guess, radius) = guess_and_radius(auditor, d)?;
        evidence.case(
            (guess, radius) == (d, 1 << epoch_of(d)),
            values!("D": d, "guess": guess, "radius": radius),
        );
    }
    Ok(evidence)
}

pub(super) fn later_epochs(auditor: &Auditor<'_>) -> Result<Evidence> {
    let phases = auditor.by_depth(1024, 4096);
    let mut evidence = Evidence::on_all(format!("all D and phases g <= {phases}"));
    for g in 1..=phases {
        let (guess, radius) = guess_and_radius(auditor, g)?;
        for d in (1..g).filter(|&d| epoch_of(g) > epoch_of(d)) {
            let holds = radius > 1 << epoch_of(d) && 1 << epoch_of(d) >= d && guess >= d;
            evidence.case(holds, values!("D": d, "g": g, "guess": guess, "radius": radius));
        }
    }
    Ok(evidence)
}
