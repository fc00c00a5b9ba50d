//! Enumeration of answers: the worst case over all labelings, ports, starts and delays of the infinite line.
//!
//! # An example
//!
//! There are infinitely many labelings, but an algorithm sees only the answers to its questions. Take this one,
//! for agents that are 1 apart and know their positions. Each phase takes 8 rounds:
//!
//! ```text
//! sweep(1)                                         -- 1 forward, 2 back, 1 forward
//! if position_bit(0) then sweep(1) else wait(4)
//! ```
//!
//! Its one question has two answers, so an agent has only two walks, wherever it starts. Of the four pairs of
//! walks, two are impossible, as neighbours differ in their lowest bit. Comparing the walks of the other two
//! pairs at all delays covers every case.
//!
//! With the late agent on the right and no delay, the slower pair meets in round 7: the early agent heard 0, and the
//! late one 1. The starts 0 and 1 give these answers, so a real case takes 7 rounds.
//!
//! # The method
//!
//! This is *counterexample-guided abstraction refinement* (CEGAR; Clarke, Grumberg, Jha, Lu and Veith).
//!
//! 1. **Abstract.** An adversary answers the algorithm's questions itself, in every way. It is bound by only some
//!    of its earlier answers, so it has all real executions and perhaps more. Its worst one is an upper bound.
//! 2. **Concretise.** Real labels are sought that give the worst answers. Running them gives a lower bound.
//! 3. **Refine.** If the two bounds differ because the adversary contradicted itself, it is bound by more of its
//!    answers, and the search is repeated.
//!
//! The method enumerates colours and position bits. It gives up on an algorithm that reads a port or a label, except
//! its own label when `starts` fixes that.
//!
//! | file | job |
//! |---|---|
//! | `starts` | what the two starts can be: levels, labels or positions |
//! | `oracle` | the adversary, who gives one phase every combination of answers |
//! | `position` | which bits the two positions can have together |
//! | `graph` | all walks of one agent |
//! | `product`, `sweep` | two such graphs against each other, at all delays |
//! | `prune` | a quick first sweep that drops delays which cannot be the worst |
//! | `scenarios`, `findings` | one pair of starts and ports against the bound claimed for it, and what that finds |
//! | `abstract_search`, `levels` | all scenarios (step 1) |
//! | `concretise` | real labels for the worst answers (step 2) |
//! | `refine` | the loop around these (step 3) |
//! | `halt` | why the method gives up |

mod abstract_search;
mod concretise;
#[cfg(test)]
mod example;
mod findings;
mod graph;
mod halt;
mod levels;
mod oracle;
mod position;
mod product;
mod prune;
mod refine;
mod scenarios;
mod starts;
mod sweep;

pub(crate) use halt::Obstacle;
pub(crate) use starts::StartPairs;

use crate::context::Context;
use crate::error::Result;
use crate::incumbent::Incumbent;
use crate::space::Space;
use crate::upper_bound::UpperBound;
use halt::Halt;
use linemeet_core::Algorithm;

/// What is known about all cases with these starts, or why the answers cannot be enumerated.
///
/// The real cases that are found are offered to `incumbent`. Without one, none are sought, and nothing is refined.
pub(crate) fn search(
    algorithm: &dyn Algorithm,
    space: &Space,
    pairs: &StartPairs,
    incumbent: Option<&mut Incumbent>,
    context: Context<'_>,
) -> Result<Result<UpperBound, Obstacle>> {
    let found = match incumbent {
        Some(incumbent) => refine::search_and_refine(algorithm, space, pairs, incumbent, context),
        None => refine::first_bound(algorithm, space, pairs, context),
    };
    match found {
        Ok(bound) => Ok(Ok(bound)),
        Err(Halt::Obstacle(obstacle)) => Ok(Err(obstacle)),
        Err(Halt::Error(error)) => Err(error),
    }
}
