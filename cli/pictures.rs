//! The flags that ask for pictures of one case.

use crate::files;
use anyhow::{Result, ensure};
use linemeet::{Diagram, Picture, Position, Round, TimeAxis, flags};
use std::ops::RangeInclusive;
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
    /// Show only these times in the space-time diagram; an end may be left out
    #[arg(long, value_name = "A..B", value_parser = flags::range, allow_hyphen_values = true)]
    window: Option<RangeInclusive<Round>>,
    /// Show only these positions in it
    #[arg(long, value_name = "A..B", value_parser = flags::range, allow_hyphen_values = true)]
    positions: Option<RangeInclusive<Position>>,
    /// Which way time runs in it [default: right]
    #[arg(long, value_name = "WAY", ignore_case = true)]
    time_axis: Option<Way>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Way {
    #[value(aliases = ["x", "horizontal"])]
    Right,
    #[value(aliases = ["y", "vertical"])]
    Down,
    Up,
}

impl PictureArgs {
    /// The files asked for.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.svg, &self.tikz, &self.delay_svg, &self.delay_tikz]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    /// To be called before the work begins.
    pub fn prepare(&self) -> Result<()> {
        let is_shaped =
            self.window.is_some() || self.positions.is_some() || self.time_axis.is_some();
        ensure!(
            !is_shaped || self.svg.is_some() || self.tikz.is_some(),
            "--window, --positions and --time-axis shape the space-time diagram; add --svg or --tikz with a file"
        );
        self.files().try_for_each(files::reserve)
    }

    /// Writes the pictures that were asked for, and gives a line for each.
    pub fn write(&self, diagram: Option<Diagram<'_>>) -> Result<Vec<String>> {
        let Some(diagram) = diagram else { return Ok(Vec::new()) };
        let mut diagram = diagram.titled(!self.no_title).time_axis(match self.time_axis {
            None | Some(Way::Right) => TimeAxis::Right,
            Some(Way::Down) => TimeAxis::Down,
            Some(Way::Up) => TimeAxis::Up,
        });
        if let Some(times) = self.window.clone() {
            diagram = diagram.times(times);
        }
        if let Some(positions) = self.positions.clone() {
            diagram = diagram.positions(positions);
        }
        write_both(&self.svg, &self.tikz, || Ok(diagram.spacetime()?))?;
        write_both(&self.delay_svg, &self.delay_tikz, || Ok(diagram.delays()?))?;
        Ok(self.files().map(|file| format!("Wrote {}.", file.display())).collect())
    }
}

fn write_both(
    svg: &Option<PathBuf>,
    tikz: &Option<PathBuf>,
    draw: impl Fn() -> linemeet::Result<Picture>,
) -> Result<()> {
    if svg.is_none() && tikz.is_none() {
        return Ok(());
    }
    let picture = draw()?;
    svg.iter().try_for_each(|file| files::write(file, picture.svg()))?;
    tikz.iter().try_for_each(|file| files::write(file, picture.tikz()))
}
