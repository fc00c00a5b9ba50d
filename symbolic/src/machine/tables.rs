//! Tables, and indexing.

use super::state::{Flow, Machine, Val};
use crate::domain::{Comparison, Domain, Kind, Number, Operation};
use crate::guard::Guard;
use crate::value::{Builtin, CellId, Table, TableId, Value};

impl<D: Domain> Machine<'_, D> {
    /// A metamethod, or nil.
    pub(super) fn event(&mut self, value: &Val<D>, name: &str) -> Flow<Val<D>, D> {
        let Value::Table(table) = *value else { return Ok(Value::Nil) };
        self.map(self.read(self.tables[table].events), &mut |this, events| match events {
            Value::Table(events) => this.raw_get(events, Value::text(name)),
            _ => Ok(Value::Nil),
        })
    }

    pub(super) fn get(&mut self, object: Val<D>, key: Val<D>) -> Flow<Val<D>, D> {
        self.spend(1)?;
        let object = match &object {
            // All numbers have the same methods.
            Value::Choice(cases)
                if cases.iter().all(|(_, one)| matches!(one, Value::Number(_))) =>
            {
                Value::integer(0)
            }
            _ => object,
        };
        self.map(object, &mut |this, object| match object {
            Value::Table(table) => this.get_from_table(table, key.clone()),
            Value::Text(_) => this.get(this.strings.clone(), key.clone()),
            Value::Number(_) => this.map(key.clone(), &mut |this, name| {
                let operation = match &name {
                    Value::Text(name) if **name == *b"bit" => Operation::Bit,
                    Value::Text(name) if **name == *b"bit_length" => Operation::BitLength,
                    Value::Text(name) if **name == *b"log_star" => Operation::LogStar,
                    _ => return this.error("attempt to index a number"),
                };
                Ok(Value::Builtin(Builtin::Operation(operation)))
            }),
            _ => this.error(format!("attempt to index a {} value", object.type_name())),
        })
    }

    fn get_from_table(&mut self, table: TableId, key: Val<D>) -> Flow<Val<D>, D> {
        if self.cells[self.tables[table].events].value == Value::Nil {
            return self.raw_get(table, key);
        }
        let object = Value::Table(table);
        self.map(key, &mut |this, key| {
            let found = this.raw_get(table, key.clone())?;
            this.map(found, &mut |this, found| {
                if found != Value::Nil {
                    return Ok(found);
                }
                let handler = this.event(&object, "__index")?;
                this.map(handler, &mut |this, handler| match handler {
                    Value::Nil => Ok(Value::Nil),
                    Value::Closure(_) | Value::Builtin(_) => {
                        this.apply(handler, vec![object.clone(), key.clone()])
                    }
                    _ => this.get(handler, key.clone()),
                })
            })
        })
    }

    pub(super) fn set(&mut self, object: Val<D>, key: Val<D>, value: Val<D>) -> Flow<(), D> {
        self.spend(1)?;
        self.each(object, &mut |this, object| {
            let Value::Table(table) = object else {
                return this.error(format!("attempt to index a {} value", object.type_name()));
            };
            let handler = this.event(&object, "__newindex")?;
            this.each(handler, &mut |this, handler| {
                let mut is_new = Guard::FALSE;
                if handler != Value::Nil {
                    let old = this.raw_get(table, key.clone())?;
                    is_new = this.when(&old, |one| *one == Value::Nil);
                }
                this.branch(is_new, &mut |this, is_new| {
                    let (handler, key, value) = (handler.clone(), key.clone(), value.clone());
                    match handler {
                        _ if !is_new => this.raw_set(table, key, value)?,
                        Value::Closure(_) | Value::Builtin(_) => {
                            this.call(handler, vec![object.clone(), key, value])?;
                        }
                        _ => this.set(handler, key, value)?,
                    }
                    Ok(Vec::new())
                })
            })
        })?;
        Ok(())
    }

    /// The entries that a key can mean, or none. For reading, those that hold nil do not matter.
    fn find(
        &mut self,
        table: TableId,
        key: &Val<D>,
        is_read: bool,
    ) -> Flow<Vec<(Guard, Option<CellId>)>, D> {
        let Table { entries, known, unknown, .. } = &self.tables[table];
        let own = match key.key() {
            Some(key) => known.get(&key).copied(),
            None => unknown.iter().copied().find(|&place| entries[place].0 == *key),
        };
        let last = own.map(|place| entries[place].1);
        let Value::Number(number) = key else { return Ok(vec![(Guard::TRUE, last)]) };
        let end = own.unwrap_or(entries.len());
        let rivals: Vec<usize> = match number {
            Number::Unknown(_) => (0..end).collect(),
            _ => unknown.iter().copied().filter(|&place| place < end).collect(),
        };
        self.spend(rivals.len())?;
        let mut cases = Vec::new();
        let mut rest = Guard::TRUE;
        for place in rivals {
            let (Value::Number(other), cell) = self.tables[table].entries[place].clone() else {
                continue;
            };
            if rest == Guard::FALSE || is_read && self.cells[cell].value == Value::Nil {
                continue;
            }
            let is_equal = self.same_key(number, &other)?;
            cases.push((self.and(rest, is_equal), Some(cell)));
            rest = self.and(rest, !is_equal);
        }
        cases.push((rest, last));
        cases.retain(|&(guard, _)| guard != Guard::FALSE);
        Ok(cases)
    }

    pub(super) fn raw_get(&mut self, table: TableId, key: Val<D>) -> Flow<Val<D>, D> {
        self.map(key, &mut |this, key| {
            let cases = this.find(table, &key.normalised(), true)?.into_iter();
            let held =
                cases.map(|(guard, cell)| (guard, cell.map_or(Value::Nil, |c| this.read(c))));
            Ok(this.choice(held.collect()))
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
                Value::Number(number @ Number::Unknown(_)) if this.kind(number) == Kind::Float => {
                    return this.refuse("an unknown float as the key of a table");
                }
                _ => {}
            }
            let cases = this.find(table, &key, false)?;
            this.split(cases, &mut |this, cell| {
                let cell = cell.unwrap_or_else(|| this.add_entry(table, key.clone()));
                this.write(cell, value.clone());
                Ok(Vec::new())
            })
        })?;
        Ok(())
    }

    pub(super) fn add_entry(&mut self, table: TableId, key: Val<D>) -> CellId {
        let cell = self.new_cell(Value::Nil, false);
        let table = &mut self.tables[table];
        self.cells[cell].born = self.cells[table.events].born;
        match key.key() {
            Some(known) => _ = table.known.insert(known, table.entries.len()),
            None => table.unknown.push(table.entries.len()),
        }
        table.entries.push((key, cell));
        cell
    }

    pub(super) fn length(&mut self, value: Val<D>) -> Flow<Val<D>, D> {
        self.map(value, &mut |this, value| {
            let handler = this.event(&value, "__len")?;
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

    /// Lua defines it only for a list without holes.
    pub(super) fn raw_length(&mut self, table: TableId) -> Flow<Val<D>, D> {
        let numbered = self.tables[table].entries.iter().filter_map(|(key, cell)| match key {
            Value::Number(Number::Float(_)) => None,
            Value::Number(key) => Some((key.clone(), self.read(*cell))),
            _ => None,
        });
        let held: Vec<_> = numbered.filter(|(_, value)| *value != Value::Nil).collect();
        self.spend(self.tables[table].entries.len() / 4)?;

        let longest = held.len() as i64;
        let mut has_hole = Guard::FALSE;
        for (key, value) in held {
            let is_beyond =
                self.compare_numbers(Comparison::Less, &Number::Integer(longest), &key)?;
            let is_there = self.when(&value, |one| *one != Value::Nil);
            let is_stray = self.and(is_there, is_beyond);
            has_hole = self.or(has_hole, is_stray);
        }
        let mut lengths = Vec::new();
        let mut reaches = Guard::TRUE;
        for length in 0..=longest {
            let next = self.raw_get(table, Value::integer(length + 1))?;
            let goes_on = self.when(&next, |one| *one != Value::Nil);
            let is_stray = self.and(goes_on, !reaches);
            has_hole = self.or(has_hole, is_stray);
            lengths.push((self.and(reaches, !goes_on), Value::integer(length)));
            reaches = goes_on;
        }
        lengths.retain(|&(guard, _)| guard != Guard::FALSE);
        self.branch(has_hole, &mut |this, has_hole| {
            if has_hole { this.refuse("the length of a list with holes") } else { Ok(Vec::new()) }
        })?;
        Ok(self.choice(lengths))
    }
}
