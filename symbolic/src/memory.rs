//! `agent.memory` between two phases.

use crate::domain::Number;
use crate::guard::Guard;
use crate::value::Value;

/// What an agent keeps from one phase to the next. Two that are `==` hold the same on every path.
#[derive(Clone, Debug, PartialEq)]
pub struct Memory<U>(pub(crate) Kept<U>);

/// A value that has been copied out of a call's heap. It is a tree, so tables are held by value.
#[derive(Clone, Debug)]
pub(crate) enum Kept<U> {
    /// Nil, a boolean, a number or a string.
    Plain(Value<U>),
    Table(Vec<(Value<U>, Kept<U>)>),
    Choice(Vec<(Guard, Kept<U>)>),
}

impl<U: PartialEq> PartialEq for Kept<U> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Plain(a), Self::Plain(b)) => a.is(b),
            (Self::Table(a), Self::Table(b)) => {
                // The order in which the entries were added makes no difference to a script.
                a.len() == b.len() && a.iter().all(|entry| b.contains(entry))
            }
            (Self::Choice(a), Self::Choice(b)) => a == b,
            _ => false,
        }
    }
}

impl<U> Default for Memory<U> {
    fn default() -> Self {
        Self(Kept::Table(Vec::new()))
    }
}

impl<U: Clone> Memory<U> {
    /// The numbers in it that are not keys, in a fixed order.
    pub fn numbers(&self) -> Vec<Number<U>> {
        let mut numbers = Vec::new();
        self.0.clone().each_number(&mut |number| numbers.push(number.clone()));
        numbers
    }

    /// The same shape, with these in the places of [`Self::numbers`].
    pub fn with_numbers(&self, numbers: Vec<Number<U>>) -> Self {
        let mut numbers = numbers.into_iter();
        let mut kept = self.0.clone();
        kept.each_number(&mut |place| *place = numbers.next().unwrap_or_else(|| place.clone()));
        Self(kept)
    }
}

impl<U> Kept<U> {
    fn each_number(&mut self, visit: &mut impl FnMut(&mut Number<U>)) {
        match self {
            Self::Plain(Value::Number(number)) => visit(number),
            Self::Plain(_) => {}
            Self::Table(entries) => {
                entries.iter_mut().for_each(|(_, kept)| kept.each_number(visit))
            }
            Self::Choice(cases) => cases.iter_mut().for_each(|(_, kept)| kept.each_number(visit)),
        }
    }
}
