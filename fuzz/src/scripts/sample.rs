//! A random program with a random question, and what any engine's answer to it must satisfy.

use super::generate::{Diet, Generator};
use super::interpret::track;
use super::naive::Truth;
use super::program::Program;
use linemeet_core::lua::Script;
use linemeet_core::{Assumption, Assumptions, Case, Clock, Crossing, DelayRange, Distance, Graph};
use linemeet_core::{
    Kappa, Knows, Label, Limits, Measure, Outcome, Param, Params, Position, Round,
};
use linemeet_core::{Rules, Sleeper, Thresholds, Topology, Verdict};
use linemeet_search::{Row, Space};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::fmt;

/// A witness is followed for at most so many rounds.
const MAX_FOLLOWED: Round = 30_000;
/// The random labelings against which an upper bound on the line is held.
const LABELINGS: usize = 40;

/// What a seed stands for. As text it is all that is needed to repeat a failure by hand.
pub struct Sample {
    /// The seed.
    pub seed: u64,
    /// The algorithm.
    pub program: Program,
    /// The question on the line. Its rules, kappa and limits hold for the finite graph too.
    pub space: Space,
    /// The graph for `exhaust` and `run`.
    pub topology: Topology,
    /// Its number of nodes.
    pub nodes: u64,
    /// Cases of the space, each with what all delays do to it.
    pub cases: Vec<(Case, Truth)>,
}

impl Sample {
    /// The same on every machine.
    pub fn new(seed: u64) -> Self {
        Self::generate(seed, false)
    }

    /// One of the kind that `prove` can decide: the agents know D, and tell each other apart by colours.
    pub(super) fn provable(seed: u64) -> Self {
        Self::generate(seed, true)
    }

    fn generate(seed: u64, is_provable: bool) -> Self {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        use Diet::*;
        let diet = pick(random, [Colours, Colours, OwnLabel, Position, Labels, Labels, Everything]);
        let topology = pick(random, [Topology::Line, Topology::Path, Topology::Cycle]);
        let knows = match diet {
            Position => Knows::Position,
            Everything => pick(random, [Knows::Nothing, Knows::Distance, Knows::Position]),
            _ => pick(random, [Knows::Nothing, Knows::Distance, Knows::Distance]),
        };
        let (diet, knows) = if is_provable { (Colours, Knows::Distance) } else { (diet, knows) };
        let sees_far = diet == Colours && !is_provable && random.random_ratio(2, 3);
        let program = loop {
            let sweeps = Vec::new();
            let program = Generator { random, diet, topology, sees_far, knows, sweeps }.program();
            // Each colour makes nine times as many cases of a proof, and the quick one the shortest walks.
            let text = program.to_string();
            if !is_provable || text.matches("colour(").count() == 1 && text.contains("quick_") {
                break program;
            }
        };

        let distance = random.random_range(1..=if sees_far { 2 } else { 3 });
        // `prove` refutes a claim far sooner at D = 1, where it need not look for the least distance.
        let distance = if is_provable && seed % 4 != 3 { 1 } else { distance };
        let mut space = Space::new(Distance::new(distance).expect("it is positive"));
        space.max_label = label(pick(random, [2, 3, 4, 6]));
        space.kappa =
            Kappa::new(if sees_far { pick(random, [60, 60, 31]) } else { 1 }).expect("too");
        space.set_rules(rules(random));
        space.limits.horizon = if sees_far { 5000 } else { 200 };
        space.limits.thresholds = pick(random, [Thresholds::SMALL, Thresholds::default()]);
        space.limits.thresholds.0 ^= random.random::<u8>() & random.random::<u8>();
        let mut nodes = if sees_far { 3 } else { pick(random, [3, 4, 4]) };
        // With fewer than three nodes beside the starts, it does not matter which is varied first.
        // A fifth node costs much, and most where no symmetry or orientation makes up for it.
        let is_cheap = space.rules().oriented || topology != Topology::Line && random.random();
        if matches!(diet, Labels | Everything) && is_cheap {
            nodes = 5;
        }
        let mut sample = Self { seed, program, space, topology, nodes, cases: Vec::new() };
        sample.cases = sample.cases_on_line(random);

        // Claims within a round of the truth, which are nil, rise or fall with the level.
        let worst = sample.cases.iter().map(|(_, truth)| truth.worst).max().unwrap_or(0);
        let near = [None, Some(worst), Some(worst), Some(worst * 3), Some((worst - 1).max(1))];
        sample.program.bounds =
            (0..random.random_range(1..=5)).map(|_| pick(random, near)).collect();
        let claimed = pick(random, [sample.rules(), sample.rules(), Rules::default()]);
        let other = rules(random);
        sample.program.claimed_under =
            pick(random, [claimed, claimed, other]).with_delays(DelayRange::ALL);
        sample
    }

    /// The rules of the game.
    pub fn rules(&self) -> Rules {
        self.space.rules()
    }

    /// The limits.
    pub fn limits(&self) -> Limits {
        self.space.limits
    }

    /// The program, as the engines get it.
    pub fn script(&self) -> Script {
        let params = Params::from([("k".into(), Param::Integer(self.program.param))]);
        let script = Script::new("random.lua", &self.program.to_string());
        script
            .and_then(|script| script.with_params(&params))
            .unwrap_or_else(|e| panic!("{e}\n{self}"))
    }

    /// A case under its rules.
    pub fn case(&self, graph: Graph, starts: [Position; 2]) -> Case {
        let mut case = Case::new("random.lua", graph, starts);
        case.kappa = self.space.kappa;
        case.set_rules(self.rules());
        case
    }

    fn cases_on_line(&self, random: &mut Pcg64Mcg) -> Vec<(Case, Truth)> {
        let d = self.space.distance.get();
        let mut cases = Vec::new();
        if self.program.knows == Knows::Position {
            // All low bits, at each level.
            for early in (-12..44).chain(40_000..40_032) {
                cases.extend([d, -d].map(|gap| self.case(Graph::default(), [early, early + gap])));
            }
        }
        let largest = self.space.max_label.value().to_u64().unwrap_or(0);
        while cases.len() < LABELINGS {
            let mut own = Vec::from_iter(1..=largest);
            own.shuffle(random);
            let others = (1..pick(random, [16, 16, 80, 1000])).filter(|it| !own[..2].contains(it));
            let mut others = Vec::from_iter(others);
            others.shuffle(random);
            let starts = pick(random, [[0, d], [d, 0]]);
            let around = (-5..d + 6).filter(|node| !starts.contains(node)).zip(others);
            let labels = starts.into_iter().zip(own).chain(around).map(|(at, it)| (at, label(it)));
            let mut graph = Graph::sparse(Topology::Line, labels).expect("the labels differ");
            for node in (-5..d + 6).filter(|_| !self.rules().oriented && random.random()) {
                graph.flip(node).expect("it is a node");
            }
            cases.push(self.case(graph, starts));
        }
        let rounds = self.limits().horizon as usize;
        let with_truth = |case: Case| {
            let [early, late] = case.starts.map(|start| track(&self.program, &case, start, rounds));
            (case, Truth::of(self.rules(), [&early, &late]))
        };
        cases.into_iter().map(with_truth).collect()
    }

    /// Whether an answer may be wrong, since it says that it rests on a `repeats_from` that may be false.
    pub fn excuses(&self, assumes: Assumptions) -> bool {
        self.program.may_lie && assumes.contains(Assumption::RepeatsFrom)
    }

    /// The answer, unless the engine has found that a `repeats_from` is false which may be so.
    #[track_caller]
    pub fn answer<T>(&self, result: Result<T, impl fmt::Display>) -> Option<T> {
        match result {
            Ok(answer) => Some(answer),
            Err(error) if self.program.may_lie && error.to_string().contains("is false") => None,
            Err(error) => panic!("{error}\n{self}"),
        }
    }

    /// Checks what is said of one execution. Returns whether it is known to keep its claim, or to break it.
    pub fn check_outcome(
        &self,
        case: &Case,
        outcome: Outcome,
        measured: Option<Round>,
    ) -> Option<Verdict> {
        let rounds = match outcome {
            Outcome::Met { time, .. } => time,
            Outcome::Unmet { within, .. } => within,
            _ => case.delay + 10 * self.limits().horizon.min(1000),
        };
        let seen = self.program.play(case, rounds.min(MAX_FOLLOWED));
        let expected = match outcome {
            Outcome::Met { time, position } if time <= MAX_FOLLOWED => {
                Some((time, position, measured))
            }
            _ => None,
        };
        let met = seen.has_met.then_some((seen.time, seen.position, Some(seen.measured)));
        assert_eq!(met, expected, "{outcome}, in\n{case}\n{self}");
        let counts_next = self.rules().measure == Measure::Time
            && (self.rules().clock == Clock::Early || seen.time >= case.delay);
        let least = seen.measured + Round::from(!seen.has_met && counts_next);
        match self.program.claim(case, case.rules()) {
            _ if matches!(outcome, Outcome::Never { .. }) => Some(Verdict::Violated),
            Some(bound) if least > bound => Some(Verdict::Violated),
            _ if seen.has_met => Some(Verdict::Holds),
            _ => (rounds <= MAX_FOLLOWED).then_some(Verdict::Unknown),
        }
    }

    /// Checks a row against its own witnesses, and against `cases` of the space that it speaks of.
    pub fn check_row(&self, row: &Row, cases: &[(Case, Truth)]) {
        if self.excuses(row.assumes) {
            return;
        }
        let context = || format!("{row:#?}\n{}\n{self}", row.witness);
        let rules = self.rules();
        for case in std::iter::once(&row.witness).chain(&row.violation) {
            let is_in_space = rules.delays.range().contains(&case.delay)
                && case.rules() == rules.with_delays(DelayRange::ALL)
                && case.distance() == Ok(row.distance)
                && case.params.get("k") == Some(&Param::Integer(self.program.param));
            assert!(is_in_space, "a witness is not in the space: {}", context());
            assert_eq!(case.to_string().parse().as_ref(), Ok(case), "{}", context());
        }
        let mut verdict = self.check_outcome(&row.witness, row.outcome, row.worst);
        assert_eq!(row.bound, self.program.claim(&row.witness, rules), "{}", context());
        if let Some(case) = &row.violation {
            let seen = self.program.play(case, case.time.unwrap_or(MAX_FOLLOWED).min(MAX_FOLLOWED));
            let is_beaten =
                self.program.claim(case, rules).is_some_and(|bound| seen.measured > bound);
            assert!(is_beaten || !seen.has_met, "the violation is none: {}", context());
            verdict = Some(Verdict::Violated);
        }
        if let Some(verdict) = verdict {
            let is_violated = row.verdict == Verdict::Violated;
            assert_eq!(is_violated, verdict == Verdict::Violated, "{}", context());
        }
        assert_eq!(row.exact, row.worst.is_some() && row.worst == row.upper, "{}", context());
        assert!(row.verdict != Verdict::Holds || row.upper.is_some(), "{}", context());
        for (case, truth) in cases {
            let claim = self.program.claim(case, rules).filter(|_| row.verdict == Verdict::Holds);
            let is_beaten = row.upper.into_iter().chain(claim).any(|limit| truth.worst > limit);
            assert!(!is_beaten, "{truth:?} in\n{case}\nrefutes {}", context());
        }
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Space { distance, max_label, kappa, limits, .. } = &self.space;
        writeln!(
            f,
            "seed {}: a {} of {} nodes, {:?}",
            self.seed, self.topology, self.nodes, limits.thresholds
        )?;
        write!(
            f,
            "--distance {distance} --max-label {max_label} --kappa {kappa} --horizon {}",
            limits.horizon
        )?;
        write!(f, " --param k={} {}\n{}", self.program.param, self.rules(), self.program)
    }
}

pub(super) fn label(number: u64) -> Label {
    Label::new(number).expect("it is positive")
}

pub(super) fn pick<T: Copy, const N: usize>(random: &mut Pcg64Mcg, options: [T; N]) -> T {
    *options.choose(random).expect("there are some")
}

/// The paper's for one seed in four, and else any.
pub(super) fn rules(random: &mut Pcg64Mcg) -> Rules {
    let mut rules = Rules::default();
    if random.random_ratio(1, 4) {
        return rules;
    }
    let first = pick(random, [0, 0, 1, 5, 30]);
    let last = pick(random, [first, first + 3, first + 11, first + 70, linemeet_core::MAX_ROUNDS]);
    rules.delays = DelayRange::new(first, last).expect("they are in order");
    rules.oriented = random.random_ratio(1, 3);
    rules.crossing = pick(random, [Crossing::Miss, Crossing::Meet]);
    rules.sleeper = pick(random, [Sleeper::Present, Sleeper::Present, Sleeper::Absent]);
    rules.clock = pick(random, [Clock::Early, Clock::Late]);
    rules.measure = pick(random, [Measure::Time, Measure::Cost]);
    rules
}
