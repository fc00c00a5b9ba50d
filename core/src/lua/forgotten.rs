//! The warning about a variable that a script expects to outlive a phase.
//!
//! The text names the suspects. Each is then tried: the script is run as it is, and again with that
//! variable carried from phase to phase. Only if it then moves differently is there a warning, so a
//! cache or a scratch variable gets none.

use super::script::Script;
use super::text::{Change, changes, without_shebang};
use crate::walk::{Briefing, Cursor, Step};
use crate::world::conformance::samples;
use crate::{Agent, Algorithm, Distance, Graph, Kappa, Knows, Limits, Position, View};

/// A trial runs so many phases, moves or instructions, at this distance.
const PHASES: u64 = 300;
const MOVES: u64 = 20_000;
const INSTRUCTIONS: u64 = 1_000_000;
const DISTANCE: Distance = Distance(3);
/// So many variables are tried alone.
const MAX_SUSPECTS: usize = 12;

/// What a trial carries from one phase to the next.
#[derive(Clone, Copy)]
enum Carry<'a> {
    Nothing,
    Variable(&'a str),
    Everything,
}

impl Script {
    /// A warning for each variable whose change is forgotten although it matters.
    pub(super) fn forgotten_variables(&self) -> Vec<String> {
        let warning = |Change { line, name, .. }: Change| {
            format!(
                "{}:{line}: the change to `{name}` is forgotten when the phase ends, as each phase runs the whole script afresh; keep it in agent.memory",
                self.name()
            )
        };
        forgotten(self).unwrap_or_default().into_iter().map(warning).collect()
    }
}

fn forgotten(script: &Script) -> Option<Vec<Change>> {
    let text = without_shebang(&script.source.text);
    let mut suspects: Vec<Change> = Vec::new();
    for change in changes(&text) {
        if suspects.len() < MAX_SUSPECTS && suspects.iter().all(|known| known.name != change.name) {
            suspects.push(change);
        }
    }
    suspects.first()?;
    let fresh = variant(script, &text, Carry::Nothing)?;
    let lasting = variant(script, &text, Carry::Everything)?;
    // A line with a low start, a high one and a flipped one.
    let places = samples().ok()?.into_iter().filter(|(_, start)| [1, 2, 6].contains(start));
    let (place, expected) = places.take(3).find_map(|place| {
        let expected = Trial::of(&fresh, &place);
        Trial::of(&lasting, &place).differs_from(&expected).then_some((place, expected))
    })?;
    let matters = |suspect: &Change| {
        let alone = variant(script, &text, Carry::Variable(&suspect.name));
        alone.is_some_and(|alone| Trial::of(&alone, &place).differs_from(&expected))
    };
    let (found, rest): (Vec<_>, Vec<_>) =
        suspects.into_iter().partition(|suspect| suspect.is_outer && matters(suspect));
    if !found.is_empty() {
        return Some(found);
    }
    // Then a table is changed under another name.
    Some(Vec::from_iter(rest.into_iter().min_by_key(|suspect| suspect.is_outer)))
}

/// A script whose phase 0 runs the first phases of the given one.
fn variant(script: &Script, text: &str, carry: Carry<'_>) -> Option<Script> {
    let knows = match script.knows() {
        Knows::Nothing => "nothing",
        Knows::Distance => "distance",
        Knows::Position => "position",
    };
    let access = match carry {
        Carry::Variable(name) => {
            format!(";return function() return {name} end, function(...) {name} = ... end")
        }
        _ => String::new(),
    };
    let is_fresh = !matches!(carry, Carry::Everything);
    let carries = !access.is_empty();
    let function = &script.declared.phase;
    let text = format!(
        "local top = function(_ENV, ...) {text}
        {access} end
        knows = '{knows}'
        function phase(_, agent)
          local globals, get, set
          for i = 0, {PHASES} do
            if i == 0 or {is_fresh} then
              local kept = {carries} and i > 0 and get()
              globals = setmetatable({{}}, {{ __index = _G }})
              globals._G = globals
              get, set = top(globals, globals)
              if {carries} and i > 0 then set(kept) end
            end
            globals.{function}(i, agent)
          end
        end"
    );
    Script::new(script.name(), &text).ok()
}

/// How a variant went.
struct Trial {
    steps: Vec<Step>,
    has_failed: bool,
    /// By a limit, which one variant may reach sooner than another.
    is_cut: bool,
}

impl Trial {
    fn of(variant: &Script, (graph, start): &(Graph, Position)) -> Self {
        let limits = Limits { moves: MOVES, ..Limits::default() };
        let briefing = Briefing::new(DISTANCE, Kappa::ONE, limits);
        let mut view = View::new(graph, *start);
        let mut agent = Agent::new(&mut view, &briefing, variant.knows(), Cursor::default());
        let ended = variant.try_briefly(INSTRUCTIONS, &mut agent);
        let steps = Vec::from_iter(agent.itinerary.steps().take(MOVES as usize));
        let is_cut = matches!(ended, Ok(true)) || steps.len() == MOVES as usize;
        Self { steps, has_failed: ended.is_err(), is_cut }
    }

    fn differs_from(&self, other: &Self) -> bool {
        let ends_sooner = |a: &Self, b: &Self| !a.is_cut && a.steps.len() < b.steps.len();
        self.steps.iter().zip(&other.steps).any(|(a, b)| a != b)
            || ends_sooner(self, other)
            || ends_sooner(other, self)
            || self.has_failed != other.has_failed && !self.is_cut && !other.is_cut
    }
}
