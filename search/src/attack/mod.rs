//! Seeded local search over real labelings and ports, for any algorithm on any graph.
//!
//! The tries are split into independent climbs, each with its own seed, so the threads cannot change the
//! answer. Each try takes the worst of all delays.

mod best;
mod mutate;
mod spy;

pub(crate) use best::Best;

use crate::draw::Random;
use crate::shrink::{Labels, Scope};
use crate::{Ceiling, Error, Monitor, Open, Peak, Result, Row, Space, WorstDelay, worst_delay_of};
use linemeet_core::meeting::Frame;
use linemeet_core::walk::Walker;
use linemeet_core::{Algorithm, Case, Level, Topology, View, execute};
use mutate::Mutator;
use rand::SeedableRng;
use rayon::prelude::*;
use spy::{Reads, Spy};
use std::sync::atomic::{AtomicU64, Ordering};

/// The tries of one climb. Many short climbs find more than one long one, as the plateaus are wide.
const CLIMB: u64 = 500;
/// Every try copies the graph.
const MAX_NODES: i64 = 1_000_000;

/// What to attack, and how hard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attack {
    /// The distance, start labels, delays and limits.
    pub space: Space,
    /// A path or cycle and its number of nodes, in place of the infinite line.
    pub finite: Option<(Topology, i64)>,
    /// The seed.
    pub seed: u64,
    /// How many labelings to try.
    pub tries: u64,
}

impl Attack {
    /// The default of [`Self::tries`].
    pub const DEFAULT_TRIES: u64 = 40_000;

    /// An attack on the infinite line, with seed 0.
    pub fn new(space: Space) -> Self {
        Self { space, finite: None, seed: 0, tries: Self::DEFAULT_TRIES }
    }

    fn validate(&self) -> Result<()> {
        self.space.validate()?;
        let d = self.space.distance.get();
        let problem = match self.finite {
            _ if self.tries == 0 => "0 tries find nothing; give at least 1".into(),
            Some((Topology::Line, _)) => {
                "the infinite line has no number of nodes; choose a path or a cycle".into()
            }
            Some((_, n)) if !(2..=MAX_NODES).contains(&n) => {
                format!("the graph has {n} nodes; give from 2 to {MAX_NODES}")
            }
            Some((topology, n)) if d > if topology == Topology::Cycle { n / 2 } else { n - 1 } => {
                format!(
                    "no two nodes of a {topology} of {n} are {d} apart; lower the distance or add nodes"
                )
            }
            _ => return Ok(()),
        };
        Err(Error::Space(problem))
    }
}

/// The slowest case that local search finds. It establishes no upper bound, so the verdict is never
/// `holds`. If the monitor stops it, the best case so far is returned.
pub fn attack(algorithm: &dyn Algorithm, attack: &Attack, monitor: &dyn Monitor) -> Result<Row> {
    let best = hunt(algorithm, attack, monitor)?;
    let ceiling =
        Ceiling::open(if monitor.should_stop() { Open::Interrupted } else { Open::Sampled });
    let mut scope =
        Scope::new(if attack.space.levels.is_some() { Labels::KeepLevels } else { Labels::Free });
    scope.least_delay = *attack.space.delays.start();
    best.confirm(algorithm, ceiling, &scope, attack.space.limits)
}

pub(crate) fn hunt(
    algorithm: &dyn Algorithm,
    attack: &Attack,
    monitor: &dyn Monitor,
) -> Result<Best> {
    attack.validate()?;
    monitor.planned(attack.tries);
    // Nothing is worse than no meeting, so the first climb to find that, or to fail, makes later ones needless.
    let last_needed = AtomicU64::new(u64::MAX);
    let climb = |index: u64| {
        let is_needless =
            || index > last_needed.load(Ordering::Relaxed) || monitor.should_stop() && index > 0;
        let random = Random::seed_from_u64(
            attack.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(index),
        );
        let tries = CLIMB.min(attack.tries - index * CLIMB);
        let can_be_cut_short = !attack.space.kappa.suffices_for(Level::ONE);
        let aim = if can_be_cut_short && index % 2 == 1 { Aim::Reach } else { Aim::Time };
        let best = climb(Mutator { algorithm, attack, random }, aim, tries, &|done| {
            is_needless() || done > 0 && monitor.should_stop()
        });
        if best.as_ref().map_or(true, Best::has_no_meeting) {
            last_needed.fetch_min(index, Ordering::Relaxed);
        }
        monitor.advanced(tries);
        best
    };
    let in_order = |first: Result<Best>, second: Result<Best>| match first? {
        first if first.has_no_meeting() => Ok(first),
        first => Ok(first.merge(second?)),
    };
    // In batches, so that a stop need not wait for the climbs that were planned.
    const BATCH: u64 = 1 << 10;
    let (climbs, mut best) = (attack.tries.div_ceil(CLIMB), Best::default());
    for first in (0..climbs).step_by(BATCH as usize) {
        let batch = (0..BATCH.min(climbs - first) as usize).into_par_iter().with_max_len(1);
        best = in_order(
            Ok(best),
            batch.map(|index| climb(first + index as u64)).reduce(|| Ok(Best::default()), in_order),
        )?;
        if best.has_no_meeting() || monitor.should_stop() {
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

/// Climbs from a random case, taking every step that is no worse, so as to cross plateaus.
fn climb(
    mut mutator: Mutator<'_>,
    aim: Aim,
    tries: u64,
    give_up: &dyn Fn(u64) -> bool,
) -> Result<Best> {
    let (algorithm, space) = (mutator.algorithm, &mutator.attack.space);
    let mut best = Best::default();
    let mut current: Option<(i64, Case, Reads)> = None;
    let mut slowest: Option<(Peak, Case)> = None;
    for _ in (0..tries).take_while(|&done| !give_up(done)) {
        let candidate = match &current {
            None => Some(mutator.fresh()?),
            Some((_, case, reads)) => mutator.mutate(case, reads),
        };
        let Some(mut case) = candidate else { continue };
        let (WorstDelay { peak, beats_bound }, reads) = evaluate(algorithm, &case, space)?;
        if let Some(delay) = beats_bound.filter(|_| best.violation.is_none()) {
            case.delay = delay;
            best.violation = Some(case.clone());
        }
        case.delay = peak.delay;
        if slowest.as_ref().is_none_or(|(known, _)| peak > *known) {
            slowest = Some((peak, case.clone()));
        }
        if peak.open.is_some() {
            // Every further try might run to the limits too.
            break;
        }
        let height = match aim {
            Aim::Time => peak.time,
            Aim::Reach => reads.reach,
        };
        if current.as_ref().is_none_or(|(known, ..)| height >= *known) {
            current = Some((height, case, reads));
        }
    }
    if let Some((_, case)) = slowest {
        let outcome = execute(algorithm, &case, space.limits)?;
        best.offer(case, outcome);
    }
    Ok(best)
}

fn evaluate(algorithm: &dyn Algorithm, case: &Case, space: &Space) -> Result<(WorstDelay, Reads)> {
    let walker =
        |start| Walker::new(algorithm, Spy::new(View::new(&case.graph, start)), space.briefing());
    let [mut early, mut late] = case.starts.map(walker);
    let (frame, bound) = (Frame::of(&case.graph, case.starts), algorithm.bound(&case.setting()?)?);
    let worst =
        worst_delay_of(&mut early, &mut late, frame, &bound, space.delays.clone(), space.limits)?;
    Ok((worst, early.world().reads.join(&late.world().reads)))
}
