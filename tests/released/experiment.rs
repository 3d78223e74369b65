//! Designs for any system, in `epicycle-runtime`.

use std::collections::BTreeMap;
use std::fmt::Debug;

use epicycle_runtime::control::{Controls, Drift, Experiment, Performance, Refinement, Waveform};
use epicycle_runtime::{Error, FormulaSystem, Solver};

use crate::pins::{Auto, fields, items, traits};

#[expect(dead_code)]
fn declarations<'a>() {
    items! {
        Experiment::new => fn(&FormulaSystem) -> Result<Experiment<'a>, Error>;
        Experiment::with_progress => fn(&FormulaSystem, &'a (dyn Fn(&str) + Sync)) -> Result<Experiment<'a>, Error>;
        Experiment::drifts => fn(&Experiment<'a>) -> Vec<Drift>;
        Experiment::refine => fn(&Experiment<'a>, usize) -> Result<Refinement, Error>;
        Experiment::performance => fn(&Experiment<'a>, &Controls) -> Result<Performance, Error>;
        Experiment::noisy_error => fn(&Experiment<'a>, &Controls) -> Result<Option<f64>, Error>;
        Performance::worst => fn(&Performance) -> f64;
        Waveform::new => fn(Vec<f64>, Vec<f64>) -> Waveform;
        Waveform::at => fn(&Waveform, f64) -> f64;
        Solver::without_modes => fn(Solver<'a>) -> Solver<'a>;
    }
    fields! {
        Drift { name: String, is_calibration: bool, change: f64 }
        Performance { error: f64, errors_adrift: Vec<f64>, log_energies: [Vec<Option<f64>>; 2] }
        Refinement { controls: BTreeMap<String, Waveform>, is_misled: bool, is_held_back: bool, pinned: Vec<String> }
        Waveform { cos: Vec<f64>, sin: Vec<f64> }
    }
    traits! {
        Drift: Auto, Clone, Debug;
        Performance: Auto, Clone, Debug;
        Refinement: Auto, Clone, Debug;
        Waveform: Auto, Clone, Debug, Default;
    }
}
