//! The rules of the game: what the adversary may choose, what counts as a meeting, and what is measured.

use crate::options::{OptionOf, one_of, parse_integer};
use crate::units::in_range;
use crate::{Error, MAX_ROUNDS, Result, Round};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The rules of the game. The default is the paper's model.
///
/// As text they are the flags that differ from the default, and with serde a map of the same.
///
/// ```
/// use linemeet_core::{Crossing, Rules};
///
/// let mut rules = Rules::default();
/// rules.crossing = Crossing::Meet;
/// rules.set("delay", "0..10^2")?;
/// assert_eq!(rules.to_string(), "--delay 0..100 --crossing meet");
/// assert!(Rules::default().covers(rules));
/// # Ok::<(), linemeet_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rules {
    /// The delays that the adversary may choose.
    pub delays: DelayRange,
    /// Whether no node may be flipped.
    pub oriented: bool,
    /// What happens to agents that swap the ends of an edge.
    pub crossing: Crossing,
    /// Where the late agent is before it wakes.
    pub sleeper: Sleeper,
    /// When the measure starts to count.
    pub clock: Clock,
    /// What it counts.
    pub measure: Measure,
}

/// A rule with two values, of which the first is the paper's.
macro_rules! rule {
    ($(#[$doc:meta])* $name:ident { $(#[$a_doc:meta])* $a:ident, $(#[$b_doc:meta])* $b:ident }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub enum $name {
            $(#[$a_doc])*
            #[default]
            $a,
            $(#[$b_doc])*
            $b,
        }
    };
}

rule!(
    /// What happens to agents that swap the ends of an edge in one round.
    Crossing {
        /// They do not notice each other.
        Miss,
        /// They meet at the end of that round.
        Meet
    }
);
rule!(
    /// Where the late agent is before it wakes.
    Sleeper {
        /// On its start, where it can be met.
        Present,
        /// Nowhere. It appears on its start at time `delay`, and can be met from then on.
        Absent
    }
);
rule!(
    /// The wake-up from which the measure counts.
    Clock {
        /// The early agent's.
        Early,
        /// The late agent's. A meeting before it measures 0.
        Late
    }
);
rule!(
    /// What is counted, up to and in the round of the meeting.
    Measure {
        /// Rounds.
        Time,
        /// The edges walked by both agents together.
        Cost
    }
);

/// The entry of a rule with two values.
macro_rules! choice {
    ($field:ident, $a:literal => $first:expr, $b:literal => $second:expr, $help:literal) => {
        OptionOf {
            name: stringify!($field),
            value_name: Some(concat!($a, "|", $b)),
            help: $help,
            parse: |rules, text| {
                let index = one_of(stringify!($field), [$a, $b], text)?;
                rules.$field = [$first, $second][index];
                Ok(())
            },
            show: |rules| if rules.$field == $first { $a } else { $b }.into(),
        }
    };
}

impl Rules {
    /// Every rule, for flags and files.
    pub const OPTIONS: &[OptionOf<Self>] = &[
        OptionOf {
            name: "delay",
            value_name: Some("N|A..B"),
            help: "Only these delays between the two wake-ups",
            parse: |rules, text| text.parse().map(|delays| rules.delays = delays),
            show: |rules| rules.delays.to_string(),
        },
        OptionOf {
            value_name: None,
            ..choice!(oriented, "false" => false, "true" => true,
                "No node is flipped, so the agents agree on which way is forward")
        },
        choice!(crossing, "miss" => Crossing::Miss, "meet" => Crossing::Meet,
            "Whether agents that swap the ends of an edge meet"),
        choice!(sleeper, "present" => Sleeper::Present, "absent" => Sleeper::Absent,
            "Whether the late agent can be met before it wakes"),
        choice!(clock, "early" => Clock::Early, "late" => Clock::Late,
            "Whose wake-up the measure counts from"),
        choice!(measure, "time" => Measure::Time, "cost" => Measure::Cost,
            "Count rounds, or the edges that both agents walk"),
    ];

    /// Sets one of the [`Self::OPTIONS`] from text.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let Some(option) = Self::OPTIONS.iter().find(|option| option.name == name) else {
            let known = Vec::from_iter(Self::OPTIONS.iter().map(|option| option.name)).join(", ");
            return Err(Error::Format(format!("unknown rule `{name}`; the rules are {known}")));
        };
        option.parse(self, text)
    }

    /// The options in which these rules differ from the paper's.
    pub fn changed(self) -> impl Iterator<Item = &'static OptionOf<Self>> {
        Self::OPTIONS.iter().filter(move |option| option.differs(&self))
    }

    /// Whether these are the paper's rules.
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The same rules for other delays.
    pub fn with_delays(self, delays: DelayRange) -> Self {
        Self { delays, ..self }
    }

    /// Whether a bound claimed under these rules applies under `other`: each of its executions is one
    /// of ours, and measures no more there. Time says nothing about cost, nor cost about time.
    pub fn covers(self, other: Self) -> bool {
        self.delays.first <= other.delays.first
            && other.delays.last <= self.delays.last
            && (!self.oriented || other.oriented)
            && (self.crossing == Crossing::Miss || other.crossing == Crossing::Meet)
            && (self.sleeper == Sleeper::Absent || other.sleeper == Sleeper::Present)
            && (self.clock == Clock::Early || other.clock == Clock::Late)
            && self.measure == other.measure
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Vec::from_iter(self.changed().map(|option| option.flag(self))).join(" "))
    }
}

/// An option's value in a file.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Written {
    Switch(bool),
    Number(i64),
    Text(String),
}

impl Written {
    pub(crate) fn of(option: &OptionOf<Rules>, rules: &Rules) -> Self {
        match option.value_name {
            Some(_) => Self::Text(option.show(rules)),
            None => Self::Switch(option.differs(rules)),
        }
    }
}

impl Serialize for Rules {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.changed().map(|rule| (rule.name, Written::of(rule, self))))
    }
}

impl<'de> Deserialize<'de> for Rules {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut rules = Self::default();
        for (name, value) in BTreeMap::<String, Written>::deserialize(deserializer)? {
            let text = match value {
                Written::Switch(on) => on.to_string(),
                Written::Number(number) => number.to_string(),
                Written::Text(text) => text,
            };
            rules.set(&name, &text).map_err(serde::de::Error::custom)?;
        }
        Ok(rules)
    }
}

/// A range of delays that is not empty. As text it is `N` or `A..B`, with both ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DelayRange {
    first: Round,
    last: Round,
}

impl DelayRange {
    /// Every delay.
    pub const ALL: Self = Self { first: 0, last: MAX_ROUNDS };

    /// Checks that `0 <= first <= last <= MAX_ROUNDS`.
    pub fn new(first: Round, last: Round) -> Result<Self> {
        in_range("the delay", first, 0, MAX_ROUNDS)?;
        in_range("the delay", last, 0, MAX_ROUNDS)?;
        if first > last {
            let problem = format!("the range of delays {first}..{last} is empty");
            return Err(Error::Instance(format!("{problem}; put the smaller delay first")));
        }
        Ok(Self { first, last })
    }

    /// The least.
    pub const fn first(self) -> Round {
        self.first
    }

    /// The largest.
    pub const fn last(self) -> Round {
        self.last
    }

    /// All of them.
    pub const fn range(self) -> RangeInclusive<Round> {
        self.first..=self.last
    }
}

impl Default for DelayRange {
    fn default() -> Self {
        Self::ALL
    }
}

impl fmt::Display for DelayRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { first, last } = self;
        if first == last { write!(f, "{first}") } else { write!(f, "{first}..{last}") }
    }
}

impl FromStr for DelayRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        Self::new(parse_integer(first)?, parse_integer(last.trim_start_matches('='))?)
    }
}
