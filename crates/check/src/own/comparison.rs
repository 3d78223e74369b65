//! Holds a printed right side against a derived matrix of the author's problem, or one of its entries.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use epicycle_symbolic::shared::latex;
use epicycle_symbolic::{Coefficient, Matrix, Orders, Variables};

use super::evaluator::{Evaluator, Functions};
use super::notation::{Meaning, Notation};
use super::value::{Scalar, Value};
use crate::algebra::Outcome;
use crate::limits;
use crate::meaning::Definitions;
use crate::report::Discrepancy;
use crate::ruling::Ruling;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Expr, Name, Node, parse};
use crate::tex::{Item, Mark, spelling, symbols};

/// With fewer coefficients left, two series might agree by their first derivatives alone.
const FEWEST_KNOWN: usize = 4;

type Derived = Outcome<Rc<Matrix>>;
/// The matrix on a left side, with its name and the entry that is meant.
type Subject<'e> = (Meaning, &'e Name, Option<(usize, usize)>);

pub(crate) struct Own<'a> {
    notation: &'a Notation,
    /// Each matrix through each order that has been asked for.
    derived: RefCell<HashMap<(Meaning, i32), Derived>>,
}

impl<'a> Own<'a> {
    pub(crate) fn new(notation: &'a Notation) -> Self {
        Self { notation, derived: RefCell::default() }
    }

    fn subject<'e>(&self, left: &'e Expr) -> Option<Subject<'e>> {
        let (name, entry) = match left.node {
            Node::Entry(row, column) => {
                (left.operands[0].unbracketed().name()?, Some((row, column)))
            }
            _ => (left.name()?, None),
        };
        let meaning = self.notation.meaning(name).filter(|meaning| {
            !matches!(meaning, Meaning::Function(..) | Meaning::Phase(_) | Meaning::Magnus(0))
        })?;
        Some((meaning, name, entry))
    }

    pub(crate) fn recognises(&self, left: &Expr) -> bool {
        self.subject(left).is_some()
    }

    /// Whether a left side holds the name of an effective matrix, in any spelling.
    pub(crate) fn may_name_a_result(&self, left: &[Item]) -> bool {
        let is_marked = |item: &Item| match &item.mark {
            Mark::Subscript(script) | Mark::Superscript(script) => {
                spelling(script).is_some_and(|text| text.contains("eff"))
            }
            _ => false,
        };
        let is_named = |items: &[Item]| {
            parse(items, Span::default()).is_ok_and(|name| self.recognises(&name.expr))
        };
        let is_indexed = |pair: &[Item]| {
            matches!(pair[1].mark, Mark::Subscript(_))
                && matches!(pair[0].mark, Mark::Accent(..))
                && is_named(&pair[..1])
        };
        left.len() <= 12
            && (left.iter().any(is_marked)
                && symbols(left).iter().any(|letter| "AH".contains(*letter))
                || left.windows(2).any(is_indexed))
    }

    pub(crate) fn rule(
        &self,
        left: &Expr,
        right: &Expr,
        definitions: &Definitions,
        place: Span,
    ) -> Option<Result<Ruling, Diagnostic>> {
        let subject = self.subject(left)?;
        let attempt = |are_constant| {
            self.compare(
                subject,
                right,
                Functions { notation: self.notation, are_constant },
                definitions,
                place,
            )
        };
        let names_no_time = !right.any_name(|name| name.time.is_some() || name.dots > 0)
            && subject.1.time.is_none();
        Some(attempt(false).and_then(|(general, special)| {
            if general.discrepancy.is_some() && names_no_time && let Ok((mut constant, _)) = attempt(true) && constant.discrepancy.is_none() {
                constant.notes.push("this holds if all functions are constant, and lacks the terms with their derivatives".to_owned());
                return Ok(constant);
            }
            match special.filter(|_| general.discrepancy.is_some()) {
                Some(span) => span.fault("the formula does not hold for all functions, but may for the one that is defined here"),
                None => Ok(general),
            }
        }))
    }

    /// Also gives the place where the document defines one of the functions.
    fn compare(
        &self,
        (meaning, name, entry): Subject,
        right: &Expr,
        functions: Functions,
        definitions: &Definitions,
        place: Span,
    ) -> Result<(Ruling, Option<Span>), Diagnostic> {
        let (here, size) = (
            |reason: String| right.span.diagnostic(reason),
            self.notation.problem.generator().dimension(),
        );
        let places = entry.map_or_else(
            || (0..size * size).map(|place| (place / size, place % size)).collect(),
            |entry| vec![entry],
        );
        if entry.is_some_and(|(row, column)| row.max(column) >= size)
            || name.time.as_deref() == Some("0")
        {
            return place.fault(format!(
                "only the entries of a {size}×{size} matrix at a time after 0 can be read"
            ));
        }
        let mut evaluator =
            Evaluator::new(functions, definitions, place, name.time.as_deref().unwrap_or("t"));
        let printed = evaluator.value(right)?;
        if entry.is_none()
            && printed.0.len() == 1
            && size > 1
            && printed.0[0].lowest_order().is_some()
        {
            return right.span.fault(
                "the left side is a matrix, but this is a number; write an entry as [Ω_2]_{1,2}",
            );
        }
        let printed = printed.widened(places.len()).map_err(here)?;
        let (mut notes, stated) =
            (Vec::new(), evaluator.remainders.iter().min().map(|order| order - 1));
        let shown =
            printed.0.iter().filter_map(Scalar::highest_order).max().filter(|&order| order > 0);
        // An exact integral holds all orders, and so does a zero.
        let through = stated.or(shown.filter(|&order| order <= limits::OWN_ORDER)).unwrap_or(4);
        if !(0..=limits::OWN_ORDER).contains(&through) {
            return right.span.fault(format!(
                "this claims order {through}, but orders are checked from 0 to the limit of {}",
                limits::OWN_ORDER
            ));
        }
        notes.extend(
            stated
                .is_none()
                .then(|| format!("no O(…) is given, so this is compared through order {through}")),
        );

        let (matrix, mut known) = (self.derived(meaning, through).map_err(here)?, HashMap::new());
        let truth = places
            .iter()
            .map(|&place| functions.series(&matrix[place], &mut known))
            .collect::<Outcome<_>>()
            .map_err(here)?;
        let difference = printed.plus(&Value(truth).map(Scalar::negated)).map_err(here)?;
        let wrong = difference
            .0
            .iter()
            .zip(&places)
            .filter_map(|(entry, place)| {
                Some((entry.lowest_order().filter(|&order| order <= through)?, *place))
            })
            .min();
        if wrong.is_none() && difference.0.iter().any(|entry| entry.known(through) < FEWEST_KNOWN) {
            return right.span.fault("this holds more derivatives than the limit");
        }
        let discrepancy = wrong.map(|(order, place)| {
            let mut rows = self.notation.problem.latex_of(&matrix[place], Variables::Paper);
            rows.push(format!("+ {}", latex::remainder("t_f", through + 1)));
            let whole = match meaning {
                Meaning::Magnus(k) => format!(r"\Omega_{{{k}}}(t)"),
                Meaning::Effective => r"A_\mathrm{eff}(t)".to_owned(),
                Meaning::Hamiltonian => r"H_\mathrm{eff}(t)".to_owned(),
                _ => "K(t)".to_owned(),
            };
            let difference = format!(
                r"\text{{terms of order {order} in row {}, column {}}}",
                place.0 + 1,
                place.1 + 1
            );
            Discrepancy::plain(order, difference, &latex::entry(&whole, place), &rows)
        });
        Ok((Ruling { through: Some(through), notes, discrepancy }, evaluator.special))
    }

    fn derived(&self, meaning: Meaning, through: i32) -> Derived {
        let (problem, order) = (&self.notation.problem, through as usize);
        let derive = || {
            let matrix = match meaning {
                Meaning::Magnus(k) if k as i32 > limits::OWN_ORDER => {
                    return Err(format!("k is past the limit of {}", limits::OWN_ORDER));
                }
                Meaning::Magnus(k) => Orders::new(k, order)
                    .and_then(|orders| problem.magnus(orders))
                    .map(|terms| terms.terms()[k - 1].clone()),
                Meaning::Kick => problem.effective(order).map(|form| form.kick().clone()),
                _ => {
                    problem.effective(order.saturating_sub(1)).map(|form| form.generator().clone())
                }
            };
            let unit =
                if meaning == Meaning::Hamiltonian { Coefficient::I } else { Coefficient::ONE };
            Ok(matrix
                .map_err(|error| error.to_string())?
                .map(|entry| entry.truncated(through).scaled(&unit))
                .into())
        };
        self.derived.borrow_mut().entry((meaning, through)).or_insert_with(derive).clone()
    }
}
