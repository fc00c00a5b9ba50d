//! What a diagram is of, and its title.

use super::layout::TimeAxis;
use crate::picture::scene::{Ink, Scene, Text};
use crate::picture::text;
use crate::{Result, words};
use linemeet_core::{Algorithm, Case, Kappa, Limits, Position, Replay, Round};
use std::ops::RangeInclusive;
use std::path::Path;

pub const WIDTH: f64 = 640.0;

/// A replayed case, to be drawn.
#[derive(Clone, Copy)]
pub struct Diagram<'a> {
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) case: &'a Case,
    pub(super) replayed: Replay,
    pub(super) limits: Limits,
    pub(super) has_title: bool,
    pub(super) axis: TimeAxis,
    pub(super) times: Option<(Round, Round)>,
    pub(super) positions: Option<(Position, Position)>,
}

impl<'a> Diagram<'a> {
    /// `replayed` is what [`linemeet_core::replay`] gave for the same arguments.
    pub fn new(
        algorithm: &'a dyn Algorithm,
        case: &'a Case,
        replayed: Replay,
        limits: Limits,
    ) -> Self {
        Self {
            algorithm,
            case,
            replayed,
            limits,
            has_title: true,
            axis: TimeAxis::Right,
            times: None,
            positions: None,
        }
    }

    /// Whether the pictures say what they show. They do, unless a figure has a caption of its own.
    pub fn titled(self, has_title: bool) -> Self {
        Self { has_title, ..self }
    }

    /// Which way time runs in the space-time diagram.
    pub fn time_axis(self, axis: TimeAxis) -> Self {
        Self { axis, ..self }
    }

    /// Shows only these times, in one panel with an even scale. It ends with the run at the latest.
    pub fn times(self, times: RangeInclusive<Round>) -> Self {
        Self { times: Some(times.into_inner()), ..self }
    }

    /// Shows only these positions, on an even scale. An end at `i64::MIN` or `i64::MAX` is that of the walks.
    pub fn positions(self, positions: RangeInclusive<Position>) -> Self {
        Self { positions: Some(positions.into_inner()), ..self }
    }

    /// Whether the user has chosen what to show.
    pub(super) fn is_cut(&self) -> bool {
        self.times.is_some() || self.positions.is_some()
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
        let under = words::under(self.case.rules(), &self.case.params);
        let title = format!("{name} on {place}: distance {distance}{more}{kappa}{under}");
        scene.paragraph(&title, |title| Text { size: 13.0, ..title.bold() });
        scene.height += 2.0;
        scene.paragraph(result, |line| line.ink(Ink::Grey));
        scene.height += 4.0;
        Ok(())
    }
}
