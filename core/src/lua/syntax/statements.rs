//! The grammar of functions, blocks and statements.

use super::lexer::{Parsed, SyntaxError, TokenKind};
use super::parser::{ENVIRONMENT, Parser};
use super::tree::{
    Arm, Block, Chunk, Expression, ExpressionKind, Function, Line, LocalId, NumericFor, Statement,
    StatementKind, Suffix,
};

/// The syntax tree of a script.
pub fn parse(text: &str) -> Result<Chunk<'_>, SyntaxError> {
    let mut parser = Parser::new(text)?;
    let parameters = vec![parser.declare(ENVIRONMENT)];
    let body = parser.statements()?;
    if parser.token.kind != TokenKind::End {
        return parser.fail("<eof> expected");
    }
    let main = Function { parameters, is_variadic: true, body, lines: [1, 1] };
    Ok(Chunk { main, locals: parser.locals })
}

impl<'t> Parser<'t> {
    /// The parameters and the body of a function, whose word `function` is on `line`.
    pub(super) fn function(&mut self, line: Line, is_method: bool) -> Parsed<Box<Function<'t>>> {
        let lines = [line, self.token.line];
        self.expect("(")?;
        let mut names = if is_method { vec!["self"] } else { Vec::new() };
        let mut is_variadic = false;
        let mut has_more = self.symbol() != ")";
        while has_more {
            is_variadic = self.accept("...")?;
            if !is_variadic {
                names.push(self.name()?);
            }
            has_more = !is_variadic && self.accept(",")?;
        }
        self.expect(")")?;

        self.depth += 1;
        let (parameters, body) = self.body_with(names)?;
        self.depth -= 1;
        Ok(Box::new(Function { parameters, is_variadic, body, lines }))
    }

    /// A block in which these variables are declared, and the `end` after it.
    fn body_with(&mut self, names: Vec<&'t str>) -> Parsed<(Vec<LocalId>, Block<'t>)> {
        self.scoped(|this| {
            let locals = names.into_iter().map(|name| this.declare(name)).collect();
            let body = this.statements()?;
            this.expect("end")?;
            Ok((locals, body))
        })
    }

    fn block(&mut self) -> Parsed<Block<'t>> {
        self.scoped(Self::statements)
    }

    fn is_at_end_of_block(&self) -> bool {
        self.token.kind == TokenKind::End
            || matches!(self.symbol(), "end" | "else" | "elseif" | "until")
    }

    /// The statements of a block. Their variables stay in scope.
    fn statements(&mut self) -> Parsed<Block<'t>> {
        let mut block = Vec::new();
        while !self.is_at_end_of_block() {
            if self.accept(";")? {
                continue;
            }
            let (start, line) = (self.token.span.start, self.token.line);
            let is_last = self.symbol() == "return";
            let kind = self.nested(Self::statement)?;
            block.push(Statement { kind, span: self.span_from(start), line });
            if is_last {
                self.accept(";")?;
                break;
            }
        }
        Ok(block)
    }

    fn statement(&mut self) -> Parsed<StatementKind<'t>> {
        match self.symbol() {
            "if" => self.if_statement(),
            "for" => self.for_statement(),
            "local" => self.local_statement(),
            "function" => self.function_statement(),
            "while" => {
                self.advance()?;
                let condition = self.expression()?;
                Ok(StatementKind::While { condition, body: self.do_block()? })
            }
            "do" => self.do_block().map(StatementKind::Do),
            // The condition sees the variables of the body.
            "repeat" => self.scoped(|this| {
                this.advance()?;
                let body = this.statements()?;
                this.expect("until")?;
                Ok(StatementKind::Repeat { body, until: this.expression()? })
            }),
            "return" => {
                self.advance()?;
                let has_values = !self.is_at_end_of_block() && self.symbol() != ";";
                Ok(StatementKind::Return(if has_values { self.expressions()? } else { Vec::new() }))
            }
            "break" => self.advance().map(|_| StatementKind::Break),
            "goto" => {
                self.advance()?;
                self.name().map(StatementKind::Goto)
            }
            "::" => {
                self.advance()?;
                let name = self.name()?;
                self.expect("::")?;
                Ok(StatementKind::Label(name))
            }
            _ => self.call_or_assignment(),
        }
    }

    fn do_block(&mut self) -> Parsed<Block<'t>> {
        self.expect("do")?;
        Ok(self.body_with(Vec::new())?.1)
    }

    fn if_statement(&mut self) -> Parsed<StatementKind<'t>> {
        let mut arms = Vec::new();
        while arms.is_empty() || self.symbol() == "elseif" {
            let keyword = self.advance()?.span;
            let condition = self.expression()?;
            self.expect("then")?;
            arms.push(Arm { keyword, condition, body: self.block()? });
        }
        let otherwise = if self.accept("else")? { self.block()? } else { Vec::new() };
        self.expect("end")?;
        Ok(StatementKind::If { arms, otherwise })
    }

    fn for_statement(&mut self) -> Parsed<StatementKind<'t>> {
        self.advance()?;
        let mut names = vec![self.name()?];
        if self.symbol() == "=" {
            let equals = self.advance()?.span;
            let first = self.expression()?;
            self.expect(",")?;
            let last = self.expression()?;
            let step = if self.accept(",")? { Some(self.expression()?) } else { None };
            self.expect("do")?;
            let (variables, body) = self.body_with(names)?;
            let count = NumericFor { variable: variables[0], equals, first, last, step, body };
            return Ok(StatementKind::NumericFor(Box::new(count)));
        }
        while self.accept(",")? {
            names.push(self.name()?);
        }
        self.expect("in")?;
        let values = self.expressions()?;
        self.expect("do")?;
        let (names, body) = self.body_with(names)?;
        Ok(StatementKind::GenericFor { names, values, body })
    }

    fn local_statement(&mut self) -> Parsed<StatementKind<'t>> {
        self.advance()?;
        if self.symbol() == "function" {
            let line = self.advance()?.line;
            let spelling = self.name()?;
            let name = self.declare(spelling);
            return Ok(StatementKind::LocalFunction {
                name,
                function: self.function(line, false)?,
            });
        }
        let mut spellings = Vec::new();
        let mut closing_place = None;
        while spellings.is_empty() || self.accept(",")? {
            spellings.push(self.name()?);
            if self.accept("<")? {
                match self.name()? {
                    "const" => {}
                    "close" => closing_place = Some(spellings.len() - 1),
                    _ => return self.fail("unknown attribute"),
                }
                self.expect(">")?;
            }
        }
        // The values come first: in `local x = x`, the second x is the one from before.
        let values = if self.accept("=")? { self.expressions()? } else { Vec::new() };
        let names: Vec<_> = spellings.into_iter().map(|name| self.declare(name)).collect();
        let closing = closing_place.map(|place| names[place]);
        Ok(StatementKind::Local { names, closing, values })
    }

    /// `function a.b:c() ... end`, as the assignment for which it stands.
    fn function_statement(&mut self) -> Parsed<StatementKind<'t>> {
        let line = self.advance()?.line;
        let root = self.variable()?;
        let mut fields = Vec::new();
        while self.accept(".")? {
            fields.push(Suffix::Index(self.field_name()?));
        }
        let is_method = self.accept(":")?;
        if is_method {
            fields.push(Suffix::Index(self.field_name()?));
        }
        let target = self.with_suffixes(root, fields);

        let start = self.token.span.start;
        let kind = ExpressionKind::Function(self.function(line, is_method)?);
        let value = Expression { kind, span: self.span_from(start), line };
        Ok(StatementKind::Assign { targets: vec![target], values: vec![value] })
    }

    fn call_or_assignment(&mut self) -> Parsed<StatementKind<'t>> {
        let is_call = |expression: &Expression<'_>| match &expression.kind {
            ExpressionKind::Suffixed(_, suffixes) => {
                matches!(suffixes.last(), Some(Suffix::Call { .. }))
            }
            _ => false,
        };
        let first = self.suffixed()?;
        if is_call(&first) {
            return Ok(StatementKind::Call(first));
        }
        let mut targets = vec![first];
        while self.accept(",")? {
            targets.push(self.suffixed()?);
        }
        let is_no_place = |target: &Expression<'_>| {
            is_call(target) || matches!(target.kind, ExpressionKind::Bracketed(_))
        };
        if targets.iter().any(is_no_place) || !self.accept("=")? {
            return self.fail("syntax error");
        }
        Ok(StatementKind::Assign { targets, values: self.expressions()? })
    }
}
