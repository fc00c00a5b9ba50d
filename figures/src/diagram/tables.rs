//! The numbers of both pictures, as CSV.

use super::profile::Profile;
use super::spacetime;
use super::subject::Diagram;
use super::track::Window;
use crate::Result;
use linemeet_core::walk::Leg;

/// A row for each leg. One that repeats has a row for its first time only.
pub fn walks(diagram: &Diagram<'_>) -> Result<String> {
    let (tracks, window) = spacetime::follow(diagram)?;
    let mut csv = String::from("agent,time,position,rounds,velocity,repeats_every,until\n");
    for (agent, track) in ["early", "late"].into_iter().zip(&tracks) {
        for stretch in track.stretches(Window::new(window.from.max(track.wakes), window.to)) {
            let Window { from, to } = stretch.window;
            let repeat = match stretch.period() {
                period if period < to - from => format!("{period},{to}"),
                _ => ",".into(),
            };
            let once = Window::new(from, to.min(from + stretch.period()));
            for Leg { start, from, rounds, velocity } in track.legs(once) {
                csv += &format!("{agent},{start},{from},{rounds},{velocity},{repeat}\n");
            }
        }
    }
    Ok(csv)
}

/// A row for each run of every second delay on which the meeting time is linear, or on which there is no meeting.
pub fn delays(diagram: &Diagram<'_>) -> Result<String> {
    let profile = Profile::of(diagram)?;
    let mut rows = Vec::new();
    for parity in 0..2 {
        for part in profile.of_parity(parity) {
            let times = format!("{},{}", part.time_at(part.first), part.time_at(part.last));
            rows.push((part.first, part.last, times));
        }
        rows.extend(
            profile.gaps(parity).into_iter().map(|(first, last)| (first, last, ",".into())),
        );
    }
    rows.sort();
    let rows = rows.into_iter().map(|(first, last, times)| format!("{first},{last},{times}\n"));
    Ok(std::iter::once("first_delay,last_delay,first_time,last_time\n".into())
        .chain(rows)
        .collect())
}
