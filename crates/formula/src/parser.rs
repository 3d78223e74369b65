//! Recursive descent over the tokens of a formula, with Python's precedence.

use crate::lexer::Token;
use crate::{Error, Expr, Node, Operator};

const NESTING_LIMIT: usize = 64;

pub(crate) fn parse(text: &str, tokens: Vec<(Token, usize)>) -> Result<Expr, Error> {
    let mut parser = Parser { text, tokens, next: 0, depth: 0 };
    let root = parser.sum()?;
    match parser.peek() {
        Token::End => Ok(root),
        _ => Err(parser.misplaced()),
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token, usize)>,
    next: usize,
    depth: usize,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<Expr, Error> {
        self.chain([('+', Operator::Add), ('-', Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Expr, Error> {
        self.chain([('*', Operator::Multiply), ('/', Operator::Divide)], Self::signed)
    }

    fn chain(
        &mut self,
        operators: [(char, Operator); 2],
        operand: fn(&mut Self) -> Result<Expr, Error>,
    ) -> Result<Expr, Error> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| self.take(*sign)) {
            rest.push((operator, operand(self)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Expr { offset: first.offset, node: Node::Chain(Box::new(first), rest) })
    }

    /// Every recursion passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Result<Expr, Error> {
        if self.depth > NESTING_LIMIT {
            return Err(self.error(&format!("nested deeper than the limit of {NESTING_LIMIT}")));
        }
        self.depth += 1;
        let offset = self.offset();
        let part = if self.take('-') {
            Expr { node: Node::Negate(Box::new(self.signed()?)), offset }
        } else if self.take('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(part)
    }

    fn power(&mut self) -> Result<Expr, Error> {
        let base = self.atom()?;
        if !self.take('^') {
            return Ok(base);
        }
        Ok(Expr { offset: base.offset, node: Node::Power(base.into(), self.signed()?.into()) })
    }

    fn atom(&mut self) -> Result<Expr, Error> {
        let (token, offset) = self.tokens[self.next].clone();
        let node = match token {
            Token::Number(value) => {
                self.next += 1;
                Node::Number(value)
            }
            Token::Imaginary(value) => {
                self.next += 1;
                let [value, unit] =
                    [Node::Number(value), Node::Name("i".into())].map(|node| Expr { node, offset });
                Node::Chain(value.into(), vec![(Operator::Multiply, unit)])
            }
            Token::Name(name) => {
                self.next += 1;
                match self.peek() {
                    Token::Sign('(' | '[') => Node::Call(name, self.bracketed(Self::arguments)?),
                    _ => Node::Name(name),
                }
            }
            Token::Sign('(' | '[') => return self.bracketed(Self::sum),
            Token::End if self.next == 0 => return Err(self.error("the formula is empty")),
            Token::End => return Err(self.error("the formula ends where a value should follow")),
            Token::Sign(sign) => return Err(self.error(&format!("expected a value, not `{sign}`"))),
        };
        Ok(Expr { node, offset })
    }

    fn arguments(&mut self) -> Result<Vec<Expr>, Error> {
        let mut arguments = vec![self.sum()?];
        while self.take(',') {
            arguments.push(self.sum()?);
        }
        Ok(arguments)
    }

    fn bracketed<T>(&mut self, inside: fn(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let opening = self.offset();
        let closing = if *self.peek() == Token::Sign('[') { ']' } else { ')' };
        self.next += 1;
        let inside = inside(self)?;
        if self.take(closing) {
            return Ok(inside);
        }
        Err(match self.peek() {
            Token::End => Error::pointing(self.text, opening, "this bracket is never closed"),
            _ => self.misplaced(),
        })
    }

    /// The error for a token that follows a complete value.
    fn misplaced(&self) -> Error {
        if let (Token::Number(_), start) = &self.tokens[self.next - 1]
            && let Token::Name(name) = self.peek()
            && !matches!(self.tokens[self.next + 1].0, Token::Sign('(' | '[' | '^'))
        {
            // In 1/2pi, print means one thing and a lone `*` the other.
            let factors = name.strip_prefix('π').map_or(name.clone(), |rest| format!("π*{rest}"));
            let product = format!("{}*{factors}", self.text[*start..self.offset()].trim_end());
            let before = self.tokens[..self.next - 1]
                .iter()
                .rev()
                .find(|(token, _)| !matches!(token, Token::Sign('-' | '+')));
            return self.error(&match before {
                Some((Token::Sign('/' | '^'), _)) => format!(
                    "an operator is missing here; write `({product})` if the two belong together, and otherwise put brackets round what comes before `{name}`"
                ),
                _ => format!("an operator is missing here; write `{product}`"),
            });
        }
        self.error(match self.peek() {
            Token::Sign(')' | ']') => "this bracket was never opened",
            Token::Sign(',') => "unexpected `,`; decimals are written with a point",
            _ if self.follows_named_power() => {
                "an operator is missing here; a product needs `*`, a function's power goes after its \
                 argument, as in `sin(x)^2`, and inverses have names such as `asin`"
            }
            _ => "an operator is missing here; products are written with `*`, and a function's argument in brackets",
        })
    }

    /// Whether the tokens so far end like `sin^2` or `sin^-1`.
    fn follows_named_power(&self) -> bool {
        let tokens = self.tokens[..self.next]
            .iter()
            .rev()
            .map(|(token, _)| token)
            .filter(|token| **token != Token::Sign('-'));
        matches!(
            Vec::from_iter(tokens.take(3))[..],
            [Token::Number(_), Token::Sign('^'), Token::Name(_)]
        )
    }

    fn take(&mut self, sign: char) -> bool {
        let found = *self.peek() == Token::Sign(sign);
        self.next += usize::from(found);
        found
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.next].0
    }

    fn offset(&self) -> usize {
        self.tokens[self.next].1
    }

    fn error(&self, cause: &str) -> Error {
        Error::pointing(self.text, self.offset(), cause)
    }
}
