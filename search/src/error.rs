//! Why a search has no answer.

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a search has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input, or an algorithm that broke the rules.
    #[error(transparent)]
    Model(linemeet_core::Error),
    /// A space that is empty, or too large to search.
    #[error("{0}")]
    Space(String),
    /// The [`Monitor`](crate::Monitor) asked for a stop, or the budget is spent.
    #[error("stopped before an answer")]
    Interrupted,
}

impl From<linemeet_core::Error> for Error {
    fn from(error: linemeet_core::Error) -> Self {
        match error {
            linemeet_core::Error::Interrupted => Self::Interrupted,
            error => Self::Model(error),
        }
    }
}
