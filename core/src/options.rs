//! Tables of options, from which flags, case files, checkpoints and JSON derive.

use crate::error::excerpt;
use crate::{Error, Label, MAX_ROUNDS, Result};

/// One option of a value such as [`Rules`](crate::Rules) or [`Limits`](crate::Limits).
#[derive(Debug)]
pub struct OptionOf<T> {
    /// The flag without its dashes, and the key in files.
    pub name: &'static str,
    /// What help calls its value. `None` for a switch, whose values are `true` and `false`.
    pub value_name: Option<&'static str>,
    /// One line of help.
    pub help: &'static str,
    pub(crate) parse: fn(&mut T, &str) -> Result<()>,
    pub(crate) show: fn(&T) -> String,
}

impl<T: Default> OptionOf<T> {
    /// Sets this option of `value` from text.
    pub fn parse(&self, value: &mut T, text: &str) -> Result<()> {
        (self.parse)(value, text.trim())
    }

    /// This option of `value`, as text that [`Self::parse`] reads.
    pub fn show(&self, value: &T) -> String {
        (self.show)(value)
    }

    /// Whether this option of `value` is not the default.
    pub fn differs(&self, value: &T) -> bool {
        self.show(value) != self.show(&T::default())
    }

    /// This option of `value` as it is typed: `--crossing meet`, `--oriented`.
    pub fn flag(&self, value: &T) -> String {
        match self.value_name {
            Some(_) => format!("--{} {}", self.name, self.show(value)),
            None => format!("--{}", self.name),
        }
    }
}

/// A whole number of either sign, which may be written like a label: `10^9`, `-2^20`.
#[doc(hidden)]
pub fn parse_integer(text: &str) -> Result<i64> {
    let text = text.trim();
    if let Ok(number) = text.parse() {
        return Ok(number);
    }
    let negated = text.strip_prefix('-').filter(|size| !size.contains('+'));
    let Ok(size) = negated.unwrap_or(text).parse::<Label>() else {
        return Err(Error::Format("not a whole number; write one like 120 or 10^9".into()));
    };
    match size.value().to_u64().and_then(|size| i64::try_from(size).ok()) {
        Some(size) => Ok(if negated.is_some() { -size } else { size }),
        None => Err(Error::Format(format!("the number would overflow; stay within {MAX_ROUNDS}"))),
    }
}

/// The index of `text` among the two `words` that the option `name` takes.
pub(crate) fn one_of(name: &str, words: [&str; 2], text: &str) -> Result<usize> {
    words.iter().position(|word| word.eq_ignore_ascii_case(text)).ok_or_else(|| {
        let [first, second] = words;
        Error::Format(format!("`{name}` cannot be `{}`; give {first} or {second}", excerpt(text)))
    })
}
