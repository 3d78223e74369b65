//! The names that a document defines for itself, such as I₁ or uₙ.

use std::collections::HashMap;

use super::Symbol;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Expr, Name, Node, Parsed, counted, parse};
use crate::tex::{Group, Relation, Statement};

/// The letters that can stand for any integer in an index.
const COUNTERS: [char; 4] = ['n', 'm', 'k', 'j'];

pub(crate) struct Definition {
    name: Name,
    pub(crate) body: Result<Parsed, Diagnostic>,
    span: Span,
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
}

impl Definitions {
    pub(crate) fn collect(groups: &[Group]) -> Self {
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        for statement in groups.iter().flat_map(|group| &group.statements) {
            let Some(name) = Self::defined_by(statement) else { continue };
            let step = &statement.steps[0];
            let body = parse(&step.items, step.span);
            // “For T = 50” gives an example, and no meaning.
            if !body.as_ref().is_ok_and(|body| !body.expr.any(&|e| matches!(e.node, Node::Name(_))))
            {
                let definition = Definition { name: name.clone(), body, span: statement.span };
                by_name.entry((name.letter, name.index)).or_default().push(definition);
            }
        }
        Self { by_name }
    }

    /// The name on the left of `statement`, if that has the form of a definition.
    fn defined_by(statement: &Statement) -> Option<Name> {
        statement.steps.first().filter(|step| step.relation == Relation::Equal)?;
        let left = parse(&statement.left, statement.span).ok()?.expr;
        let name = left.name().filter(|name| name.dots == 0 && Symbol::of(name).is_none())?;
        (name.time.as_deref() != Some("0")).then(|| name.clone())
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
            let index = i32::from(name.index.parse::<u16>().ok()?);
            COUNTERS.into_iter().find_map(|letter| {
                let shifted = || instance(&format!("{letter}+1"), Some((letter, index - 1)), None);
                instance(&letter.to_string(), Some((letter, index)), None)
                    .or_else(|| shifted().filter(|_| index > 0))
            })
        };
        instance(&name.index, None, None).or_else(by_sign).or_else(by_counter)
    }

    /// The document's own u₀ or u, from which the uₙ follow if it does not define those.
    pub(crate) fn adiabaticity(&self, place: Span) -> Option<Instance<'_>> {
        let name = Name { letter: 'u', ..Name::default() };
        let definition =
            self.nearest(&name, "0", place).or_else(|| self.nearest(&name, "", place))?;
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

/// An index or a tag with the counter and the sign put in, so that `n-1` or `±` becomes `2` or `+`.
pub(crate) fn index_value(text: &str, counter: Option<(char, i32)>, upper: bool) -> String {
    match (text, counter.and_then(|(letter, value)| counted(text, letter, value))) {
        (_, Some(value)) => value,
        ("±" | "∓", _) => if (text == "±") == upper { "+" } else { "-" }.to_owned(),
        _ => text.to_owned(),
    }
}
