//! *Concretisation*: from a model of the formula to a real line.
//!
//! A *model* is an assignment from the SAT solver: it proposes labels, ports, colours and a delay. It makes each
//! *guard*, a condition on those unknowns, true or false.
//!
//! A model is not yet a line. It may say that label a is below b, b below c, and c below a, since each order is a
//! variable of its own. It may also ask for colours that no labels were computed for. So there are three outcomes:
//!
//! - Labels are found that do all that the model says.
//! - The model is *spurious*: no line is like it. The formula then gets a constraint that says why, here "not a below b
//!   below c below a". This is the refinement step of counterexample-guided abstraction refinement.
//! - Neither is shown, most often because the search for colours failed.
//!
//! | file | job |
//! |---|---|
//! | `requirements` | what a model says of each label, and the least labels that do that |
//! | `spurious` | the constraints that rule out a spurious model |
//! | `colours` | labels that also give the model's colours |

mod colours;
mod requirements;
mod spurious;

use super::logic::Model;
use super::unknowns::UnknownLine;
use crate::colour_search::Neighbourhood;
use crate::error::Result;
use linemeet_core::{Algorithm, Case, Position};
use linemeet_symbolic::Guard;
use requirements::Requirements;

/// A colour depends most on the labels within so many strides of its centre.
const DECISIVE_STRIDES: i64 = 2;

/// What came of looking for a real line.
pub enum Concretised {
    Found(Box<Case>),
    /// No line is like the model, and the formula now says so.
    Spurious,
    /// None was found, though there may be one.
    NotFound,
}

/// Looks for a real case that has the model's orders, bits and ports, and those of its colours that are asked for.
pub fn concretise(
    algorithm: &dyn Algorithm,
    line: &mut UnknownLine<'_>,
    model: &mut Model,
    colours: &[Neighbourhood],
) -> Result<Concretised> {
    let requirements = match Requirements::of(line, model) {
        Ok(requirements) => requirements,
        Err(cycle) => {
            spurious::forbid_cycle(line, &cycle);
            return Ok(Concretised::Spurious);
        }
    };
    let least_labels = match requirements.assign_labels(&mut || 0) {
        Ok(labels) => labels,
        Err(conflict) => {
            let has_learnt = spurious::forbid_conflict(line, &requirements, &conflict);
            return Ok(if has_learnt { Concretised::Spurious } else { Concretised::NotFound });
        }
    };
    let Some(labels) = colours::find_labels(line, model, &requirements, colours, least_labels)?
    else {
        return Ok(Concretised::NotFound);
    };
    let flips = line.flips.iter().filter(|&(_, &is_flipped)| line.formula.holds(is_flipped, model));
    let flipped = flips.map(|(&node, _)| node).collect();
    Ok(Concretised::Found(Box::new(line.case_of(algorithm, labels, &flipped)?)))
}

/// A guard for the models that are like this one in its colours, and in what most decides them: the order and the size
/// of the labels next to the starts. If no line was found for one of those, it is of little use to try the others.
pub fn similar_models(
    line: &mut UnknownLine<'_>,
    model: &mut Model,
    colours: &[Neighbourhood],
) -> Guard {
    let is_near = |node: Position| {
        colours.iter().any(|asked| {
            (node - asked.centre).abs() <= asked.stride.saturating_mul(DECISIVE_STRIDES)
        })
    };
    let mut features: Vec<_> = colours.iter().flat_map(|asked| line.colours[asked].cases).collect();
    for (&[left, right], &order) in &line.orders {
        if is_near(left) && is_near(right) {
            features.push(order);
        }
    }
    for (&position, node) in &line.nodes {
        if is_near(position) || line.starts().contains(&position) {
            features.extend(node.at_least.values());
            if let Some(bits) = node.bits.as_ref().filter(|_| node.is_pinned) {
                features.extend(bits.low.bits());
            }
        }
    }
    for feature in &mut features {
        if !line.formula.holds(*feature, model) {
            *feature = !*feature;
        }
    }
    line.formula.aig.all(features)
}
