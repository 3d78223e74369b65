//! Carries out a document's definitions and replaces each macro call by its meaning.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::glyph;
use super::include::BOUNDS;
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
    /// For each open group, the meanings that its end brings back.
    saved: Vec<Vec<(&'a str, Option<Meaning<'a>>)>>,
    /// Whether `\global` has just been read.
    is_global: bool,
    /// The commands that the document itself has defined.
    own: HashSet<&'a str>,
    /// What `\begin` and `\end` of a user's environment stand for.
    environments: HashMap<String, [Rc<Macro<'a>>; 2]>,
    /// The value of each `\newif`, by its name without `if`, unless that is in doubt.
    switches: HashMap<&'a str, Option<bool>>,
    /// For each open conditional, whether it was decided.
    conditionals: Vec<bool>,
    in_dollars: bool,
    produced: usize,
}

/// TeX's own tests, which are not carried out. Both branches are read, and nothing that they define.
const UNDECIDED: [&str; 14] = [
    "if",
    "ifx",
    "ifnum",
    "ifdim",
    "ifodd",
    "ifcase",
    "ifcat",
    "ifdefined",
    "ifcsname",
    "ifmmode",
    "ifhmode",
    "ifvmode",
    "ifpdf",
    "ifxetex",
];

pub(super) fn expand<'a>(
    tokens: Tokens<'a>,
    shorthands: &'a str,
) -> Result<Tokens<'a>, Diagnostic> {
    let mut expander = Expander::default();
    expander.run(tokenize(include_str!("prelude.tex")))?;
    expander.run(tokenize(shorthands))?;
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
                self.follow_groups(token.kind, output.last());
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
                None => {
                    self.follow_groups(token.kind, None);
                    output.push(token)
                }
            }
            // Each argument that is never closed costs a pass over the rest of the document.
            if input.taken > 8 * length + 2 * limits::MACRO_TOKENS {
                return Err(too_much(token));
            }
        }
        Ok(output)
    }

    /// Opens or closes a group, given the token `before`.
    fn follow_groups(&mut self, kind: Kind, before: Option<&Token>) {
        let opens = match kind {
            Kind::Open | Kind::Command("begin" | "begingroup" | "bgroup" | "[" | "(") => true,
            Kind::Close | Kind::Command("end" | "endgroup" | "egroup" | "]" | ")") => false,
            Kind::Char('$') if before.is_none_or(|before| before.kind != kind) => {
                self.in_dollars = !self.in_dollars;
                self.in_dollars
            }
            _ => return,
        };
        if opens {
            return self.saved.push(Vec::new());
        }
        for (name, meaning) in self.saved.pop().unwrap_or_default().into_iter().rev() {
            match meaning {
                Some(meaning) => self.commands.insert(name, meaning),
                None => self.commands.remove(name),
            };
        }
    }

    /// Nothing stands for a definition that cannot be read, which leaves the command unknown.
    fn define(&mut self, name: &'a str, meaning: Option<Meaning<'a>>) {
        let meaning =
            meaning.filter(|_| self.is_decided()).unwrap_or(Meaning::Alias(Kind::Doubt(name)));
        let before = self.commands.insert(name, meaning);
        match std::mem::take(&mut self.is_global) {
            true => self.saved.iter_mut().for_each(|saved| saved.retain(|(own, _)| *own != name)),
            false => self
                .saved
                .last_mut()
                .into_iter()
                .for_each(|saved| saved.push((name, before.clone()))),
        }
    }

    fn is_decided(&self) -> bool {
        self.conditionals.iter().all(|&is_decided| is_decided)
    }

    /// Whether a command is a conditional, and then its value if that is known.
    fn test(&self, command: &str) -> Option<Option<bool>> {
        match command {
            "iftrue" | "iffalse" => Some(Some(command == "iftrue")),
            _ if UNDECIDED.contains(&command) => Some(None),
            _ => self.switches.get(command.strip_prefix("if")?).copied(),
        }
    }

    /// Carries out a part of a conditional, and tells whether it leaves nothing to be shown.
    fn branch(&mut self, command: &'a str, input: &mut Input<'a>) -> bool {
        let setting = [("true", true), ("false", false)].into_iter().find_map(|(suffix, value)| {
            Some((
                command.strip_suffix(suffix).filter(|name| self.switches.contains_key(name))?,
                value,
            ))
        });
        if let Some(value) = self.test(command) {
            if value != Some(false) || skip_branch(input) {
                self.conditionals.push(value.is_some());
            }
            return value.is_some();
        }
        match (command, setting) {
            (_, Some((name, value))) => {
                _ = self.switches.insert(name, self.is_decided().then_some(value));
            }
            ("newif", _) => self.switches.extend(
                defined_name(input).and_then(|name| Some((name.strip_prefix("if")?, Some(false)))),
            ),
            ("else", _) if self.conditionals.last() == Some(&true) => {
                skip_branch(input);
                self.conditionals.pop();
            }
            ("fi", _) => _ = self.conditionals.pop(),
            _ => return false,
        }
        true
    }

    fn meaning(&self, name: &str, input: &mut Input<'a>) -> Option<Meaning<'a>> {
        let side = ["begin", "end"].iter().position(|&side| side == name);
        let Some(side) = side else { return self.commands.get(name).cloned() };
        let environment = self.environments.get(&input.peek_name()?)?;
        input.argument();
        Some(Meaning::Macro(environment[side].clone()))
    }

    /// Carries out `command` if it defines or hides something, and tells whether it did.
    fn obey(&mut self, command: &'a str, input: &mut Input<'a>) -> bool {
        let read: fn(&mut Input<'a>) -> Option<Macro<'a>> = match command {
            "newcommand" | "renewcommand" | "providecommand" | "DeclareRobustCommand" => {
                |input| Some(Macro::latex(input))
            }
            "def" | "gdef" => |input| Some(Macro::plain(input)),
            // These expand at once, which matters if they hold a command.
            "edef" | "xdef" => |input| Some(Macro::plain(input)).filter(Macro::has_no_command),
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => {
                Macro::xparse
            }
            "DeclarePairedDelimiter" => |input| Some(Macro::paired(input)),
            "DeclareMathOperator" => |input| Some(Macro::operator(input)),
            _ => {
                match command {
                    "let" => self.copy(input),
                    "newenvironment" | "renewenvironment" => self.define_environment(input),
                    "global" => self.is_global = true,
                    "long" | "protected" | "outer" => {}
                    "endinput" if self.is_decided() => skip_file(input),
                    _ if BOUNDS.contains(&command) => {}
                    _ => return self.branch(command, input),
                }
                return true;
            }
        };
        input.eat('*');
        if let Some(name) = defined_name(input) {
            let definition = read(input);
            let is_new = self.own.insert(name) && glyph::named(name).is_none();
            if is_new || command != "providecommand" {
                self.is_global |= matches!(command, "gdef" | "xdef");
                self.define(name, definition.map(|read| Meaning::Macro(read.into())));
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
        match (name.strip_prefix("if"), original) {
            (Some(switch), Kind::Command(original)) if let Some(value) = self.test(original) => {
                _ = self.switches.insert(switch, value);
            }
            _ => self.define(name, known.or(Some(Meaning::Alias(original)))),
        }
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

/// Drops the rest of the current file.
fn skip_file(input: &mut Input) {
    let mut depth = 0;
    while let Some(token) =
        input.next().filter(|token| depth > 0 || token.kind != Kind::Command(BOUNDS[1]))
    {
        depth += i32::from(token.kind == Kind::Command(BOUNDS[0]))
            - i32::from(token.kind == Kind::Command(BOUNDS[1]));
    }
}

/// Drops the tokens through the `\else` or `\fi` of this conditional, and tells whether it was `\else`.
fn skip_branch(input: &mut Input) -> bool {
    let mut depth = 0;
    while let Some(token) = input.next() {
        match token.kind {
            Kind::Command(name @ ("else" | "fi")) if depth == 0 => return name == "else",
            Kind::Command("newif") => _ = input.argument(),
            Kind::Command("fi") => depth -= 1,
            Kind::Command("iff" | "ifthenelse") => {}
            Kind::Command(name) if name.starts_with("if") => depth += 1,
            _ => {}
        }
    }
    false
}
