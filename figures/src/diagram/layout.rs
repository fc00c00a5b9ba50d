//! Where a panel stands on the page, and which way its time runs.
//!
//! A panel is always drawn with time to the right, and turned afterwards.

use super::phases;
use crate::picture::axis::{Frame, Ticks};
use crate::picture::scene::{Point, Scene};

/// The way in which time runs in a space-time diagram.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TimeAxis {
    /// From left to right, with positions upwards.
    #[default]
    Right,
    /// From top to bottom, with positions to the right.
    Down,
    /// From bottom to top, with positions to the right.
    Up,
}

#[derive(Clone, Copy)]
pub struct Layout {
    axis: TimeAxis,
    /// Where the panel is drawn, with time to the right.
    pub frame: Frame,
    /// Where it ends up.
    page: Frame,
}

impl Layout {
    /// Makes room under all that is in `scene`, for a panel and the bars of its phases. It is `height` high if time
    /// runs to the right, and else higher.
    pub fn add(scene: &mut Scene, axis: TimeAxis, height: f64) -> Self {
        let bars = 2.0 * phases::HEIGHT;
        if axis == TimeAxis::Right {
            scene.height += bars + 6.0;
            let frame = Frame::add(scene, height);
            return Self { axis, frame, page: frame };
        }
        // The bars' names stand at the start of time.
        scene.height += if axis == TimeAxis::Down { 34.0 } else { 12.0 };
        let length = 2.4 * height;
        let mut page = Frame::add(scene, length);
        page.right -= bars;
        let frame = Frame { left: 0.0, right: length, top: 0.0, bottom: page.right - page.left };
        Self { axis, frame, page }
    }

    /// The pixels that the number of a position needs along its axis.
    pub fn tick_spacing(&self) -> f64 {
        if self.axis == TimeAxis::Right { 17.0 } else { 56.0 }
    }

    /// Where a point of the frame ends up.
    pub fn place(&self, (x, y): Point) -> Point {
        match self.axis {
            TimeAxis::Right => (x, y),
            TimeAxis::Down => (self.page.right - y, self.page.top + x),
            TimeAxis::Up => (self.page.right - y, self.page.bottom - x),
        }
    }

    /// Puts what was drawn in the frame on the page.
    pub fn put(&self, scene: &mut Scene, part: Scene) {
        match self.axis {
            TimeAxis::Right => scene.shapes.extend(part.shapes),
            _ => scene.add_turned(part, |point| self.place(point)),
        }
    }

    pub fn axes(&self, scene: &mut Scene, mut time: Ticks, mut position: Ticks) {
        if self.axis == TimeAxis::Right {
            return self.page.axes(scene, &time, &position);
        }
        time.marks.iter_mut().for_each(|(x, _)| *x = self.place((*x, 0.0)).1);
        position.marks.iter_mut().for_each(|(y, _)| *y = self.place((0.0, *y)).0);
        self.page.axes(scene, &position, &time);
    }
}
