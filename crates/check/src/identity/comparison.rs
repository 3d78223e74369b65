//! Holds a printed side against the true one in the free algebra, as far as it claims to be right.

use epicycle_symbolic::Coefficient;
use epicycle_symbolic::shared::latex;

use super::evaluator::{Evaluator, is_ordering};
use super::words::{Factor, Word, Words};
use crate::limits;
use crate::report::Discrepancy;
use crate::ruling::Ruling;
use crate::source::Diagnostic;
use crate::syntax::{Expr, Name, Node};
use crate::tex::Function;

/// The most terms of a difference that are shown.
const TERMS_SHOWN: usize = 24;

/// All about an identity but its right side.
pub(super) struct Sides<'a> {
    pub(super) truth: Words,
    /// How the left side and each operator are printed.
    pub(super) left: &'a str,
    pub(super) letters: &'a [String],
    /// Of the left side, unless it is a whole series.
    pub(super) degree: Option<usize>,
    /// The degree of a name.
    pub(super) order_of: &'a dyn Fn(&Name) -> usize,
    pub(super) is_truncated: bool,
    /// A symbol that may be printed to count the degree.
    pub(super) counter: Option<char>,
}

pub(super) fn compare(
    sides: &Sides,
    right: &Expr,
    evaluator: &mut Evaluator,
) -> Result<Ruling, Diagnostic> {
    let here = |reason: String| right.span.diagnostic(reason);
    let (printed, mut truth) = (
        evaluator.value(right)?.in_simplices().map_err(here)?,
        sides.truth.in_simplices().map_err(here)?,
    );
    if let Some(counter) = sides
        .counter
        .filter(|counter| printed.0.keys().any(|word| word.scalars.contains_key(counter)))
    {
        truth = truth.map(|word| {
            let mut word = word.clone();
            word.scalars
                .extend((!word.factors.is_empty()).then_some((counter, word.factors.len() as i32)));
            Some(word)
        });
    }
    let shown = printed_degree(right, sides.order_of, evaluator)?;
    let (symbol, stated) = remainder(right, sides, evaluator)?.unzip();
    let symbol = symbol.flatten().filter(|symbol| Some(*symbol) != sides.counter);
    let through = match (sides.degree, stated) {
        (Some(degree), _) => degree.max(shown),
        (_, Some(stated)) => stated,
        _ if right.any_name(is_ordering) && !sides.is_truncated => limits::DEGREE,
        _ => shown,
    };
    if through.max(shown) > limits::DEGREE {
        return right.span.fault(format!(
            "generic identities are checked through the limit of order {}",
            limits::DEGREE
        ));
    }
    let order = |word: &Word| {
        symbol.map_or(word.factors.len() as i32, |symbol| {
            word.scalars.get(&symbol).copied().unwrap_or(0)
        })
    };
    let is_compared = |word: &Word| sides.degree.is_some() || order(word) <= through as i32;
    let mut difference = printed.plus(&(-1).into(), &truth).filtered(is_compared);
    let (mut notes, mut through) = (Vec::new(), through as i32);
    // Before dots, the last order may be printed for only some of the operators.
    let content = |word: &Word| {
        (0..sides.letters.len())
            .map(|letter| word.factors.iter().filter(|own| **own == Factor::Letter(letter)).count())
            .collect::<Vec<_>>()
    };
    let is_left_out = |word: &Word| {
        order(word) == through && printed.0.keys().all(|own| content(own) != content(word))
    };
    let has_last_order = printed.0.keys().any(|word| order(word) == through);
    if stated.is_none()
        && sides.letters.len() > 1
        && has_last_order
        && !difference.0.is_empty()
        && difference.0.keys().all(is_left_out)
    {
        notes.push(format!("the printed terms of order {through} are right, but more of that order are left to the dots"));
        (difference, through) = (Words::default(), through - 1);
    }
    if sides.degree.is_none() && !sides.is_truncated && !right.any_name(is_ordering) {
        notes.push(format!("no O(…) is given, so this is taken for a series through order {through}, the highest printed"));
    }
    let discrepancy = difference.0.keys().map(order).min().map(|lowest| {
        let difference = terms(&difference.filtered(|word| order(word) == lowest), sides.letters);
        let more = (difference.len() > TERMS_SHOWN).then(|| r"+ \cdots".to_owned());
        let difference =
            Vec::from_iter(difference.into_iter().take(TERMS_SHOWN).chain(more)).join(" ");
        let mut corrected = terms(&truth.filtered(is_compared), sides.letters);
        corrected.extend(sides.degree.is_none().then(|| r"+ \cdots".to_owned()));
        Discrepancy::plain(lowest, difference, sides.left, &corrected)
    });
    Ok(Ruling { through: sides.degree.is_none().then_some(through), notes, discrepancy })
}

/// The highest degree that is printed, before anything cancels or an exponential is expanded.
fn printed_degree(
    expr: &Expr,
    order_of: &dyn Fn(&Name) -> usize,
    evaluator: &mut Evaluator,
) -> Result<usize, Diagnostic> {
    let mut all = || {
        expr.operands
            .iter()
            .map(|operand| printed_degree(operand, order_of, evaluator))
            .collect::<Result<Vec<_>, _>>()
    };
    Ok(match &expr.node {
        Node::Name(name) => order_of(name),
        Node::Call(Function::Order) => 0,
        Node::Product | Node::Commutator | Node::Anticommutator => all()?.iter().sum(),
        Node::Power => {
            all()?[0].saturating_mul(evaluator.integer(&expr.operands[1])?.unsigned_abs() as usize)
        }
        _ => all()?.into_iter().max().unwrap_or(0),
    })
}

/// The order below an O(…), and the symbol that it counts unless that is an operator.
fn remainder(
    expr: &Expr,
    sides: &Sides,
    evaluator: &mut Evaluator,
) -> Result<Option<(Option<char>, usize)>, Diagnostic> {
    if expr.node != Node::Call(Function::Order) {
        return expr
            .operands
            .iter()
            .find_map(|operand| remainder(operand, sides, evaluator).transpose())
            .transpose();
    }
    let argument = expr.operands[0].unbracketed();
    let (base, power) = match (&argument.node, &argument.operands[..]) {
        (Node::Power, [base, exponent]) => (base, evaluator.integer(exponent)?),
        _ => (argument, 1),
    };
    match (base.name(), usize::try_from(power - 1)) {
        (Some(name), Ok(below)) if (sides.order_of)(name) == 1 => Ok(Some((None, below))),
        (Some(name), Ok(below))
            if name.is(name.letter)
                && sides.counter.is_none_or(|counter| counter == name.letter) =>
        {
            Ok(Some((Some(name.letter), below)))
        }
        _ => expr
            .span
            .fault("this O(…) must be a power of the operator, or of the symbol that counts it"),
    }
}

/// Each term in LaTeX, with its sign.
fn terms(words: &Words, letters: &[String]) -> Vec<String> {
    let term = |(word, Coefficient { re, im }): (&Word, &Coefficient)| {
        let parts = [(re, ""), (im, "i")].into_iter().filter(|(part, _)| !part.is_zero());
        let mut text = Vec::from_iter(parts.map(|(part, unit)| {
            let is_negative = part.sign() == dashu_int::Sign::Negative;
            format!(
                "{} {}",
                if is_negative { '-' } else { '+' },
                latex::multiple(&if is_negative { -part } else { part.clone() }, unit)
            )
        }));
        if text.len() > 1 {
            text = vec![format!("+ ({})", text.join(" "))];
        }
        text.extend(word.scalars.iter().map(|(symbol, power)| {
            latex::raised(
                &symbol.to_string().replace('ħ', r"\hbar").replace('ε', r"\epsilon"),
                *power,
            )
        }));
        let is_integrated = word.factors.iter().any(|factor| matches!(factor, Factor::Below(_)));
        text.extend(
            (0..word.factors.len())
                .filter(|_| is_integrated)
                .map(|depth| latex::integral(&latex::time(depth), depth)),
        );
        text.extend(word.factors.iter().zip(word.ranks()).map(|(factor, rank)| match factor {
            Factor::Letter(letter) => letters[*letter].clone(),
            _ => format!("{}({})", letters[0], latex::time(rank)),
        }));
        text.join(" ")
    };
    let mut all = Vec::from_iter(&words.0);
    all.sort_by_key(|(word, _)| word.factors.len());
    all.into_iter().map(term).collect()
}
