//! The keys of a table, in an order that does not depend on hashing.

use super::call::Shared;
use super::numbers::{Large, Number, to_lua};
use mlua::{Error, Lua, Result, Table, Value};
use std::cmp::Ordering;

/// What a key costs, in instructions. It is the same whichever comparisons the sorting needs.
const PER_KEY: u64 = 20;

#[derive(PartialEq, PartialOrd)]
enum Key {
    /// With whether it is a large label, which is another key than a computed number of its value.
    Number(Number, bool),
    Text(Vec<u8>),
    Boolean(bool),
}

/// A list of the keys: numbers and labels, strings, false, true.
pub(super) fn sorted(lua: &Lua, call: &Shared, table: &Table) -> Result<Table> {
    let mut keys = Vec::new();
    table.for_each(|key: Value, _: Value| {
        let order = match (&key, Number::of(&key)) {
            (_, Some(number)) => {
                let is_label = matches!(number, Number::Large(Large::Label(_)));
                Key::Number(number, is_label)
            }
            (Value::String(text), _) => Key::Text(text.as_bytes().to_vec()),
            (Value::Boolean(truth), _) => Key::Boolean(*truth),
            _ => {
                return Err(Error::runtime(
                    "tables and functions as keys have no order; keep them in a list",
                ));
            }
        };
        keys.push(order);
        Ok(())
    })?;
    call.borrow_mut().spend(PER_KEY * keys.len() as u64)?;
    // NaN is never a key.
    keys.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    let list = lua.create_table_with_capacity(keys.len(), 0)?;
    for key in keys {
        list.raw_push(match key {
            Key::Number(number, _) => to_lua(lua, number)?,
            Key::Text(bytes) => Value::String(lua.create_string(bytes)?),
            Key::Boolean(truth) => Value::Boolean(truth),
        })?;
    }
    Ok(list)
}
