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

mod allowance;
mod cells;
mod encoding;
mod list;

pub(crate) use allowance::Allowance;
pub use encoding::decode;
pub(crate) use encoding::normalise;
#[cfg(feature = "lua")]
pub(crate) use encoding::to_utf8;
pub use list::labels;
