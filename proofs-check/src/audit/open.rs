//! What the paper leaves open: its true constants. The closed forms were fitted to exact values.

use super::auditor::{Auditor, KAPPA, Result};
use super::claim::Status::{Exact, Proved};
use super::colouring::kappa;
use super::deadline::{self, ALL_DELAYS, space};
use super::entry::{Entry, entry};
use super::evidence::Evidence;
use super::proof;
use itertools::{Itertools, iproduct};
use linemeet_core::{Algorithm, Distance, Kappa, Label, Level, Round};
use linemeet_search::{Space, search};

#[rustfmt::skip]
pub(super) const ENTRIES: &[Entry] = &[
    entry("open-canonical", Proved, "The agents of canonical meet within 148 * 2^ceil(log D) + 2 D - 89 rounds, so that 298 takes the place of 704.", canonical),
    entry("open-known-distance", Proved, "The agents of known-distance meet within 6 D kappa log* l + 7 D rounds.", known),
    entry("open-unknown-distance", Exact, "Fitted: for D > 1, the worst time of unknown-distance is 18 * 2^dcrit + 2 D - 1 rounds into Stage 2 of phase D.", unknown),
    entry("open-cube", Exact, "Fitted: unknown-distance takes at most 79 kappa D^2 log* l rounds, so that no case searched shows the factor (log* l)^3.", cube),
    entry("open-last-round", Exact, "A node of level L > 3 stops within L + 56 rounds.", kappa::last_round),
    entry("open-kappa", Exact, "The least kappa in Proposition 2.1 is 52, and 58 if the label 1 may occur.", kappa::least),
];

const ATTAINED: &str =
    "The bound is attained throughout the domain. That it always is, is not proved.";

/// Whether the exact worst time in each space is the fitted one.
fn fit(
    auditor: &Auditor<'_>,
    algorithm: &dyn Algorithm,
    domain: String,
    spaces: impl Iterator<Item = Result<(Space, Round)>>,
) -> Result<Evidence> {
    let mut evidence = Evidence::on_all(domain);
    for space in spaces {
        let (mut space, fitted) = space?;
        space.limits = auditor.limits();
        space.limits.horizon = 16 * fitted;
        let row = search(algorithm, &space, &auditor.context)?;
        let within_bracket = row.worst.is_some_and(|worst| worst <= fitted)
            && row.upper.is_none_or(|upper| fitted <= upper);
        evidence.undecided |= !row.exact;
        evidence.assumes |= row.assumes;
        evidence.case(within_bracket, || row.witness.into());
        if !within_bracket {
            break;
        }
    }
    Ok(evidence)
}

/// All cases at distance `d` whose starts have at most this level.
fn up_to(d: i64, level: i64) -> Result<Space> {
    let mut space = Space::new(Distance::new(d)?);
    space.max_label = Label::largest_of(Level::new(level)?);
    Ok(space)
}

fn canonical(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (all, top) = auditor.by_depth((256, 30), (1024, 44));
    let distances = (1..=all).chain((24..top).flat_map(|k| [(1 << k) + 1, 3 << (k - 1), 2 << k]));
    let spaces = distances.map(|d: i64| {
        Ok((Space::new(Distance::new(d)?), (148 << (2 * d - 1).ilog2()) + 2 * d - 89))
    });
    let domain = format!(
        "D <= {all} and three D in each octave from 2^24 to 2^{top}; all starts and delays"
    );
    let evidence = fit(auditor, auditor.subject.canonical, domain, spaces)?.noting(ATTAINED);
    proof::attempt(auditor, auditor.subject.canonical, Some("148*U + 2*D - 89"), evidence)
}

fn known(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (all, levels) = auditor.by_depth((8, 8), (32, 12));
    let spaces = iproduct!((1..=all).chain([1000, 1_000_000_000]), 1..=levels)
        .map(|(d, level)| Ok((up_to(d, level)?, 6 * d * KAPPA * level + 7 * d)));
    let domain =
        format!("D <= {all}, 10^3, 10^9; log* l <= {levels}; all labelings, ports, delays");
    let evidence = fit(auditor, auditor.subject.known, domain, spaces)?.noting(ATTAINED);
    proof::attempt(auditor, auditor.subject.known, Some("6*D*kappa*level + 7*D"), evidence)
}

fn unknown(auditor: &Auditor<'_>) -> Result<Evidence> {
    let (all, levels) = auditor.by_depth((16, 5), (32, 6));
    let fitted = |d: i64, level: i64| {
        let radius = |g: i64| 2 << g.ilog2();
        let stage_2 = (1..=d).map(|g| 72 * radius(g) + 4 * g).sum::<Round>() - 36 * radius(d);
        stage_2 * KAPPA * level + 18 * radius(d) + 2 * d - 1
    };
    let spaces =
        iproduct!(2..=all, 1..=levels).map(|(d, level)| Ok((up_to(d, level)?, fitted(d, level))));
    fit(
        auditor,
        auditor.subject.unknown,
        format!("D = 2..{all}; log* l <= {levels}; all labelings, ports, delays"),
        spaces,
    )
}

fn cube(auditor: &Auditor<'_>) -> Result<Evidence> {
    let levels: &[i64] = auditor.by_depth(&[1, 2, 13, 63, 64], &[1, 2, 3, 5, 13, 32, 63, 64, 128]);
    let pairs = || iproduct!(levels, levels).map(|(&a, &b)| [a, b]);
    // A first sweep reaches kappa * level nodes. From level 59 on, kappa = 2 is enough for the colouring,
    // and keeps that reach small.
    let paper = iproduct!([1, 2, 3, 59, 61, 121], pairs(), [KAPPA]);
    let high = pairs().filter(|pair| pair.iter().all(|&level| level >= 59));
    let deadline = |(d, [a, b], kappa): (i64, [i64; 2], i64)| -> Result<_> {
        let mut space = space(d, [a, b], ALL_DELAYS)?;
        space.kappa = Kappa::new(kappa)?;
        Ok((space, 79 * kappa * d * d * a.max(b)))
    };
    let deadlines: Vec<_> = paper
        .chain(iproduct!([125, 129, 257], high.collect_vec(), [2]))
        .map(deadline)
        .try_collect()?;
    let levels = levels.iter().join(", ");
    let mut evidence = Evidence::on_all(format!(
        "levels {levels} at D = 1..3, 59, 61, 121; those from 63 at kappa 2, D = 125, 129, 257"
    ));
    deadline::check(auditor, auditor.subject.unknown, &mut evidence, &deadlines)?;

    let settings = deadlines.iter().filter_map(|(space, _)| {
        let [early, late] = space.levels?.map(Level::get);
        let d = space.distance.get();
        (late < early && early <= 4 * d * late).then_some(d > space.kappa.get() * early)
    });
    let is_beyond = settings.collect_vec();
    Ok(evidence.noting(format!(
        "The cube comes from Lemmas 5.27 to 5.29, where the early agent has the higher level. {} settings are in that case, and in only {} of those are the starts beyond each other's first sweep.",
        is_beyond.len(),
        is_beyond.iter().filter(|&&beyond| beyond).count()
    )))
}
