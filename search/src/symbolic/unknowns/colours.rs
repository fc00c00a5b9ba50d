//! The colours that a script asks for, as unknowns of their own.
//!
//! A circuit for the colouring would be large, and the solver would have to find the paper's proof in it again. So a
//! colour is just one of 0, 1 and 2, with nothing that ties it to the labels. The formula knows only the paper's
//! Lemma 4.1: two starts that are one stride apart get different colours, if both look far enough. At D = 3,
//! `agent:colour(3)` differs between the agents, and `agent:colour(1)` need not.

use super::line::{UnknownColour, UnknownLine};
use crate::colour_search::Neighbourhood;
use linemeet_core::colouring::{EXTRA_ROUNDS, QUICK_REACH};
use linemeet_core::{Assumption, Label, Level};
use linemeet_symbolic::Guard;

impl UnknownLine<'_> {
    /// For each of the colours 0, 1 and 2, the guard (the condition on the unknowns) under which a start has it.
    pub fn colour(&mut self, asked: Neighbourhood) -> [Guard; 3] {
        if let Some(known) = self.colours.get(&asked) {
            return known.cases;
        }
        let [is_zero, is_odd] = [self.variable(), self.variable()];
        let aig = &mut self.formula.aig;
        let cases = [is_zero, aig.and(!is_zero, is_odd), aig.and(!is_zero, !is_odd)];

        for (other, other_colour) in self.colours.clone() {
            if !self.are_neighbours(asked, other) {
                continue;
            }
            let exceptions = [asked, other].map(|one| self.looks_too_little(one));
            if asked.is_quick {
                self.assumes.insert(Assumption::DistinctQuickColours);
            } else if !exceptions.contains(&Guard::TRUE) {
                self.assumes.insert(Assumption::DistinctColours);
            }
            for (ours, theirs) in cases.into_iter().zip(other_colour.cases) {
                self.formula.constrain([!ours, !theirs].into_iter().chain(exceptions));
            }
        }
        self.colours.insert(asked, UnknownColour { is_zero, is_odd, cases });
        cases
    }

    /// Whether two questions are about the two starts, as neighbours in one colouring.
    fn are_neighbours(&self, one: Neighbourhood, other: Neighbourhood) -> bool {
        let distance = self.space.distance.get();
        one.centre != other.centre
            && one.stride == distance
            && other.stride == distance
            && one.is_quick == other.is_quick
    }

    /// The guard under which the radius is too small for the level of the start, so that the lemma does not apply.
    fn looks_too_little(&mut self, asked: Neighbourhood) -> Guard {
        let needed_beyond_level = if asked.is_quick { QUICK_REACH } else { EXTRA_ROUNDS };
        let highest_covered = asked.radius - needed_beyond_level;
        let highest_possible = self.limit(asked.centre).map_or(Level::MAX, |limit| limit.level());
        if highest_covered >= highest_possible.get() {
            return Guard::FALSE;
        }
        match Level::new(highest_covered + 1) {
            Ok(uncovered) => self.at_least(asked.centre, Label::least_of(uncovered).value()),
            // The radius is too small even for the lowest level.
            Err(_) => Guard::TRUE,
        }
    }
}
