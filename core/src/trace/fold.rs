//! Making one agent's events few, as they come and in little memory.

use super::event::{Event, What};
use std::collections::VecDeque;

/// The most events in the body of a repeat.
const MAX_BODY: usize = 64;
/// A repeat of fewer events than this is written out.
const MIN_FOLDED: usize = 6;

/// Takes events in order of time.
pub(super) trait Sink {
    fn push(&mut self, event: Event);

    fn finish(self) -> Vec<Event>;
}

fn is_alike(a: &Event, b: &Event) -> bool {
    (a.line, &a.what) == (b.line, &b.what)
}

/// Hands on the first pass of each repeat, and one event for the other passes.
pub(super) struct Folder<S> {
    next: S,
    /// The events that are not yet handed on.
    held: VecDeque<Event>,
    /// For each length of a body, how many of the last held events are like the one that far before.
    runs: [usize; MAX_BODY + 1],
    /// The repeat that is going on: its body, and the event for its later passes. What is held has
    /// begun another pass.
    repeat: Option<(Vec<Event>, Event)>,
}

impl<S: Sink> Folder<S> {
    pub(super) fn new(next: S) -> Self {
        Self { next, held: VecDeque::new(), runs: [0; MAX_BODY + 1], repeat: None }
    }

    fn look_for_repeat(&mut self, event: Event) {
        for (run, earlier) in self.runs[1..].iter_mut().zip(self.held.iter().rev()) {
            *run = if is_alike(earlier, &event) { *run + 1 } else { 0 };
        }
        self.held.push_back(event);
        let repeated = |body: usize| MIN_FOLDED.next_multiple_of(body);
        if let Some(body) = (1..=MAX_BODY).find(|&body| self.runs[body] >= repeated(body)) {
            let later = self.held.split_off(self.held.len() - repeated(body));
            let first = Vec::from_iter(self.held.range(self.held.len() - body..).cloned());
            self.held.drain(..).for_each(|event| self.next.push(event));
            let what = What::Repeat { events: body, times: (later.len() / body) as u64 };
            let until = later[later.len() - 1].until;
            self.repeat = Some((first, Event { what, until, line: None, ..later[0].clone() }));
            self.runs.fill(0);
        } else if self.held.len() > 2 * MAX_BODY {
            self.held.pop_front().into_iter().for_each(|event| self.next.push(event));
        }
    }

    fn end_repeat(&mut self) {
        while let Some((_, later)) = self.repeat.take() {
            self.next.push(later);
            std::mem::take(&mut self.held).into_iter().for_each(|event| self.push(event));
        }
    }
}

impl<S: Sink> Sink for Folder<S> {
    fn push(&mut self, event: Event) {
        match &mut self.repeat {
            Some((body, later)) if is_alike(&body[self.held.len()], &event) => {
                if self.held.len() + 1 < body.len() {
                    return self.held.push_back(event);
                }
                self.held.clear();
                later.until = event.until;
                if let What::Repeat { times, .. } = &mut later.what {
                    *times += 1;
                }
            }
            _ => {
                self.end_repeat();
                self.look_for_repeat(event);
            }
        }
    }

    fn finish(mut self) -> Vec<Event> {
        self.end_repeat();
        self.held.into_iter().for_each(|event| self.next.push(event));
        self.next.finish()
    }
}

/// Keeps the first and the last events, and counts those between.
pub(super) struct Ends {
    each: usize,
    first: Vec<Event>,
    omitted: Option<Event>,
    last: VecDeque<Event>,
}

impl Ends {
    pub(super) fn keeping(each: usize) -> Self {
        Self { each, first: Vec::new(), omitted: None, last: VecDeque::new() }
    }
}

impl Sink for Ends {
    fn push(&mut self, event: Event) {
        if self.first.len() < self.each {
            return self.first.push(event);
        }
        self.last.push_back(event);
        if self.last.len() > self.each
            && let Some(dropped) = self.last.pop_front()
        {
            let until = dropped.until;
            let fresh = Event { what: What::Omitted(0), line: None, ..dropped };
            let omitted = self.omitted.get_or_insert(fresh);
            omitted.until = until;
            if let What::Omitted(events) = &mut omitted.what {
                *events += 1;
            }
        }
    }

    fn finish(self) -> Vec<Event> {
        self.first.into_iter().chain(self.omitted).chain(self.last).collect()
    }
}
