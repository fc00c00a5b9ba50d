//! The ways into a script: its top level is run, and then `phase` or `bound`.

use super::agent::METHODS;
use super::library::PRIMITIVES;
use super::state::{Flow, Machine, Val};
use crate::domain::{Answer, Domain, Number, Operation};
use crate::guard::Guard;
use crate::memory::Kept;
use crate::syntax::{Function, Plain};
use crate::value::{Builtin, TableId, Value};

/// The real sandbox takes a memory that is deeper, and twice as large.
const MEMORY_DEPTH: usize = 16;
const MEMORY_BYTES: usize = 32 << 10;

/// What has been copied into a memory: its tables, each with its guard, and about its size.
#[derive(Default)]
struct Copied {
    tables: Vec<(TableId, Guard)>,
    bytes: usize,
}

fn is_plain<U>(value: &Value<U>) -> bool {
    matches!(value, Value::Nil | Value::Boolean(_) | Value::Number(_) | Value::Text(_))
}

fn bytes<U>(value: &Value<U>) -> usize {
    if let Value::Text(text) = value { 9 + text.len() } else { 9 }
}

/// A script with all that it needs to run.
pub(crate) struct Code {
    pub(crate) prelude: &'static Function,
    pub(crate) script: Function,
    pub(crate) params: Vec<(String, Plain)>,
}

impl<'p, D: Domain> Machine<'p, D> {
    fn table_of(&mut self, fields: Vec<(&str, Val<D>)>) -> Flow<Val<D>, D> {
        let table = self.new_table();
        for (name, value) in fields {
            self.raw_set(table, Value::text(name), value)?;
        }
        Ok(Value::Table(table))
    }

    /// Runs the top level. Gives its global function `name` or nil, and an agent.
    fn start(&mut self, code: &'p Code, name: &str) -> Flow<[Val<D>; 2], D> {
        let builtin = |name, builtin| (name, Value::Builtin(builtin));
        let methods = METHODS.map(|name| builtin(name, Builtin::Agent(name)));
        let params = code.params.iter().map(|(name, value)| (name.as_str(), value.clone().into()));
        let mut given =
            Vec::from(PRIMITIVES.map(|(name, _)| builtin(name, Builtin::Primitive(name))));
        given.push(builtin("floor", Builtin::Operation(Operation::Floor)));
        given.push(builtin("ceil", Builtin::Operation(Operation::Ceiling)));
        given.push(("methods", self.table_of(methods.into())?));
        given.push(("replaced", self.table_of(params.collect())?));
        let (prelude, given) = (self.closure(code.prelude, Vec::new()), self.table_of(given)?);
        let made = self.call(prelude, vec![given])?;
        let Ok([Value::Table(globals), agent, strings]) = <[_; 3]>::try_from(made) else {
            return self.refuse("the library");
        };
        self.strings = strings;
        let script = self.closure(&code.script, Vec::new());
        self.call(script, vec![Value::Table(globals)])?;
        Ok([self.declared(globals, name), agent])
    }

    /// As in the sandbox, a name in other letter case counts if there is no better.
    fn declared(&self, globals: TableId, wanted: &str) -> Val<D> {
        let entries = self.tables[globals].entries.iter();
        let similar = entries.filter_map(|(key, cell)| match (key, self.read(*cell)) {
            (Value::Text(name), function @ (Value::Closure(_) | Value::Builtin(_))) => {
                name.eq_ignore_ascii_case(wanted.as_bytes()).then_some((name, function))
            }
            _ => None,
        });
        let best = similar.min_by_key(|&(name, _)| (**name != *wanted.as_bytes(), name));
        best.map_or(Value::Nil, |(_, function)| function)
    }

    pub(crate) fn phase(
        &mut self,
        code: &'p Code,
        index: Number<D::Unknown>,
        memory: &Kept<D::Unknown>,
    ) -> Flow<Kept<D::Unknown>, D> {
        let [phase, agent] = self.start(code, "phase")?;
        let memory = self.recall(memory)?;
        self.set(agent.clone(), Value::text("memory"), memory)?;
        self.call(phase, vec![Value::Number(index), agent.clone()])?;
        let memory = self.get(agent, Value::text("memory"))?;
        self.line = 0;
        self.map(memory.clone(), &mut |this, one| match one {
            Value::Table(_) => Ok(Value::Nil),
            _ => this.refuse("an agent.memory that is no table"),
        })?;
        self.keep(memory, Guard::TRUE, 0, &mut Copied::default())
    }

    pub(crate) fn bound(
        &mut self,
        code: &'p Code,
        arguments: [Number<D::Unknown>; 3],
    ) -> Flow<Answer<D::Unknown>, D> {
        let [bound, _] = self.start(code, "bound")?;
        if bound == Value::Nil {
            return Ok(Answer::Nil);
        }
        let mut arguments = Vec::from(arguments.map(Value::Number));
        arguments.push(Value::Nil);
        let result = self.apply(bound, arguments)?;
        let result = self.map(result, &mut |this, one| match one {
            Value::Nil | Value::Number(_) => Ok(one),
            _ => this.error("bound gives no number of rounds"),
        })?;
        let answer =
            |value| if let Value::Number(n) = value { Answer::Number(n) } else { Answer::Nil };
        Ok(match result {
            Value::Choice(cases) => Answer::Cases(
                cases.iter().map(|(guard, one)| (*guard, answer(one.clone()))).collect(),
            ),
            one => answer(one),
        })
    }

    fn recall(&mut self, kept: &Kept<D::Unknown>) -> Flow<Val<D>, D> {
        Ok(match kept {
            Kept::Plain(value) => value.clone(),
            Kept::Table(entries) => {
                let table = self.new_table();
                for (key, kept) in entries {
                    let (value, cell) = (self.recall(kept)?, self.add_entry(table, key.clone()));
                    self.write(cell, value);
                }
                Value::Table(table)
            }
            Kept::Choice(cases) => {
                let cases = cases.iter().map(|(guard, kept)| Ok((*guard, self.recall(kept)?)));
                Value::Choice(cases.collect::<Flow<_, D>>()?)
            }
        })
    }

    /// Copies a value that is in the memory under `guard`.
    fn keep(
        &mut self,
        value: Val<D>,
        guard: Guard,
        depth: usize,
        seen: &mut Copied,
    ) -> Flow<Kept<D::Unknown>, D> {
        seen.bytes += bytes(&value);
        if seen.bytes > MEMORY_BYTES {
            return self.refuse("so large a memory");
        }
        let table = match value {
            Value::Choice(cases) => {
                let mut kept = Vec::new();
                for (inner, one) in cases.iter() {
                    let both = self.and(guard, *inner);
                    kept.push((*inner, self.keep(one.clone(), both, depth, seen)?));
                }
                return Ok(Kept::Choice(kept));
            }
            Value::Table(table) if depth < MEMORY_DEPTH && !self.tables[table].is_sealed => table,
            _ if is_plain(&value) => return Ok(Kept::Plain(value)),
            _ => return self.reject(guard).map(|()| Kept::Plain(Value::Nil)),
        };
        let mut is_wrong = self.when_true(&self.read(self.tables[table].events));
        for &(_, other) in seen.tables.iter().filter(|(other, _)| *other == table) {
            is_wrong = self.or(is_wrong, other);
        }
        let is_wrong = self.and(guard, is_wrong);
        self.reject(is_wrong)?;
        seen.tables.push((table, guard));
        let mut entries = Vec::new();
        for (key, cell) in self.tables[table].entries.clone() {
            if self.cells[cell].value == Value::Nil {
                continue;
            }
            if !is_plain(&key) {
                self.reject(guard)?;
                continue;
            }
            seen.bytes += bytes(&key);
            entries.push((key, self.keep(self.read(cell), guard, depth + 1, seen)?));
        }
        Ok(Kept::Table(entries))
    }

    fn reject(&mut self, guard: Guard) -> Flow<(), D> {
        let what = "a memory that is no small tree of plain values";
        self.branch(guard, &mut |this, holds| {
            if holds { this.refuse(what) } else { Ok(Vec::new()) }
        })?;
        Ok(())
    }
}
