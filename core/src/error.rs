//! What can go wrong. Each message is one line that names the cause and the fix.

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, or an algorithm that broke the rules of the model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text that is no label.
    #[error("bad label `{text}`: {reason}")]
    Label {
        /// The text, shortened if long.
        text: String,
        /// What is wrong with it.
        reason: String,
    },
    /// A number outside the range in which all arithmetic is exact.
    #[error("{what} is {value}; give a value from {min} to {max}")]
    Range {
        /// The quantity.
        what: &'static str,
        /// Its value.
        value: i128,
        /// The least value allowed.
        min: i64,
        /// The largest value allowed.
        max: i64,
    },
    /// A claimed bound that does not fit in 63 bits.
    #[error("the algorithm's bound overflows 63 bits; use a smaller distance, kappa or label")]
    Overflow,
    /// Labels, ports or starts that describe no instance of the model.
    #[error("{0}")]
    Instance(String),
    /// A file that cannot be understood.
    #[error("{0}")]
    Format(String),
    /// A name that is no algorithm.
    #[error("unknown algorithm `{name}`; use one of {known}, or a path that ends in .lua")]
    UnknownAlgorithm {
        /// The name given.
        name: String,
        /// The built-in names.
        known: String,
    },
    /// An algorithm asked for what it cannot know, or failed in another way.
    #[error("{0}")]
    Algorithm(String),
    /// Two independent computations gave different answers, so neither is reported.
    #[error("{0}; the algorithm is not deterministic, or this is a bug in linemeet")]
    Disagreement(String),
    /// The [`Budget`](crate::Budget) is spent.
    #[error("stopped before an answer")]
    Interrupted,
    /// Something that cannot fit in [`Limits::memory`](crate::Limits::memory).
    #[error(
        "{what} needs about {needs} of memory, and the limit is {allowed}; ask for less, or raise --max-memory"
    )]
    TooLarge {
        /// What it is, with its size in its own units.
        what: String,
        /// What it needs.
        needs: crate::Bytes,
        /// The limit.
        allowed: crate::Bytes,
    },
}

/// Text from the user, cut and escaped to fit in a one-line message.
pub(crate) fn excerpt(text: &str) -> String {
    const SHOWN: usize = 48;
    let shown =
        |c: char| if c.is_control() { c.escape_default().collect() } else { String::from(c) };
    let more = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
    text.chars().take(SHOWN).map(shown).collect::<String>() + more
}
