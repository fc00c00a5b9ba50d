//! EarlyStopCV again, on raw labels, with every design decision as a field that a test can get wrong.

use linemeet_core::colouring::{Phase1Colour, cv_choice};
use linemeet_core::{Agent, Natural, Stop};
use std::collections::BTreeMap;

pub struct Colouring {
    pub choice: fn(&Natural, &Natural) -> Natural,
    /// The turns of a local minimum, a local maximum, Pdone and Cdone.
    pub tokens: [i64; 4],
    pub watches_child: bool,
}

pub const COLOURING: Colouring =
    Colouring { choice: cv_choice, tokens: [52, 53, 54, 55], watches_child: true };

/// Cole and Vishkin's choice on the plain digits. Where one number is a suffix of the other, there is no
/// differing digit, and it takes digit 0.
pub fn unencoded_choice(mine: &Natural, other: &Natural) -> Natural {
    let shared = mine.min(other).bit_length();
    let digit =
        mine.lowest_differing_bit(other).filter(|digit| *digit < shared).unwrap_or(Natural::ZERO);
    digit.add(&digit).plus(mine.bit(&digit).into())
}

impl Colouring {
    /// The start's colour. It reads labels on demand, and stays far from the ends of the agent's view.
    pub fn colour(&self, agent: &mut Agent<'_>, stride: i64) -> Result<u8, Stop> {
        Run { rules: self, agent, stride, known: BTreeMap::new() }.last_colour(0)
    }
}

struct Run<'a, 'b> {
    rules: &'a Colouring,
    agent: &'a mut Agent<'b>,
    stride: i64,
    known: BTreeMap<(i64, i64), Phase1Colour>,
}

impl Run<'_, '_> {
    fn id(&mut self, v: i64) -> Result<Natural, Stop> {
        Ok(self.agent.label(v * self.stride)?.value().clone())
    }

    fn after(&mut self, v: i64, round: i64) -> Result<Phase1Colour, Stop> {
        if let Some(known) = self.known.get(&(v, round)) {
            return Ok(known.clone());
        }
        let id = self.id(v)?;
        let rises = [self.id(v - 1)? < id, id < self.id(v + 1)?];
        let colour = match (round, rises) {
            (_, [false, true]) => Phase1Colour::LocalMin,
            (_, [true, false]) => Phase1Colour::LocalMax,
            (2, _) => Phase1Colour::Number(id),
            _ => self.choose(v, if rises[0] { -1 } else { 1 }, round - 1)?,
        };
        self.known.insert((v, round), colour.clone());
        Ok(colour)
    }

    fn choose(&mut self, v: i64, to_parent: i64, before: i64) -> Result<Phase1Colour, Stop> {
        let own = self.after(v, before)?;
        let (Phase1Colour::Number(mine), None) = (&own, own.token()) else { return Ok(own) };
        Ok(match self.after(v + to_parent, before)? {
            parent if parent.is_small() => Phase1Colour::Pdone,
            _ if self.rules.watches_child && self.after(v - to_parent, before)?.is_small() => {
                Phase1Colour::Cdone
            }
            Phase1Colour::Number(parent) => {
                Phase1Colour::Number((self.rules.choice)(mine, &parent))
            }
            _ => Phase1Colour::Number((self.rules.choice)(mine, &Natural::ZERO)),
        })
    }

    fn last_round(&mut self, v: i64) -> Result<i64, Stop> {
        let mut round = 2;
        loop {
            if let Some(token) = self.after(v, round)?.token() {
                let token = if token < 52 { token } else { self.rules.tokens[token as usize - 52] };
                return Ok((round + 1..).find(|clock| clock % 56 == token).unwrap());
            }
            round += 1;
        }
    }

    fn last_colour(&mut self, v: i64) -> Result<u8, Stop> {
        let mut taken = Vec::new();
        for u in [v - 1, v + 1] {
            if self.last_round(u)? < self.last_round(v)? {
                taken.push(self.last_colour(u)?);
            }
        }
        Ok((0..).find(|colour| !taken.contains(colour)).unwrap())
    }
}
