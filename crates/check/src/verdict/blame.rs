//! Finds the printed terms that account for a difference, and what would repair them.
//!
//! Terms of the wrong dimension come first. The rest is a greedy sparse fit, as in matching pursuit:
//! each step takes the change of one term, or of the factors of one sum's terms, that leaves the
//! fewest terms in the difference.

use std::collections::BTreeMap;

use epicycle_symbolic::Coefficient;

use super::comparison::Comparison;
use super::fit::{best_multiple, combination};
use super::repair::repairs;
use super::summand::Summand;
use crate::algebra::{Monomial, Style, Value};
use crate::meaning::Evaluator;
use crate::report::Suspect;
use crate::source::Source;
use crate::syntax::Expr;

const MOST_SUSPECTS: usize = 8;
/// How many of the likeliest terms are searched for a typo in each step.
const SHORTLIST: usize = 6;
/// The longest sum whose factors are solved for together.
const LONGEST_SUM: usize = 32;

struct Search<'s, 'a> {
    root: &'s Expr,
    comparison: &'s Comparison<'a>,
    source: &'s Source<'s>,
    evaluator: Evaluator<'a>,
    summands: Vec<Summand<'s>>,
    /// The part of each contribution that is compared.
    parts: Vec<Value>,
}

/// Changes to some terms, by their indices, and the difference that is left after them.
struct Explanation {
    diagnoses: Vec<(usize, String)>,
    left: Value,
}

/// The suspects, and whether their repairs make the difference vanish.
pub(super) fn suspects(
    root: &Expr,
    comparison: &Comparison,
    source: &Source,
) -> (Vec<Suspect>, bool) {
    let mut left = comparison.difference();
    let mut evaluator = Evaluator::new(comparison.context);
    let orders: Vec<i32> = left.monomials().map(Monomial::order).collect();
    let summands = Summand::all(root, &mut evaluator, |contribution| {
        contribution.is_empty()
            || contribution.monomials().any(|m| orders.binary_search(&m.order()).is_ok())
    });
    let parts =
        summands.iter().map(|summand| comparison.coverage.part_of(&summand.contribution)).collect();
    let mut search = Search { root, comparison, source, evaluator, summands, parts };

    let mut suspects = Vec::new();
    let mut is_repaired = true;
    for (index, excess) in search.dimension_errors().into_iter().take(MOST_SUSPECTS) {
        let mut diagnosis = format!("it has the wrong dimension, {}", describe_dimension(excess));
        let removed = &left - &search.parts[index];
        left = match search.typo(index, &left).filter(|typo| typo.left.len() < removed.len()) {
            Some(typo) => {
                diagnosis = format!("{diagnosis}; {}", typo.diagnoses[0].1);
                typo.left
            }
            None => {
                is_repaired = false;
                removed
            }
        };
        suspects.push(search.suspect(index, true, diagnosis));
    }
    while is_repaired && !left.is_empty() && suspects.len() < MOST_SUSPECTS {
        let Some(explanation) = search.explain(&left) else { break };
        let found = explanation.diagnoses.into_iter();
        suspects.extend(found.map(|(index, diagnosis)| search.suspect(index, false, diagnosis)));
        left = explanation.left;
    }
    if suspects.is_empty() {
        let vanishing = search.vanishing().into_iter().take(MOST_SUSPECTS);
        suspects.extend(
            vanishing.map(|index| search.suspect(index, false, "it is zero as printed".into())),
        );
    }
    suspects.sort_by_key(|suspect| suspect.line);
    (suspects, is_repaired && left.is_empty())
}

impl Search<'_, '_> {
    fn suspect(&self, index: usize, wrong_dimension: bool, diagnosis: String) -> Suspect {
        let (source, span) = (self.source, self.summands[index].expr.span);
        let (line, last_line, term) =
            (source.line(span), source.last_line(span), source.quote(span));
        Suspect { line, last_line, term, wrong_dimension, diagnosis }
    }

    /// The terms that bring in a wrong dimension, each with the powers of a frequency too many.
    fn dimension_errors(&self) -> Vec<(usize, i32)> {
        let excess =
            |monomial: &Monomial| monomial.dimension() - self.comparison.coverage.dimension;
        let first_excess = |part: &Value| part.monomials().map(excess).find(|&excess| excess != 0);
        let flawed: Vec<(usize, i32)> = (self.parts.iter().enumerate())
            .filter_map(|(index, part)| Some((index, first_excess(part)?)))
            .take(64 * MOST_SUSPECTS)
            .collect();
        let contains =
            |outer: usize, inner: usize| self.summands[outer].contains(&self.summands[inner]);
        let mut dimension_errors: Vec<(usize, i32)> = Vec::new();
        for &(index, powers) in &flawed {
            let is_all_wrong = self.parts[index].monomials().all(|monomial| excess(monomial) != 0);
            let is_innermost =
                !flawed.iter().any(|&(other, _)| other != index && contains(index, other));
            if (is_all_wrong || is_innermost)
                && !dimension_errors.iter().any(|&(outer, _)| contains(outer, index))
            {
                dimension_errors.push((index, powers));
            }
        }
        dimension_errors
    }

    /// The outermost terms that contribute nothing at any order.
    fn vanishing(&self) -> Vec<usize> {
        let mut found: Vec<usize> = Vec::new();
        for (index, summand) in self.summands.iter().enumerate().take(1024) {
            let is_new = || !found.iter().any(|&outer| self.summands[outer].contains(summand));
            if summand.contribution.lowest_order().is_none()
                && summand.expr.any_name(|_| true)
                && is_new()
            {
                found.push(index);
            }
        }
        found
    }

    /// The next step towards a vanishing `difference`, if there is one.
    fn explain(&mut self, difference: &Value) -> Option<Explanation> {
        // The terms by how much of the difference another factor in front of them removes.
        let mut ranked: Vec<(usize, isize, Coefficient)> = (self.parts.iter().enumerate())
            .filter_map(|(index, part)| {
                best_multiple(part, difference).map(|(gain, share)| (index, gain, share))
            })
            .collect();
        ranked.sort_by_key(|&(index, gain, _)| (-gain, self.summands[index].expr.span.len()));
        let &(first, gain, ref share) = ranked.first()?;
        let mut best = self.rescaled(&[(first, share.clone())], difference);
        if best.left.is_empty() {
            // Terms that are multiples of each other cannot be told apart.
            let is_rival = |&&(index, own, _): &&(usize, isize, Coefficient)| {
                own == gain && !self.summands[index].contains(&self.summands[first])
            };
            let rivals = ranked[1..].iter().filter(is_rival).take(3);
            best.diagnoses.extend(rivals.map(|(index, _, share)| {
                (
                    *index,
                    format!(
                        "{}, unless another of these terms is at fault",
                        describe_factor(share)
                    ),
                )
            }));
            return Some(best);
        }
        let typos =
            ranked.iter().take(SHORTLIST).filter_map(|&(index, ..)| self.typo(index, difference));
        let typo = typos.min_by_key(|typo| typo.left.len());
        let lowest =
            difference.filtered(|monomial| Some(monomial.order()) == difference.lowest_order());
        let together =
            [difference, &lowest].into_iter().find_map(|target| self.within_one_sum(target));
        let together = together.map(|shares| self.rescaled(&shares, difference));
        if gain < self.parts[first].len() as isize {
            best.diagnoses[0].1 = "it overlaps most with the difference".into();
        }
        let choices = typo.into_iter().chain(together).chain([best]);
        choices
            .min_by_key(|choice| choice.left.len())
            .filter(|choice| choice.left.len() < difference.len())
    }

    /// Takes the given share of each term's contribution out of `difference`.
    fn rescaled(&self, shares: &[(usize, Coefficient)], difference: &Value) -> Explanation {
        let take = |left: Value, (index, share): &(usize, Coefficient)| {
            &left - &self.parts[*index].scaled(share)
        };
        let diagnoses =
            shares.iter().map(|(index, share)| (*index, describe_factor(share))).collect();
        Explanation { diagnoses, left: shares.iter().fold(difference.clone(), take) }
    }

    /// The single change to a term that leaves least of `difference`, if it beats dropping the term.
    fn typo(&mut self, index: usize, difference: &Value) -> Option<Explanation> {
        let (summand, coverage) = (&self.summands[index], &self.comparison.coverage);
        let removed = difference - &self.parts[index];
        let tried =
            repairs(summand.expr, self.comparison.context.time).into_iter().filter_map(|repair| {
                let contribution =
                    summand.contribution_of(&repair.term, self.root, &mut self.evaluator)?;
                Some((&removed + &coverage.part_of(&contribution), repair))
            });
        let (left, repair) = tried.min_by_key(|(left, _)| left.len())?;
        let name =
            |&place| format!("{} on line {}", self.source.quote(place), self.source.line(place));
        let parts: Vec<String> = repair.places.iter().map(name).collect();
        let diagnosis = format!("{} {}", parts.join(" and "), repair.advice);
        (left.len() < removed.len())
            .then(|| Explanation { diagnoses: vec![(index, diagnosis)], left })
    }

    /// The fewest terms of one sum whose contributions combine to `target`, with their shares.
    fn within_one_sum(&self, target: &Value) -> Option<Vec<(usize, Coefficient)>> {
        let mut sums: BTreeMap<&[usize], Vec<usize>> = BTreeMap::new();
        let orders = target.lowest_order()?..=target.monomials().next_back()?.order();
        for (index, summand) in self.summands.iter().enumerate() {
            if self.parts[index].monomials().any(|monomial| orders.contains(&monomial.order())) {
                sums.entry(summand.sum()).or_default().push(index);
            }
        }
        let solutions =
            sums.values().filter(|terms| terms.len() <= LONGEST_SUM).filter_map(|terms| {
                let shares = combination(terms.iter().map(|&index| &self.parts[index]), target)?;
                Some(
                    terms
                        .iter()
                        .copied()
                        .zip(shares)
                        .filter(|(_, share)| !share.is_zero())
                        .collect(),
                )
            });
        solutions.min_by_key(Vec::len)
    }
}

/// What it means for a term that `share` of it is in the difference.
fn describe_factor(share: &Coefficient) -> String {
    match &Coefficient::ONE - share {
        factor if factor.is_zero() => "the derived formula has no such term".into(),
        factor if factor == (-1).into() => "it has the wrong sign".into(),
        factor => format!("it should be multiplied by {}", Value::from(factor).latex(Style::Paper)),
    }
}

fn describe_dimension(excess: i32) -> String {
    let unit = if excess > 0 { "a frequency" } else { "a time" };
    match excess.abs() {
        1 => format!("off by {unit}"),
        power => format!("off by {unit} to the power {power}"),
    }
}
