//! The algorithm's bound, for each range of the larger start label.

use super::line::Line;
use crate::error::Result;
use itertools::Itertools;
use linemeet_core::{Algorithm, Label, Level, Natural, Round};
use linemeet_symbolic::Guard;

/// For each bound that is claimed somewhere, from the least, the guard under which the claim is at most that.
#[derive(Default)]
pub(super) struct Claims(Vec<(Round, Guard)>);

impl Claims {
    /// The bound of an algorithm with a source depends on the labels only through the level and the length
    /// of the larger. One that changes with the delay is taken at its least.
    pub(super) fn new(algorithm: &dyn Algorithm, line: &mut Line<'_>) -> Result<Self> {
        let space = line.space;
        let starts = line.starts();
        let top = starts.iter().filter_map(|&start| line.limit(start)).max();
        let top = top.unwrap_or_else(|| space.max_label.clone());
        let levels = (1..=top.level().get()).filter_map(|level| Level::new(level).ok());
        let powers = (1..=line.width as u64).map(|power| Natural::power_of_two(power.into()));
        let firsts =
            levels.map(Label::least_of).chain(powers.filter_map(|one| Label::new(one).ok()));
        let firsts = firsts.filter(|one| *one <= top && *one.value() > 1.into()).sorted().dedup();

        let mut ranges = Vec::new();
        for larger in firsts {
            let labels = [Label::new(1)?, larger.clone()];
            let bound =
                space.claim(algorithm, labels.each_ref().map(Label::level), Some(labels))?;
            let pieces = bound.pieces(*space.delays.start(), *space.delays.end());
            let least = pieces.filter_map(|(delay, _)| bound.at(delay)).min();
            if ranges.last().is_none_or(|(_, last)| *last != least) {
                ranges.push((larger, least));
            }
        }
        let mut claims = Vec::<(Round, Guard)>::new();
        let mut is_beyond = Guard::FALSE;
        for (place, (first, bound)) in ranges.into_iter().enumerate().rev() {
            let first = if place == 0 { &Natural::ZERO } else { first.value() };
            let reaches = starts.map(|start| line.at_least(start, first));
            let circuit = &mut line.formula.circuit;
            let reaches = circuit.any(reaches);
            if let Some(bound) = bound {
                let is_within = circuit.and(reaches, !is_beyond);
                match claims.binary_search_by_key(&bound, |claim| claim.0) {
                    Ok(known) => claims[known].1 = circuit.or(claims[known].1, is_within),
                    Err(place) => claims.insert(place, (bound, is_within)),
                }
            }
            is_beyond = reaches;
        }
        let mut any = Guard::FALSE;
        for (_, guard) in &mut claims {
            any = line.formula.circuit.or(any, *guard);
            *guard = any;
        }
        Ok(Self(claims))
    }

    /// When a meeting of this measure keeps the claim.
    pub(super) fn allows(&self, measure: Round) -> Guard {
        let beaten = self.0.partition_point(|&(bound, _)| bound < measure);
        self.0[..beaten].last().map_or(Guard::TRUE, |&(_, guard)| !guard)
    }

    /// The claim in the case for which `holds` speaks.
    pub(super) fn bound(&self, mut holds: impl FnMut(Guard) -> bool) -> Option<Round> {
        self.0.iter().find(|&&(_, guard)| holds(guard)).map(|&(bound, _)| bound)
    }
}
