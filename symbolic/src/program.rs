//! A script that is ready to be run on unknowns.

use crate::domain::{Answer, Cause, Domain, Failure, Number};
use crate::ir::{Function, NO_LINE, Plain};
use crate::lower::{Author, compile};
use crate::machine::{Code, Exit, Limits, Machine};
use crate::memory::Memory;
use crate::numbers::FLOATS_END;
use linemeet_core::{Param, Params, lua::LISTS};
use std::sync::{Arc, LazyLock};

/// The library is the same for every script, so it is compiled once.
static PRELUDE: LazyLock<Result<Function, Failure>> =
    LazyLock::new(|| compile(&[LISTS, include_str!("prelude.lua")].concat(), Author::Library));

/// A parsed script.
#[derive(Clone)]
pub struct Program {
    code: Arc<Code>,
    limits: Limits,
}

impl Program {
    /// Parses a text that the real Lua has compiled. `params` replace the script's defaults.
    pub fn new(text: &str, params: &Params) -> Result<Self, Failure> {
        let plain = |(name, param): (&String, &Param)| {
            let value = match param {
                Param::Integer(number) => Plain::Integer(*number),
                Param::Float(number) if number.abs() < FLOATS_END => Plain::Float(*number),
                Param::Text(text) => Plain::Text(text.as_bytes().into()),
                Param::Boolean(truth) => Plain::Boolean(*truth),
                _ => {
                    let cause = Cause::NotModelled(format!("this value of params.{name}"));
                    return Err(Failure { line: NO_LINE, cause });
                }
            };
            Ok((name.clone(), value))
        };
        let code = Code {
            prelude: PRELUDE.as_ref().map_err(Clone::clone)?,
            script: compile(text, Author::User)?,
            params: params.iter().map(plain).collect::<Result<_, _>>()?,
        };
        Ok(Self { code: code.into(), limits: Limits::default() })
    }

    /// The same with other limits.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Runs the top level and then one phase, and gives the memory after it.
    ///
    /// The error is a failure on all paths, or a stop. Failures on some paths go to [`Domain::fail`].
    pub fn phase<D: Domain>(
        &self,
        domain: &mut D,
        index: Number<D::Unknown>,
        memory: &Memory<D::Unknown>,
    ) -> Result<Memory<D::Unknown>, Failure> {
        let after = Machine::new(domain, self.limits).phase(&self.code, index, &memory.0);
        Ok(ended(after)?.map_or_else(Memory::default, Memory))
    }

    /// Runs the top level and then `bound(d, level, kappa)`, on the infinite line.
    pub fn bound<D: Domain>(
        &self,
        domain: &mut D,
        arguments: [Number<D::Unknown>; 3],
    ) -> Result<Answer<D::Unknown>, Failure> {
        let answer = Machine::new(domain, self.limits).bound(&self.code, arguments);
        Ok(ended(answer)?.unwrap_or(Answer::Nil))
    }
}

/// The result of a call. It is `None` if each path has failed or been dropped, which the domain has been told.
fn ended<T, U>(flow: Result<T, Exit<U>>) -> Result<Option<T>, Failure> {
    match flow {
        Ok(value) => Ok(Some(value)),
        Err(Exit::Halt(failure)) => Err(*failure),
        Err(Exit::Gone | Exit::Jump(..)) => Ok(None),
    }
}
