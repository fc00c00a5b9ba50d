//! The primitives on which `prelude.lua` builds the library.
//!
//! Each takes the arguments that it is meant for. On any others it refuses, and so does not have to know
//! whether the real Lua would convert them or raise an error.

use super::state::{Flow, Machine, Val, Values};
use crate::builtin::{Builtin, Primitive};
use crate::domain::{Comparison, Domain, Kind, Number, Operation};
use crate::guard::Guard;
use crate::ir::Plain;
use crate::value::{TableId, Value};
use crate::{native, numbers};
use std::cmp::Ordering;

/// The real Lua has room for a million values on its stack, less those that are there already.
const MAX_UNPACKED: i64 = 100_000;
/// Lua's own functions let a position in a list wrap round. Below this size, one that is counted up cannot.
const MAX_POSITION: u64 = 1 << 62;
/// What a value costs that is handed to the real Lua or comes back, apart from its bytes.
const STEPS_PER_NATIVE_VALUE: usize = 4;

/// The integer that a value is known to equal.
fn known_integer<U>(value: &Value<U>) -> Option<i64> {
    if let Value::Number(number) = value { numbers::whole(number) } else { None }
}

impl<D: Domain> Machine<'_, D> {
    pub(super) fn call_builtin(
        &mut self,
        builtin: Builtin,
        given: Values<D>,
    ) -> Flow<Values<D>, D> {
        match builtin {
            Builtin::Operation(operation) => {
                let mut given = given.into_iter();
                let left = self.or_nil(given.next().unwrap_or(Value::Nil));
                let right = match operation {
                    Operation::Bit => self.or_nil(given.next().unwrap_or(Value::Nil)),
                    _ => left.clone(),
                };
                Ok(vec![self.arithmetic(operation, left, right)?])
            }
            Builtin::Agent(method) => self.call_agent(method, given),
            Builtin::Primitive(primitive) => {
                let inspected = primitive.inspected_arguments();
                let run = &mut |this: &mut Self, given| this.primitive(primitive, given);
                match primitive {
                    // How many results these give depends on a number, so that must be known.
                    Primitive::Select | Primitive::Unpack => {
                        self.concretised(given, inspected, run)
                    }
                    _ => self.without_choices(given, inspected, run),
                }
            }
        }
    }

    fn primitive(&mut self, primitive: Primitive, given: Values<D>) -> Flow<Values<D>, D> {
        use Primitive::*;
        use Value::{Table, Text};
        let result = match (primitive, &given[..]) {
            (Error, [Text(text), ..]) => return self.error(String::from_utf8_lossy(text)),
            (Error, _) => return self.error("the script raises an error"),
            (Refuse, [Text(text)]) => return self.refuse(String::from_utf8_lossy(text)),
            (Native, [Text(function), rest @ ..]) => {
                return self.call_native(&String::from_utf8_lossy(function), rest.to_vec());
            }
            (Select, [selector, rest @ ..]) => return self.select(selector, rest),
            (Unpack, [list, first, last]) => return self.unpack(list, first, last),

            (Type, [Value::Number(number), ..]) => {
                let is_large = self.when_large_label(number)?;
                self.refuse_where(is_large, "the type of a large label")?;
                Value::text("number")
            }
            (Type, [value, ..]) => Value::text(value.type_name()),
            (IsKnown, [value]) => Value::Boolean(value.key().is_some()),
            (IsFloat, [Value::Number(number)]) => Value::Boolean(self.kind(number) == Kind::Float),
            (Integer, [value]) => self.position(value)?,
            (Clamp, [Value::Number(index @ Number::Unknown(_)), Text(text)]) => {
                let beyond = 1 + text.len() as i64;
                self.clamp(index, -beyond, beyond)?
            }
            (Clamp, [other, ..]) => other.clone(),
            (RawEqual, [Value::Number(a), Value::Number(b), ..]) => {
                Value::truth(self.when_same_key(a, b)?)
            }
            (RawEqual, [a, b, ..]) => Value::Boolean(a == b),
            (RawLength, [Text(text), ..]) => Value::integer(text.len() as i64),

            (NewSealed, [metamethods]) => {
                let table = self.new_table();
                self.tables[table].is_sealed = true;
                self.write(self.tables[table].metamethods, metamethods.clone());
                Table(table)
            }
            (Define, [Table(table), rest @ ..]) => self.on_table(RawSet, *table, rest)?,
            (Metamethods, [Table(table)]) => self.read(self.tables[*table].metamethods),
            (Metamethods, _) => Value::Nil,
            (_, [Table(table), rest @ ..]) if !self.tables[*table].is_sealed => {
                self.on_table(primitive, *table, rest)?
            }
            _ => return self.refuse("this use of a function of the library"),
        };
        Ok(vec![result])
    }

    /// The primitives that look into a table, or change it, past its metamethods.
    fn on_table(
        &mut self,
        primitive: Primitive,
        table: TableId,
        rest: &[Val<D>],
    ) -> Flow<Val<D>, D> {
        match (primitive, rest) {
            (Primitive::RawGet, [key, ..]) => self.raw_get(table, key.clone()),
            (Primitive::RawLength, _) => self.raw_length(table),
            (Primitive::Keys, _) => self.keys(table),
            (Primitive::RawSet, [key, value, ..]) => {
                self.raw_set(table, key.clone(), value.clone())?;
                Ok(Value::Table(table))
            }
            (Primitive::SetMetamethods, [metamethods]) => {
                self.write(self.tables[table].metamethods, metamethods.clone());
                Ok(Value::Table(table))
            }
            _ => self.refuse("this use of a function of the library"),
        }
    }

    fn select(&mut self, selector: &Val<D>, values: &[Val<D>]) -> Flow<Values<D>, D> {
        let count = values.len() as i64;
        let skipped = match known_integer(selector) {
            Some(index @ 1..) => (index - 1).min(count),
            Some(index @ ..=-1) if index >= -count => count + index,
            _ if *selector == Value::text("#") => return Ok(vec![Value::integer(count)]),
            _ => return self.refuse("select with this index"),
        };
        Ok(values[skipped as usize..].to_vec())
    }

    fn unpack(&mut self, list: &Val<D>, first: &Val<D>, last: &Val<D>) -> Flow<Values<D>, D> {
        match known_integer(first).zip(known_integer(last)) {
            Some((first, last)) if last.saturating_sub(first) < MAX_UNPACKED => {
                (first..=last).map(|at| self.get(list.clone(), Value::integer(at))).collect()
            }
            _ => self.refuse("table.unpack with this range"),
        }
    }

    /// An argument that is a position in a list. As in Lua, a whole float becomes an integer.
    fn position(&mut self, value: &Val<D>) -> Flow<Val<D>, D> {
        match (value, known_integer(value)) {
            (_, Some(known)) if known.unsigned_abs() < MAX_POSITION => Ok(Value::integer(known)),
            (Value::Number(number @ Number::Unknown(_)), _) if self.kind(number) != Kind::Float => {
                self.check_within(number, MAX_POSITION as i64)?;
                Ok(value.clone())
            }
            _ => self.refuse("a position that is no small integer"),
        }
    }

    /// A list of the keys that hold something on some path: the known ones in the sandbox's order, then the others.
    fn keys(&mut self, table: TableId) -> Flow<Val<D>, D> {
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        enum Rank {
            KnownNumber,
            Text,
            Boolean(bool),
            UnknownNumber,
            Unordered,
        }
        let rank = |key: &Val<D>| match key {
            Value::Number(Number::Unknown(_)) => Rank::UnknownNumber,
            Value::Number(_) => Rank::KnownNumber,
            Value::Text(_) => Rank::Text,
            Value::Boolean(truth) => Rank::Boolean(*truth),
            _ => Rank::Unordered,
        };
        let entries = self.tables[table].entries.clone();
        self.spend(entries.len())?;
        let held = entries.into_iter().filter(|&(_, cell)| self.cells[cell].value != Value::Nil);
        let mut keys: Vec<_> = held.map(|(key, _)| key).collect();
        if keys.iter().any(|key| rank(key) == Rank::Unordered) {
            return self.refuse("the order of keys that are tables or functions");
        }
        keys.sort_by(|a, b| {
            rank(a).cmp(&rank(b)).then_with(|| match (a, b) {
                (Value::Text(a), Value::Text(b)) => a.cmp(b),
                (Value::Number(a), Value::Number(b)) => {
                    numbers::order(a, b).unwrap_or(Ordering::Equal)
                }
                _ => Ordering::Equal,
            })
        });
        let list = self.new_table();
        for (place, key) in (1..).zip(keys) {
            self.raw_set(list, Value::integer(place), key)?;
        }
        Ok(Value::Table(list))
    }

    /// The choice of the known integer in `low..=high` that is nearest to an unknown one.
    fn clamp(&mut self, number: &Number<D::Unknown>, low: i64, high: i64) -> Flow<Val<D>, D> {
        // Each index costs a comparison, like a pass of a loop, in each of the two directions.
        if self.kind(number) == Kind::Float || high - low > 2 * i64::from(self.limits.turns) {
            return self.refuse("this unknown as an index");
        }
        self.check_within(number, i64::MAX)?;
        let mut cases = Vec::new();
        let mut is_higher = Guard::TRUE;
        for index in low..high {
            let is_at_most =
                self.compare_numbers(Comparison::AtMost, number, &Number::Integer(index))?;
            cases.push((self.and(is_higher, is_at_most), Value::integer(index)));
            is_higher = self.and(is_higher, !is_at_most);
            if is_higher == Guard::FALSE {
                break;
            }
        }
        cases.push((is_higher, Value::integer(high)));
        cases.retain(|&(guard, _)| guard != Guard::FALSE);
        Ok(self.choice(cases))
    }

    /// Calls a function of `native.lua` on each list of known values that the arguments can be.
    pub(super) fn call_native(&mut self, function: &str, given: Values<D>) -> Flow<Values<D>, D> {
        self.concretised(given, usize::MAX, &mut |this, given| {
            let arguments: Vec<_> = given.iter().map_while(Value::to_plain).collect();
            if arguments.len() < given.len() {
                let name = native::name(function, &arguments);
                return this.refuse(format!("{name} with these arguments"));
            }
            // One such call can take as long as thousands of steps, so the budget is checked before each.
            this.consult(|domain, _| domain.tick())?;
            let results = this.consult(|_, _| native::call(function, &arguments))?;
            for value in arguments.iter().chain(&results) {
                this.spend(STEPS_PER_NATIVE_VALUE)?;
                if let Plain::Text(text) = value {
                    this.pay_for_text(text.len())?;
                }
            }
            Ok(results.into_iter().map(Value::from).collect())
        })
    }
}
