//! The space-time diagram of one case: the whole run, its end enlarged, and the labels that mattered.

use super::key::Key;
use super::panel::Panel;
use super::run::Run;
use super::subject::{Diagram, WIDTH};
use super::track::{Track, Window};
use super::{focus, labels};
use crate::picture::scene::{Scene, Text};
use crate::picture::text::{counted, number};
use crate::{Error, Result, words};
use linemeet_core::{MAX_ROUNDS, Outcome, Replay, Round, Rules, Sleeper, Verdict};
use std::collections::BTreeSet;

/// The window of time that is asked for, within the run.
pub fn asked_for(Diagram { limits, replayed, times, .. }: &Diagram<'_>) -> Result<Window> {
    let last = last_round(replayed.outcome);
    let Some((from, to)) = *times else { return Ok(Window::new(0, last)) };
    let is_endless = matches!(replayed.outcome, Outcome::Never { .. }) && to < Round::MAX;
    nonempty(Window::new(from.max(0), to.min(if is_endless { limits.horizon } else { last })), last)
}

fn nonempty(window: Window, last: Round) -> Result<Window> {
    let empty = || Error::Empty(format!("the window holds no round; choose a part of 0..{last}"));
    Some(window).filter(|window| window.from < window.to).ok_or_else(empty)
}

/// Both walks, and the window of time in which they are drawn.
pub fn follow<'a>(diagram: &Diagram<'a>) -> Result<([Track<'a>; 2], Window)> {
    let asked = asked_for(diagram)?;
    let (tracks, end) =
        Track::both([diagram.algorithm; 2], diagram.case, asked.to, diagram.limits)?;
    let window = Window::new(asked.from, end);
    Ok((tracks, if window.from > 0 { nonempty(window, end)? } else { window }))
}

/// A scene that says what it will show.
pub fn titled(diagram: &Diagram<'_>, run: &Run<'_>) -> Result<Scene> {
    let Run { case, outcome, .. } = run;
    let mut scene =
        Scene::new(WIDTH, format!("Space-time diagram of {}: {outcome}.", case.algorithm));
    let delay = format!(", delay {}", number(case.delay));
    diagram.title(&mut scene, &delay, &ending(run, &diagram.replayed))?;
    Ok(scene)
}

pub fn draw(diagram: &Diagram<'_>) -> Result<Scene> {
    let Diagram { algorithm, case, limits, replayed, .. } = *diagram;
    let outcome = replayed.outcome;
    let (tracks, window) = follow(diagram)?;
    let end = window.to;
    let mut run = Run::new(case, outcome, tracks, end);
    run.read(algorithm, limits)?;

    let mut scene = titled(diagram, &run)?;
    let finale = match outcome {
        Outcome::Never { from, .. } if from < end => Window::new(from, end),
        _ => focus::finale(&run.tracks, end, case.distance()?.get()),
    };
    let mut keys = BTreeSet::new();
    let whole = Panel::add(&mut scene, diagram, &run, window, 180.0)?;
    let finale =
        Some(finale).filter(|&it| !diagram.is_cut() && it.from > 0 && whole.is_cramped(it));
    whole.draw(&mut scene, finale, &mut keys);
    if let Some(window) = finale {
        let heading = match outcome {
            Outcome::Never { .. } => "The part that repeats for ever, enlarged".into(),
            _ => format!("The last {}, enlarged", counted(window.rounds(), "round")),
        };
        scene.paragraph(&heading, Text::bold);
        Panel::add(&mut scene, diagram, &run, window, 130.0)?.draw(&mut scene, None, &mut keys);
    }
    Key::legend(&mut scene, keys);
    labels::row(&mut scene, &run);
    Ok(scene)
}

/// Agents that never meet are followed for two periods, so that the repetition shows.
pub fn last_round(outcome: Outcome) -> Round {
    match outcome {
        Outcome::Met { time, .. } => time,
        Outcome::Never { from, period } => (from + 2 * period).min(MAX_ROUNDS),
        Outcome::Unmet { within, .. } => within,
        _ => 0,
    }
}

fn ending(run: &Run<'_>, replayed: &Replay) -> String {
    let rules = run.case.rules();
    let mut what = match replayed.outcome {
        Outcome::Met { time, .. } if time > run.end => {
            format!("The agents meet at time {}, after the part shown.", number(time))
        }
        Outcome::Met { time, .. } if run.meets_on_edge() => {
            format!("The agents meet at time {}, as they cross on an edge.", number(time))
        }
        Outcome::Met { time, position } => {
            let late = match rules.sleeper {
                _ if time > run.case.delay => "",
                Sleeper::Present => ", while the late one is asleep",
                Sleeper::Absent => ", as the late one appears",
            };
            let position = number(position);
            format!("The agents meet at time {}, at position {position}{late}.", number(time))
        }
        Outcome::Never { from, period } => format!(
            "The agents never meet: from time {} on, their motion repeats every {}.",
            number(from),
            counted(period, "round")
        ),
        other => format!("No meeting within {}.", counted(last_round(other), "round")),
    };
    let unit = words::measure(rules);
    if let Some(measured) = replayed.measured.filter(|_| unit != words::measure(Rules::default())) {
        what += &format!(" In {unit}, that is {}.", number(measured));
    }
    match (replayed.bound.map(number), replayed.verdict) {
        (Some(bound), Verdict::Violated) => format!("{what} This violates the bound of {bound}."),
        (Some(bound), _) => format!("{what} The bound is {bound}."),
        (None, _) if replayed.claimed_under.is_some() => {
            format!("{what} The bound is for other rules, and is not applied.")
        }
        (None, _) => what,
    }
}
