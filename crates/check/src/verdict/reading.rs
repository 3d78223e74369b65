//! The cases that one printed formula stands for, by sign and orientation, and whether it is
//! held to this problem's matrices or to the general identity.

use epicycle_symbolic::Coefficient;

use super::comparison::{Claim, Comparison};
use super::subject::Subject;
use super::summand::Summand;
use crate::meaning::{Case, Context, Evaluator, Interpretation, Orientation, Symbol};
use crate::source::Diagnostic;
use crate::syntax::{Expr, Node};

/// A right side compared in all its cases.
pub(super) struct Reading<'a> {
    pub(super) cases: Vec<Comparison<'a>>,
    /// Tells the user which of the two it was held to, if that matters.
    pub(super) note: Option<&'static str>,
}

/// Whoever prints a term that vanishes for this problem means an identity for all matrices.
const GENERAL: &str = "this holds for the matrices of this problem, for which some printed terms \
    vanish, but it is wrong as the general identity that those terms belong to";
const SPECIAL: &str = "this holds for the Ω's of this problem, though not for all matrices";
const DYNAMICAL: &str = "V is taken as a part of the dynamical matrix, which is i times D_I";

impl<'a> Reading<'a> {
    pub(super) fn new(
        subject: &Subject,
        right: &Expr,
        claim: Claim,
        context: Context<'a>,
    ) -> Result<Self, Diagnostic> {
        let within =
            |interpretation| compare(subject, right, claim, Context { interpretation, ..context });
        let has_vanishing_term = |special: &Self| {
            let terms =
                Summand::all(right, &mut Evaluator::new(special.cases[0].context), |_| true);
            terms.iter().any(|term| term.contribution.is_empty())
        };
        let mut first = within(context.interpretation)?;
        match (subject.symbol, first.agrees()) {
            (Symbol::Flow(_), false) if context.interpretation == Interpretation::FreeAlgebra => {
                match within(Interpretation::Symbols) {
                    Ok(special) if special.agrees() && has_vanishing_term(&special) => {
                        first.note = Some(GENERAL)
                    }
                    Ok(special) if special.agrees() => {
                        first = Self { note: Some(SPECIAL), ..special }
                    }
                    _ => {}
                }
            }
            (Symbol::Magnus(_), true)
                if subject.left.name().is_some() && is_recursion(right, subject.time()) =>
            {
                if let Ok(general) = within(Interpretation::Recursion)
                    && !general.agrees()
                    && has_vanishing_term(&first)
                {
                    first = Self { note: Some(GENERAL), ..general };
                }
            }
            (Symbol::Perturbation { orientation: Orientation::Arrow(_), .. }, false) => {
                let mut other = within(context.interpretation)?;
                other
                    .cases
                    .iter_mut()
                    .for_each(|case| case.reference = case.reference.scaled(&Coefficient::I));
                if other.agrees() {
                    first = Self { note: Some(DYNAMICAL), ..other };
                }
            }
            _ => {}
        }
        Ok(first)
    }

    pub(super) fn agrees(&self) -> bool {
        self.wrong_terms() == 0
    }

    pub(super) fn wrong_terms(&self) -> usize {
        self.cases.iter().map(|case| case.difference().len()).sum()
    }
}

/// Whether `expr` is a sum of single integrals up to `time`, of nothing but the Ω's and D_I.
fn is_recursion(expr: &Expr, time: &str) -> bool {
    let is_foreign = |part: &Expr, variable: &str| match &part.node {
        Node::Name(name) => {
            let is_matrix = matches!(Symbol::of(name), Some(Symbol::Magnus(_) | Symbol::Generator));
            !is_matrix || name.dots > 0 || name.time.as_ref().is_some_and(|own| own != variable)
        }
        Node::Integral { .. }
        | Node::Derivative { .. }
        | Node::At { .. }
        | Node::Matrix
        | Node::Entry(..) => true,
        _ => false,
    };
    match &expr.node {
        Node::Integral { variable, lower, upper } => {
            lower == "0"
                && upper == time
                && !expr.operands[0].any(&|part| is_foreign(part, variable))
        }
        Node::Number(_) | Node::Sum | Node::Signed(_) | Node::Product | Node::Reciprocal => {
            expr.operands.iter().all(|operand| is_recursion(operand, time))
        }
        _ => false,
    }
}

/// Compares for each sign and orientation that the formula depends on.
fn compare<'a>(
    subject: &Subject,
    right: &Expr,
    claim: Claim,
    context: Context<'a>,
) -> Result<Reading<'a>, Diagnostic> {
    let in_case = |upper, orientation| {
        Comparison::new(
            subject,
            right,
            claim,
            Context { case: Case { upper, orientation }, ..context },
        )
    };
    let own = match subject.symbol {
        Symbol::Perturbation { orientation: Orientation::Arrow(s), .. } => Some(s),
        _ => None,
    };
    let s = own.unwrap_or(1);
    let mut cases = vec![in_case(true, s)?];
    let [by_sign, by_orientation] = [cases[0].varies[0], cases[0].varies[1] && own.is_none()];
    for (upper, s, applies) in
        [(false, s, by_sign), (true, -s, by_orientation), (false, -s, by_sign && by_orientation)]
    {
        if applies {
            cases.push(in_case(upper, s)?);
        }
    }
    Ok(Reading { cases, note: None })
}
