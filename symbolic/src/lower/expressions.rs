//! Expressions.

use super::names::{Lowered, Lowering, key, spelling};
use crate::domain::{Comparison, Operation};
use crate::native;
use crate::syntax::{Call, Expression, Field, Operator};
use full_moon::ast::{self, BinOp, FunctionArgs, Index, Prefix, Suffix, UnOp, Var};
use full_moon::tokenizer::TokenReference;

/// Lua nests to 200, but chains such as `a + b + c` and `a.b.c` have no limit there.
const MAX_DEPTH: usize = 250;

impl Lowering {
    pub(super) fn list<'a>(
        &mut self,
        nodes: impl IntoIterator<Item = &'a ast::Expression>,
    ) -> Lowered<Vec<Expression>> {
        nodes.into_iter().map(|node| self.expression(node)).collect()
    }

    pub(super) fn deeper(&mut self) -> Lowered<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { self.refuse("so long a chain of operations") } else { Ok(()) }
    }

    pub(super) fn expression(&mut self, node: &ast::Expression) -> Lowered<Expression> {
        use ast::Expression as Node;
        self.deeper()?;
        let lowered = match node {
            Node::BinaryOperator { lhs, binop, rhs } => self.binary(lhs, binop, rhs)?,
            Node::Parentheses { expression, .. } => {
                Expression::First(self.expression(expression)?.into())
            }
            Node::UnaryOperator { unop, expression } => {
                let line = self.line_of(unop.token());
                let operand = self.expression(expression)?.into();
                match unop {
                    UnOp::Minus(_) => Expression::Unary(Operation::Negate, operand, line),
                    UnOp::Tilde(_) => Expression::Unary(Operation::Complement, operand, line),
                    UnOp::Not(_) => Expression::Not(operand),
                    UnOp::Hash(_) => Expression::Length(operand, line),
                    _ => return self.refuse("this operator"),
                }
            }
            Node::Function(function) => self.function(function.body(), false)?,
            Node::FunctionCall(call) => self.chain(call.prefix(), call.suffixes())?,
            Node::TableConstructor(table) => self.table(table)?,
            Node::Number(token) | Node::String(token) | Node::Symbol(token) => {
                self.literal(token)?
            }
            Node::Var(var) => self.place(var)?,
            _ => return self.refuse("this expression"),
        };
        self.depth -= 1;
        Ok(lowered)
    }

    pub(super) fn place(&mut self, var: &Var) -> Lowered<Expression> {
        match var {
            Var::Name(name) => Ok(self.variable(name)),
            Var::Expression(chain) => self.chain(chain.prefix(), chain.suffixes()),
            _ => self.refuse("this variable"),
        }
    }

    fn literal(&mut self, token: &TokenReference) -> Lowered<Expression> {
        self.line_of(token);
        let text = spelling(token);
        if text == "..." {
            let is_top = self.functions.len() == 1;
            return if is_top {
                self.refuse("... at the top level")
            } else {
                Ok(Expression::Varargs)
            };
        }
        Ok(match native::literal(&text) {
            Some(plain) => Expression::Literal(plain),
            None => Expression::NotModelled("a number beyond 64 bits", self.line),
        })
    }

    fn binary(
        &mut self,
        left: &ast::Expression,
        symbol: &BinOp,
        right: &ast::Expression,
    ) -> Lowered<Expression> {
        use Operator::{Compare, Compute, Converse};
        let sides = Box::new([self.expression(left)?, self.expression(right)?]);
        let line = self.line_of(symbol.token());
        let operator = match symbol {
            BinOp::And(_) => return Ok(Expression::And(sides)),
            BinOp::Or(_) => return Ok(Expression::Or(sides)),
            BinOp::TildeEqual(_) => {
                let equal = Expression::Binary(Compare(Comparison::Equal), sides, line);
                return Ok(Expression::Not(equal.into()));
            }
            BinOp::TwoEqual(_) => Compare(Comparison::Equal),
            BinOp::LessThan(_) => Compare(Comparison::Less),
            BinOp::LessThanEqual(_) => Compare(Comparison::AtMost),
            BinOp::GreaterThan(_) => Converse(Comparison::Less),
            BinOp::GreaterThanEqual(_) => Converse(Comparison::AtMost),
            BinOp::TwoDots(_) => Operator::Concatenate,
            BinOp::Plus(_) => Compute(Operation::Add),
            BinOp::Minus(_) => Compute(Operation::Subtract),
            BinOp::Star(_) => Compute(Operation::Multiply),
            BinOp::Slash(_) => Compute(Operation::Divide),
            BinOp::DoubleSlash(_) => Compute(Operation::FloorDivide),
            BinOp::Percent(_) => Compute(Operation::Modulo),
            BinOp::Caret(_) => Compute(Operation::Power),
            BinOp::Ampersand(_) => Compute(Operation::And),
            BinOp::Pipe(_) => Compute(Operation::Or),
            BinOp::Tilde(_) => Compute(Operation::Xor),
            BinOp::DoubleLessThan(_) => Compute(Operation::ShiftLeft),
            BinOp::DoubleGreaterThan(_) => Compute(Operation::ShiftRight),
            _ => return self.refuse("this operator"),
        };
        Ok(Expression::Binary(operator, sides, line))
    }

    /// A name or a parenthesis, and the indices and calls after it.
    pub(super) fn chain<'a>(
        &mut self,
        prefix: &Prefix,
        suffixes: impl Iterator<Item = &'a Suffix>,
    ) -> Lowered<Expression> {
        let depth = self.depth;
        let mut head = match prefix {
            Prefix::Name(name) => self.variable(name),
            Prefix::Expression(inner) => self.expression(inner)?,
            _ => return self.refuse("this expression"),
        };
        for suffix in suffixes {
            self.deeper()?;
            head = match suffix {
                Suffix::Index(Index::Dot { name, .. }) => {
                    Expression::Index(Box::new([head, key(name)]), self.line_of(name))
                }
                Suffix::Index(Index::Brackets { expression, .. }) => {
                    Expression::Index(Box::new([head, self.expression(expression)?]), self.line)
                }
                Suffix::Call(ast::Call::AnonymousCall(given)) => self.call(head, None, given)?,
                Suffix::Call(ast::Call::MethodCall(call)) => {
                    self.call(head, Some(call.name()), call.args())?
                }
                _ => return self.refuse("this expression"),
            };
        }
        self.depth = depth;
        Ok(head)
    }

    fn call(
        &mut self,
        callee: Expression,
        method: Option<&TokenReference>,
        given: &FunctionArgs,
    ) -> Lowered<Expression> {
        let line = method.map_or(self.line, |name| self.line_of(name));
        let arguments = match given {
            FunctionArgs::Parentheses { arguments, .. } => self.list(arguments)?,
            FunctionArgs::String(text) => vec![self.literal(text)?],
            FunctionArgs::TableConstructor(table) => vec![self.table(table)?],
            _ => return self.refuse("this call"),
        };
        let method = method.map(|name| spelling(name).as_bytes().into());
        Ok(Expression::Call(Box::new(Call { callee, method, arguments, line })))
    }

    fn table(&mut self, table: &ast::TableConstructor) -> Lowered<Expression> {
        let line = self.line_of(table.braces().tokens().0);
        let fields = table.fields().iter().map(|field| match field {
            ast::Field::NoKey(value) => Ok(Field::Listed(self.expression(value)?)),
            ast::Field::NameKey { key: name, value, .. } => {
                Ok(Field::Keyed(key(name), self.expression(value)?))
            }
            ast::Field::ExpressionKey { key, value, .. } => {
                Ok(Field::Keyed(self.expression(key)?, self.expression(value)?))
            }
            _ => self.refuse("this field"),
        });
        Ok(Expression::Table(fields.collect::<Lowered<_>>()?, line))
    }
}
