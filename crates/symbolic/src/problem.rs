//! A linear system with fast phases, as a derivation file or a system file states it.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use dashu_ratio::RBig;
use epicycle_formula::{
    DerivationFile, Entry, FileKind, Formula, Gap, Node, Phases, Quantity, closed_levels, read_text,
};

use crate::entry::linear_polynomial;
use crate::sorting::inserted;
use crate::{Error, Matrix, Monomial, Polynomial, Variable};

const DIMENSION_LIMIT: usize = 12;
const FUNCTION_LIMIT: usize = 64;
const NAME_LIMIT: usize = 40;
/// A phase may take the first.
const RESERVED: [&str; 6] = ["E", "i", "t", "tf", "pi", "duration"];

static PAPER: LazyLock<Problem> = LazyLock::new(|| {
    Problem::parse(epicycle_derivations::PAPER).expect("the built-in derivation is valid")
});

/// dΦ/dt = generator·Φ, with entries linear in slow functions and powers of phases exp(i∫rate dt).
///
/// With one `rate`, its series are in the variables that [`Variable`] describes. With `[phases]`, and for
/// a system, they are [series in time](crate::Effective#series-in-time).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    /// Unless its series are in time.
    rate: Option<Rate>,
    pub(crate) phases: Phases,
    /// The gaps in the generator that are sums. Each has derivatives of its own, which keeps series short.
    pub(crate) sums: Vec<Gap>,
    /// Whether it is the adiabatic frame of a system.
    pub(crate) is_frame: bool,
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

    /// Reads a derivation file, or a system file for its [adiabatic frame](Self::adiabatic).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(&read_text(path, DerivationFile::SIZE_LIMIT)?)
            .map_err(|error| Error::new(format!("{}: {error}", path.display())))
    }

    /// Reads the text of a derivation file.
    pub fn parse(text: &str) -> Result<Self, Error> {
        if FileKind::of(text) == Ok(FileKind::System)
            && let Some(modes) = closed_levels(text)?
        {
            return Self::adiabatic(modes);
        }
        let file = DerivationFile::parse(text)?;
        let DerivationFile { rate, slow, generator, .. } = &file;
        check_names("slow", slow, &[])?;
        let rate = rate
            .as_ref()
            .map(|rate| Rate::parse(rate, slow).map_err(|error| error.within("rate")))
            .transpose()?;
        let phases = file.phases()?;
        if rate.is_none() {
            check_names("[phases]", &phases.names, slow)?;
        }
        let variable =
            |phase: usize| if rate.is_some() { Variable::Phase } else { phase_variable(phase) };
        let named =
            Vec::from_iter(phases.names.iter().map(String::as_str).zip((0..).map(variable)));
        Ok(Self {
            generator: read_generator(generator, slow, &named)?,
            rate,
            phases,
            sums: Vec::new(),
            is_frame: false,
            slow: slow.clone(),
        }
        .with_sums())
    }

    /// Any system of 2 to 8 `modes`, in its adiabatic frame: entry j, k of the generator is
    /// A_jk·E_j/E_k, with E_j = exp(i∫λ_j dt) and A_jk = −l_j·ṙ_k for eigenvectors in parallel transport.
    pub fn adiabatic(modes: usize) -> Result<Self, Error> {
        if !(2..=Phases::LIMIT).contains(&modes) {
            let limit = Phases::LIMIT;
            return Err(Error::new(format!(
                "a system is expanded for at least 2 levels and at most the limit of {limit}, not {modes}"
            )));
        }
        let mut slow = Vec::new();
        let generator = Matrix::from_fn(modes, |j, k| {
            if j == k {
                return Polynomial::default();
            }
            let function = Variable::Slow { function: slow.len() as u16, derivative: 0 };
            slow.push(Phases::coupling(j, k));
            Monomial::from_iter([(function, 1), (phase_variable(j), 1), (phase_variable(k), -1)])
                .into()
        });
        Ok(Self {
            rate: None,
            phases: Phases::of_modes(modes),
            sums: Vec::new(),
            is_frame: true,
            slow,
            generator,
        }
        .with_sums())
    }

    fn with_sums(self) -> Self {
        let terms = self.generator.entries().iter().flat_map(Polynomial::terms);
        let gaps =
            terms.filter_map(|term| Some(self.phases.gap(&self.harmonic(&term.monomial))?.1));
        let sums: BTreeSet<_> =
            inserted(gaps.filter(|gap| gap.iter().filter(|weight| !weight.is_zero()).count() > 1));
        Self { sums: sums.into_iter().take(FUNCTION_LIMIT).collect(), ..self }
    }

    /// The same problem, with its series in time even if it has one `rate`.
    #[doc(hidden)]
    pub fn in_time(&self) -> Self {
        let renamed = |variable: &Variable, power| {
            (*variable == Variable::Phase).then(|| Polynomial::power(phase_variable(0), power))
        };
        Self {
            rate: None,
            generator: self.generator.map(|entry| entry.substitute(renamed)),
            ..self.clone()
        }
    }

    /// Whether its series are in time.
    #[doc(hidden)]
    pub fn is_in_time(&self) -> bool {
        self.rate.is_none()
    }

    /// Its phases, and what their rates are made of.
    #[doc(hidden)]
    pub fn phases(&self) -> &Phases {
        &self.phases
    }

    /// The power of each phase in a monomial.
    #[doc(hidden)]
    pub fn harmonic(&self, monomial: &Monomial) -> Vec<i32> {
        match self.rate {
            Some(_) => vec![monomial.power_of(&Variable::Phase)],
            None => (0..self.phases.names.len())
                .map(|phase| monomial.power_of(&phase_variable(phase)))
                .collect(),
        }
    }

    /// What a variable stands for, if the series are in time and it is no integral.
    #[doc(hidden)]
    pub fn quantity(&self, variable: &Variable) -> Option<Quantity> {
        let (slow, frequencies) = (self.slow.len(), self.phases.frequencies.len());
        let quantity = match *variable {
            _ if !self.is_in_time() => return None,
            Variable::Slow { function, derivative } | Variable::Start { function, derivative } => {
                let (function, at_start) =
                    (usize::from(function), matches!(variable, Variable::Start { .. }));
                let derivative = usize::from(derivative) + usize::from(function >= slow);
                match function.checked_sub(slow + frequencies) {
                    Some(sum) => {
                        Quantity::Gap { weights: self.sums.get(sum)?.clone(), derivative, at_start }
                    }
                    None => Quantity::Derivative { function, derivative, at_start },
                }
            }
            Variable::Symbol(ref name) => Quantity::parse(name)?,
            _ => return None,
        };
        quantity.exists(slow, frequencies, self.phases.names.len()).then_some(quantity)
    }

    pub(crate) fn rate(&self) -> &Rate {
        self.rate.as_ref().expect("only series by the phase ask for its rate")
    }

    /// The names of the slow functions, in the order that variables index them.
    pub fn slow_functions(&self) -> &[String] {
        &self.slow
    }

    /// A in dΦ/dx = A·Φ: the generator with v₀ in the place of each slow function. In time, it is the
    /// generator itself.
    pub fn generator(&self) -> &Matrix {
        &self.generator
    }

    /// The last k whose term can reach `order`. If all of A has E, then a secular integral takes at
    /// least two slow functions to lower the order by one. Otherwise there is no last.
    pub(crate) fn last_contributing_term(&self, order: usize) -> Option<usize> {
        let mut terms = self.generator.entries().iter().flat_map(Polynomial::terms);
        terms
            .all(|term| self.phases.gap(&self.harmonic(&term.monomial)).is_some())
            .then_some(2 * order)
    }

    /// Whether this is the paper's problem, under whatever names.
    pub fn is_paper(&self) -> bool {
        let paper = &*PAPER;
        self.generator == paper.generator
            && self.rate.as_ref().is_some_and(|rate| rate.factor == paper.rate().factor)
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
        let multiple = linear_polynomial(&formula, &Vec::from_iter(name.map(str::to_owned)), &[]);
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

/// The symbol of a phase in a series in time.
pub(crate) fn phase_variable(phase: usize) -> Variable {
    Variable::symbol(&Quantity::Phase(phase).to_string())
}

/// `slow` is empty if the `names` are the slow functions themselves.
fn check_names(place: &str, names: &[String], slow: &[String]) -> Result<(), Error> {
    if !(1..=FUNCTION_LIMIT).contains(&names.len()) {
        return Err(Error::new(format!(
            "{place}: needs from 1 to {FUNCTION_LIMIT} names, not {}",
            names.len()
        )));
    }
    for (index, name) in names.iter().enumerate() {
        let parsed = Formula::parse(name).map(|formula| formula.root().node.clone());
        let cause =
            if RESERVED[usize::from(!slow.is_empty())..].contains(&name.as_str()) || name == "π" {
                "is reserved".to_owned()
            } else if parsed != Ok(Node::Name(name.clone())) {
                "is no name: use letters, digits and `_`, and start with a letter".to_owned()
            } else if name.chars().count() > NAME_LIMIT {
                format!("is longer than the limit of {NAME_LIMIT} characters")
            } else if names[..index].contains(name) || slow.contains(name) {
                "is listed twice".to_owned()
            } else {
                continue;
            };
        let shown: String = name.escape_debug().take(2 * NAME_LIMIT).collect();
        return Err(Error::new(format!("{place}: `{shown}` {cause}")));
    }
    Ok(())
}

fn read_generator(
    rows: &[Vec<Entry>],
    slow: &[String],
    phases: &[(&str, Variable)],
) -> Result<Matrix, Error> {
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
            let entry =
                Formula::parse(text).and_then(|formula| linear_polynomial(&formula, slow, phases));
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
