//! The parser of Lua 5.4, and the syntax tree that it gives.
//!
//! ```
//! use linemeet_core::lua::syntax::{ExpressionKind, Name, StatementKind, parse};
//!
//! let chunk = parse("local d = 3; return d").unwrap();
//! let [declaration, last] = &chunk.main.body[..] else { panic!() };
//! let StatementKind::Local { names, .. } = &declaration.kind else { panic!() };
//! let StatementKind::Return(values) = &last.kind else { panic!() };
//! // The parser has found which variable the second `d` means.
//! assert!(matches!(values[0].kind, ExpressionKind::Name(Name::Local(d)) if d == names[0]));
//! ```
//!
//! The sandbox rewrites a script's arithmetic from this tree and reads facts off it, and the symbolic
//! interpreter runs it. So all of them understand a text in the same way.
//!
//! It is a recursive-descent parser, with precedence climbing for the operators. It is written here, and not
//! taken from a crate, because it has to accept every text that Lua accepts, in linear time and on a small
//! stack. What Lua reads in a loop, such as `a + b + c`, `a.b.c` or a row of `elseif`s, is a list in the tree.
//! All else nests at most 200 deep, as in Lua, so code that walks the tree may recurse.
//!
//! It checks only the grammar. Lua's compiler finds the other mistakes, such as a `goto` without a label.
//!
//! - `lexer` cuts the text into tokens, and `strings` reads the string literals among them.
//! - `parser` holds the place in the text and the variables in scope. `statements` and `expressions` are
//!   the grammar.
//! - `tree` is the result, and `visit` walks it.

mod expressions;
mod lexer;
mod parser;
mod statements;
mod strings;
mod tree;
mod visit;

pub use lexer::SyntaxError;
pub(super) use lexer::{Lexer, TokenKind};
pub use statements::parse;
pub use tree::*;
pub(super) use visit::{Visitor, walk_block, walk_expression, walk_statement};
