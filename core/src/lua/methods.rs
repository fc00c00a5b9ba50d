//! The methods of the agent, as a script sees them. They are Rust functions, so that a tail call to one
//! leaves the script's line on the stack.

use super::call::Shared;
use super::fault::current_line;
use super::numbers::{Number, natural, to_lua, whole};
use crate::{Answer, Direction, Move, Query};
use mlua::{Error, Function, Lua, Result, Table, Value};

/// What a new question or a move of no length counts as, in instructions. It also bounds the answers
/// that a phase has to keep.
const CALL: u64 = 50;

type MakeMove = fn(i64) -> Move;
type MakeQuestion = fn(&str, &Value, &Value) -> Result<Query>;

const QUESTIONS: [(&str, MakeQuestion); 13] = [
    ("level", |_, _, _| Ok(Query::Level)),
    ("kappa", |_, _, _| Ok(Query::Kappa)),
    ("distance", |_, _, _| Ok(Query::Distance)),
    ("offset", |_, _, _| Ok(Query::Offset)),
    ("cycle", |_, _, _| Ok(Query::Cycle)),
    ("colour", colour),
    ("color", colour),
    ("quick_colour", |name, stride, _| whole(name, stride).map(Query::QuickColour)),
    ("quick_color", |name, stride, _| whole(name, stride).map(Query::QuickColour)),
    ("label", |name, offset, _| whole(name, offset).map(Query::Label)),
    ("port", |name, offset, _| whole(name, offset).map(Query::Port)),
    ("position_bit", |name, index, _| {
        Ok(Query::PositionBit(natural(name, index)?.to_u64().unwrap_or(u64::MAX)))
    }),
    ("path_end", |name, side, _| match whole(name, side)? {
        1 => Ok(Query::PathEnd(Direction::Forward)),
        -1 => Ok(Query::PathEnd(Direction::Backward)),
        _ => Err(Error::runtime("path_end needs 1 for forward, or -1 for backward")),
    }),
];

fn colour(name: &str, stride: &Value, radius: &Value) -> Result<Query> {
    let radius = (!radius.is_nil()).then(|| whole(name, radius)).transpose()?;
    Ok(Query::Colour { stride: whole(name, stride)?, radius })
}

pub(super) fn table(lua: &Lua, call: &Shared) -> Result<Table> {
    let methods = lua.create_table()?;
    let moves: [(_, MakeMove); 3] =
        [("walk", Move::Walk), ("wait", Move::Wait), ("sweep", Move::Sweep)];
    for (name, make) in moves {
        let call = call.clone();
        let method = move |lua: &Lua, (IsTable(colon), size): (IsTable, Value)| {
            check_colon(name, colon)?;
            match whole(name, &size)? {
                0 => call.borrow_mut().spend(CALL),
                size => make_move(lua, &call, make(size)),
            }
        };
        methods.set(name, lua.create_function(method)?)?;
    }
    for (name, make) in QUESTIONS {
        let call = call.clone();
        let method = move |lua: &Lua, (IsTable(colon), first, second): (IsTable, Value, Value)| {
            check_colon(name, colon)?;
            match ask(lua, &call, name, make(name, &first, &second)?)? {
                Answer::Nil => Ok(Value::Nil),
                Answer::Integer(number) => Ok(Value::Integer(number)),
                Answer::Label(label) => to_lua(lua, Number::label(label.value().clone())),
            }
        };
        methods.set(name, lua.create_function(method)?)?;
    }
    let call = call.clone();
    let method = move |lua: &Lua, (IsTable(colon), times, body): (IsTable, Value, Value)| {
        check_colon("loop", colon)?;
        let no_body =
            || Error::runtime("loop needs a body, as in agent:loop(n, function() ... end)");
        repeat(lua, &call, whole("loop", &times)?, body.as_function().ok_or_else(no_body)?)
    };
    methods.set("loop", lua.create_function(method)?)?;
    Ok(methods)
}

/// The first argument of a method, which is the agent unless the call has a dot for its colon.
struct IsTable(bool);

impl mlua::FromLua for IsTable {
    fn from_lua(value: Value, _: &Lua) -> Result<Self> {
        Ok(Self(value.is_table()))
    }
}

fn check_colon(name: &str, has_colon: bool) -> Result<()> {
    if has_colon {
        Ok(())
    } else {
        Err(Error::runtime(format!("write agent:{name}(...), with a colon")))
    }
}

fn make_move(lua: &Lua, call: &Shared, one: Move) -> Result<()> {
    if let Move::Wait(rounds @ ..0) = one {
        return Err(Error::runtime(format!(
            "cannot wait {rounds} rounds; the number must not be negative"
        )));
    }
    let is_due = call.borrow_mut().push(one)?;
    if is_due { consult(lua, call, None) } else { Ok(()) }
}

fn repeat(lua: &Lua, call: &Shared, times: i64, body: &Function) -> Result<()> {
    if times <= 0 {
        return Ok(());
    }
    call.borrow_mut().open_loop();
    body.call::<()>(())?;
    let is_due = call.borrow_mut().close_loop(times)?;
    if is_due { consult(lua, call, None) } else { Ok(()) }
}

fn ask(lua: &Lua, shared: &Shared, name: &str, question: Query) -> Result<Answer> {
    {
        let mut call = shared.borrow_mut();
        if let Some(answer) = call.recall(question) {
            return Ok(answer);
        }
        if call.is_in_loop() && !question.is_about_start() {
            return Err(Error::runtime(format!(
                "the body of agent:loop is run only once, so it cannot use {name}; use a for loop"
            )));
        }
        call.spend(CALL)?;
    }
    consult(lua, shared, Some(question))?;
    shared.borrow().last_answer().map_err(Error::runtime)
}

/// Hands on what the script prints, in a trace.
pub(super) fn print(lua: &Lua, call: &Shared, text: String) -> Result<()> {
    call.borrow_mut().spend(CALL + text.len() as u64)?;
    call.borrow_mut().printed = Some(text);
    consult(lua, call, None)
}

fn consult(lua: &Lua, call: &Shared, question: Option<Query>) -> Result<()> {
    if call.borrow().is_traced {
        call.borrow_mut().line = current_line(lua);
    }
    call.borrow_mut().question = question;
    let consult = call.borrow().consult.clone();
    consult.map_or(Ok(()), |consult| consult.call(()))
}
