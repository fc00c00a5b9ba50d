//! Pictures of one case: its space-time diagram, and its meeting time against the delay.
//!
//! Each is laid out once, as a [`scene::Scene`], and written as SVG or as TikZ.

pub mod axis;
pub mod scene;
pub mod svg;
pub mod text;

mod delays;
mod focus;
mod key;
mod labels;
mod panel;
mod phases;
mod profile;
mod reads;
mod spacetime;
mod strokes;
mod tikz;
mod track;

use crate::files;
use anyhow::{Result, ensure};
use linemeet_core::{Algorithm, Case, Kappa, Limits, Replay};
use scene::{Ink, Scene, Text};
use std::path::{Path, PathBuf};

const WIDTH: f64 = 640.0;

/// A replayed case, to be drawn.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    algorithm: &'a dyn Algorithm,
    case: &'a Case,
    replayed: Replay,
    limits: Limits,
    has_title: bool,
}

impl<'a> Subject<'a> {
    pub fn new(
        algorithm: &'a dyn Algorithm,
        case: &'a Case,
        replayed: Replay,
        limits: Limits,
    ) -> Self {
        Self { algorithm, case, replayed, limits, has_title: true }
    }

    pub fn spacetime(&self) -> Result<Scene> {
        spacetime::draw(self)
    }

    pub fn delays(&self) -> Result<Scene> {
        delays::draw(self)
    }

    /// Says what is drawn, with `more` facts about it, and what comes of it.
    fn title(&self, scene: &mut Scene, more: &str, result: &str) -> Result<()> {
        if !self.has_title {
            return Ok(());
        }
        let Case { algorithm, graph, kappa, .. } = self.case;
        let file = Path::new(algorithm).file_name().map(|name| name.to_string_lossy());
        let name = text::elided(file.as_deref().unwrap_or(algorithm), 44);
        let place = graph.nodes().map_or("the line".into(), |nodes| {
            format!("a {} of {}", graph.topology(), text::counted(nodes, "node"))
        });
        let distance = text::number(self.case.distance()?.get());
        let kappa =
            if *kappa == Kappa::default() { String::new() } else { format!(", κ = {kappa}") };
        let title = format!("{name} on {place}: distance {distance}{more}{kappa}");
        scene.paragraph(&title, |title| Text { size: 13.0, ..title.bold() });
        scene.height += 2.0;
        scene.paragraph(result, |line| line.ink(Ink::Grey));
        scene.height += 4.0;
        Ok(())
    }
}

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

    pub fn write(&self, subject: Subject<'_>) -> Result<()> {
        let files: Vec<_> = self.files().collect();
        for (index, file) in files.iter().enumerate() {
            let name = file.display();
            ensure!(
                !files[..index].contains(file),
                "two pictures would go to {name}; give each its own file"
            );
            files::check_output(file)?;
        }
        let subject = Subject { has_title: !self.no_title, ..subject };
        write_both(&self.svg, &self.tikz, || subject.spacetime())?;
        write_both(&self.delay_svg, &self.delay_tikz, || subject.delays())
    }
}

fn write_both(
    svg: &Option<PathBuf>,
    tikz: &Option<PathBuf>,
    draw: impl Fn() -> Result<Scene>,
) -> Result<()> {
    if svg.is_none() && tikz.is_none() {
        return Ok(());
    }
    let scene = draw()?;
    svg.iter().try_for_each(|file| files::write(file, svg::write(&scene)))?;
    tikz.iter().try_for_each(|file| files::write(file, tikz::write(&scene)))
}
