//! The worlds of this crate keep the contract, and the check finds those that do not.

use linemeet_core::colouring::Colour;
use linemeet_core::walk::Step;
use linemeet_core::world::conformance::{check, check_against, samples};
use linemeet_core::world::{Read, Recorder};
use linemeet_core::{Error, Label, Level, Limit, Offset, Port, Query, Stop, View, World};
use std::ops::RangeInclusive;

#[test]
fn a_view_and_its_recorder_conform() {
    for (graph, start) in samples().unwrap() {
        let mut view = View::new(&graph, start);
        check(&mut view).unwrap();
        check_against(&mut Recorder::new(view, Vec::new()), &mut view).unwrap();
    }
}

#[test]
fn the_recorder_says_what_each_label_was_read_for() {
    let (graph, _) = &samples().unwrap()[0];
    // Node 2 is flipped, so forward is towards 0.
    let mut recorder = Recorder::new(View::new(graph, 2), Vec::<Read>::new());
    recorder.label(1).unwrap();
    recorder.level().unwrap();
    recorder.colour(2, 0..=0).unwrap();
    recorder.colour(2, 0..=0).unwrap();
    let colour = Query::Colour { stride: 2, radius: Some(0) };
    let seen = recorder.notes.iter().map(|read| (read.question, read.node, read.needed_for));
    assert_eq!(
        Vec::from_iter(seen),
        [
            (Query::Label(1), 1, None),
            (Query::Label(0), 2, Some(Query::Level)),
            (Query::Level, 2, None),
            (Query::Label(0), 2, Some(colour)),
            (colour, 2, None),
            (colour, 2, None),
        ]
    );
}

/// A world in which no method does what its default does, but for the one that is named.
struct Own {
    default: &'static str,
    is_cycle: bool,
}

/// Has only the methods that a world must have.
struct Bare;

fn refuse<T>() -> Result<T, Stop> {
    Err(Error::Algorithm("refused".into()).into())
}

impl World for Bare {
    fn label(&mut self, _: Offset) -> Result<Label, Stop> {
        refuse()
    }
    fn port(&mut self, _: Offset) -> Result<Option<Port>, Stop> {
        refuse()
    }
    fn position_bit(&mut self, _: u64) -> Result<bool, Stop> {
        refuse()
    }
}

impl World for Own {
    fn label(&mut self, _: Offset) -> Result<Label, Stop> {
        refuse()
    }
    fn port(&mut self, _: Offset) -> Result<Option<Port>, Stop> {
        refuse()
    }
    fn position_bit(&mut self, _: u64) -> Result<bool, Stop> {
        refuse()
    }
    fn extent(&self) -> RangeInclusive<Offset> {
        if self.default == "Extent" || self.is_cycle { Bare.extent() } else { -3..=3 }
    }
    fn cycle(&self) -> Option<i64> {
        if self.default == "Cycle" { Bare.cycle() } else { self.is_cycle.then_some(5) }
    }
    fn level(&mut self) -> Result<Level, Stop> {
        if self.default == "Level" { Bare.level() } else { Ok(Level::MAX) }
    }
    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        if self.default == "Colour" { Bare.colour(stride, multiples) } else { Ok(Colour::Two) }
    }
    fn moved(&mut self, steps: &[Step], times: i64) -> Result<(), Stop> {
        if self.default == "moved" {
            Bare.moved(steps, times)
        } else {
            Err(Stop::Limit(Limit::Moves))
        }
    }
}

#[test]
fn a_default_method_that_is_not_forwarded_fails() {
    for default in ["Extent", "Cycle", "Level", "Colour", "moved"] {
        let own = |default| Own { default, is_cycle: false };
        let model = || Own { is_cycle: default == "Cycle", ..own("") };
        check_against(&mut model(), &mut model()).unwrap();
        let breach = check_against(&mut Own { default, ..model() }, &mut model()).unwrap_err();
        assert!(breach.to_string().contains(default), "{breach}");
    }
}

/// Keeps a colour by its stride alone.
struct Stale<'a>(View<'a>, Option<(Offset, Colour)>);

impl World for Stale<'_> {
    fn label(&mut self, offset: Offset) -> Result<Label, Stop> {
        self.0.label(offset)
    }
    fn port(&mut self, offset: Offset) -> Result<Option<Port>, Stop> {
        self.0.port(offset)
    }
    fn position_bit(&mut self, index: u64) -> Result<bool, Stop> {
        self.0.position_bit(index)
    }
    fn colour(&mut self, stride: Offset, multiples: RangeInclusive<i64>) -> Result<Colour, Stop> {
        if self.1.is_none_or(|last| last.0 != stride) {
            self.1 = Some((stride, self.0.colour(stride, multiples)?));
        }
        Ok(self.1.unwrap().1)
    }
}

#[test]
fn a_colour_that_ignores_its_radius_fails() {
    let (graph, _) = &samples().unwrap()[0];
    let breach = check(&mut Stale(View::new(graph, 4), None)).unwrap_err();
    assert!(breach.to_string().contains("Colour"), "{breach}");
}
