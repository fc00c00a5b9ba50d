//! The grammar of expressions.

use super::lexer::{Parsed, TokenKind};
use super::parser::Parser;
use super::tree::{
    BinaryOperator, Expression, ExpressionKind, Field, Link, Operator, Suffix, UnaryOperator,
};

/// How tightly an operator binds, as in section 3.4.8 of Lua's manual. Every operator is above 0.
type Precedence = u8;
const UNARY: Precedence = 11;

fn binary_operator(symbol: &str) -> Option<(BinaryOperator, Precedence)> {
    use BinaryOperator::*;
    Some(match symbol {
        "or" => (Or, 1),
        "and" => (And, 2),
        "==" => (Equal, 3),
        "~=" => (Unequal, 3),
        "<" => (Less, 3),
        "<=" => (AtMost, 3),
        ">" => (Greater, 3),
        ">=" => (AtLeast, 3),
        "|" => (Compute(Operator::Or), 4),
        "~" => (Compute(Operator::Xor), 5),
        "&" => (Compute(Operator::And), 6),
        "<<" => (Compute(Operator::ShiftLeft), 7),
        ">>" => (Compute(Operator::ShiftRight), 7),
        ".." => (Concatenate, 8),
        "+" => (Compute(Operator::Add), 9),
        "-" => (Compute(Operator::Subtract), 9),
        "*" => (Compute(Operator::Multiply), 10),
        "/" => (Compute(Operator::Divide), 10),
        "//" => (Compute(Operator::FloorDivide), 10),
        "%" => (Compute(Operator::Modulo), 10),
        "^" => (Compute(Operator::Power), 12),
        _ => return None,
    })
}

fn unary_operator(symbol: &str) -> Option<UnaryOperator> {
    Some(match symbol {
        "-" => UnaryOperator::Negate,
        "~" => UnaryOperator::Complement,
        "not" => UnaryOperator::Not,
        "#" => UnaryOperator::Length,
        _ => return None,
    })
}

impl<'t> Parser<'t> {
    /// One or more expressions, with commas between them.
    pub(super) fn expressions(&mut self) -> Parsed<Vec<Expression<'t>>> {
        let mut list = vec![self.expression()?];
        while self.accept(",")? {
            list.push(self.expression()?);
        }
        Ok(list)
    }

    pub(super) fn expression(&mut self) -> Parsed<Expression<'t>> {
        self.expression_above(0)
    }

    /// An expression, as far as its binary operators bind more tightly than `floor`.
    fn expression_above(&mut self, floor: Precedence) -> Parsed<Expression<'t>> {
        self.nested(|this| {
            let first = this.operand()?;
            let mut links = Vec::new();
            while let Some((operator, precedence)) = binary_operator(this.symbol())
                && precedence > floor
            {
                // `a ^ b ^ c` is `a ^ (b ^ c)`, so the right operand takes the same operator again.
                let groups_to_right = matches!(this.symbol(), "^" | "..");
                let token = this.advance()?;
                let operand = this.expression_above(precedence - u8::from(groups_to_right))?;
                links.push(Link { operator, span: token.span, line: token.line, operand });
            }
            if links.is_empty() {
                return Ok(first);
            }
            let (span, line) = (this.span_from(first.span.start), first.line);
            Ok(Expression { kind: ExpressionKind::Operators(Box::new(first), links), span, line })
        })
    }

    /// Runs `parse`, and notes where the expression that it read stands.
    fn located(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Parsed<ExpressionKind<'t>>,
    ) -> Parsed<Expression<'t>> {
        let (start, line) = (self.token.span.start, self.token.line);
        let kind = parse(self)?;
        Ok(Expression { kind, span: self.span_from(start), line })
    }

    /// What can stand before the first binary operator.
    fn operand(&mut self) -> Parsed<Expression<'t>> {
        if self.token.kind == TokenKind::Name || self.symbol() == "(" {
            return self.suffixed();
        }
        self.located(|this| {
            if let Some(operator) = unary_operator(this.symbol()) {
                this.advance()?;
                let operand = this.expression_above(UNARY)?;
                return Ok(ExpressionKind::Unary(operator, Box::new(operand)));
            }
            let literal = match &mut this.token.kind {
                TokenKind::Numeral => return this.spelling().map(ExpressionKind::Numeral),
                TokenKind::Symbol("{") => return this.table(),
                TokenKind::Symbol("function") => {
                    let line = this.advance()?.line;
                    return this.function(line, false).map(ExpressionKind::Function);
                }
                TokenKind::Text(bytes) => ExpressionKind::Text(std::mem::take(bytes)),
                TokenKind::Symbol("nil") => ExpressionKind::Nil,
                TokenKind::Symbol("true") => ExpressionKind::Boolean(true),
                TokenKind::Symbol("false") => ExpressionKind::Boolean(false),
                TokenKind::Symbol("...") => ExpressionKind::Varargs,
                _ => return this.fail("unexpected symbol"),
            };
            this.advance()?;
            Ok(literal)
        })
    }

    /// A name, as a variable.
    pub(super) fn variable(&mut self) -> Parsed<Expression<'t>> {
        self.located(|this| {
            let name = this.name()?;
            Ok(ExpressionKind::Name(this.resolve(name)))
        })
    }

    /// A name, as the key of a table.
    pub(super) fn field_name(&mut self) -> Parsed<Expression<'t>> {
        self.located(|this| Ok(ExpressionKind::Text(this.name()?.into())))
    }

    /// An expression between an opening bracket, which is here, and `closing`.
    fn enclosed(&mut self, closing: &str) -> Parsed<Expression<'t>> {
        self.advance()?;
        let inner = self.expression()?;
        self.expect(closing)?;
        Ok(inner)
    }

    /// A name or an expression in brackets, with the indices and calls after it.
    pub(super) fn suffixed(&mut self) -> Parsed<Expression<'t>> {
        let head = match self.token.kind {
            TokenKind::Name => self.variable()?,
            TokenKind::Symbol("(") => {
                self.located(|this| Ok(ExpressionKind::Bracketed(Box::new(this.enclosed(")")?))))?
            }
            _ => return self.fail("unexpected symbol"),
        };
        let mut suffixes = Vec::new();
        loop {
            let line = self.token.line;
            suffixes.push(match self.token.kind {
                TokenKind::Symbol(".") => {
                    self.advance()?;
                    Suffix::Index(self.field_name()?)
                }
                TokenKind::Symbol("[") => Suffix::Index(self.enclosed("]")?),
                TokenKind::Symbol(":") => {
                    self.advance()?;
                    let line = self.token.line;
                    let method = Some(self.name()?);
                    Suffix::Call { method, arguments: self.arguments()?, line }
                }
                TokenKind::Symbol("(" | "{") | TokenKind::Text(_) => {
                    Suffix::Call { method: None, arguments: self.arguments()?, line }
                }
                _ => return Ok(self.with_suffixes(head, suffixes)),
            });
        }
    }

    /// `head` with the suffixes that have just been read, if there are any.
    pub(super) fn with_suffixes(
        &self,
        head: Expression<'t>,
        suffixes: Vec<Suffix<'t>>,
    ) -> Expression<'t> {
        if suffixes.is_empty() {
            return head;
        }
        let (span, line) = (self.span_from(head.span.start), head.line);
        Expression { kind: ExpressionKind::Suffixed(Box::new(head), suffixes), span, line }
    }

    /// The arguments of a call. A single string or table needs no brackets.
    fn arguments(&mut self) -> Parsed<Vec<Expression<'t>>> {
        if matches!(self.token.kind, TokenKind::Text(_) | TokenKind::Symbol("{")) {
            return Ok(vec![self.operand()?]);
        }
        self.expect("(")?;
        let arguments = if self.symbol() == ")" { Vec::new() } else { self.expressions()? };
        self.expect(")")?;
        Ok(arguments)
    }

    fn table(&mut self) -> Parsed<ExpressionKind<'t>> {
        self.expect("{")?;
        let mut fields = Vec::new();
        while self.symbol() != "}" {
            fields.push(self.field()?);
            if !self.accept(",")? && !self.accept(";")? {
                break;
            }
        }
        self.expect("}")?;
        Ok(ExpressionKind::Table(fields))
    }

    fn field(&mut self) -> Parsed<Field<'t>> {
        let key = if self.symbol() == "[" {
            self.enclosed("]")?
        } else if self.token.kind == TokenKind::Name && self.is_followed_by("=")? {
            self.field_name()?
        } else {
            return self.expression().map(Field::Listed);
        };
        self.expect("=")?;
        Ok(Field::Keyed { key, value: self.expression()? })
    }
}
