//! Values as LaTeX that the reader takes back.

use dashu_ratio::RBig;
use epicycle_symbolic::Coefficient;

use super::{Atom, Basis, Monomial, Quantity, Time, Value};

/// The variables to print in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// uₙ.
    Compact,
    /// θ, λ and their time derivatives.
    Paper,
}

impl Value {
    /// It on one line.
    pub(crate) fn latex(&self, style: Style) -> String {
        without_first_plus(&latex_terms(self, None, style).unwrap_or_default().join(" "))
    }
}

/// The terms of `value`, each with its sign.
///
/// If `lower` is given, the two are joined with ± and ∓, where that is possible.
pub(crate) fn latex_terms(
    value: &Value,
    lower: Option<&Value>,
    style: Style,
) -> Option<Vec<String>> {
    let value = legible(value);
    let mirrored = lower.map(|lower| {
        legible(lower).substitute(|atom, power| {
            matches!(atom, Atom::At(_, Quantity::Phase))
                .then(|| Value::power_of(atom.clone(), -power))
        })
    });
    if mirrored.as_ref().is_some_and(|mirrored| mirrored.len() != value.len()) {
        return None;
    }
    let printer = Printer { style, both_signs: lower.is_some(), depth: 0 };
    let mut terms = Vec::new();
    for (monomial, number) in value.terms() {
        let alternates = match &mirrored {
            Some(mirrored) => match mirrored.coefficient(monomial)? {
                same if same == number => false,
                opposite if *opposite == -number => true,
                _ => return None,
            },
            None => false,
        };
        terms.extend(printer.terms(monomial, number, alternates));
    }
    Some(terms)
}

/// Terms on rows that fit a page, for an `align` environment.
pub(crate) fn latex_rows(terms: &[String]) -> String {
    const WIDTH: usize = 260;
    let mut text = String::new();
    let mut width = 0;
    for term in terms {
        if width > 0 && width + term.len() > WIDTH {
            text += " \\\\\n  &\\quad";
            width = 0;
        }
        text.extend([" ", term]);
        width += term.len();
    }
    without_first_plus(&text)
}

fn without_first_plus(sum: &str) -> String {
    let sum = sum.trim_start();
    if sum.is_empty() { "0".into() } else { sum.strip_prefix("+ ").unwrap_or(sum).into() }
}

/// Trades e^{2iθ} for Δ and g, and, if ℓₙ occurs, all uₙ and ℓₙ for derivatives of θ and λ.
fn legible(value: &Value) -> Value {
    let is_drift = |(atom, _): &(Atom, i32)| matches!(atom, Atom::At(_, Quantity::Drift(_)));
    let drifts = value.monomials().any(|monomial| monomial.factors().iter().any(is_drift));
    value.substitute(|atom, power| {
        let Atom::At(time, quantity) = atom else { return None };
        let (base, power) = match quantity {
            Quantity::Angle if power % 2 == 0 => {
                let i = &Coefficient::I * &i64::from(power.signum()).into();
                let sum = &Value::now(Quantity::Hopping, 1).scaled(&i)
                    - &Value::now(Quantity::Detuning, 1);
                (&sum * &Value::now(Quantity::Lambda(0), -1), power.abs() / 2)
            }
            Quantity::Coupling(_) | Quantity::Drift(_) if drifts => (spelt_out(quantity)?, power),
            _ => return None,
        };
        let base =
            if power < 0 { base.single().and(base.split_for_division().ok())?.0 } else { base };
        // Past a small power, the expansion is long and helps nobody.
        (power.abs() <= 8).then(|| base.pow(power.unsigned_abs()).moved(Time::NOW, *time).ok())?
    })
}

/// uₙ or ℓₙ in terms of the time derivatives of θ and λ.
fn spelt_out(quantity: &Quantity) -> Option<Value> {
    let per_rate = |value: &Value, power: i32| value * &Value::now(Quantity::Lambda(0), -power);
    let drift = per_rate(&Value::now(Quantity::Lambda(1), 1), 2);
    let (first, count) = match *quantity {
        Quantity::Coupling(n) => (per_rate(&Value::now(Quantity::Theta(1), 1), 1), n),
        Quantity::Drift(n) => (drift.clone(), n),
        _ => return None,
    };
    (0..count).try_fold(first, |value, _| {
        let next = per_rate(&value.differentiate(Time::NOW).ok()?, 1);
        let is_drift = |atom: &Atom| *atom == Atom::At(Time::NOW, Quantity::Drift(0));
        Some(next.substitute(|atom, _| is_drift(atom).then(|| drift.clone())))
    })
}

#[derive(Clone, Copy)]
struct Printer {
    style: Style,
    /// Whether exponents are written with ± and ∓.
    both_signs: bool,
    /// How many integral signs are open.
    depth: usize,
}

impl Printer {
    /// One term for the real and one for the imaginary part of `number`.
    fn terms(self, monomial: &Monomial, number: &Coefficient, alternates: bool) -> Vec<String> {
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
            let &Atom::At(time, Quantity::Coupling(0)) = atom else { return None };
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
                Atom::At(_, Quantity::Theta(_) | Quantity::Lambda(_) | Quantity::Hopping)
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
            above = vec![format!("\\frac{{{top}}}{{{}}}", below.join(" "))];
        }
        above.extend(after);
        above.extend(match monomial.basis() {
            Basis::One => Vec::new(),
            Basis::Word(word) => (word.chunk_by(u8::eq))
                .map(|run| raised(&format!("\\Omega_{{{}}}(t)", run[0]), run.len() as i32))
                .collect(),
            pauli => vec![format!("\\sigma_{}", axis(pauli))],
        });
        above.join(" ")
    }

    fn atom(self, atom: &Atom, power: i32) -> String {
        let base = match atom {
            Atom::Gamma => "\\Gamma".into(),
            Atom::Duration => "t_f".into(),
            Atom::Counter => "\\epsilon".into(),
            Atom::Remainder(order) => {
                format!("\\mathcal{{O}}\\left[(\\Gamma t_f)^{{{}}}\\right]", -order)
            }
            Atom::Conjugate(atom) => format!("\\overline{{{}}}", self.atom(atom, 1)),
            Atom::At(time, quantity) => return self.quantity(quantity, *time, power),
        };
        raised(&base, power)
    }

    fn quantity(self, quantity: &Quantity, time: Time, power: i32) -> String {
        let t = match (time, self.depth) {
            (Time::START, _) => "0".into(),
            (_, 0) => "t".into(),
            (_, depth) => format!("t_{{{depth}}}"),
        };
        let exponential = |signs: [&str; 2], rest: String| {
            let size = if power.abs() == 1 { String::new() } else { power.abs().to_string() };
            format!("e^{{{}{size}{rest}}}", signs[usize::from(power < 0)])
        };
        let gain = format!("\\left|\\mathrm{{Im}}\\,\\Lambda({t})\\right|");
        let base = match quantity {
            Quantity::Coupling(n) if self.style == Style::Compact => format!("u_{{{n}}}({t})"),
            Quantity::Coupling(_) | Quantity::Drift(_) => {
                let value = spelt_out(quantity).and_then(|value| value.moved(Time::NOW, time).ok());
                let value = value.unwrap_or_default();
                let terms =
                    value.terms().rev().flat_map(|(m, number)| self.terms(m, number, false));
                let sum = without_first_plus(&terms.collect::<Vec<_>>().join(" "));
                if value.len() == 1 && power == 1 { sum } else { format!("\\left({sum}\\right)") }
            }
            Quantity::Theta(n) => format!("{}({t})", derivative("\\theta", *n)),
            Quantity::Lambda(n) => format!("{}({t})", derivative("\\lambda", *n)),
            Quantity::Detuning => format!("\\left(\\Delta({t}) + \\frac{{i\\Gamma}}{{2}}\\right)"),
            Quantity::Hopping => format!("g({t})"),
            Quantity::DetuningControl => format!("\\Delta_c({t})"),
            Quantity::HoppingControl => format!("g_c({t})"),
            Quantity::Magnus(k, pauli) => format!("f_{}^{{({k})}}({t})", axis(pauli)),
            Quantity::Action => format!("\\Lambda({t})"),
            Quantity::GainExponent => gain,
            Quantity::Integral(integrand) => {
                let inner = Self { depth: self.depth + 1, ..self };
                let per_time = &Value::term((**integrand).clone(), Coefficient::ONE)
                    * &Value::now(Quantity::Lambda(0), 1);
                let body: String = per_time.monomials().map(|m| inner.product(m)).collect();
                format!(
                    "\\left(\\int_0^{{{t}}} \\mathrm{{d}}t_{{{}}}\\, {body}\\right)",
                    inner.depth
                )
            }
            Quantity::Phase => {
                let signs = if self.both_signs { ["\\pm ", "\\mp "] } else { ["", "-"] };
                return exponential(signs, format!("i\\Lambda({t})"));
            }
            Quantity::Angle => return exponential(["", "-"], format!("i\\theta({t})")),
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

fn magnitude(number: &RBig, unit: &str, stands_alone: bool) -> String {
    let (numerator, denominator) = (number.numerator().to_string(), number.denominator());
    let top = match numerator.trim_start_matches('-') {
        "1" if !unit.is_empty() || (denominator.is_one() && !stands_alone) => unit.to_owned(),
        digits => format!("{digits}{unit}"),
    };
    if denominator.is_one() { top } else { format!("\\frac{{{top}}}{{{denominator}}}") }
}

fn raised(base: &str, power: i32) -> String {
    if power == 1 { base.into() } else { format!("{base}^{{{power}}}") }
}

fn derivative(letter: &str, count: u16) -> String {
    match count {
        0 => letter.into(),
        1 => format!("\\dot{{{letter}}}"),
        2 => format!("\\ddot{{{letter}}}"),
        _ => format!("{letter}^{{({count})}}"),
    }
}

fn axis(pauli: &Basis) -> char {
    match pauli {
        Basis::Plus => '+',
        Basis::Minus => '-',
        _ => 'z',
    }
}
