//! Seeded local search over real labelings and ports, for any algorithm on any graph.
//!
//! The tries are split into independent climbs, each with its own seed, so the threads cannot change the
//! answer. Each try takes the worst of all delays. `reads` notes what a try looked at, and `mutate` changes
//! the case there.

mod mutate;
mod question;
mod reads;

pub use question::Attack;

use crate::context::Context;
use crate::delays::{WorstDelay, worst_delay_in};
use crate::draw::Random;
use crate::error::{Error, Result};
use crate::execution::WorstExecution;
use crate::incumbent::Incumbent;
use crate::monitor::Monitor;
use crate::parallel::merge_until;
use crate::plans::careful;
use crate::row::Row;
use crate::space::Space;
use crate::trial::recorded;
use crate::upper_bound::{Open, UpperBound};
use linemeet_core::{Algorithm, Case, Level, Setting, Threshold};
use mutate::Mutator;
use rand::SeedableRng;
use reads::Reads;

/// The tries of one climb. Many short climbs find more than one long one, as the plateaus are wide.
const CLIMB: u64 = 500;

/// The slowest case that local search finds. It establishes no upper bound, so the verdict is never
/// `holds`. If the monitor stops it, the best case so far is returned.
pub fn attack(algorithm: &dyn Algorithm, attack: &Attack, monitor: &dyn Monitor) -> Result<Row> {
    let context = Context::of(attack.space.limits, monitor);
    if let Some((inner, space)) = careful::plain(algorithm, &attack.space) {
        let plain = self::attack(inner, &Attack { space, ..attack.clone() }, &context)?;
        return careful::row(algorithm, plain, &attack.space);
    }
    let best = hunt(algorithm, attack, context)?;
    let why = if context.should_stop() { Open::Interrupted } else { Open::Sampled };
    best.confirm(algorithm, UpperBound::open(why), &attack.space)
}

pub(crate) fn hunt(
    algorithm: &dyn Algorithm,
    attack: &Attack,
    context: Context<'_>,
) -> Result<Incumbent> {
    attack.validate()?;
    context.planned(attack.tries);
    let space = &attack.space;
    let limits = space.limits;
    let levels = space.levels.unwrap_or([space.max_label.level(); 2]);
    algorithm.check_size(&Setting::on_line(space.distance, levels, space.kappa), limits)?;
    let attack = &Attack { space: attack.space.for_searching(), ..attack.clone() };
    let length = limits.thresholds.pick(Threshold::Slices, CLIMB, 7);
    let one_climb = |index: u64, is_needless: &dyn Fn() -> bool| {
        let seed = attack.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(index);
        let mutator = Mutator { algorithm, attack, random: Random::seed_from_u64(seed) };
        let tries = length.min(attack.tries - index * length);
        let can_be_cut_short = !attack.space.kappa.suffices_for(Level::ONE);
        let aim = if can_be_cut_short && index % 2 == 1 { Aim::Reach } else { Aim::Time };
        // The very first try is made in any case, so that there is an answer.
        let give_up = |done| is_needless() || (index, done) != (0, 0) && context.should_stop();
        let mut found = Climbed::default();
        match climb(mutator, aim, tries, &give_up, &mut found) {
            Ok(()) | Err(Error::Interrupted) => context.advanced(tries),
            Err(error) => return Err(error),
        }
        let mut best = Incumbent::default();
        for case in found.slowest.map(|(_, case)| case).into_iter().chain(found.suspect) {
            match best.offer(algorithm, case, space) {
                Ok(()) | Err(Error::Interrupted) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(best)
    };
    // In batches, so that a stop need not wait for the climbs that were planned.
    let batch = limits.thresholds.pick(Threshold::Waves, 1 << 10, 2);
    let climbs = attack.tries.div_ceil(length);
    let mut best = Incumbent::default();
    for first in (0..climbs).step_by(batch as usize) {
        // Nothing is worse than no meeting, so the first climb to find that makes later ones needless.
        best = best.merge(merge_until(
            0..batch.min(climbs - first) as usize,
            |index, is_needless| one_climb(first + index as u64, is_needless),
            Incumbent::has_no_meeting,
            Incumbent::merge,
        )?);
        if best.has_no_meeting() || context.should_stop() {
            break;
        }
    }
    Ok(best)
}

/// What a climb maximises.
#[derive(Clone, Copy)]
enum Aim {
    /// The meeting time.
    Time,
    /// How far a colour's dependence reaches towards the end of the agent's view. The two colours can be
    /// equal only if one gets there, and the meeting time gives no hint of that.
    Reach,
}

/// What one climb has found so far.
#[derive(Default)]
struct Climbed {
    slowest: Option<(WorstExecution, Case)>,
    /// The first case that seems to beat its bound.
    suspect: Option<Case>,
}

/// Climbs from a random case, taking every step that is no worse, so as to cross plateaus.
fn climb(
    mut mutator: Mutator<'_>,
    aim: Aim,
    tries: u64,
    give_up: &dyn Fn(u64) -> bool,
    found: &mut Climbed,
) -> Result<()> {
    let algorithm = mutator.algorithm;
    let space = &mutator.attack.space;
    let mut current: Option<(i64, Case, Reads)> = None;
    for _ in (0..tries).take_while(|&done| !give_up(done)) {
        let candidate = match &current {
            None => Some(mutator.fresh()?),
            Some((_, case, reads)) => mutator.mutate(case, reads),
        };
        let Some(Case { mut graph, starts, .. }) = candidate else { continue };
        if space.rules().oriented {
            graph.flipped().clone().into_iter().try_for_each(|node| graph.flip(node))?;
        }
        let mut case = space.case(algorithm, graph, starts);
        let (WorstDelay { peak, beats_bound, .. }, reads) = evaluate(algorithm, &case, space)?;
        if let Some(largest) = &space.all_labels
            && reads.labels.iter().any(|&node| case.graph.label(node) > *largest)
        {
            continue;
        }
        if let Some(delay) = beats_bound.filter(|_| found.suspect.is_none()) {
            case.delay = delay;
            found.suspect = Some(case.clone());
        }
        case.delay = peak.delay;
        if found.slowest.as_ref().is_none_or(|(known, _)| peak > *known) {
            found.slowest = Some((peak, case.clone()));
        }
        if peak.open.is_some() {
            // Every further try might run to the limits too.
            break;
        }
        let height = match aim {
            Aim::Time => peak.measured,
            Aim::Reach => reads.reach,
        };
        if current.as_ref().is_none_or(|(known, ..)| height >= *known) {
            current = Some((height, case, reads));
        }
    }
    Ok(())
}

fn evaluate(algorithm: &dyn Algorithm, case: &Case, space: &Space) -> Result<(WorstDelay, Reads)> {
    let [mut early, mut late] = recorded(algorithm, case, space.briefing(), Reads::default());
    let delays = space.rules().delays;
    let worst = worst_delay_in(algorithm, case, &mut early, &mut late, delays, space.limits)?;
    Ok((worst, early.world().notes.join(&late.world().notes)))
}
