//! The meeting time against the delay, for the labels, ports and starts of one case.

use super::axis::{Frame, Scale, Ticks};
use super::scene::{Anchor, Ink, Pen, Point, Scene, Text};
use super::text::number;
use super::{Subject, WIDTH};
use anyhow::Result;
use linemeet_core::meeting::{self, Delays, Meetings};
use linemeet_core::{MAX_ROUNDS, Round};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// Up to so many delays get a dot each.
const FEW_DELAYS: Round = 140;
/// The range of delays stops growing once the curve has so many straight parts.
const MAX_PARTS: usize = 100_000;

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

/// The meetings of the delays `0..=last`.
struct Profile {
    last: Round,
    parts: Vec<Meetings>,
    /// When the early agent first visits the other's start, if that is in the range. No larger
    /// delay changes anything.
    visit: Option<Round>,
}

impl Profile {
    fn of(Subject { algorithm, case, limits, .. }: &Subject<'_>) -> Result<Self> {
        let [mut early, mut late] = case.walkers(*algorithm, *limits)?;
        let (frame, horizon) = (meeting::Frame::of(&case.graph, case.starts), limits.horizon);
        // One pair of walkers serves all ranges, so no phase is run twice.
        let mut meetings = |first, last| -> Result<Vec<Meetings>> {
            let (mut parts, delays) = (Vec::new(), Delays::range(first, last));
            meeting::sweep(&mut early, &mut late, frame, delays, horizon, |met| parts.push(met))?;
            parts.retain(|part| part.time <= horizon);
            for part in parts.iter_mut().filter(|part| part.latest().0 > horizon) {
                part.last = part.first + (horizon - part.time) / part.slope * 2;
            }
            parts.sort_by_key(|part| part.first);
            Ok(parts)
        };
        let visit = meetings(MAX_ROUNDS, MAX_ROUNDS)?.first().map(|part| part.time);
        let wanted = visit.map_or((2 * case.delay).max(64), |time| (time + time / 8).max(time + 4));
        let (wanted, mut last, mut parts) = (wanted.min(MAX_ROUNDS), -1, Vec::new());
        while last < wanted && parts.len() < MAX_PARTS {
            let first = last + 1;
            last = (2 * first).max(4096).min(wanted);
            parts.extend(meetings(first, last)?);
        }
        Ok(Self { last, parts, visit: visit.filter(|&time| time <= last) })
    }

    fn of_parity(&self, parity: usize) -> impl Iterator<Item = &Meetings> {
        self.parts.iter().filter(move |part| part.first % 2 == parity as Round)
    }

    /// The runs of every second delay that have no meeting.
    fn gaps(&self, parity: usize) -> Vec<(Round, Round)> {
        let end = self.last + 2 - (self.last + parity as Round) % 2;
        let firsts =
            [parity as Round].into_iter().chain(self.of_parity(parity).map(|part| part.last + 2));
        let lasts = self.of_parity(parity).map(|part| part.first).chain([end]).map(|next| next - 2);
        firsts.zip(lasts).filter(|(first, last)| first <= last).collect()
    }

    /// The latest meeting, and the least delay that has it.
    fn worst(&self) -> Option<(Round, Round)> {
        self.parts.iter().map(Meetings::latest).max_by_key(|&(time, delay)| (time, Reverse(delay)))
    }

    fn summary(&self, has_gaps: bool) -> String {
        let worst = self.worst().map(|(time, delay)| {
            format!("The latest meeting is at time {}, at delay {}.", number(time), number(delay))
        });
        let gaps = has_gaps.then(|| "Some delays have no meeting within the limits.".into());
        let beyond = match self.visit {
            Some(time) => format!("From delay {} on, the late agent is met asleep.", number(time)),
            None => "Larger delays are not shown, and may be worse.".into(),
        };
        [worst, gaps, Some(beyond)].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

pub fn draw(subject: &Subject<'_>) -> Result<Scene> {
    let (case, profile) = (subject.case, Profile::of(subject)?);
    let gaps = [0, 1].map(|parity| profile.gaps(parity));
    let has_gaps = gaps.iter().any(|gaps| !gaps.is_empty());
    let summary = profile.summary(has_gaps);
    let mut scene =
        Scene::new(WIDTH, format!("Meeting time against delay for {}. {summary}", case.algorithm));
    subject.title(&mut scene, "", &summary)?;

    let latest = profile.worst().map_or(1, |(time, _)| time);
    let bound = subject.algorithm.bound(&case.setting()?)?;
    // A bound far above would flatten all else.
    let steps: Vec<_> = (bound.pieces(0, profile.last))
        .filter_map(|(first, last)| Some((first, last, bound.at(first)?)))
        .filter(|&(.., rounds)| rounds >= 0 && rounds / 3 <= latest)
        .collect();
    let highest = steps.iter().map(|step| step.2).fold(latest, Round::max);
    scene.height += 6.0;
    let frame = Frame::add(&mut scene, 230.0);
    let delay = Scale::linear((0, profile.last), (frame.left + 10.0, frame.right));
    let ceiling = frame.top + if has_gaps { 34.0 } else { 10.0 };
    let time = Scale::linear((0, highest), (frame.bottom, ceiling));
    let up = Ticks::even(&time, 30.0, ("meeting time", "rounds"), 0);
    frame.rules(&mut scene, up.marks.iter().map(|mark| mark.0));
    frame.axes(&mut scene, &Ticks::even(&delay, 60.0, ("delay", "rounds"), 0), &up);

    let mut keys = BTreeSet::from([Key::Parity(0), Key::Parity(1)]);
    for (first, last, rounds) in steps {
        let y = time.at(rounds);
        scene.line((delay.at(first), y), (delay.at(last), y), Key::Bound.pen());
        keys.insert(Key::Bound);
    }
    let lane = frame.top + 10.0;
    if has_gaps {
        scene.rectangle(
            (frame.left, frame.top),
            (frame.right, lane + 10.0),
            Ink::Late.tint(0.12),
            None,
        );
        scene.text(Text::new((frame.left - 6.0, lane + 3.5), Anchor::End, "no meeting").small());
    }
    for (parity, gaps) in gaps.iter().enumerate() {
        let met = profile.of_parity(parity).map(|part| {
            (part.first, part.last, time.at(part.time), time.at(part.time_at(part.last)))
        });
        let runs = met.chain(gaps.iter().map(|&(first, last)| (first, last, lane, lane)));
        series(&mut scene, Key::Parity(parity).pen(), &delay, runs);
    }
    let worst = profile.worst().map(|(rounds, at)| (Key::Worst, (delay.at(at), time.at(rounds))));
    let own = subject.replayed.outcome.time().map_or(lane, |rounds| time.at(rounds));
    let own = (case.delay <= profile.last).then(|| (Key::Own, (delay.at(case.delay), own)));
    for (key, at) in worst.into_iter().chain(own) {
        Key::draw(&mut scene, key, at);
        keys.insert(key);
    }
    scene.legend(frame.left, keys.into_iter().map(|key| (key, key.name().into())), Key::draw);
    Ok(scene)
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
    let mut seen = BTreeSet::new();
    for (first, last, from, to) in runs {
        let (a, b) = ((delay.at(first), from), (delay.at(last), to));
        if delay.range().1 <= FEW_DELAYS {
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
