//! The names of algorithms: built-in ones, scripts, and those that are built around another.
//!
//! `careful:blow-up:2:mine.lua` has the prefixes `careful:blow-up:2:`, and the script `mine.lua` innermost.

use crate::error::{Error, Result};
use linemeet_core::algorithms::Careful;
use linemeet_core::{Distance, parse_integer};
use linemeet_proofs_check::lower_bound::BlowUp;
use std::path::Path;

/// Each one inside another takes stack, and is several times as slow.
const MAX_NESTING: usize = 8;

/// What is built around an algorithm.
#[derive(Clone, Copy)]
pub(super) enum Wrapper {
    BlowUp(Distance),
    Careful,
}

/// The first prefix of a name, and what follows it.
fn first_prefix(name: &str) -> Option<(&str, &str)> {
    let rest = match name.strip_prefix(Careful::PREFIX) {
        Some(rest) => rest,
        None => name.strip_prefix(BlowUp::PREFIX)?.split_once(':')?.1,
    };
    Some(name.split_at(name.len() - rest.len()))
}

/// A name as its prefixes, which may be none, and the algorithm inside them.
pub(crate) fn split(name: &str) -> (&str, &str) {
    let mut innermost = name;
    while let Some((_, rest)) = first_prefix(innermost) {
        innermost = rest;
    }
    name.split_at(name.len() - innermost.len())
}

/// What the prefixes of a name stand for, from the outermost in.
pub(super) fn wrappers(name: &str) -> Result<Vec<Wrapper>> {
    let mut wrappers = Vec::new();
    let mut inner = name;
    while let Some((prefix, rest)) = first_prefix(inner) {
        if wrappers.len() == MAX_NESTING {
            let message = format!("nest at most {MAX_NESTING} algorithms in each other");
            return Err(Error::input(message));
        }
        wrappers.push(wrapper(prefix)?);
        inner = rest;
    }
    if inner.starts_with(BlowUp::PREFIX) {
        return Err(Error::input("write a blow-up as blow-up:D:ALGORITHM"));
    }
    Ok(wrappers)
}

fn wrapper(prefix: &str) -> Result<Wrapper> {
    let Some(factor) = prefix.strip_prefix(BlowUp::PREFIX) else { return Ok(Wrapper::Careful) };
    let factor = parse_integer(factor.trim_end_matches(':'))
        .map_err(|error| Error::from(error).at("the D of blow-up:D:ALGORITHM"))?;
    Ok(Wrapper::BlowUp(Distance::new(factor)?))
}

/// Whether the name ends in that of a script.
pub fn is_script(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".lua")
}

/// A name whose script, if it has one, is where `moved` says.
pub(crate) fn rename_script(
    name: &str,
    moved: impl FnOnce(&Path) -> Result<String>,
) -> Result<String> {
    let (prefixes, innermost) = split(name);
    if !is_script(innermost) {
        return Ok(name.into());
    }
    Ok(format!("{prefixes}{}", moved(innermost.as_ref())?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefixes_nest() {
        assert_eq!(split("careful:blow-up:2:a:b.lua"), ("careful:blow-up:2:", "a:b.lua"));
        assert_eq!(split("canonical"), ("", "canonical"));
        let found = wrappers("careful:blow-up:10^3:x").unwrap();
        assert!(matches!(found[..], [Wrapper::Careful, Wrapper::BlowUp(d)] if d.get() == 1000));
    }
}
