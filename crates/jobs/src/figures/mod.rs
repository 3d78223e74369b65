//! The `figures` job: the paper's figures, recomputed, each as SVG with its data as CSV.

mod control;
mod convergence;
mod dynamics;
mod figure;
mod mean_errors;
mod spectrum;

use std::path::PathBuf;

use serde::Serialize;

use crate::{Error, Progress, files, plot};
use figure::{Figure, Figures};

/// Where to write the figures.
#[derive(Debug, Clone, PartialEq)]
pub struct Options {
    /// The folder, which is created if need be.
    pub out: PathBuf,
    /// Replace files in it even if epicycle did not write them.
    pub force: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { out: "figures".into(), force: false }
    }
}

/// What was written.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Report {
    /// The figures, in the paper's order.
    pub figures: Vec<Written>,
}

/// The two files of a figure.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Written {
    /// What it shows.
    pub title: &'static str,
    /// The path of the picture.
    pub svg: String,
    /// The path of its data.
    pub csv: String,
}

type Drawing<'a> = &'a dyn Fn() -> Figures;

/// Computes all figures, and then writes them.
pub fn run(options: &Options, progress: Progress) -> Result<Report, Error> {
    if options.out.exists() && !options.out.is_dir() {
        return Err(Error::new(format!("{} exists and is not a folder", options.out.display())));
    }
    let groups: [(&str, Drawing); 4] = [
        ("Fig. 1", &spectrum::figures),
        ("Fig. 2", &dynamics::figures),
        ("Fig. 3", &|| control::figures(progress)),
        ("the convergence of the series", &convergence::figures),
    ];
    let (mut texts, mut figures) = (Vec::new(), Vec::new());
    for (group, compute) in groups {
        progress(&format!("computing {group}"));
        for Figure { name, title, svg, data } in compute()? {
            let paths = ["svg", "csv"].map(|kind| options.out.join(format!("{name}.{kind}")));
            texts.extend(paths.clone().into_iter().zip([svg, data.to_csv()?]));
            let [svg, csv] = paths.map(|path| path.display().to_string());
            figures.push(Written { title, svg, csv });
        }
    }
    for (path, text) in texts.iter().filter(|_| !options.force) {
        // The last digits of a table may differ between releases, but not its layout.
        let layout = |text: &str| {
            Vec::from_iter(
                text.lines().map(|line| line.replace(|c| "0123456789.e-".contains(c), "")),
            )
        };
        files::require_replaceable(path, |found| {
            plot::is_ours(found) || layout(found) == layout(text)
        })?;
    }
    progress("writing the figures");
    files::write_all(&texts)?;
    Ok(Report { figures })
}
