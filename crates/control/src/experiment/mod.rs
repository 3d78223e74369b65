//! A design for any system, within the bounds of its knobs and for its worst drift.

mod knobs;
mod performance;
mod plane;
mod replay;

use std::collections::BTreeMap;
use std::fmt;

use epicycle_dynamics::Waveform;
use epicycle_dynamics::system::{FormulaSystem, System, Transfer};
use epicycle_numerics::{Error, Expr};

pub use knobs::Knob;
pub use performance::Performance;
pub use replay::Waveforms;

use crate::search::{Case, Dial, Function, HARMONIC_LIMIT, Problem};

/// What is added to each of some values.
pub type Controls = BTreeMap<String, Waveform>;

/// A system with the knobs of its `[design]` and the drifts of its `[spread]`.
///
/// Controls that the system already carries are set aside: a design takes their place.
///
/// ```
/// use epicycle_runtime::FormulaSystem;
/// use epicycle_runtime::control::Experiment;
///
/// let system = FormulaSystem::from_toml(
///     r#"
///     hamiltonian = [["-z - i/2", "g"], ["g", "z + i/2"]]
///     values = { duration = 20, z = "0.5*sin(2*pi*t/tf)", g = "cos(pi*t/tf)^2" }
///     design = { z = { amplitude = 0.2 }, g = { amplitude = 0.2, min = 0 } }
///     "#,
/// )?;
/// let experiment = Experiment::new(&system)?;
/// let controls = experiment.refine(3)?.controls;
/// assert!(experiment.performance(&controls)?.worst() < 1e-6);
/// assert!(system.with_controls(controls)?.to_toml().contains("[control]"));
/// # Ok::<(), epicycle_runtime::Error>(())
/// ```
pub struct Experiment<'a> {
    system: FormulaSystem,
    knobs: Vec<Knob>,
    /// The nominal one first.
    scenarios: Vec<Scenario>,
    /// Whether one amplitude bounds the length of the vector of all controls.
    is_joint: bool,
    progress: &'a (dyn Fn(&str) + Sync),
}

/// One thing that is off.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Drift {
    /// The value that is concerned.
    pub name: String,
    /// Whether its control is scaled by 1 + `change`. If not, the value is shifted by `change`.
    pub is_calibration: bool,
    /// Of either sign.
    pub change: f64,
}

/// What a search has found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Refinement {
    /// One for each knob. They are zero if nothing helps.
    pub controls: Controls,
    /// Whether the search in `f64` saw another ε̄ than the exact one, and so may have stopped far from the best.
    pub is_misled: bool,
    /// Whether much better controls were set aside, since they did not pass the final checks.
    pub is_held_back: bool,
    /// The knobs whose bounds allow no control at all.
    pub pinned: Vec<String>,
}

struct Scenario {
    drift: Option<Drift>,
    /// H alone.
    bare: FormulaSystem,
    transfer: Transfer,
}

impl<'a> Experiment<'a> {
    /// Fails unless the path is closed and has one target mode in every scenario, H depends on each
    /// knob, and the path keeps their bounds.
    pub fn new(system: &FormulaSystem) -> Result<Self, Error> {
        Self::with_progress(system, &|_| {})
    }

    /// As [`new`](Self::new), and sends lines on the state of long work to `progress`.
    pub fn with_progress(
        system: &FormulaSystem,
        progress: &'a (dyn Fn(&str) + Sync),
    ) -> Result<Self, Error> {
        Self::prepared(system, None, progress)
    }

    /// A loop of the paper brings its own `transfer`, and has one bound on both controls.
    #[doc(hidden)]
    pub fn prepared(
        system: &FormulaSystem,
        transfer: Option<Transfer>,
        progress: &'a (dyn Fn(&str) + Sync),
    ) -> Result<Self, Error> {
        let (bare, is_joint) = (system.bare(), transfer.is_some());
        let transfer = transfer.map_or_else(|| Transfer::new(&bare), Ok)?;
        let (knobs, spreads) = (knobs::knobs(&bare)?, knobs::spreads(&bare)?);
        let calibrations = knobs.iter().filter(|knob| knob.calibration > 0.0);
        let sizes = (calibrations.map(|knob| (&knob.name, true, knob.calibration)))
            .chain(spreads.iter().map(|(name, spread)| (name, false, *spread)));
        let mut scenarios =
            vec![Scenario { drift: None, bare: bare.clone(), transfer: transfer.clone() }];
        for (name, is_calibration, change) in
            sizes.flat_map(|(name, kind, size)| [(name, kind, -size), (name, kind, size)])
        {
            progress("following the modes of each scenario");
            let drift = Some(Drift { name: name.clone(), is_calibration, change });
            let mut scenario = Scenario { drift, bare: bare.clone(), transfer: transfer.clone() };
            if !is_calibration {
                scenario.bare =
                    bare.shifted(name, change).map_err(|cause| scenario.blame(cause))?;
                scenario.transfer =
                    Transfer::new(&scenario.bare).map_err(|cause| scenario.blame(cause))?;
            }
            scenarios.push(scenario);
        }
        Ok(Self { system: system.clone(), knobs, scenarios, is_joint, progress })
    }

    /// What is off in each scenario but the nominal one.
    pub fn drifts(&self) -> Vec<Drift> {
        self.scenarios.iter().filter_map(|scenario| scenario.drift.clone()).collect()
    }

    /// The controls with up to 64 `harmonics` that give the least ε̄ that the search finds in the worst scenario.
    ///
    /// They keep the bounds at all times, and permute the modes as the bare path does in both
    /// orientations. The search is deterministic, and ends at ε̄ = 1e-16.
    pub fn refine(&self, harmonics: usize) -> Result<Refinement, Error> {
        if !(1..=HARMONIC_LIMIT).contains(&harmonics) {
            return Err(Error::new(format!(
                "there must be 1 to the limit of {HARMONIC_LIMIT} harmonics, not {harmonics}"
            )));
        }
        self.refine_in(vec![Function::all(harmonics); self.knobs.len()])
    }

    pub(crate) fn refine_in(&self, functions: Vec<Vec<Function>>) -> Result<Refinement, Error> {
        let problem = self.problem(functions)?;
        let judge = |waveforms: &[Waveform]| {
            let (controls, nominal) = (self.named(waveforms), &self.scenarios[0]);
            let system = nominal.bare.with_controls(controls.clone()).ok()?;
            let is_allowed = self.keeps_bounds(&controls) && nominal.transfer.is_kept_by(&system);
            Some(is_allowed.then(|| self.performance(&controls))?.ok()?.worst())
        };
        let own = |knob: &Knob| self.system.controls().get(&knob.name).cloned().unwrap_or_default();
        let carried =
            (!self.system.controls().is_empty()).then(|| self.knobs.iter().map(own).collect());
        let found =
            problem.solve(&|| Ok(self.performance(&Controls::new())?.worst()), carried, &judge)?;
        Ok(Refinement {
            controls: self.named(&found.waveforms),
            is_misled: found.is_misled,
            is_held_back: found.is_held_back,
            pinned: found.pinned.iter().map(|&dial| self.knobs[dial].name.clone()).collect(),
        })
    }

    /// With these functions for each knob.
    pub(crate) fn problem(&self, functions: Vec<Vec<Function>>) -> Result<Problem<'_>, Error> {
        let dial = |(knob, functions): (&Knob, Vec<Function>)| {
            Ok(Dial {
                functions,
                amplitude: knob.amplitude,
                margins: knob.margins(&self.scenarios[0].bare)?,
            })
        };
        Ok(Problem {
            cases: self.scenarios.iter().map(|scenario| scenario.case(&self.knobs)).collect(),
            dials: self.knobs.iter().zip(functions).map(dial).collect::<Result<_, Error>>()?,
            is_joint: self.is_joint,
            least_gap: None,
            progress: self.progress,
        })
    }

    /// One waveform for each knob.
    pub(crate) fn named(&self, waveforms: &[Waveform]) -> Controls {
        self.knobs.iter().map(|knob| knob.name.clone()).zip(waveforms.iter().cloned()).collect()
    }

    pub(crate) fn keeps_bounds(&self, controls: &Controls) -> bool {
        let Ok(system) = self.scenarios[0].bare.with_controls(controls.clone()) else {
            return false;
        };
        self.knobs.iter().all(|knob| {
            let bounded = controls.iter().filter(|(name, _)| self.is_joint || **name == knob.name);
            Waveform::peak(&Vec::from_iter(bounded.map(|(_, control)| control.clone())))
                <= knob.amplitude
                && [false, true]
                    .iter()
                    .all(|&is_reversed| knob.breach(&system, is_reversed) == Ok(None))
        })
    }
}

#[doc(hidden)]
impl Experiment<'_> {
    pub fn knobs(&self) -> &[Knob] {
        &self.knobs
    }

    /// That of the nominal scenario.
    pub fn transfer(&self) -> &Transfer {
        &self.scenarios[0].transfer
    }

    /// For each of the drifts, whether it changes where the energy should go, or how the modes permute.
    pub fn upsets(&self) -> Vec<bool> {
        let (nominal, left) = (self.transfer(), self.transfer().left());
        let upsets = |Scenario { transfer, .. }: &Scenario| {
            let overlaps = &left * &transfer.modes;
            let own = |mode: usize| overlaps.column(mode).icamax();
            let mut moves = transfer.permutation.iter().enumerate();
            own(transfer.target) != nominal.target
                || moves.any(|(from, &to)| nominal.permutation[own(from)] != own(to))
        };
        self.scenarios[1..].iter().map(upsets).collect()
    }
}

impl Scenario {
    /// The factor by which the control on a value is off.
    fn strength(&self, name: &str) -> f64 {
        let drift = self.drift.as_ref().filter(|drift| drift.is_calibration && drift.name == name);
        1.0 + drift.map_or(0.0, |drift| drift.change)
    }

    fn additions<'k, 'g>(
        &self,
        knobs: &'k [Knob],
        controls: &[Expr<'g>],
    ) -> Vec<(&'k str, Expr<'g>)> {
        knobs
            .iter()
            .zip(controls)
            .map(|(knob, &control)| (&*knob.name, control * self.strength(&knob.name)))
            .collect()
    }

    fn case<'s>(&'s self, knobs: &'s [Knob]) -> Case<'s> {
        Case {
            hamiltonian: Box::new(move |fraction, controls| {
                self.bare.hamiltonian_with(fraction, self.additions(knobs, controls))
            }),
            guards: Some(Box::new(move |fraction, controls| {
                self.bare.hamiltonian_with(fraction, self.additions(knobs, controls));
                let mut guards = fraction.radicands();
                for (knob, &own) in knobs.iter().zip(controls).filter(|_| self.drift.is_none()) {
                    let value = |additions| self.bare.value_with(&knob.name, fraction, additions);
                    let (whole, alone) =
                        (value(self.additions(knobs, controls)), value(vec![(&*knob.name, own)]));
                    guards.extend(knob.slacks(whole).filter(|_| !whole.is_same(alone)));
                }
                vec![guards]
            })),
            duration: self.bare.duration(),
            transfer: &self.transfer,
        }
    }

    fn blame(&self, cause: Error) -> Error {
        self.drift
            .as_ref()
            .map(|drift| Error::new(format!("with {drift}: {cause}")))
            .unwrap_or(cause)
    }
}

impl fmt::Display for Drift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, change, .. } = self;
        match self.is_calibration {
            true => write!(f, "the control on {name} × {}", (1.0 + change) as f32),
            false => write!(
                f,
                "{name} {} {:?}",
                if *change < 0.0 { '−' } else { '+' },
                change.abs() as f32
            ),
        }
    }
}

impl fmt::Debug for Experiment<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Experiment").field("knobs", &self.knobs).finish_non_exhaustive()
    }
}
