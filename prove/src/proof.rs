//! A proof of one case, and its text in a certificate: a tree of steps, written root first.

use crate::expression::parse;
use crate::polynomial::{Polynomial, Unknown};
use itertools::Itertools;
use num_bigint::BigUint;
use std::fmt;
use std::str::FromStr;

/// One step. It settles the branch at hand, and may leave smaller ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// No integers fit the facts, since this sum of products of them is a negative number.
    /// As text, `empty 3#0 + 2#4#1` is 3 times fact 0, plus 2 times the product of the facts 4 and 1.
    Empty(Vec<(BigUint, Vec<usize>)>),
    /// The polynomial is at least 0, or it is not.
    Split(Polynomial),
    /// The divisor is below 1, or there is a quotient, which becomes the next unknown.
    Divide { numerator: Polynomial, divisor: Polynomial },
    /// These legs meet at this time, or one of the conditions for that is the first to fail.
    Meet { legs: [LegAt; 2], time: Polynomial },
}

/// A leg of one of an agent's tracks, in one repetition of its loop, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LegAt {
    pub(crate) track: usize,
    pub(crate) leg: usize,
    pub(crate) repetition: Polynomial,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty(sum) => {
                let product = |(factor, facts): &(BigUint, Vec<usize>)| {
                    format!("{factor}#{}", facts.iter().join("#"))
                };
                write!(f, "empty {}", sum.iter().map(product).join(" + "))
            }
            Self::Split(polynomial) => write!(f, "split {polynomial}"),
            Self::Divide { numerator, divisor } => write!(f, "divide {numerator}; {divisor}"),
            Self::Meet { legs, time } => {
                let leg = |at: &LegAt| format!("{}:{}:{}", at.track, at.leg, at.repetition);
                write!(f, "meet {}; {time}", legs.iter().map(leg).join("; "))
            }
        }
    }
}

impl FromStr for Step {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        read(text)
            .ok_or_else(|| format!("`{}` is no step", String::from_iter(text.chars().take(60))))
    }
}

fn read(text: &str) -> Option<Step> {
    let symbol = |name: &str| Unknown::named(name).map(Polynomial::from).ok_or_else(String::new);
    let polynomial = |text: &str| parse(text, &symbol).ok();
    let product = |text: &str| {
        let (factor, facts) = text.trim().split_once('#')?;
        let facts = facts.split('#').map(|fact| fact.parse().ok()).collect::<Option<_>>()?;
        Some((factor.parse().ok()?, facts))
    };
    let leg = |text: &str| {
        let (track, leg, repetition) = text.trim().split(':').collect_tuple()?;
        let repetition = polynomial(repetition)?;
        Some(LegAt { track: track.parse().ok()?, leg: leg.parse().ok()?, repetition })
    };
    let (kind, rest) = text.split_once(' ')?;
    Some(match (kind, &rest.split(';').collect_vec()[..]) {
        ("empty", [sum]) => Step::Empty(sum.split('+').map(product).collect::<Option<_>>()?),
        ("split", [on]) => Step::Split(polynomial(on)?),
        ("divide", [numerator, divisor]) => {
            Step::Divide { numerator: polynomial(numerator)?, divisor: polynomial(divisor)? }
        }
        ("meet", [early, late, time]) => {
            Step::Meet { legs: [leg(early)?, leg(late)?], time: polynomial(time)? }
        }
        _ => return None,
    })
}
