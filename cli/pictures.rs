//! The flags that ask for pictures of one case.

use crate::files;
use anyhow::Result;
use linemeet_figures::{Diagram, Picture};
use std::path::{Path, PathBuf};

/// The pictures that `run`, `replay` and `draw` can write.
#[derive(clap::Args)]
#[command(next_help_heading = "Pictures")]
pub struct PictureArgs {
    /// Write the space-time diagram as SVG
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write the space-time diagram as TikZ
    #[arg(long, value_name = "FILE")]
    tikz: Option<PathBuf>,
    /// Write the plot of meeting time against delay as SVG
    #[arg(long, value_name = "FILE")]
    delay_svg: Option<PathBuf>,
    /// Write the plot of meeting time against delay as TikZ
    #[arg(long, value_name = "FILE")]
    delay_tikz: Option<PathBuf>,
    /// Leave out the pictures' titles, for a figure that has a caption
    #[arg(long)]
    no_title: bool,
}

impl PictureArgs {
    /// The files asked for.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.svg, &self.tikz, &self.delay_svg, &self.delay_tikz]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    /// A line for each file that [`Self::write`] wrote.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.files().map(|file| format!("Wrote {}.", file.display()))
    }

    /// To be called before the work begins.
    pub fn prepare(&self) -> Result<()> {
        self.files().try_for_each(files::reserve)
    }

    pub fn write(&self, diagram: Diagram<'_>) -> Result<()> {
        let diagram = diagram.titled(!self.no_title);
        write_both(&self.svg, &self.tikz, || diagram.spacetime())?;
        write_both(&self.delay_svg, &self.delay_tikz, || diagram.delays())
    }
}

fn write_both(
    svg: &Option<PathBuf>,
    tikz: &Option<PathBuf>,
    draw: impl Fn() -> linemeet_figures::Result<Picture>,
) -> Result<()> {
    if svg.is_none() && tikz.is_none() {
        return Ok(());
    }
    let picture = draw()?;
    svg.iter().try_for_each(|file| files::write(file, picture.svg()))?;
    tikz.iter().try_for_each(|file| files::write(file, picture.tikz()))
}
