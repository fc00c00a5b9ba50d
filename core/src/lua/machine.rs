//! One thread's interpreter for one script.

use super::declarations::Declarations;
use super::fault::{Cause, Fault, SANDBOX, SCRIPT};
use super::memo::{Answers, Memo, Pool};
use super::meter::{MEMORY, TICK};
use super::turn::Turn;
use super::{keys, methods, numbers};
use crate::{Agent, Error, Round, Setting, Stop};
use mlua::{
    ChunkMode, DebugEvent, Function, HookTriggers, IntoLuaMulti, Lua, StdLib, Value, VmState,
};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// So many values of `bound` are remembered.
const MAX_BOUNDS: usize = 1 << 12;

/// The call in progress, which the interpreter's callbacks share.
pub(super) type Shared = Rc<RefCell<Turn>>;

pub(super) struct Machine {
    lua: Lua,
    turn: Shared,
    /// The three ways in, from `sandbox.lua`.
    globals: Function,
    phase: Function,
    bound: Function,
    memo: Memo,
    bounds: FxHashMap<([i64; 3], Option<i64>), Option<Round>>,
}

/// Whether the line is noted all the time. That is slow, but Lua knows no line when memory runs out,
/// or after a tail call.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trace {
    Off,
    Lines,
}

impl Machine {
    pub(super) fn new(text: &str, pool: Arc<Pool>) -> Result<Self, Fault> {
        let lua = Lua::new_with(StdLib::MATH | StdLib::STRING | StdLib::TABLE, Default::default())?;
        lua.set_memory_limit(MEMORY)?;
        let turn = Shared::default();
        numbers::install(&lua, &turn)?;

        // The globals are an argument of the compiled text, so that each call can have new ones.
        let first_line = if text.starts_with('#') { "--" } else { "" };
        let script = lua
            .load(format!("local _ENV = ...; {first_line}{text}"))
            .set_name(format!("={SCRIPT}"))
            .set_mode(ChunkMode::Text)
            .set_environment(lua.create_table()?)
            .into_function()?;
        let (sorter, spender, witness) = (turn.clone(), turn.clone(), turn.clone());
        let sorted_keys =
            lua.create_function(move |lua, table| keys::sorted(lua, &sorter, &table))?;
        let spend =
            lua.create_function(move |_, cost: f64| spender.borrow_mut().spend(cost as u64))?;
        let note_line = lua.create_function(move |lua, error: Value| {
            let mut turn = witness.borrow_mut();
            turn.line = current_line(lua).or(turn.line);
            Ok(error)
        })?;
        let (globals, phase, bound) = lua
            .load(include_str!("sandbox.lua"))
            .set_name(format!("={SANDBOX}"))
            .call((script, methods::table(&lua, &turn)?, sorted_keys, spend, note_line))?;
        let (memo, bounds) = (Memo::new(pool), FxHashMap::default());
        Ok(Self { lua, turn, globals, phase, bound, memo, bounds })
    }

    pub(super) fn declarations(&self, text: &str) -> Result<Declarations, Fault> {
        let globals = self.evaluate(&self.globals, ())?;
        Declarations::read(&self.lua.unpack(globals)?, text)
    }

    /// The value of the script's function `bound`.
    pub(super) fn bound(&mut self, name: &str, setting: &Setting) -> Result<Option<Round>, Fault> {
        let [d, level, kappa] =
            [setting.distance.get(), setting.level().get(), setting.kappa.get()];
        let key = ([d, level, kappa], setting.nodes);
        if let Some(&known) = self.bounds.get(&key) {
            return Ok(known);
        }
        let value = self.evaluate(&self.bound, (name, d, level, kappa, setting.nodes))?;
        // Lua's integers wrap round silently. The same sum in floats shows whether they did.
        let floats = (name, d as f64, level as f64, kappa as f64, setting.nodes);
        let overflows =
            |value: &Value| value.as_number().is_some_and(|size| size >= 2_f64.powi(63));
        let wraps = || self.evaluate(&self.bound, floats).is_ok_and(|value| overflows(&value));
        let wrong = |what: String| {
            let place = self.evaluate(&self.globals, ()).ok().and_then(|globals| {
                globals.as_table()?.raw_get::<Function>(name).ok()?.info().line_defined
            });
            Fault { line: place, ..Fault::mistake(&format!("bound({d}, {level}, {kappa}) {what}")) }
        };
        let rounds = match value {
            Value::Nil | Value::Number(f64::INFINITY) => None,
            _ if overflows(&value) || value.is_integer() && wraps() => {
                return Err(wrong(
                    "overflows 63 bits; use a smaller distance, kappa or label".into(),
                ));
            }
            Value::Integer(rounds @ 0..) => Some(rounds),
            Value::Number(rounds @ 0.0..) => Some(rounds as Round),
            _ => {
                return Err(wrong(
                    "is no number of rounds; return one, or nil for no claim".into(),
                ));
            }
        };
        if self.bounds.len() < MAX_BOUNDS {
            self.bounds.insert(key, rounds);
        }
        Ok(rounds)
    }

    /// Performs a phase. The inner result is the agent's, and the outer one the script's.
    pub(super) fn phase(
        &mut self,
        declared: &Declarations,
        index: u64,
        agent: &mut Agent<'_>,
    ) -> Result<Result<(), Stop>, Fault> {
        let mut answers = Answers::new();
        let edge = match self.memo.follow(index, agent, &mut answers) {
            Ok(Some(edge)) => edge,
            done => return Ok(done.map(drop)),
        };
        // Repeating phases are compared step by step, so questions between the steps must not shape them.
        let folds = declared.repeats_from.is_none_or(|from| index < from);
        let known = answers.len();
        let mut turn = Turn::new(answers, folds);
        let ended = self.interpret(&mut turn, &declared.phase, index, agent, Trace::Off);
        let ended = match (ended, turn.stop.take()) {
            (Ok(()), _) => Ok(turn.finish(agent)),
            (Err(fault), Some(Stop::Failed(error))) => match *error {
                Error::Algorithm(message) => {
                    Err(Fault { line: fault.line, ..Fault::mistake(&message) })
                }
                other => Ok(Err(other.into())),
            },
            (Err(_), Some(stop)) => Ok(Err(stop)),
            // The script runs ahead of the agent, which may reach a limit before the fault.
            (Err(fault), None) => {
                turn.perform(agent).map_or_else(|stop| Ok(Err(stop)), |()| Err(fault))
            }
        };
        self.memo.extend(edge, std::mem::take(&mut turn.nodes), &turn.answers[known..]);
        ended.map_err(|mut fault| {
            if fault.line.is_none() {
                // With one more answer than it will ask for, the script never catches up with the agent.
                turn.answers.push(Err(Stop::Limit(crate::Limit::Moves)));
                let mut again = Turn::new(turn.answers, folds);
                _ = self.interpret(&mut again, &declared.phase, index, agent, Trace::Lines);
                fault.line = again.line;
            }
            Fault { phase: Some(index), ..fault }
        })
    }

    fn interpret(
        &self,
        turn: &mut Turn,
        name: &str,
        index: u64,
        agent: &mut Agent<'_>,
        trace: Trace,
    ) -> Result<(), Fault> {
        let consult = |_: &Lua, ()| {
            let mut turn = self.turn.borrow_mut();
            turn.consult(agent).map_err(|stop| {
                turn.stop = Some(stop);
                mlua::Error::runtime("stopped")
            })
        };
        self.lua.scope(|scope| {
            turn.consult = Some(scope.create_function_mut(consult)?);
            Ok(self.call(turn, &self.phase, (name, index), trace).map(drop))
        })?
    }

    /// A call that has no agent.
    fn evaluate(
        &self,
        entry: &Function,
        arguments: impl IntoLuaMulti + Copy,
    ) -> Result<Value, Fault> {
        match self.call(&mut Turn::default(), entry, arguments, Trace::Off) {
            Err(fault @ Fault { line: None, .. }) => {
                let mut again = Turn::default();
                _ = self.call(&mut again, entry, arguments, Trace::Lines);
                Err(Fault { line: again.line, ..fault })
            }
            result => result,
        }
    }

    fn call(
        &self,
        turn: &mut Turn,
        entry: &Function,
        arguments: impl IntoLuaMulti,
        trace: Trace,
    ) -> Result<Value, Fault> {
        self.set_hook(trace)?;
        std::mem::swap(turn, &mut self.turn.borrow_mut());
        let result = entry.call::<(bool, Value)>(arguments);
        std::mem::swap(turn, &mut self.turn.borrow_mut());
        let fault = match result {
            Ok((true, value)) => return Ok(value),
            Ok((false, Value::Error(error))) => Fault::from(*error),
            Ok((false, Value::String(text))) if text == "not enough memory" => Cause::Memory.into(),
            Ok((false, error @ (Value::Table(_) | Value::Function(_)))) => {
                Fault::mistake(&format!("error with a {}", error.type_name()))
            }
            Ok((false, error)) => Fault::mistake(&error.to_string()?),
            Err(error) => error.into(),
        };
        let fault = turn.fault.take().unwrap_or(fault);
        if fault.cause == Cause::Memory {
            self.lua.gc_collect()?;
        }
        Err(Fault { line: fault.line.or(turn.line), ..fault })
    }

    /// Setting the hook restarts its count, so that a call is metered alike whatever came before.
    fn set_hook(&self, trace: Trace) -> mlua::Result<()> {
        let mut triggers = HookTriggers::new().every_nth_instruction(TICK);
        triggers.every_line = trace == Trace::Lines;
        let turn = self.turn.clone();
        self.lua.set_global_hook(triggers, move |lua, debug| {
            let mut turn = turn.borrow_mut();
            if debug.event() == DebugEvent::Line {
                turn.line = line_in_script(debug).or(turn.line);
            } else if let Err(cause) = turn.meter.tick() {
                turn.line = current_line(lua);
                return Err(turn.abort(cause));
            }
            Ok(VmState::Continue)
        })
    }
}

fn line_in_script(frame: &mlua::Debug<'_>) -> Option<usize> {
    frame.current_line().filter(|_| frame.source().short_src.as_deref() == Some(SCRIPT))
}

/// The line of the innermost function of the script that is running.
fn current_line(lua: &Lua) -> Option<usize> {
    (0..).map_while(|level| lua.inspect_stack(level, line_in_script)).flatten().next()
}
