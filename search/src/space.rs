//! The cases over which a search ranges.
//!
//! A *case* is a labeled line with its ports, two starts and a delay. A [`Space`] is a set of cases, such as "all
//! those whose starts are 3 apart and have labels up to 65536".

use crate::error::{Error, Result};
use crate::shrink::{Labels, Scope};
use linemeet_core::walk::Briefing;
use linemeet_core::{
    Algorithm, Bound, Case, Claim, DelayRange, Distance, Graph, Kappa, Label, Level, Limits,
    MAX_ROUNDS, Natural, Offset, Position, Round, Rules, Setting,
};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// Every pair of levels is searched, so the work grows with the square of this.
const MAX_LEVELS: i64 = 4096;

/// All labelings, ports, starts and delays at one distance.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Space {
    /// The distance D between the starts.
    pub distance: Distance,
    /// The largest label that a start may have. Other nodes may have any. The default is 2^64.
    #[serde(deserialize_with = "crate::number::number")]
    pub max_label: Label,
    /// If given, the levels of the early and of the late start, in place of `max_label`.
    pub levels: Option<[Level; 2]>,
    /// The delays. The default is all.
    pub delays: RangeInclusive<Round>,
    /// The paper's constant kappa, which sets how far an agent looks for its colour.
    pub kappa: Kappa,
    /// How far each walk is followed.
    pub limits: Limits,
    /// If given, every label that is read is at most this, and not only the starts'.
    #[serde(default, deserialize_with = "crate::number::optional_number")]
    pub all_labels: Option<Label>,
    /// The rules but for the delays, which have a field of their own.
    #[serde(default, rename = "rules")]
    pub(crate) other_rules: Rules,
}

impl Space {
    /// The default space at a distance.
    pub fn new(distance: Distance) -> Self {
        let max_label = Label::above(&Natural::from(u64::MAX), 0);
        Self {
            distance,
            max_label,
            levels: None,
            delays: 0..=MAX_ROUNDS,
            kappa: Kappa::default(),
            limits: Limits::default(),
            all_labels: None,
            other_rules: Rules::default(),
        }
    }

    /// The rules of the game, with [`Self::delays`] as their delays.
    pub fn rules(&self) -> Rules {
        // An empty range is refused before any search.
        let delays = DelayRange::new(*self.delays.start(), *self.delays.end());
        self.other_rules.with_delays(delays.unwrap_or_default())
    }

    /// Sets the rules of the game, and with them [`Self::delays`].
    pub fn set_rules(&mut self, rules: Rules) {
        self.delays = rules.delays.range();
        self.other_rules = rules.with_delays(DelayRange::ALL);
    }

    /// This space as the engines search it. Their walks end as soon as it is time to wrap up, which leaves time to
    /// confirm what they found. And a limit on all labels is a limit on the start labels too.
    pub(crate) fn for_searching(&self) -> Self {
        let mut space = Self { limits: self.limits.for_searching(), ..self.clone() };
        if let Some(largest) = &self.all_labels {
            space.max_label = largest.min(&self.max_label).clone();
        }
        space
    }

    /// A case with the space's kappa and rules, at its least delay.
    pub(crate) fn case(
        &self,
        algorithm: &dyn Algorithm,
        graph: Graph,
        starts: [Position; 2],
    ) -> Case {
        let mut case = Case::new(algorithm.name(), graph, starts);
        case.delay = *self.delays.start();
        case.kappa = self.kappa;
        case.params = algorithm.params();
        case.set_rules(self.rules());
        case
    }

    /// What the algorithm claims under the space's rules, for starts of these levels or labels.
    pub(crate) fn claim(
        &self,
        algorithm: &dyn Algorithm,
        levels: [Level; 2],
        labels: Option<[Label; 2]>,
    ) -> Result<Bound> {
        // A script's bound may take a second, and some searches ask for it at every level.
        self.limits.budget.check()?;
        let mut setting = Setting::on_line(self.distance, levels, self.kappa);
        setting.labels = labels;
        setting.rules = self.rules();
        Ok(Claim::of(algorithm, &setting)?.bound)
    }

    /// What keeps a case within the space as it is shrunk.
    pub(crate) fn scope(&self) -> Scope {
        let labels = if self.levels.is_some() { Labels::KeepLevels } else { Labels::Free };
        Scope { all_labels: self.all_labels.clone(), ..Scope::within(labels, self.rules().delays) }
    }

    /// The two offsets that the late start can have from the early one.
    pub(crate) fn gaps(&self) -> [Offset; 2] {
        [self.distance.get(), -self.distance.get()]
    }

    /// Lets the algorithm refuse a space whose highest levels would not fit in the memory.
    pub(crate) fn check_size(&self, algorithm: &dyn Algorithm) -> Result<()> {
        let levels = self.levels.unwrap_or([self.max_label.level(); 2]);
        let setting = Setting::on_line(self.distance, levels, self.kappa);
        Ok(algorithm.check_size(&setting, self.limits)?)
    }

    /// What an agent is told when it wakes.
    pub(crate) fn briefing(&self) -> Briefing {
        Briefing::new(self.distance, self.kappa, self.limits)
    }

    /// Refuses a space that is empty, or has too many levels to search.
    pub(crate) fn validate(&self) -> Result<()> {
        let refuse = |problem: String| Err(Error::Space(problem));
        let (first, last) = (*self.delays.start(), *self.delays.end());
        if first < 0 || first > last || last > MAX_ROUNDS {
            return refuse(format!(
                "the delays {first}..{last} are no range within 0..{MAX_ROUNDS}; give one that is"
            ));
        }
        if self.levels.is_some() {
            // The largest label plays no part then.
            return Ok(());
        }
        if self.max_label.value().to_u64() == Some(1) {
            return refuse(
                "the two starts need different labels; make the largest label at least 2".into(),
            );
        }
        let top = self.max_label.level();
        if top.get() > MAX_LEVELS {
            return refuse(format!(
                "the largest label has level {top}; use at most tower({MAX_LEVELS})"
            ));
        }
        Ok(())
    }

    /// Whether the early (0) or late (1) start may have `label`.
    pub(crate) fn allows(&self, agent: usize, label: &Label) -> bool {
        match self.levels {
            Some(levels) => label.level() == levels[agent],
            None => *label <= self.max_label,
        }
    }
}
