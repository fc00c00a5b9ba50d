//! For the commands that are not yet questions of the library.

use crate::stop;
use anyhow::Result;
use linemeet::AlgorithmSpec;
pub use linemeet::command::{anchored, is_script};
use linemeet::flags::ParamArgs;

pub type Loaded = &'static dyn linemeet_core::Algorithm;

pub fn algorithm(name: &str) -> Result<Loaded> {
    Ok(AlgorithmSpec::from(name).leak(stop::context())?)
}

pub fn with_params(name: &str, params: &ParamArgs) -> Result<Loaded> {
    Ok(params.apply(name, stop::context())?.leak(stop::context())?)
}
