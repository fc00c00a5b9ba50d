//! What can be wrong with a pin file.

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// What is wrong with a pin file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct Error {
    pub(crate) line: usize,
    pub(crate) cause: String,
}
