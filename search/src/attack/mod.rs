//! Local search over real labelings and ports, for any algorithm on any graph.
//!
//! ```
//! use linemeet_core::{Distance, Verdict, algorithms::KnownDistance};
//! use linemeet_search::{Attack, Space, attack};
//!
//! let mut settings = Attack::new(Space::new(Distance::ONE));
//! settings.tries = 50;
//! let row = attack(&KnownDistance, &settings, &())?;
//!
//! // It has found a real case, and knows nothing about the cases that it has not tried.
//! assert!(row.worst.is_some());
//! assert_eq!((row.upper, row.verdict), (None, Verdict::Unknown));
//! # Ok::<(), linemeet_search::Error>(())
//! ```
//!
//! The method is *hill climbing with random restarts*. One *try* is a labeling with its ports and starts, swept over
//! all delays. One *climb* begins at a random case, and makes 500 tries, each a small change to the slowest case so
//! far. Each climb has a seed of its own, so the threads cannot change the answer.
//!
//! | file | job |
//! |---|---|
//! | `settings` | what to attack |
//! | `climb` | one climb |
//! | `reads` | what a try looked at, so that the next change can aim there |
//! | `mutate` | the changes |
//! | `patterns` | runs of labels that are known to be hard for the colouring |

mod climb;
mod mutate;
mod patterns;
mod reads;
mod settings;

pub use settings::Attack;

use crate::context::Context;
use crate::draw::Random;
use crate::error::{Error, Result};
use crate::incumbent::Incumbent;
use crate::monitor::Monitor;
use crate::parallel::merge_until;
use crate::plans::careful;
use crate::row::Row;
use crate::upper_bound::{Open, UpperBound};
use climb::{Climb, Objective};
use linemeet_core::{Algorithm, Level, Threshold};
use mutate::Mutator;
use rand::SeedableRng;

/// The tries of one climb. Many short climbs find more than one long one, as the plateaus are wide.
const TRIES_PER_CLIMB: u64 = 500;
/// The climbs are started in batches of this many, so that a stop need not wait for all that were planned.
const CLIMBS_PER_BATCH: u64 = 1 << 10;
/// The same two in tests that force thresholds small.
const SMALL_TRIES_PER_CLIMB: u64 = 7;
const SMALL_CLIMBS_PER_BATCH: u64 = 2;
/// 2^64 over the golden ratio. Multiplying by it takes neighbouring seeds far apart, so they share no climbs.
const SEED_SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// The slowest case that local search finds. It establishes no upper bound, so the verdict is never
/// `holds`. If the monitor stops it, the slowest case so far is returned.
pub fn attack(algorithm: &dyn Algorithm, attack: &Attack, monitor: &dyn Monitor) -> Result<Row> {
    let context = Context::of(attack.space.limits, monitor);
    attack_and_confirm(algorithm, attack, context)
}

fn attack_and_confirm(
    algorithm: &dyn Algorithm,
    attack: &Attack,
    context: Context<'_>,
) -> Result<Row> {
    let Attack { space, seed, tries, .. } = attack;
    let distance = space.distance;
    if let Some((inner, plain_space)) = careful::plain(algorithm, space) {
        context.explain(format_args!(
            "D = {distance}: attacking the algorithm inside the careful walk, because its tries are cheaper"
        ));
        let plain_attack = Attack { space: plain_space, ..attack.clone() };
        let plain_row = attack_and_confirm(inner, &plain_attack, context)?;
        return careful::row(algorithm, plain_row, space);
    }

    context.explain(format_args!(
        "D = {distance}: local search over {tries} labelings from the seed {seed}, each at all delays"
    ));
    let incumbent = context.timed(format_args!("D = {distance}: local search"), || {
        local_search(algorithm, attack, context)
    })?;
    let why = if context.should_stop() { Open::Interrupted } else { Open::Sampled };
    incumbent.confirm(algorithm, UpperBound::open(why), space, context)
}

/// The worst cases of all climbs, or of as many as were made before a stop.
pub(crate) fn local_search(
    algorithm: &dyn Algorithm,
    attack: &Attack,
    context: Context<'_>,
) -> Result<Incumbent> {
    attack.validate()?;
    context.planned(attack.tries);
    attack.space.check_size(algorithm)?;
    let thresholds = attack.space.limits.thresholds;
    let climbs = Climbs {
        algorithm,
        asked: attack,
        searched: Attack { space: attack.space.for_searching(), ..attack.clone() },
        tries_each: thresholds.pick(Threshold::Slices, TRIES_PER_CLIMB, SMALL_TRIES_PER_CLIMB),
        context,
    };

    let count = attack.tries.div_ceil(climbs.tries_each);
    let per_batch = thresholds.pick(Threshold::Waves, CLIMBS_PER_BATCH, SMALL_CLIMBS_PER_BATCH);
    let mut incumbent = Incumbent::default();
    for first in (0..count).step_by(per_batch as usize) {
        let in_batch = per_batch.min(count - first) as usize;
        // Nothing is worse than no meeting, so the first climb to find that makes later ones needless.
        let found = merge_until(
            0..in_batch,
            |index, is_needless| climbs.run(first + index as u64, is_needless),
            Incumbent::has_no_meeting,
            Incumbent::merge,
        )?;
        incumbent = incumbent.merge(found);
        if incumbent.has_no_meeting() || context.should_stop() {
            break;
        }
    }
    Ok(incumbent)
}

/// The numbered climbs of one attack.
struct Climbs<'a> {
    algorithm: &'a dyn Algorithm,
    /// As the caller gave it. Under its limits, a climb's result can still be run after a request to wrap up.
    asked: &'a Attack,
    /// With the space [for searching](crate::Space::for_searching), whose tries end at such a request.
    searched: Attack,
    tries_each: u64,
    context: Context<'a>,
}

impl Climbs<'_> {
    /// Makes the climb with the number `index`.
    fn run(&self, index: u64, is_needless: &dyn Fn() -> bool) -> Result<Incumbent> {
        let Self { algorithm, asked, tries_each, context, .. } = *self;
        let seed = asked.seed.wrapping_mul(SEED_SPREAD).wrapping_add(index);
        let random = Random::seed_from_u64(seed);
        let mutator = Mutator { algorithm, attack: &self.searched, random };
        let mut climb = Climb::new(mutator, self.objective(index));

        // The last climb may be shorter.
        let tries = tries_each.min(asked.tries - index * tries_each);
        for done in 0..tries {
            // The very first try is made even after a stop, so that there is an answer.
            let is_very_first = index == 0 && done == 0;
            if climb.is_over() || is_needless() || (!is_very_first && context.should_stop()) {
                break;
            }
            match climb.try_once() {
                Ok(()) => {}
                Err(Error::Interrupted) => break,
                Err(error) => return Err(error),
            }
        }
        context.advanced(tries);

        let mut incumbent = Incumbent::default();
        for case in climb.into_cases() {
            match incumbent.offer(algorithm, case, &asked.space) {
                Ok(()) | Err(Error::Interrupted) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(incumbent)
    }

    /// If kappa is so small that the two colours can be equal, every second climb works towards that.
    fn objective(&self, index: u64) -> Objective {
        let colours_may_be_equal = !self.asked.space.kappa.suffices_for(Level::ONE);
        if colours_may_be_equal && index % 2 == 1 {
            Objective::ColourReach
        } else {
            Objective::Measure
        }
    }
}
