//! `draw`: pictures of a case file.

use crate::args::{CaseArgs, Global};
use crate::pictures::PictureArgs;
use anyhow::{Result, ensure};
use linemeet::Status;
use linemeet::flags::LimitArgs;

pub const ABOUT: &str =
    "Draw a case file: its space-time diagram, or its meeting time against the delay";

#[derive(clap::Args)]
#[command(about = ABOUT, after_help = "\
It prints what `run` prints for the case, and has the same exit status. The case has its own
rules and parameters, and a flag replaces one.

Examples:
  linemeet search unknown-distance --distance 3 --save witnesses
  linemeet draw witnesses/unknown-distance-d3.toml --svg worst.svg
  linemeet draw witnesses/unknown-distance-d3.toml --tikz worst.tex --no-title
  linemeet draw witnesses/unknown-distance-d3.toml --delay-svg delays.svg")]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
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
        let mut question = self.case.question(&self.case.case)?;
        question.limits = self.limits.limits()?;
        super::run::show(&question, &self.pictures, global)
    }
}
