//! Holds one printed right side against the derived left side, as far as it claims to be right.
//!
//! Both are expanded in the canonical form, to a higher working order each time, until they are known
//! through the order that the formula states in an O(…) or else shows. They are then subtracted.

use epicycle_symbolic::Coefficient;

use super::subject::Subject;
use crate::algebra::{Atom, Basis, Monomial, Quantity, Value};
use crate::limits;
use crate::meaning::{Context, Evaluator, Symbol};
use crate::source::Diagnostic;
use crate::syntax::{Expr, Node};
use crate::tex::Function;

/// The largest product of k and the order that is derived at once.
const SHORT_DERIVATION: i32 = 100;

/// What a right side claims if it has no O(…).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    /// To be exact, because an earlier step is.
    Exact,
    /// To be right through the highest order that it prints, unless it holds an exact integral.
    Printed,
    /// To be right up to a constant factor.
    Proportional,
}

/// A printed and a true value, in one case.
pub(super) struct Comparison<'a> {
    /// The context in which the printed value was computed.
    pub(super) context: Context<'a>,
    pub(super) printed: Value,
    pub(super) reference: Value,
    pub(super) coverage: Coverage,
    /// Whether the values depend on the sign, and on the orientation.
    pub(super) varies: [bool; 2],
}

/// The terms that a formula claims to give: those that no O(…) absorbs, up to its order.
pub(super) struct Coverage {
    /// The highest order that is compared, unless all are.
    pub(super) through: Option<i32>,
    pub(super) remainders: Vec<Monomial>,
    pub(super) dimension: i32,
    /// In the long-time limit, the sign of Im Λ and the power of the gain that leads.
    pub(super) leading_growth: Option<(i32, i32)>,
}

impl Coverage {
    pub(super) fn holds(&self, monomial: &Monomial) -> bool {
        let absorbs = |remainder: &Monomial| {
            remainder.order() <= monomial.order()
                && [monomial.basis(), &Basis::One].contains(&remainder.basis())
                && self
                    .leading_growth
                    .is_none_or(|(gain, _)| monomial.growth(gain) <= remainder.growth(gain))
        };
        let is_compared = self.through.is_none_or(|through| monomial.order() <= through)
            && self.leading_growth.is_none_or(|(gain, leading)| monomial.growth(gain) >= leading)
            && !self.remainders.iter().any(absorbs);
        !monomial.is_remainder() && (is_compared || monomial.dimension() != self.dimension)
    }

    pub(super) fn part_of(&self, value: &Value) -> Value {
        value.filtered(|monomial| self.holds(monomial)).taken_as_exact()
    }

    /// The order that the formula states or shows.
    pub(super) fn stated_order(&self) -> Option<i32> {
        self.remainders.iter().map(|remainder| remainder.order() - 1).chain(self.through).min()
    }
}

impl<'a> Comparison<'a> {
    pub(super) fn new(
        subject: &Subject,
        right: &Expr,
        claim: Claim,
        context: Context<'a>,
    ) -> Result<Self, Diagnostic> {
        let mut varies = [false; 2];
        let (low_order, _) = evaluate(&subject.left, context, &mut varies, |low_order| {
            // The long-time limit needs its leading term, and the others only whether they are exact.
            low_order.known_below().filter(|_| low_order.is_empty() && subject.is_long_time())
        })?;
        let gain = context.reference.gain(context.case.orientation);
        let leading = low_order.monomials().map(|monomial| monomial.growth(gain)).max();
        let leading_growth =
            leading.filter(|_| subject.is_long_time()).map(|leading| (gain, leading));

        let stated = stated_orders(right, context)?;
        let through = |printed: &Value| {
            let remainders = || printed.monomials().filter(|monomial| monomial.is_remainder());
            let is_too_small = leading_growth.is_some_and(|(gain, leading)| {
                remainders().all(|remainder| remainder.growth(gain) < leading)
            });
            let is_exact = printed.known_below().is_none();
            match remainders().map(Monomial::order).max() {
                // A remainder without the gain absorbs nothing, so look for what it leaves.
                Some(order) => Some(if is_too_small { order + 1 } else { order - 1 }),
                // The remainder lies past what is known so far.
                None if stated.is_some() && !is_exact => printed.known_below(),
                None if is_exact && low_order.known_below().is_none() => None,
                None if is_exact && claim != Claim::Exact && !printed.is_empty() => printed
                    .monomials()
                    .next_back()
                    .map(|highest| highest.order().max(printed.nominal_order).max(0)),
                // An exact formula is compared well past the order of its highest printed factor.
                None => Some(
                    printed.nominal_order.max(low_order.nominal_order).max(4).saturating_add(2),
                ),
            }
        };
        let first_try =
            Context { order: stated.unwrap_or(1).clamp(1, limits::ORDER + 1), ..context };
        let (mut printed, context) = evaluate(right, first_try, &mut varies, through)?;
        let through = through(&printed);
        let remainders: Vec<_> =
            printed.monomials().filter(|m| m.is_remainder()).cloned().collect();
        if remainders.iter().any(|remainder| remainder.order() < 1) {
            return right
                .span
                .fault("its O(…) does not become small for slow loops, so it states no order");
        }

        let coverage = |through| Coverage {
            through,
            remainders: remainders.clone(),
            dimension: subject.is_frequency().into(),
            leading_growth,
        };
        // A long derivation is not begun if a short one already shows a fault.
        let is_long = |through: &i32| matches!(subject.symbol, Symbol::Magnus(k) | Symbol::Coefficient(k, _) if k * through > SHORT_DERIVATION);
        for trial in [6, 10]
            .into_iter()
            .filter(|&trial| claim != Claim::Proportional && through.filter(is_long) > Some(trial))
        {
            let (reference, _) =
                evaluate(&subject.left, Context { order: trial, ..context }, &mut varies, |_| {
                    Some(trial)
                })?;
            let short = Self {
                context,
                printed: printed.clone(),
                reference,
                coverage: coverage(Some(trial)),
                varies,
            };
            if !short.difference().is_empty() {
                return Ok(short);
            }
        }

        // The factors of a product are needed to a lower order than it is.
        let order = through.filter(|_| !subject.is_long_time()).unwrap_or(1);
        let for_reference = Context { order, ..context };
        let (reference, _) = evaluate(&subject.left, for_reference, &mut varies, |_| through)
            .map_err(|fault| right.span.diagnostic(fault.text))?;
        if claim == Claim::Proportional {
            printed = in_proportion(printed, &low_order);
        }
        Ok(Self { context, printed, reference, coverage: coverage(through), varies })
    }

    /// Printed minus true.
    pub(super) fn difference(&self) -> Value {
        &self.coverage.part_of(&self.printed) - &self.coverage.part_of(&self.reference)
    }
}

/// Evaluates `expr` to ever higher orders, until it is known through the one that `needed` names.
fn evaluate<'a>(
    expr: &Expr,
    mut context: Context<'a>,
    varies: &mut [bool; 2],
    needed: impl Fn(&Value) -> Option<i32>,
) -> Result<(Value, Context<'a>), Diagnostic> {
    let past_limit = |order: i32| {
        expr.span.fault(format!(
            "checking this takes order {order}, past the limit of {}",
            limits::ORDER
        ))
    };
    loop {
        let mut evaluator = Evaluator::new(context);
        let value = evaluator.value(expr)?;
        varies[0] |= evaluator.used_sign;
        varies[1] |= evaluator.used_orientation;
        let shortfall = match (needed(&value), value.known_below()) {
            (Some(needed), _) if needed > limits::ORDER => return past_limit(needed),
            (Some(needed), Some(bound)) if bound <= needed => needed + 1 - bound,
            _ => return Ok((value, context)),
        };
        context.order += shortfall;
        if context.order > limits::ORDER + 2 {
            return past_limit(context.order);
        }
    }
}

/// The highest order in an O(…) of `expr`, if it has one.
fn stated_orders(expr: &Expr, context: Context) -> Result<Option<i32>, Diagnostic> {
    if expr.node == Node::Call(Function::Order) {
        return Ok(Evaluator::new(context).value(expr)?.lowest_order());
    }
    let highest = |so_far: Option<i32>, operand| Ok(so_far.max(stated_orders(operand, context)?));
    expr.operands.iter().try_fold(None, highest)
}

/// `printed` times the constant that brings it closest to the leading order of `reference`.
///
/// A mere power of t_f, as in ∝ 1/(Γt_f)², claims only the order and the growth.
fn in_proportion(printed: Value, reference: &Value) -> Value {
    let Some((first, number)) = printed.terms().next() else { return printed };
    let leading = reference.filtered(|monomial| Some(monomial.order()) == reference.lowest_order());
    let gains = |monomial: &Monomial| {
        let factors = monomial.factors().iter();
        factors
            .filter(|(atom, _)| matches!(atom, Atom::At(_, Quantity::Gain)))
            .cloned()
            .collect::<Vec<_>>()
    };
    let is_scaling = printed.len() == 1
        && first.factors().iter().all(|(atom, _)| {
            matches!(atom, Atom::Gamma | Atom::Duration | Atom::At(_, Quantity::Gain))
        });
    if is_scaling
        && leading.monomials().any(|own| own.order() == first.order() && gains(own) == gains(first))
    {
        return leading.taken_as_exact();
    }
    let ratio =
        reference.coefficient(first).zip(number.inverse()).map(|(own, inverse)| own * &inverse);
    printed.scaled(&ratio.unwrap_or(Coefficient::ONE))
}
