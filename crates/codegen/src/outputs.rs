//! Choosing a kernel's outputs so that they fill the entries of a list of matrices.

use std::borrow::Cow;
use std::collections::BTreeMap;

use dashu_ratio::RBig;
use epicycle_kernel::Entry;
use epicycle_symbolic::{Matrix, Polynomial, Term, Variable};

#[derive(Default)]
pub(crate) struct Outputs<'a> {
    pub(crate) named: Vec<(String, Cow<'a, Polynomial>)>,
    pub(crate) entries: Vec<Entry>,
}

impl<'a> Outputs<'a> {
    /// Fills the entries of `terms`, with an output for each power of E if `by_phase`.
    ///
    /// An entry that is a real multiple of an output needs no new one.
    pub(crate) fn fill(&mut self, terms: &'a [Matrix], by_phase: bool) {
        for (term, matrix) in (1..).zip(terms) {
            for (place, value) in matrix.entries().iter().enumerate() {
                let (row, column) = (place / matrix.dimension(), place % matrix.dimension());
                let parts = if by_phase { split(value) } else { vec![(0, Cow::Borrowed(value))] };
                for (phase, part) in parts.into_iter().filter(|(_, part)| !part.is_zero()) {
                    let power = if by_phase { format!(" E^{phase}") } else { String::new() };
                    let name = format!("{term}({},{}){power}", row + 1, column + 1);
                    let (output, factor) = self.find_or_add(name, part);
                    self.entries.push(Entry { term, row, column, output, factor, phase });
                }
            }
        }
    }

    fn find_or_add(&mut self, name: String, value: Cow<'a, Polynomial>) -> (usize, f64) {
        let ratios = self.named.iter().map(|(_, output)| exact_ratio(&value, output));
        ratios.enumerate().find_map(|(output, ratio)| Some((output, ratio?))).unwrap_or_else(|| {
            self.named.push((name, value));
            (self.named.len() - 1, 1.0)
        })
    }
}

/// The coefficient of each power of E.
fn split<'a>(value: &Polynomial) -> Vec<(i32, Cow<'a, Polynomial>)> {
    let mut parts: BTreeMap<i32, Vec<Term>> = BTreeMap::new();
    for Term { monomial, coefficient } in value.terms() {
        let phase = monomial.power_of(&Variable::Phase);
        let monomial = monomial.times(&Variable::Phase, -phase);
        parts.entry(phase).or_default().push(Term { monomial, coefficient: coefficient.clone() });
    }
    parts
        .into_iter()
        .map(|(phase, terms)| (phase, Cow::Owned(terms.into_iter().collect())))
        .collect()
}

/// a/b, if that is a real number which an `f64` holds exactly.
fn exact_ratio(a: &Polynomial, b: &Polynomial) -> Option<f64> {
    let (first_a, first_b) = (a.terms().first()?, b.terms().first()?);
    if a.terms().len() != b.terms().len() || first_a.monomial != first_b.monomial {
        return None;
    }
    let ratio = &first_a.coefficient * &first_b.coefficient.inverse()?;
    let rounded = ratio.re.to_f64().value();
    let agree = |(a, b): (&Term, &Term)| {
        a.monomial == b.monomial && a.coefficient == &b.coefficient * &ratio
    };
    let exact = ratio.im.is_zero() && RBig::try_from(rounded).is_ok_and(|back| back == ratio.re);
    (exact && a.terms().iter().zip(b.terms()).all(agree)).then_some(rounded)
}
