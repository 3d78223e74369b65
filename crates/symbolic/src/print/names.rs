//! What functions and integrals are called, before any one language spells them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::{Integral, Problem, Variable};

#[rustfmt::skip]
const GREEK: [(&str, char); 34] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'),
    ("eta", 'η'), ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'),
    ("nu", 'ν'), ("xi", 'ξ'), ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'), ("upsilon", 'υ'),
    ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'), ("Gamma", 'Γ'), ("Delta", 'Δ'),
    ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Pi", 'Π'), ("Sigma", 'Σ'), ("Upsilon", 'Υ'),
    ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'), ("pi", 'π'),
];

/// Other shapes of letters, with their names in LaTeX.
#[rustfmt::skip]
const VARIANTS: [(&str, char); 12] = [
    ("varphi", 'φ'), ("varepsilon", 'ε'), ("vartheta", 'ϑ'), ("varrho", 'ϱ'), ("varpi", 'ϖ'), ("varsigma", 'ς'),
    ("hbar", 'ħ'), ("ell", 'ℓ'), ("phi", 'ϕ'), ("epsilon", 'ϵ'), ("mu", '\u{B5}'), ("Omega", '\u{2126}'),
];

/// Letters that printed formulas use for their own ends. A user's function is set apart from them.
const TAKEN: [&str; 8] = ["u", "v", "I", "e", "d", "x", "Λ", "Lambda"];
const TAKEN_IN_TIME: [&str; 4] = ["I", "e", "d", "K"];

/// A function of time that the user named. `thetadot` is the first derivative of `theta`.
#[derive(Debug, Clone)]
pub(super) struct Function {
    pub(super) stem: String,
    pub(super) dots: usize,
    /// Whether `stem` must be shown as typed, because its usual symbol means something else here.
    pub(super) verbatim: bool,
    /// Whether digits after a Latin letter are a subscript too.
    pub(super) lowers_digits: bool,
}

impl Function {
    pub(super) fn plain(name: &str) -> Self {
        Self { stem: name.to_owned(), dots: 0, verbatim: false, lowers_digits: false }
    }

    /// The stem and its subscript, in plain digits: `Omega_R`, `theta1` and `θ₁` have one.
    pub(super) fn parts(&self) -> (&str, String) {
        let is_letter = |base: &str| base.chars().count() == 1 || greek_letter(base).is_some();
        let numbered = self.stem.trim_end_matches(char::is_numeric);
        let is_lowered =
            self.lowers_digits || !self.stem.is_ascii() || greek_letter(numbered).is_some();
        let (base, index) = match self.stem.split_once('_') {
            Some((base, index)) if is_letter(base) && !index.is_empty() => (base, index),
            None if is_letter(numbered) && is_lowered => self.stem.split_at(numbered.len()),
            _ => (&*self.stem, ""),
        };
        (base, plain_digits(index))
    }

    /// Equal for two functions that some format would show alike.
    fn look(&self) -> [String; 2] {
        let (base, index) = self.parts();
        let letter = |name: &str| {
            let letter = greek_letter(name).or(name.parse().ok());
            letter.and_then(greek_name).unwrap_or(name).to_owned()
        };
        [letter(base), letter(&index)]
    }
}

pub(super) fn plain_digits(text: &str) -> String {
    let digit = |c: char| char::from_digit(u32::from(c).wrapping_sub('₀'.into()), 10).unwrap_or(c);
    text.chars().map(digit).collect()
}

/// The slow functions, and then the one that the rate is a multiple of. In time, they are followed by
/// the frequencies and then the phases.
pub(super) fn functions(problem: &Problem) -> Vec<Function> {
    let (phases, is_in_time) = (&problem.phases, problem.is_in_time());
    let mut names: Vec<&String> = problem.slow_functions().iter().collect();
    match is_in_time {
        true => names.extend(
            phases.frequencies.iter().map(|frequency| &frequency.name).chain(&phases.names),
        ),
        false => names.push(&problem.rate().name),
    }
    let meant = |name: &&String| {
        let stem = name
            .strip_suffix("dot")
            .map(|stem| stem.trim_end_matches('_'))
            .filter(|stem| !stem.is_empty());
        Function {
            dots: stem.iter().len(),
            lowers_digits: is_in_time,
            ..Function::plain(stem.unwrap_or(name))
        }
    };
    let taken: &[&str] = if is_in_time { &TAKEN_IN_TIME } else { &TAKEN };
    let function = |name: &&String| {
        let own = meant(name);
        let rivals = names.iter().filter(|other| meant(other).look() == own.look()).count();
        // With a subscript these would pass for our own uₙ and integrals.
        let is_ours = taken.contains(&own.stem.as_str())
            || ["u", "I", "K"].contains(&own.parts().0) && taken.contains(&own.parts().0);
        if rivals > 1 || is_ours {
            Function { verbatim: true, ..Function::plain(name) }
        } else {
            own
        }
    };
    names.iter().map(function).collect()
}

pub(super) fn greek_letter(name: &str) -> Option<char> {
    GREEK.iter().chain(&VARIANTS).find(|(own, _)| *own == name).map(|(_, letter)| *letter)
}

pub(super) fn greek_name(letter: char) -> Option<&'static str> {
    GREEK.iter().chain(&VARIANTS).find(|(_, own)| *own == letter).map(|(name, _)| *name)
}

/// The indices of each integral: its order, its degree, and a count where those two are shared.
#[derive(Debug, Default)]
pub(super) struct IntegralNames {
    pub(super) in_order: Vec<Integral>,
    indices: FxHashMap<Integral, Vec<i32>>,
}

impl IntegralNames {
    pub(super) fn new(integrals: BTreeSet<Integral>) -> Self {
        let mut by_grade: FxHashMap<[i32; 2], Vec<&Integral>> = FxHashMap::default();
        for integral in &integrals {
            let variable = Variable::Integral(integral.clone());
            by_grade.entry([variable.order(), variable.degree()]).or_default().push(integral);
        }
        let mut indices = FxHashMap::default();
        for (grade, alike) in by_grade {
            for (count, integral) in (1..).zip(&alike) {
                let count = (alike.len() > 1).then_some(count);
                indices.insert((*integral).clone(), grade.into_iter().chain(count).collect());
            }
        }
        Self { in_order: integrals.into_iter().collect(), indices }
    }

    /// `I3d2`, or `I3d2n1`.
    pub(super) fn identifier(&self, integral: &Integral) -> String {
        let indices = self.indices(integral).unwrap_or_default();
        ["I", "d", "n"].iter().zip(indices).map(|(mark, index)| format!("{mark}{index}")).collect()
    }

    pub(super) fn indices(&self, integral: &Integral) -> Option<&[i32]> {
        self.indices.get(integral).map(Vec::as_slice)
    }
}

/// The k and the axis of a symbol that stands for one of the paper's f's.
pub(super) fn component_label(symbol: &str) -> Option<(&str, char)> {
    let axis = symbol.chars().next_back().filter(|axis| "+-z".contains(*axis))?;
    let k = &symbol[..symbol.len() - 1];
    k.parse::<usize>().is_ok().then_some((k, axis))
}
