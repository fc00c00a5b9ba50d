//! Lowering expressions.

use super::names::{Author, Lowered, Lowering};
use crate::domain::{Comparison, Operation};
use crate::ir::{Call, Expression, Field, Line, Link, Operator, Place, Plain};
use crate::numbers::operation_of;
use linemeet_core::lua::plain::{self, NotPlain};
use linemeet_core::lua::syntax::{
    self, BinaryOperator, ExpressionKind, Name, Suffix, UnaryOperator,
};

fn text(bytes: &[u8]) -> Expression {
    Expression::Literal(Plain::Text(bytes.into()))
}

/// The number that the sandbox reads in a numeral.
fn numeral(spelling: &str, line: Line) -> Expression {
    const LOW_BITS: u32 = 62;
    let integer = |value: u128| Expression::Literal(Plain::Integer(value as i64));
    let apply = |operation, operand| Link::Binary(Operator::Compute(operation), integer(operand));
    match plain::numeral(spelling) {
        Ok(number) => Expression::Literal(number),
        // Only the domain can hold an integer beyond 64 bits, so it is asked for `(high << 62) + low`.
        Err(NotPlain::Large(Some(large))) if large < 1 << (2 * LOW_BITS) => {
            let (high, low) = (large >> LOW_BITS, large % (1 << LOW_BITS));
            let shifted = integer(high).then(apply(Operation::ShiftLeft, LOW_BITS.into()), line);
            shifted.then(apply(Operation::Add, low), line)
        }
        Err(_) => Expression::NotModelled("so large a numeral", line),
    }
}

impl<'t> Lowering<'_, 't> {
    pub(super) fn list(&mut self, nodes: &[syntax::Expression<'t>]) -> Lowered<Vec<Expression>> {
        nodes.iter().map(|node| self.expression(node)).collect()
    }

    pub(super) fn expression(&mut self, node: &syntax::Expression<'t>) -> Lowered<Expression> {
        let line = self.blamed(node.line);
        Ok(match &node.kind {
            ExpressionKind::Nil => Expression::Literal(Plain::Nil),
            ExpressionKind::Boolean(truth) => Expression::Literal(Plain::Boolean(*truth)),
            ExpressionKind::Numeral(spelling) => numeral(spelling, line),
            ExpressionKind::Text(bytes) => text(bytes),
            ExpressionKind::Varargs => Expression::Varargs,
            ExpressionKind::Name(Name::Local(local)) => Expression::Variable(self.variable(*local)),
            ExpressionKind::Name(Name::Global { name, environment }) => {
                let globals = Expression::Variable(self.variable(*environment));
                globals.then(Link::Index(text(name.as_bytes())), line)
            }
            ExpressionKind::Function(function) => {
                Expression::Function(Box::new(self.function(function)?))
            }
            ExpressionKind::Table(fields) => {
                let fields = fields.iter().map(|field| self.field(field));
                Expression::Table(fields.collect::<Lowered<_>>()?, line)
            }
            ExpressionKind::Bracketed(inner) => Expression::First(self.boxed(inner)?),
            ExpressionKind::Unary(operator, operand) => {
                let operand = self.boxed(operand)?;
                match operator {
                    UnaryOperator::Negate => Expression::Unary(Operation::Negate, operand, line),
                    UnaryOperator::Complement => {
                        Expression::Unary(Operation::Complement, operand, line)
                    }
                    UnaryOperator::Not => Expression::Not(operand),
                    UnaryOperator::Length => Expression::Length(operand, line),
                }
            }
            ExpressionKind::Operators(first, links) => {
                let first = self.boxed(first)?;
                let links = links.iter().map(|link| self.operator(link));
                Expression::Chain(first, links.collect::<Lowered<_>>()?)
            }
            ExpressionKind::Suffixed(head, suffixes) => {
                let head = self.boxed(head)?;
                let links = suffixes.iter().map(|suffix| self.suffix(suffix));
                Expression::Chain(head, links.collect::<Lowered<_>>()?)
            }
        })
    }

    fn boxed(&mut self, node: &syntax::Expression<'t>) -> Lowered<Box<Expression>> {
        self.expression(node).map(Box::new)
    }

    /// The target of an assignment. The parser has made sure that it is a variable, or ends in an index.
    pub(super) fn place(&mut self, node: &syntax::Expression<'t>) -> Lowered<Place> {
        match self.expression(node)? {
            Expression::Variable(variable) => return Ok(Place::Variable(variable)),
            Expression::Chain(head, mut links) => {
                if let Some((Link::Index(key), _)) = links.pop() {
                    let table =
                        if links.is_empty() { *head } else { Expression::Chain(head, links) };
                    return Ok(Place::Entry { table, key });
                }
            }
            _ => {}
        }
        self.refuse("this assignment", self.blamed(node.line))
    }

    fn operator(&mut self, link: &syntax::Link<'t>) -> Lowered<(Link, Line)> {
        let right = self.expression(&link.operand)?;
        let line = self.blamed(link.line);
        let operator = match link.operator {
            BinaryOperator::And => return Ok((Link::And(right), line)),
            BinaryOperator::Or => return Ok((Link::Or(right), line)),
            BinaryOperator::Compute(operator) => Operator::Compute(operation_of(operator)),
            BinaryOperator::Concatenate => Operator::Concatenate,
            BinaryOperator::Equal => Operator::Compare(Comparison::Equal),
            BinaryOperator::Unequal => Operator::Unequal,
            BinaryOperator::Less => Operator::Compare(Comparison::Less),
            BinaryOperator::AtMost => Operator::Compare(Comparison::AtMost),
            BinaryOperator::Greater => Operator::Converse(Comparison::Less),
            BinaryOperator::AtLeast => Operator::Converse(Comparison::AtMost),
        };
        Ok((Link::Binary(operator, right), line))
    }

    fn suffix(&mut self, suffix: &Suffix<'t>) -> Lowered<(Link, Line)> {
        match suffix {
            Suffix::Index(key) => Ok((Link::Index(self.expression(key)?), self.blamed(key.line))),
            Suffix::Call { method, arguments, line } => {
                let call = Call {
                    method: method.map(|name| name.as_bytes().into()),
                    arguments: self.list(arguments)?,
                    is_spelt_out: self.author == Author::User,
                };
                Ok((Link::Call(call), self.blamed(*line)))
            }
        }
    }

    fn field(&mut self, field: &syntax::Field<'t>) -> Lowered<Field> {
        Ok(match field {
            syntax::Field::Listed(value) => Field::Listed(self.expression(value)?),
            syntax::Field::Keyed { key, value } => {
                Field::Keyed(self.expression(key)?, self.expression(value)?)
            }
        })
    }
}
