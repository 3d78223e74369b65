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

/// Letters that printed formulas use for their own ends. A user's function is set apart from them.
const TAKEN: [&str; 8] = ["u", "v", "I", "e", "d", "x", "Λ", "Lambda"];

/// A function of time that the user named. `thetadot` is the first derivative of `theta`.
#[derive(Debug, Clone)]
pub(super) struct Function {
    pub(super) stem: String,
    pub(super) dots: usize,
    /// Whether `stem` must be shown as typed, because its usual symbol means something else here.
    pub(super) verbatim: bool,
}

/// The slow functions, and then the one that the rate is a multiple of.
pub(super) fn functions(problem: &Problem) -> Vec<Function> {
    let names: Vec<&str> =
        problem.slow_functions().iter().chain([&problem.rate.name]).map(String::as_str).collect();
    let symbol = |name: &str| greek_letter(name).map_or_else(|| name.to_owned(), String::from);
    let stem_of = |name: &'_ str| -> String {
        name.strip_suffix("dot")
            .map(|stem| stem.trim_end_matches('_'))
            .filter(|stem| !stem.is_empty())
            .unwrap_or(name)
            .to_owned()
    };
    let function = |name: &&str| {
        let stem = stem_of(name);
        let rivals = names.iter().filter(|other| symbol(&stem_of(other)) == symbol(&stem)).count();
        if rivals > 1 || TAKEN.contains(&stem.as_str()) {
            Function { stem: (*name).to_owned(), dots: 0, verbatim: true }
        } else {
            Function { dots: usize::from(stem != *name), stem, verbatim: false }
        }
    };
    names.iter().map(function).collect()
}

pub(super) fn greek_letter(name: &str) -> Option<char> {
    GREEK.iter().find(|(own, _)| *own == name).map(|(_, letter)| *letter)
}

pub(super) fn greek_name(letter: char) -> Option<&'static str> {
    GREEK.iter().find(|(_, own)| *own == letter).map(|(name, _)| *name)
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
