//! One thread's interpreter for one script.

use super::call::{Call, Shared};
use super::compile::Compiled;
use super::fault::{Fault, SANDBOX, current_line, line_in_script};
use super::memo::{Answers, Memo, Pool};
use super::memory::{self, Kept};
use super::meter::{Cause, MEMORY, TICK};
use super::numbers::{self, Number, Objects, WrapLine};
use super::text::{Facts, readable};
use super::{keys, methods, params};
use crate::agent::parts::{Deed, Memory, MemoryId};
use crate::{Agent, Error, Limit, Params, Round, Setting, Stop};
use mlua::{
    DebugEvent, Function, HookTriggers, IntoLuaMulti, Lua, MultiValue, StdLib, Table, Value,
    VmState,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// So many values of `bound` are remembered.
const MAX_BOUNDS: usize = 1 << 12;

pub(super) struct Machine {
    lua: Lua,
    call: Shared,
    script: Compiled,
    wrap_line: WrapLine,
    entries: Entries,
    /// What is known of the script with the parameters that it has now.
    memo: Memo,
    bounds: FxHashMap<([i64; 3], Option<i64>), Option<Round>>,
}

/// The Lua text that precedes a library, and gives it `table.insert`, `table.remove` and `table.sort`.
#[doc(hidden)]
pub const LISTS: &str = include_str!("lists.lua");

/// The ways in, from `sandbox.lua`.
struct Entries {
    globals: Function,
    phase: Function,
    call: Function,
    set_params: Function,
    describe: Function,
    names: Function,
}

/// One phase to perform.
#[derive(Clone, Copy)]
pub(super) struct Phase<'a> {
    /// The name of its function, as the script spells it.
    pub(super) function: &'a str,
    pub(super) index: u64,
    /// The first phase that is sure to do the same, under which the memo keeps it.
    pub(super) like: u64,
    /// Repeating phases are compared step by step, so questions between the steps must not shape them.
    pub(super) folds: bool,
    /// The instructions that it may take, if not as many as usual.
    pub(super) allowance: Option<u64>,
}

/// How a call is run. A call that failed is run again in the other ways, for a better message.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    Checked,
    /// Noting the line all the time. Lua knows none when memory runs out, or after a tail call.
    ByLines,
    /// With Lua's own operators, which name the variable that is no number.
    AsWritten,
}

impl Machine {
    pub(super) fn new(text: &str) -> Result<Self, Fault> {
        let lua = Lua::new_with(StdLib::MATH | StdLib::STRING | StdLib::TABLE, Default::default())?;
        lua.set_memory_limit(MEMORY)?;
        let call = Shared::default();

        let wrap_line = WrapLine::default();
        let script = Compiled::new(&lua, text, &numbers::install(&lua, &wrap_line)?)?;

        let shared = call.clone();
        let sorted_keys =
            lua.create_function(move |lua, table| keys::sorted(lua, &shared, &table))?;
        let shared = call.clone();
        let spend =
            lua.create_function(move |_, cost: f64| shared.borrow_mut().spend(cost as u64))?;
        let shared = call.clone();
        let note_line = lua.create_function(move |lua, error: Value| {
            let mut call = shared.borrow_mut();
            call.line = current_line(lua).or(call.line);
            Ok(error)
        })?;
        let shared = call.clone();
        let output = lua.create_function(move |lua, text: mlua::String| {
            methods::print(lua, &shared, readable(&text.as_bytes()))
        })?;
        let (globals, phase, call_global, set_params, describe, names) = lua
            .load([LISTS, include_str!("sandbox.lua")].concat())
            .set_name(format!("={SANDBOX}"))
            .call((methods::table(&lua, &call)?, sorted_keys, spend, note_line, output))?;
        let entries = Entries { globals, phase, call: call_global, set_params, describe, names };
        let memo = Memo::new(Arc::default());
        Ok(Self { lua, call, script, wrap_line, entries, memo, bounds: FxHashMap::default() })
    }

    /// What the script's text shows.
    pub(super) fn facts(&self) -> &Facts {
        &self.script.facts
    }

    /// The first line on which the script has been seen to rely on integers that wrap round.
    pub(super) fn wrap_line(&self) -> Option<usize> {
        self.wrap_line.get()
    }

    /// The globals, the members of the libraries and the methods of the agent, in no order.
    pub(super) fn names(&self) -> mlua::Result<Vec<String>> {
        self.entries.names.call(())
    }

    /// The first result of one of the script's global functions, which may take so many instructions.
    pub(super) fn call<T: mlua::FromLua>(
        &self,
        function: &str,
        arguments: impl FnOnce(&Lua) -> mlua::Result<MultiValue>,
        instructions: u64,
    ) -> Result<T, Fault> {
        self.lua.set_app_data(Objects::default());
        let mut call = Call::default();
        call.meter.allowance = Some(instructions);
        let arguments = (function, arguments(&self.lua)?);
        Ok(self.lua.unpack(self.enter(
            &mut call,
            &self.entries.call,
            arguments,
            Run::Checked,
        )?)?)
    }

    /// Makes it the machine of the script that has this pool and these parameters.
    pub(super) fn serve(&mut self, pool: &Arc<Pool>, params: &Params) -> Result<(), Fault> {
        if !Arc::ptr_eq(&self.memo.pool, pool) {
            self.lua.remove_global_hook();
            self.entries.set_params.call::<()>(params::to_lua(&self.lua, params)?)?;
            self.memo = Memo::new(pool.clone());
            self.bounds.clear();
        }
        Ok(())
    }

    /// What running the top level leaves.
    pub(super) fn globals(&self) -> Result<Table, Fault> {
        Ok(self.lua.unpack(self.evaluate(&self.entries.globals, ())?)?)
    }

    /// The value of the script's function `bound`.
    pub(super) fn bound(&mut self, name: &str, setting: &Setting) -> Result<Option<Round>, Fault> {
        let d = setting.distance.get();
        let level = setting.level().get();
        let kappa = setting.kappa.get();
        let key = ([d, level, kappa], setting.nodes);
        if let Some(&known) = self.bounds.get(&key) {
            return Ok(known);
        }
        let value = self.evaluate(&self.entries.call, (name, d, level, kappa, setting.nodes))?;
        let wrong = |what: &str| {
            let function = self.globals().ok().and_then(|all| all.raw_get::<Function>(name).ok());
            let line = function.and_then(|function| function.info().line_defined);
            Err(Fault { line, ..Fault::mistake(&format!("bound({d}, {level}, {kappa}) {what}")) })
        };
        let rounds = match Number::of(&value) {
            None if value.is_nil() => None,
            Some(Number::Float(f64::INFINITY)) => None,
            Some(Number::Integer(rounds @ 0..)) => Some(rounds),
            Some(Number::Float(rounds @ 0.0..numbers::FLOATS_END)) => Some(rounds as Round),
            Some(large) if large > Number::Integer(0) => {
                return wrong("overflows 63 bits; use a smaller distance, kappa or label");
            }
            _ => return wrong("is no number of rounds; return one, or nil for no claim"),
        };
        if self.bounds.len() < MAX_BOUNDS {
            self.bounds.insert(key, rounds);
        }
        Ok(rounds)
    }

    /// Performs a phase. The inner result is the agent's, and the outer one the script's.
    pub(super) fn phase(
        &mut self,
        phase: Phase<'_>,
        agent: &mut Agent<'_>,
    ) -> Result<Result<(), Stop>, Fault> {
        let mut answers = Answers::new();
        let mut edge = None;
        if agent.watcher.is_none() {
            match self.memo.follow(phase.like, agent, &mut answers) {
                Ok(unknown @ Some(_)) => edge = unknown,
                done => return Ok(done.map(drop)),
            }
        }
        let before = self.recall(agent.cursor.memory)?;
        let known = answers.len();
        let mut call = Call::new(answers, phase.folds, agent);
        call.meter.allowance = phase.allowance;
        let returned = self.interpret(&mut call, phase, &before, agent, Run::Checked);
        let has_returned = returned.is_ok();
        let ended = match (returned.and_then(|memory| self.keep(memory, agent)), call.stop.take()) {
            (Ok(kept), _) => Ok(call.finish(agent, kept)),
            (Err(fault), Some(Stop::Failed(error))) => match *error {
                Error::Algorithm(message) => {
                    Err(Fault { line: fault.line, ..Fault::mistake(&message) })
                }
                other => Ok(Err(other.into())),
            },
            (Err(_), Some(stop)) => Ok(Err(stop)),
            // The script runs ahead of the agent, which may reach a limit before the fault.
            (Err(fault), None) => {
                call.perform(agent).map_or_else(|stop| Ok(Err(stop)), |()| Err(fault))
            }
        };
        if let Some(edge) = edge {
            self.memo.extend(edge, std::mem::take(&mut call.nodes), &call.answers[known..], agent);
        }
        ended.map_err(|mut fault| {
            if !has_returned && phase.allowance.is_none() {
                // With one more answer than it will ask for, the script never catches up with the agent.
                call.answers.push(Err(Stop::Limit(Limit::Moves)));
                fault = explain(fault, |run| {
                    let mut again = Call::new(call.answers.clone(), phase.folds, agent);
                    again.is_traced = false;
                    self.interpret(&mut again, phase, &before, agent, run).err()
                });
            }
            Fault { phase: Some(phase.index), ..fault }
        })
    }

    fn recall(&self, id: MemoryId) -> Result<Memory, Fault> {
        if id == MemoryId::default() {
            return Ok(Memory::default());
        }
        self.memo.pool.memories().get(id).ok_or_else(|| {
            Fault::mistake(
                "this cursor's memory is gone; keep the itinerary or segment that led to it",
            )
        })
    }

    /// Stores the memory that the entry `phase` returned, and tells a trace if it has changed.
    fn keep(&self, returned: Value, agent: &Agent<'_>) -> Result<Kept, Fault> {
        let memory = returned.as_table().map(|list| list.raw_get::<Value>(1)).transpose()?;
        let kept = match &memory {
            Some(memory) => {
                let bytes = memory::encode(memory)?;
                self.memo.pool.memories().insert(&bytes)
            }
            None => Kept::default(),
        };
        if let Some(watcher) = agent.watcher.filter(|_| kept.id != agent.cursor.memory) {
            let describe = |memory| self.entries.describe.call::<mlua::String>(memory);
            self.set_hook(Run::Checked)?;
            let text = memory.map(describe).transpose();
            self.call.take();
            let text = text?.map_or("{}".into(), |text| readable(&text.as_bytes()));
            watcher.at_line(None);
            agent.tell(|| Deed::Remember(text));
        }
        Ok(kept)
    }

    fn interpret(
        &self,
        call: &mut Call,
        phase: Phase<'_>,
        memory: &Memory,
        agent: &mut Agent<'_>,
        run: Run,
    ) -> Result<Value, Fault> {
        let consult = |_: &Lua, ()| {
            let mut call = self.call.borrow_mut();
            call.consult(agent).map_err(|stop| {
                call.stop = Some(stop);
                mlua::Error::runtime("stopped")
            })
        };
        self.lua.set_app_data(Objects::default());
        let memory = match memory.bytes() {
            [] => Value::Nil,
            mut bytes => memory::decode(&self.lua, &mut bytes)?,
        };
        self.lua.scope(|scope| {
            call.consult = Some(scope.create_function_mut(consult)?);
            let arguments = (phase.function, phase.index, memory, call.is_traced);
            Ok(self.enter(call, &self.entries.phase, arguments, run))
        })?
    }

    /// A call that has no agent.
    fn evaluate(
        &self,
        entry: &Function,
        arguments: impl IntoLuaMulti + Copy,
    ) -> Result<Value, Fault> {
        let enter = |run| {
            self.lua.set_app_data(Objects::default());
            self.enter(&mut Call::default(), entry, arguments, run)
        };
        enter(Run::Checked).map_err(|fault| explain(fault, |run| enter(run).err()))
    }

    fn enter(
        &self,
        call: &mut Call,
        entry: &Function,
        arguments: impl IntoLuaMulti,
        run: Run,
    ) -> Result<Value, Fault> {
        self.set_hook(run)?;
        let Compiled { written, checked, .. } = &self.script;
        let script = if run == Run::AsWritten { written } else { checked };
        std::mem::swap(call, &mut self.call.borrow_mut());
        let result = entry.call::<(bool, Value)>((script, arguments));
        std::mem::swap(call, &mut self.call.borrow_mut());
        let fault = match result {
            Ok((true, value)) => return Ok(value),
            Ok((false, Value::Error(error))) => Fault::from(*error),
            Ok((false, Value::String(text))) if text == "not enough memory" => Cause::Memory.into(),
            Ok((false, Value::String(text))) => Fault::mistake(&readable(&text.as_bytes())),
            Ok((false, error @ (Value::Table(_) | Value::Function(_)))) => {
                Fault::mistake(&format!("error with a {}", error.type_name()))
            }
            Ok((false, error)) => Fault::mistake(&error.to_string()?),
            Err(error) => error.into(),
        };
        let fault = call.fault.take().unwrap_or(fault);
        if fault.cause == Cause::Memory {
            self.lua.set_app_data(Objects::default());
            self.lua.gc_collect()?;
        }
        Err(Fault { line: fault.line.or(call.line), ..fault })
    }

    /// Setting the hook restarts its count, so that a call is metered alike whatever came before.
    fn set_hook(&self, run: Run) -> mlua::Result<()> {
        let mut triggers = HookTriggers::new().every_nth_instruction(TICK);
        triggers.every_line = run == Run::ByLines;
        let call = self.call.clone();
        self.lua.set_global_hook(triggers, move |lua, debug| {
            let mut call = call.borrow_mut();
            if debug.event() == DebugEvent::Line {
                call.line = line_in_script(debug).or(call.line);
            } else if let Err(cause) = call.meter.tick() {
                call.line = current_line(lua);
                return Err(call.abort(cause));
            }
            Ok(VmState::Continue)
        })
    }
}

/// Adds to a fault what running the call `again` shows.
fn explain(mut fault: Fault, mut again: impl FnMut(Run) -> Option<Fault>) -> Fault {
    if fault.line.is_none() && fault.cause != Cause::Interrupted {
        fault.line = again(Run::ByLines).and_then(|again| again.line);
    }
    if let Cause::Mistake(ours) = &fault.cause
        && ours.starts_with("attempt to perform")
        && let Some(theirs) = again(Run::AsWritten)
        && matches!(&theirs.cause, Cause::Mistake(message) if message.starts_with(ours))
    {
        return Fault { line: theirs.line.or(fault.line), ..theirs };
    }
    fault
}
