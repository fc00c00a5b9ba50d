//! The keys of a table, in an order that does not depend on hashing.

use super::machine::Shared;
use super::numbers::to_lua;
use crate::Natural;
use mlua::{Error, Lua, Result, Table, Value};
use std::cmp::Ordering;

/// What a key costs, in instructions. It is the same whichever comparisons the sorting needs.
const PER_KEY: u64 = 20;

#[derive(PartialEq, PartialOrd)]
enum Key {
    /// An integer comes twice, as a float does not tell large ones apart.
    Number(f64, Option<i64>),
    Large(Natural),
    Text(Vec<u8>),
    Boolean(bool),
}

/// A list of the keys: numbers and labels, strings, false, true.
pub(super) fn sorted(lua: &Lua, turn: &Shared, table: &Table) -> Result<Table> {
    let mut keys = Vec::new();
    table.for_each(|key: Value, _: Value| {
        keys.push(match key {
            Value::Integer(number) => Key::Number(number as f64, Some(number)),
            Value::Number(number) => Key::Number(number, None),
            Value::UserData(large) => Key::Large(large.borrow::<Natural>()?.clone()),
            Value::String(text) => Key::Text(text.as_bytes().to_vec()),
            Value::Boolean(truth) => Key::Boolean(truth),
            _ => {
                return Err(Error::runtime(
                    "tables and functions as keys have no order; keep them in a list",
                ));
            }
        });
        Ok(())
    })?;
    turn.borrow_mut().spend(PER_KEY * keys.len() as u64)?;
    // NaN is never a key.
    keys.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    let list = lua.create_table_with_capacity(keys.len(), 0)?;
    for key in keys {
        list.raw_push(match key {
            Key::Number(float, integer) => integer.map_or(Value::Number(float), Value::Integer),
            Key::Large(label) => to_lua(lua, turn, label)?,
            Key::Text(bytes) => Value::String(lua.create_string(bytes)?),
            Key::Boolean(truth) => Value::Boolean(truth),
        })?;
    }
    Ok(list)
}
