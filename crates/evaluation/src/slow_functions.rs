//! The `[values]` of a derivation file, ready for any of its series.

use std::path::Path;
use std::sync::Arc;

use epicycle_formula::{DerivationFile, read_text};
use epicycle_kernel::Expansion;
use epicycle_numerics::Error;

use crate::in_time::{gaps, is_in_time};
use crate::one_phase::OnePhase;
use crate::{Feeder, Formulas, Template};

/// The rates and the slow functions of a derivation file, checked on 0 ≤ t ≤ t_f.
#[derive(Debug, Clone)]
pub struct SlowFunctions {
    formulas: Formulas,
    /// If the file has one `rate`.
    one_phase: Option<OnePhase>,
}

impl SlowFunctions {
    /// Reads the `[values]` of a derivation file, with `duration` in place of the file's if given.
    pub fn read(path: impl AsRef<Path>, duration: Option<f64>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = read_text(path, DerivationFile::SIZE_LIMIT)?;
        let functions = Template::new(&text, path.parent().unwrap_or(path))
            .and_then(|file| Self::new(file.lasting(duration)?));
        functions.map_err(|error| Error::new(format!("{}: {error}", path.display())))
    }

    /// As [`SlowFunctions::read`], from the text of the file.
    pub fn parse(text: &str, duration: Option<f64>) -> Result<Self, Error> {
        Self::new(Template::new(text, Path::new(""))?.lasting(duration)?)
    }

    /// Checks the formulas.
    #[doc(hidden)]
    pub fn new(formulas: Formulas) -> Result<Self, Error> {
        let one_phase = match formulas.with_inverse_rate()? {
            Some(functions) => Some(OnePhase::new(functions, formulas.slow().to_vec())?),
            None => formulas.recorded(&[]).map(|_| None)?,
        };
        Ok(Self { formulas, one_phase })
    }

    /// t_f.
    pub fn duration(&self) -> f64 {
        self.formulas.duration()
    }

    /// What they were made from.
    #[doc(hidden)]
    pub fn formulas(&self) -> &Formulas {
        &self.formulas
    }

    /// Feeds an expansion of the same file.
    #[doc(hidden)]
    pub fn feeder<'a>(&'a self, expansion: &'a Expansion) -> Result<Feeder<'a>, Error> {
        match &self.one_phase {
            Some(source) if !is_in_time(expansion) => {
                Feeder::new(expansion, source, self.duration())
            }
            _ => Feeder::in_time(expansion, Arc::new(self.formulas.recorded(&gaps(expansion))?)),
        }
    }
}
