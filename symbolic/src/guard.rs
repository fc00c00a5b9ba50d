//! Conditions on the unknowns.

use std::ops::Not;

/// A condition on the unknowns, or its negation.
///
/// The domain numbers its conditions from 1, and 0 is falsehood, the default. Like a literal in a SAT solver, a
/// guard is that number and a sign, so the interpreter can negate it without asking the domain.
///
/// ```
/// use linemeet_symbolic::Guard;
///
/// let guard = !Guard::new(7);
/// assert!(guard.index() == 7 && guard.is_negated() && guard.is_open());
/// assert_eq!(!Guard::FALSE, Guard::TRUE);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Guard(u32);

impl Guard {
    /// Never.
    pub const FALSE: Self = Self(0);
    /// Always.
    pub const TRUE: Self = Self(1);

    /// The condition with this number.
    pub fn new(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    /// The number of its condition.
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether it says that the condition does not hold.
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Whether it is neither [`Self::TRUE`] nor [`Self::FALSE`].
    pub fn is_open(self) -> bool {
        self.index() != 0
    }
}

impl From<bool> for Guard {
    fn from(holds: bool) -> Self {
        Self(holds.into())
    }
}

impl Not for Guard {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
