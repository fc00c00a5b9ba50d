//! The legs of a case on the line, as forms, and the repetitions of loops that the search looks at.

use super::form::{Columns, Form};
use crate::case::{Case, Track};

/// A leg in one repetition, in the early agent's time and place.
#[derive(Clone, Default)]
pub(super) struct Placed {
    pub(super) track: usize,
    pub(super) leg: usize,
    pub(super) repetition: Form,
    /// How many repetitions lie between it and the one that it is counted from.
    pub(super) remove: i128,
    /// At least 0 if the repetition is made.
    pub(super) is_made: Vec<Form>,
    pub(super) start: Form,
    pub(super) end: Option<Form>,
    pub(super) from: Form,
    pub(super) velocity: i128,
    pub(super) blur: Form,
    pub(super) cost: Form,
}

impl Placed {
    /// The time at which it is at `place`, if it moves and goes on in both directions.
    pub(super) fn time_at(&self, place: &Form) -> Form {
        &(place.clone() - &self.from) * self.velocity + &self.start
    }
}

pub(super) struct Loop {
    pub(super) agent: usize,
    pub(super) start: Form,
    pub(super) period: Form,
    /// From its start to that of its last repetition.
    pub(super) span: Option<Form>,
    drift: Form,
    cost: Form,
    /// The first repetition.
    pub(super) body: Vec<Placed>,
}

impl Loop {
    /// The legs of the repetition `base + remove`.
    pub(super) fn repetition(
        &self,
        base: &Form,
        remove: i128,
        columns: &mut Columns,
    ) -> Vec<Placed> {
        let repetition = Form::number(remove) + base;
        let later = columns.product(&repetition, &self.period);
        let further = columns.product(&repetition, &self.drift);
        let dearer = columns.product(&repetition, &self.cost);
        let before_last = self.span.iter().map(|span| span.clone() - &later);
        let is_made = Vec::from_iter([later.clone()].into_iter().chain(before_last));
        let shift = |leg: &Placed| Placed {
            repetition: repetition.clone(),
            remove,
            is_made: is_made.clone(),
            start: leg.start.clone() + &later,
            end: leg.end.clone().map(|end| end + &later),
            from: leg.from.clone() + &further,
            cost: leg.cost.clone() + &dearer,
            ..leg.clone()
        };
        self.body.iter().map(shift).collect()
    }
}

/// The legs of both agents that are made once, and their loops.
pub(super) fn place(case: &Case, columns: &mut Columns) -> ([Vec<Placed>; 2], Vec<Loop>) {
    let mut once = [Vec::new(), Vec::new()];
    let mut loops = Vec::new();
    for (agent, tracks) in case.tracks.iter().enumerate() {
        for (index, Track { walk, clock, origin, facing, cost }) in tracks.iter().enumerate() {
            let [clock, origin, cost] = [clock, origin, cost].map(|value| columns.form(value));
            let facing = i128::from(*facing);
            let first_loop = loops.len();
            for repeat in &walk.repeats {
                let period = columns.form(&repeat.period);
                let span = repeat.times.as_ref().map(|times| {
                    let more = columns.form(times) - &Form::number(1);
                    columns.product(&more, &period)
                });
                loops.push(Loop {
                    agent,
                    start: columns.form(&repeat.start) + &clock,
                    period,
                    span,
                    drift: &columns.form(&repeat.drift) * facing,
                    cost: columns.form(&repeat.cost),
                    body: Vec::new(),
                });
            }
            for (number, leg) in walk.legs.iter().enumerate() {
                let placed = Placed {
                    track: index,
                    leg: number,
                    start: columns.form(&leg.start) + &clock,
                    end: leg.end.as_ref().map(|end| columns.form(end) + &clock),
                    from: &columns.form(&leg.from) * facing + &origin,
                    velocity: i128::from(leg.velocity) * facing,
                    blur: columns.form(&leg.blur),
                    cost: columns.form(&leg.cost) + &cost,
                    ..Placed::default()
                };
                match leg.repeat {
                    Some(repeat) => loops[first_loop + repeat].body.push(placed),
                    None => once[agent].push(placed),
                }
            }
        }
    }
    (once, loops)
}
