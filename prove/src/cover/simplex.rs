//! The simplex method: a rational point that makes some forms at least 0, or a Farkas certificate that
//! there is none.
//!
//! The point is a corner: each column is written in terms of the forms that are 0 there. A form that
//! is negative takes the place of one of those, by Bland's rule. All numbers share one denominator,
//! and every division is exact, as in Bareiss's elimination.

use super::form::{Form, Int, ZERO};
use std::num::Wrapping;

/// Bland's rule ends by itself, unless a number has wrapped.
const MAX_PIVOTS: usize = 10_000;

/// A corner, from which the next search sets out.
#[derive(Clone)]
pub(super) struct Simplex {
    /// `denominator * column c` is `table[c][0]` plus the sum of `table[c][k]` times the form of slot k.
    table: Vec<Vec<Int>>,
    /// From 1 on, the row that each slot holds, or `None` for a direction that no row has bound yet.
    slots: Vec<Option<usize>>,
    denominator: Int,
}

/// Why there is no point.
pub(super) enum NoPoint {
    /// A Farkas certificate: these multiples of rows add up to a negative number.
    Contradiction(Vec<(i128, usize)>),
    Overflow,
}

impl Simplex {
    pub(super) fn new() -> Self {
        Self { table: vec![vec![Wrapping(1)]], slots: vec![None], denominator: Wrapping(1) }
    }

    pub(super) fn denominator(&self) -> i128 {
        self.denominator.0
    }

    /// The form's value at the point, times the denominator.
    pub(super) fn value(&self, form: &Form) -> i128 {
        self.part(form, 0).0
    }

    /// The form's value, roughly.
    pub(super) fn size(&self, form: &Form) -> f64 {
        self.value(form) as f64 / self.denominator() as f64
    }

    /// Whether the form is above -1, and so is not denied for the integers.
    pub(super) fn allows(&self, form: &Form) -> bool {
        self.value(form) > -self.denominator()
    }

    fn part(&self, form: &Form, slot: usize) -> Int {
        form.0.iter().zip(&self.table).map(|(coefficient, column)| coefficient * column[slot]).sum()
    }

    /// Moves to a point of `rows`, which must extend those of the call before.
    pub(super) fn solve(&mut self, rows: &[Form]) -> Result<(), NoPoint> {
        self.widen(rows.iter().map(|row| row.0.len()).max().unwrap_or(0));
        for _ in 0..MAX_PIVOTS {
            let Some(broken) = rows.iter().position(|row| self.value(row) < 0) else {
                return Ok(());
            };
            let parts = Vec::from_iter((0..self.slots.len()).map(|k| self.part(&rows[broken], k)));
            let helps = |&k: &usize| parts[k] > ZERO || parts[k] < ZERO && self.slots[k].is_none();
            let Some(slot) = (1..parts.len()).filter(helps).min_by_key(|&k| self.slots[k]) else {
                let others = parts.iter().zip(&self.slots).filter(|(part, _)| **part != ZERO);
                let others = others.filter_map(|(part, row)| Some(((-part).0, (*row)?)));
                let sum = others.chain([(self.denominator(), broken)]).collect();
                return Err(NoPoint::Contradiction(sum));
            };
            self.pivot(slot, &parts);
            self.slots[slot] = Some(broken);
            if self.denominator <= ZERO {
                break;
            }
        }
        Err(NoPoint::Overflow)
    }

    fn widen(&mut self, columns: usize) {
        while self.table.len() < columns {
            self.table.iter_mut().for_each(|column| column.push(ZERO));
            let mut column = vec![ZERO; self.slots.len()];
            column.push(self.denominator);
            self.table.push(column);
            self.slots.push(None);
        }
    }

    fn pivot(&mut self, slot: usize, parts: &[Int]) {
        let sign = Wrapping(parts[slot].0.signum());
        for column in &mut self.table {
            let weight = column[slot];
            for (entry, part) in column.iter_mut().zip(parts) {
                *entry = sign * (*entry * parts[slot] - weight * part);
                if self.denominator.0 != 1 {
                    *entry /= self.denominator;
                }
            }
            column[slot] = sign * weight;
        }
        self.denominator = sign * parts[slot];
    }

    /// A form that is strictly between -1 and 0 at the point, unless the point is whole. Splitting on
    /// it loses no integers, and loses the point.
    ///
    /// A cut in the manner of Gomory closes a strip with no integers in it, which splits on single
    /// columns would follow for ever. Those in turn find an integer sooner, so `turn` alternates.
    pub(super) fn cut(&self, rows: &[Form], turn: usize) -> Option<Form> {
        let is_broken = |form: &Form| self.value(form) % self.denominator() != 0;
        let column = (1..self.table.len()).find(|&column| is_broken(&Form::column(column)))?;
        let tight =
            || self.slots.iter().enumerate().filter_map(|(k, row)| Some((k, &rows[(*row)?])));
        let mut form = Form::column(column);
        let mut reduced = tight().map(|(_, row)| row.divided(row.content().max(1)));
        if let Some(row) = reduced.find(is_broken) {
            form = row;
        } else if turn % 2 == 1 {
            for (slot, row) in tight() {
                form = form - &(row * self.table[column][slot].0.div_euclid(self.denominator()));
            }
        }
        let above = self.value(&form).div_euclid(self.denominator()).wrapping_add(1);
        Some(form - &Form::number(above))
    }
}
