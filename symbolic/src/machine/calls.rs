//! Closures, and calls. A call is run in place, and the paths that return are merged at its end.

use super::state::{Flow, Frame, Machine, Val, Values};
use crate::domain::Domain;
use crate::ir::{Call, Function, Line, RETURN};
use crate::value::{CellId, Closure, Value};

/// From this depth of calls on, the domain is asked whether the paths are feasible. A recursion on unknowns
/// would otherwise go on along paths that no values take.
const DEPTH_BEFORE_PRUNING: usize = 12;
/// The real Lua runs a metamethod, an iterator or the body of `agent:loop` on the stack of C, and raises an
/// error when about 195 of those nest. It also follows only 2000 tables by `__index` or `__newindex`. The
/// exact numbers are not modelled, so the machine stops well before.
const MAX_IMPLICIT_DEPTH: usize = 150;
/// To set up so many slots counts as one step.
const SLOTS_PER_STEP: usize = 8;

impl<'p, D: Domain> Machine<'p, D> {
    pub(super) fn closure(&mut self, function: &'p Function, upvalues: Vec<CellId>) -> Val<D> {
        for &cell in &upvalues {
            self.cells[cell].is_private = false;
        }
        self.closures.push(Closure { function, upvalues: upvalues.into() });
        Value::Closure(self.closures.len() - 1)
    }

    /// `head(arguments)` or `head:method(arguments)`.
    pub(super) fn call_expression(
        &mut self,
        head: Val<D>,
        call: &'p Call,
        line: Line,
        frame: &Frame<D::Unknown>,
    ) -> Flow<Values<D>, D> {
        self.set_line(line);
        // Lua looks the method up before it evaluates the arguments.
        let (callee, object) = match &call.method {
            Some(name) => (self.get(head.clone(), Value::Text(name.clone()))?, Some(head)),
            None => (head, None),
        };
        let mut arguments = self.list(&call.arguments, frame)?;
        if let Some(object) = object {
            arguments.insert(0, object);
        }
        self.set_line(line);
        match callee {
            Value::Closure(id) if call.is_spelt_out => self.call_closure(id, arguments),
            _ => self.call(callee, arguments),
        }
    }

    /// Calls any value. It counts as a call that the script does not spell out, which errs on the safe side.
    pub(super) fn call(&mut self, callee: Val<D>, mut arguments: Values<D>) -> Flow<Values<D>, D> {
        self.spend(1)?;
        match callee {
            Value::Closure(id) => self.implicitly(|this| this.call_closure(id, arguments)),
            Value::Builtin(builtin) => self.call_builtin(builtin, arguments),
            Value::Choice(_) => {
                self.each(callee, &mut |this, one| this.call(one, arguments.clone()))
            }
            _ => {
                let handler = self.metamethod(&callee, "__call")?;
                let kind = callee.type_name();
                arguments.insert(0, callee);
                self.each(handler, &mut |this, handler| match handler {
                    Value::Nil => this.error(format!("attempt to call a {kind} value")),
                    handler => this.call(handler, arguments.clone()),
                })
            }
        }
    }

    /// Runs a step that the script does not spell out, and of which the real Lua lets only so many nest.
    pub(super) fn implicitly<T>(
        &mut self,
        run: impl FnOnce(&mut Self) -> Flow<T, D>,
    ) -> Flow<T, D> {
        if self.implicit_depth == MAX_IMPLICIT_DEPTH {
            return self.refuse("so deep a nesting of metamethods, iterators or the library");
        }
        self.implicit_depth += 1;
        let result = run(self);
        self.implicit_depth -= 1;
        result
    }

    /// The first result of a call.
    pub(super) fn apply(&mut self, callee: Val<D>, arguments: Values<D>) -> Flow<Val<D>, D> {
        let results = self.call(callee, arguments)?;
        Ok(self.first(results))
    }

    fn call_closure(&mut self, id: usize, arguments: Values<D>) -> Flow<Values<D>, D> {
        let function = self.closures[id].function;
        self.spend(1 + function.slots / SLOTS_PER_STEP)?;
        if self.depth >= DEPTH_BEFORE_PRUNING {
            self.prune()?;
        }
        // Each slot gets its cell when its variable is declared.
        let mut frame = Frame {
            slots: vec![0; function.slots],
            upvalues: self.closures[id].upvalues.clone(),
            varargs: Vec::new(),
        };
        let line_of_call = self.line;
        self.own_calls += u64::from(function.is_own);
        self.depth += 1;
        // The parameters are declared within the scope, so that they are dead when its paths are merged.
        let results = self.scope(RETURN, |this| {
            let mut arguments = arguments.into_iter();
            for slot in 0..function.parameters {
                frame.slots[slot] = this.declare(arguments.next());
            }
            frame.varargs = arguments.collect();
            this.block(&function.body, &mut frame)
        });
        self.depth -= 1;
        self.line = line_of_call;
        results
    }
}
