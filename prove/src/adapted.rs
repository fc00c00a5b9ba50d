//! An algorithm with its moves as they are, and other declarations.

use crate::question::Claim;
use linemeet_core::{
    Agent, Algorithm, Bound, Knows, Limits, Params, Result, Rules, Setting, Source, Stop,
};

/// What an [`Adapted`] algorithm promises.
#[derive(Clone, Copy)]
enum Promise<'a> {
    /// Its own bound.
    Own,
    /// Only that the agents meet.
    Nothing,
    /// A claim, under some rules.
    Claim(&'a Claim, Rules),
}

/// Another algorithm, with another bound or with no `repeats_from` that is only declared.
#[derive(Clone, Copy)]
pub(crate) struct Adapted<'a> {
    algorithm: &'a dyn Algorithm,
    promise: Promise<'a>,
    trusts_repeats_from: bool,
}

impl<'a> Adapted<'a> {
    /// It promises `claim` under `rules`, or with `None` what it did.
    pub(crate) fn claiming(
        algorithm: &'a dyn Algorithm,
        claim: Option<&'a Claim>,
        rules: Rules,
    ) -> Self {
        let promise = claim.map_or(Promise::Own, |claim| Promise::Claim(claim, rules));
        Self { algorithm, promise, trusts_repeats_from: true }
    }

    /// It promises no time, and its own `bound` is never called.
    pub(crate) fn without_bound(algorithm: &'a dyn Algorithm) -> Self {
        Self { algorithm, promise: Promise::Nothing, trusts_repeats_from: true }
    }

    /// Each of its phases is run, unless it repeats by construction.
    pub(crate) fn without_declared_repeats(algorithm: &'a dyn Algorithm) -> Self {
        Self { algorithm, promise: Promise::Own, trusts_repeats_from: false }
    }
}

impl Algorithm for Adapted<'_> {
    fn bound(&self, setting: &Setting) -> Result<Bound> {
        match self.promise {
            Promise::Own => self.algorithm.bound(setting),
            Promise::Nothing => Ok(Bound::NONE),
            Promise::Claim(claim, _) => {
                Ok(claim.rounds(setting).map_or(Bound::NONE, Bound::within))
            }
        }
    }

    fn claimed_under(&self) -> Rules {
        match self.promise {
            Promise::Own | Promise::Nothing => self.algorithm.claimed_under(),
            Promise::Claim(_, rules) => rules,
        }
    }

    fn repeats_from(&self) -> Option<u64> {
        self.algorithm.repeats_from().filter(|_| self.trusts_repeats_from || self.repeats_surely())
    }

    fn name(&self) -> &str {
        self.algorithm.name()
    }

    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        self.algorithm.phase(index, agent)
    }

    fn knows(&self) -> Knows {
        self.algorithm.knows()
    }

    fn repeats_surely(&self) -> bool {
        self.algorithm.repeats_surely()
    }

    fn params(&self) -> Params {
        self.algorithm.params()
    }

    fn source(&self) -> Option<Source> {
        self.algorithm.source()
    }

    fn warnings(&self) -> Vec<String> {
        self.algorithm.warnings()
    }

    fn looks_around(&self) -> bool {
        self.algorithm.looks_around()
    }

    fn check_size(&self, setting: &Setting, limits: Limits) -> Result<()> {
        self.algorithm.check_size(setting, limits)
    }

    fn careful_inner(&self) -> Option<&dyn Algorithm> {
        self.algorithm.careful_inner()
    }

    fn follows_plans(&self) -> bool {
        self.algorithm.follows_plans()
    }
}
