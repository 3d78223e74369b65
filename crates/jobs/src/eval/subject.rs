//! A problem together with the loop or the functions that it is evaluated on.

use epicycle_codegen::{Effort, Series};
use epicycle_formula::{DerivationFile, read_text};
use epicycle_kernel::Expansion;
use epicycle_runtime::{Evaluator, Path, SlowFunctions, compiled};
use epicycle_symbolic::{Orders, Problem};

use super::options::Options;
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
    Loop(Box<Path>),
    File(Box<SlowFunctions>),
}

impl Subject {
    pub(super) fn read(options: &Options) -> Result<Self, Error> {
        let problem = derive::problem(options.file.as_deref())?;
        let path = &options.path;
        let values = match &options.file {
            Some(file) if !problem.is_paper() || has_values(file)? => {
                if *path != (LoopOptions { duration: path.duration, ..Default::default() }) {
                    return Err(Error::new(format!(
                        "{} takes its functions from [values], so of the loop options only --duration applies",
                        file.display()
                    )));
                }
                Values::File(SlowFunctions::read(file, path.duration)?.into())
            }
            _ => Values::Loop(Path::new(&path.read()?, path.orientation()?)?.into()),
        };
        Ok(Self { problem, values })
    }

    pub(super) fn has_values(&self) -> bool {
        matches!(self.values, Values::File(_))
    }

    pub(super) fn duration(&self) -> f64 {
        match &self.values {
            Values::Loop(path) => path.duration(),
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
            Values::Loop(path) => Evaluator::on_path(expansion, path),
            Values::File(functions) => Evaluator::on_functions(expansion, functions),
        }?)
    }
}

fn has_values(file: &std::path::Path) -> Result<bool, Error> {
    Ok(DerivationFile::parse(&read_text(file, DerivationFile::SIZE_LIMIT)?)?.values.is_some())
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
