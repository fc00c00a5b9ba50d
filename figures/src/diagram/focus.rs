//! Where a diagram spends its room: which times it folds, and what it enlarges.

use super::track::{Stretch, Track, Window, join};
use crate::picture::axis::Scale;
use linemeet_core::walk::Span;
use linemeet_core::{Position, Round};

/// A lull of up to so many rounds is never folded.
const SHORT: Round = 72;
/// From so many repetitions on, a repeat is as dull as a wait.
const MANY_REPEATS: i64 = 8;
const MAX_FOLDS: usize = 20;

fn is_long_repeat(stretch: &Stretch<'_>) -> bool {
    stretch.repeats() >= MANY_REPEATS
}

/// The windows in which an agent only waits or repeats itself.
fn lulls(track: &Track<'_>, window: Window) -> Vec<Window> {
    let mut lulls: Vec<Window> = Vec::new();
    for dull in track.stretches(window).filter(|part| part.is_wait() || is_long_repeat(part)) {
        match lulls.last_mut() {
            Some(last) if last.to == dull.window.from => last.to = dull.window.to,
            _ => lulls.push(dull.window),
        }
    }
    lulls
}

/// The windows to fold, in order: long lulls of both agents, if these fill most of the time.
pub fn folds(tracks: &[Track<'_>; 2], window: Window) -> Vec<Window> {
    let mut folds: Vec<_> =
        lulls(&tracks[0], window).into_iter().flat_map(|lull| lulls(&tracks[1], lull)).collect();
    folds.retain(|fold| fold.rounds() > SHORT);
    folds.sort_by_key(|fold| std::cmp::Reverse(fold.rounds()));
    folds.truncate(MAX_FOLDS);
    let rest = |folds: &[Window]| window.rounds() - folds.iter().map(|f| f.rounds()).sum::<Round>();
    // A lull that is short beside what remains would not get narrower.
    while folds.last().is_some_and(|shortest| shortest.rounds() < rest(&folds) / 5) {
        folds.pop();
    }
    if !(1..window.rounds() / 6).contains(&rest(&folds)) {
        return Vec::new();
    }
    folds.sort_by_key(|fold| fold.from);
    folds
}

/// A time axis on which all folds are equally wide, and all other rounds equally long.
pub fn time_scale(window: Window, folds: &[Window], (left, right): (f64, f64)) -> Scale {
    let fold_width = ((right - left) * 0.6 / folds.len().max(1) as f64).min(84.0);
    let open = window.rounds() - folds.iter().map(|fold| fold.rounds()).sum::<Round>();
    let per_round = (right - left - fold_width * folds.len() as f64) / open.max(1) as f64;
    let mut knots = vec![(window.from, left)];
    for fold in folds {
        let (time, x) = knots[knots.len() - 1];
        let x = x + (fold.from - time) as f64 * per_round;
        knots.extend([(fold.from, x), (fold.to, x + fold_width)]);
    }
    knots.push((window.to.max(window.from + 1), right));
    knots.dedup_by_key(|knot| knot.0);
    Scale::through(knots)
}

/// The positions near the starts, if the agents repeat small moves there for long, which the far ends of
/// `all` would flatten to a line.
pub fn neighbourhood(tracks: &[Track<'_>; 2], window: Window, all: Span) -> Option<Span> {
    let [a, b] = tracks.each_ref().map(|track| track.start);
    let (mut near, mut rounds) = (Span { low: a.min(b), high: a.max(b) }, 0);
    for repeat in tracks.iter().flat_map(|track| track.stretches(window)).filter(is_long_repeat) {
        (near, rounds) = (join(near, repeat.span()), rounds + repeat.window.rounds());
    }
    let is_flattened = near.high - near.low < (all.high - all.low) / 12;
    (is_flattened && rounds > window.rounds() / 5).then_some(near)
}

/// The last rounds, to be enlarged: a few moves at the scale of the agents' distance.
pub fn finale(tracks: &[Track<'_>; 2], end: Round, distance: Position) -> Window {
    const MAX_LEGS: usize = 40;
    let last = |rounds: Round| Window::new(end - rounds, end);
    let is_crowded = |window: Window| {
        tracks.iter().any(|track| {
            let span = track.span(window);
            (span.high - span.low) / 9 > distance || track.legs(window).nth(MAX_LEGS).is_some()
        })
    };
    let mut rounds = distance.saturating_mul(24).max(32).min(end);
    while rounds > 12 && is_crowded(last(rounds)) {
        rounds -= rounds / 8;
    }
    // Two digits make a better heading.
    rounds -= rounds % 10i64.pow(rounds.max(10).ilog10() - 1);
    last(rounds)
}
