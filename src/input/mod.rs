//! Reading what a question names: algorithms, lists of labels and case files.
//!
//! An `algorithm` is described by an [`AlgorithmSpec`], and `loaded` before the work. Its name may have prefixes
//! (`names`). `cases` finds case files and their scripts, and `paths` says how a stored file must name a script.
//! Every file is read by `files`.

mod algorithm;
pub(crate) mod cases;
pub(crate) mod files;
mod loaded;
pub(crate) mod names;
pub(crate) mod paths;

pub use algorithm::AlgorithmSpec;
pub(crate) use loaded::Loaded;
