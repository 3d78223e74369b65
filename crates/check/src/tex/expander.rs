//! Carries out a document's definitions and replaces each macro call by its meaning.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::glyph;
use super::macros::{Input, Macro, Tokens};
use super::token::{Kind, Token, text_of, tokenize};
use crate::limits;
use crate::source::Diagnostic;

#[derive(Clone)]
enum Meaning<'a> {
    Macro(Rc<Macro<'a>>),
    /// A copy of a built-in command, which a later redefinition does not touch.
    Alias(Kind<'a>),
}

#[derive(Default)]
struct Expander<'a> {
    commands: HashMap<&'a str, Meaning<'a>>,
    /// The commands that the document itself has defined.
    own: HashSet<&'a str>,
    /// What `\begin` and `\end` of a user's environment stand for.
    environments: HashMap<String, [Rc<Macro<'a>>; 2]>,
    produced: usize,
}

pub(super) fn expand(tokens: Tokens<'_>) -> Result<Tokens<'_>, Diagnostic> {
    let mut expander = Expander::default();
    expander.run(tokenize(include_str!("prelude.tex")))?;
    expander.own.clear();
    expander.run(tokens)
}

impl<'a> Expander<'a> {
    fn run(&mut self, tokens: Tokens<'a>) -> Result<Tokens<'a>, Diagnostic> {
        let length = tokens.len();
        let mut output = Vec::with_capacity(length);
        let mut input = Input::new(tokens);
        while let Some(token) = input.next() {
            let Kind::Command(name) = token.kind else {
                output.push(token);
                continue;
            };
            match self.meaning(name, &mut input) {
                Some(Meaning::Alias(kind)) => output.push(Token { kind, ..token }),
                Some(Meaning::Macro(_)) if token.depth >= limits::MACRO_DEPTH => {
                    input.abandon_calls();
                    output.push(Token { kind: Kind::Runaway, ..token });
                }
                Some(Meaning::Macro(called)) => {
                    let room = limits::MACRO_TOKENS - self.produced;
                    let result = called.call(token, &mut input, room);
                    let result = result.ok_or_else(|| too_much(token))?;
                    self.produced += result.len();
                    input.prepend(result);
                }
                None if self.obey(name, &mut input) => {}
                None => output.push(token),
            }
            // Each argument that is never closed costs a pass over the rest of the document.
            if input.taken > 8 * length + 2 * limits::MACRO_TOKENS {
                return Err(too_much(token));
            }
        }
        Ok(output)
    }

    fn meaning(&self, name: &str, input: &mut Input<'a>) -> Option<Meaning<'a>> {
        let side = ["begin", "end"].iter().position(|&side| side == name);
        let Some(side) = side else { return self.commands.get(name).cloned() };
        let environment = self.environments.get(&input.peek_name()?)?;
        input.argument();
        Some(Meaning::Macro(environment[side].clone()))
    }

    /// Carries out `command` if it defines or hides something, and tells whether it did.
    fn obey(&mut self, command: &str, input: &mut Input<'a>) -> bool {
        let read: fn(&mut Input<'a>) -> Option<Macro<'a>> = match command {
            "newcommand" | "renewcommand" | "providecommand" | "DeclareRobustCommand" => {
                |input| Some(Macro::latex(input))
            }
            "def" | "gdef" | "edef" | "xdef" => |input| Some(Macro::plain(input)),
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => {
                Macro::xparse
            }
            "DeclarePairedDelimiter" => |input| Some(Macro::paired(input)),
            "DeclareMathOperator" => |input| Some(Macro::operator(input)),
            _ => {
                match command {
                    "let" => self.copy(input),
                    "newenvironment" | "renewenvironment" => self.define_environment(input),
                    "iffalse" => skip_branch(input),
                    _ => return false,
                }
                return true;
            }
        };
        input.eat('*');
        if let Some(name) = defined_name(input) {
            let definition = read(input);
            let is_new = self.own.insert(name) && glyph::named(name).is_none();
            if is_new || command != "providecommand" {
                // A definition that cannot be read leaves the command unknown.
                let unknown = Meaning::Alias(Kind::Command(name));
                let meaning = definition.map_or(unknown, |read| Meaning::Macro(read.into()));
                self.commands.insert(name, meaning);
            }
        }
        true
    }

    fn copy(&mut self, input: &mut Input<'a>) {
        let Some(name) = defined_name(input) else { return };
        input.eat('=');
        let Some(original) = input.peek() else { return };
        input.next();
        let known = match original {
            Kind::Command(original) => self.commands.get(original).cloned(),
            _ => None,
        };
        self.own.insert(name);
        self.commands.insert(name, known.unwrap_or(Meaning::Alias(original)));
    }

    fn define_environment(&mut self, input: &mut Input<'a>) {
        input.eat('*');
        let name = text_of(&input.argument());
        let sides = [Macro::latex(input), Macro::constant(input.argument())];
        self.environments.insert(name, sides.map(Rc::new));
    }
}

fn too_much(call: Token) -> Diagnostic {
    let limit = limits::MACRO_TOKENS;
    call.span.diagnostic(format!("the macros expand past the limit of {limit} tokens"))
}

fn defined_name<'a>(input: &mut Input<'a>) -> Option<&'a str> {
    input.argument().iter().find_map(|token| match token.kind {
        Kind::Command(name) => Some(name),
        _ => None,
    })
}

/// Drops the tokens through the `\else` or `\fi` that belongs to an `\iffalse`.
fn skip_branch(input: &mut Input) {
    let mut depth = 0;
    while let Some(token) = input.next() {
        match token.kind {
            Kind::Command("else" | "fi") if depth == 0 => return,
            Kind::Command("fi") => depth -= 1,
            Kind::Command("iff" | "ifthenelse") => {}
            Kind::Command(name) if name.starts_with("if") => depth += 1,
            _ => {}
        }
    }
}
