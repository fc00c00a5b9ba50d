//! The symbols of a space-time diagram, drawn in the same way in the picture and in its legend.

use crate::picture::scene::{Fill, Ink, Pen, Point, Scene};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    /// The walk of the early (0) or the late (1) agent.
    Walk(usize),
    Asleep,
    Appears,
    Crossing,
    Meeting,
    MeetingOnEdge,
    Band,
    Fold,
    PathEnd,
    Period,
    Enlarged,
}

/// The early agent's line is the thicker, so the two differ in grey too, and both show where they overlap.
pub fn walk_pen(agent: usize) -> Pen {
    Ink::AGENTS[agent].pen([2.0, 1.4][agent])
}

pub fn sleep_pen() -> Pen {
    Ink::Late.pen(1.8).dotted()
}

pub fn path_end_pen() -> Pen {
    Ink::Grey.pen(2.5)
}

pub fn period_pen() -> Pen {
    Ink::Black.pen(0.8).dashed()
}

pub fn fold_fill() -> Fill {
    Ink::Grey.tint(0.09)
}

pub fn enlarged_fill() -> Fill {
    Ink::Highlight.tint(0.35)
}

pub fn band(scene: &mut Scene, corners: Vec<Point>, ink: Ink) {
    scene.polygon(corners, ink.tint(0.28), Some(ink.pen(0.7)));
}

pub fn wake_up(scene: &mut Scene, agent: usize, at: Point) {
    scene.circle(at, [3.4, 2.6][agent], Ink::AGENTS[agent].solid(), None);
}

pub fn crossing(scene: &mut Scene, at: Point) {
    scene.circle(at, 2.8, Ink::White.solid(), Some(Ink::Black.pen(1.1)));
}

impl Key {
    /// Adds the legend under all that is in `scene`.
    pub fn legend(scene: &mut Scene, keys: BTreeSet<Self>) {
        scene.legend(72.0, keys.into_iter().map(|key| (key, key.name().into())), Self::draw);
    }

    fn name(self) -> &'static str {
        match self {
            Self::Walk(0) => "early agent",
            Self::Walk(_) => "late agent",
            Self::Asleep => "asleep",
            Self::Crossing => "crossing on an edge",
            Self::Meeting => "meeting",
            Self::MeetingOnEdge => "meeting on an edge",
            Self::Appears => "the late agent appears",
            Self::Band => "many turns",
            Self::Fold => "compressed scale",
            Self::PathEnd => "end of the path",
            Self::Period => "period",
            Self::Enlarged => "enlarged part",
        }
    }

    fn draw(scene: &mut Scene, key: Self, (x, y): Point) {
        let (left, right, top, bottom) = (x - 9.0, x + 9.0, y - 4.5, y + 4.5);
        let corners = vec![(left, top), (right, top), (right, bottom), (left, bottom)];
        match key {
            Self::Walk(agent) => scene.line((left, y), (right, y), walk_pen(agent)),
            Self::Asleep => scene.line((left, y), (right, y), sleep_pen()),
            Self::PathEnd => scene.line((left, y), (right, y), path_end_pen()),
            Self::Period => scene.line((x + 5.0, y - 7.0), (x + 5.0, y + 7.0), period_pen()),
            Self::Crossing => crossing(scene, (x + 5.0, y)),
            Self::Meeting | Self::MeetingOnEdge => scene.star((x + 3.0, y)),
            Self::Appears => wake_up(scene, 1, (x + 5.0, y)),
            Self::Band => band(scene, corners, Ink::Early),
            Self::Enlarged => scene.polygon(corners, enlarged_fill(), None),
            Self::Fold => scene.polygon(corners, fold_fill(), None),
        }
    }
}
