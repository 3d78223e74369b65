//! A problem together with the loop, the functions or the system that it is evaluated on.

use std::sync::Arc;

use epicycle_codegen::{Effort, Series};
use epicycle_dynamics::interaction::Interaction;
use epicycle_dynamics::two_mode::{LoopTemplate, adiabatic_functions};
use epicycle_evaluation::{Feeder, Recorded, Template, is_in_time};
use epicycle_formula::{DerivationFile, FileKind};
use epicycle_kernel::Expansion;
use epicycle_runtime::{
    AdiabaticFrame, FormulaLoop, FormulaSystem, Orientation, Path, SlowFunctions, System, compiled,
};
use epicycle_symbolic::{Orders, Problem};

use super::options::Options;
use crate::input::Input;
use crate::interaction::interaction;
use crate::loops::LoopOptions;
use crate::{Error, Progress, derive};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Magnus,
    Dyson,
    Effective,
}

#[derive(Debug)]
pub(super) struct Subject {
    pub(super) problem: Problem,
    values: Values,
}

#[derive(Debug)]
enum Values {
    Loop(Box<(Path, FormulaLoop)>),
    File(Box<SlowFunctions>),
    System(Box<FormulaSystem>, AdiabaticFrame),
}

pub(super) enum Equation<'a> {
    Generator(Box<Interaction>),
    System(&'a FormulaSystem, &'a AdiabaticFrame),
}

impl Subject {
    pub(super) fn read(options: &Options) -> Result<Self, Error> {
        let (path, input) = (&options.path, options.file.as_ref().map(Input::read).transpose()?);
        let on_loop = |problem: Problem, source: FormulaLoop| {
            let values = Values::Loop(Box::new((Path::new(&source, path.orientation()?)?, source)));
            Ok(Self { problem, values })
        };
        let Some(input) = input else { return on_loop(Problem::paper(), path.read()?) };
        if input.kind == FileKind::Loop && path.file.is_none() {
            path.require_no_circle()?;
            let source = LoopTemplate::new(&input.text, input.folder())
                .and_then(|template| template.to_loop());
            return on_loop(Problem::paper(), source.map_err(|cause| input.blame(cause))?);
        }
        let problem = Problem::parse(&input.text).map_err(|cause| input.blame(cause))?;
        if problem.is_paper() && DerivationFile::parse(&input.text)?.values.is_none() {
            return on_loop(problem, path.read()?);
        }
        if *path != (LoopOptions { duration: path.duration, ..Default::default() }) {
            return Err(Error::new(format!(
                "{} takes its functions from [values], so of the loop options only --duration applies",
                input.path.display()
            )));
        }
        if input.kind == FileKind::System {
            let values = input.system(&[], path.duration).and_then(|system| {
                let frame = AdiabaticFrame::new(&system, Orientation::Forward)?;
                Ok(Values::System(system.into(), frame))
            });
            return Ok(Self { problem, values: values.map_err(|cause| input.blame(cause))? });
        }
        let functions = Template::new(&input.text, input.folder())
            .and_then(|template| SlowFunctions::new(template.lasting(path.duration)?));
        Ok(Self {
            problem,
            values: Values::File(functions.map_err(|cause| input.blame(cause))?.into()),
        })
    }

    /// The equation whose series it evaluates.
    pub(super) fn equation(&self) -> Result<Equation<'_>, Error> {
        let (problem, duration) = (&self.problem, self.duration());
        Ok(Equation::Generator(
            match &self.values {
                Values::Loop(both) => {
                    interaction(problem, duration, |_| adiabatic_functions(&both.1, &both.0))?
                }
                Values::File(functions) => interaction(problem, duration, |phases| {
                    functions.formulas().with_rates(phases)
                })?,
                Values::System(system, frame) => return Ok(Equation::System(system, frame)),
            }
            .into(),
        ))
    }

    pub(super) fn frame(&self) -> Option<&AdiabaticFrame> {
        if let Values::System(_, frame) = &self.values { Some(frame) } else { None }
    }

    pub(super) fn has_values(&self) -> bool {
        !matches!(self.values, Values::Loop(_))
    }

    pub(super) fn duration(&self) -> f64 {
        match &self.values {
            Values::Loop(both) => both.0.duration(),
            Values::File(functions) => functions.duration(),
            Values::System(system, _) => system.duration(),
        }
    }

    pub(super) fn expansion(
        &self,
        kind: Kind,
        orders: Orders,
        progress: Progress,
    ) -> Result<Expansion, Error> {
        expansion(&self.problem, kind, orders, progress)
    }

    pub(super) fn feeder<'a>(&'a self, expansion: &'a Expansion) -> Result<Feeder<'a>, Error> {
        Ok(match &self.values {
            Values::Loop(both) if is_in_time(expansion) => {
                let (slow, phases) =
                    (self.problem.slow_functions().to_vec(), self.problem.phases().clone());
                // The loop gives its rate, 2λ.
                let functions = adiabatic_functions(&both.1, &both.0)?;
                Feeder::in_time(
                    expansion,
                    Arc::new(Recorded {
                        functions,
                        slow,
                        phases,
                        duration: self.duration(),
                        unit: 0.5,
                    }),
                )
            }
            Values::Loop(both) => Feeder::new(expansion, &both.0, self.duration()),
            Values::File(functions) => functions.feeder(expansion),
            Values::System(_, frame) => Feeder::in_time(expansion, frame.drive()),
        }?)
    }
}

/// The compiled expansion if there is one, and otherwise a tape derived now.
pub(crate) fn expansion(
    problem: &Problem,
    kind: Kind,
    orders: Orders,
    progress: Progress,
) -> Result<Expansion, Error> {
    let found = match kind {
        Kind::Magnus => compiled::magnus(orders.magnus(), orders.order()),
        Kind::Dyson => compiled::dyson(orders.magnus(), orders.order()),
        Kind::Effective => None,
    };
    if let Some(found) =
        found.filter(|found| problem.is_paper() && found.slow() == problem.slow_functions())
    {
        return Ok(found.clone());
    }
    let series = match kind {
        Kind::Magnus => {
            let derived = derive::magnus(problem, orders, progress)?;
            progress("optimising the series");
            Series::magnus(problem, &derived, Effort::Quick)
        }
        Kind::Dyson => Series::dyson(problem, &problem.dyson(orders)?, Effort::Quick),
        Kind::Effective => {
            progress("deriving the effective form");
            Series::effective(problem, &problem.effective(orders.order())?, Effort::Quick)
        }
    };
    Ok(series?.tape())
}
