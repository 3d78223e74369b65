//! A derivation, kept on the Rust side and printed on demand.

use std::sync::Arc;

use epicycle_jobs::derive::{self, Form, Format, Options, Part, Variables};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::job::detached;
use crate::keywords::{Keywords, choose};

const FORMATS: [(&str, Format); 5] = [
    ("text", Format::Text),
    ("latex", Format::Latex),
    ("sympy", Format::Sympy),
    ("mathematica", Format::Mathematica),
    ("json", Format::Json),
];
pub(crate) const FORMS: [(&str, Form); 2] =
    [("magnus", Form::Magnus), ("effective", Form::Effective)];
const VARIABLES: [(&str, Variables); 2] =
    [("compact", Variables::Compact), ("paper", Variables::Paper)];

#[pyclass(frozen)]
pub(crate) struct Derivation {
    derivation: Arc<derive::Derivation>,
    variables: Variables,
}

#[derive(FromPyObject)]
enum Place {
    Component(String),
    Magnus(usize, usize, usize),
    Dyson(usize, usize),
    Named(String, usize, usize),
}

#[pymethods]
impl Derivation {
    #[new]
    fn new(py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (keywords, usual) = (Keywords(keywords), Options::default());
        let options = Options {
            file: keywords.source("file")?,
            form: keywords.choice("form", &FORMS)?.unwrap_or_default(),
            magnus: keywords.get("magnus")?.unwrap_or(usual.magnus),
            order: keywords.get("order")?.unwrap_or(usual.order),
            dyson: keywords.get("dyson")?.unwrap_or(usual.dyson),
        };
        let variables = keywords.choice("variables", &VARIABLES)?.unwrap_or_default();
        keywords.choice("format", &FORMATS)?;
        let derivation = detached(py, move |progress| derive::run(&options, progress))?;
        Ok(Self { derivation: derivation.into(), variables })
    }

    fn warnings(&self) -> Vec<String> {
        self.derivation.warnings.clone()
    }

    fn render(&self, py: Python<'_>, format: &str, explain: bool) -> PyResult<String> {
        let format = choose("format", format, &FORMATS)?;
        let (derivation, variables) = (self.derivation.clone(), self.variables);
        detached(py, move |_| derivation.render(format, variables, explain))
    }

    /// One series as text, and as rows of LaTeX.
    fn typeset(&self, py: Python<'_>, place: Place) -> PyResult<(String, Vec<String>)> {
        let part = match place {
            Place::Component(label) => Part::Component(label),
            Place::Magnus(index, row, column) => Part::Magnus(index, (row, column)),
            Place::Dyson(row, column) => Part::Dyson((row, column)),
            Place::Named(name, row, column) if name == "kick" => Part::Kick((row, column)),
            Place::Named(_, row, column) => Part::Effective((row, column)),
        };
        let (derivation, variables) = (self.derivation.clone(), self.variables);
        detached(py, move |_| derivation.typeset(&part, variables))
    }
}
