//! `agent.memory`: a table as bytes that are equal for equal tables, and the store of those bytes.

use super::numbers::{Large, Number, to_lua};
use crate::Label;
use crate::agent::parts::{Memory, MemoryId};
use crate::error::excerpt;
use mlua::{Error, Lua, Result, Table, Value};
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use sha2::{Digest, Sha256};
use std::sync::Arc;

/// The most bytes. A number takes 9, a string 5 more than its length, and so does each key.
pub(super) const MAX_BYTES: usize = 1 << 16;
/// So many bytes count as one move, which bounds what the phases of one walk keep.
pub(super) const BYTES_PER_MOVE: usize = 64;
/// The deepest nesting of tables.
const MAX_DEPTH: usize = 64;

/// The first byte of a value.
mod tag {
    pub(super) const BOOLEAN: u8 = b'b';
    pub(super) const FLOAT: u8 = b'f';
    pub(super) const INTEGER: u8 = b'i';
    pub(super) const LABEL: u8 = b'l';
    pub(super) const LARGE: u8 = b'n';
    pub(super) const STRING: u8 = b's';
    pub(super) const TABLE: u8 = b't';
}

/// What a script left in `agent.memory`, as bytes.
pub(super) fn encode(memory: &Value) -> Result<Vec<u8>> {
    let Value::Table(table) = memory else {
        let found = memory.type_name();
        return Err(Error::runtime(format!("agent.memory is {found}; it must stay a table")));
    };
    let mut encoder = Encoder::default();
    encoder.table(table)?;
    Ok(encoder.bytes)
}

#[derive(Default)]
struct Encoder {
    bytes: Vec<u8>,
    /// The tables that are being written, each with the key that is.
    path: Vec<(Table, Value)>,
    seen: FxHashSet<usize>,
}

impl Encoder {
    fn refuse<T>(&self, problem: &str) -> Result<T> {
        let step = |(_, key): &(Table, Value)| match key {
            Value::String(name) => format!(".{}", name.to_string_lossy()),
            key => format!("[{}]", key.to_string().unwrap_or_default()),
        };
        let path = excerpt(&String::from_iter(self.path.iter().map(step)));
        Err(Error::runtime(format!("agent.memory{path} {problem}")))
    }

    fn check_size(&self, more: usize) -> Result<()> {
        if self.bytes.len() + more <= MAX_BYTES {
            return Ok(());
        }
        Err(Error::runtime(format!(
            "agent.memory is over the limit of {} KiB, or about {} numbers; keep less, or ask the agent again",
            MAX_BYTES >> 10,
            MAX_BYTES / 1800 * 100
        )))
    }

    fn table(&mut self, table: &Table) -> Result<()> {
        if self.path.iter().any(|(outer, _)| outer == table) {
            return self.refuse("is a table that holds it; the memory can have no cycle");
        } else if !self.seen.insert(table.to_pointer() as usize) {
            return self.refuse("is a table that the memory also holds elsewhere; store a copy");
        } else if table.metatable().is_some() {
            return self
                .refuse("has a metatable, which the memory cannot keep; store a plain table");
        } else if self.path.len() >= MAX_DEPTH {
            return self.refuse(&format!("is over {MAX_DEPTH} tables deep; use a list"));
        }
        let mut entries = Vec::new();
        let mut size = 0;
        table.for_each(|key: Value, value: Value| {
            let Some(bytes) = plain(&key) else {
                let kind = key.type_name();
                return self.refuse(&format!("has a {kind} as a key; use a number or a string"));
            };
            size += bytes.len();
            entries.push((bytes, key, value));
            self.check_size(size)
        })?;
        entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        self.bytes.push(tag::TABLE);
        self.bytes.extend((entries.len() as u32).to_be_bytes());
        for (bytes, key, value) in entries {
            self.bytes.extend(bytes);
            self.path.push((table.clone(), key));
            match (&value, plain(&value)) {
                (Value::Table(inner), _) => self.table(inner)?,
                (_, Some(bytes)) => self.bytes.extend(bytes),
                (_, None) => self.refuse(&format!(
                    "is a {}; the memory holds numbers, strings, booleans, labels and such tables",
                    value.type_name()
                ))?,
            }
            self.path.pop();
            self.check_size(0)?;
        }
        Ok(())
    }
}

/// A value that is no table or function.
fn plain(value: &Value) -> Option<Vec<u8>> {
    let sized =
        |tag: u8, bytes: &[u8]| [&[tag], &(bytes.len() as u32).to_be_bytes()[..], bytes].concat();
    Some(match (value, Number::of(value)) {
        (Value::Boolean(truth), _) => vec![tag::BOOLEAN, u8::from(*truth)],
        (Value::String(text), _) => sized(tag::STRING, &text.as_bytes()),
        (_, number) => match number? {
            Number::Integer(number) => [&[tag::INTEGER], &number.to_be_bytes()[..]].concat(),
            Number::Float(number) => [&[tag::FLOAT], &number.to_be_bytes()[..]].concat(),
            Number::Large(Large::Label(label)) => sized(tag::LABEL, label.to_string().as_bytes()),
            Number::Large(Large::Computed { odd, shift }) => {
                sized(tag::LARGE, &[&shift.to_be_bytes()[..], &odd.to_signed_bytes_be()].concat())
            }
        },
    })
}

/// The value at the front of bytes that [`encode`] gave.
pub(super) fn decode(lua: &Lua, bytes: &mut &[u8]) -> Result<Value> {
    fn take<const N: usize>(bytes: &mut &[u8]) -> [u8; N] {
        bytes.split_off(..N).and_then(|front| front.try_into().ok()).unwrap_or([0; N])
    }
    fn sized<'a>(bytes: &mut &'a [u8]) -> &'a [u8] {
        let len = u32::from_be_bytes(take(bytes));
        bytes.split_off(..len as usize).unwrap_or_default()
    }
    Ok(match take(bytes) {
        [tag::BOOLEAN] => Value::Boolean(take(bytes) == [1]),
        [tag::INTEGER] => Value::Integer(i64::from_be_bytes(take(bytes))),
        [tag::FLOAT] => Value::Number(f64::from_be_bytes(take(bytes))),
        [tag::STRING] => Value::String(lua.create_string(sized(bytes))?),
        [tag::LABEL] => {
            let label = String::from_utf8_lossy(sized(bytes)).parse::<Label>();
            to_lua(lua, Number::label(label.map_err(Error::runtime)?.value().clone()))?
        }
        [tag::LARGE] => {
            let mut digits = sized(bytes);
            let shift = u64::from_be_bytes(take(&mut digits));
            let odd = BigInt::from_signed_bytes_be(digits);
            to_lua(lua, Number::Large(Large::Computed { odd, shift }))?
        }
        _ => {
            let table = lua.create_table()?;
            for _ in 0..u32::from_be_bytes(take(bytes)) {
                table.raw_set(decode(lua, bytes)?, decode(lua, bytes)?)?;
            }
            Value::Table(table)
        }
    })
}

/// A memory with its digest. The default is the empty table.
#[derive(Clone, Default)]
pub(super) struct Kept {
    pub(super) id: MemoryId,
    pub(super) memory: Memory,
}

/// The memories of one script, by digest. One is dropped when no segment or itinerary holds it, and
/// a whole generation of others has been stored since its last use.
#[derive(Default)]
pub(super) struct Store {
    memories: FxHashMap<MemoryId, (Arc<[u8]>, u64)>,
    generation: u64,
    bytes: usize,
}

impl Store {
    const GENERATION_BYTES: usize = 16 << 20;
    const ENTRY_BYTES: usize = 80;

    pub(super) fn insert(&mut self, bytes: &[u8]) -> Kept {
        let mut id = MemoryId::default();
        id.0.copy_from_slice(&Sha256::digest(bytes)[..size_of::<MemoryId>()]);
        if self.bytes > Self::GENERATION_BYTES {
            let last = self.generation;
            self.memories.retain(|_, (held, used)| *used == last || Arc::strong_count(held) > 1);
            self.generation += 1;
            self.bytes = 0;
        }
        self.memories.entry(id).or_insert_with(|| {
            self.bytes += bytes.len() + Self::ENTRY_BYTES;
            (bytes.into(), 0)
        });
        Kept { id, memory: self.get(id).unwrap_or_default() }
    }

    /// This counts as a use.
    pub(super) fn get(&mut self, id: MemoryId) -> Option<Memory> {
        let (bytes, used) = self.memories.get_mut(&id)?;
        *used = self.generation;
        Some(Memory(Some(bytes.clone())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_store_keeps_what_is_held_and_stays_small() {
        let mut store = Store::default();
        let held = store.insert(b"held");
        let dropped = store.insert(b"dropped").id;
        let filler = |n: u32| [&n.to_be_bytes()[..], &[0; MAX_BYTES]].concat();
        let last = (0..800).map(|n| store.insert(&filler(n)).id).last().unwrap();
        assert_eq!(store.get(held.id).unwrap().bytes(), b"held");
        assert_eq!(store.get(last).unwrap().bytes(), filler(799));
        assert!(store.get(dropped).is_none());
        assert!(store.memories.len() * MAX_BYTES < 3 * Store::GENERATION_BYTES);
    }
}
