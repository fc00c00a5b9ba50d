//! `algorithms`: the built-in algorithms, with what each knows and its bound.

use crate::error::Status;
use crate::page::{Format, Page, Presentable};
use linemeet_core::{Knows, algorithms};
use linemeet_figures::tables::Table;
use serde::{Deserialize, Serialize};

/// The name, the bound in rounds, and the origin of each built-in algorithm.
const DESCRIPTIONS: &[(&str, &str, &str)] = &[
    ("canonical", "704*D", "Theorem 3.4"),
    ("known-distance", "8*D*kappa*level + 12*D", "Theorem 4.2"),
    ("unknown-distance", "O(D^2 * level^3)", "Section 5"),
    ("canonical-fast", "45*D", "linemeet"),
    ("known-distance-fast", "(4*level + 27)*D", "linemeet"),
    ("known-distance-finite", "8*min(n, D*kappa*level) + 12*D", "linemeet"),
    ("unknown-distance-finite", "O(min(n, D^2 + D*level))", "linemeet"),
    ("explore", "5*n - 7 on a path, 2*n + n//2 on a cycle", "a baseline"),
    ("own-label", "192*pow2(D)*pow2(bits)", "a baseline"),
    ("ruling-set", "O(D * level)", "Bourreau, Narayanan and Nolin"),
    ("ruling-set-plain", "O(D * level), if crossing is meeting", "Bourreau, Narayanan and Nolin"),
];

const LEGEND: &[&str] = &[
    "D is the distance between the starts, and n the number of nodes of a path or cycle.",
    "The level of a label is its log*, and at least 1. The labels up to 2, 4, 16, 65536 and 2^65536 have",
    "the levels 1, 2, 3, 4 and 5. `level` and `bits` are the level and the length of the larger start label.",
    "kappa is the paper's constant, 60 by default. pow2(x) is the least power of two that is at least x.",
    "For a bound in O(...), `run` and `search` print the number that is claimed for a case.",
    "Theorems and sections are those of Miller and Pelc. Your own algorithm is a script that ends in .lua.",
];

/// The built-in algorithms.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Catalogue {
    format: Format,
    /// All of them.
    pub algorithms: Vec<BuiltInAlgorithm>,
}

/// One built-in algorithm.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BuiltInAlgorithm {
    /// What a question calls it.
    pub name: String,
    /// What its agents are told at the start.
    pub knows: Knows,
    /// The rounds within which it claims that they meet, for people to read.
    pub bound: String,
    /// Where it comes from.
    pub origin: String,
}

/// Lists the built-in algorithms.
pub fn built_in_algorithms() -> Catalogue {
    let describe = |&(name, bound, origin): &(&str, &str, &str)| {
        let knows = algorithms::named(name).ok()?.knows();
        Some(BuiltInAlgorithm {
            name: name.into(),
            knows,
            bound: bound.into(),
            origin: origin.into(),
        })
    };
    Catalogue { format: Format, algorithms: DESCRIPTIONS.iter().filter_map(describe).collect() }
}

impl Presentable for Catalogue {
    fn status(&self) -> Status {
        Status::Fine
    }

    fn page(&self) -> Page {
        let mut table = Table::new(&["name", "knows", "bound in rounds", "from"]);
        for BuiltInAlgorithm { name, knows, bound, origin } in self.algorithms.iter().cloned() {
            let knows = match knows {
                Knows::Distance => "distance",
                Knows::Position => "position",
                _ => "nothing",
            };
            table.push([name, knows.into(), bound, origin]);
        }
        let mut page = Page::new("The built-in algorithms".into(), table);
        page.notes.extend(LEGEND.iter().map(ToString::to_string));
        page
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use linemeet_core::{Distance, Kappa, Level, Setting};
    use linemeet_prove::Claim;

    #[test]
    fn every_built_in_algorithm_is_listed() {
        let listed = Vec::from_iter(built_in_algorithms().algorithms.into_iter().map(|it| it.name));
        assert_eq!(listed, Vec::from_iter(algorithms::ALL.iter().map(|it| it.name())));
    }

    #[test]
    fn a_listed_formula_is_the_bound_that_is_applied() {
        let levels = [Level::ONE, Level::new(7).unwrap()];
        let setting = Setting::on_line(Distance::new(13).unwrap(), levels, Kappa::default());
        let mut compared = 0;
        for (name, bound, _) in DESCRIPTIONS {
            let Ok(formula) = bound.parse::<Claim>() else { continue };
            let applied = algorithms::named(name).unwrap().bound(&setting).unwrap().at(0);
            assert_eq!(formula.rounds(&setting), applied, "{name}");
            compared += 1;
        }
        assert!(compared >= 4);
    }
}
