//! A computed figure, and the axis labels that figures share.

use crate::Error;
use crate::table::Table;

pub(super) const TIME: &str = "Time $t/t_{f}$";
pub(super) const DURATION: &str = "Duration $Γt_{f}$";
pub(super) const MEAN_ERROR: &str = "Mean error $ε̄$";
pub(super) const DETUNING: &str = "Detuning Δ/Γ";
pub(super) const COUPLING: &str = "Coupling $g$/Γ";

/// The label of an axis, with the duration that the whole figure has.
pub(super) fn at_duration(label: &str, duration: f64) -> String {
    format!("{label}, for $Γt_{{f}}$ = {duration}")
}

pub(super) struct Figure {
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) svg: String,
    pub(super) data: Table,
}

pub(super) type Figures = Result<Vec<Figure>, Error>;
