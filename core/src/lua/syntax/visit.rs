//! A walk over the syntax tree, in the order of the text.

use super::tree::{
    Block, Expression, ExpressionKind, Field, Function, Statement, StatementKind, Suffix,
};

/// The visitor pattern. Each method by default visits the parts of its node. One that is overridden calls the
/// `walk_` function of its kind to go on into those.
pub(in crate::lua) trait Visitor<'t>: Sized {
    fn function(&mut self, function: &Function<'t>) {
        walk_block(self, &function.body);
    }

    fn statement(&mut self, statement: &Statement<'t>) {
        walk_statement(self, statement);
    }

    fn expression(&mut self, expression: &Expression<'t>) {
        walk_expression(self, expression);
    }
}

pub(in crate::lua) fn walk_block<'t>(visitor: &mut impl Visitor<'t>, block: &Block<'t>) {
    block.iter().for_each(|statement| visitor.statement(statement));
}

fn walk_list<'t>(visitor: &mut impl Visitor<'t>, list: &[Expression<'t>]) {
    list.iter().for_each(|expression| visitor.expression(expression));
}

pub(in crate::lua) fn walk_statement<'t>(
    visitor: &mut impl Visitor<'t>,
    statement: &Statement<'t>,
) {
    match &statement.kind {
        StatementKind::Local { values, .. } | StatementKind::Return(values) => {
            walk_list(visitor, values);
        }
        StatementKind::LocalFunction { function, .. } => visitor.function(function),
        StatementKind::Assign { targets, values } => {
            walk_list(visitor, targets);
            walk_list(visitor, values);
        }
        StatementKind::Call(call) => visitor.expression(call),
        StatementKind::Do(body) => walk_block(visitor, body),
        StatementKind::If { arms, otherwise } => {
            for arm in arms {
                visitor.expression(&arm.condition);
                walk_block(visitor, &arm.body);
            }
            walk_block(visitor, otherwise);
        }
        StatementKind::While { condition, body } => {
            visitor.expression(condition);
            walk_block(visitor, body);
        }
        StatementKind::Repeat { body, until } => {
            walk_block(visitor, body);
            visitor.expression(until);
        }
        StatementKind::NumericFor(count) => {
            visitor.expression(&count.first);
            visitor.expression(&count.last);
            walk_list(visitor, count.step.as_slice());
            walk_block(visitor, &count.body);
        }
        StatementKind::GenericFor { values, body, .. } => {
            walk_list(visitor, values);
            walk_block(visitor, body);
        }
        StatementKind::Break | StatementKind::Goto(_) | StatementKind::Label(_) => {}
    }
}

pub(in crate::lua) fn walk_expression<'t>(
    visitor: &mut impl Visitor<'t>,
    expression: &Expression<'t>,
) {
    match &expression.kind {
        ExpressionKind::Nil
        | ExpressionKind::Boolean(_)
        | ExpressionKind::Numeral(_)
        | ExpressionKind::Text(_)
        | ExpressionKind::Varargs
        | ExpressionKind::Name(_) => {}
        ExpressionKind::Function(function) => visitor.function(function),
        ExpressionKind::Table(fields) => {
            for field in fields {
                match field {
                    Field::Listed(value) => visitor.expression(value),
                    Field::Keyed { key, value } => {
                        visitor.expression(key);
                        visitor.expression(value);
                    }
                }
            }
        }
        ExpressionKind::Bracketed(inner) | ExpressionKind::Unary(_, inner) => {
            visitor.expression(inner);
        }
        ExpressionKind::Operators(first, links) => {
            visitor.expression(first);
            links.iter().for_each(|link| visitor.expression(&link.operand));
        }
        ExpressionKind::Suffixed(head, suffixes) => {
            visitor.expression(head);
            for suffix in suffixes {
                match suffix {
                    Suffix::Index(key) => visitor.expression(key),
                    Suffix::Call { arguments, .. } => walk_list(visitor, arguments),
                }
            }
        }
    }
}
