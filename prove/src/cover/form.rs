//! Polynomials as the search sees them: linear forms, with a column for each product of unknowns.
//!
//! The arithmetic is that of 128 bits, and wraps. A wrong number can only give a proof that the
//! checker rejects.

use crate::polynomial::{Monomial, Polynomial, Unknown};
use num_integer::Integer;
use smallvec::{SmallVec, smallvec};
use std::num::Wrapping;
use std::ops::{Add, Mul, Neg, Sub};

pub(super) type Int = Wrapping<i128>;
pub(super) const ZERO: Int = Wrapping(0);

/// A coefficient for each column. Column 0 is the constant, and missing ones are 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Form(pub(super) SmallVec<[Int; 6]>);

impl Form {
    pub(super) fn number(value: i128) -> Self {
        Self(smallvec![Wrapping(value)])
    }

    pub(super) fn column(column: usize) -> Self {
        Self((0..=column).map(|index| Wrapping(i128::from(index == column))).collect())
    }

    pub(super) fn at(&self, column: usize) -> i128 {
        self.0.get(column).map_or(0, |coefficient| coefficient.0)
    }

    /// The columns with a coefficient, the constant too.
    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, i128)> {
        self.0.iter().map(|coefficient| coefficient.0).enumerate().filter(|term| term.1 != 0)
    }

    pub(super) fn is_number(&self) -> bool {
        self.terms().all(|term| term.0 == 0)
    }

    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        self.terms().eq(other.terms())
    }

    /// At least 0 exactly where this is not.
    pub(super) fn denied(&self) -> Self {
        -self - &Self::number(1)
    }

    /// The greatest common divisor of the coefficients, without the constant.
    pub(super) fn content(&self) -> i128 {
        let sizes = self.terms().filter(|term| term.0 > 0).map(|term| term.1.unsigned_abs());
        sizes.fold(0, |common, size| size.gcd(&common)).try_into().unwrap_or(1)
    }

    /// Each coefficient divided by a positive number, and rounded down.
    pub(super) fn divided(&self, by: i128) -> Self {
        Self(self.0.iter().map(|coefficient| Wrapping(coefficient.0.div_euclid(by))).collect())
    }

    fn plus_times(mut self, factor: i128, other: &Self) -> Self {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), ZERO);
        }
        self.0.iter_mut().zip(&other.0).for_each(|(sum, term)| *sum += term * Wrapping(factor));
        self
    }
}

impl Add<&Form> for Form {
    type Output = Self;
    fn add(self, other: &Self) -> Self {
        self.plus_times(1, other)
    }
}

impl Sub<&Form> for Form {
    type Output = Self;
    fn sub(self, other: &Self) -> Self {
        self.plus_times(-1, other)
    }
}

impl Mul<i128> for &Form {
    type Output = Form;
    fn mul(self, factor: i128) -> Form {
        Form::default().plus_times(factor, self)
    }
}

impl Neg for &Form {
    type Output = Form;
    fn neg(self) -> Form {
        self * -1
    }
}

/// What each column stands for.
pub(super) struct Columns(Vec<Monomial>);

impl Columns {
    pub(super) const DISTANCE: usize = 1;
    pub(super) const DELAY: usize = 2;

    pub(super) fn new() -> Self {
        Self(vec![smallvec![], smallvec![Unknown::DISTANCE], smallvec![Unknown::DELAY]])
    }

    pub(super) fn monomials(&self) -> &[Monomial] {
        &self.0
    }

    pub(super) fn find(&self, monomial: &[Unknown]) -> Option<usize> {
        self.0.iter().position(|known| known[..] == *monomial)
    }

    pub(super) fn of_monomial(&mut self, monomial: &[Unknown]) -> Form {
        Form::column(self.find(monomial).unwrap_or_else(|| {
            self.0.push(monomial.into());
            self.0.len() - 1
        }))
    }

    pub(super) fn form(&mut self, polynomial: &Polynomial) -> Form {
        polynomial.terms().fold(Form::default(), |sum, (monomial, coefficient)| {
            sum.plus_times(coefficient.try_into().unwrap_or(i128::MAX), &self.of_monomial(monomial))
        })
    }

    pub(super) fn polynomial(&self, form: &Form) -> Polynomial {
        form.terms().map(|(column, value)| (self.0[column].clone(), value.into())).collect()
    }

    fn times(&self, a: usize, b: usize) -> Monomial {
        let mut monomial = Monomial::from_iter(self.0[a].iter().chain(&self.0[b]).copied());
        monomial.sort_unstable();
        monomial
    }

    /// Whether the product needs no new column.
    pub(super) fn has_product(&self, a: &Form, b: &Form) -> bool {
        a.terms().all(|a| b.terms().all(|b| self.find(&self.times(a.0, b.0)).is_some()))
    }

    pub(super) fn product(&mut self, a: &Form, b: &Form) -> Form {
        let mut sum = Form::default();
        for (a, b) in a.terms().flat_map(|a| b.terms().map(move |b| (a, b))) {
            let column = self.of_monomial(&self.times(a.0, b.0));
            sum = sum.plus_times(a.1.wrapping_mul(b.1), &column);
        }
        sum
    }
}
