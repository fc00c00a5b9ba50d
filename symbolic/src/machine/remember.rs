//! Copying `agent.memory` out of one call's heap, and into the next one's.
//!
//! The sandbox takes only a tree of plain values: no function, no metatable, and no table in two places. Each
//! of these may be so on some paths only, and then only those paths end.

use super::state::{Flow, Machine, Val};
use crate::domain::Domain;
use crate::guard::Guard;
use crate::memory::Kept;
use crate::value::{TableId, Value};

/// The sandbox takes a memory that is deeper, and twice as large. So what passes here passes there.
const MAX_DEPTH: usize = 16;
const MAX_BYTES: usize = 32 << 10;
/// What the sandbox needs for a number, and at least what it needs for any value apart from a string's bytes.
const BYTES_PER_VALUE: usize = 9;
const NO_TREE: &str = "a memory that is no small tree of plain values";

/// What has been copied so far.
#[derive(Default)]
struct Copied {
    /// The tables, each with the guard under which it is in the memory.
    tables: Vec<(TableId, Guard)>,
    /// At least the size that it has in the sandbox, on any one path.
    bytes: usize,
}

impl Copied {
    fn count<U>(&mut self, value: &Value<U>) {
        self.bytes += BYTES_PER_VALUE + if let Value::Text(text) = value { text.len() } else { 0 };
    }
}

fn is_plain<U>(value: &Value<U>) -> bool {
    matches!(value, Value::Nil | Value::Boolean(_) | Value::Number(_) | Value::Text(_))
}

impl<D: Domain> Machine<'_, D> {
    /// Builds a memory in this call's heap.
    pub(super) fn recall(&mut self, kept: &Kept<D::Unknown>) -> Flow<Val<D>, D> {
        Ok(match kept {
            Kept::Plain(value) => value.clone(),
            Kept::Table(entries) => {
                let table = self.new_table();
                for (key, kept) in entries {
                    let value = self.recall(kept)?;
                    // The entries keep their order, which says which of two equal keys is in use.
                    let cell = self.add_entry(table, key.clone());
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

    /// Copies what a phase has left in `agent.memory`.
    pub(super) fn remember(&mut self, memory: Val<D>) -> Flow<Kept<D::Unknown>, D> {
        self.map(memory.clone(), &mut |this, one| match one {
            Value::Table(_) => Ok(Value::Nil),
            _ => this.refuse("an agent.memory that is no table"),
        })?;
        self.keep(memory, Guard::TRUE, 0, &mut Copied::default())
    }

    /// Copies a value that is in the memory under `guard`, within `depth` tables.
    fn keep(
        &mut self,
        value: Val<D>,
        guard: Guard,
        depth: usize,
        copied: &mut Copied,
    ) -> Flow<Kept<D::Unknown>, D> {
        copied.count(&value);
        if copied.bytes > MAX_BYTES {
            return self.refuse("so large a memory");
        }
        match value {
            Value::Choice(cases) => {
                let mut kept = Vec::new();
                for (inner, one) in cases.iter() {
                    let both = self.and(guard, *inner);
                    kept.push((*inner, self.keep(one.clone(), both, depth, copied)?));
                }
                Ok(Kept::Choice(kept))
            }
            Value::Table(table) if depth < MAX_DEPTH && !self.tables[table].is_sealed => {
                self.keep_table(table, guard, depth, copied)
            }
            _ if is_plain(&value) => Ok(Kept::Plain(value)),
            // The paths that have this value end here, so what is kept for them does not matter.
            _ => self.refuse_where(guard, NO_TREE).map(|()| Kept::Plain(Value::Nil)),
        }
    }

    fn keep_table(
        &mut self,
        table: TableId,
        guard: Guard,
        depth: usize,
        copied: &mut Copied,
    ) -> Flow<Kept<D::Unknown>, D> {
        // It is wrong where it has a metatable, and where the memory also holds it in another place.
        let mut is_wrong = self.when_true(&self.read(self.tables[table].metamethods));
        for &(_, is_elsewhere) in copied.tables.iter().filter(|(other, _)| *other == table) {
            is_wrong = self.or(is_wrong, is_elsewhere);
        }
        let is_wrong_here = self.and(guard, is_wrong);
        self.refuse_where(is_wrong_here, NO_TREE)?;
        copied.tables.push((table, guard));

        let mut entries = Vec::new();
        for (key, cell) in self.tables[table].entries.clone() {
            if self.cells[cell].value == Value::Nil {
                continue;
            }
            if !is_plain(&key) {
                self.refuse_where(guard, NO_TREE)?;
                continue;
            }
            copied.count(&key);
            entries.push((key, self.keep(self.read(cell), guard, depth + 1, copied)?));
        }
        Ok(Kept::Table(entries))
    }
}
