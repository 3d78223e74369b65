//! A design for the paper's system, on the circle or on a loop file.

use epicycle_runtime::control::{Controls, Designer, Experiment, MagnusDesign};
use epicycle_runtime::{Control, FormulaLoop, FormulaSystem, Loop};

use super::{DEFAULT_MAX_AMPLITUDE, DEFAULT_ORDER, Equations, Method, OfLoop, Options, Report};
use super::{chart, flags, remarks};
use crate::input::Input;
use crate::loops::Subject;
use crate::{Error, Progress};

pub(super) const HEADING: &str = "\
# The physical fields are delta - delta_c and g + g_c. Entry k of a control list multiplies
# 1 - cos(2*pi*k*t/tf) or sin(2*pi*k*t/tf), in both orientations.
";

pub(super) fn design(
    options: &Options,
    input: Option<&Input>,
    progress: Progress,
) -> Result<Report, Error> {
    let basis = options.basis()?;
    let source = Subject::new(&options.path, &options.set, input)?.to_formulas()?;
    let designer = Designer::with_progress(&source, progress)?;
    let bound = options.max_amplitude.unwrap_or(DEFAULT_MAX_AMPLITUDE);
    let (system, drift) = as_system(&source, bound, options)?;
    let experiment = Experiment::prepared(&system, Some(designer.transfer()), progress)?;
    let (mut equations, mut warnings) = (None, Vec::new());
    let coefficients = match options.method {
        Method::Refine if experiment.drifts().is_empty() => {
            let (control, is_misled) = designer.refinement(&basis, bound)?;
            warnings.extend(is_misled.then(remarks::misled));
            control
        }
        Method::Refine => {
            let found = basis.refine(&experiment)?;
            warnings = remarks::on_search(&found);
            Control::from_waveforms([
                found.controls["delta"].scaled(-1.0),
                found.controls["g"].clone(),
            ])
        }
        Method::Magnus => {
            let order = options.order.unwrap_or(DEFAULT_ORDER);
            let MagnusDesign { control, order, equations: count, rank, residual, .. } =
                designer.magnus(&basis, order, options.rows.unwrap_or_default())?;
            equations = Some(Equations { order, equations: count, rank, residual });
            control
        }
    };

    let (controls, duration) = (added(&coefficients), source.gamma() * source.duration());
    let mut report = Report::new(options, &experiment, &controls, duration, progress)?;
    let assessment = designer.assess(&coefficients)?;
    report.helps &= assessment.keeps_windings;
    report.charts = chart::of_loop(&experiment, &controls, source.gamma(), options.method)?;
    report.waveforms.negate("delta_c");
    report.warnings = warnings;
    report
        .notes
        .extend(source.control().map(|old| remarks::replaced(designer.error_with(old).ok())));
    report.toml =
        format!("{HEADING}{}", source.clone().with_control(Some(coefficients.clone())).to_toml());
    report.of_loop = Some(OfLoop {
        error_miscalibrated: assessment.error_miscalibrated,
        peak: assessment.peak,
        max_amplitude: equations.is_none().then_some(bound),
        nearest_approach: assessment.nearest_approach,
        keeps_windings: assessment.keeps_windings,
        equivalent_duration: assessment.equivalent_duration,
        equations,
        coefficients,
    });
    for scenario in report.scenarios.iter_mut().filter(|scenario| scenario.name == drift) {
        (scenario.name, scenario.label) =
            ("gamma".to_owned(), scenario.label.replace(&drift, "gamma"));
    }
    remarks::add_common(options, &experiment, &mut report);
    Ok(report)
}

/// The loop as an experiment, and the name of the value by which Γ drifts.
fn as_system(
    source: &FormulaLoop,
    bound: f64,
    options: &Options,
) -> Result<(FormulaSystem, String), Error> {
    let (system, drift) = source.to_system()?;
    let knob = toml::Table::from_iter([("amplitude".to_owned(), (bound * source.gamma()).into())]);
    let knobs = ["delta", "g"].map(|name| (name.to_owned(), knob.clone().into()));
    let system = system.with_controls(source.control().map(added).unwrap_or_default())?;
    let renamed =
        |name: &str| if ["gamma", "Γ"].contains(&name) { &drift } else { name }.to_owned();
    Ok((
        flags::entered(system.with_table("design", knobs.into_iter().collect()), options, renamed)?,
        drift,
    ))
}

/// The paper takes Δ_c from Δ.
fn added(control: &Control) -> Controls {
    let [delta, g] = control.waveforms();
    Controls::from([("delta".to_owned(), delta.scaled(-1.0)), ("g".to_owned(), g)])
}
