//! The lengths of the phases and epochs of `unknown-distance`, measured from its walks.

use crate::audit::auditor::{Auditor, Painted, Result};
use linemeet_core::colouring::Colour;
use linemeet_core::walk::{Briefing, Cursor, Itinerary};
use linemeet_core::{Distance, Kappa, Level, Round};
use rustc_hash::FxHashMap;

/// The epoch of phase g, which for g = D is the critical one.
pub(super) fn epoch_of(g: i64) -> i64 {
    1 + i64::from(g.ilog2())
}

/// The moves of phase g.
pub(super) fn play(
    auditor: &Auditor<'_>,
    g: i64,
    kappa: Kappa,
    mut start: Painted,
) -> Result<Itinerary> {
    let mut cursor = Cursor::default();
    cursor.phase = (g - 1).try_into()?;
    let briefing = Briefing::new(Distance::ONE, kappa, auditor.limits());
    Ok(cursor.play(auditor.subject.unknown, &mut start, &briefing)?.0)
}

pub(super) fn length(moves: &Itinerary) -> Round {
    let stretches = moves.stretches();
    stretches
        .map(|(steps, times)| times * steps.iter().map(|step| step.rounds).sum::<Round>())
        .sum()
}

/// When each phase ends, by level, for the default kappa. Fact 5.1 checks that colours make no difference.
pub(super) struct Timetable<'a> {
    auditor: &'a Auditor<'a>,
    ends: FxHashMap<i64, Vec<Round>>,
}

impl<'a> Timetable<'a> {
    pub(super) fn new(auditor: &'a Auditor<'a>) -> Self {
        Self { auditor, ends: FxHashMap::default() }
    }

    fn moves(auditor: &Auditor<'_>, g: i64, level: i64) -> Result<Itinerary> {
        play(
            auditor,
            g,
            Kappa::default(),
            Painted { level: Level::new(level)?, colour: Colour::Zero },
        )
    }

    /// The rounds in the first g phases.
    pub(super) fn phases(&mut self, g: i64, level: i64) -> Result<Round> {
        self.auditor.context.check()?;
        let ends = self.ends.entry(level).or_insert_with(|| vec![0]);
        for next in ends.len()..=g as usize {
            ends.push(ends[next - 1] + length(&Self::moves(self.auditor, next as i64, level)?));
        }
        Ok(ends[g as usize])
    }

    pub(super) fn phase(&mut self, g: i64, level: i64) -> Result<Round> {
        Ok(self.phases(g, level)? - self.phases(g - 1, level)?)
    }

    /// F(m): the rounds in the first m epochs.
    pub(super) fn epochs(&mut self, m: i64, level: i64) -> Result<Round> {
        self.phases((1 << m) - 1, level)
    }

    pub(super) fn epoch(&mut self, j: i64, level: i64) -> Result<Round> {
        Ok(self.epochs(j, level)? - self.epochs(j - 1, level)?)
    }

    /// How long the agent stays at home at the beginning of epoch j.
    pub(super) fn opening_wait(&self, j: i64, level: i64) -> Result<Round> {
        let moves = Self::moves(self.auditor, 1 << (j - 1), level)?;
        Ok(moves.steps().take_while(|step| step.velocity == 0).map(|step| step.rounds).sum())
    }
}
