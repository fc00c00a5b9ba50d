//! Scripts: their bytes, syntax, numbers, memory, parameters, repeats, warnings and traces.

mod bytes;
mod memory;
mod numbers;
mod params;
mod repeats;
mod syntax;
mod trace;
mod warnings;
mod wrapping;

use linemeet_core::lua::Script;
use linemeet_core::walk::{Briefing, Cursor};
use linemeet_core::{Algorithm, Case, Distance, Graph, Kappa, Limits, Result, Topology, View};

/// A script whose phase has `body` on line 2.
fn script(body: &str) -> Result<Script> {
    Script::new("mine.lua", &format!("function phase(i, agent)\n{body}\nend"))
}

fn case(labels: &[&str], starts: [i64; 2]) -> Case {
    let graph = Graph::new(Topology::Line, labels.iter().map(|text| text.parse().unwrap()));
    Case::new("mine.lua", graph.unwrap(), starts)
}

/// The rounds of each of the first phases, from a start with the label 41 beside 2^70+5.
fn lengths(algorithm: &dyn Algorithm, phases: usize) -> Result<Vec<i64>> {
    let case = case(&["41", "2^70+5"], [0, 1]);
    let briefing = Briefing::new(Distance::ONE, Kappa::default(), Limits::default());
    let mut view = View::new(&case.graph, 0);
    let mut cursor = Cursor::default();
    let mut lengths = Vec::new();
    for _ in 0..phases {
        let (itinerary, next) = cursor.play(algorithm, &mut view, &briefing)?;
        lengths.push(itinerary.steps().map(|step| step.rounds).sum());
        let Ok(next) = next else { break };
        cursor = next;
    }
    Ok(lengths)
}

fn failure(body: &str) -> String {
    script(body).and_then(|script| lengths(&script, 3)).expect_err(body).to_string()
}

/// Numbers from a seed, the same on every machine.
struct Random(u64);

impl Random {
    fn below(&mut self, end: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % end
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}
