//! What a script's text shows about every run of it.

use super::tokens::{Kind, Tokens};
use rustc_hash::FxHashSet;

/// The line of the last of `names`, where each is looked for after the one before.
pub(in crate::lua) fn line_of(text: &str, names: &[&str]) -> Option<usize> {
    let tokens = Tokens::of(text);
    let mut places = 0..tokens.len();
    let defines = |at: usize| tokens.text(at + 1) == "=" || tokens.before(at) == "function";
    let find = |name: &&str| places.find(|&at| tokens.text(at) == *name && defines(at));
    names.iter().map_while(find).last().map(|at| tokens.at(at).line)
}

/// Whether it names a method by which an agent can tell where it is.
pub(in crate::lua) fn looks_around(text: &str) -> bool {
    let tokens = Tokens::of(text);
    let is_method = |at: usize| matches!(tokens.before(at), ":" | ".");
    let looks = |at| matches!(tokens.text(at), "offset" | "label" | "port" | "path_end" | "cycle");
    (0..tokens.len()).any(|at| looks(at) && is_method(at))
}

/// Whether the function defined on `line` does the same for every first argument from `first` on,
/// because it only compares that with smaller numbers. If several are defined there, all must.
pub(in crate::lua) fn ignores_index(text: &str, line: usize, first: u64) -> bool {
    let tokens = Tokens::of(text);
    let starts = (0..tokens.len()).filter(|&at| tokens.text(at) == "function");
    let heads =
        starts.filter_map(|at| Some((at, (at..tokens.len()).find(|&i| tokens.text(i) == "(")?)));
    let mut heads = heads
        .filter(|&(at, open)| (tokens.at(at).line..=tokens.at(open).line).contains(&line))
        .peekable();
    heads.peek().is_some()
        && heads.all(|(at, open)| {
            let index = tokens.text(open + 1);
            let is_method = tokens.text(open.wrapping_sub(2)) == ":";
            let is_use =
                |&at: &usize| tokens.text(at) == index && !matches!(tokens.before(at), "." | ":");
            let mut uses = (open + 2..end_of(&tokens, at)).filter(is_use);
            !is_method
                && (index == ")" || index != "..." && uses.all(|at| is_settled(&tokens, at, first)))
        })
}

/// The `end` of the function that begins at `start`.
fn end_of(tokens: &Tokens<'_>, start: usize) -> usize {
    let mut depth = 0;
    let closes = |&at: &usize| {
        match tokens.text(at) {
            "function" | "do" | "if" => depth += 1,
            "end" => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    (start..tokens.len()).find(closes).unwrap_or(tokens.len())
}

/// Whether the name at `at` is one whole side of a comparison that all values from `first` on settle alike.
fn is_settled(tokens: &Tokens<'_>, at: usize, first: u64) -> bool {
    const BEFORE: [&str; 11] =
        ["if", "elseif", "while", "until", "and", "or", "return", "(", "[", ",", "="];
    let stands_alone = |start: usize| {
        let after = tokens.at(start + 3);
        let ends = after.kind == Kind::Name
            || after.text.starts_with(|c: char| c.is_ascii_lowercase() || ")]},;".contains(c));
        ends && BEFORE.contains(&tokens.before(start))
    };
    // `i < n` is settled from n on, and `i <= n` only from n + 1 on.
    let settles = |start: usize, number: usize, from_itself: [&str; 2]| {
        let operator = tokens.text(start + 1);
        let is_comparison = matches!(operator, "==" | "~=" | "<" | "<=" | ">" | ">=");
        let is_below =
            |number: u64| number < first || number == first && from_itself.contains(&operator);
        is_comparison && stands_alone(start) && tokens.text(number).parse().is_ok_and(is_below)
    };
    settles(at, at + 2, ["<", ">="]) || at >= 2 && settles(at - 2, at - 2, [">", "<="])
}

/// A place where a function may change something that was there before the call.
pub(in crate::lua) struct Change {
    pub(in crate::lua) line: usize,
    /// The variable that is assigned, or through which a table is changed.
    pub(in crate::lua) name: String,
    /// Whether that is a global or a local of the top level.
    pub(in crate::lua) is_outer: bool,
}

/// The assignments within functions, and the calls that change a list, in order.
pub(in crate::lua) fn changes(text: &str) -> Vec<Change> {
    let tokens = Tokens::of(text);
    let mut open = Vec::new();
    let mut functions = 0;
    let mut inner = FxHashSet::default();
    let mut outer = FxHashSet::default();
    let mut targets = Vec::new();
    for at in 0..tokens.len() {
        let names_from = |first: usize| {
            let tokens = &tokens;
            let is_listed = move |&i: &usize| i == first || tokens.before(i) == ",";
            (first..tokens.len()).step_by(2).take_while(is_listed).map(|i| tokens.text(i))
        };
        match tokens.text(at) {
            opening @ ("function" | "do" | "if" | "{") => {
                open.push(opening);
                if opening == "function" {
                    functions += 1;
                    let bracket = (at..tokens.len()).find(|&i| tokens.text(i) == "(");
                    inner.extend(names_from(bracket.unwrap_or(at) + 1).chain(["self"]));
                }
            }
            "end" | "}" => functions -= usize::from(open.pop() == Some("function")),
            "local" | "for" if functions > 0 => inner.extend(names_from(at + 1)),
            "local" => outer.extend(names_from(at + 1)),
            "=" if open.last() == Some(&"{") => {}
            "=" if functions > 0 => targets.extend(assigned(&tokens, at)),
            "=" => outer.extend(assigned(&tokens, at).into_iter().map(|root| tokens.text(root))),
            "insert" | "remove" | "sort" | "rawset" if functions > 0 => targets.push(at + 2),
            _ => {}
        }
    }
    let change =
        |root: usize| {
            let token = tokens.at(root);
            let is_outer = outer.contains(token.text) || !inner.contains(token.text);
            let changes_table =
                matches!(tokens.text(root + 1), "." | "[") || tokens.before(root) == "(";
            let is_memory = token.text == "memory" || tokens.text(root + 2) == "memory";
            (token.kind == Kind::Name && (is_outer || changes_table && !is_memory))
                .then(|| Change { line: token.line, name: token.text.into(), is_outer })
        };
    targets.into_iter().filter_map(change).collect()
}

/// The first token of each target of the assignment whose sign is at `equals`. A declaration has none.
fn assigned(tokens: &Tokens<'_>, equals: usize) -> Vec<usize> {
    let mut roots = Vec::new();
    let mut depth = 0;
    for at in (0..equals).rev() {
        match tokens.text(at) {
            "]" => depth += 1,
            "[" => depth -= 1,
            _ if depth > 0 => {}
            "." | "," => {}
            _ if tokens.at(at).kind != Kind::Name => break,
            _ => match tokens.before(at) {
                "." => {}
                "," => roots.insert(0, at),
                "local" | "for" => return Vec::new(),
                _ => return [vec![at], roots].concat(),
            },
        }
    }
    Vec::new()
}
