//! What each step of the walkthrough builds, and how it puts the result into words.

use super::step::Step;
use crate::lower_bound::blow_up::{BlowUp, DanceCheck, Dances, Tally, check_blow_up, check_dances};
use crate::lower_bound::deadline::{Deadline, miss_deadline};
use crate::lower_bound::hard_line::{HardLine, hard_line};
use crate::lower_bound::linial::{Effort, Neighbourhood, Words, largest_colourable};
use crate::lower_bound::optimum::{Game, Sees};
use crate::lower_bound::oriented::small_label;
use crate::lower_bound::reduction_check::{Colourings, check_reduction};
use crate::lower_bound::speed_up::{Function, SpeedUp};
use crate::lower_bound::trial::{Coverage, Trial, consecutive};
use itertools::Itertools;
use linemeet_core::{Algorithm, Distance, Kappa, Limits, Round, Topology, Verdict};
use linemeet_search::{Context, Result};

// The sizes are chosen so that all steps together take a few seconds.
const REDUCTION_LABELS: usize = 5;
const SEGMENTS: u32 = 7;
const ORDERS: u64 = 120;
const MAX_DANCE: i64 = 6;
const MAX_FACTOR: i64 = 32;
const BLOW_UP_LABELS: usize = 12;
const BLOW_UP_ORDERS: u64 = 4;

/// What the steps share.
pub(super) struct Tour<'a> {
    algorithm: &'a dyn Algorithm,
    kappa: Kappa,
    effort: Effort,
    context: Context<'a>,
    /// The worst meeting time that the reduction saw.
    u: Option<Round>,
}

fn verdict(holds: Option<bool>) -> Verdict {
    holds.map_or(Verdict::Unknown, |holds| if holds { Verdict::Holds } else { Verdict::Violated })
}

fn answer(yes: Option<bool>) -> &'static str {
    yes.map_or("unknown", |yes| if yes { "yes" } else { "no" })
}

fn rounds(time: Option<Round>) -> String {
    time.map_or("no meeting".into(), |time| time.to_string())
}

impl<'a> Tour<'a> {
    pub fn new(
        algorithm: &'a dyn Algorithm,
        kappa: Kappa,
        limits: Limits,
        context: Context<'a>,
    ) -> Self {
        Self { algorithm, kappa, effort: Effort { limits, ..Effort::default() }, context, u: None }
    }

    fn trial(&self, tries: u64) -> Trial {
        Trial { kappa: self.kappa, limits: self.effort.limits, ..Trial::new(tries) }
    }

    /// A subcommand with the algorithm, `flags` and kappa.
    fn arguments(&self, subcommand: &str, flags: String) -> String {
        let kappa = Some(self.kappa).filter(|&kappa| kappa != Kappa::default());
        let kappa = kappa.map_or(String::new(), |kappa| format!(" --kappa {kappa}"));
        format!("{subcommand} {} {flags}{kappa}", self.algorithm.name())
    }

    pub fn linial(&mut self) -> Result<Step> {
        let graphs = [
            Neighbourhood::new(Words::Distinct, 3, 6)?,
            Neighbourhood::new(Words::Distinct, 3, 7)?,
        ];
        let [six, seven] = graphs.each_ref().map(|g| g.decide(3, &self.effort, &self.context));
        let (six, seven) = (six?, seven?);
        let largest = |window| largest_colourable(Words::Increasing, window, 3, &self.context);
        let sizes: Vec<_> = (1..=5).map(largest).try_collect()?;
        let proof =
            seven.proof.map(|proof| format!(" (a checked proof of {} steps)", proof.lemmas()));
        Ok(Step::new(
            format!(
                "neighbourhood graphs, the larger with {} vertices and {} edges, and iterated down-set posets",
                graphs[1].vertices(),
                graphs[1].edges()
            ),
            "3 colours; windows of 3 distinct labels from 1..6 and 1..7; rising windows of 1 to 5 labels".into(),
            format!(
                "3-colourable for 6 labels: {}; for 7: {}{}. Rising windows serve at most {} labels",
                answer(six.colourable),
                answer(seven.colourable),
                proof.unwrap_or_default(),
                sizes.into_iter().flatten().join(", ")
            ),
            verdict(six.colourable.and(seven.colourable).map(|colourable| !colourable)),
            "colouring --words distinct --window 3 --labels 7 --colours 3",
        ).assuming(seven.assumes))
    }

    pub fn speed_up(&mut self) -> Result<Step> {
        let [fits, fails] = [20, 21].map(|n| Function::Optimal.speed_up(3, n, 3, &self.context));
        let (fits, fails) = (fits?, fails?);
        let outcome = |run: &SpeedUp| match &run.path {
            Some(path) => format!("fails on the path {}", path.iter().join(" ")),
            None => "is proper".into(),
        };
        Ok(Step::new(
            format!(
                "from the best 3-ary 3-colouring function, a 2-ary and a 1-ary one: {} colours",
                fails.stages.iter().map(|stage| stage.colours).join(", ")
            ),
            "all rising triples of labels from 1..20 and from 1..21".into(),
            format!("with 20 labels it {}; with 21 it {}", outcome(&fits), outcome(&fails)),
            verdict(Some(fits.path.is_none() && fails.path.is_some())),
            "speed-up --window 3 --labels 21 --colours 3",
        ))
    }

    pub fn reduction(&mut self) -> Result<Step> {
        let (labels, trial) = (consecutive(&small_label(1), REDUCTION_LABELS)?, self.trial(ORDERS));
        let check =
            check_reduction(self.algorithm, Topology::Line, &labels, &trial, &self.context)?;
        self.u = check.witness.time;
        let result = |all: &Colourings| {
            format!(
                "u = {}; proper: {}; colours within 4^(2u+1): {}; {} rounds, of {} allowed",
                all.u,
                answer(Some(all.proper)),
                answer(Some(all.in_range)),
                all.rounds,
                all.round_bound
            )
        };
        Ok(Step::new(
            format!("A_col and A_3col from the behaviour sequences of {}", self.algorithm.name()),
            format!(
                "{} orders of the labels 1..{REDUCTION_LABELS} ({})",
                check.orders, check.coverage
            ),
            check
                .colourings
                .as_ref()
                .map_or("two agents do not meet, so there is no u".into(), result),
            verdict(check.colourings.as_ref().map(Colourings::holds)),
            &self.arguments("reduction", format!("--labels {REDUCTION_LABELS}")),
        )
        .assuming(check.assumes))
    }

    pub fn deadline(&mut self) -> Result<Step> {
        // Half the time that the algorithm was seen to need is too short, so the adversary should find a line.
        let deadline = self.u.map_or(1, |u| (u / 2).max(1));
        let max_label = linemeet_search::Space::new(Distance::ONE).max_label;
        let trial = self.trial(Deadline::DEFAULT_TUPLES);
        let found = miss_deadline(self.algorithm, deadline, &max_label, &trial, &self.context)?;
        let [left, right] = found.witness.starts.map(|start| found.witness.graph.label(start));
        let by = if found.argument.is_some() { "the speed-up argument" } else { "search" };
        Ok(Step::new(
            format!("a line with the start labels {left} and {right}, by {by}"),
            format!(
                "a deadline of {deadline} rounds; adjacent starts with labels up to {max_label}"
            ),
            format!(
                "missed: {}; replayed time: {}",
                answer(found.missed),
                rounds(found.witness.time)
            ),
            verdict(found.missed.filter(|&missed| missed)),
            &self.arguments("deadline", format!("--rounds {deadline}")),
        )
        .assuming(found.assumes))
    }

    pub fn hard_line(&mut self) -> Result<Step> {
        let HardLine { segments, assumes } =
            hard_line(self.algorithm, SEGMENTS, &self.trial(ORDERS), &self.context)?;
        self.context.check()?;
        let exhaustive = segments.iter().filter(|one| one.coverage == Coverage::Exhaustive).count();
        let holds = segments.iter().map(|segment| verdict(segment.colouring_holds)).max();
        Ok(Step::new(
            format!(
                "the segments 1..{SEGMENTS}, with the even labels up to {}, each in its slowest order",
                SEGMENTS * (SEGMENTS + 1)
            ),
            format!("all orders up to segment {exhaustive}, and {ORDERS} searched orders beyond"),
            format!(
                "meeting times: {}; rounds of A_3col: {}",
                segments.iter().map(|segment| rounds(segment.worst)).join(", "),
                segments
                    .iter()
                    .map(|s| s.colouring_rounds.map_or("-".into(), |r| r.to_string()))
                    .join(", ")
            ),
            holds.unwrap_or(Verdict::Unknown),
            &self.arguments("hard-line", format!("--segments {SEGMENTS} --tries {ORDERS}")),
        ).assuming(assumes))
    }

    pub fn dances(&mut self) -> Result<Step> {
        let check = |d| check_dances(Distance::new(d)?, &Dances::PAPER, &self.context);
        let checks: Vec<_> = (2..=MAX_DANCE).map(check).try_collect()?;
        let occurred = |(i, case): (usize, &Tally)| {
            format!("{}: {}", case.name, checks.iter().map(|c| c.cases[i].occurred).sum::<u64>())
        };
        let failed: u64 = checks.iter().flat_map(DanceCheck::tallies).map(|one| one.failed).sum();
        Ok(Step::new(
            "the segments that each simulated walk visits, and the real agent's dance".into(),
            format!(
                "all {} pairs of D-step walks for D = 2..{MAX_DANCE}",
                checks.iter().map(|check| check.pairs).sum::<u64>()
            ),
            format!(
                "{failed} failures. {}",
                checks[0].cases.iter().enumerate().map(occurred).join(", ")
            ),
            verdict(Some(failed == 0)),
            &format!("dances --distance 2..{MAX_DANCE}"),
        ))
    }

    pub fn blow_up(&mut self) -> Result<Step> {
        let (labels, trial) =
            (consecutive(&small_label(1), BLOW_UP_LABELS)?, self.trial(BLOW_UP_ORDERS));
        let check = |d| {
            let blow_up = BlowUp::new(self.algorithm, Distance::new(d)?)?;
            check_blow_up(&blow_up, &labels, &trial, &self.context)
        };
        let checks: Vec<_> = (2..=MAX_FACTOR).map(check).try_collect()?;
        // The check with the worst verdict is shown, and of several the last.
        let telling = checks.iter().max_by_key(|check| check.verdict).unwrap_or(&checks[0]);
        Ok(Step::new(
            format!("A_rv-adj around {}, for each D", self.algorithm.name()),
            format!(
                "D = 2..{MAX_FACTOR}, each on {BLOW_UP_ORDERS} searched orders of the labels 1..{BLOW_UP_LABELS}"
            ),
            format!(
                "within 7 ceil(T / D) rounds for {} of {} values of D. At D = {}, T: {}; the blow-up: {}",
                checks.iter().filter(|check| check.verdict == Verdict::Holds).count(),
                checks.len(),
                telling.distance,
                rounds(telling.inner_time),
                rounds(telling.witness.time)
            ),
            telling.verdict,
            &self.arguments(
                "blow-up",
                format!("--distance 2..{MAX_FACTOR} --tries {BLOW_UP_ORDERS}"),
            ),
        ).assuming(telling.assumes))
    }

    pub fn optimum(&mut self) -> Result<Step> {
        let games =
            [(4, 6, Sees::Own), (4, 7, Sees::Own), (3, 6, Sees::Visited), (4, 8, Sees::Visited)];
        let (mut results, mut is_decided) = (Vec::new(), true);
        for (rounds, labels, sees) in games {
            let exists =
                Game::new(1, rounds, labels, sees)?.solve(&self.effort, &self.context)?.exists;
            results.push(format!(
                "{rounds} rounds for {labels} labels, seeing {sees}: {}",
                answer(exists)
            ));
            is_decided &= exists.is_some();
        }
        Ok(Step::new(
            "a replayed strategy for each yes, and a checked proof for each no".into(),
            "all deterministic algorithms, on all labelings, at D = 1".into(),
            results.join("; "),
            verdict(is_decided.then_some(true)),
            "optimum --distance 1 --rounds 4 --labels 8",
        ))
    }
}
