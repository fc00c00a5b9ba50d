//! The parser's state: its place in the text, and the variables that are in scope there.

use super::lexer::{Lexer, Parsed, SyntaxError, Token, TokenKind};
use super::tree::{Local, LocalId, Name, Span};
use crate::error::excerpt;
use rustc_hash::FxHashMap;

/// Lua's own limit on the nesting of statements and expressions.
const MAX_NESTING: usize = 200;
/// The variable whose fields are the globals.
pub(super) const ENVIRONMENT: &str = "_ENV";

pub(super) struct Parser<'t> {
    text: &'t str,
    lexer: Lexer<'t>,
    /// The first token that has not been consumed.
    pub(super) token: Token,
    /// Where the token before it ends.
    consumed: usize,
    nesting: usize,

    /// All declarations so far.
    pub(super) locals: Vec<Local<'t>>,
    /// Those that are in scope, oldest first, each with the one of the same name that it hides.
    in_scope: Vec<(LocalId, Option<LocalId>)>,
    /// What each name means here.
    visible: FxHashMap<&'t str, LocalId>,
    /// How many functions are around this place, not counting the top level.
    pub(super) depth: usize,
}

impl<'t> Parser<'t> {
    pub(super) fn new(text: &'t str) -> Parsed<Self> {
        let mut lexer = Lexer::new(text.as_bytes());
        Ok(Self {
            text,
            token: lexer.next_token()?,
            lexer,
            consumed: 0,
            nesting: 0,
            locals: Vec::new(),
            in_scope: Vec::new(),
            visible: FxHashMap::default(),
            depth: 0,
        })
    }

    /// Consumes the present token, and gives it.
    pub(super) fn advance(&mut self) -> Parsed<Token> {
        let next = self.lexer.next_token()?;
        self.consumed = self.token.span.end;
        Ok(std::mem::replace(&mut self.token, next))
    }

    /// The present token if it is a keyword, an operator or punctuation, and else the empty string.
    pub(super) fn symbol(&self) -> &'static str {
        if let TokenKind::Symbol(symbol) = self.token.kind { symbol } else { "" }
    }

    /// Whether the token after the present one is `symbol`.
    pub(super) fn is_followed_by(&self, symbol: &'static str) -> Parsed<bool> {
        Ok(self.lexer.clone().next_token()?.kind == TokenKind::Symbol(symbol))
    }

    /// Consumes `symbol`, if it is here.
    pub(super) fn accept(&mut self, symbol: &str) -> Parsed<bool> {
        let is_here = self.symbol() == symbol;
        if is_here {
            self.advance()?;
        }
        Ok(is_here)
    }

    /// Consumes `symbol`, which must be here.
    pub(super) fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.accept(symbol)? { Ok(()) } else { self.fail(&format!("'{symbol}' expected")) }
    }

    /// Consumes a name, which must be here.
    pub(super) fn name(&mut self) -> Parsed<&'t str> {
        if self.token.kind != TokenKind::Name {
            return self.fail("<name> expected");
        }
        self.spelling()
    }

    /// Consumes the present token, and gives its text.
    pub(super) fn spelling(&mut self) -> Parsed<&'t str> {
        let span = self.advance()?.span;
        Ok(&self.text[span])
    }

    /// From `start` to the end of what has been consumed.
    pub(super) fn span_from(&self, start: usize) -> Span {
        start..self.consumed
    }

    pub(super) fn fail<T>(&self, problem: &str) -> Parsed<T> {
        let place = match self.token.kind {
            TokenKind::End => "<eof>".into(),
            _ => format!("'{}'", excerpt(&self.text[self.token.span.clone()])),
        };
        Err(SyntaxError { line: self.token.line, message: format!("{problem} near {place}") })
    }

    /// Parses a statement or an expression. Every recursion of the parser passes through here.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            return self.fail(&format!("the nesting overflows Lua's {MAX_NESTING} levels"));
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    /// Runs `parse`, and then takes the variables that it declared out of scope.
    pub(super) fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.in_scope.len();
        let parsed = parse(self);
        for (local, hidden) in self.in_scope.drain(outer..).rev() {
            let name = self.locals[local].name;
            match hidden {
                Some(hidden) => self.visible.insert(name, hidden),
                None => self.visible.remove(name),
            };
        }
        parsed
    }

    /// Brings a new variable into scope.
    pub(super) fn declare(&mut self, name: &'t str) -> LocalId {
        let local = self.locals.len();
        self.locals.push(Local { name, depth: self.depth });
        self.in_scope.push((local, self.visible.insert(name, local)));
        local
    }

    /// What a name means here.
    pub(super) fn resolve(&self, name: &'t str) -> Name<'t> {
        match self.visible.get(name) {
            Some(&local) => Name::Local(local),
            None => Name::Global { name, environment: self.visible[ENVIRONMENT] },
        }
    }
}
