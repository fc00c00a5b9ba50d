//! The names of algorithms that are built around another: `blow-up:D:INNER` and `careful:INNER`. They nest.

use crate::args;
use anyhow::{Context, Result, ensure};
use linemeet_core::algorithms::Careful;
use linemeet_core::{Algorithm, Distance};
use linemeet_proofs_check::lower_bound::BlowUp;

/// Each one inside another takes stack, and is several times as slow.
const MAX_NESTING: usize = 8;

/// An algorithm that lives as long as the command.
pub type Loaded = &'static dyn Algorithm;

/// What is built around an algorithm.
enum Wrapper<'a> {
    BlowUp { factor: &'a str },
    Careful,
}

/// The outermost wrapper of a name, and what is inside it.
fn unwrap(name: &str) -> Option<(Wrapper<'_>, &str)> {
    if let Some(inner) = name.strip_prefix(Careful::PREFIX) {
        return Some((Wrapper::Careful, inner));
    }
    let (factor, inner) = name.strip_prefix(BlowUp::PREFIX)?.split_once(':')?;
    Some((Wrapper::BlowUp { factor }, inner))
}

/// A name as its prefixes, which may be none, and the algorithm inside them.
pub fn split(name: &str) -> (&str, &str) {
    let mut inner = name;
    while let Some((_, rest)) = unwrap(inner) {
        inner = rest;
    }
    name.split_at(name.len() - inner.len())
}

/// The algorithm of any name, given a loader for the innermost.
pub fn load(name: &str, innermost: impl FnOnce(&str) -> Result<Loaded>) -> Result<Loaded> {
    let mut wrappers = Vec::new();
    let mut inner = name;
    while let Some((wrapper, rest)) = unwrap(inner) {
        wrappers.push(wrapper);
        inner = rest;
    }
    ensure!(!inner.starts_with(BlowUp::PREFIX), "write a blow-up as blow-up:D:ALGORITHM");
    ensure!(wrappers.len() <= MAX_NESTING, "nest at most {MAX_NESTING} algorithms in each other");
    wrappers.into_iter().try_rfold(innermost(inner)?, |inner, wrapper| match wrapper {
        Wrapper::Careful => Ok(keep(Careful::new(inner)?)),
        Wrapper::BlowUp { factor } => {
            let factor = args::integer(factor).context("the D of blow-up:D:ALGORITHM")?;
            Ok(keep(BlowUp::new(inner, Distance::new(factor)?)?))
        }
    })
}

pub fn keep(algorithm: impl Algorithm + 'static) -> Loaded {
    Box::leak(Box::new(algorithm))
}
