//! What a diagram is of, and its title.

use crate::Result;
use crate::picture::scene::{Ink, Scene, Text};
use crate::picture::text;
use linemeet_core::{Algorithm, Case, Kappa, Limits, Replay};
use std::path::Path;

pub const WIDTH: f64 = 640.0;

/// A replayed case, to be drawn.
#[derive(Clone, Copy)]
pub struct Diagram<'a> {
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) case: &'a Case,
    pub(super) replayed: Replay,
    pub(super) limits: Limits,
    has_title: bool,
}

impl<'a> Diagram<'a> {
    /// `replayed` is what [`linemeet_core::replay`] gave for the same arguments.
    pub fn new(
        algorithm: &'a dyn Algorithm,
        case: &'a Case,
        replayed: Replay,
        limits: Limits,
    ) -> Self {
        Self { algorithm, case, replayed, limits, has_title: true }
    }

    /// Whether the pictures say what they show. They do, unless a figure has a caption of its own.
    pub fn titled(self, has_title: bool) -> Self {
        Self { has_title, ..self }
    }

    /// Says what is drawn, with `more` facts about it, and what comes of it.
    pub(super) fn title(&self, scene: &mut Scene, more: &str, result: &str) -> Result<()> {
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
