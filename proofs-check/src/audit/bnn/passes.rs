//! Section 4: passes under any plans that P1 allows, round by round, and the theorem by `search`.

use crate::audit::auditor::{Auditor, Result};
use crate::audit::deadline::{self, ALL_DELAYS, space};
use crate::audit::evidence::Evidence;
use crate::audit::proof;
use itertools::{Itertools, iproduct};
use linemeet_core::algorithms::ruling_set::{COLOURS, KAPPA, Plan};
use linemeet_core::walk::{Briefing, Cursor};
use linemeet_core::{
    Agent, Algorithm, Crossing, Distance, Graph, Kappa, Offset, Round, Stop, View,
};

/// One pass under a given plan.
struct Pass<'a>(&'a Auditor<'a>, Offset, Option<Plan>);

impl Algorithm for Pass<'_> {
    fn name(&self) -> &str {
        "a pass"
    }

    fn phase(&self, _index: u64, agent: &mut Agent<'_>) -> Result<(), Stop> {
        (self.0.subject.pass)(self.2, self.1, agent)
    }
}

/// The offset at T, and after each round of the pass.
fn offsets(auditor: &Auditor<'_>, pass: Offset, plan: Option<Plan>) -> Result<Vec<Offset>> {
    auditor.context.check()?;
    let briefing = Briefing::new(Distance::ONE, Kappa::default(), auditor.limits());
    let line = Graph::default();
    let (moves, _) =
        Cursor::default().play(&Pass(auditor, pass, plan), &mut View::new(&line, 0), &briefing)?;
    let mut offsets = vec![0];
    for step in moves.steps() {
        let from = offsets[offsets.len() - 1];
        offsets.extend((1..=step.rounds).map(|done| from + step.velocity * done));
    }
    Ok(offsets)
}

/// The values of R that P1 allows.
fn spacings(pass: Offset) -> impl Iterator<Item = Offset> + Clone {
    (0..).map(|exponent| 1 << (2 * exponent)).take_while(move |spacing| 16 * spacing <= pass)
}

/// Plans with these colours. Above R = 1, the members are the nearest and the farthest.
fn plans(spacing: Offset, colours: impl IntoIterator<Item = u8>) -> impl Iterator<Item = Plan> {
    iproduct!(colours, [-1, 0, 1]).map(move |(colour, side)| Plan {
        spacing,
        member: side * (2 * spacing - 1),
        colour,
    })
}

/// Checks each pass up to some L under each plan.
fn each_pass(auditor: &Auditor<'_>, holds: fn(Offset, &[Offset]) -> bool) -> Result<Evidence> {
    let last = auditor.by_depth(8, 10);
    let mut evidence =
        Evidence::on_all(format!("L <= {}; all R and colours; r = 0 and the farthest", 1 << last));
    for pass in (0..=last).map(|exponent| 1 << exponent) {
        for plan in
            spacings(pass).flat_map(|spacing| plans(spacing, 0..COLOURS)).map(Some).chain([None])
        {
            evidence.case(
                holds(pass, &offsets(auditor, pass, plan)?),
                values!("L": pass, "plan": format!("{plan:?}")),
            );
        }
    }
    Ok(evidence)
}

pub(super) fn timetable(auditor: &Auditor<'_>) -> Result<Evidence> {
    each_pass(auditor, |pass, offsets| {
        offsets.len() as Round == 28 * pass + 1 && offsets.last() == Some(&0)
    })
}

pub(super) fn range(auditor: &Auditor<'_>) -> Result<Evidence> {
    // The passes before have at most half the L, and no agent is faster than a node a round.
    each_pass(auditor, |pass, offsets| {
        let sweep = &offsets[..offsets.len().min(3 * pass as usize + 1)];
        offsets.iter().all(|offset| offset.abs() <= pass)
            && sweep.contains(&pass)
            && sweep.contains(&-pass)
    })
}

/// Where the late agent starts, which way it faces, and its delay.
#[derive(Clone, Copy, Debug)]
struct Opening {
    late: Offset,
    facing: Offset,
    delay: Round,
}

impl Opening {
    fn all(d: Offset, delays: impl Iterator<Item = Round> + Clone) -> impl Iterator<Item = Self> {
        iproduct!([d, -d], [1, -1], delays).map(|(late, facing, delay)| Self {
            late,
            facing,
            delay,
        })
    }

    /// How far the late agent is ahead after a round. Before its offsets begin, it is at home.
    fn gap(self, [early, late]: [&[Offset]; 2], time: Round) -> Option<Offset> {
        let own = late.get((time - self.delay).max(0) as usize)?;
        Some(self.late + self.facing * own - early.get(time as usize)?)
    }

    /// The first touch after round `from`.
    fn touch(self, walks: [&[Offset]; 2], from: Round) -> Round {
        let gaps = (from..).map_while(|time| self.gap(walks, time)).tuple_windows();
        let mut touches =
            (from + 1..).zip(gaps).filter(|&(_, (before, after))| after == 0 || before * after < 0);
        touches.next().map_or(Round::MAX, |(time, _)| time)
    }
}

pub(super) fn long_delay(auditor: &Auditor<'_>) -> Result<Evidence> {
    let largest = auditor.by_depth(16, 64);
    let mut evidence = Evidence::on_all(format!(
        "D <= {largest}; all such delays and frames; no plans, or the farthest"
    ));
    for d in 1..=largest {
        let last: Offset = 2 << (2 * d - 1_i64).ilog2();
        let walk = |side: Offset| -> Result<Vec<Offset>> {
            let mut all = vec![0];
            for pass in (0..=last.ilog2()).map(|exponent| 1 << exponent) {
                let plan = spacings(pass).last().map(|spacing| Plan {
                    spacing,
                    member: side * (2 * spacing - 1),
                    colour: 15,
                });
                all.extend(&offsets(auditor, pass, plan.filter(|_| side != 0))?[1..]);
            }
            Ok(all)
        };
        let walks: Vec<_> = [-1, 0, 1].into_iter().map(walk).try_collect()?;
        let begin = 28 * (last - 1);
        evidence.step("5 L / 2 is at most 10 D", 5 * last <= 20 * d, values!("D": d));
        // From the last of these delays on, the late agent sleeps throughout.
        for (opening, late) in iproduct!(Opening::all(d, 5 * last / 2..=begin + 3 * last), &walks) {
            let time = opening.touch([&walks[1], late], begin);
            evidence.at_most(
                time,
                begin + 3 * last,
                values!("D": d, "late agent": format!("{opening:?}")),
            );
        }
    }
    Ok(evidence)
}

/// Two plans of one pass, an opening, and the first touch after the first sweep. Times count from T.
struct Played {
    pass: Offset,
    plans: [Option<Plan>; 2],
    opening: Opening,
    time: Round,
    /// At T + 5 L.
    gap_at_search: Option<Offset>,
}

/// Checks the `deadline` of each pair of `plans` that has one, for all D up to the larger R.
fn each_pair(
    auditor: &Auditor<'_>,
    colours: &[u8],
    is_pair: fn([Option<Plan>; 2]) -> bool,
    mut deadline: impl FnMut(&mut Evidence, &Played) -> Option<Round>,
) -> Result<Evidence> {
    let passes: &[Offset] = auditor.by_depth(&[16, 64], &[16, 32, 64, 256]);
    let mut evidence = Evidence::on_all(format!(
        "L = {}; all R, D, delays and frames; r = 0 and the farthest; colours {}",
        passes.iter().join(", "),
        colours.iter().join(", ")
    ));
    for &pass in passes {
        let all = spacings(pass)
            .flat_map(|spacing| plans(spacing, colours.iter().copied()))
            .map(Some)
            .chain([None]);
        let all: Vec<_> = all
            .map(|plan| offsets(auditor, pass, plan).map(|offsets| (plan, offsets)))
            .try_collect()?;
        for ((a, early), (b, late)) in
            iproduct!(&all, &all).filter(|((a, _), (b, _))| is_pair([*a, *b]))
        {
            auditor.context.check()?;
            let larger = a.iter().chain(b).map(|plan| plan.spacing).max().unwrap_or(0);
            for opening in (1..=larger).flat_map(|d| Opening::all(d, 0..10 * d)) {
                let played = Played {
                    pass,
                    plans: [*a, *b],
                    opening,
                    time: opening.touch([early, late], 4 * pass),
                    gap_at_search: opening.gap([early, late], 5 * pass),
                };
                if let Some(deadline) = deadline(&mut evidence, &played) {
                    evidence.at_most(played.time, deadline, played.at());
                }
            }
        }
    }
    Ok(evidence.noting("The slack counts from T, and leaves out touches in the first sweep."))
}

impl Played {
    fn at(&self) -> impl Fn() -> crate::audit::claim::Witness + Copy {
        let Self { pass, plans, opening, .. } = *self;
        move || {
            values!("L": pass, "plans": format!("{plans:?}"), "late agent": format!("{opening:?}"))(
            )
        }
    }

    /// The two plans, if they name two nodes (`true`) or one.
    fn with_members_apart(&self, are_apart: bool) -> Option<[Plan; 2]> {
        let [early, late] = [self.plans[0]?, self.plans[1]?];
        let gap = self.opening.late + self.opening.facing * late.member - early.member;
        ((gap != 0) == are_apart).then_some([early, late])
    }
}

fn spacing(plan: Option<Plan>) -> Offset {
    plan.map_or(0, |plan| plan.spacing)
}

pub(super) fn different_spacings(auditor: &Auditor<'_>) -> Result<Evidence> {
    let differ = |[a, b]: [Option<Plan>; 2]| spacing(a) != spacing(b);
    let evidence = each_pair(auditor, &[0, 15, 16], differ, |evidence, played| {
        let larger = spacing(played.plans[0]).max(spacing(played.plans[1]));
        let is_in_time = played.time <= 5 * played.pass + played.opening.delay + 43 * larger / 2;
        evidence.step(
            "ours: they touch within 21.5 R rounds of the search with the larger R",
            is_in_time,
            played.at(),
        );
        Some(7 * played.pass)
    })?;
    Ok(evidence.noting("The formaliser proves T + 8 L, and leaves the paper's T + 7 L open. It holds: the other agent keeps within D + (2 R - 1) + (10 R / 4 - 1) < 5.5 R of the member, and the first Z(8 R) has passed both ends of that range after 21.5 R rounds. With the delay that is under T + 5 L + 31.5 R, and 16 R <= L."))
}

pub(super) fn same_member(auditor: &Auditor<'_>) -> Result<Evidence> {
    let agree = |[a, b]: [Option<Plan>; 2]| spacing(a) == spacing(b);
    each_pair(auditor, &[0], agree, |evidence, played| {
        played.with_members_apart(false)?;
        evidence.step(
            "at T + 5 L both are on the member",
            played.gap_at_search == Some(0),
            played.at(),
        );
        Some(5 * played.pass)
    })
}

pub(super) fn different_colours(auditor: &Auditor<'_>) -> Result<Evidence> {
    let differ = |[a, b]: [Option<Plan>; 2]| {
        a.zip(b).is_some_and(|(a, b)| a.spacing == b.spacing && a.colour != b.colour)
    };
    each_pair(auditor, &[0, 1, 2, 7, 15, 16], differ, |_, played| {
        let [early, late] = played.with_members_apart(true)?;
        let bit = Round::from((early.colour ^ late.colour).trailing_zeros());
        Some(5 * played.pass + early.spacing * (96 + 64 * bit))
    })
}

pub(super) fn theorem(auditor: &Auditor<'_>) -> Result<Evidence> {
    let largest = auditor.by_depth(5, 20);
    let mut evidence = Evidence::on_all(format!(
        "D <= {largest}; levels 1, 3, 5 against 5; all plans, ports, delays"
    ));
    for (algorithm, crossing, rounds) in
        [(auditor.subject.plain, Crossing::Meet, 1), (auditor.subject.careful, Crossing::Miss, 4)]
    {
        let deadline = |(d, level): (i64, i64)| -> Result<_> {
            let mut space = space(d, [level, 5], ALL_DELAYS)?;
            let mut rules = space.rules();
            rules.crossing = crossing;
            space.set_rules(rules);
            Ok((space, rounds * (896 * KAPPA + 14_336) * d * level))
        };
        let deadlines: Vec<_> = iproduct!(1..=largest, [1, 3, 5]).map(deadline).try_collect()?;
        // The slack, and the note on it, are those of the last.
        evidence.notes.clear();
        deadline::check(auditor, algorithm, &mut evidence, &deadlines)?;
    }
    evidence.note("The searches are for the starts themselves, with max(1, log* label) for the level, which is never more.");
    proof::attempt(auditor, auditor.subject.careful, None, evidence)
}
