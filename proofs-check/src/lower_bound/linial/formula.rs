//! "The graph has a colouring", as a SAT formula.
//!
//! This is the *direct encoding*. With 3 colours, the variables 1, 2 and 3 give vertex 0 the colour 0, 1 or 2, the
//! variables 4, 5 and 6 do so for vertex 1, and so on. Each vertex has exactly one colour. An edge between the vertices
//! 0 and 1 gives the clauses `not 1 or not 4`, `not 2 or not 5` and `not 3 or not 6`.
//!
//! Colours can be renamed, and often labels too, so each colouring has many copies. *Lex-leader* symmetry breaking
//! removes most of them. It reads a model as a binary number, and demands that no swap of two neighbouring names makes
//! that number larger. The largest copy of a colouring meets all these demands, so a colouring remains if there was one.

use super::graph::Neighbourhood;
use super::words::Words;
use crate::lower_bound::checks::{at_most, in_range};
use itertools::Itertools;
use linemeet_core::Limits;
use linemeet_search::sat::{Cnf, Literal};
use linemeet_search::{Context, Monitor, Result};

const MAX_CLAUSES: f64 = 3e7;
/// Two literals and the closing 0, of four bytes each.
const BYTES_PER_CLAUSE: u128 = 12;
/// A symmetry is broken on so many variables. The later ones hardly ever decide the comparison.
const VARIABLES_COMPARED: usize = 200;

/// Whether a formula has clauses that leave one of each set of symmetric solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symmetry {
    /// It has: it is satisfiable exactly if the plain one is, and far easier to refute.
    Broken,
    /// It is the plain formula.
    Kept,
}

/// The variable that gives `vertex` this `colour`, of `colours` in all.
fn variable(vertex: usize, colour: usize, colours: usize) -> Literal {
    (vertex * colours + colour + 1) as Literal
}

impl Neighbourhood {
    /// About how many clauses the formula has. Nearly all have two literals.
    pub(super) fn clauses(&self, colours: u32) -> f64 {
        // Each edge has one for each colour, and each vertex one for each pair of colours.
        let colours = f64::from(colours);
        colours * (self.edges() as f64 + self.vertices().max(1) as f64 * colours / 2.0)
    }

    /// The formula that says that there is a colouring. With C colours, variable C v + c + 1 gives vertex v,
    /// counted from 0, the colour c. Later variables serve to break symmetry.
    pub fn formula(&self, colours: u32, symmetry: Symmetry) -> Result<Cnf> {
        self.formula_within(colours, symmetry, Limits::default(), &())
    }

    /// The same within a limit on memory, and until the monitor stops it.
    pub fn formula_within(
        &self,
        colours: u32,
        symmetry: Symmetry,
        limits: Limits,
        monitor: &dyn Monitor,
    ) -> Result<Cnf> {
        in_range("the number of colours", colours, u32::MAX)?;
        let clauses = self.clauses(colours);
        at_most("the formula", clauses, "clauses", MAX_CLAUSES, "lower the colours or the labels")?;
        let bytes = BYTES_PER_CLAUSE * clauses as u128;
        limits.fit(format_args!("a formula of {clauses:.1e} clauses"), bytes)?;

        let (colours, context) = (colours as usize, Context::of(limits, monitor));
        let mut formula = Cnf::default();
        for vertex in 0..self.vertices() {
            context.check()?;
            let first = formula.fresh(colours);
            formula.add((0..colours).map(|colour| variable(vertex, colour, colours)));
            formula.at_most_one(first, colours);
        }
        for (u, v) in self.ends() {
            context.check()?;
            for colour in 0..colours {
                formula.add([-variable(u, colour, colours), -variable(v, colour, colours)]);
            }
        }
        if symmetry == Symmetry::Broken && self.vertices() > 0 {
            self.break_symmetry(&mut formula, colours, context)?;
        }
        Ok(formula)
    }

    /// Adds a lex-leader constraint for each swap of two neighbouring colours or labels.
    ///
    /// A swap exchanges variables in pairs, and each pair is compared only where its earlier variable stands. If the
    /// two were equal there, they are equal at the later place too.
    fn break_symmetry(
        &self,
        formula: &mut Cnf,
        colours: usize,
        context: Context<'_>,
    ) -> Result<()> {
        for colour in 1..colours {
            let pairs = (0..self.vertices())
                .map(|v| (variable(v, colour - 1, colours), variable(v, colour, colours)));
            formula.not_below(pairs.take(VARIABLES_COMPARED));
        }
        // Swapping two labels can turn a rising window into one that is not, so it is no symmetry of that graph.
        if self.words == Words::Increasing && self.window > 1 {
            return Ok(());
        }
        for label in 1..self.labels {
            let exchanged_vertices = (0..self.vertices())
                .take_while(|_| !context.should_stop())
                .map(|vertex| (vertex, self.with_swapped(vertex, label)))
                .filter(|(vertex, image)| vertex < image);
            let pairs = exchanged_vertices.flat_map(|(vertex, image)| {
                (0..colours)
                    .map(move |c| (variable(vertex, c, colours), variable(image, c, colours)))
            });
            formula.not_below(pairs.take(VARIABLES_COMPARED));
            context.check()?;
        }
        Ok(())
    }

    /// The image of a vertex when `label` and `label + 1` change places.
    fn with_swapped(&self, vertex: usize, label: u32) -> usize {
        let swap = |&letter: &u32| match letter {
            _ if letter == label => label + 1,
            _ if letter == label + 1 => label,
            _ => letter,
        };
        self.first_vertex_from(&self.word(vertex).iter().map(swap).collect_vec())
    }

    /// The colouring that a model of the formula describes. `model[v]` is the value of the variable v.
    pub(super) fn colouring_of(&self, model: &[bool], colours: u32) -> Vec<u32> {
        let colour_of = |vertex: usize| {
            let has =
                |colour: u32| model[variable(vertex, colour as usize, colours as usize) as usize];
            // A vertex with no colour gets one that is out of range, which the check of the colouring refuses.
            (0..colours).find(|&colour| has(colour)).unwrap_or(colours)
        };
        (0..self.vertices()).map(colour_of).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_plain_formula_of_one_edge() {
        let edge = Neighbourhood::new(Words::Increasing, 1, 2).unwrap();
        let formula = edge.formula(2, Symmetry::Kept).unwrap().to_string();
        let (first, second, differ) =
            ("1 2 0\n-1 -2 0\n", "3 4 0\n-3 -4 0\n", "-1 -3 0\n-2 -4 0\n");
        assert_eq!(formula, format!("p cnf 4 6\n{first}{second}{differ}"));
    }
}
