//! The part of a case that is being settled: its facts, and the products of them that bound the columns.
//!
//! From `D - 1 >= 0` and `level - 1 >= 0` follows `D*level - D - level + 1 >= 0`, which is linear in the
//! column `D*level`. This is the reformulation-linearisation technique of Sherali and Adams.

use super::form::{Columns, Form};
use itertools::Itertools;
use num_bigint::BigUint;
use num_integer::Integer;

/// Products of more facts bound a little more, and make every point dearer.
const MAX_ROWS: usize = 400;

/// Forms that are at least 0. Each row is the product of the facts in its `origins`, which have the
/// numbers that the checker gives them.
#[derive(Default)]
pub(super) struct Region {
    pub(super) rows: Vec<Form>,
    origins: Vec<Vec<usize>>,
    facts: usize,
}

/// A state to which a region can return.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    rows: usize,
    facts: usize,
}

impl Region {
    pub(super) fn mark(&self) -> Mark {
        Mark { rows: self.rows.len(), facts: self.facts }
    }

    pub(super) fn back_to(&mut self, mark: Mark) {
        self.rows.truncate(mark.rows);
        self.origins.truncate(mark.rows);
        self.facts = mark.facts;
    }

    pub(super) fn add(&mut self, fact: Form) {
        self.rows.push(fact);
        self.origins.push(vec![self.facts]);
        self.facts += 1;
    }

    /// Adds the products of the facts that need no column but the present ones and their divisors. They
    /// are all that ties a column like `D * level` to `D` and `level`.
    pub(super) fn add_products(&mut self, columns: &mut Columns) {
        for monomial in columns.monomials().to_vec() {
            monomial.into_iter().powerset().for_each(|divisor| _ = columns.of_monomial(&divisor));
        }
        let facts = self.facts;
        let mut row = 0;
        while row < self.rows.len().min(MAX_ROWS) {
            for fact in self.origins[row].last().copied().unwrap_or(0)..facts {
                let (a, b) = (&self.rows[row], &self.rows[fact]);
                if !a.is_number() && !b.is_number() && columns.has_product(a, b) {
                    self.multiply(row, fact, columns);
                }
            }
            row += 1;
        }
    }

    /// Adds the last fact times each of the first `facts` facts that bound D alone.
    pub(super) fn scale_last(&mut self, facts: usize, columns: &mut Columns) {
        let last = self.rows.len() - 1;
        for fact in 0..facts {
            let row = &self.rows[fact];
            if !row.is_number() && row.terms().all(|term| term.0 <= Columns::DISTANCE) {
                self.multiply(last, fact, columns);
            }
        }
    }

    fn multiply(&mut self, a: usize, b: usize, columns: &mut Columns) {
        self.rows.push(columns.product(&self.rows[a], &self.rows[b]));
        self.origins.push([&self.origins[a][..], &self.origins[b]].concat());
    }

    /// Multiples of rows, in lowest terms and as products of facts.
    pub(super) fn in_facts(&self, sum: &[(i128, usize)]) -> Vec<(BigUint, Vec<usize>)> {
        let common = sum.iter().fold(0, |common, term| term.0.unsigned_abs().gcd(&common)).max(1);
        let product = |&(factor, row): &(i128, usize)| {
            ((factor.unsigned_abs() / common).into(), self.origins[row].clone())
        };
        sum.iter().map(product).collect()
    }
}
