//! What happens in a panel besides walking: the sleep, the wake-ups, the crossings and the end.

use super::key::{self, Key};
use super::run::Run;
use super::strokes::Plane;
use super::track::{Window, first_crossing};
use crate::picture::axis::Frame;
use crate::picture::scene::{Point, Scene};
use linemeet_core::{Crossing, Outcome, Position, Sleeper};
use std::collections::BTreeSet;

/// The least distance between two marked crossings.
const GAP: f64 = 7.0;
/// The turns looked at for a crossing, in so many pixels.
const EFFORT: usize = 4000;

pub struct Events<'a> {
    pub run: &'a Run<'a>,
    pub window: Window,
    pub plane: &'a Plane,
    pub shifts: [Position; 2],
}

impl Events<'_> {
    pub fn wake_ups(&self, scene: &mut Scene, keys: &mut BTreeSet<Key>) {
        let Window { from, to } = self.window;
        let is_absent = self.run.case.rules().sleeper == Sleeper::Absent;
        for (agent, track) in self.run.tracks.iter().enumerate() {
            let home = |time| self.plane.point(time, track.start + self.shifts[agent]);
            if track.wakes > from && !is_absent {
                scene.line(home(from), home(track.wakes.min(to)), key::sleep_pen());
                keys.insert(Key::Asleep);
            }
            if (from..to).contains(&track.wakes) {
                key::wake_up(scene, agent, home(track.wakes));
                keys.extend((is_absent && track.wakes > 0).then_some(Key::Appears));
            }
        }
    }

    /// Those that are no meeting.
    pub fn crossings(&self, scene: &mut Scene, keys: &mut BTreeSet<Key>) {
        let Self { run, plane, window: Window { from: mut time, to }, .. } = *self;
        while time < to && run.case.rules().crossing == Crossing::Miss {
            let until = plane.time.beyond(time, GAP).min(to);
            let found = first_crossing(&run.tracks, Window::new(time, until), run.cycle(), EFFORT);
            time = found.map_or(until, |(round, _)| plane.time.beyond(round, GAP));
            if let Some((round, edge)) = found {
                key::crossing(scene, plane.on_edge(round, edge + self.shifts[0]));
                keys.insert(Key::Crossing);
            }
        }
    }

    /// The first two periods of agents that never meet.
    pub fn periods(&self, scene: &mut Scene, frame: Frame, keys: &mut BTreeSet<Key>) {
        let Outcome::Never { from, period } = self.run.outcome else { return };
        let scale = &self.plane.time;
        if (self.window.from..self.window.to).contains(&from)
            && scale.length(from, self.window.to) > 20.0
        {
            let times = (0..=2).map(|n| from + n * period).filter(|&time| time <= self.window.to);
            let rule = |time| vec![(scale.at(time), frame.top), (scale.at(time), frame.bottom)];
            scene.lines(times.map(rule).collect(), key::period_pen());
            keys.insert(Key::Period);
        }
    }

    /// Where the star belongs, if the meeting is in the window.
    pub fn meeting(&self) -> Option<(Key, Point)> {
        let time = self.run.outcome.time().filter(|&time| time <= self.window.to)?;
        let early = |time| self.run.tracks[0].position(time) + self.shifts[0];
        Some(match self.run.meets_on_edge() {
            true => {
                (Key::MeetingOnEdge, self.plane.on_edge(time - 1, early(time - 1).min(early(time))))
            }
            false => (Key::Meeting, self.plane.point(time, early(time))),
        })
    }
}
