//! The bar above a panel that names an agent's phases.

use super::run::Run;
use crate::picture::axis::Scale;
use crate::picture::scene::{Anchor, Ink, Scene, Text};
use crate::picture::text::number;
use linemeet_core::Sleeper;

pub const HEIGHT: f64 = 14.0;
/// Phases narrower than this many pixels share a cell.
const NARROW: f64 = 5.0;

/// Draws the bar of the early (0) or late (1) agent, with its upper edge at `top`.
pub fn bar(scene: &mut Scene, agent: usize, run: &Run<'_>, time: &Scale, top: f64) {
    let track = &run.tracks[agent];
    let Some(reads) = run.reads.as_ref().map(|reads| &reads[agent]) else { return };
    let ink = Ink::AGENTS[agent];
    let (start, end) = time.range();
    let name = Text::new((time.at(start) - 6.0, top + 10.0), Anchor::End, ["early", "late"][agent]);
    scene.text(name.ink(ink).small());
    // Each cell shows the first of its names that fits.
    let mut cell = |from, to, fill, names: Vec<String>| {
        let (left, right) = (time.at(from), time.at(to));
        let inset = (0.5f64).min((right - left) / 4.0);
        scene.rectangle((left + inset, top), (right - inset, top + HEIGHT - 1.5), fill, None);
        let set = |name| Text::new((left.midpoint(right), top + 9.6), Anchor::Middle, name).small();
        if let Some(name) =
            names.into_iter().map(set).find(|name| name.width() + 2.0 < right - left)
        {
            scene.text(name);
        }
    };
    let mut from = start.max(track.wakes.min(end));
    if from > start {
        let word = if run.case.rules().sleeper == Sleeper::Absent { "absent" } else { "asleep" };
        cell(start, from, Ink::Grey.tint(0.11), vec![word.into()]);
    }
    let is_narrow =
        |at| track.phase(at).is_some_and(|(_, it)| time.length(it.from, it.to) < NARROW);
    while from < end
        && let Some((first, phase)) = track.phase(from)
    {
        let mut to = phase.to.min(end);
        while is_narrow(from) && to < end && is_narrow(to) {
            // One pixel of a folded time may hold 10^15 phases, so they are not taken one by one.
            let mut ahead = time.beyond(to, 1.0).min(end) - 1;
            while !is_narrow(ahead) {
                ahead = to + (ahead - to) / 2;
            }
            to = track.phase(ahead).map_or(end, |(_, phase)| phase.to.min(end));
        }
        let last = track.phase(to - 1).map_or(first, |(last, _)| last);
        let (noun, index) = match last - first {
            0 => ("phase", number(first)),
            _ => ("phases", format!("{}–{}", number(first), number(last))),
        };
        // Phases that repeat in place were run once.
        let [run, last_run] =
            [first, last].map(|it| (it as u64).min(track.phases_run() as u64 - 1));
        let mut names = vec![format!("{noun} {index}")];
        if let Some(colour) = reads.colours.get(&run).filter(|_| run == last_run) {
            names = vec![
                format!("{noun} {index}, colour {colour}"),
                format!("{index}: colour {colour}"),
            ];
        }
        names.push(index);
        cell(from, to, ink.tint(if first % 2 == 0 { 0.16 } else { 0.28 }), names);
        from = to;
    }
}
