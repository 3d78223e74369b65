//! The names that a document defines for itself, such as I₁ or uₙ.

use std::collections::HashMap;

use super::Symbol;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Expr, Name, Node, Parsed, counted, parse};
use crate::tex::{Group, Mark, Relation, Statement};

/// The letters that can stand for any integer in an index.
const COUNTERS: [char; 4] = ['n', 'm', 'k', 'j'];

pub(crate) struct Definition {
    name: Name,
    pub(crate) body: Result<Parsed, Diagnostic>,
    pub(crate) span: Span,
}

impl Definition {
    /// The name of the time that it is a function of.
    pub(crate) fn time(&self) -> &str {
        self.name.time.as_deref().unwrap_or("t")
    }
}

/// A definition, and what its index stands for in one use of it.
pub(crate) struct Instance<'a> {
    pub(crate) definition: &'a Definition,
    pub(crate) counter: Option<(char, i32)>,
    /// For a definition with ± in its index, whether the upper sign is meant.
    pub(crate) upper: Option<bool>,
}

#[derive(Default)]
pub(crate) struct Definitions {
    /// Under each letter and index, in the order of the document.
    by_name: HashMap<(char, String), Vec<Definition>>,
    /// The paper's symbols that the document means otherwise, each with the reason.
    pub(crate) conflicts: Vec<(Symbol, Diagnostic)>,
}

impl Definitions {
    /// `is_fixed` knows the names that no document can define.
    pub(crate) fn collect(groups: &[Group], is_fixed: &dyn Fn(&Name) -> bool) -> Self {
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        for statement in groups.iter().flat_map(|group| &group.statements) {
            let found =
                Self::stated_by(statement, is_fixed).or_else(|| Self::doubted_by(statement));
            if let Some((name, body)) = found {
                let definition = Definition { name: name.clone(), body, span: statement.span };
                by_name.entry((name.letter, name.index)).or_default().push(definition);
            }
        }
        Self { by_name, conflicts: Vec::new() }
    }

    /// A name on one side of `statement` with its meaning, if that has the form of a definition.
    fn stated_by(
        statement: &Statement,
        is_fixed: &dyn Fn(&Name) -> bool,
    ) -> Option<(Name, Result<Parsed, Diagnostic>)> {
        let step = statement.steps.first().filter(|step| step.relation == Relation::Equal)?;
        let [left, right] = [&statement.left, &step.items].map(|side| parse(side, step.span));
        let named = |side: &Result<Parsed, Diagnostic>| side.as_ref().ok()?.expr.name().cloned();
        let is_new = |name: &Name| {
            name.dots == 0 && !is_fixed(name) && !matches!(name.time.as_deref(), Some("0" | "tf"))
        };
        let (name, body) = match (named(&left), named(&right)) {
            (Some(name), _) => (name, right),
            (None, Some(name)) if statement.steps.len() == 1 && is_customary(&name) => (name, left),
            _ => return None,
        };
        let is_number = body
            .as_ref()
            .is_ok_and(|body| !body.expr.any(&|part| matches!(part.node, Node::Name(_))));
        match name.letter {
            _ if !is_new(&name) => None,
            // “For T = 50” gives an example, and no meaning.
            'T' | 'ε' | 'I' | 'N' if is_number => None,
            letter if is_number && COUNTERS.contains(&letter) => None,
            _ if is_number && is_customary(&name) => Some((name, Err(doubt(statement)))),
            _ => Some((name, statement.fault.clone().map_or(body, Err))),
        }
    }

    /// A name that goes without a definition, if `statement` may give it one that cannot be read.
    fn doubted_by(statement: &Statement) -> Option<(Name, Result<Parsed, Diagnostic>)> {
        let left = &statement.left;
        let start = left
            .iter()
            .take_while(|item| {
                item.symbol().is_some_and(|symbol| symbol.is_ascii_digit() || symbol == '-')
            })
            .count();
        let mut ends = (start + 1..=left.len().min(start + 5)).rev();
        let (name, end) = ends.find_map(|end| {
            Some((parse(&left[start..end], statement.span).ok()?.expr.name()?.clone(), end))
        })?;
        let is_defining = match (
            left.get(end).map(|item| &item.mark),
            statement.steps.first().map(|step| step.relation),
        ) {
            (Some(Mark::Fault(_) | Mark::Words(_)), _) => start == 0,
            (None, Some(Relation::Equal)) => start > 0,
            (None, Some(Relation::Approximate | Relation::Proportional)) => name.letter != 'T',
            _ => false,
        };
        let is_general = name.dots == 0 && !matches!(name.time.as_deref(), Some("0" | "tf"));
        (is_defining && is_general && is_customary(&name)).then(|| (name, Err(doubt(statement))))
    }

    /// The definition of `name` for a use at `place`. One for this very index comes first.
    pub(crate) fn find(&self, name: &Name, place: Span) -> Option<Instance<'_>> {
        let instance = |index: &str, counter, upper| {
            Some(Instance { definition: self.nearest(name, index, place)?, counter, upper })
        };
        let by_sign = || {
            let is_plus = ["-", "+"].iter().position(|&sign| sign == name.index)? == 1;
            instance("±", None, Some(is_plus)).or_else(|| instance("∓", None, Some(!is_plus)))
        };
        let by_counter = || {
            let (label, last) =
                name.index.split_at(name.index.rfind(',').map_or(0, |comma| comma + 1));
            let index = i32::from(last.parse::<u16>().ok()?);
            COUNTERS.into_iter().find_map(|letter| {
                let shifted =
                    || instance(&format!("{label}{letter}+1"), Some((letter, index - 1)), None);
                instance(&format!("{label}{letter}"), Some((letter, index)), None)
                    .or_else(|| shifted().filter(|_| index > 0))
            })
        };
        instance(&name.index, None, None).or_else(by_sign).or_else(by_counter)
    }

    /// The document's own u₀ or u, from which the uₙ follow if it does not define those.
    pub(crate) fn adiabaticity(&self, place: Span) -> Option<Instance<'_>> {
        let name = Name { letter: 'u', ..Name::default() };
        // u₀ may be the value at t = 0 instead.
        let varies = |own: &&Definition| {
            own.body.as_ref().map_or(true, |body| {
                body.expr.any_name(|name| !name.is_constant() && name.time.as_deref() != Some("0"))
            })
        };
        let definition = self
            .nearest(&name, "0", place)
            .filter(varies)
            .or_else(|| self.nearest(&name, "", place))?;
        Some(Instance { definition, counter: None, upper: None })
    }

    /// The last definition with this index before `place`, or else the first after it.
    fn nearest(&self, name: &Name, index: &str, place: Span) -> Option<&Definition> {
        let all = self.by_name.get(&(name.letter, index.to_owned()))?;
        let (before, after) = all.split_at(all.partition_point(|own| own.span.start < place.start));
        let mut candidates = before.iter().rev().chain(after);
        candidates.find(|own| own.name.accent == name.accent && own.name.tag == name.tag)
    }

    /// Whether `expr` only gives names to components, as in w̃_z σz + w̃_x σx + w̃_y σy.
    pub(crate) fn is_naming(&self, expr: &Expr) -> bool {
        let axis_of = |term: &Expr| {
            let term = term.unbracketed();
            let (Node::Product, [name, matrix]) = (&term.node, &term.operands[..]) else {
                return None;
            };
            let Symbol::Pauli(axis) = Symbol::of(matrix.name()?)? else { return None };
            let name = name.name().filter(|name| name.index.chars().eq([axis]))?;
            (Symbol::of(name).is_none() && self.find(name, term.span).is_none()).then_some(axis)
        };
        let sum = expr.unbracketed();
        let axes: Option<Vec<char>> = sum.operands.iter().map(axis_of).collect();
        let spans = |axes: &[char], basis: &str| {
            axes.len() == 3 && basis.chars().all(|a| axes.contains(&a))
        };
        sum.node == Node::Sum && axes.is_some_and(|axes| spans(&axes, "xyz") || spans(&axes, "+-z"))
    }
}

/// Whether it is u, E or T, which have a meaning unless the document gives them one.
fn is_customary(name: &Name) -> bool {
    name.accent.is_none()
        && name.tag.is_empty()
        && (name.letter == 'u' || "ET".contains(name.letter) && name.index.is_empty())
}

fn doubt(statement: &Statement) -> Diagnostic {
    statement.span.diagnostic("this says what a name of the formula means, in a way that cannot be read as its definition")
}

/// An index or a tag with the counter and the sign put in, so that `n-1` or `±` becomes `2` or `+`.
pub(crate) fn index_value(text: &str, counter: Option<(char, i32)>, upper: bool) -> String {
    match (text, counter.and_then(|(letter, value)| counted(text, letter, value))) {
        (_, Some(value)) => value,
        ("±" | "∓", _) => if (text == "±") == upper { "+" } else { "-" }.to_owned(),
        _ => text.to_owned(),
    }
}
