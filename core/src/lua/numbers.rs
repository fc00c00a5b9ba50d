//! Numbers between Lua and Rust. A label is a Lua integer where it fits, and an object where not.

use super::machine::Shared;
use crate::Natural;
use mlua::{Error, Lua, MetaMethod, Result, Table, UserDataFields, UserDataMethods, Value};
use std::cmp::Ordering;

/// What Lua's messages call a label that is no integer of its own.
pub(super) const LARGE: &str = "large label";

/// An argument that must be whole. Lua's `2^i` is a float, and one beyond the integers is past every horizon.
pub(super) fn whole(function: &str, value: &Value) -> Result<i64> {
    let found = match *value {
        Value::Integer(number) => return Ok(number),
        Value::Number(number) if number.floor() == number => return Ok(number as i64),
        Value::UserData(_) => return Ok(i64::MAX),
        Value::Number(number) => format!("{number}; divide with //"),
        Value::Nil => "nil".into(),
        _ => format!("a {}", value.type_name()),
    };
    Err(Error::runtime(format!("{function} needs a whole number, not {found}")))
}

pub(super) fn natural(function: &str, value: &Value) -> Result<Natural> {
    if let Value::UserData(large) = value {
        return Ok(large.borrow::<Natural>()?.clone());
    }
    match whole(function, value)? {
        i64::MAX if value.is_number() => {
            Err(Error::runtime(format!("{function} needs an integer, not a float of 2^63 or more")))
        }
        number => u64::try_from(number).map(Natural::from).map_err(|_| {
            Error::runtime(format!("{function} needs a number that is not negative, not {number}"))
        }),
    }
}

pub(super) fn to_lua(lua: &Lua, turn: &Shared, number: Natural) -> Result<Value> {
    if let Some(small) = number.to_u64().and_then(|word| i64::try_from(word).ok()) {
        return Ok(Value::Integer(small));
    }
    let large = &mut turn.borrow_mut().large;
    let (objects, index) = match large {
        Some(large) => large,
        None => large.insert((lua.create_table()?, Default::default())),
    };
    if !index.contains_key(&number) {
        objects.raw_push(lua.create_any_userdata(number.clone())?)?;
        index.insert(number.clone(), index.len() + 1);
    }
    objects.raw_get(index[&number])
}

/// Compares two values, of which at least one is a large label.
fn compare(a: &Value, b: &Value) -> Result<Ordering> {
    let exact = |value: &Value| match *value {
        Value::Number(f64::INFINITY) => Ok((1, Natural::ZERO)),
        Value::Number(number) if number >= 2_f64.powi(63) => {
            let (bits, fraction) = (number.to_bits(), f64::MANTISSA_DIGITS - 1);
            let digits = Natural::from(bits & ((1 << fraction) - 1) | 1 << fraction);
            Ok((0, digits.shifted(&((bits >> fraction) - 1023 - u64::from(fraction)).into())))
        }
        Value::Integer(_) | Value::Number(_) => Ok((-1, Natural::ZERO)),
        Value::UserData(_) => Ok((0, natural("a comparison", value)?)),
        _ => Err(Error::runtime(format!("attempt to compare a label with {}", value.type_name()))),
    };
    Ok(exact(a)?.cmp(&exact(b)?))
}

/// Gives both kinds of label their methods.
pub(super) fn install(lua: &Lua, turn: &Shared) -> Result<()> {
    let methods = lua.create_table()?;
    let bit = |_: &Lua, (label, index): (Value, Value)| {
        Ok(i64::from(natural("bit", &label)?.bit(&natural("bit", &index)?)))
    };
    methods.set("bit", lua.create_function(bit)?)?;
    let turn = turn.clone();
    let bit_length = move |lua: &Lua, label: Value| {
        to_lua(lua, &turn, natural("bit_length", &label)?.bit_length())
    };
    methods.set("bit_length", lua.create_function(bit_length)?)?;
    let log_star = |_: &Lua, label: Value| Ok(natural("log_star", &label)?.log_star());
    methods.set("log_star", lua.create_function(log_star)?)?;

    // Without this, indexing a number by mistake would give nil and no error.
    let unknown = |_: &Lua, _: ()| -> Result<()> {
        Err(Error::runtime("attempt to index a number; a label has bit, bit_length and log_star"))
    };
    methods.set_metatable(Some(
        lua.create_table_from([("__index", lua.create_function(unknown)?)])?,
    ))?;

    let of_numbers: Table = lua.create_table_from([("__index", &methods)])?;
    of_numbers.set("__metatable", false)?;
    lua.set_type_metatable::<mlua::Number>(Some(of_numbers));
    lua.register_userdata_type::<Natural>(|large| {
        large.add_meta_field(MetaMethod::Type, LARGE);
        large.add_meta_field(MetaMethod::Index, methods);
        large.add_meta_method(MetaMethod::ToString, |_, label, ()| Ok(label.to_string()));
        large.add_meta_function(MetaMethod::Lt, |_, (a, b)| Ok(compare(&a, &b)?.is_lt()));
        large.add_meta_function(MetaMethod::Le, |_, (a, b)| Ok(compare(&a, &b)?.is_le()));
    })
}
