//! A system file or a derivation file, at each point of a sweep.

use epicycle_dynamics::system::Family;
use epicycle_evaluation::Template;
use epicycle_formula::{DerivationFile, FileKind};
use epicycle_runtime::{Evolution, FormulaSystem, Orientation, Solver, System};
use epicycle_symbolic::Problem;

use super::{Equation, SystemRow};
use crate::Error;
use crate::input::Input;
use crate::interaction::interaction;
use crate::simulate::Options;
use crate::simulate::sweep::{Point, Sweep};

pub(in crate::simulate) enum Subject {
    System(FormulaSystem),
    Derivation(Box<Problem>, Template),
}

/// Fewer rows gain less from shared bounds than they lose by their width.
const FEWEST_NEIGHBOURS: usize = 4;

/// Rows of a sweep that share their set-up.
pub(super) struct Neighbours {
    family: Family,
    duration: f64,
    orientation: Orientation,
}

impl Neighbours {
    /// `None` if the row needs a run of its own, as it does where a constant of zero takes terms out of H.
    pub(super) fn row(
        &self,
        solver: &Solver,
        point: &Point,
        name: &str,
        times: &[f64],
    ) -> Option<SystemRow> {
        let value = Some(point[name]).filter(|value| *value != 0.0)?;
        let evolution = self.family.evolve(solver, value, times).ok()??;
        let (duration, equation) =
            (if name == "duration" { value } else { self.duration }, equation(&evolution));
        SystemRow::all(evolution, equation, duration, self.orientation, point).pop()
    }
}

fn at(system: &FormulaSystem, point: &Point) -> Result<FormulaSystem, Error> {
    let texts: Vec<String> = point.values().map(|value| format!("{value:?}")).collect();
    Ok(system.with_values(&Vec::from_iter(
        point.keys().zip(&texts).map(|(name, text)| (&**name, &**text)),
    ))?)
}

fn equation(evolution: &Evolution) -> Equation {
    if evolution.snapshots[0].density.is_some() { Equation::Master } else { Equation::Schroedinger }
}

impl Subject {
    /// `None` for the paper's problem without `[values]`, which runs on a loop.
    pub(in crate::simulate) fn read(
        input: &Input,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        // A duration that is swept need not be in the file.
        let firsts = options
            .sweeps
            .iter()
            .filter(|sweep| sweep.name == "duration")
            .map(|sweep| sweep.values[0]);
        let duration = options.path.duration.into_iter().chain(firsts).last();
        let read = || -> Result<Option<Self>, Error> {
            if input.kind == FileKind::System {
                return Ok(Some(Self::System(input.system(&options.set, duration)?)));
            }
            let problem = Problem::parse(&input.text)?;
            if problem.is_paper() && DerivationFile::parse(&input.text)?.values.is_none() {
                return Ok(None);
            }
            let mut template = Template::new(&input.text, input.folder())?;
            options
                .set
                .iter()
                .try_for_each(|(name, formula)| template.values.replace(name, formula))?;
            if let Some(duration) = duration {
                template.values.replace("duration", &format!("{duration:?}"))?;
            }
            Ok(Some(Self::Derivation(problem.into(), template)))
        };
        let subject = read().map_err(|cause| input.blame(cause))?;
        let flags = [
            ("radius", options.path.radius.is_some()),
            ("alpha", options.path.alpha.is_some()),
            ("infidelity", options.infidelity),
        ];
        match flags.iter().find(|(_, is_given)| *is_given && subject.is_some()) {
            Some((flag, _)) => Err(input.blame(format!(
                "--{flag} belongs to the paper's loops; change a value of this file with --set"
            ))),
            None => Ok(subject),
        }
    }

    pub(super) fn levels(&self) -> usize {
        match self {
            Self::System(system) => system.levels(),
            Self::Derivation(problem, _) => problem.generator().dimension(),
        }
    }

    /// The sweep under its full name, if the file has that constant.
    pub(super) fn checked(&self, sweep: &Sweep) -> Result<Sweep, Error> {
        match self {
            Self::System(system) => system.require_constant(&sweep.name)?,
            Self::Derivation(_, template) => template.values.require_constant(&sweep.name)?,
        }
        sweep.renamed(if sweep.name == "tf" { "duration" } else { &sweep.name })
    }

    /// For the `values` of one constant, with the others as at a `point`, if they can share their bounds.
    pub(super) fn family(
        &self,
        point: &Point,
        name: &str,
        values: &[f64],
        orientation: Orientation,
    ) -> Option<Neighbours> {
        let Self::System(system) = self else { return None };
        let range = [f64::min, f64::max]
            .map(|pick| values.iter().copied().reduce(pick).unwrap_or_default());
        let system = (values.len() >= FEWEST_NEIGHBOURS).then(|| at(system, point).ok())??;
        Some(Neighbours {
            family: Family::new(&system, name, range, orientation)?,
            duration: system.duration(),
            orientation,
        })
    }

    pub(super) fn rows(
        &self,
        solver: &Solver,
        orientation: Orientation,
        point: &Point,
        times: &[f64],
    ) -> Result<Vec<SystemRow>, Error> {
        let (evolution, duration, equation) = match self {
            Self::System(system) => {
                let system = at(system, point)?;
                let evolution = solver.evolve(&system, orientation, times)?;
                let equation = equation(&evolution);
                (evolution, system.duration(), equation)
            }
            Self::Derivation(problem, template) => {
                let mut template = template.clone();
                point.iter().try_for_each(|(name, value)| {
                    template.values.set(name, &format!("{value:?}"))
                })?;
                let formulas = template.lasting(None)?;
                let equation = interaction(problem, formulas.duration(), |phases| {
                    let functions = formulas.with_rates(phases)?;
                    Ok(if orientation == Orientation::Reversed {
                        functions.reversed()
                    } else {
                        functions
                    })
                })?;
                (equation.evolve(solver, times)?, formulas.duration(), Equation::Generator)
            }
        };
        Ok(SystemRow::all(evolution, equation, duration, orientation, point))
    }
}
