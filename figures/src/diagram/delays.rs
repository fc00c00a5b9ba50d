//! The meeting time against the delay, for the labels, ports and starts of one case.

use super::profile::Profile;
use super::subject::{Diagram, WIDTH};
use crate::Result;
use crate::picture::axis::{Frame, Scale, Ticks};
use crate::picture::scene::{Anchor, Ink, Pen, Point, Scene, Text};
use crate::picture::text::number;
use linemeet_core::{Bound, Claim, Clock, Measure, Round};
use std::collections::BTreeSet;

/// Up to so many delays get a dot each.
const FEW_DELAYS: Round = 140;
/// The delays that are enlarged.
const NEAR: Round = 48;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    /// Even (0) or odd (1) delays. They differ, as agents that meet at one delay cross at the next.
    Parity(usize),
    Bound,
    Worst,
    Own,
}

impl Key {
    fn name(self) -> &'static str {
        match self {
            Self::Parity(0) => "even delays",
            Self::Parity(_) => "odd delays",
            Self::Bound => "bound",
            Self::Worst => "latest meeting",
            Self::Own => "this case",
        }
    }

    fn pen(self) -> Pen {
        match self {
            Self::Parity(0) => Ink::Sky.pen(3.6),
            Self::Parity(_) => Ink::Black.pen(1.6),
            _ => Ink::Late.pen(1.2).dashed(),
        }
    }

    fn draw(scene: &mut Scene, key: Self, at @ (x, y): Point) {
        match key {
            Self::Worst => scene.star(at),
            Self::Own => scene.circle(at, 8.5, Ink::White.tint(0.0), Some(Ink::Late.pen(1.4))),
            _ => scene.line((x - 8.0, y), (x + 8.0, y), key.pen()),
        }
    }
}

pub fn draw(subject: &Diagram<'_>) -> Result<Scene> {
    let (case, profile) = (subject.case, Profile::of(subject)?);
    let gaps = [0, 1].map(|parity| profile.gaps(parity));
    let has_gaps = gaps.iter().any(|gaps| !gaps.is_empty());
    let summary = profile.summary(has_gaps);
    let mut scene =
        Scene::new(WIDTH, format!("Meeting time against delay for {}. {summary}", case.algorithm));
    subject.title(&mut scene, "", &summary)?;

    // The plot shows times from the early wake-up, whatever the rules measure.
    let bound = match (case.rules().measure, case.rules().clock) {
        (Measure::Time, Clock::Early) => Claim::of(subject.algorithm, &case.setting()?)?.bound,
        _ => Bound::NONE,
    };
    let own = (case.delay, subject.replayed.outcome.time());
    let plot = Plot { profile: &profile, gaps, bound, own };
    let mut keys = BTreeSet::from([Key::Parity(0), Key::Parity(1)]);
    plot.panel(&mut scene, (0, profile.last), 200.0, &mut keys);
    // The worst delay is often a lone spike, and one without a meeting is worse still.
    let unmet = plot.gaps.iter().filter_map(|gaps| Some(gaps.first()?.0)).min();
    if let Some(centre) = unmet.or(profile.worst().map(|(_, delay)| delay))
        && profile.last > FEW_DELAYS
    {
        let first = (centre - NEAR / 2).clamp(0, profile.last - NEAR);
        let heading = format!("The delays near {}, enlarged", number(centre));
        scene.paragraph(&heading, Text::bold);
        plot.panel(&mut scene, (first, first + NEAR), 140.0, &mut keys);
    }
    scene.legend(72.0, keys.into_iter().map(|key| (key, key.name().into())), Key::draw);
    Ok(scene)
}

struct Plot<'a> {
    profile: &'a Profile,
    /// [`Profile::gaps`] of the even and of the odd delays.
    gaps: [Vec<(Round, Round)>; 2],
    bound: Bound,
    /// The case's delay and meeting time.
    own: (Round, Option<Round>),
}

impl Plot<'_> {
    /// Adds the delays `low..=high` under all that is in `scene`.
    fn panel(
        &self,
        scene: &mut Scene,
        (low, high): (Round, Round),
        height: f64,
        keys: &mut BTreeSet<Key>,
    ) {
        let clipped = move |(first, last): (Round, Round)| {
            let (first, last) =
                (first.max(low + (first + low) % 2), last.min(high - (last + high) % 2));
            (first <= last).then_some((first, last))
        };
        let met = |parity| {
            self.profile.of_parity(parity).filter_map(move |part| {
                let (first, last) = clipped((part.first, part.last))?;
                Some((first, last, part.time_at(first), part.time_at(last)))
            })
        };
        let unmet = |parity: usize| self.gaps[parity].iter().copied().filter_map(clipped);
        let latest = met(0).chain(met(1)).map(|run| run.3).fold(1, Round::max);
        let has_gaps = unmet(0).chain(unmet(1)).next().is_some();

        scene.height += 6.0;
        let frame = Frame::add(scene, height);
        let delay = Scale::linear((low, high), (frame.left + 10.0, frame.right));
        // A bound far above would flatten all else.
        let steps: Vec<_> = (self.bound.pieces(low, high))
            .filter_map(|(first, last)| Some((first, last, self.bound.at(first)?)))
            .filter(|&(first, last, rounds)| {
                (0..=latest).contains(&(rounds / 4)) && delay.length(first, last) > 5.0
            })
            .collect();
        let highest = steps.iter().map(|step| step.2).fold(latest, Round::max);
        let (lane, ceiling) = (frame.top + 10.0, frame.top + if has_gaps { 34.0 } else { 10.0 });
        let time = Scale::linear((0, highest), (frame.bottom, ceiling));
        let up = Ticks::even(&time, 22.0, ("meeting time", "rounds"), 0);
        frame.rules(scene, up.marks.iter().map(|mark| mark.0));
        frame.axes(scene, &Ticks::rounds(&delay, "delay", low.midpoint(high)), &up);

        for (first, last, rounds) in steps {
            let y = time.at(rounds);
            scene.line((delay.at(first), y), (delay.at(last), y), Key::Bound.pen());
            keys.insert(Key::Bound);
        }
        if has_gaps {
            scene.rectangle(
                (frame.left, frame.top),
                (frame.right, lane + 10.0),
                Ink::Late.tint(0.12),
                None,
            );
            scene
                .text(Text::new((frame.left - 6.0, lane + 3.5), Anchor::End, "no meeting").small());
        }
        for parity in 0..2 {
            let met = met(parity).map(|(first, last, a, b)| (first, last, time.at(a), time.at(b)));
            let runs = met.chain(unmet(parity).map(|(first, last)| (first, last, lane, lane)));
            series(scene, Key::Parity(parity).pen(), &delay, runs);
        }
        let worst = self.profile.worst().map(|(rounds, at)| (Key::Worst, (at, Some(rounds))));
        for (key, (at, rounds)) in worst.into_iter().chain([(Key::Own, self.own)]) {
            if (low..=high).contains(&at) {
                Key::draw(
                    scene,
                    key,
                    (delay.at(at), rounds.map_or(lane, |rounds| time.at(rounds))),
                );
                keys.insert(key);
            }
        }
    }
}

/// Draws runs of every second delay, each with the heights of its first and last.
fn series(
    scene: &mut Scene,
    pen: Pen,
    delay: &Scale,
    runs: impl Iterator<Item = (Round, Round, f64, f64)>,
) {
    /// After so many lines, a short run only marks its cell of a grid, so that the file stays small.
    const EXACT: usize = 600;
    const CELL: f64 = 1.5;
    let (mut lines, mut cells) = (Vec::new(), BTreeSet::new());
    let cell = |(x, y): Point| ((y / CELL).round() as i64, (x / CELL).round() as i64);
    let (mut seen, (low, high)) = (BTreeSet::new(), delay.range());
    for (first, last, from, to) in runs {
        let (a, b) = ((delay.at(first), from), (delay.at(last), to));
        if high - low <= FEW_DELAYS {
            for at in (first..=last).step_by(2) {
                let y = from + (to - from) * (at - first) as f64 / (last - first).max(1) as f64;
                let radius = if pen.width > 2.0 { 2.8 } else { 1.9 };
                scene.circle((delay.at(at), y), radius, pen.ink.solid(), None);
            }
        } else if lines.len() >= EXACT && (b.0 - a.0).hypot(b.1 - a.1) < 2.0 * CELL {
            cells.extend([cell(a), cell(b)]);
        } else if seen.insert((cell(a), cell(b))) {
            // A line of no length is not drawn everywhere.
            lines.push(vec![a, (b.0.max(a.0 + 0.15), b.1)]);
        }
    }
    let point = |(row, column): (i64, i64)| (column as f64 * CELL, row as f64 * CELL);
    let cells: Vec<_> = cells.into_iter().collect();
    for run in cells.chunk_by(|a, b| a.0 == b.0 && a.1 + 1 == b.1) {
        let (from, to) = (point(run[0]), point(run[run.len() - 1]));
        lines.push(vec![from, (to.0 + 0.15, to.1)]);
    }
    scene.lines(lines, pen);
}
