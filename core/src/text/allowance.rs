//! The limit on the size of the labels in one file.

use crate::{Error, Label, Result};

/// What the labels of a file have used so far. Eight characters can name a label that takes megabytes.
#[derive(Default)]
pub(crate) struct Allowance {
    written: usize,
}

impl Allowance {
    /// The characters that the labels of 2^64 or more may take when they are written out.
    const MAX: usize = 4_000_000;

    pub(crate) fn parse(&mut self, text: &str) -> Result<Label> {
        let label: Label = text.parse()?;
        if label.value().to_u64().is_none() {
            self.written += label.to_string().len();
        }
        if self.written > Self::MAX {
            return Err(Error::Format(format!(
                "the large labels take over {} characters in all when written out; use short sums of powers of 2",
                Self::MAX
            )));
        }
        Ok(label)
    }
}
