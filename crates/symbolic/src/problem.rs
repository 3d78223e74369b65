//! A linear system with one fast phase, as a derivation file states it.

use std::path::Path;
use std::sync::LazyLock;

use dashu_ratio::RBig;
use epicycle_formula::{DerivationFile, Entry, Formula, Node, read_text};

use crate::entry::linear_polynomial;
use crate::{Error, Matrix, Polynomial, Variable};

const DIMENSION_LIMIT: usize = 12;
const FUNCTION_LIMIT: usize = 64;
const NAME_LIMIT: usize = 40;
const RESERVED: [&str; 6] = ["E", "i", "t", "tf", "pi", "duration"];

static PAPER: LazyLock<Problem> = LazyLock::new(|| {
    Problem::parse(epicycle_derivations::PAPER).expect("the built-in derivation is valid")
});

/// dΦ/dt = generator·Φ, with entries linear in slow functions and powers of E = exp(i∫rate dt).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    pub(crate) rate: Rate,
    slow: Vec<String>,
    generator: Matrix,
}

/// The rate as `factor` times a name, which is how printed formulas show it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Rate {
    pub(crate) factor: RBig,
    pub(crate) name: String,
    /// What the name stands for, if the rate is no multiple of a name of the user's.
    pub(crate) formula: Option<String>,
}

impl Problem {
    /// The problem of Ribeiro and Marquardt's paper.
    pub fn paper() -> Self {
        PAPER.clone()
    }

    /// Reads a derivation file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(&read_text(path, DerivationFile::SIZE_LIMIT)?)
            .map_err(|error| Error::new(format!("{}: {error}", path.display())))
    }

    /// Reads the text of a derivation file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let DerivationFile { rate, slow, generator, .. } = DerivationFile::parse(text)?;
        check_names(&slow)?;
        let rate = Rate::parse(&rate, &slow).map_err(|error| error.within("rate"))?;
        Ok(Self { rate, generator: read_generator(&generator, &slow)?, slow })
    }

    /// The names of the slow functions, in the order that variables index them.
    pub fn slow_functions(&self) -> &[String] {
        &self.slow
    }

    /// A in dΦ/dx = A·Φ: the generator with v₀ in the place of each slow function.
    pub fn generator(&self) -> &Matrix {
        &self.generator
    }

    /// The last k whose term can reach `order`. If all of A has E, then a secular integral takes at
    /// least two slow functions to lower the order by one. Otherwise there is no last.
    pub(crate) fn last_contributing_term(&self, order: usize) -> Option<usize> {
        let mut terms = self.generator.entries().iter().flat_map(Polynomial::terms);
        terms.all(|term| term.monomial.power_of(&Variable::Phase) != 0).then_some(2 * order)
    }

    /// Whether this is the paper's problem, under whatever names.
    pub fn is_paper(&self) -> bool {
        let paper = &*PAPER;
        self.generator == paper.generator
            && self.rate.factor == paper.rate.factor
            && self.slow.len() == 1
    }
}

impl Rate {
    fn parse(entry: &Entry, slow: &[String]) -> Result<Self, epicycle_formula::Error> {
        let formula = Formula::parse(&entry.0)?;
        let names = formula.root().names();
        if let Some((name, part)) =
            names.iter().find(|(name, _)| *name == "E" || slow.iter().any(|s| s == name))
        {
            return Err(
                formula.error(part, format!("the rate is fast, so it cannot hold `{name}`"))
            );
        }
        let name = names
            .iter()
            .map(|(name, _)| *name)
            .find(|name| !RESERVED.contains(name) && name.len() <= NAME_LIMIT);
        let multiple = linear_polynomial(&formula, &Vec::from_iter(name.map(str::to_owned)));
        match (multiple.as_ref().map(Polynomial::terms), name) {
            (Ok([]), _) => Err(formula.error(formula.root(), "the rate is zero")),
            (Ok([term]), Some(name)) if term.coefficient.im.is_zero() => Ok(Self {
                factor: term.coefficient.re.clone(),
                name: name.to_owned(),
                formula: None,
            }),
            _ => {
                let mut name = "rate".to_owned();
                while slow.contains(&name) || names.iter().any(|(own, _)| *own == name) {
                    name.push('0');
                }
                let text = entry.0.split_whitespace().collect::<Vec<_>>().join(" ");
                Ok(Self { factor: RBig::ONE, name, formula: Some(text) })
            }
        }
    }
}

fn check_names(slow: &[String]) -> Result<(), Error> {
    if !(1..=FUNCTION_LIMIT).contains(&slow.len()) {
        return Err(Error::new(format!(
            "slow: needs from 1 to {FUNCTION_LIMIT} names, not {}",
            slow.len()
        )));
    }
    for (index, name) in slow.iter().enumerate() {
        let parsed = Formula::parse(name).map(|formula| formula.root().node.clone());
        let cause = if RESERVED.contains(&name.as_str()) || name == "π" {
            "is reserved".to_owned()
        } else if parsed != Ok(Node::Name(name.clone())) {
            "is no name: use letters, digits and `_`, and start with a letter".to_owned()
        } else if name.chars().count() > NAME_LIMIT {
            format!("is longer than the limit of {NAME_LIMIT} characters")
        } else if slow[..index].contains(name) {
            "is listed twice".to_owned()
        } else {
            continue;
        };
        let shown: String = name.escape_debug().take(2 * NAME_LIMIT).collect();
        return Err(Error::new(format!("slow: `{shown}` {cause}")));
    }
    Ok(())
}

fn read_generator(rows: &[Vec<Entry>], slow: &[String]) -> Result<Matrix, Error> {
    let dimension = rows.len();
    if !(1..=DIMENSION_LIMIT).contains(&dimension) {
        return Err(Error::new(format!(
            "generator: needs from 1 to the limit of {DIMENSION_LIMIT} rows, not {dimension}"
        )));
    }
    let mut entries = Vec::new();
    for (row, cells) in (1..).zip(rows) {
        if cells.len() != dimension {
            return Err(Error::new(format!(
                "generator: the matrix is not square: row {row} has length {}, but the number of rows is {dimension}",
                cells.len()
            )));
        }
        for (column, Entry(text)) in (1..).zip(cells) {
            let entry = Formula::parse(text).and_then(|formula| linear_polynomial(&formula, slow));
            entries.push(
                entry
                    .map_err(|error| error.within(format!("generator entry ({row}, {column})")))?,
            );
        }
    }
    Ok(Matrix::from_fn(dimension, |row, column| {
        std::mem::take(&mut entries[row * dimension + column])
    }))
}
