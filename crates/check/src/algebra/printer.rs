//! One term as LaTeX.
//!
//! The parts are spelt by the symbolic crate. Their arrangement is the checker's own, because its
//! terms hold quotients, conjugates and matrices, which no derived series does.

use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use epicycle_symbolic::Coefficient;
use epicycle_symbolic::shared::latex::{self, derivative, raised};

use super::calculus::in_time_derivatives;
use super::{Atom, Basis, Monomial, Quantity, Time, Value};

/// The variables to print in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// uₙ.
    Compact,
    /// θ, λ and their time derivatives.
    Paper,
}

#[derive(Clone, Copy)]
pub(super) struct Printer {
    pub(super) style: Style,
    /// Whether exponents are written with ± and ∓.
    pub(super) both_signs: bool,
    /// How many integral signs are open.
    pub(super) depth: usize,
}

impl Printer {
    /// One term for the real and one for the imaginary part of `number`.
    pub(super) fn terms(
        self,
        monomial: &Monomial,
        number: &Coefficient,
        alternates: bool,
    ) -> Vec<String> {
        let parts = [(&number.re, ""), (&number.im, "i")].into_iter();
        let term = |(part, unit): (&RBig, &str)| {
            let sign = [["+", "-"], ["\\pm", "\\mp"]][usize::from(alternates)];
            let product = self.product(monomial);
            let size = magnitude(part, unit, product.is_empty());
            let words = [sign[usize::from(*part < RBig::ZERO)], &size, &product];
            words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
        };
        parts.filter(|(part, _)| !part.is_zero()).map(term).collect()
    }

    fn product(self, monomial: &Monomial) -> String {
        let (mut above, mut below, mut after) = (Vec::new(), Vec::new(), Vec::new());
        // In the paper's variables, u₀ joins the fraction.
        let value = Value::term(monomial.clone(), Coefficient::ONE).substitute(|atom, power| {
            let &Atom::At(time, Quantity::Adiabaticity(0)) = atom else { return None };
            let part = |quantity, power| Value::power_of(Atom::At(time, quantity), power);
            let is_paired = monomial.power(&Atom::Conjugate(atom.clone().into())) == power;
            (self.style == Style::Paper && !is_paired)
                .then(|| &part(Quantity::Theta(1), power) * &part(Quantity::Lambda(0), -power))
        });
        let monomial = value.monomials().next().unwrap_or(monomial);
        for (atom, power) in monomial.factors() {
            let conjugate = Atom::Conjugate(atom.clone().into());
            match atom {
                Atom::Conjugate(original) if monomial.power(original) == *power => {}
                _ if monomial.power(&conjugate) == *power => {
                    after
                        .push(raised(&format!("\\left|{}\\right|", self.atom(atom, 1)), 2 * power));
                }
                Atom::At(_, Quantity::Theta(_) | Quantity::Lambda(_) | Quantity::Coupling)
                | Atom::Gamma
                | Atom::Duration => {
                    let side = if *power > 0 { &mut above } else { &mut below };
                    side.push(self.atom(atom, power.abs()));
                }
                _ => after.push(self.atom(atom, *power)),
            }
        }
        if !below.is_empty() {
            let top = if above.is_empty() { "1".into() } else { above.join(" ") };
            above = vec![latex::fraction(top, below.join(" "))];
        }
        above.extend(after);
        above.extend(match monomial.basis() {
            Basis::One => Vec::new(),
            Basis::Word(word) => (word.chunk_by(u8::eq))
                .map(|run| raised(&letter(run[0]), run.len() as i32))
                .collect(),
            pauli => vec![format!("\\sigma_{}", axis(pauli))],
        });
        above.join(" ")
    }

    fn atom(self, atom: &Atom, power: i32) -> String {
        let base = match atom {
            Atom::Gamma => "\\Gamma".into(),
            Atom::Duration => "t_f".into(),
            Atom::IntegralSign => "\\int_0^t \\mathrm{d}t\\,".into(),
            Atom::Epsilon => "\\epsilon".into(),
            Atom::Remainder(order) => latex::remainder("(\\Gamma t_f)", *order),
            Atom::Conjugate(atom) => format!("\\overline{{{}}}", self.atom(atom, 1)),
            Atom::At(time, quantity) => return self.quantity(quantity, *time, power),
        };
        raised(&base, power)
    }

    fn quantity(self, quantity: &Quantity, time: Time, power: i32) -> String {
        let t = if time == Time::START { "0".into() } else { latex::time(self.depth) };
        let exponential = |signs: [&str; 2], rest: String| {
            let size = if power.abs() == 1 { String::new() } else { power.abs().to_string() };
            format!("e^{{{}{size}{rest}}}", signs[usize::from(power < 0)])
        };
        let gain = format!("\\left|\\mathrm{{Im}}\\,\\Lambda({t})\\right|");
        let base = match quantity {
            Quantity::Adiabaticity(n) if self.style == Style::Compact => format!("u_{{{n}}}({t})"),
            Quantity::Adiabaticity(_) | Quantity::LogDerivative(_) => {
                let value = in_time_derivatives(quantity)
                    .and_then(|value| value.moved(Time::NOW, time).ok());
                let value = value.unwrap_or_default();
                let terms =
                    value.terms().rev().flat_map(|(m, number)| self.terms(m, number, false));
                let sum = without_first_plus(&terms.collect::<Vec<_>>().join(" "));
                if value.len() == 1 && power == 1 { sum } else { format!("\\left({sum}\\right)") }
            }
            Quantity::Theta(n) => format!("{}({t})", derivative("\\theta", (*n).into())),
            Quantity::Lambda(n) => format!("{}({t})", derivative("\\lambda", (*n).into())),
            Quantity::Detuning => format!("\\left(\\Delta({t}) + \\frac{{i\\Gamma}}{{2}}\\right)"),
            Quantity::Coupling => format!("g({t})"),
            Quantity::DetuningControl => format!("\\Delta_c({t})"),
            Quantity::CouplingControl => format!("g_c({t})"),
            Quantity::Magnus(k, pauli) => format!("f_{}^{{({k})}}({t})", axis(pauli)),
            Quantity::DynamicalPhase => format!("\\Lambda({t})"),
            Quantity::GainExponent => gain,
            Quantity::Integral(integrand) => {
                let inner = Self { depth: self.depth + 1, ..self };
                let per_time = &Value::term((**integrand).clone(), Coefficient::ONE)
                    * &Value::now(Quantity::Lambda(0), 1);
                let body: String = per_time.monomials().map(|m| inner.product(m)).collect();
                format!("\\left({} {body}\\right)", latex::integral(&t, self.depth))
            }
            Quantity::PhaseFactor => {
                let signs = if self.both_signs { ["\\pm ", "\\mp "] } else { ["", "-"] };
                return exponential(signs, format!("i\\Lambda({t})"));
            }
            Quantity::AngleFactor => return exponential(["", "-"], format!("i\\theta({t})")),
            Quantity::Gain => return exponential(["", "-"], gain),
            Quantity::Exponential(of) => {
                let exponent = Monomial::new(Basis::One, [(Atom::At(time, of.1.clone()), 1)]);
                let terms = self.terms(&exponent, &(&of.0 * &i64::from(power).into()), false);
                return format!("e^{{{}}}", without_first_plus(&terms.join(" ")));
            }
        };
        raised(&base, power)
    }
}

pub(super) fn without_first_plus(sum: &str) -> String {
    let sum = sum.trim_start();
    if sum.is_empty() { "0".into() } else { sum.strip_prefix("+ ").unwrap_or(sum).into() }
}

/// |`number`| times `unit`. A 1 is printed only if it `stands_alone`.
fn magnitude(number: &RBig, unit: &str, stands_alone: bool) -> String {
    let size = number.clone().abs();
    if size.is_one() && !stands_alone { unit.to_owned() } else { latex::multiple(&size, unit) }
}

fn axis(pauli: &Basis) -> char {
    match pauli {
        Basis::Plus => '+',
        Basis::Minus => '-',
        _ => 'z',
    }
}

fn letter(k: u8) -> String {
    if k == 0 { "D_I(t)".into() } else { format!("\\Omega_{{{k}}}(t)") }
}
