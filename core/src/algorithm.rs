//! What a rendezvous algorithm is.

use crate::agent::{Agent, Knows, Stop};
use crate::{Distance, Kappa, Label, Level, Limits, Params, Result, Round, Rules, Topology};
use std::sync::Arc;

/// A deterministic rendezvous algorithm, run by both agents.
///
/// An algorithm is a function of the phase index and of what the [`Agent`] tells it. It must keep no
/// other memory: a phase may be run many times, in any order, on any thread, with different answers.
/// It must pass on every [`Stop`] that the agent returns.
pub trait Algorithm: Send + Sync {
    /// The name that a case file uses for it.
    fn name(&self) -> &str;

    /// Performs phase `index` = 0, 1, 2, ...
    fn phase(&self, index: u64, agent: &mut Agent<'_>) -> Result<(), Stop>;

    /// What the agents are told at the start.
    fn knows(&self) -> Knows {
        Knows::Nothing
    }

    /// The phase from which on all phases make the same moves. A proof that the agents never meet
    /// needs it. It is checked on every phase that a meeting time depends on, and on a spread of later
    /// ones; a difference is an error.
    fn repeats_from(&self) -> Option<u64> {
        None
    }

    /// Whether [`Self::repeats_from`] holds by construction: from that phase on, nothing depends on the
    /// index. Then no answer has to assume it.
    fn repeats_surely(&self) -> bool {
        false
    }

    /// The meeting time that the algorithm promises in a setting.
    fn bound(&self, _setting: &Setting) -> Result<Bound> {
        Ok(Bound::NONE)
    }

    /// The rules under which it promises that. The promise also applies under easier ones.
    fn claimed_under(&self) -> Rules {
        Rules::default()
    }

    /// The parameters that were given other values than their defaults. A witness stores them.
    fn params(&self) -> Params {
        Params::new()
    }

    /// The algorithm as a Lua script, for the methods that read its text. The bound of an algorithm that
    /// has one may depend on the start labels only through the level and the bit length of the larger.
    fn source(&self) -> Option<Source> {
        None
    }

    /// What looks like a mistake in it and is no error, each as one line. Some are found only by running it,
    /// so ask after the work too.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether some phase is known to be able to ask for its offset, a label, a port or an end.
    #[doc(hidden)]
    fn looks_around(&self) -> bool {
        false
    }

    /// Refuses, before any work, a setting in which a run would not fit the limits.
    #[doc(hidden)]
    fn check_size(&self, _setting: &Setting, _limits: Limits) -> Result<()> {
        Ok(())
    }

    /// The algorithm around which this one is CarefulWalk, for engines that need not open every step.
    #[doc(hidden)]
    fn careful_inner(&self) -> Option<&dyn Algorithm> {
        None
    }

    /// Whether this is the plain ruling-set walk, which an adversary that picks the plans can bound.
    #[doc(hidden)]
    fn follows_plans(&self) -> bool {
        false
    }
}

/// An algorithm as the text of a Lua script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// The text, with Unix line ends and no byte order mark.
    pub text: Arc<str>,
    /// The values that replace defaults, once the top level has assigned its `params`.
    pub params: Params,
}

impl Source {
    /// A script with its own defaults.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        Self { name: name.into(), text: crate::text::normalise(text).into(), params: Params::new() }
    }
}

/// The facts about an instance on which a bound may depend.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// D.
    pub distance: Distance,
    /// The levels of the early and of the late agent's start.
    pub levels: [Level; 2],
    /// The two start labels. `None` where one setting stands for all labels of its levels.
    pub labels: Option<[Label; 2]>,
    /// kappa.
    pub kappa: Kappa,
    /// The kind of graph.
    pub topology: Topology,
    /// n, on a path or cycle.
    pub nodes: Option<i64>,
    /// The rules of the game.
    pub rules: Rules,
}

impl Setting {
    /// All instances on the infinite line with these levels.
    pub fn on_line(distance: Distance, levels: [Level; 2], kappa: Kappa) -> Self {
        Self {
            distance,
            levels,
            labels: None,
            kappa,
            topology: Topology::Line,
            nodes: None,
            rules: Rules::default(),
        }
    }

    /// The level of the larger start label: the paper's log* l.
    pub fn level(&self) -> Level {
        self.levels[0].max(self.levels[1])
    }
}

/// A promised meeting time, as a step function of the delay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    /// (least delay, rounds), by rising delay, the first for delay 0. Empty if nothing is promised.
    steps: Vec<(Round, Round)>,
}

impl Bound {
    /// No promise.
    pub const NONE: Self = Self { steps: Vec::new() };

    /// The same promise for every delay.
    pub fn within(rounds: Round) -> Self {
        Self { steps: vec![(0, rounds)] }
    }

    /// Replaces the promise for all delays from `delay` on. [`Self::NONE`] stays as it is.
    pub fn from_delay(mut self, delay: Round, rounds: Round) -> Self {
        if !self.steps.is_empty() {
            self.steps.retain(|&(from, _)| from < delay);
            self.steps.push((delay.max(0), rounds));
        }
        self
    }

    /// The promise for one delay.
    pub fn at(&self, delay: Round) -> Option<Round> {
        self.steps.iter().rev().find(|&&(from, _)| from <= delay).map(|&(_, rounds)| rounds)
    }

    /// Splits `first..=last` into the ranges of delays on which the promise is constant.
    pub fn pieces(&self, first: Round, last: Round) -> impl Iterator<Item = (Round, Round)> {
        let inner = self
            .steps
            .iter()
            .map(|&(from, _)| from)
            .filter(move |&from| first < from && from <= last);
        let starts = std::iter::once(first).chain(inner.clone());
        starts.zip(inner.map(|from| from - 1).chain([last])).filter(|(first, last)| first <= last)
    }
}
