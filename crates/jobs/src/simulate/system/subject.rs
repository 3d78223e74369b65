//! A system file or a derivation file, at each point of a sweep.

use epicycle_evaluation::Template;
use epicycle_formula::{DerivationFile, FileKind};
use epicycle_runtime::{FormulaSystem, Orientation, Solver, System};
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
        let duration = options
            .path
            .duration
            .into_iter()
            .chain(firsts)
            .last()
            .map(|duration| format!("{duration:?}"));
        let set = options.set.iter().map(|(name, formula)| (name.as_str(), formula.as_str()));
        let replacements: Vec<_> =
            set.chain(duration.as_deref().map(|duration| ("duration", duration))).collect();
        let read = || -> Result<Option<Self>, Error> {
            if input.kind == FileKind::System {
                return Ok(Some(Self::System(FormulaSystem::parse(
                    &input.text,
                    input.folder(),
                    &replacements,
                )?)));
            }
            let problem = Problem::parse(&input.text)?;
            if problem.is_paper() && DerivationFile::parse(&input.text)?.values.is_none() {
                return Ok(None);
            }
            let mut template = Template::new(&input.text, input.folder())?;
            replacements
                .iter()
                .try_for_each(|(name, formula)| template.values.replace(name, formula))?;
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

    pub(super) fn rows(
        &self,
        solver: &Solver,
        orientation: Orientation,
        point: &Point,
        times: &[f64],
    ) -> Result<Vec<SystemRow>, Error> {
        let texts: Vec<String> = point.values().map(|value| format!("{value:?}")).collect();
        let replacements: Vec<(&str, &str)> =
            point.keys().zip(&texts).map(|(name, text)| (&**name, &**text)).collect();
        let (evolution, duration, equation) = match self {
            Self::System(system) => {
                let system = system.with_values(&replacements)?;
                let evolution = solver.evolve(&system, orientation, times)?;
                let is_open = evolution.snapshots[0].density.is_some();
                (
                    evolution,
                    system.duration(),
                    if is_open { Equation::Master } else { Equation::Schroedinger },
                )
            }
            Self::Derivation(problem, template) => {
                let mut template = template.clone();
                replacements
                    .iter()
                    .try_for_each(|(name, formula)| template.values.set(name, formula))?;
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
