//! The places in a script that errors and warnings name.

use crate::lua::syntax::{
    Chunk, Expression, ExpressionKind, Field, Function, Line, Name, Statement, StatementKind,
    Suffix, Visitor, parse, walk_block, walk_expression, walk_statement,
};

/// The library's functions that change the table which is their first argument.
const CHANGERS: [&str; 4] = ["insert", "remove", "sort", "rawset"];

/// The line on which the last of `names` is defined, where each is looked for after the one before. With
/// `["space", "k"]`, it is the line of the field `k` in `space = { k = ... }`, or failing that of `space`.
pub(in crate::lua) fn line_of(text: &str, names: &[&str]) -> Option<usize> {
    let chunk = parse(text).ok()?;
    let mut finder = DefinitionFinder { chunk: &chunk, wanted: names, line: None };
    walk_block(&mut finder, &chunk.main.body);
    finder.line.map(|line| line as usize)
}

struct DefinitionFinder<'a, 't> {
    chunk: &'a Chunk<'t>,
    /// The names that are still to be found, and the line of the last one that was.
    wanted: &'a [&'a str],
    line: Option<Line>,
}

impl DefinitionFinder<'_, '_> {
    fn note(&mut self, name: Option<&str>, line: Line) {
        if let [next, rest @ ..] = self.wanted
            && name == Some(next)
        {
            (self.wanted, self.line) = (rest, Some(line));
        }
    }
}

impl<'t> Visitor<'t> for DefinitionFinder<'_, 't> {
    fn statement(&mut self, statement: &Statement<'t>) {
        let locals = match &statement.kind {
            StatementKind::Local { names, .. } => &names[..],
            StatementKind::LocalFunction { name, .. } => std::slice::from_ref(name),
            _ => &[],
        };
        for &local in locals {
            self.note(Some(self.chunk.locals[local].name), statement.line);
        }
        if let StatementKind::Assign { targets, .. } = &statement.kind {
            for target in targets {
                let name = match root_and_suffixes(target) {
                    Some((_, [.., last])) => last.member(),
                    Some((root, [])) => Some(self.chunk.spelling(root)),
                    None => None,
                };
                self.note(name, target.line);
            }
        }
        walk_statement(self, statement);
    }

    fn expression(&mut self, expression: &Expression<'t>) {
        if let ExpressionKind::Table(fields) = &expression.kind {
            for field in fields {
                if let Field::Keyed { key, .. } = field {
                    self.note(key.as_text(), key.line);
                }
            }
        }
        walk_expression(self, expression);
    }
}

/// The variable with which an expression such as `a.b[c]` begins, and what follows it.
fn root_and_suffixes<'a, 't>(
    expression: &'a Expression<'t>,
) -> Option<(Name<'t>, &'a [Suffix<'t>])> {
    let (head, suffixes) = match &expression.kind {
        ExpressionKind::Suffixed(head, suffixes) => (&**head, &suffixes[..]),
        _ => (expression, &[][..]),
    };
    match head.kind {
        ExpressionKind::Name(name) => Some((name, suffixes)),
        _ => None,
    }
}

/// A place where a function may change something that was there before the call.
pub(in crate::lua) struct Change {
    pub(in crate::lua) line: Line,
    /// The variable that is assigned, or through which a table is changed.
    pub(in crate::lua) name: String,
    /// Whether that is a global or a local of the top level.
    pub(in crate::lua) is_outer: bool,
}

/// The assignments within functions, and the calls there that change a list, in order.
pub(in crate::lua) fn changes(text: &str) -> Vec<Change> {
    let Ok(chunk) = parse(text) else { return Vec::new() };
    let mut finder = ChangeFinder { chunk: &chunk, depth: 0, changes: Vec::new() };
    walk_block(&mut finder, &chunk.main.body);
    finder.changes
}

struct ChangeFinder<'a, 't> {
    chunk: &'a Chunk<'t>,
    /// How many functions are around the present place.
    depth: usize,
    changes: Vec<Change>,
}

impl<'t> ChangeFinder<'_, 't> {
    /// Notes the target of an assignment, or a table that is handed to one of the [`CHANGERS`].
    fn note(&mut self, target: &Expression<'t>, is_handed_over: bool) {
        let Some((root, suffixes)) = root_and_suffixes(target) else { return };
        let name = self.chunk.spelling(root);
        let is_outer = match root {
            Name::Local(local) => self.chunk.locals[local].depth == 0,
            Name::Global { .. } => true,
        };
        // A function's own variable may hold a table of the top level. The memory is meant to be changed.
        let changes_table = is_handed_over || !suffixes.is_empty();
        let is_memory =
            name == "memory" || suffixes.first().and_then(Suffix::member) == Some("memory");
        if self.depth > 0 && (is_outer || changes_table && !is_memory) {
            self.changes.push(Change { line: target.line, name: name.into(), is_outer });
        }
    }
}

impl<'t> Visitor<'t> for ChangeFinder<'_, 't> {
    fn function(&mut self, function: &Function<'t>) {
        self.depth += 1;
        walk_block(self, &function.body);
        self.depth -= 1;
    }

    fn statement(&mut self, statement: &Statement<'t>) {
        if let StatementKind::Assign { targets, .. } = &statement.kind {
            targets.iter().for_each(|target| self.note(target, false));
        }
        walk_statement(self, statement);
    }

    fn expression(&mut self, expression: &Expression<'t>) {
        if let Some((root, suffixes)) = root_and_suffixes(expression) {
            let mut callee = Some(self.chunk.spelling(root));
            for suffix in suffixes {
                if let Suffix::Call { method: None, arguments, .. } = suffix
                    && callee.is_some_and(|callee| CHANGERS.contains(&callee))
                    && let Some(table) = arguments.first()
                {
                    self.note(table, true);
                }
                callee = suffix.member();
            }
        }
        walk_expression(self, expression);
    }
}
