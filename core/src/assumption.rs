//! What an answer rests on without having established it.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

/// Stored files hold the texts, so a text never changes.
macro_rules! assumptions {
    ($($(#[$doc:meta])* $name:ident => $text:literal,)*) => {
        /// Something that an answer rests on, and that was not established. With serde it is its text.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Assumption {
            $($(#[$doc])* #[serde(rename = $text)] $name,)*
        }

        impl Assumption {
            const ALL: &[Self] = &[$(Self::$name),*];
        }

        impl fmt::Display for Assumption {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$name => $text,)*
                })
            }
        }
    };
}

assumptions! {
    /// Pairs of equal colours were left out, since the paper proves that there are none.
    DistinctColours => "Lemma 4.1 of Miller and Pelc: starts one stride apart get different colours",
    /// The same for the quick colouring, whose proof is on paper.
    DistinctQuickColours => "starts one stride apart get different quick colours, which is proved on paper and tested",
    /// Phases that were not run were taken to repeat, as the algorithm declares.
    RepeatsFrom => "the algorithm's repeats_from, which was only checked on a sample of phases",
    /// Release 0.1.0 did not have the referee confirm long executions.
    ReplayByLegs => "a replay by legs, which the referee did not confirm",
    /// Release 0.1.0 could misread a script: see the changelog.
    OldScript => "a script's repeats_from, arithmetic and bound as release 0.1.0 read them, with fewer checks",
    /// The plans of `ruling-set` were taken to have the properties that its construction promises.
    RulingSet => "the ruling set of Bourreau, Narayanan and Nolin has the properties G1 to G5, which are only tested here",
    /// A bound for an algorithm was carried over to its careful version.
    CarefulWalk => "Lemma 3.1 of Bourreau, Narayanan and Nolin: where the plain agents touch, the careful ones meet",
    /// A "no" of the lower bound was not confirmed by a checked proof.
    Posets => "the description of colourings by iterated down-set posets, with no proof checked",
    /// An answer "unsatisfiable" was taken from the solver with no proof.
    SatSolver => "the SAT solver's answer \"unsatisfiable\", whose proof was not checked",
    /// A theorem about a built-in algorithm was read from its twin in Lua.
    BuiltInTwin => "the built-in algorithm moves as its Lua text does, which tests compare",
    /// A theorem about `ruling-set` is about legs that the prover has written out.
    PlanLegs => "the plans have the properties P1 to P3, which follow from G1 to G5, and the legs of a pass are as the prover has them, which a test compares",
    /// A theorem about a user's Rust code was read from the Lua text that it gives as its source.
    GivenSource => "the algorithm moves as the Lua text that it gives as its source, which was only compared at sample points",
    /// The real algorithm could not be run on some path through its text, as no point of the path was found.
    UntriedPath => "a path through the script moves as it was read; no distance and level were found at which to run it",
}

/// A set of [`Assumption`]s. With serde it is a list of texts, and as text they stand between semicolons.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Assumptions(u32);

impl Assumptions {
    /// The answer rests on nothing.
    pub const NONE: Self = Self(0);

    /// Adds one.
    pub fn insert(&mut self, assumption: Assumption) {
        self.0 |= 1 << assumption as u32;
    }

    /// Whether it is one of them.
    pub fn contains(self, assumption: Assumption) -> bool {
        self.0 >> assumption as u32 & 1 == 1
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// All of them, in a fixed order.
    pub fn iter(self) -> impl Iterator<Item = Assumption> {
        Assumption::ALL.iter().copied().filter(move |&assumption| self.contains(assumption))
    }

    /// The text of each, in the same order.
    pub fn texts(self) -> Vec<String> {
        self.iter().map(|assumption| assumption.to_string()).collect()
    }
}

impl From<Assumption> for Assumptions {
    fn from(assumption: Assumption) -> Self {
        Self::from_iter([assumption])
    }
}

impl FromIterator<Assumption> for Assumptions {
    fn from_iter<I: IntoIterator<Item = Assumption>>(assumptions: I) -> Self {
        let mut all = Self::NONE;
        assumptions.into_iter().for_each(|assumption| all.insert(assumption));
        all
    }
}

impl std::ops::BitOr for Assumptions {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitOrAssign for Assumptions {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl fmt::Debug for Assumptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

impl fmt::Display for Assumptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.texts().join("; "))
    }
}

impl Serialize for Assumptions {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Assumptions {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::<Assumption>::deserialize(deserializer).map(Self::from_iter)
    }
}
