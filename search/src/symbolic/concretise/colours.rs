//! Labels that give a model's colours, and keep all else that it says.
//!
//! A *model* is an assignment from the SAT solver: it proposes labels, ports, colours and a delay. Its colours are free
//! variables, so labels that really give them must be searched for.
//!
//! The local search of `colour_search` changes one label at a time. Here a label must also stay between its neighbours
//! in the model's order. With the least labels, say 1 < 2 < 3, the middle one cannot move at all. So the search is
//! restarted many times, from labels with random gaps between them, such as 4 < 19 < 40.

use super::requirements::{Requirement, Requirements};
use crate::colour_search::{ColourSearch, Labelling, Neighbourhood};
use crate::draw::{self, Random};
use crate::error::Result;
use crate::symbolic::logic::Model;
use crate::symbolic::unknowns::{EARLY, UnknownLine};
use linemeet_core::colouring::Colour;
use linemeet_core::{Label, Position};
use rand::{Rng, SeedableRng};

/// The local search is begun so often, and each time gets so many steps for each colour.
const RESTARTS: usize = 200;
const STEPS_PER_COLOUR: usize = 20;
/// A gap between labels has fewer bits than this.
const GAP_BITS: u32 = 8;

/// Labels that meet the requirements and give the `asked` colours as the model has them; `None` if none were found.
/// `least_labels` meet the requirements, and are tried first, as small labels make a witness that is easy to read.
pub fn find_labels(
    line: &UnknownLine<'_>,
    model: &mut Model,
    requirements: &Requirements,
    asked: &[Neighbourhood],
    least_labels: Labelling,
) -> Result<Option<Labelling>> {
    let mut wanted = Vec::new();
    for &neighbourhood in asked {
        for (guard, colour) in line.colours[&neighbourhood].cases.into_iter().zip(Colour::ALL) {
            if line.formula.holds(guard, model) {
                wanted.push((neighbourhood, colour));
            }
        }
    }
    let draw = |node, labels: &Labelling, random: &mut Random| {
        draw_label(line, requirements, node, labels, random)
    };
    let mut random = Random::seed_from_u64(0);
    let mut labels = least_labels.clone();
    for _ in 0..RESTARTS {
        line.formula.check()?;
        let mut search = ColourSearch::new(labels, &draw, &mut random);
        if search.run(&wanted, STEPS_PER_COLOUR * wanted.len(), line.space.limits.budget)
            == Some(true)
        {
            return Ok(Some(search.into_labels()));
        }
        let gaps_below = random_scale(&mut random);
        let spaced = requirements.assign_labels(&mut || random.random_range(0..gaps_below));
        labels = spaced.unwrap_or_else(|_| least_labels.clone());
    }
    Ok(None)
}

/// A random power of two, so that small and large gaps are tried equally often.
fn random_scale(random: &mut Random) -> u64 {
    1 << random.random_range(0..GAP_BITS)
}

/// Another label for a node that keeps all that the model says; `None` if this draw gave none.
fn draw_label(
    line: &UnknownLine<'_>,
    requirements: &Requirements,
    node: Position,
    labels: &Labelling,
    random: &mut Random,
) -> Option<Label> {
    // Of a node that only the colouring reads, the model says nothing.
    let anything = Requirement::default();
    let required = requirements.nodes.get(&node).unwrap_or(&anything);
    if required.bits.is_some() {
        return None;
    }
    let least = required.least(labels);
    let label = if random.random() {
        let gaps_below = random_scale(random);
        Label::new(least.plus(random.random_range(0..gaps_below))).ok()?
    } else {
        draw::any(random, labels.len(), &labels[&line.starts()[EARLY]])
    };
    let is_allowed = *label.value() >= least
        && required.has_room_for(label.value())
        && required.larger.iter().all(|larger| label < labels[larger])
        && line.space.all_labels.as_ref().is_none_or(|limit| label <= *limit);
    is_allowed.then_some(label)
}
