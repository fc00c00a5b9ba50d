//! Building a choice between values, and asking about one without forking.
//!
//! A *choice* is a value that is one of several, each under its own *guard*, which is a condition on the unknowns. To
//! *fork* is to run the code that follows once for each of those values.
//!
//! A choice is kept flat, with each value once. So if x is 1 under a and 2 under not a, the choice of x under b
//! and 1 under not b is: 1 under (b and a) or not b, and 2 under b and not a. A counter that n `if`s may each
//! increase then has n + 1 cases, and not 2^n.

use super::state::{Machine, Val, Values};
use crate::domain::{Answer, Domain, Number};
use crate::guard::Guard;
use crate::value::Value;
use rustc_hash::FxHashMap;

impl<D: Domain> Machine<'_, D> {
    /// One value for several cases, of whose guards exactly one holds on each present path.
    pub(super) fn choice(&mut self, cases: Vec<(Guard, Val<D>)>) -> Val<D> {
        let are_all_alike = cases.windows(2).all(|two| two[0].1.is(&two[1].1));
        if are_all_alike {
            return cases.into_iter().next().map_or(Value::Nil, |(_, value)| value);
        }
        let mut distinct = self.flattened(cases);
        self.offer_numbers(&mut distinct);
        match &mut distinct[..] {
            [] => Value::Nil,
            [(_, only)] => only.clone(),
            [(Guard::TRUE, always), _] => always.clone(),
            // Of two cases, one is the negation of the other. To say so saves the domain from finding it out.
            [(first, _), (second, _)] => {
                *second = !*first;
                Value::Choice(distinct.into())
            }
            _ => Value::Choice(distinct.into()),
        }
    }

    /// The same cases with no choice within them, and with those of equal values made one.
    fn flattened(&mut self, cases: Vec<(Guard, Val<D>)>) -> Vec<(Guard, Val<D>)> {
        let mut distinct = Vec::<(Guard, Val<D>)>::new();
        let mut places_of_known = FxHashMap::default();
        // The exits of a loop have the guards a, then not a and b, then not a and not b and c. Taken from the
        // last, their disjunction folds up step by step.
        for (outer, value) in cases.into_iter().rev() {
            for (inner, value) in value.cases() {
                let guard = self.and(outer, inner);
                if guard == Guard::FALSE {
                    continue;
                }
                let end = distinct.len();
                let place = match value.key() {
                    Some(key) => *places_of_known.entry(key).or_insert(end),
                    None => distinct.iter().position(|(_, other)| *other == value).unwrap_or(end),
                };
                match distinct.get_mut(place) {
                    Some((any, _)) => *any = self.or(guard, *any),
                    None => distinct.push((guard, value)),
                }
            }
        }
        distinct.reverse();
        distinct
    }

    /// Lets the domain put one unknown in place of the cases that are numbers. A bit vector, for one, can stand
    /// for far more values than a list of cases.
    fn offer_numbers(&mut self, cases: &mut Vec<(Guard, Val<D>)>) {
        let as_number = |(guard, value): &(Guard, Val<D>)| match value {
            Value::Number(Number::Float(_)) => None,
            Value::Number(number) => Some((*guard, number.clone())),
            _ => None,
        };
        let numbers: Vec<_> = cases.iter().filter_map(as_number).collect();
        if numbers.len() < 2 {
            return;
        }
        if let Some(merged) = self.domain.merge(&numbers) {
            cases.retain(|case| as_number(case).is_none());
            let is_other = cases.iter().fold(Guard::FALSE, |any, (guard, _)| self.or(any, *guard));
            cases.push((!is_other, Value::Number(Number::Unknown(merged))));
        }
    }

    /// An answer of the domain, as a value.
    pub(super) fn answered(&mut self, answer: Answer<D::Unknown>) -> Val<D> {
        match answer {
            Answer::Nil => Value::Nil,
            Answer::Number(number) => Value::Number(number),
            Answer::Cases(cases) => {
                let cases = cases.into_iter().map(|(guard, one)| (guard, self.answered(one)));
                let cases = cases.collect();
                self.choice(cases)
            }
        }
    }

    /// The value with nil in place of no value, as when it is assigned.
    pub(super) fn or_nil(&mut self, value: Val<D>) -> Val<D> {
        let fill = |(guard, one): &(Guard, Val<D>)| {
            (*guard, if *one == Value::Absent { Value::Nil } else { one.clone() })
        };
        match value {
            Value::Absent => Value::Nil,
            Value::Choice(cases) if cases.iter().any(|(_, one)| *one == Value::Absent) => {
                self.choice(cases.iter().map(fill).collect())
            }
            value => value,
        }
    }

    /// The first value of a list, or nil.
    pub(super) fn first(&mut self, values: Values<D>) -> Val<D> {
        self.or_nil(values.into_iter().next().unwrap_or(Value::Nil))
    }

    /// The condition under which the value is one of which `test` holds.
    pub(super) fn when(&mut self, value: &Val<D>, test: impl Fn(&Val<D>) -> bool) -> Guard {
        let Value::Choice(cases) = value else { return test(value).into() };
        // The cases cover all paths, so the shorter of the two disjunctions will do.
        let mostly_holds = 2 * cases.iter().filter(|(_, one)| test(one)).count() > cases.len();
        let exceptions = cases.iter().filter(|(_, one)| test(one) != mostly_holds);
        let is_exception = exceptions.rfold(Guard::FALSE, |any, (guard, _)| self.or(*guard, any));
        if mostly_holds { !is_exception } else { is_exception }
    }

    /// The condition under which `if value then` is taken.
    pub(super) fn when_true(&mut self, value: &Val<D>) -> Guard {
        !self.when(value, |one| matches!(one, Value::Nil | Value::Absent | Value::Boolean(false)))
    }

    /// The value with only the cases of which `test` holds. It is right on the paths that have one of those.
    pub(super) fn narrowed(&mut self, value: &Val<D>, test: impl Fn(&Val<D>) -> bool) -> Val<D> {
        self.choice(value.cases().into_iter().filter(|(_, one)| test(one)).collect())
    }
}
