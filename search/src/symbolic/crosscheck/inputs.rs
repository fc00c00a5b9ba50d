//! The cases on which the real algorithm is run, to test the *reading*: the result of executing its script
//! symbolically.
//!
//! A *guard* is a condition on the unknown labels, ports and colours. A case takes a branch of the script if the guards
//! of that branch hold in it.
//!
//! Random cases are cheap, and take most branches: `label:bit(3) == 1` holds in about half of them. For the rest, such as
//! `label == 12345`, the solver finds values of the unknowns, and `concretise` makes a real line of those.

use crate::colour_search::{Labelling, Neighbourhood};
use crate::draw::{self, Random};
use crate::error::Result;
use crate::symbolic::concretise::{Concretised, concretise};
use crate::symbolic::logic::Found;
use crate::symbolic::unknowns::UnknownLine;
use linemeet_core::{Algorithm, Case, Label, Natural, Position};
use linemeet_symbolic::Guard;
use rand::Rng;
use rustc_hash::FxHashSet;

/// A node gets so many draws for a label that is unused and allowed.
const DRAWS: usize = 16;
/// A branch is given up after so many conflicts of the solver in one call, or after so many spurious models.
const MAX_CONFLICTS: u32 = 10_000;
const MAX_SPURIOUS_MODELS: usize = 64;

/// A case with random labels and ports on the nodes that the reading knows. `None` if the starts got no labels.
pub fn random_case(
    algorithm: &dyn Algorithm,
    line: &UnknownLine<'_>,
    random: &mut Random,
) -> Result<Option<Case>> {
    let starts = line.starts();
    let others = line.nodes.keys().copied().filter(|node| !starts.contains(node));
    let mut labels = Labelling::default();
    let mut used = FxHashSet::default();
    for node in starts.into_iter().chain(others) {
        let unused = (0..DRAWS)
            .find_map(|_| random_label(line, node, random).filter(|label| !used.contains(label)));
        match unused {
            Some(label) => {
                used.insert(label.clone());
                labels.insert(node, label);
            }
            None if starts.contains(&node) => return Ok(None),
            // It gets a label when the case is completed.
            None => {}
        }
    }
    let flipped = line.flips.keys().copied().filter(|_| random.random()).collect();
    line.case_of(algorithm, labels, &flipped).map(Some)
}

/// A label that the node may have. Each length is as likely as any other, since scripts often branch on it.
fn random_label(line: &UnknownLine<'_>, node: Position, random: &mut Random) -> Option<Label> {
    let limit = line.limit(node);
    let agent = line.starts().iter().position(|&start| start == node);
    if let (Some(agent), Some(levels)) = (agent, line.space.levels) {
        let label = draw::of_level(random, levels[agent]);
        return limit.is_none_or(|limit| label <= limit).then_some(label);
    }
    let limit_length = limit.as_ref().and_then(|limit| limit.value().bit_length().to_u64());
    let longest = limit_length.unwrap_or(u64::MAX).min(line.width as u64);
    let power = Label::new(Natural::power_of_two(random.random_range(1..=longest).into())).ok()?;
    let largest = limit.into_iter().chain([power]).min()?;
    draw::long(random, &largest)
}

/// What came of asking the solver for a case.
pub enum Solution {
    Case(Box<Case>),
    /// No case of the space has the guards.
    Impossible,
    GaveUp,
}

/// Looks for a case in which all the guards hold. They may depend on these `colours`.
pub fn case_where(
    algorithm: &dyn Algorithm,
    line: &mut UnknownLine<'_>,
    guards: &[Guard],
    colours: &[Neighbourhood],
) -> Result<Solution> {
    for _ in 0..MAX_SPURIOUS_MODELS {
        let mut model = match line.formula.find(guards, Some(MAX_CONFLICTS))? {
            Found::Model(model) => model,
            Found::Nothing => return Ok(Solution::Impossible),
            Found::OutOfConflicts => break,
        };
        // The search for colours is slow and can fail, and most branches need none. So it is first left out.
        let mut concretised = concretise(algorithm, line, &mut model, &[])?;
        if let Concretised::Found(case) = &concretised
            && !colours.is_empty()
        {
            let mut real = line.model_of(case);
            if !guards.iter().all(|&guard| line.formula.holds(guard, &mut real)) {
                concretised = concretise(algorithm, line, &mut model, colours)?;
            }
        }
        match concretised {
            Concretised::Found(case) => return Ok(Solution::Case(case)),
            Concretised::Spurious => {}
            Concretised::NotFound => break,
        }
    }
    Ok(Solution::GaveUp)
}
