//! Numbers between Lua and Rust. One that is no integer or float of Lua's is an object.

use super::exact::Operator;
use super::number::{FLOATS_END, Large, Number, Outcome, inexact};
use super::wrapping::Products;
use crate::Natural;
use crate::lua::fault::{LARGE, LARGE_LABEL, SANDBOX, current_line};
use crate::lua::meter::MEMORY;
use mlua::{
    Error, Lua, MetaMethod, MultiValue, Result, Table, UserDataFields, UserDataMethods, Value,
};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::cmp::Ordering;
use std::rc::Rc;

/// The first line on which a bit operation gave another result than it would if products wrapped round.
pub(in crate::lua) type WrapLine = Rc<Cell<Option<usize>>>;

/// One object for each large number of a call, so that they work as keys: a list, and its index.
#[derive(Default)]
pub(in crate::lua) struct Objects {
    list: Option<Table>,
    index: FxHashMap<Large, usize>,
    bytes: usize,
    products: Products,
}

impl Number {
    /// The number that a value is. A string is none.
    pub(in crate::lua) fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Integer(number) => Some(Self::Integer(*number)),
            Value::Number(number) => Some(Self::Float(*number)),
            Value::UserData(large) => Some(Self::Large(large.borrow::<Large>().ok()?.clone())),
            _ => None,
        }
    }
}

pub(in crate::lua) fn to_lua(lua: &Lua, number: Number) -> Result<Value> {
    let large = match number {
        Number::Integer(small) => return Ok(Value::Integer(small)),
        Number::Float(float) => return Ok(Value::Number(float)),
        Number::Large(large) => large,
    };
    let mut objects = lua.app_data_mut::<Objects>().ok_or_else(|| Error::runtime("no call"))?;
    let Objects { list, index, bytes, .. } = &mut *objects;
    let list = match list {
        Some(list) => list,
        None => list.insert(lua.create_table()?),
    };
    if let Some(&place) = index.get(&large) {
        return list.raw_get(place);
    }
    // Lua does not count the digits, which are held twice.
    if let Large::Computed { odd, .. } = &large {
        *bytes += odd.bits() as usize / 4;
    }
    if *bytes > MEMORY {
        return Err(Error::MemoryError(String::new()));
    }
    let object = lua.create_any_userdata(large.clone())?;
    list.raw_push(&object)?;
    index.insert(large, index.len() + 1);
    Ok(Value::UserData(object))
}

fn give(lua: &Lua, outcome: Outcome<Number>) -> Result<Value> {
    to_lua(lua, outcome.map_err(Error::runtime)?)
}

/// An argument that must be whole. Only `math.huge` gives `i64::MAX`, which is for ever; a finite number
/// that large gives one less, which is past every horizon too.
pub(in crate::lua) fn whole(function: &str, value: &Value) -> Result<i64> {
    const FINITE: i64 = i64::MAX - 1;
    let found = match Number::of(value) {
        Some(Number::Integer(number)) => return Ok(number.min(FINITE)),
        Some(Number::Float(float)) if float.is_infinite() => return Ok(float as i64),
        Some(Number::Float(float)) if float.abs() >= FLOATS_END => {
            return inexact().map_err(Error::runtime);
        }
        Some(Number::Float(float)) if float.fract() == 0.0 => return Ok(float as i64),
        Some(Number::Float(float)) => format!("{float}; divide with //"),
        Some(large) => return Ok(FINITE * large.approximate().signum() as i64),
        None if value.is_nil() => "nil".into(),
        None => format!("a {}", value.type_name()),
    };
    Err(Error::runtime(format!("{function} needs a whole number, not {found}")))
}

pub(in crate::lua) fn natural(function: &str, value: &Value) -> Result<Natural> {
    if let Value::Integer(number @ 0..) = *value {
        return Ok(number.unsigned_abs().into());
    }
    whole(function, value)?;
    Number::of(value).and_then(|number| number.natural()).ok_or_else(|| {
        let found = value.to_string().unwrap_or_default();
        Error::runtime(format!("{function} needs an integer that is not negative, not {found}"))
    })
}

fn operate(
    lua: &Lua,
    wrap_line: &WrapLine,
    operator: Operator,
    a: &Value,
    b: &Value,
) -> Result<Value> {
    let operand = |value: &Value| {
        let number = match value {
            Value::String(text) if !operator.is_bitwise() => Number::parse(&text.to_string_lossy()),
            _ => Number::of(value).map(Ok),
        };
        let kind = match number {
            Some(Ok(Number::Large(Large::Label(_)))) => LARGE_LABEL,
            Some(number) => return number,
            None => value.type_name(),
        };
        let operation = if operator.is_bitwise() { "bitwise operation" } else { "arithmetic" };
        Err(format!("attempt to perform {operation} on a {kind} value"))
    };
    let a = operand(a).map_err(Error::runtime)?;
    let b = operand(b).map_err(Error::runtime)?;
    let result = operator.apply(&a, &b).map_err(Error::runtime)?;
    let is_large = |number: &&Number| matches!(number, Number::Large(_));
    if wrap_line.get().is_none() && [&a, &b, &result].iter().any(is_large) {
        let objects = lua.app_data_mut::<Objects>();
        if objects.is_some_and(|mut objects| objects.products.follow(operator, [&a, &b], &result)) {
            wrap_line.set(current_line(lua));
        }
    }
    to_lua(lua, result)
}

fn compare(a: &Value, b: &Value) -> Result<Option<Ordering>> {
    let number = |value: &Value| {
        Number::of(value).ok_or_else(|| {
            Error::runtime(format!(
                "attempt to compare a label or number with {}",
                value.type_name()
            ))
        })
    };
    Ok(number(a)?.partial_cmp(&number(b)?))
}

/// The methods of every number and label.
fn methods(lua: &Lua) -> Result<Table> {
    let methods = lua.create_table()?;
    let bit = |_: &Lua, (label, index): (Value, Value)| {
        Ok(i64::from(natural("bit", &label)?.bit(&natural("bit", &index)?)))
    };
    methods.set("bit", lua.create_function(bit)?)?;
    let bit_length = |lua: &Lua, label: Value| {
        to_lua(lua, Number::label(natural("bit_length", &label)?.bit_length()))
    };
    methods.set("bit_length", lua.create_function(bit_length)?)?;
    let log_star = |_: &Lua, label: Value| Ok(natural("log_star", &label)?.log_star());
    methods.set("log_star", lua.create_function(log_star)?)?;

    // Without this, indexing a number by mistake would give nil and no error.
    let unknown = |_: &Lua, _: ()| -> Result<()> {
        Err(Error::runtime("attempt to index a number; a label has bit, bit_length and log_star"))
    };
    let fallback = lua.create_table_from([("__index", lua.create_function(unknown)?)])?;
    methods.set_metatable(Some(fallback))?;
    Ok(methods)
}

fn register_large(lua: &Lua, wrap_line: &WrapLine, methods: Table) -> Result<()> {
    lua.register_userdata_type::<Large>(|large| {
        large.add_meta_field(MetaMethod::Type, LARGE);
        large.add_meta_field(MetaMethod::Index, methods);
        large.add_meta_method(MetaMethod::ToString, |_, number, ()| Ok(number.to_string()));
        large.add_meta_function(MetaMethod::Concat, |lua, (a, b): (Value, Value)| {
            // A string of Lua's need not be UTF-8.
            let bytes = |value: Value| match value {
                Value::UserData(_) => value.to_string().map(String::into_bytes),
                _ => lua.unpack::<mlua::String>(value).map(|text| text.as_bytes().to_vec()),
            };
            lua.create_string([bytes(a)?, bytes(b)?].concat())
        });
        for (event, holds) in [
            (MetaMethod::Eq, Ordering::is_eq as fn(Ordering) -> bool),
            (MetaMethod::Lt, Ordering::is_lt),
            (MetaMethod::Le, Ordering::is_le),
        ] {
            large
                .add_meta_function(event, move |_, (a, b)| Ok(compare(&a, &b)?.is_some_and(holds)));
        }
        for (event, operator) in [
            (MetaMethod::BAnd, Operator::And),
            (MetaMethod::BOr, Operator::Or),
            (MetaMethod::BXor, Operator::Xor),
        ] {
            let wrap_line = wrap_line.clone();
            large.add_meta_function(event, move |lua, (a, b)| {
                operate(lua, &wrap_line, operator, &a, &b)
            });
        }
        let wrap_line = wrap_line.clone();
        large.add_meta_function(MetaMethod::BNot, move |lua, a| {
            operate(lua, &wrap_line, Operator::Xor, &a, &Value::Integer(-1))
        });
    })
}

/// Gives numbers their methods, and makes `math`, `tonumber` and `type` exact. Returns the functions
/// that a rewritten script calls.
pub(in crate::lua) fn install(lua: &Lua, wrap_line: &WrapLine) -> Result<MultiValue> {
    let methods = methods(lua)?;
    let of_numbers: Table = lua.create_table_from([("__index", &methods)])?;
    of_numbers.set("__metatable", false)?;
    lua.set_type_metatable::<mlua::Number>(Some(of_numbers));
    register_large(lua, wrap_line, methods)?;

    let exact = lua.create_table()?;
    for (name, operator) in Operator::ALL {
        let wrap_line = wrap_line.clone();
        let function = move |lua: &Lua, (a, b)| operate(lua, &wrap_line, operator, &a, &b);
        exact.set(name, lua.create_function(function)?)?;
    }
    let parse = |lua: &Lua, (text, radix): (String, Option<u32>)| {
        let number = match radix {
            Some(radix) => Number::parse_in(&text, radix.clamp(2, 36)),
            None => Number::parse(&text),
        };
        number.map_or(Ok(Value::Nil), |number| give(lua, number))
    };
    // Nil for a label, and for a number beyond all floats.
    let approximate = |_: &Lua, value: Value| {
        Ok(Number::of(&value)
            .map(|number| number.approximate())
            .filter(|float| float.abs() < f64::MAX))
    };
    let is_computed = |_: &Lua, value: Value| {
        Ok(matches!(Number::of(&value), Some(Number::Large(Large::Computed { .. }))))
    };
    lua.load(include_str!("arithmetic.lua")).set_name(format!("={SANDBOX}")).call((
        exact,
        lua.create_function(parse)?,
        lua.create_function(approximate)?,
        lua.create_function(is_computed)?,
    ))
}
