//! A case: all that the adversary chooses for one execution.

mod read;
mod write;

use crate::claim::Claim;
use crate::meeting::Frame;
use crate::units::in_range;
use crate::walk::{Briefing, Walker};
use crate::{
    Algorithm, DelayRange, Distance, Error, Graph, Kappa, Knows, Limits, MAX_ROUNDS, Outcome,
    Params, Position, Result, Round, Rules, Setting, Topology, View,
};

/// The version of case files. A new key needs no new version, as every release refuses a key that it
/// does not know.
const FORMAT: i64 = 1;

/// One execution. As text it is a case file; with serde, a witness.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The algorithm's name.
    pub algorithm: String,
    /// The labels and ports.
    pub graph: Graph,
    /// Where the early and the late agent start.
    pub starts: [Position; 2],
    /// The rounds that the late agent sleeps.
    pub delay: Round,
    /// kappa.
    pub kappa: Kappa,
    /// The meeting time that a replay is expected to give.
    pub time: Option<Round>,
    /// Whether a replay is expected to prove that the agents never meet.
    pub never: bool,
    /// The parameters of the algorithm, if it is a script.
    pub params: Params,
    rules: Rules,
}

impl Case {
    /// A case with no delay and the default kappa.
    pub fn new(algorithm: impl Into<String>, graph: Graph, starts: [Position; 2]) -> Self {
        Self {
            algorithm: algorithm.into(),
            graph,
            starts,
            delay: 0,
            kappa: Kappa::default(),
            time: None,
            never: false,
            params: Params::new(),
            rules: Rules::default(),
        }
    }

    /// The rules under which it runs. They allow every delay, since a case has its own.
    pub fn rules(&self) -> Rules {
        self.rules
    }

    /// Makes it run under `rules`. Its delay stays as it is.
    pub fn set_rules(&mut self, rules: Rules) {
        self.rules = rules.with_delays(DelayRange::ALL);
    }

    /// Makes `outcome` the one that a replay is expected to give.
    pub fn record(&mut self, outcome: Outcome) {
        (self.time, self.never) = (outcome.time(), matches!(outcome, Outcome::Never { .. }));
    }

    /// D.
    pub fn distance(&self) -> Result<Distance> {
        self.graph.distance(self.starts[0], self.starts[1])
    }

    /// Checks that this is an instance of the model for `algorithm`.
    pub fn validate(&self, algorithm: &dyn Algorithm) -> Result<()> {
        self.distance()?;
        in_range("the delay", self.delay, 0, MAX_ROUNDS)?;
        if self.rules.oriented && !self.graph.flipped().is_empty() {
            return Err(Error::Instance(
                "an oriented case has no flipped node; leave out either oriented or flipped".into(),
            ));
        }
        let is_canonical = self.graph.placed().is_empty() && self.graph.flipped().is_empty();
        if algorithm.knows() == Knows::Position
            && self.graph.topology() == Topology::Line
            && !is_canonical
        {
            return Err(Error::Instance(format!(
                "{} runs on the canonical line, whose labels and ports are fixed; leave out labels and flipped",
                algorithm.name()
            )));
        }
        Ok(())
    }

    /// The facts on which a bound may depend.
    pub fn setting(&self) -> Result<Setting> {
        let distance = self.distance()?;
        let labels = self.starts.map(|start| self.graph.label(start));
        let mut setting =
            Setting::on_line(distance, [labels[0].level(), labels[1].level()], self.kappa);
        (setting.labels, setting.topology, setting.nodes) =
            (Some(labels), self.graph.topology(), self.graph.nodes());
        setting.rules = self.rules.with_delays(DelayRange::new(self.delay, self.delay)?);
        Ok(setting)
    }

    /// How the two walks lie to each other, under the case's rules.
    pub fn frame(&self) -> Frame {
        Frame::of(&self.graph, self.starts).under(self.rules)
    }

    /// What `algorithm` promises for this case, if it does so under the case's rules.
    pub fn bound(&self, algorithm: &dyn Algorithm) -> Result<Option<Round>> {
        Ok(Claim::of(algorithm, &self.setting()?)?.bound.at(self.delay))
    }

    /// The walks of the early and of the late agent, which do not depend on the delay.
    pub fn walkers<'a>(
        &'a self,
        algorithm: &'a dyn Algorithm,
        limits: Limits,
    ) -> Result<[Walker<'a, View<'a>>; 2]> {
        self.validate(algorithm)?;
        let briefing = Briefing::new(self.distance()?, self.kappa, limits);
        Ok(self.starts.map(|start| Walker::new(algorithm, View::new(&self.graph, start), briefing)))
    }
}
