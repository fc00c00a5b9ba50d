//! Text as people, editors and spreadsheets save it.
//!
//! ```
//! use linemeet_core::text;
//!
//! let saved = b"\xef\xbb\xbfnode;label\r\n0;41\r\n1;2^70 + 5\r\n";
//! assert_eq!(text::labels(&text::decode(saved)?)?, ["41".parse()?, "2^70+5".parse()?]);
//! assert!(text::labels("7\n1,000\n").is_err());
//! # Ok::<(), linemeet_core::Error>(())
//! ```

mod cells;
mod encoding;
mod list;

pub use encoding::decode;
pub(crate) use encoding::normalise;
pub use list::labels;

use crate::{Error, Label, Result};

/// The limit on all labels of one file. Eight characters can name a label that takes megabytes.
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
