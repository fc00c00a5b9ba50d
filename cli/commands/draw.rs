//! `draw`: pictures of a case file.

use crate::args::{Global, LimitArgs};
use crate::load;
use crate::pictures::PictureArgs;
use crate::status::Status;
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;

pub const ABOUT: &str =
    "Draw a case file: its space-time diagram, or its meeting time against the delay";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
It prints what `run` prints for the case, and has the same exit status.

Examples:
  linemeet search unknown-distance --distance 3 --save witnesses
  linemeet draw witnesses/unknown-distance-d3.toml --svg worst.svg
  linemeet draw witnesses/unknown-distance-d3.toml --tikz worst.tex --no-title
  linemeet draw witnesses/unknown-distance-d3.toml --delay-svg delays.svg")]
pub struct Args {
    /// A case file
    case: PathBuf,
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub fn run(self, global: &Global) -> Result<Status> {
        ensure!(
            self.pictures.files().next().is_some(),
            "there is nothing to draw; add --svg, --tikz, --delay-svg or --delay-tikz with a file"
        );
        let (case, algorithm) =
            load::case(&self.case).with_context(|| self.case.display().to_string())?;
        super::run::show(algorithm, case, self.limits.limits()?, &self.pictures, global)
    }
}
