//! Long runs of CarefulWalk, whose every step takes four rounds and may turn twice.
//!
//! From afar that is the plain walk at a quarter of the speed, from which it is never more than one node away. So the
//! overview draws the plain walk, and only a close-up opens the steps.

use super::key::Key;
use super::labels;
use super::panel::Panel;
use super::run::Run;
use super::spacetime;
use super::subject::Diagram;
use super::track::{Track, Window};
use crate::Result;
use crate::picture::scene::{Scene, Text};
use crate::picture::text::counted;
use linemeet_core::algorithms::Careful;
use linemeet_core::{
    Agent, Algorithm, Case, Crossing, Graph, Outcome, Round, Stop, Topology, replay,
};
use std::collections::BTreeSet;

/// Up to so many rounds are drawn with every step.
const SHORT: Round = 20_000;
/// The rounds of the close-up of a long run.
const FINALE: Round = 48;
const PACE: Round = Careful::ROUNDS;

/// The algorithm inside, if this is a long careful run.
pub fn inner<'a>(diagram: &Diagram<'a>) -> Option<&'a dyn Algorithm> {
    let is_long = spacetime::last_round(diagram.replayed.outcome) > SHORT;
    diagram.algorithm.careful_inner().filter(|_| is_long)
}

/// The case that bounds a careful one: if its agents meet or cross by time t, the careful ones meet by 4 t.
fn plain_case(inner: &dyn Algorithm, careful: &Case) -> Case {
    let mut case = careful.clone();
    let mut rules = case.rules();
    rules.crossing = Crossing::Meet;
    case.set_rules(rules);
    case.algorithm = inner.name().into();
    case.delay = Careful::plain_rounds(case.delay);
    case
}

/// What `make` gives for the diagram, or for that of the plain case in place of a long careful run.
pub fn or_plain<T>(diagram: &Diagram<'_>, make: fn(&Diagram<'_>) -> Result<T>) -> Result<T> {
    let Some(algorithm) = inner(diagram) else { return make(diagram) };
    let case = &plain_case(algorithm, diagram.case);
    let replayed = replay(algorithm, case, diagram.limits)?;
    make(&Diagram { algorithm, case, replayed, times: None, ..*diagram })
}

pub fn draw(diagram: &Diagram<'_>, inner: &dyn Algorithm) -> Result<Scene> {
    let Diagram { case, limits, replayed, .. } = *diagram;
    let mut window = spacetime::asked_for(diagram)?;
    let plain_case = plain_case(inner, case);
    // The late agent may be one plain round further, since its delay was rounded up.
    let (tracks, known) =
        Track::both([inner; 2], &plain_case, Careful::plain_rounds(window.to) + 1, limits)?;
    window.to = window.to.min(PACE * (known - 1)).max(window.from + 1);
    let coarse = Window::new(window.from / PACE, Careful::plain_rounds(window.to));
    let outcome = match replayed.outcome {
        Outcome::Met { time, position } if time <= window.to => {
            Outcome::Met { time: Careful::plain_rounds(time), position }
        }
        _ => Outcome::Unmet { within: coarse.to, limit: linemeet_core::Limit::Horizon },
    };
    let mut plain = Run::new(&plain_case, outcome, tracks, coarse.to);
    plain.read(inner, limits)?;
    plain.pace = PACE;

    let is_short = window.rounds() <= SHORT;
    let close = if is_short { window } else { Window::new(window.to - FINALE, window.to) };
    let [early, late] = [(0, 0), (1, case.delay)]
        .map(|(agent, wakes)| Opened::of(&plain.tracks[agent], &case.graph, wakes, close));
    let (tracks, end) = Track::both([&early, &late], case, close.to, limits)?;
    let opened = Run::new(case, replayed.outcome, tracks, end);

    let mut scene = spacetime::titled(diagram, &opened)?;
    let mut keys = BTreeSet::new();
    if !is_short {
        scene.paragraph("From afar, with the careful steps drawn as straight lines", Text::bold);
        Panel::add(&mut scene, diagram, &plain, coarse, 180.0)?.draw(&mut scene, None, &mut keys);
    }
    if is_short || !diagram.is_cut() {
        let heading = format!("The last {}, with every step", counted(FINALE, "round"));
        scene.paragraph(if is_short { "With every careful step" } else { &heading }, Text::bold);
        Panel::add(&mut scene, diagram, &opened, close, 150.0)?.draw(&mut scene, None, &mut keys);
    }
    Key::legend(&mut scene, keys);
    labels::row(&mut scene, &plain);
    Ok(scene)
}

/// A walk that is the careful one within a window: velocities with their rounds, in the agent's own terms.
struct Opened(Vec<(i64, Round)>);

impl Opened {
    /// `wakes` and `window` are in careful rounds, and the `plain` track in its own.
    fn of(plain: &Track<'_>, graph: &Graph, wakes: Round, window: Window) -> Self {
        let first = (window.from - wakes).max(0) / PACE;
        let last = Careful::plain_rounds((window.to - wakes).max(0));
        let at = |round| plain.position(plain.wakes + round);
        let label = |position: i64| match (graph.topology(), graph.nodes()) {
            (Topology::Cycle, Some(nodes)) => graph.label(position.rem_euclid(nodes)),
            _ => graph.label(position),
        };
        // Before the window, any way there will do.
        let offset = (at(first) - plain.start) * plain.sign;
        let mut steps = vec![(offset.signum(), offset.abs()), (0, PACE * first - offset.abs())];
        for round in first..last {
            let (from, to) = (at(round), at(round + 1));
            let velocity = (to - from) * plain.sign;
            let back = if label(from) > label(to) { velocity } else { 0 };
            steps.extend([0, velocity, -back, back].map(|velocity| (velocity, 1)));
        }
        Self(steps)
    }
}

impl Algorithm for Opened {
    fn name(&self) -> &str {
        "careful steps"
    }

    fn phase(&self, _: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        for &(velocity, rounds) in &self.0 {
            if velocity == 0 { agent.wait(rounds) } else { agent.walk(velocity * rounds) }?;
        }
        agent.wait(Round::MAX)
    }
}
