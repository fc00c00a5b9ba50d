//! What columns forget: that `D * x` is a multiple of D. Only claims with no room to spare need it.

use super::form::{Columns, Form};
use super::simplex::Simplex;
use crate::polynomial::Unknown;
use itertools::Itertools;

/// Only times within so many multiples of D of each other are compared.
const CLOSE: f64 = 64.0;

/// A form to split on, if some of the `forms`, or two of them without the delay, are `D * x` plus a
/// little, and at the point that is no multiple of D.
pub(super) fn split(forms: &[Form], point: &Simplex, columns: &mut Columns) -> Option<Form> {
    let d = point.value(&Form::column(Columns::DISTANCE));
    let is_close = |form: &&Form| (point.value(form) as f64).abs() <= CLOSE * d as f64;
    let close = forms.iter().filter(is_close).collect_vec();
    let delay = |form: &Form| form.at(Columns::DELAY);
    let pairs = close.iter().filter(|form| delay(form) != 0).tuple_combinations();
    let pairs = pairs.map(|(a, b)| *a * delay(b) - &(*b * delay(a)));
    let mut candidates = close.iter().map(|&form| form.clone()).chain(pairs);
    candidates.find_map(|form| {
        let mut multiple = Form::default();
        let mut factor = Vec::new();
        for (column, coefficient) in form.terms().filter(|term| term.0 > Columns::DISTANCE) {
            let others = columns.monomials()[column].strip_prefix(&[Unknown::DISTANCE])?;
            factor.push((others.to_vec(), coefficient / form_content(&form)));
            multiple = multiple + &(&Form::column(column) * (coefficient / form_content(&form)));
        }
        let value = point.value(&multiple);
        (value.checked_rem(d)? != 0).then(|| {
            let above = Form::number(-value.div_euclid(d) - 1);
            factor.iter().fold(above, |sum, (x, times)| sum + &(&columns.of_monomial(x) * *times))
        })
    })
}

/// The common divisor of all coefficients but the constant and that of D.
fn form_content(form: &Form) -> i128 {
    let of_distance = &Form::column(Columns::DISTANCE) * form.at(Columns::DISTANCE);
    (form.clone() - &of_distance).content().max(1)
}
