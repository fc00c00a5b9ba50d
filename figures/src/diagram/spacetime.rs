//! The space-time diagram of one case: the whole run, its end enlarged, and the labels that mattered.

use super::key::Key;
use super::panel::Panel;
use super::reads::Reads;
use super::run::Run;
use super::subject::{Diagram, WIDTH};
use super::track::{Track, Window};
use super::{focus, labels};
use crate::Result;
use crate::picture::scene::{Scene, Text};
use crate::picture::text::{counted, number};
use linemeet_core::{MAX_ROUNDS, Outcome, Round, Verdict};
use std::collections::BTreeSet;

pub fn draw(subject: &Diagram<'_>) -> Result<Scene> {
    let Diagram { algorithm, case, limits, replayed, .. } = *subject;
    let outcome = replayed.outcome;
    let (tracks, end) = Track::both(algorithm, case, last_round(outcome), limits)?;
    let reads = |agent: usize| Reads::of(algorithm, case, &tracks[agent], end, limits);
    let run = Run { case, outcome, reads: [reads(0)?, reads(1)?], tracks };

    let mut scene =
        Scene::new(WIDTH, format!("Space-time diagram of {}: {outcome}.", case.algorithm));
    subject.title(&mut scene, &format!(", delay {}", number(case.delay)), &ending(subject))?;
    let finale = match outcome {
        Outcome::Never { from, .. } if from < end => Window::new(from, end),
        _ => focus::finale(&run.tracks, end, case.distance()?.get()),
    };
    let mut keys = BTreeSet::new();
    let whole = Panel::add(&mut scene, &run, Window::new(0, end), 180.0);
    let finale = Some(finale).filter(|&window| window.from > 0 && whole.is_cramped(window));
    if let Some(window) = finale {
        whole.highlight(&mut scene, window);
        keys.insert(Key::Enlarged);
    }
    whole.draw(&mut scene, &mut keys);
    if let Some(window) = finale {
        let heading = match outcome {
            Outcome::Never { .. } => "The part that repeats for ever, enlarged".into(),
            _ => format!("The last {}, enlarged", counted(window.rounds(), "round")),
        };
        scene.paragraph(&heading, Text::bold);
        Panel::add(&mut scene, &run, window, 130.0).draw(&mut scene, &mut keys);
    }
    scene.legend(72.0, keys.into_iter().map(|key| (key, key.name().into())), Key::draw);
    labels::row(&mut scene, &run);
    Ok(scene)
}

/// Agents that never meet are followed for two periods, so that the repetition shows.
fn last_round(outcome: Outcome) -> Round {
    match outcome {
        Outcome::Met { time, .. } => time,
        Outcome::Never { from, period } => (from + 2 * period).min(MAX_ROUNDS),
        Outcome::Unmet { within, .. } => within,
        _ => 0,
    }
}

fn ending(Diagram { case, replayed, .. }: &Diagram<'_>) -> String {
    let what = match replayed.outcome {
        Outcome::Met { time, position } => format!(
            "The agents meet at time {}, at position {}{}.",
            number(time),
            number(position),
            if time <= case.delay { ", while the late one is asleep" } else { "" }
        ),
        Outcome::Never { from, period } => format!(
            "The agents never meet: from time {} on, their motion repeats every {}.",
            number(from),
            counted(period, "round")
        ),
        other => format!("No meeting within {}.", counted(last_round(other), "round")),
    };
    match (replayed.bound.map(number), replayed.verdict) {
        (Some(bound), Verdict::Violated) => format!("{what} This violates the bound of {bound}."),
        (Some(bound), _) => format!("{what} The bound is {bound}."),
        (None, _) => what,
    }
}
