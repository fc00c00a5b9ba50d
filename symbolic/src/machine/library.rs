//! The primitives on which `prelude.lua` builds the library.

use super::state::{Flow, Machine, Run, Val, Values};
use crate::domain::{Answer, Comparison, Domain, Kind, Number, Operation};
use crate::guard::Guard;
use crate::native;
use crate::syntax::Plain;
use crate::value::{Builtin, TableId, Value};

/// Each with the number of its first arguments for which it cannot take a choice.
pub(super) const PRIMITIVES: [(&str, usize); 18] = [
    ("clamp", 2),
    ("define", 1),
    ("error", 1),
    ("events", 1),
    ("is_float", 1),
    ("is_known", 1),
    ("keys", 1),
    ("native", 1),
    ("new_sealed", 0),
    ("rawequal", 2),
    ("rawget", 1),
    ("rawlen", 1),
    ("rawset", 1),
    ("refuse", 1),
    ("select", 1),
    ("set_events", 1),
    ("type", 1),
    ("unpack", 3),
];

impl<D: Domain> Machine<'_, D> {
    pub(super) fn call_builtin(
        &mut self,
        builtin: Builtin,
        given: Values<D>,
    ) -> Flow<Values<D>, D> {
        match builtin {
            Builtin::Operation(operation) => {
                let mut given = given.into_iter().chain(std::iter::repeat(Value::Nil));
                let left = self.first(given.next().into_iter().collect());
                let right = match operation {
                    Operation::Bit => self.first(given.next().into_iter().collect()),
                    _ => left.clone(),
                };
                Ok(vec![self.arithmetic(operation, left, right)?])
            }
            Builtin::Agent(name) => {
                self.spread(given, 3, &mut |this, given| this.agent_method(name, given))
            }
            Builtin::Primitive(name) => {
                let single = PRIMITIVES.iter().find(|one| one.0 == name).map_or(0, |one| one.1);
                let run = &mut |this: &mut Self, given| this.primitive(name, given);
                match name {
                    "select" | "unpack" => self.settled(given, single, run),
                    _ => self.spread(given, single, run),
                }
            }
        }
    }

    /// Runs `run` on each list that this one can be, as to its length and its first `single` values.
    fn spread(
        &mut self,
        given: Values<D>,
        single: usize,
        run: Run<Self, Values<D>, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        self.spend(given.len() / 8)?;
        for (place, value) in given.iter().enumerate() {
            let mut go_on = |this: &mut Self, value: Val<D>| {
                let mut given = given.clone();
                match value {
                    Value::Absent => given.truncate(place),
                    value => given[place] = value,
                }
                this.spread(given, single, run)
            };
            let is_absent = self.when(value, |one| *one == Value::Absent);
            if is_absent != Guard::FALSE {
                let there = self.narrowed(value, |one| *one != Value::Absent);
                return self.branch(is_absent, &mut |this, is_absent| {
                    go_on(this, if is_absent { Value::Absent } else { there.clone() })
                });
            }
            if place < single && matches!(value, Value::Choice(_)) {
                return self.each(value.clone(), &mut go_on);
            }
        }
        run(self, given)
    }

    /// As [`Self::spread`], and with known numbers for unknown ones.
    fn settled(
        &mut self,
        given: Values<D>,
        single: usize,
        run: Run<Self, Values<D>, Values<D>, D>,
    ) -> Flow<Values<D>, D> {
        self.spread(given, single, &mut |this, given| {
            for (place, value) in given.iter().enumerate().take(single) {
                let Value::Number(number @ Number::Unknown(unknown)) = value else { continue };
                this.check_small(number)?;
                let cases = match this.consult(|domain, at| domain.settle(at, unknown))? {
                    Answer::Cases(cases) => cases,
                    one => vec![(Guard::TRUE, one)],
                };
                return this.split(cases, &mut |this, known| {
                    let mut given = given.clone();
                    given[place] = this.answered(known);
                    this.settled(given, single, run)
                });
            }
            run(this, given)
        })
    }

    fn primitive(&mut self, name: &str, given: Values<D>) -> Flow<Values<D>, D> {
        use Value::{Table, Text};
        let integer = |value: &Val<D>| match value.clone().normalised() {
            Value::Number(Number::Integer(number)) => Some(number),
            _ => None,
        };
        let result = match (name, &given[..]) {
            ("error", [Text(text), ..]) => return self.error(String::from_utf8_lossy(text)),
            ("error", _) => return self.error("the script raises an error"),
            ("refuse", [Text(text)]) => return self.refuse(String::from_utf8_lossy(text)),
            ("native", [Text(name), rest @ ..]) => {
                return self.call_native(&String::from_utf8_lossy(name), rest.to_vec());
            }
            ("type", [Value::Number(number), ..]) => {
                let is_small = self.when_small(number)?;
                return self.branch(is_small, &mut |this, is_small| {
                    if is_small {
                        Ok(vec![Value::text("number")])
                    } else {
                        this.refuse("the type of a large label")
                    }
                });
            }
            ("type", [value, ..]) => Value::text(value.type_name()),
            ("is_known", [value]) => Value::Boolean(value.key().is_some()),
            ("is_float", [Value::Number(number)]) => {
                Value::Boolean(self.kind(number) == Kind::Float)
            }
            ("clamp", [Value::Number(number @ Number::Unknown(_)), Text(text)]) => {
                self.clamp(number, -1 - text.len() as i64, 1 + text.len() as i64)?
            }
            ("clamp", [other, ..]) => other.clone(),
            ("select", [Text(text), rest @ ..]) if **text == *b"#" => {
                Value::integer(rest.len() as i64)
            }
            ("select", [index, rest @ ..]) => {
                let count = rest.len() as i64;
                return match integer(index) {
                    Some(index @ 1..) => Ok(rest[(index - 1).min(count) as usize..].to_vec()),
                    Some(index @ ..=-1) if index >= -count => {
                        Ok(rest[(count + index) as usize..].to_vec())
                    }
                    _ => self.refuse("select with this index"),
                };
            }
            ("unpack", [list, first, last]) => {
                let (Some(first), Some(last)) = (integer(first), integer(last)) else {
                    return self.refuse("table.unpack with this range");
                };
                return (first..=last)
                    .map(|at| self.get(list.clone(), Value::integer(at)))
                    .collect();
            }
            ("rawequal", [Value::Number(a), Value::Number(b), ..]) => {
                Value::truth(self.same_key(a, b)?)
            }
            ("rawequal", [a, b, ..]) => Value::Boolean(a == b),
            ("rawlen", [Text(text), ..]) => Value::integer(text.len() as i64),
            ("new_sealed", [events]) => {
                let table = self.new_table();
                self.tables[table].is_sealed = true;
                self.write(self.tables[table].events, events.clone());
                Table(table)
            }
            ("define", [Table(table), rest @ ..]) => {
                self.table_primitive("rawset", *table, rest)?
            }
            ("events", [Table(table)]) => self.read(self.tables[*table].events),
            ("events", _) => Value::Nil,
            (_, [Table(table), rest @ ..]) if !self.tables[*table].is_sealed => {
                self.table_primitive(name, *table, rest)?
            }
            _ => return self.refuse("this use of a function of the library"),
        };
        Ok(vec![result])
    }

    fn table_primitive(&mut self, name: &str, table: TableId, rest: &[Val<D>]) -> Flow<Val<D>, D> {
        match (name, rest) {
            ("rawget", [key, ..]) => return self.raw_get(table, key.clone()),
            ("rawlen", _) => return self.raw_length(table),
            ("keys", _) => return self.keys(table),
            ("rawset", [key, value, ..]) => self.raw_set(table, key.clone(), value.clone())?,
            ("set_events", [events]) => self.write(self.tables[table].events, events.clone()),
            _ => return self.refuse("this use of a function of the library"),
        }
        Ok(Value::Table(table))
    }

    /// A list of the keys that hold something on some path: the known ones in order, then the others.
    fn keys(&mut self, table: TableId) -> Flow<Val<D>, D> {
        let entries = self.tables[table].entries.clone();
        self.spend(entries.len())?;
        let held = entries.into_iter().filter(|&(_, cell)| self.cells[cell].value != Value::Nil);
        let mut keys: Vec<_> = held.map(|(key, _)| key).collect();
        let rank = |key: &Val<D>| match key {
            Value::Number(Number::Unknown(_)) => 4,
            Value::Number(_) => 0,
            Value::Text(_) => 1,
            Value::Boolean(truth) => 2 + u8::from(*truth),
            _ => 5,
        };
        if keys.iter().any(|key| rank(key) == 5) {
            return self.refuse("the order of keys that are tables or functions");
        }
        keys.sort_by(|a, b| match (a, b) {
            _ if rank(a) != rank(b) => rank(a).cmp(&rank(b)),
            (Value::Text(a), Value::Text(b)) => a.cmp(b),
            (Value::Number(a), Value::Number(b)) => {
                crate::numbers::order(a, b).unwrap_or(std::cmp::Ordering::Equal)
            }
            _ => std::cmp::Ordering::Equal,
        });
        let list = self.new_table();
        for (place, key) in (1..).zip(keys) {
            self.raw_set(list, Value::integer(place), key)?;
        }
        Ok(Value::Table(list))
    }

    /// The known integer in `low..=high` that is nearest to an unknown one.
    fn clamp(&mut self, number: &Number<D::Unknown>, low: i64, high: i64) -> Flow<Val<D>, D> {
        self.check_small(number)?;
        if self.kind(number) == Kind::Float || high - low > 2 * i64::from(self.limits.turns) {
            return self.refuse("this unknown as an index");
        }
        let mut cases = Vec::new();
        let mut rest = Guard::TRUE;
        for index in low..high {
            let is_reached =
                self.compare_numbers(Comparison::AtMost, number, &Number::Integer(index))?;
            cases.push((self.and(rest, is_reached), Value::integer(index)));
            rest = self.and(rest, !is_reached);
            if rest == Guard::FALSE {
                break;
            }
        }
        cases.push((rest, Value::integer(high)));
        cases.retain(|&(guard, _)| guard != Guard::FALSE);
        Ok(self.choice(cases))
    }

    /// Calls a function of the real Lua on each list of known values that the arguments can be.
    pub(super) fn call_native(&mut self, name: &str, given: Values<D>) -> Flow<Values<D>, D> {
        self.settled(given, usize::MAX, &mut |this, given| {
            let Some(arguments) = given.iter().map(plain).collect::<Option<Vec<_>>>() else {
                return this.refuse(format!("{name} with these arguments"));
            };
            let results =
                this.consult(|domain, _| domain.tick().and(native::call(name, &arguments)))?;
            let size =
                |one: &Plain| if let Plain::Text(text) = one { 4 + text.len() / 16 } else { 4 };
            this.spend(arguments.iter().chain(&results).map(size).sum())?;
            Ok(results.into_iter().map(Value::from).collect())
        })
    }
}

fn plain<U>(value: &Value<U>) -> Option<Plain> {
    Some(match value {
        Value::Nil => Plain::Nil,
        Value::Boolean(truth) => Plain::Boolean(*truth),
        Value::Number(Number::Integer(number)) => Plain::Integer(*number),
        Value::Number(Number::Float(number)) => Plain::Float(*number),
        Value::Text(text) => Plain::Text(text.clone()),
        _ => return None,
    })
}

impl<U> From<Plain> for Value<U> {
    fn from(plain: Plain) -> Self {
        match plain {
            Plain::Nil => Self::Nil,
            Plain::Boolean(truth) => Self::Boolean(truth),
            Plain::Integer(number) => Self::Number(Number::Integer(number)),
            Plain::Float(number) => Self::Number(Number::Float(number)),
            Plain::Text(text) => Self::Text(text),
        }
    }
}
