//! A system file or a derivation file, at each point of a sweep.

use epicycle_dynamics::system::{Family, InterpolatedSystem};
use epicycle_dynamics::{Refusal, Span};
use epicycle_evaluation::Template;
use epicycle_formula::{DerivationFile, FileKind};
use epicycle_runtime::{Evolution, FormulaSystem, Orientation, Solver, System};
use epicycle_symbolic::Problem;

use super::{Equation, SystemRow};
use crate::Error;
use crate::input::Input;
use crate::interaction::interaction;
use crate::simulate::Options;
use crate::simulate::grid::Shortcut;
use crate::simulate::sweep::{Point, Sweep};

pub(in crate::simulate) enum Subject {
    System(FormulaSystem),
    Derivation(Box<Problem>, Template),
}

/// Fewer rows gain less from shared bounds than they lose by their width.
const FEWEST_NEIGHBOURS: usize = 4;

/// The solver, the orientation and the time of every row of a sweep.
type Request<'a> = (&'a Solver<'a>, Orientation, f64);

/// The rows of a `system` from its `evolution` at each value of one constant.
fn shortcut<'a>(
    system: &FormulaSystem,
    name: &'a str,
    orientation: Orientation,
    evolution: impl Fn(f64) -> Option<Evolution> + 'a,
) -> Shortcut<'a, SystemRow> {
    let duration = (name != "duration").then(|| system.duration());
    Box::new(move |point| {
        // A constant of zero takes terms out of H, so that row gets a run of its own.
        let value = Some(point[name]).filter(|value| *value != 0.0)?;
        let evolution = evolution(value)?;
        let (duration, equation) = (duration.unwrap_or(value), equation(&evolution));
        SystemRow::all(evolution, equation, duration, orientation, point).pop()
    })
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

    /// The rows for a `span` of the constant with this `name`, with the others as at a `point`.
    pub(super) fn interpolated<'a>(
        &self,
        point: &Point,
        name: &'a str,
        span: Span,
        request: Request,
    ) -> Result<Shortcut<'a, SystemRow>, Refusal> {
        let Self::System(system) = self else { return Err(Refusal::Futile) };
        let system = at(system, point).map_err(|_| Refusal::TooWide)?;
        let family = InterpolatedSystem::new(&system, name, span, request)?;
        Ok(shortcut(&system, name, request.1, move |value| family.at(value)))
    }

    /// The same by integrating each, if they can share their bounds.
    pub(super) fn shared<'a>(
        &self,
        point: &Point,
        name: &'a str,
        span: Span,
        (solver, orientation, time): Request<'a>,
    ) -> Option<Shortcut<'a, SystemRow>> {
        let Self::System(system) = self else { return None };
        let system = (span.count >= FEWEST_NEIGHBOURS).then(|| at(system, point).ok())??;
        let family = Family::new(&system, name, span.range, orientation)?;
        Some(shortcut(&system, name, orientation, move |value| {
            family.evolve(solver, value, &[time]).ok()?
        }))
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
