//! A problem, and what an author's names stand for in it.

use std::collections::BTreeMap;

use epicycle_formula::{parse_toml, unknown_name};
use epicycle_symbolic::Problem;
use serde::Deserialize;

use crate::source::Span;
use crate::syntax::{Name, parse};
use crate::tex::formula;

/// The matrices that are derived, by their names in a table and as they are printed by default.
const MATRICES: [(&str, &str, Meaning); 4] = [
    ("omega", r"\Omega", Meaning::Magnus(0)),
    ("effective", r"A_\mathrm{eff}", Meaning::Effective),
    ("hamiltonian", r"H_\mathrm{eff}", Meaning::Hamiltonian),
    ("kick", "K", Meaning::Kick),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// A slow function, or after those a frequency, and which derivative.
    Function(usize, usize),
    Phase(usize),
    /// Ω_k.
    Magnus(usize),
    Effective,
    Hamiltonian,
    Kick,
}

#[derive(Debug, Clone)]
pub(crate) struct Notation {
    /// In time.
    pub(super) problem: Problem,
    /// The author's names come before ours.
    names: Vec<(Name, Meaning)>,
}

#[derive(Deserialize)]
struct Table {
    #[serde(default)]
    notation: BTreeMap<String, String>,
}

impl Notation {
    /// From the text of any file that `derive` takes.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let problem = Problem::parse(text).map_err(|error| error.to_string())?.in_time();
        let (Table { notation }, phases) =
            (parse_toml(text).map_err(|error| error.to_string())?, problem.phases());
        let functions = problem
            .slow_functions()
            .iter()
            .chain(phases.frequencies.iter().map(|frequency| &frequency.name));
        let functions = functions
            .zip((0..).map(|function| Meaning::Function(function, 0)))
            .chain(phases.names.iter().zip((0..).map(Meaning::Phase)));
        let ours = functions.map(|(name, meaning)| (name.as_str(), printed(name), meaning));
        let ours = Vec::from_iter(
            ours.chain(MATRICES.map(|(name, latex, meaning)| (name, name_of(latex), meaning))),
        );

        let mut names = Vec::new();
        for (latex, target) in &notation {
            let place =
                format!("[notation]: `{}`", latex.escape_debug().to_string().replace(r"\\", r"\"));
            let name = name_of(latex).ok_or_else(|| {
                format!("{place} is not one symbol in LaTeX; put it in 'single quotes'")
            })?;
            let found = ours.iter().find(|own| own.0 == target);
            names.push((
                name,
                found
                    .ok_or_else(|| {
                        format!("{place}: {}", unknown_name(target, ours.iter().map(|own| own.0)))
                    })?
                    .2,
            ));
        }
        // What the author has renamed is free to mean something else.
        let kept = ours.iter().filter(|own| !notation.values().any(|target| target == own.0));
        names.extend(kept.filter_map(|(_, name, meaning)| Some((name.clone()?, *meaning))));
        Ok(Self { problem, names })
    }

    /// What a name stands for, apart from its time. A phase or a matrix takes no dots.
    pub(super) fn meaning(&self, name: &Name) -> Option<Meaning> {
        let number = |text: &str| text.parse::<u8>().ok().map(usize::from);
        let fits = |(own, meaning): &(Name, Meaning)| {
            let more_dots = name
                .dots
                .checked_sub(own.dots)
                .filter(|_| (own.letter, own.accent) == (name.letter, name.accent))?;
            let (has_index, has_tag) = (own.index == name.index, own.tag == name.tag);
            match *meaning {
                Meaning::Function(function, _) if has_index && has_tag => {
                    Some(Meaning::Function(function, more_dots.into()))
                }
                Meaning::Function(function, _) if has_index && name.dots == 0 => Some(
                    Meaning::Function(function, number(&name.tag)?.checked_sub(own.dots.into())?),
                ),
                _ if more_dots > 0 => None,
                Meaning::Magnus(_) if has_tag && own.index.is_empty() && !name.index.is_empty() => {
                    number(&name.index).map(Meaning::Magnus)
                }
                Meaning::Magnus(_) if has_index => number(&name.tag).map(Meaning::Magnus),
                other => (has_index && has_tag).then_some(other),
            }
        };
        // θ⁽³⁾ is a derivative of the function θ̇.
        let as_dots = number(&name.tag).filter(|_| name.dots == 0).map(|dots| Name {
            dots: dots as u8,
            tag: String::new(),
            ..name.clone()
        });
        self.names.iter().find_map(fits).or_else(|| self.meaning(&as_dots?))
    }
}

fn name_of(latex: &str) -> Option<Name> {
    parse(&formula(latex), Span::default())
        .ok()?
        .expr
        .name()
        .filter(|name| name.time.is_none())
        .cloned()
}

/// One of our names, as `derive` prints it.
fn printed(name: &str) -> Option<Name> {
    let stem = name
        .strip_suffix("dot")
        .map(|stem| stem.trim_end_matches('_'))
        .filter(|stem| !stem.is_empty());
    let own = stem.unwrap_or(name);
    let (base, index) = own
        .split_once('_')
        .unwrap_or(own.split_at(own.trim_end_matches(|c: char| c.is_ascii_digit()).len()));
    let letter = |word: &str| {
        if word.is_ascii() && word.len() > 1 && name_of(&format!(r"\{word}")).is_some() {
            format!(r"\{word}")
        } else {
            word.to_owned()
        }
    };
    let index = if index.is_empty() { String::new() } else { format!("_{{{}}}", letter(index)) };
    name_of(&format!("{}{index}", letter(base)))
        .map(|name| Name { dots: stem.is_some().into(), ..name })
}
