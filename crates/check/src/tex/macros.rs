//! Macros: how they are defined, and how a call takes its arguments.

use super::token::{Kind, Token, text_of};
use crate::source::Span;

pub(super) type Tokens<'a> = Vec<Token<'a>>;

/// The tokens that are still to be read.
pub(super) struct Input<'a> {
    reversed: Tokens<'a>,
    /// The span of the token that was taken last.
    pub(super) last: Span,
    /// How many tokens were taken.
    pub(super) taken: usize,
}

impl<'a> Input<'a> {
    pub(super) fn new(mut tokens: Tokens<'a>) -> Self {
        tokens.reverse();
        Self { reversed: tokens, last: Span::default(), taken: 0 }
    }

    pub(super) fn next(&mut self) -> Option<Token<'a>> {
        let token = self.reversed.pop()?;
        self.last = token.span;
        self.taken += 1;
        Some(token)
    }

    pub(super) fn prepend(&mut self, tokens: Tokens<'a>) {
        self.reversed.extend(tokens.into_iter().rev());
    }

    /// Drops what is left of the macro calls in progress.
    pub(super) fn abandon_calls(&mut self) {
        while self.reversed.pop_if(|token| token.depth > 0).is_some() {}
    }

    pub(super) fn peek(&mut self) -> Option<Kind<'a>> {
        while self.reversed.pop_if(|token| token.kind == Kind::Space).is_some() {}
        self.reversed.last().map(|token| token.kind)
    }

    /// The name in braces that comes next, which stays to be read.
    pub(super) fn peek_name(&mut self) -> Option<String> {
        self.peek().filter(|&kind| kind == Kind::Open)?;
        let letters = self.reversed.iter().rev().skip(1).map_while(|token| match token.kind {
            Kind::Char(c) => Some(c),
            _ => None,
        });
        Some(letters.collect())
    }

    pub(super) fn eat(&mut self, c: char) -> bool {
        self.peek() == Some(Kind::Char(c)) && self.next().is_some()
    }

    /// One token, or the inside of one pair of braces.
    pub(super) fn argument(&mut self) -> Tokens<'a> {
        match self.peek() {
            Some(Kind::Open) => {
                self.next();
                self.until(Kind::Close)
            }
            Some(Kind::Close) | None => Vec::new(),
            Some(_) => self.next().into_iter().collect(),
        }
    }

    pub(super) fn optional(&mut self) -> Option<Tokens<'a>> {
        self.eat('[').then(|| self.until(Kind::Char(']')))
    }

    /// The tokens before the next `delimiter` outside braces, which is dropped.
    ///
    /// If it is missing, the tokens stay to be read, and the result is a lone open brace for the
    /// layout to report.
    fn until(&mut self, delimiter: Kind) -> Tokens<'a> {
        let opening = Token { kind: Kind::Open, span: self.last, depth: 0 };
        let (mut tokens, mut depth) = (Vec::new(), 0);
        while let Some(token) = self.next() {
            match token.kind {
                kind if kind == delimiter && depth == 0 => return tokens,
                Kind::Open => depth += 1,
                Kind::Close => depth -= 1,
                _ => {}
            }
            tokens.push(token);
        }
        self.prepend(tokens);
        vec![opening]
    }
}

/// How a call gives one argument.
#[derive(Clone)]
enum Parameter<'a> {
    Plain,
    /// Up to this token.
    Until(Kind<'a>),
    /// In square brackets, or else this default.
    Optional(Tokens<'a>),
    /// A star, whose presence the body must not ask for.
    Star,
}

/// A macro with up to nine parameters.
#[derive(Default)]
pub(super) struct Macro<'a> {
    parameters: Vec<Parameter<'a>>,
    /// Whether a star or a size may come before the arguments.
    sized: bool,
    body: Tokens<'a>,
}

impl<'a> Macro<'a> {
    /// Reads `[count][default]{body}`, as after `\newcommand{\name}`.
    pub(super) fn latex(input: &mut Input<'a>) -> Self {
        let count = input.optional().and_then(|count| text_of(&count).parse().ok()).unwrap_or(0);
        let first = input.optional().map(Parameter::Optional);
        let parameters =
            first.into_iter().chain(std::iter::repeat(Parameter::Plain)).take(usize::min(count, 9));
        Self { parameters: parameters.collect(), body: input.argument(), sized: false }
    }

    /// Reads `#1#2{body}`, as after `\def\name`.
    pub(super) fn plain(input: &mut Input<'a>) -> Self {
        let mut parameters = Vec::new();
        while input.peek().is_some_and(|kind| kind != Kind::Open) {
            if input.eat('#') {
                input.next();
                parameters.push(Parameter::Plain);
            } else if let (Some(token), Some(parameter)) = (input.next(), parameters.last_mut()) {
                *parameter = Parameter::Until(token.kind);
            }
        }
        parameters.truncate(9);
        Self { parameters, body: input.argument(), sized: false }
    }

    /// Reads `{m O{default}}{body}`, as after `\NewDocumentCommand\name`, if each argument is `m`, `O`, `o` or `s`.
    pub(super) fn xparse(input: &mut Input<'a>) -> Option<Self> {
        let (mut signature, body, mut parameters) =
            (Input::new(input.argument()), input.argument(), Vec::new());
        while signature.peek().is_some() {
            let token = signature.next()?;
            parameters.push(match token.kind {
                Kind::Char('m') => Parameter::Plain,
                Kind::Char('O') => Parameter::Optional(signature.argument()),
                Kind::Char('o') => {
                    Parameter::Optional(vec![Token { kind: Kind::Command("NoValue"), ..token }])
                }
                Kind::Char('s') => Parameter::Star,
                _ => return None,
            });
        }
        (parameters.len() <= 9).then_some(Self { parameters, body, sized: false })
    }

    pub(super) fn has_no_command(&self) -> bool {
        !self.body.iter().any(|token| matches!(token.kind, Kind::Command(_)))
    }

    /// Reads `{left}{right}`, as after `\DeclarePairedDelimiter\name`.
    pub(super) fn paired(input: &mut Input<'a>) -> Self {
        let token = |kind| vec![Token { kind, span: Span::default(), depth: 0 }];
        let body = [
            token(Kind::Command("left")),
            input.argument(),
            token(Kind::Char('#')),
            token(Kind::Char('1')),
            token(Kind::Command("right")),
            input.argument(),
        ];
        Self { parameters: vec![Parameter::Plain], sized: true, body: body.concat() }
    }

    /// Reads `{name}`, as after `\DeclareMathOperator\name`.
    pub(super) fn operator(input: &mut Input<'a>) -> Self {
        let token = |kind| Token { kind, span: Span::default(), depth: 0 };
        let mut body = vec![token(Kind::Command("operatorname")), token(Kind::Open)];
        body.extend(input.argument());
        body.push(token(Kind::Close));
        Self::constant(body)
    }

    pub(super) fn constant(body: Tokens<'a>) -> Self {
        Self { body, ..Self::default() }
    }

    /// The tokens that `call` stands for, unless there are more than `room`.
    ///
    /// Arguments keep their places in the source, and the body takes that of the call.
    pub(super) fn call(
        &self,
        call: Token,
        input: &mut Input<'a>,
        room: usize,
    ) -> Option<Tokens<'a>> {
        if self.sized && !input.eat('*') {
            input.optional();
        }
        let placed = |token: &Token<'a>| Token { span: call.span, ..*token };
        let argument = |parameter: &Parameter<'a>| match parameter {
            Parameter::Plain => input.argument(),
            Parameter::Until(delimiter) => input.until(*delimiter),
            Parameter::Optional(default) => {
                input.optional().unwrap_or_else(|| default.iter().map(placed).collect())
            }
            Parameter::Star => vec![Token {
                kind: Kind::Command(if input.eat('*') { "BooleanTrue" } else { "BooleanFalse" }),
                ..call
            }],
        };
        let arguments: Vec<Tokens> = self.parameters.iter().map(argument).collect();
        let (span, depth) = (call.span.to(input.last), call.depth + 1);
        let mut output = Vec::new();
        let mut body = self.body.iter().peekable();
        while let Some(token) = body.next() {
            let parameter = body.next_if(|_| token.kind == Kind::Char('#')).map(|next| next.kind);
            let index = match parameter {
                Some(Kind::Char(digit @ '1'..='9')) => Some(digit as usize - '1' as usize),
                _ => None,
            };
            match index.and_then(|index| arguments.get(index)) {
                Some(given) => output.extend(given.iter().map(|own| Token { depth, ..*own })),
                None => output.push(Token { kind: token.kind, span, depth }),
            }
            if output.len() > room {
                return None;
            }
        }
        Some(output)
    }
}
