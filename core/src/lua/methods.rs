//! The methods of the agent, as a script sees them. They are Rust functions, so that a tail call to one
//! leaves the script's line on the stack.

use super::machine::Shared;
use super::memo::{Answer, Question};
use super::numbers::{natural, to_lua, whole};
use crate::{Direction, Move};
use mlua::{Error, Function, Lua, Result, Table, Value};

/// What a new question or a move of no length counts as, in instructions. It also bounds the answers
/// that a phase has to keep.
const CALL: u64 = 50;

type MakeMove = fn(i64) -> Move;
type MakeQuestion = fn(&str, &Value) -> Result<Question>;

const QUESTIONS: [(&str, MakeQuestion); 11] = [
    ("level", |_, _| Ok(Question::Level)),
    ("kappa", |_, _| Ok(Question::Kappa)),
    ("distance", |_, _| Ok(Question::Distance)),
    ("offset", |_, _| Ok(Question::Offset)),
    ("cycle", |_, _| Ok(Question::Cycle)),
    ("colour", |name, stride| whole(name, stride).map(Question::Colour)),
    ("color", |name, stride| whole(name, stride).map(Question::Colour)),
    ("label", |name, offset| whole(name, offset).map(Question::Label)),
    ("port", |name, offset| whole(name, offset).map(Question::Port)),
    ("position_bit", |name, index| {
        Ok(Question::PositionBit(natural(name, index)?.to_u64().unwrap_or(u64::MAX)))
    }),
    ("path_end", |name, side| match whole(name, side)? {
        1 => Ok(Question::PathEnd(Direction::Forward)),
        -1 => Ok(Question::PathEnd(Direction::Backward)),
        _ => Err(Error::runtime("path_end needs 1 for forward, or -1 for backward")),
    }),
];

pub(super) fn table(lua: &Lua, turn: &Shared) -> Result<Table> {
    let methods = lua.create_table()?;
    let moves: [(_, MakeMove); 3] =
        [("walk", Move::Walk), ("wait", Move::Wait), ("sweep", Move::Sweep)];
    for (name, make) in moves {
        let turn = turn.clone();
        let method = move |_: &Lua, (IsTable(colon), size): (IsTable, Value)| {
            check_colon(name, colon)?;
            match whole(name, &size)? {
                0 => turn.borrow_mut().spend(CALL),
                size => make_move(&turn, make(size)),
            }
        };
        methods.set(name, lua.create_function(method)?)?;
    }
    for (name, make) in QUESTIONS {
        let turn = turn.clone();
        let method = move |lua: &Lua, (IsTable(colon), argument): (IsTable, Value)| {
            check_colon(name, colon)?;
            match ask(&turn, name, make(name, &argument)?)? {
                Answer::Nil => Ok(Value::Nil),
                Answer::Integer(number) => Ok(Value::Integer(number)),
                Answer::Label(label) => to_lua(lua, &turn, label),
            }
        };
        methods.set(name, lua.create_function(method)?)?;
    }
    let turn = turn.clone();
    let method = move |_: &Lua, (IsTable(colon), times, body): (IsTable, Value, Value)| {
        check_colon("loop", colon)?;
        let no_body =
            || Error::runtime("loop needs a body, as in agent:loop(n, function() ... end)");
        repeat(&turn, whole("loop", &times)?, body.as_function().ok_or_else(no_body)?)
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

fn make_move(turn: &Shared, one: Move) -> Result<()> {
    if let Move::Wait(rounds @ ..0) = one {
        return Err(Error::runtime(format!(
            "cannot wait {rounds} rounds; the number must not be negative"
        )));
    }
    let is_due = turn.borrow_mut().push(one)?;
    if is_due { consult(turn, None) } else { Ok(()) }
}

fn repeat(turn: &Shared, times: i64, body: &Function) -> Result<()> {
    if times <= 0 {
        return Ok(());
    }
    turn.borrow_mut().open_loop();
    body.call::<()>(())?;
    let is_due = turn.borrow_mut().close_loop(times)?;
    if is_due { consult(turn, None) } else { Ok(()) }
}

fn ask(shared: &Shared, name: &str, question: Question) -> Result<Answer> {
    {
        let mut turn = shared.borrow_mut();
        if let Some(answer) = turn.recall(question) {
            return Ok(answer);
        }
        if turn.is_in_loop() && !question.is_about_start() {
            return Err(Error::runtime(format!(
                "the body of agent:loop is run only once, so it cannot use {name}; use a for loop"
            )));
        }
        turn.spend(CALL)?;
    }
    consult(shared, Some(question))?;
    shared.borrow().last_answer().map_err(Error::runtime)
}

fn consult(turn: &Shared, question: Option<Question>) -> Result<()> {
    turn.borrow_mut().question = question;
    let consult = turn.borrow().consult.clone();
    consult.map_or(Ok(()), |consult| consult.call(()))
}
