//! Executions of EarlyStopCV, on labelings chosen to reach its rare branches.

use crate::audit::auditor::{Auditor, Result};
use crate::audit::history::Run;
use itertools::Itertools;
use linemeet_core::{Label, Natural, Topology};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub(super) fn run(auditor: &Auditor<'_>, topology: Topology, labels: Vec<Label>) -> Result<Run> {
    auditor.context.check()?;
    let histories = (auditor.subject.early_stop_cv)(topology, &labels)?;
    Ok(Run { topology, labels, histories })
}

/// Every proper path of up to five labels from around the algorithm's thresholds, and random longer ones.
fn labelings(auditor: &Auditor<'_>) -> Result<Vec<(Topology, Vec<Label>)>> {
    let pool: Vec<Label> =
        ["2", "3", "51", "52", "55", "2^64"].into_iter().map(str::parse).try_collect()?;
    let words = (2..=5)
        .flat_map(|n| std::iter::repeat_n(pool.iter().cloned(), n).multi_cartesian_product());
    let proper = words.filter(|word| word.iter().tuple_windows().all(|(a, b)| a != b));
    let mut all = proper.map(|word| (Topology::Path, word)).collect_vec();
    let mut random = Pcg64::seed_from_u64(6);
    for index in 0..auditor.by_depth(4000, 60_000) {
        auditor.context.check()?;
        let labels = distinct(&mut random)?;
        let is_cycle = index % 4 == 0 && labels.len() >= 3;
        all.push((if is_cycle { Topology::Cycle } else { Topology::Path }, labels));
    }
    // Node 3 goes from 63 to 4 in round 4, and so just misses its turn: the slowest that level 4 allows.
    let slowest = [100, 1 << 13, 1 << 14, 3 << 14, 1 << 16].into_iter().map(Label::new);
    all.push((Topology::Path, slowest.try_collect()?));
    all.retain(|(_, labels)| labels.len() > 1);
    // The first witness found is kept, so the short ones go first.
    all.sort_by_cached_key(|(_, labels)| {
        (!auditor.context.should_stop()).then(|| labels.iter().join(",").len())
    });
    Ok(all)
}

/// Distinct labels above 1, mostly in monotone stretches, since only those go through Phase 1.
pub(super) fn distinct(random: &mut Pcg64) -> Result<Vec<Label>> {
    let mut numbers = Vec::new();
    for _ in 0..random.random_range(1..=2) {
        let mut stretch = rising(random);
        match random.random_range(0..8) {
            0 => stretch.shuffle(random),
            1..4 => stretch.reverse(),
            _ => {}
        }
        numbers.extend(stretch);
    }
    Ok(numbers.into_iter().filter(|n| *n > 1.into()).unique().map(Label::new).try_collect()?)
}

/// Small numbers, lifted some times. Neighbours then agree in many low digits, so that one round of
/// Phase 1 does little more than undo one lift.
fn rising(random: &mut Pcg64) -> Vec<Natural> {
    let top = [16, 16, 64, 300].choose(random).copied().unwrap_or_default();
    let mut numbers = (0..random.random_range(4..14))
        .map(|_| Natural::from(random.random_range(2..=top)))
        .collect_vec();
    for lift in 0..random.random_range(0..=5) {
        let powers = numbers.into_iter().sorted().dedup().map(Natural::power_of_two).collect_vec();
        let above = powers.last().cloned().unwrap_or(Natural::ZERO);
        numbers = match random.random_range(0..4) {
            0 => powers.iter().map(|power| power.add(&above)).collect(),
            1 if lift == 0 => {
                let sum = |terms: Vec<&Natural>| {
                    terms.into_iter().fold(Natural::ZERO, |sum, term| sum.add(term))
                };
                powers
                    .iter()
                    .rev()
                    .take(4)
                    .powerset()
                    .map(sum)
                    .filter(|_| random.random_bool(0.6))
                    .collect()
            }
            2 if lift == 0 => {
                powers.iter().map(|power| power.plus(random.random_range(0..2))).collect()
            }
            _ => powers,
        };
    }
    if random.random_bool(0.3) {
        numbers.push(random.random_range(2..60).into());
    }
    numbers.into_iter().sorted().dedup().collect()
}

pub(super) fn runs<'a>(auditor: &'a Auditor<'_>) -> Result<&'a [Run]> {
    let run = |(topology, labels)| run(auditor, topology, labels);
    let all = || labelings(auditor)?.into_iter().map(run).collect::<Result<Vec<_>>>();
    Ok(auditor
        .runs
        .get_or_init(|| all().map_err(|error| error.to_string()))
        .as_ref()
        .map_err(String::clone)?)
}
