//! Rewrites `a + b` into `add(a, b)`, and likewise all else that could wrap round or lose digits.
//!
//! Only expressions are parsed. A statement never begins with an operator, so between them it is enough
//! to match brackets.

use super::tokens::{Kind, Tokens};
use rustc_hash::FxHashSet;

/// The functions of `arithmetic.lua`, in the order in which a rewritten script takes them.
const FUNCTIONS: [&str; 13] = [
    "add", "sub", "mul", "div", "idiv", "mod", "pow", "shl", "shr", "neg", "number", "limit",
    "range",
];
/// The priority of the unary operators.
const UNARY: u8 = 12;

/// An operator's priorities to its left and right, as in Lua's parser, and its function if it needs one.
fn binary(operator: &str) -> Option<(u8, u8, Option<&'static str>)> {
    Some(match operator {
        "or" => (1, 1, None),
        "and" => (2, 2, None),
        "<" | ">" | "<=" | ">=" | "~=" | "==" => (3, 3, None),
        "|" => (4, 4, None),
        "~" => (5, 5, None),
        "&" => (6, 6, None),
        "<<" => (7, 7, Some("shl")),
        ">>" => (7, 7, Some("shr")),
        ".." => (9, 8, None),
        "+" => (10, 10, Some("add")),
        "-" => (10, 10, Some("sub")),
        "*" => (11, 11, Some("mul")),
        "/" => (11, 11, Some("div")),
        "//" => (11, 11, Some("idiv")),
        "%" => (11, 11, Some("mod")),
        "^" => (14, 13, Some("pow")),
        _ => return None,
    })
}

/// The text of a chunk that takes its globals and then the [`FUNCTIONS`] as arguments, and the line on
/// which the most calls begin.
pub(in crate::lua) fn with_checked_arithmetic(text: &str) -> (String, usize) {
    let tokens = Tokens::of(text);
    let edits = vec![Edit::default(); tokens.len() + 1];
    let mut parser = Parser { tokens, edits, next: 0 };
    while parser.next < parser.tokens.len() {
        parser.items();
    }

    let taken: FxHashSet<usize> = text.split('_').flat_map(str::parse).collect();
    let prefix = format!("_{}_", (0..).find(|n| !taken.contains(n)).unwrap_or_default());
    let names = FUNCTIONS.map(|name| format!("{prefix}{name}")).join(", ");
    let mut out = format!("local _ENV, {names} = ...; ");
    for (index, edit) in parser.edits.iter().enumerate().take(parser.tokens.len()) {
        let token = parser.tokens.at(index);
        out += token.gap;
        for &function in edit.opens.iter().rev() {
            out.extend([" ", if function.is_empty() { "" } else { &prefix }, function, "("]);
        }
        let quote = if edit.opens.first() == Some(&"number") { "'" } else { "" };
        out.extend([quote, edit.instead.unwrap_or(token.text), quote]);
        out.extend(std::iter::repeat_n(")", edit.closes));
        if edit.closes > 0 {
            // A bracket here begins a statement, and must not become a call of the result.
            out.push(if parser.tokens.text(index + 1) == "(" { ';' } else { ' ' });
        }
    }
    let deepest = (0..parser.tokens.len()).max_by_key(|&index| parser.edits[index].opens.len());
    (out, parser.tokens.at(deepest.unwrap_or_default()).line)
}

/// What happens to one token.
#[derive(Clone, Default)]
struct Edit {
    /// The calls that begin before it, the innermost first. An empty name gives plain brackets.
    opens: Vec<&'static str>,
    instead: Option<&'static str>,
    closes: usize,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    edits: Vec<Edit>,
    next: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        self.tokens.text(self.next)
    }

    fn skip(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len());
    }

    fn accept(&mut self, text: &str) -> bool {
        let is_there = self.peek() == text;
        if is_there {
            self.skip();
        }
        is_there
    }

    /// Makes the tokens from `first` up to here the arguments of a call.
    fn wrap(&mut self, first: usize, function: &'static str) {
        self.edits[first].opens.push(function);
        self.edits[self.next - 1].closes += 1;
    }

    /// Whether the tokens from `first` up to here are a number of at most six digits, with its sign.
    fn is_short_number(&self, first: usize) -> bool {
        let digits = first + usize::from(self.tokens.text(first) == "-");
        let text = self.tokens.text(digits);
        digits + 1 == self.next && text.len() <= 6 && text.bytes().all(|byte| byte.is_ascii_digit())
    }

    /// Statements, fields or arguments, up to and with the `end` or the bracket that closes them.
    fn items(&mut self) {
        loop {
            let first = self.next;
            match self.peek() {
                "" | "end" | ")" | "]" | "}" => return self.skip(),
                "do" | "if" | "[" => {
                    self.skip();
                    self.items();
                }
                "for" if self.tokens.text(first + 2) == "=" => self.numeric_for(),
                "return" => {
                    self.skip();
                    self.expression(0);
                    // A tail call would take the script's line off the stack.
                    if !self.edits[first + 1].opens.is_empty() {
                        self.wrap(first + 1, "");
                    }
                }
                _ => {
                    self.expression(0);
                    if self.next == first {
                        self.skip();
                    }
                }
            }
        }
    }

    /// A loop from a short number, in short steps, cannot get far. Any other goes through `range`.
    fn numeric_for(&mut self) {
        let equals = self.next + 2;
        self.next = equals + 1;
        self.expression(0);
        let mut is_short = self.is_short_number(equals + 1);
        self.accept(",");
        let limit = self.next;
        self.expression(0);
        let after_limit = self.next;
        let has_short_limit = self.is_short_number(limit);
        if self.accept(",") {
            self.expression(0);
            is_short &= self.is_short_number(after_limit + 1);
        }
        if !is_short {
            // The brackets keep a call or `...` at the end to one value.
            self.wrap(if self.next > after_limit { after_limit + 1 } else { limit }, "");
            self.edits[equals].instead = Some(" in ");
            self.wrap(equals + 1, "range");
        } else if !has_short_limit {
            self.edits[limit].opens.push("limit");
            self.edits[after_limit - 1].closes += 1;
        }
    }

    /// An expression, as far as its operators have a priority above `limit`.
    fn expression(&mut self, limit: u8) {
        let first = self.next;
        if matches!(self.peek(), "not" | "#" | "~" | "-") {
            self.skip();
            self.expression(UNARY);
            if self.tokens.text(first) == "-" && !self.is_short_number(first) {
                self.edits[first].instead = Some("");
                self.wrap(first, "neg");
            }
        } else {
            self.operand();
        }
        while let Some((left, right, function)) = binary(self.peek())
            && left > limit
        {
            let operator = self.next;
            self.skip();
            self.expression(right);
            if let Some(function) = function {
                self.edits[operator].instead = Some(",");
                self.wrap(first, function);
            }
        }
    }

    fn operand(&mut self) {
        let token = self.tokens.at(self.next);
        match (token.kind, token.text) {
            (Kind::Number, digits) => {
                self.skip();
                let is_small = digits.parse::<f64>().is_ok_and(|number| number < 1e15)
                    || digits.len() < 15 && !digits.contains(['e', 'E', 'p', 'P']);
                if !is_small {
                    self.wrap(self.next - 1, "number");
                }
            }
            (Kind::String, _) | (_, "nil" | "true" | "false" | "...") => self.skip(),
            (_, "{") => {
                self.skip();
                self.items();
            }
            (_, "function") => {
                while !matches!(self.peek(), ")" | "") {
                    self.skip();
                }
                self.skip();
                self.items();
            }
            (Kind::Name, _) => {
                self.skip();
                self.suffixes();
            }
            (_, "(") => self.suffixes(),
            _ => {}
        }
    }

    /// Fields, indices and calls.
    fn suffixes(&mut self) {
        loop {
            match self.peek() {
                "." | ":" => {
                    self.skip();
                    self.skip();
                }
                "(" | "[" | "{" => {
                    self.skip();
                    self.items();
                }
                _ if self.tokens.at(self.next).kind == Kind::String => self.skip(),
                _ => return,
            }
        }
    }
}
