//! Why there is no figure.

use linemeet_proofs_check::audit;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no figure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A run or a search failed, or was stopped.
    #[error(transparent)]
    Search(#[from] linemeet_search::Error),
    /// The audit failed.
    #[error(transparent)]
    Audit(#[from] audit::Error),
    /// What was asked for holds nothing to draw.
    #[error("{0}")]
    Empty(String),
}

impl From<linemeet_core::Error> for Error {
    fn from(error: linemeet_core::Error) -> Self {
        Self::Search(error.into())
    }
}
