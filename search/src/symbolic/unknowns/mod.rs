//! The unknowns of a case, as variables of the formula.
//!
//! | file | job |
//! |---|---|
//! | `line` | the line as a whole: its starts, the limits on its labels, and its ports |
//! | `labels` | the bits of a label, and how labels compare |
//! | `colours` | the colours that a script asks for |
//! | `valuation` | the values of all these variables on a real line |
//! | `delay` | the delay |
//! | `claims` | the bound that the algorithm claims, which depends on the start labels |

mod claims;
mod colours;
mod delay;
mod labels;
mod line;
mod valuation;

pub use claims::Claims;
pub use delay::{DelayRun, UnknownDelay};
pub use line::{EARLY, LATE, UnknownLine};
