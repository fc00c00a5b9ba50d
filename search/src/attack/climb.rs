//! One hill climb: from a random case, take every change that is no worse.
//!
//! Suppose that five tries take 600, 580, 600, 727 and 700 rounds. The second is dropped. The third is no slower
//! than the first, and still takes its place. The fourth is made from the third, and the fifth from the fourth.
//!
//! Such *sideways moves* matter. A meeting time depends on a few colours, and most changes to the labels leave those
//! as they are. So the landscape is made of wide plateaus, which a climb crosses only if it accepts equal heights.

use super::mutate::Mutator;
use super::reads::Reads;
use crate::delays::{WorstDelay, worst_delay_in};
use crate::error::Result;
use crate::execution::WorstExecution;
use crate::space::Space;
use crate::trial::recorded;
use linemeet_core::{Algorithm, Case};

/// What a climb maximises.
#[derive(Clone, Copy)]
pub(super) enum Objective {
    /// The meeting time at the worst delay, or what else the rules measure.
    Measure,
    /// How near to the end of an agent's view the labels reach on which its colour depends. The two colours can be
    /// equal only if they get there, and the meeting time gives no hint of how close a case is to that.
    ColourReach,
}

/// The case from which the next try is made.
struct Current {
    case: Case,
    /// Its value under the objective.
    height: i64,
    reads: Reads,
}

pub(super) struct Climb<'a> {
    mutator: Mutator<'a>,
    objective: Objective,
    current: Option<Current>,
    /// The slowest case so far, at its worst delay. Under [`Objective::ColourReach`] it need not be the current one.
    slowest: Option<(WorstExecution, Case)>,
    /// The first case that seemed to beat its bound, at a delay at which it does.
    suspect: Option<Case>,
}

impl<'a> Climb<'a> {
    pub(super) fn new(mutator: Mutator<'a>, objective: Objective) -> Self {
        Self { mutator, objective, current: None, slowest: None, suspect: None }
    }

    /// Whether a case without a meeting has been found. Every further try might run to the limits too.
    pub(super) fn is_over(&self) -> bool {
        self.slowest.as_ref().is_some_and(|(execution, _)| execution.open.is_some())
    }

    /// The slowest case and the suspect, as far as there are any.
    pub(super) fn into_cases(self) -> impl Iterator<Item = Case> {
        self.slowest.map(|(_, case)| case).into_iter().chain(self.suspect)
    }

    /// Makes one try. A draw that leaves the space uses up the try too.
    pub(super) fn try_once(&mut self) -> Result<()> {
        let (algorithm, space) = (self.mutator.algorithm, &self.mutator.attack.space);
        let Some(mut case) = self.next_case()? else { return Ok(()) };
        let (swept, reads) = evaluate(algorithm, &case, space);
        // This comes first, since a script may fail on a label that the space does not have.
        if let Some(largest) = &space.all_labels
            && reads.labels.iter().any(|&node| case.graph.label(node) > *largest)
        {
            return Ok(());
        }
        let WorstDelay { peak: worst, beats_bound, .. } = swept?;

        if let Some(delay) = beats_bound
            && self.suspect.is_none()
        {
            case.delay = delay;
            self.suspect = Some(case.clone());
        }
        case.delay = worst.delay;
        if self.slowest.as_ref().is_none_or(|(slowest, _)| worst > *slowest) {
            self.slowest = Some((worst, case.clone()));
        }

        let height = match self.objective {
            Objective::Measure => worst.measured,
            Objective::ColourReach => reads.colour_reach,
        };
        if self.current.as_ref().is_none_or(|current| height >= current.height) {
            self.current = Some(Current { case, height, reads });
        }
        Ok(())
    }

    /// A neighbour of the current case, or a random case if there is none yet.
    fn next_case(&mut self) -> Result<Option<Case>> {
        let drawn = match &self.current {
            None => Some(self.mutator.random_case()?),
            Some(Current { case, reads, .. }) => self.mutator.neighbour(case, reads),
        };
        let Some(Case { mut graph, starts, .. }) = drawn else { return Ok(None) };
        let space = &self.mutator.attack.space;
        if space.rules().oriented {
            // The mutator flips ports under all rules. An oriented line has no flips, so they are undone.
            for node in graph.flipped().clone() {
                graph.flip(node)?;
            }
        }
        Ok(Some(space.case(self.mutator.algorithm, graph, starts)))
    }
}

/// Sweeps a case over the delays of the space, and notes what its two agents read.
fn evaluate(algorithm: &dyn Algorithm, case: &Case, space: &Space) -> (Result<WorstDelay>, Reads) {
    let [mut early, mut late] = recorded(algorithm, case, space.briefing(), Reads::default());
    let delays = space.rules().delays;
    let worst = worst_delay_in(algorithm, case, &mut early, &mut late, delays, space.limits);
    (worst, early.world().notes.join(&late.world().notes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attack::settings::Attack;
    use crate::draw::Random;
    use linemeet_core::Distance;
    use linemeet_core::algorithms::KnownDistance;
    use rand::SeedableRng;

    #[test]
    fn a_climb_never_goes_down_and_gets_higher() {
        let attack = Attack::new(Space::new(Distance::ONE));
        let random = Random::seed_from_u64(1);
        let mutator = Mutator { algorithm: &KnownDistance, attack: &attack, random };
        let mut climb = Climb::new(mutator, Objective::Measure);
        let mut heights = Vec::new();
        for _ in 0..100 {
            climb.try_once().unwrap();
            heights.extend(climb.current.as_ref().map(|current| current.height));
        }
        assert!(heights.is_sorted() && heights.first() < heights.last(), "{heights:?}");
    }
}
