//! Algorithms written in Lua.
//!
//! ```
//! use linemeet_core::{Case, Graph, Limits, Topology, lua::Script, replay};
//!
//! let script = Script::new("odd-waits.lua", r#"
//!     knows = "distance"
//!     function phase(i, agent)
//!       local d = agent:distance()
//!       if agent:label(0):bit(0) == 1 then agent:wait(d) else agent:sweep(d) end
//!     end
//! "#)?;
//! let graph = Graph::new(Topology::Line, ["7".parse()?, "2^70".parse()?])?;
//! let case = Case::new("odd-waits.lua", graph, [0, 1]);
//! assert_eq!(replay(&script, &case, Limits::default())?.outcome.time(), Some(3));
//! # Ok::<(), linemeet_core::Error>(())
//! ```
//!
//! A script is shut in, and its whole text is run afresh before every call. So a phase is a function of
//! its index and of the agent's answers, and is interpreted only the first time that they occur.

mod declarations;
mod fault;
mod keys;
mod machine;
mod memo;
mod meter;
mod methods;
mod numbers;
mod schedule;
mod turn;

use crate::{Agent, Algorithm, Bound, Error, Knows, Result, Setting, Stop};
use declarations::Declarations;
use fault::{Cause, Fault};
use machine::Machine;
use memo::Pool;
use sha2::{Digest, Sha256};
use std::cell::RefCell;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// An algorithm that is given as the text of a Lua 5.4 script.
pub struct Script {
    name: String,
    text: String,
    pool: Arc<Pool>,
    declared: Declarations,
    /// The first call that ran out of instructions, time or memory. Later calls fail with it at once, or
    /// a search would wait for the same endless loop in each of its cases.
    exhausted: OnceLock<Error>,
}

impl Script {
    /// The size of the longest script.
    pub const MAX_BYTES: usize = 1 << 20;

    /// Compiles a script and reads its declarations. Messages and cases call it `name`.
    pub fn new(name: impl Into<String>, text: &str) -> Result<Self> {
        let name = name.into();
        if text.len() > Self::MAX_BYTES {
            return Err(Error::Format(format!("{name} is larger than 1 MiB; shorten it")));
        }
        let (text, pool) = (crate::text::normalise(text), Arc::default());
        let declared = with_machine(&text, &pool, |machine| machine.declarations(&text));
        let declared = declared.map_err(|fault| fault.report(&name))?;
        Ok(Self { name, text, pool, declared, exhausted: OnceLock::new() })
    }

    /// The SHA-256 of the text with Unix line ends, in hexadecimal.
    pub fn digest(&self) -> String {
        format!("{:x}", Sha256::digest(self.text.as_bytes()))
    }

    fn call<T>(&self, work: impl FnOnce(&mut Machine) -> Result<T, Fault>) -> Result<T> {
        if let Some(error) = self.exhausted.get() {
            return Err(error.clone());
        }
        with_machine(&self.text, &self.pool, work).map_err(|fault| match fault.cause {
            Cause::Mistake(_) => fault.report(&self.name),
            _ => self.exhausted.get_or_init(|| fault.report(&self.name)).clone(),
        })
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Script").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Algorithm for Script {
    fn name(&self) -> &str {
        &self.name
    }

    fn knows(&self) -> Knows {
        self.declared.knows
    }

    fn repeats_from(&self) -> Option<u64> {
        self.declared.repeats_from
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        self.call(|machine| machine.phase(&self.declared, index, agent))?
    }

    fn bound(&self, setting: &Setting) -> Result<Bound> {
        let Some(function) = &self.declared.bound else { return Ok(Bound::NONE) };
        let rounds = self.call(|machine| machine.bound(function, setting))?;
        Ok(rounds.map_or(Bound::NONE, Bound::within))
    }
}

/// Lends this thread's interpreter for a script, which it knows by its pool. It is off the shelf meanwhile, so calls may nest.
fn with_machine<T>(
    text: &str,
    pool: &Arc<Pool>,
    work: impl FnOnce(&mut Machine) -> Result<T, Fault>,
) -> Result<T, Fault> {
    const KEPT: usize = 4;
    thread_local! {
        static SHELF: RefCell<Vec<(Arc<Pool>, Box<Machine>)>> = const { RefCell::new(Vec::new()) };
    }
    let found = SHELF.with_borrow_mut(|shelf| {
        let place = shelf.iter().position(|(other, _)| Arc::ptr_eq(other, pool))?;
        Some(shelf.remove(place))
    });
    let (pool, mut machine) = match found {
        Some(found) => found,
        None => (pool.clone(), Box::new(Machine::new(text, pool.clone())?)),
    };
    let result = work(&mut machine);
    SHELF.with_borrow_mut(|shelf| {
        shelf.truncate(KEPT - 1);
        shelf.insert(0, (pool, machine));
    });
    result
}
