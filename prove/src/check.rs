//! The checker of proofs. It does no search, computes in exact integers, and uses nothing of `cover`.
//!
//! A branch is a set of integer points: those that make each of its facts at least 0. At first there
//! is one, with the facts of the case. Each step takes the latest branch, settles a part of it, and
//! leaves the rest as new branches. If none is left at the end, the agents meet at every point.

use crate::case::{Case, Deadline, Track};
use crate::polynomial::{Polynomial, Unknown};
use crate::proof::{LegAt, Step};
use num_bigint::{BigInt, BigUint, Sign};
use std::rc::Rc;

/// No proof needs more facts in a branch or in a product, or more terms there. They could take for ever.
const MAX_FACTS: usize = 4096;
const MAX_FACTORS: usize = 8;
const MAX_TERMS: usize = 256;

#[derive(Clone)]
pub(crate) struct Branch {
    pub(crate) facts: Vec<Rc<Polynomial>>,
    /// The numerators and divisors of its quotients, which are the unknowns after those of the case.
    pub(crate) divisions: Vec<Rc<[Polynomial; 2]>>,
}

/// Checks that `steps` prove `case`. `watch` sees each step with the branch that it settles,
/// and may end the check.
pub(crate) fn check(
    case: &Case,
    steps: &[Step],
    mut watch: impl FnMut(&Branch, &Step) -> Result<(), String>,
) -> Result<(), String> {
    let facts = case.facts.iter().cloned().map(Rc::new).collect();
    let mut open = vec![Branch { facts, divisions: Vec::new() }];
    for (index, step) in steps.iter().enumerate() {
        let wrong = |why: &str| format!("in step {}, {why}", index + 1);
        let branch = open.pop().ok_or_else(|| wrong("no branch is left to settle"))?;
        if branch.facts.len() > MAX_FACTS {
            return Err(wrong("the branch has too many facts"));
        }
        let left = branch.settle(case, step).map_err(wrong)?;
        watch(&branch, step)?;
        open.extend(left.into_iter().rev());
    }
    if open.is_empty() { Ok(()) } else { Err("the steps end with a branch still open".into()) }
}

impl Branch {
    /// The branches that a step leaves, in the order in which the next steps take them.
    fn settle(&self, case: &Case, step: &Step) -> Result<Vec<Self>, &'static str> {
        let next = u16::try_from(usize::from(case.unknowns) + self.divisions.len());
        let next = Unknown(next.or(Err("there are too many unknowns"))?);
        match step {
            Step::Empty(sum) => self.is_contradicted_by(sum).map(|()| Vec::new()),
            Step::Split(on) => {
                are_defined([on], next)?;
                Ok(vec![self.and(on.clone()), self.and(on.denied())])
            }
            Step::Divide { numerator, divisor } => {
                are_defined([numerator, divisor], next)?;
                let remainder = numerator - &(divisor * &next.into());
                let below_divisor = divisor - &remainder - 1;
                let mut divided = self.and(remainder).and(below_divisor);
                divided.divisions.push(Rc::new([numerator.clone(), divisor.clone()]));
                Ok(vec![self.and(-divisor), divided])
            }
            Step::Meet { legs, time } => {
                are_defined([time, &legs[0].repetition, &legs[1].repetition], next)?;
                let mut so_far = self.clone();
                let mut failures = Vec::new();
                for condition in conditions(case, legs, time)? {
                    failures.push(so_far.and(condition.denied()));
                    so_far.facts.push(Rc::new(condition));
                }
                Ok(failures)
            }
        }
    }

    fn and(&self, fact: Polynomial) -> Self {
        let mut narrower = self.clone();
        narrower.facts.push(Rc::new(fact));
        narrower
    }

    /// Sums and products of numbers that are at least 0 are at least 0, so a negative sum shows that the
    /// branch is empty. With no products this is a Farkas certificate, and with them a Handelman one.
    fn is_contradicted_by(&self, sum: &[(BigUint, Vec<usize>)]) -> Result<(), &'static str> {
        let mut total = Polynomial::ZERO;
        for (factor, facts) in sum {
            if facts.len() > MAX_FACTORS {
                return Err("a product has too many facts");
            }
            let mut product = Polynomial::number(BigInt::from(factor.clone()));
            for &fact in facts {
                product = product * &**self.facts.get(fact).ok_or("there is no such fact")?;
                if product.terms().count() > MAX_TERMS {
                    return Err("a product has too many terms");
                }
            }
            total = total + &product;
        }
        let is_negative = total.as_number().is_some_and(|total| total.sign() == Sign::Minus);
        if is_negative { Ok(()) } else { Err("the sum of the facts is no negative number") }
    }
}

/// A step must not speak of an unknown that a later division will define.
fn are_defined<const N: usize>(used: [&Polynomial; N], next: Unknown) -> Result<(), &'static str> {
    let mut unknowns = used.into_iter().flat_map(Polynomial::unknowns);
    if unknowns.all(|unknown| unknown < next) { Ok(()) } else { Err("an unknown is not defined") }
}

/// Polynomials such that, where all are at least 0, the agents have met by `time`, within the claim.
/// Those that are plain numbers and hold are left out.
pub(crate) fn conditions(
    case: &Case,
    legs: &[LegAt; 2],
    time: &Polynomial,
) -> Result<Vec<Polynomial>, &'static str> {
    let mut conditions = Vec::new();
    let early = locate(&case.tracks[0], &legs[0], time, &mut conditions)?;
    let late = locate(&case.tracks[1], &legs[1], time, &mut conditions)?;

    let ahead = early.position - &late.position;
    let blur = early.blur + &late.blur;
    match case.side {
        // The early agent has reached the late one, or is beyond it.
        Some(side) => conditions.push(ahead * side - &blur),
        None => conditions.extend([&ahead - &blur, -&ahead - &blur]),
    }
    match &case.deadline {
        Deadline::None => {}
        Deadline::Time(last) => conditions.push(last - time),
        Deadline::Cost(most) => conditions.push(most - &early.cost - &late.cost),
    }
    conditions.retain(|condition| condition.as_number().is_none_or(|n| n.sign() == Sign::Minus));
    Ok(conditions)
}

/// An agent at one time.
struct Moment {
    position: Polynomial,
    blur: Polynomial,
    cost: Polynomial,
}

/// Where an agent is at `time`, if it is then on the leg. The conditions for that are added.
fn locate(
    tracks: &[Track],
    at: &LegAt,
    time: &Polynomial,
    conditions: &mut Vec<Polynomial>,
) -> Result<Moment, &'static str> {
    let track = tracks.get(at.track).ok_or("there is no such track")?;
    let leg = track.walk.legs.get(at.leg).ok_or("there is no such leg")?;
    let mut clock = track.clock.clone();
    let mut offset = leg.from.clone();
    let mut cost = &track.cost + &leg.cost;
    match leg.repeat.map(|index| &track.walk.repeats[index]) {
        Some(repeat) => {
            // The repetition is one that is made. If the period is 0, all repetitions are alike.
            let later = &at.repetition * &repeat.period;
            conditions.push(later.clone());
            conditions.extend(repeat.times.iter().map(|n| (n - 1) * &repeat.period - &later));
            clock = clock + &later;
            offset = offset + &(&at.repetition * &repeat.drift);
            cost = cost + &(&at.repetition * &repeat.cost);
        }
        None if at.repetition == Polynomial::ZERO => {}
        None => return Err("the leg is not repeated"),
    }
    let own_time = time - &clock;
    let elapsed = &own_time - &leg.start;
    conditions.push(elapsed.clone());
    conditions.extend(leg.end.iter().map(|end| end - &own_time));
    Ok(Moment {
        position: (offset + &(&elapsed * leg.velocity)) * track.facing + &track.origin,
        blur: leg.blur.clone(),
        cost: cost + &(elapsed * leg.velocity.abs()),
    })
}

#[cfg(test)]
mod tests;
