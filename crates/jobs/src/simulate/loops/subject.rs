//! The circle or a loop file, at each point of a sweep.

use epicycle_dynamics::two_mode::LoopTemplate;
use epicycle_formula::unknown;
use epicycle_runtime::{Circle, Exchange, FormulaLoop, Loop};

use crate::input::Input;
use crate::loops::LoopOptions;
use crate::simulate::Options;
use crate::simulate::sweep::{Point, Sweep};
use crate::{Error, number};

/// The constants of the circle, each with its short name.
const CONSTANTS: [(&str, &str); 3] = [("duration", "T"), ("alpha", "α"), ("radius", "r")];

pub(super) enum Subject<'a> {
    Circle(LoopOptions),
    File(&'a Input, LoopTemplate),
}

/// A loop in both orientations.
pub(super) struct Prepared {
    pub(super) exchange: Exchange,
    pub(super) gamma: f64,
    pub(super) circle: Option<Circle>,
}

impl<'a> Subject<'a> {
    pub(super) fn new(options: &Options, input: Option<&'a Input>) -> Result<Self, Error> {
        let Some(input) = input else {
            let mut circle = options.path.clone();
            for (name, formula) in &options.set {
                *constant(&mut circle, full_name("value to set", name)?) = Some(number(formula)?);
            }
            return Ok(Self::Circle(circle));
        };
        options.path.require_no_circle()?;
        let mut template =
            LoopTemplate::new(&input.text, input.folder()).map_err(|cause| input.blame(cause))?;
        for (name, formula) in &options.set {
            let replaced =
                template.values.replace(if name == "Γ" { "gamma" } else { name }, formula);
            replaced.map_err(|cause| Error::new(format!("--set: {cause}")))?;
        }
        Ok(Self::File(input, template))
    }

    /// The sweep under its full name, if this loop has that constant.
    pub(super) fn checked(&self, sweep: &Sweep) -> Result<Sweep, Error> {
        let name = if sweep.name == "Γ" { "gamma" } else { &sweep.name };
        match (self, full_name("variable to sweep", name)) {
            (Self::Circle(_), name) => sweep.renamed(name?),
            (Self::File(_, file), Ok(full))
                if !file.values.contains(name) && full != "duration" =>
            {
                Err(Error::new(format!(
                    "a loop file has no {full}; only its duration and its own constants can be swept"
                )))
            }
            (Self::File(_, file), Ok(full)) if !file.values.contains(name) => sweep.renamed(full),
            _ if name == "tf" => Err(Error::new("on a loop, sweep `duration`, which is Γt_f")),
            (Self::File(input, file), _) => {
                file.values.require_constant(name).map_err(|cause| input.blame(cause))?;
                sweep.renamed(name)
            }
        }
    }

    /// The loop at one point. A file keeps its own duration, to which its formulas refer.
    pub(super) fn at(&self, point: &Point) -> Result<Prepared, Error> {
        match self {
            Self::Circle(options) => {
                let mut options = options.clone();
                point.iter().for_each(|(name, value)| *constant(&mut options, name) = Some(*value));
                let circle = options.circle()?;
                Ok(Prepared {
                    exchange: Exchange::new(&circle.to_formulas()?)?,
                    gamma: 1.0,
                    circle: Some(circle),
                })
            }
            Self::File(input, template) => {
                let mut template = template.clone();
                for (name, value) in point.iter().filter(|(name, _)| *name != "duration") {
                    template.values.set(name, &format!("{value:?}"))?;
                }
                let prepared = |source: FormulaLoop| {
                    Ok(Prepared {
                        exchange: Exchange::new(&source)?,
                        gamma: source.gamma(),
                        circle: None,
                    })
                };
                template.to_loop().and_then(prepared).map_err(|cause| input.blame(cause))
            }
        }
    }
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
