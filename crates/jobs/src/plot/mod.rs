//! Line charts and maps as SVG, in the style of a journal.
//!
//! ```
//! use epicycle_jobs::plot::{Axis, Chart, Curve};
//!
//! let points = (1..=100).map(|n| (f64::from(n), f64::from(n).powi(-8)));
//! let chart = Chart::new(Axis::log("Duration $Γt_{f}$"), Axis::log("Error"))
//!     .with(Curve::new("$N$ = 7", points));
//! assert!(chart.to_svg().starts_with("<svg"));
//! ```
//!
//! In a label, letters between dollar signs are italic, and `_{…}` and `^{…}` are upright
//! subscripts and superscripts. Everything else is shown as it stands.

mod axis;
mod canvas;
mod chart;
mod curve;
mod label;
mod legend;
mod map;
mod panel;
mod surface;

pub use axis::Axis;
pub(crate) use canvas::is_ours;
pub use chart::Chart;
pub use curve::{Curve, Stroke};
pub(crate) use curve::{Role, path_marks};
pub(crate) use map::Map;
pub(crate) use surface::{Place, Surface};

/// Draws the charts side by side in one SVG document.
pub fn row(charts: &[Chart]) -> String {
    panel::document(charts)
}

/// Refuses a file for `--plot` that is not named as SVG.
pub(crate) fn require_svg(file: Option<&std::path::Path>) -> Result<(), crate::Error> {
    match file
        .is_none_or(|file| file.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("svg")))
    {
        true => Ok(()),
        false => {
            Err(crate::Error::new("--plot writes SVG, so give it a file name that ends in .svg"))
        }
    }
}
