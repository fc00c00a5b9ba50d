//! The ways into a script. As in the sandbox, each call runs the top level afresh, and then `phase` or `bound`.

use super::state::{Flow, Machine, Val};
use crate::builtin::{Builtin, Method, Primitive};
use crate::domain::{Answer, Domain, Number, Operation};
use crate::ir::{Function, NO_LINE, Plain};
use crate::memory::Kept;
use crate::value::{TableId, Value};

/// A script with all that it needs to run.
pub(crate) struct Code {
    pub(crate) prelude: &'static Function,
    pub(crate) script: Function,
    pub(crate) params: Vec<(String, Plain)>,
}

/// What the top level has left.
struct Loaded<V> {
    globals: TableId,
    agent: V,
}

impl<'p, D: Domain> Machine<'p, D> {
    fn table_of<'n>(
        &mut self,
        fields: impl IntoIterator<Item = (&'n str, Val<D>)>,
    ) -> Flow<Val<D>, D> {
        let table = self.new_table();
        for (name, value) in fields {
            self.raw_set(table, Value::text(name), value)?;
        }
        Ok(Value::Table(table))
    }

    /// The globals of `prelude.lua`.
    fn primitives(&mut self, code: &Code) -> Flow<Val<D>, D> {
        let methods = Method::all().map(|it| (it.name(), Value::Builtin(Builtin::Agent(it))));
        let params = code.params.iter().map(|(name, value)| (name.as_str(), value.clone().into()));
        let primitives = Primitive::NAMED.map(|(name, it)| (name, Builtin::Primitive(it)));
        let roundings = [("floor", Operation::Floor), ("ceil", Operation::Ceiling)]
            .map(|(name, it)| (name, Builtin::Operation(it)));
        let functions = primitives.into_iter().chain(roundings);
        let tables = [("methods", self.table_of(methods)?), ("replaced", self.table_of(params)?)];
        self.table_of(functions.map(|(name, it)| (name, Value::Builtin(it))).chain(tables))
    }

    /// Runs the library, and then the script's top level.
    fn load(&mut self, code: &'p Code) -> Flow<Loaded<Val<D>>, D> {
        let primitives = self.primitives(code)?;
        let prelude = self.closure(code.prelude, Vec::new());
        let made = self.call(prelude, vec![primitives])?;
        let Ok([Value::Table(globals), agent, string_methods]) = <[_; 3]>::try_from(made) else {
            return self.refuse("the library");
        };
        self.string_methods = string_methods;
        let script = self.closure(&code.script, Vec::new());
        // The first is `_ENV`. The second is the top level's `...`, which in the sandbox is the globals too.
        self.call(script, vec![Value::Table(globals); 2])?;
        Ok(Loaded { globals, agent })
    }

    /// A global function, or nil. As in the sandbox, a name in other letter case counts if there is no better.
    fn global_function(&self, globals: TableId, wanted: &str) -> Val<D> {
        let entries = self.tables[globals].entries.iter();
        let similar = entries.filter_map(|(key, cell)| match (key, self.read(*cell)) {
            (Value::Text(name), value) if value.is_function() => {
                name.eq_ignore_ascii_case(wanted.as_bytes()).then_some((name, value))
            }
            _ => None,
        });
        let best = similar.min_by_key(|&(name, _)| (**name != *wanted.as_bytes(), name));
        best.map_or(Value::Nil, |(_, function)| function)
    }

    /// Runs one phase, and gives the memory after it.
    pub(crate) fn phase(
        &mut self,
        code: &'p Code,
        index: Number<D::Unknown>,
        memory: &Kept<D::Unknown>,
    ) -> Flow<Kept<D::Unknown>, D> {
        let Loaded { globals, agent } = self.load(code)?;
        let phase = self.global_function(globals, "phase");
        let memory = self.recall(memory)?;
        self.set(agent.clone(), Value::text("memory"), memory)?;
        self.call(phase, vec![Value::Number(index), agent.clone()])?;
        let memory = self.get(agent, Value::text("memory"))?;
        self.line = NO_LINE;
        self.remember(memory)
    }

    /// The value of the script's `bound`, or nil if it has none.
    pub(crate) fn bound(
        &mut self,
        code: &'p Code,
        arguments: [Number<D::Unknown>; 3],
    ) -> Flow<Answer<D::Unknown>, D> {
        let Loaded { globals, .. } = self.load(code)?;
        let bound = self.global_function(globals, "bound");
        if bound == Value::Nil {
            return Ok(Answer::Nil);
        }
        // The last argument is the number of nodes, which is nil on the infinite line.
        let arguments = arguments.into_iter().map(Value::Number).chain([Value::Nil]).collect();
        let result = self.apply(bound, arguments)?;
        let result = self.map(result, &mut |this, one| match one {
            Value::Nil
            | Value::Number(Number::Integer(0..) | Number::Float(0.0..) | Number::Unknown(_)) => {
                Ok(one)
            }
            _ => this.error("bound gives no number of rounds"),
        })?;
        let answer = |value: &Val<D>| match value {
            Value::Number(rounds) => Answer::Number(rounds.clone()),
            _ => Answer::Nil,
        };
        Ok(match &result {
            Value::Choice(cases) => {
                Answer::Cases(cases.iter().map(|(guard, one)| (*guard, answer(one))).collect())
            }
            one => answer(one),
        })
    }
}
