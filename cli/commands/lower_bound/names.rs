//! The name `blow-up:D:INNER`.

use crate::args;
use crate::load::Loaded;
use anyhow::{Context, Result, ensure};
use linemeet_core::Distance;
use linemeet_proofs_check::lower_bound::BlowUp;

/// Each blow-up inside another takes stack, and is 7 / D times as slow.
const MAX_NESTING: usize = 8;

/// A name as its `blow-up:D:` prefixes, which may be none, and the algorithm inside them.
pub fn split_derived(name: &str) -> (&str, &str) {
    let mut inner = name;
    while let Some((_, rest)) =
        inner.strip_prefix(BlowUp::PREFIX).and_then(|rest| rest.split_once(':'))
    {
        inner = rest;
    }
    name.split_at(name.len() - inner.len())
}

/// The algorithm of any name, given a loader for those that are no blow-up.
pub fn load_derived(name: &str, load: impl FnOnce(&str) -> Result<Loaded>) -> Result<Loaded> {
    let (prefixes, inner) = split_derived(name);
    ensure!(!inner.starts_with(BlowUp::PREFIX), "write a blow-up as blow-up:D:ALGORITHM");
    let factors: Vec<_> = prefixes.split(':').skip(1).step_by(2).collect();
    ensure!(factors.len() <= MAX_NESTING, "nest at most {MAX_NESTING} blow-ups");
    factors.into_iter().try_rfold(load(inner)?, |inner, factor| {
        let factor = Distance::new(args::integer(factor).context("the D of blow-up:D:ALGORITHM")?)?;
        Ok(Box::leak(Box::new(BlowUp::new(inner, factor)?)) as Loaded)
    })
}
