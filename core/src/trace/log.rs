//! The watcher of one agent.

use super::event::{Event, What, Who};
use super::fold::{Ends, Folder, Sink};
use crate::agent::parts::{Cursor, Deed, Watcher};
use crate::{Move, Offset, Round, View, World};
use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;

/// A loop of which the window shows only a part is written out, if that part has at most so many moves.
const MAX_WRITTEN_OUT: i128 = 256;
/// The most characters of a text.
const MAX_TEXT: usize = 1000;

/// How one agent's own clock and offsets lie in the execution.
#[derive(Clone, Copy)]
pub(super) struct Placement<'a> {
    pub(super) who: Who,
    pub(super) view: View<'a>,
    pub(super) wakes: Round,
    /// The rounds that one round of the traced algorithm takes: 4 within CarefulWalk.
    pub(super) pace: Round,
}

impl Placement<'_> {
    pub(super) fn time(&self, clock: Round) -> Round {
        clock.saturating_mul(self.pace).saturating_add(self.wakes)
    }

    /// The agent's clock at a time, rounded down.
    pub(super) fn clock(&self, time: Round) -> Round {
        time.saturating_sub(self.wakes).div_euclid(self.pace)
    }

    pub(super) fn event(&self, at: &Cursor, rounds: Round, what: What) -> Event {
        let (back, front) = self.view.extent().into_inner();
        Event {
            time: self.time(at.clock),
            until: self.time(at.clock.saturating_add(rounds)),
            agent: self.who,
            phase: Some(at.phase),
            position: self.view.node(at.offset.clamp(back, front)),
            line: None,
            what,
        }
    }
}

pub(super) struct Log<'a> {
    placement: Placement<'a>,
    window: RangeInclusive<Round>,
    /// When the execution ends.
    end: Round,
    line: Cell<Option<usize>>,
    /// Folded twice, for the loops within phases that repeat.
    sink: RefCell<Folder<Folder<Ends>>>,
}

fn rounds(one: Move) -> Round {
    match one {
        Move::Walk(steps) => steps.saturating_abs(),
        Move::Wait(rounds) => rounds.max(0),
        Move::Sweep(radius) => radius.saturating_abs().saturating_mul(4),
    }
}

fn shortened(text: String) -> String {
    match text.char_indices().nth(MAX_TEXT) {
        Some((end, _)) => [&text[..end], "..."].concat(),
        None => text,
    }
}

impl<'a> Log<'a> {
    pub(super) fn new(
        placement: Placement<'a>,
        window: RangeInclusive<Round>,
        end: Round,
        max_events: usize,
    ) -> Self {
        let sink = Folder::new(Folder::new(Ends::keeping(max_events.div_ceil(2))));
        Self { placement, window, end, line: Cell::default(), sink: sink.into() }
    }

    /// Keeps an event that touches the window and begins before the end.
    pub(super) fn note(&self, at: &Cursor, rounds: Round, what: What) {
        let mut event = self.placement.event(at, rounds, what);
        event.until = event.until.min(self.end);
        event.line = self.line.get();
        let has_begun = event.time >= *self.window.start() || event.until > *self.window.start();
        if has_begun && event.time <= *self.window.end() && (event.time < self.end || rounds == 0) {
            self.sink.borrow_mut().push(event);
        }
    }

    fn note_loop(&self, before: &Cursor, times: i64, mut moves: Vec<Move>) {
        moves.retain(|&one| rounds(one) > 0);
        let period = moves.iter().map(|&one| rounds(one)).fold(0, Round::saturating_add);
        if times <= 0 || period == 0 {
            return;
        }
        let pass = |time: Round| self.placement.clock(time).saturating_sub(before.clock) / period;
        let first = pass(*self.window.start()).max(0);
        let last = pass(self.end.min(*self.window.end())).min(times - 1);
        let is_cut =
            first > 0 || pass(*self.window.end()) < times - 1 && *self.window.end() < self.end;
        let shown = (i128::from(last) - i128::from(first) + 1) * moves.len() as i128;
        if times > 1 && (!is_cut || shown > MAX_WRITTEN_OUT) {
            return self.note(before, period.saturating_mul(times), What::Loop(times, moves));
        }
        let drift = moves.iter().map(|one| one.displacement()).fold(0, Offset::saturating_add);
        let mut at = *before;
        at.clock += first * period;
        at.offset += first * drift;
        for &one in (first..=last).flat_map(|_| &moves) {
            if self.placement.time(at.clock) < self.end {
                self.note(&at, rounds(one), What::Move(one));
                at.clock = at.clock.saturating_add(rounds(one));
                at.offset = at.offset.saturating_add(one.displacement());
            }
        }
    }

    pub(super) fn finish(self) -> Vec<Event> {
        self.sink.into_inner().finish()
    }
}

impl Watcher for Log<'_> {
    fn at_line(&self, line: Option<usize>) {
        self.line.set(line);
    }

    fn saw(&self, before: &Cursor, deed: Deed) {
        if self.placement.time(before.clock) > self.end {
            return;
        }
        match deed {
            Deed::Move(one) if rounds(one) == 0 => {}
            Deed::Move(one) => self.note(before, rounds(one), What::Move(one)),
            Deed::Loop(times, moves) => self.note_loop(before, times, moves),
            Deed::Ask(question, answer) => self.note(before, 0, What::Ask(question, answer)),
            Deed::Print(text) => self.note(before, 0, What::Print(shortened(text))),
            Deed::Remember(text) => self.note(before, 0, What::Memory(shortened(text))),
        }
    }
}
