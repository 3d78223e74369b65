//! The circle or a loop file, at each point of a sweep.

use std::collections::BTreeMap;

use epicycle_dynamics::two_mode::LoopTemplate;
use epicycle_formula::{FileKind, unknown};
use epicycle_runtime::{Circle, Exchange, FormulaLoop, Loop};

use super::LoopOptions;
use crate::input::Input;
use crate::{Error, number};

/// The constants of the circle, each with its short name.
const CONSTANTS: [(&str, &str); 3] = [("duration", "T"), ("alpha", "α"), ("radius", "r")];

/// A value for each swept constant.
pub(crate) type Point = BTreeMap<String, f64>;

pub(crate) enum Subject<'a> {
    Circle(LoopOptions),
    File(&'a Input, LoopTemplate),
}

/// A loop in both orientations.
pub(crate) struct Prepared {
    pub(crate) exchange: Exchange,
    pub(crate) gamma: f64,
    pub(crate) circle: Option<Circle>,
}

impl<'a> Subject<'a> {
    pub(crate) fn new(
        options: &LoopOptions,
        set: &[(String, String)],
        input: Option<&'a Input>,
    ) -> Result<Self, Error> {
        let Some(input) = input else {
            let mut circle = options.clone();
            for (name, formula) in set {
                *constant(&mut circle, full_name("value to set", name)?) = Some(number(formula)?);
            }
            return Ok(Self::Circle(circle));
        };
        if input.kind == FileKind::System && input.text.contains("hamiltonian") {
            return Err(input.blame("this is a system file; give it without --loop"));
        }
        options.require_no_circle()?;
        let mut template =
            LoopTemplate::new(&input.text, input.folder()).map_err(|cause| input.blame(cause))?;
        for (name, formula) in set {
            let replaced =
                template.values.replace(if name == "Γ" { "gamma" } else { name }, formula);
            replaced.map_err(|cause| Error::new(format!("--set: {cause}")))?;
        }
        Ok(Self::File(input, template))
    }

    /// As formulas, even if it is the circle.
    pub(crate) fn to_formulas(&self) -> Result<FormulaLoop, Error> {
        match self {
            Self::Circle(options) => Ok(options.circle()?.to_formulas()?),
            Self::File(input, template) => template.to_loop().map_err(|cause| input.blame(cause)),
        }
    }

    /// The full name of a constant that can be swept.
    pub(crate) fn swept<'n>(&self, name: &'n str) -> Result<&'n str, Error> {
        let name = if name == "Γ" { "gamma" } else { name };
        match (self, full_name("variable to sweep", name)) {
            (Self::Circle(_), name) => name,
            (Self::File(_, file), Ok(full))
                if !file.values.contains(name) && full != "duration" =>
            {
                Err(Error::new(format!(
                    "a loop file has no {full}; only its duration and its own constants can be swept"
                )))
            }
            (Self::File(_, file), Ok(full)) if !file.values.contains(name) => Ok(full),
            _ if name == "tf" => Err(Error::new("on a loop, sweep `duration`, which is Γt_f")),
            (Self::File(input, file), _) => {
                file.values.require_constant(name).map_err(|cause| input.blame(cause))?;
                Ok(name)
            }
        }
    }

    /// The loop at one point. A file keeps its own duration, to which its formulas refer.
    pub(crate) fn at(&self, point: &Point) -> Result<Prepared, Error> {
        match self {
            Self::Circle(options) => {
                let circle = circle_at(options, point)?;
                Ok(Prepared {
                    exchange: Exchange::new(&circle.in_decimals()?)?,
                    gamma: 1.0,
                    circle: Some(circle),
                })
            }
            Self::File(input, template) => {
                let prepared = |source: FormulaLoop| {
                    Ok(Prepared {
                        exchange: Exchange::new(&source)?,
                        gamma: source.gamma(),
                        circle: None,
                    })
                };
                template_at(template, point)?
                    .to_loop()
                    .and_then(prepared)
                    .map_err(|cause| input.blame(cause))
            }
        }
    }

    /// The same with one constant only known to lie in a range, if nothing else must change with it.
    pub(crate) fn with_parameter(
        &self,
        point: &Point,
        name: &str,
        range: [f64; 2],
    ) -> Option<Box<dyn Loop>> {
        Some(match self {
            Self::Circle(options) => {
                Box::new(circle_at(options, point).ok()?.with_parameter(name, range))
            }
            Self::File(_, template) => {
                let template = template_at(template, point).ok()?;
                Box::new(match name {
                    "duration" => template.to_loop().ok()?,
                    _ => template.with_parameter(name, range)?,
                })
            }
        })
    }

    /// The circle at one point, unless the loop comes from a file.
    pub(crate) fn circle(&self, point: &Point) -> Option<Circle> {
        let Self::Circle(options) = self else { return None };
        circle_at(options, point).ok()
    }
}

fn circle_at(options: &LoopOptions, point: &Point) -> Result<Circle, Error> {
    let mut options = options.clone();
    point.iter().for_each(|(name, value)| *constant(&mut options, name) = Some(*value));
    options.circle()
}

fn template_at(template: &LoopTemplate, point: &Point) -> Result<LoopTemplate, Error> {
    let mut template = template.clone();
    for (name, value) in point.iter().filter(|(name, _)| *name != "duration") {
        template.values.set(name, &format!("{value:?}"))?;
    }
    Ok(template)
}

fn full_name(kind: &str, name: &str) -> Result<&'static str, Error> {
    let found = CONSTANTS.iter().find(|(full, short)| [*full, *short].contains(&name));
    found
        .map(|(full, _)| *full)
        .ok_or_else(|| Error::new(unknown(kind, name, CONSTANTS.map(|(full, _)| full))))
}

fn constant<'a>(circle: &'a mut LoopOptions, name: &str) -> &'a mut Option<f64> {
    match name {
        "alpha" => &mut circle.alpha,
        "radius" => &mut circle.radius,
        _ => &mut circle.duration,
    }
}
