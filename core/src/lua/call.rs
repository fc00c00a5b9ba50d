//! One call of a script: what it has done, and what the agent has yet to do for it.

use super::fault::Fault;
use super::memo::{Answers, End, Node, Then};
use super::memory::Kept;
use super::meter::{Cause, Meter};
use super::schedule::{Stretch, fold};
use crate::agent::parts::Deed;
use crate::{Agent, Answer, Move, Query, Stop, Threshold, Thresholds};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// The call in progress, which the interpreter's callbacks share.
pub(super) type Shared = Rc<RefCell<Call>>;

/// The moves that may wait for the agent.
const MAX_PENDING: usize = 1 << 14;
/// The most moves in the body of an `agent:loop`, with the loops within it written out.
#[doc(hidden)]
pub const MAX_LOOP_MOVES: usize = 1 << 14;
/// A phase is remembered up to so many questions, or so many moves that do not repeat.
const MAX_NODES: usize = 24;
const MAX_REMEMBERED: usize = 1 << 14;

#[derive(Default)]
pub(super) struct Call {
    pub(super) meter: Meter,
    /// Why the script was stopped, and where it was.
    pub(super) fault: Option<Fault>,
    pub(super) line: Option<usize>,
    /// What the agent said, if it was the agent that stopped it.
    pub(super) stop: Option<Stop>,
    /// Calls [`Self::consult`] with the agent, which lives too briefly to be stored.
    pub(super) consult: Option<mlua::Function>,
    pub(super) question: Option<Query>,
    /// In a trace, the agent is consulted at every deed, and told its line and what was printed.
    pub(super) is_traced: bool,
    pub(super) printed: Option<String>,
    thresholds: Thresholds,

    /// All answers. Until the script has had those that were there at first, it is only catching up with
    /// an agent that has made its moves already.
    pub(super) answers: Answers,
    given: usize,
    about_start: FxHashMap<Query, Answer>,

    folds: bool,
    /// The moves asked for since the last stretch, and where the bodies of unfinished `loop`s begin in them.
    pending: Vec<Move>,
    loops: Vec<usize>,
    /// The stretches since the last question. The agent has made the first `made`.
    stretches: Vec<Stretch>,
    made: usize,

    pub(super) nodes: Vec<Node>,
    remembered: usize,
}

impl Call {
    pub(super) fn new(answers: Answers, folds: bool, agent: &Agent<'_>) -> Self {
        let limits = agent.limits();
        let is_traced = agent.watcher.is_some();
        let thresholds = limits.thresholds;
        let mut call = Self { answers, folds, is_traced, thresholds, ..Self::default() };
        call.meter.budget = limits.budget;
        call
    }

    /// Notes why the script must end, and gives the error that ends it.
    pub(super) fn abort(&mut self, cause: Cause) -> mlua::Error {
        self.fault.get_or_insert(cause.into());
        mlua::Error::runtime("stopped")
    }

    pub(super) fn spend(&mut self, instructions: u64) -> mlua::Result<()> {
        self.meter.spend(instructions).map_err(|cause| self.abort(cause))
    }

    pub(super) fn is_in_loop(&self) -> bool {
        !self.loops.is_empty()
    }

    /// Notes a move, and says whether it is time to consult the agent.
    pub(super) fn push(&mut self, one: Move) -> mlua::Result<bool> {
        self.pending.push(one);
        if self.is_in_loop() {
            return self.check_body(0).map(|()| false);
        }
        self.meter.moves += 1;
        let most = self.thresholds.pick(Threshold::Waves, MAX_PENDING, 5);
        Ok(self.is_traced || self.pending.len() >= most)
    }

    fn check_body(&self, more: usize) -> mlua::Result<()> {
        if self.pending.len().saturating_add(more) <= MAX_LOOP_MOVES {
            return Ok(());
        }
        Err(mlua::Error::runtime(format!(
            "the body of a loop has over {MAX_LOOP_MOVES} moves; make the outer loop a for loop"
        )))
    }

    pub(super) fn open_loop(&mut self) {
        self.seal();
        self.loops.push(self.pending.len());
    }

    /// Ends the body of a `loop`, and says whether it is time to consult the agent.
    pub(super) fn close_loop(&mut self, times: i64) -> mlua::Result<bool> {
        let body = self.pending.split_off(self.loops.pop().unwrap_or_default());
        if body.is_empty() {
            return Ok(false);
        }
        if self.is_in_loop() {
            let moves = body.len().saturating_mul(times.try_into().unwrap_or(usize::MAX));
            self.check_body(moves)?;
            self.pending.extend(body.iter().cycle().take(moves));
            return Ok(false);
        }
        self.meter.moves += body.len() as u64;
        self.stretches.push(Stretch::Loop(body, times));
        Ok(true)
    }

    /// Calls the pending moves into stretches.
    fn seal(&mut self) {
        if self.is_in_loop() || self.pending.is_empty() {
            return;
        }
        if self.folds {
            fold(&self.pending, self.thresholds, &mut self.stretches);
        } else {
            self.stretches.push(Stretch::Plain(self.pending.clone()));
        }
        self.pending.clear();
    }

    /// The answer to a question that the script has asked before.
    pub(super) fn recall(&self, question: Query) -> Option<Answer> {
        self.about_start.get(&question).cloned()
    }

    /// Has the agent make the moves so far, and answer [`Self::question`] if there is one.
    pub(super) fn consult(&mut self, agent: &mut Agent<'_>) -> Result<(), Stop> {
        if let Some(watcher) = agent.watcher.filter(|_| self.is_traced) {
            watcher.at_line(self.line);
        }
        self.perform(agent)?;
        if let Some(text) = self.printed.take() {
            agent.tell(|| Deed::Print(text));
        }
        let Some(question) = self.question.take() else { return Ok(()) };
        if self.given == self.answers.len() {
            self.close_node(Then::Ask(question));
            self.answers.push(agent.ask(question));
        }
        self.given += 1;
        let answer = self.last_answer()?;
        if question.is_about_start() {
            self.about_start.insert(question, answer);
        }
        Ok(())
    }

    pub(super) fn last_answer(&self) -> Result<Answer, Stop> {
        self.answers[..self.given].last().cloned().unwrap_or(Ok(Answer::Nil))
    }

    pub(super) fn perform(&mut self, agent: &mut Agent<'_>) -> Result<(), Stop> {
        self.seal();
        if self.given < self.answers.len() {
            self.stretches.clear();
            return Ok(());
        }
        for stretch in &self.stretches[self.made..] {
            self.remembered += stretch.len();
            stretch.perform(agent)?;
        }
        if !self.remembers() {
            self.stretches.clear();
        }
        self.made = self.stretches.len();
        Ok(())
    }

    /// Ends a phase that the script completed.
    pub(super) fn finish(&mut self, agent: &mut Agent<'_>, kept: Kept) -> Result<(), Stop> {
        self.perform(agent)?;
        let end = End { work: self.meter.work(), kept };
        end.perform(agent);
        self.close_node(Then::End(end));
        Ok(())
    }

    fn remembers(&self) -> bool {
        let most = self.thresholds.pick(Threshold::Caches, MAX_NODES, 2);
        !self.is_traced && self.given < most && self.remembered <= MAX_REMEMBERED
    }

    fn close_node(&mut self, then: Then) {
        if self.remembers() {
            self.nodes.push(Node { moves: std::mem::take(&mut self.stretches), then });
        }
        self.stretches.clear();
        self.made = 0;
    }
}
