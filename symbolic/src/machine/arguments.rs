//! The arguments of a function that is written in Rust, which cannot take choices or unknowns as they come.
//!
//! A *choice* is a value that is one of several, each under its own condition on the unknowns.
//!
//! In `string.rep(word, n)`, let `word` be a choice of two strings and n an unknown from 1 to 3. The call is
//! forked into two, and each of those into three. In all six, the arguments are known.

use super::state::{Flow, Machine, Run, Val, Values};
use crate::domain::{Answer, Domain, Number};
use crate::guard::Guard;
use crate::value::Value;

/// To look at so many arguments counts as one step.
const ARGUMENTS_PER_STEP: usize = 8;

impl<D: Domain> Machine<'_, D> {
    /// Forks until the list has one length, and none of its first `inspected` values is a choice. Runs `run` on
    /// each list that this gives.
    pub(super) fn without_choices(
        &mut self,
        given: Values<D>,
        inspected: usize,
        run: Run<Self, Values<D>, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        self.spend(given.len() / ARGUMENTS_PER_STEP)?;
        for (place, value) in given.iter().enumerate() {
            // Starts again with another value in this place. Where there is none, the list ends here.
            let mut with_value = |this: &mut Self, value: Val<D>| {
                let mut given = given.clone();
                match value {
                    Value::Absent => given.truncate(place),
                    value => given[place] = value,
                }
                this.without_choices(given, inspected, run)
            };
            let is_absent = self.when(value, |one| *one == Value::Absent);
            if is_absent != Guard::FALSE {
                let present = self.narrowed(value, |one| *one != Value::Absent);
                return self.branch(is_absent, &mut |this, is_absent| {
                    with_value(this, if is_absent { Value::Absent } else { present.clone() })
                });
            }
            if place < inspected && matches!(value, Value::Choice(_)) {
                return self.each(value.clone(), &mut with_value);
            }
        }
        run(self, given)
    }

    /// As [`Self::without_choices`], and also forks on each known number that an unknown one can be. This is
    /// called concretisation.
    pub(super) fn concretised(
        &mut self,
        given: Values<D>,
        inspected: usize,
        run: Run<Self, Values<D>, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        self.without_choices(given, inspected, &mut |this, given| {
            for (place, value) in given.iter().enumerate().take(inspected) {
                let Value::Number(number @ Number::Unknown(unknown)) = value else { continue };
                let is_large = this.when_large_label(number)?;
                this.refuse_where(is_large, "this use of a label of 2^63 or more")?;
                let cases = match this.consult(|domain, at| domain.settle(at, unknown))? {
                    Answer::Cases(cases) => cases,
                    one => vec![(Guard::TRUE, one)],
                };
                return this.fork(cases, &mut |this, known| {
                    let mut given = given.clone();
                    given[place] = this.answered(known);
                    this.concretised(given, inspected, run)
                });
            }
            run(this, given)
        })
    }
}
