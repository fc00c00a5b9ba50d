//! `draw`.

use crate::args::Global;
use crate::status::Status;

/// Not built yet
#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _: &Global) -> anyhow::Result<Status> {
        anyhow::bail!("this command is not built yet")
    }
}
