//! What a script's syntax tree shows about every run of it.

use crate::lua::syntax::{
    BinaryOperator, Chunk, Expression, ExpressionKind, Function, Line, Link, LocalId, Name,
    Visitor, walk_block, walk_expression,
};
use rustc_hash::FxHashMap;

/// The methods by which an agent can tell where it is.
const LOOKS: [&str; 5] = ["offset", "label", "port", "path_end", "cycle"];

/// The natural numbers that some code cannot tell apart.
///
/// Code that uses `i` only in the tests `i == 0` and `i < 3` does the same for all values from 3 on. Code that
/// computes with `i`, or hands it on, may do something else for each. The order is from blind to sighted, so
/// the maximum describes two pieces of code together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Alike {
    From(u64),
    Never,
}

pub(in crate::lua) struct Facts {
    /// Whether it names a method by which an agent can tell where it is.
    pub(in crate::lua) looks_around: bool,
    /// For each line, the first arguments that no function defined there can tell apart. Lua names a function
    /// only by its line, so several on one line are taken together.
    first_arguments: FxHashMap<Line, Alike>,
}

impl Facts {
    pub(in crate::lua) fn of(chunk: &Chunk<'_>) -> Self {
        let facts = Self { looks_around: false, first_arguments: FxHashMap::default() };
        let mut reader = Reader { facts, locals: vec![Alike::From(0); chunk.locals.len()] };
        walk_block(&mut reader, &chunk.main.body);
        reader.facts
    }

    /// Whether the function defined on `line` does the same for every first argument from `first` on.
    pub(in crate::lua) fn ignores_index(&self, line: usize, first: u64) -> bool {
        let alike = Line::try_from(line).ok().and_then(|line| self.first_arguments.get(&line));
        alike.is_some_and(|&alike| alike <= Alike::From(first))
    }
}

struct Reader {
    facts: Facts,
    /// For each local variable, the values that its uses so far cannot tell apart.
    locals: Vec<Alike>,
}

impl Reader {
    fn note_use(&mut self, local: LocalId, alike: Alike) {
        self.locals[local] = self.locals[local].max(alike);
    }
}

impl<'t> Visitor<'t> for Reader {
    fn function(&mut self, function: &Function<'t>) {
        walk_block(self, &function.body);
        let alike = match function.parameters.first() {
            Some(&parameter) => self.locals[parameter],
            // The first argument is then among the `...`, whose uses are not followed.
            None if function.is_variadic => Alike::Never,
            None => Alike::From(0),
        };
        for line in function.lines {
            let together = self.facts.first_arguments.entry(line).or_insert(alike);
            *together = alike.max(*together);
        }
    }

    fn expression(&mut self, expression: &Expression<'t>) {
        match &expression.kind {
            ExpressionKind::Operators(first, links) => {
                // Only the first link can have a variable on its left: the others have a result there.
                if let Some((local, alike)) = comparison_with_numeral(first, &links[0]) {
                    self.note_use(local, alike);
                    return links[1..].iter().for_each(|link| self.expression(&link.operand));
                }
            }
            // This is also reached for the target of an assignment, and a global uses its `_ENV`.
            ExpressionKind::Name(Name::Local(local) | Name::Global { environment: local, .. }) => {
                self.note_use(*local, Alike::Never);
            }
            ExpressionKind::Suffixed(_, suffixes) => {
                let mut members = suffixes.iter().filter_map(|suffix| suffix.member());
                self.facts.looks_around |= members.any(|member| LOOKS.contains(&member));
            }
            _ => {}
        }
        walk_expression(self, expression);
    }
}

/// If this compares a local variable with a natural number: the variable, and the values that it treats alike.
fn comparison_with_numeral(left: &Expression<'_>, link: &Link<'_>) -> Option<(LocalId, Alike)> {
    use BinaryOperator::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    use ExpressionKind::{Name as Variable, Numeral};
    let (local, numeral, is_on_left) =
        match (&left.unbracketed().kind, &link.operand.unbracketed().kind) {
            (Variable(Name::Local(local)), Numeral(numeral)) => (*local, numeral, true),
            (Numeral(numeral), Variable(Name::Local(local))) => (*local, numeral, false),
            _ => return None,
        };
    let number: u64 = numeral.parse().ok()?;
    // `i < n` has one answer from n on, and `i <= n` only from n + 1 on.
    let first_alike = match (link.operator, is_on_left) {
        (Less | AtLeast, true) | (Greater | AtMost, false) => number,
        (Less | AtLeast | Greater | AtMost | Equal | Unequal, _) => number.checked_add(1)?,
        _ => return None,
    };
    Some((local, Alike::From(first_alike)))
}
