//! A problem together with the loop or the functions that it is evaluated on.

use epicycle_codegen::{Effort, Series};
use epicycle_dynamics::interaction::Interaction;
use epicycle_dynamics::two_mode::{LoopTemplate, adiabatic_functions};
use epicycle_evaluation::{Source, Template};
use epicycle_formula::{DerivationFile, FileKind};
use epicycle_kernel::Expansion;
use epicycle_runtime::{Evaluator, FormulaLoop, Path, SlowFunctions, compiled};
use epicycle_symbolic::{Orders, Problem};

use super::options::Options;
use crate::input::Input;
use crate::interaction::interaction;
use crate::loops::LoopOptions;
use crate::{Error, Progress, derive};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Form {
    Magnus,
    Dyson,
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
}

impl Subject {
    pub(super) fn read(options: &Options) -> Result<Self, Error> {
        let (path, input) = (&options.path, options.file.as_deref().map(Input::read).transpose()?);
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
        let functions = Template::new(&input.text, input.folder())
            .and_then(|template| template.lasting(path.duration));
        Ok(Self {
            problem,
            values: Values::File(functions.map_err(|cause| input.blame(cause))?.into()),
        })
    }

    /// The equation whose series it evaluates.
    pub(super) fn interaction(&self) -> Result<Interaction, Error> {
        Ok(match &self.values {
            Values::Loop(both) => {
                interaction(&self.problem, &adiabatic_functions(&both.1, &both.0)?, self.duration())
            }
            Values::File(functions) => {
                interaction(&self.problem, functions.functions(), self.duration())
            }
        })
    }

    pub(super) fn has_values(&self) -> bool {
        matches!(self.values, Values::File(_))
    }

    pub(super) fn duration(&self) -> f64 {
        match &self.values {
            Values::Loop(both) => both.0.duration(),
            Values::File(functions) => functions.duration(),
        }
    }

    pub(super) fn expansion(
        &self,
        form: Form,
        orders: Orders,
        progress: Progress,
    ) -> Result<Expansion, Error> {
        expansion(&self.problem, form, orders, progress)
    }

    pub(super) fn evaluator<'a>(
        &'a self,
        expansion: &'a Expansion,
    ) -> Result<Evaluator<'a>, Error> {
        Ok(match &self.values {
            Values::Loop(both) => Evaluator::on_path(expansion, &both.0),
            Values::File(functions) => Evaluator::on_functions(expansion, functions),
        }?)
    }
}

/// The compiled expansion if there is one, and otherwise a tape derived now.
pub(crate) fn expansion(
    problem: &Problem,
    form: Form,
    orders: Orders,
    progress: Progress,
) -> Result<Expansion, Error> {
    let found = match form {
        Form::Magnus => compiled::magnus(orders.magnus(), orders.order()),
        Form::Dyson => compiled::dyson(orders.magnus(), orders.order()),
    };
    if let Some(found) =
        found.filter(|found| problem.is_paper() && found.slow() == problem.slow_functions())
    {
        return Ok(found.clone());
    }
    let series = match form {
        Form::Magnus => {
            let derived = derive::magnus(problem, orders, progress)?;
            progress("optimising the series");
            Series::magnus(problem, &derived, Effort::Quick)
        }
        Form::Dyson => Series::dyson(problem, &problem.dyson(orders)?, Effort::Quick),
    };
    Ok(series?.tape())
}
