//! Tables, and indexing.
//!
//! A *choice* is a value that is one of several, each under its own condition on the unknowns.
//!
//! A key may be an unknown number. After `t = { "a", "b" }`, the value of `t[x]` is the choice of "a" under
//! x == 1, "b" under x == 2, and nil otherwise. `t[x] = "c"` forks in the same three ways: the first two
//! branches write to the entries 1 and 2, and the third adds an entry whose key is x. From then on `t[7]` is
//! compared with that key too. This is how a solver's theory of arrays treats a read after a write.

use super::state::{Flow, Machine, Val};
use crate::builtin::Builtin;
use crate::domain::{Comparison, Domain, Kind, Number, Operation};
use crate::guard::Guard;
use crate::value::{CellId, Table, TableId, Value};

/// To look at so many entries counts as one step.
const ENTRIES_PER_STEP: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Read,
    Write,
}

impl<D: Domain> Machine<'_, D> {
    /// The metamethod of this name, or nil. Only a table has any.
    pub(super) fn metamethod(&mut self, value: &Val<D>, name: &str) -> Flow<Val<D>, D> {
        let Value::Table(table) = *value else { return Ok(Value::Nil) };
        self.map(self.read(self.tables[table].metamethods), &mut |this, all| match all {
            Value::Table(all) => this.raw_get(all, Value::text(name)),
            _ => Ok(Value::Nil),
        })
    }

    /// `object[key]`.
    pub(super) fn get(&mut self, object: Val<D>, key: Val<D>) -> Flow<Val<D>, D> {
        self.spend(1)?;
        let is_number = |(_, one): &(Guard, Val<D>)| matches!(one, Value::Number(_));
        let object = match &object {
            // All numbers have the same methods, so any one will do, and nothing forks.
            Value::Choice(cases) if cases.iter().all(is_number) => Value::integer(0),
            _ => object,
        };
        self.map(object, &mut |this, object| match object {
            Value::Table(table) => this.get_from_table(table, key.clone()),
            Value::Text(_) => this.get(this.string_methods.clone(), key.clone()),
            Value::Number(_) => this.map(key.clone(), &mut Self::method_of_numbers),
            _ => this.error(format!("attempt to index a {} value", object.type_name())),
        })
    }

    fn method_of_numbers(&mut self, name: Val<D>) -> Flow<Val<D>, D> {
        let operation = match &name {
            Value::Text(name) if **name == *b"bit" => Operation::Bit,
            Value::Text(name) if **name == *b"bit_length" => Operation::BitLength,
            Value::Text(name) if **name == *b"log_star" => Operation::LogStar,
            _ => return self.error("attempt to index a number"),
        };
        Ok(Value::Builtin(Builtin::Operation(operation)))
    }

    fn get_from_table(&mut self, table: TableId, key: Val<D>) -> Flow<Val<D>, D> {
        if self.cells[self.tables[table].metamethods].value == Value::Nil {
            return self.raw_get(table, key);
        }
        let object = Value::Table(table);
        self.map(key, &mut |this, key| {
            let found = this.raw_get(table, key.clone())?;
            this.map(found, &mut |this, found| {
                if found != Value::Nil {
                    return Ok(found);
                }
                let handler = this.metamethod(&object, "__index")?;
                this.map(handler, &mut |this, handler| match handler {
                    Value::Nil => Ok(Value::Nil),
                    _ if handler.is_function() => {
                        this.apply(handler, vec![object.clone(), key.clone()])
                    }
                    _ => this.implicitly(|this| this.get(handler, key.clone())),
                })
            })
        })
    }

    /// `object[key] = value`.
    pub(super) fn set(&mut self, object: Val<D>, key: Val<D>, value: Val<D>) -> Flow<(), D> {
        self.spend(1)?;
        self.each(object, &mut |this, object| {
            let Value::Table(table) = object else {
                return this.error(format!("attempt to index a {} value", object.type_name()));
            };
            let handler = this.metamethod(&object, "__newindex")?;
            this.each(handler, &mut |this, handler| {
                // The metamethod is used only where the table does not have the key yet.
                let mut is_handled = Guard::FALSE;
                if handler != Value::Nil {
                    let old = this.raw_get(table, key.clone())?;
                    is_handled = this.when(&old, |one| *one == Value::Nil);
                }
                this.branch(is_handled, &mut |this, is_handled| {
                    let (handler, key, value) = (handler.clone(), key.clone(), value.clone());
                    if !is_handled {
                        this.raw_set(table, key, value)?;
                    } else if handler.is_function() {
                        this.call(handler, vec![object.clone(), key, value])?;
                    } else {
                        this.implicitly(|this| this.set(handler, key, value))?;
                    }
                    Ok(Vec::new())
                })
            })
        })?;
        Ok(())
    }

    /// The entries that a key can mean, each with its guard. `None` stands for a key that has no entry.
    fn find(
        &mut self,
        table: TableId,
        key: &Val<D>,
        access: Access,
    ) -> Flow<Vec<(Guard, Option<CellId>)>, D> {
        let Table { entries, known, unknown, .. } = &self.tables[table];
        // The entry that has this very key is the one in use, unless an earlier key happens to be equal.
        let own_place = match key.key() {
            Some(key) => known.get(&key).copied(),
            None => unknown.iter().copied().find(|&place| entries[place].0 == *key),
        };
        let own_cell = own_place.map(|place| entries[place].1);
        let Value::Number(number) = key else { return Ok(vec![(Guard::TRUE, own_cell)]) };
        let end = own_place.unwrap_or(entries.len());
        let aliases: Vec<usize> = match number {
            Number::Unknown(_) => (0..end).collect(),
            _ => unknown.iter().copied().filter(|&place| place < end).collect(),
        };
        self.spend(aliases.len())?;

        let mut cases = Vec::new();
        let mut is_none_so_far = Guard::TRUE;
        for place in aliases {
            let (Value::Number(other), cell) = self.tables[table].entries[place].clone() else {
                continue;
            };
            // Where an entry that holds nil is the first equal one, no later one has been written either.
            let is_irrelevant = access == Access::Read && self.cells[cell].value == Value::Nil;
            if is_none_so_far == Guard::FALSE || is_irrelevant {
                continue;
            }
            let is_equal = self.when_same_key(number, &other)?;
            cases.push((self.and(is_none_so_far, is_equal), Some(cell)));
            is_none_so_far = self.and(is_none_so_far, !is_equal);
        }
        cases.push((is_none_so_far, own_cell));
        cases.retain(|&(guard, _)| guard != Guard::FALSE);
        Ok(cases)
    }

    pub(super) fn raw_get(&mut self, table: TableId, key: Val<D>) -> Flow<Val<D>, D> {
        self.map(key, &mut |this, key| {
            let cells = this.find(table, &key.normalised(), Access::Read)?;
            let content = |cell: Option<CellId>| cell.map_or(Value::Nil, |cell| this.read(cell));
            let cases = cells.into_iter().map(|(guard, cell)| (guard, content(cell))).collect();
            Ok(this.choice(cases))
        })
    }

    pub(super) fn raw_set(&mut self, table: TableId, key: Val<D>, value: Val<D>) -> Flow<(), D> {
        self.each(key, &mut |this, key| {
            let key = key.normalised();
            match &key {
                Value::Nil => return this.error("table index is nil"),
                Value::Number(Number::Float(number)) if number.is_nan() => {
                    return this.error("table index is NaN");
                }
                // `pairs` would give it back as an integer where it is whole.
                Value::Number(number @ Number::Unknown(_)) if this.kind(number) == Kind::Float => {
                    return this.refuse("an unknown float as the key of a table");
                }
                _ => {}
            }
            let cells = this.find(table, &key, Access::Write)?;
            this.fork(cells, &mut |this, cell| {
                let cell = cell.unwrap_or_else(|| this.add_entry(table, key.clone()));
                this.write(cell, value.clone());
                Ok(Vec::new())
            })
        })?;
        Ok(())
    }

    /// Adds an entry that holds nil, for all paths.
    pub(super) fn add_entry(&mut self, table: TableId, key: Val<D>) -> CellId {
        let cell = self.new_field();
        let table = &mut self.tables[table];
        // Every path that knows the table sees this entry, so it counts as being as old as the table.
        self.cells[cell].born = self.cells[table.metamethods].born;
        match key.key() {
            Some(known) => _ = table.known.insert(known, table.entries.len()),
            None => table.unknown.push(table.entries.len()),
        }
        table.entries.push((key, cell));
        cell
    }

    /// `#value`.
    pub(super) fn length(&mut self, value: Val<D>) -> Flow<Val<D>, D> {
        self.map(value, &mut |this, value| {
            let handler = this.metamethod(&value, "__len")?;
            this.map(handler, &mut |this, handler| match (handler, &value) {
                (_, Value::Text(text)) => Ok(Value::integer(text.len() as i64)),
                (Value::Nil, Value::Table(table)) => this.raw_length(*table),
                (Value::Nil, _) => {
                    this.error(format!("attempt to get length of a {} value", value.type_name()))
                }
                (handler, _) => this.apply(handler, vec![value.clone(), value.clone()]),
            })
        })
    }

    /// The length of a list. Lua defines it only if the positive integer keys are 1 to n, with no hole.
    pub(super) fn raw_length(&mut self, table: TableId) -> Flow<Val<D>, D> {
        let entries = &self.tables[table].entries;
        let numbered = entries.iter().filter_map(|(key, cell)| match key {
            // A whole float has become an integer by the time that it is a key.
            Value::Number(Number::Float(_)) => None,
            Value::Number(key) => Some((key.clone(), self.read(*cell))),
            _ => None,
        });
        let held: Vec<_> = numbered.filter(|(_, value)| *value != Value::Nil).collect();
        self.spend(entries.len() / ENTRIES_PER_STEP)?;

        // No list is longer than it has entries, so a key beyond that number has a hole before it.
        let longest = held.len() as i64;
        let mut has_hole = Guard::FALSE;
        for (key, value) in held {
            let is_beyond =
                self.compare_numbers(Comparison::Less, &Number::Integer(longest), &key)?;
            let is_there = self.when(&value, |one| *one != Value::Nil);
            let is_stray = self.and(is_there, is_beyond);
            has_hole = self.or(has_hole, is_stray);
        }
        // Up to there, the list ends where an item is followed by none, and has a hole where the reverse holds.
        let mut lengths = Vec::new();
        let mut has_this = Guard::TRUE;
        for length in 0..=longest {
            let next = self.raw_get(table, Value::integer(length + 1))?;
            let has_next = self.when(&next, |one| *one != Value::Nil);
            let is_stray = self.and(has_next, !has_this);
            has_hole = self.or(has_hole, is_stray);
            lengths.push((self.and(has_this, !has_next), Value::integer(length)));
            has_this = has_next;
        }
        lengths.retain(|&(guard, _)| guard != Guard::FALSE);
        self.refuse_where(has_hole, "the length of a list with holes")?;
        Ok(self.choice(lengths))
    }
}
