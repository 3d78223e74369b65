//! The `figures` command, end to end.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;

use tempfile::tempdir;

use crate::command::{repository, run_in};

/// The value in `column` of the row whose first entry is closest to `at`.
fn value(file: &Path, at: f64, column: &str) -> f64 {
    let mut reader = csv::Reader::from_path(file).unwrap();
    let place = reader.headers().unwrap().iter().position(|name| name == column).unwrap();
    let rows = reader.deserialize::<Vec<Option<f64>>>().map(Result::unwrap);
    let distance = |row: &Vec<Option<f64>>| (row[0].unwrap() - at).abs();
    rows.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap()[place].unwrap()
}

/// The numbers in a picture, and the text around them.
fn numbers_and_text(file: &Path) -> (Vec<f64>, String) {
    let svg = fs::read_to_string(file).unwrap();
    let is_numeric = |character: char| character.is_ascii_digit() || character == '.';
    let numbers = svg.split(|c| !is_numeric(c)).filter_map(|word| word.parse().ok());
    (numbers.collect(), svg.replace(is_numeric, ""))
}

#[test]
fn the_figures_show_the_known_values() {
    let folder = tempdir().unwrap();
    let listing = run_in(folder.path(), "figures --out drawn").success();
    let file = |name: &str, kind: &str| folder.path().join(format!("drawn/{name}.{kind}"));

    let panels =
        ["1b", "1c", "2a", "2b", "2c", "2d", "3a", "3b", "3c", "3d"].map(|p| format!("fig{p}"));
    for name in panels.iter().map(String::as_str).chain(["convergence"]) {
        assert!(listing.contains(name));
        let [svg, csv] = ["svg", "csv"].map(|kind| fs::read_to_string(file(name, kind)).unwrap());
        assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN"), "{name}");
        let text =
            String::from_iter(svg.split('<').filter_map(|part| Some(part.split_once('>')?.1)));
        assert!(text.contains("Γtf"), "{name} does not state the duration");
        assert!(csv.lines().count() > 90, "{name}");
    }

    let known = [
        ("fig1b", 1.0, "re_lambda", 1.098_684, 1e-6),
        ("fig2a", 1.0, "abs2_phi_GG", (2.0 * 17.059_503_334_f64).exp(), 1e-8),
        ("fig2b", 1.0, "p_LG", 6.28976e-4, 1e-5),
        ("fig2c", 10.0, "infidelity", 1.2891e-6, 1e-4),
        ("fig2c", 20.0, "infidelity", 1.3071e-8, 1e-4),
        ("fig2c", 50.0, "infidelity", 3.08e-11, 2e-3),
        ("fig2d", 1.0, "mean_error", 6.94006e-4, 1e-5),
        ("fig2d", 3.0, "mean_error", 0.329891, 1e-5),
        ("fig2d", PI, "mean_error", 0.5, 1e-8),
        ("fig3a", 0.25, "delta_uncorrected", 0.5, 1e-12),
        ("fig3b", 1.0, "g_refined", 1.0, 1e-12),
        ("fig3c", 10.0, "uncorrected", 2.38494e-2, 1e-5),
        ("fig3c", 10.0, "magnus", 8.5e-4, 1e-2),
        ("fig3c", 10.0, "refined", 9.7e-7, 3e-2),
        ("fig3c", 10.0, "robust_worst", 4.0e-6, 5e-2),
        ("fig3d", 0.25, "delta_uncorrected_reversed", -0.5, 1e-12),
        ("convergence", 200.0, "series_4", 2e-7, 0.3),
        ("convergence", 200.0, "series_8", 1e-12, 0.5),
    ];
    for (name, at, column, expected, tolerance) in known {
        let found = value(&file(name, "csv"), at, column);
        assert!((found / expected - 1.0).abs() < tolerance, "{name} {column} at {at}: {found:e}");
    }

    for duration in [5.0, 10.0, 20.0, 30.0] {
        let [refined, robust, worst, bare] = ["refined", "robust", "robust_worst", "uncorrected"]
            .map(|column| value(&file("fig3c", "csv"), duration, column));
        assert!(refined < worst && robust <= worst && worst < bare / 10.0, "{duration}");
    }
    for (name, paths) in [("fig1c", 4), ("fig3d", 6)] {
        let svg = fs::read_to_string(file(name, "svg")).unwrap();
        assert_eq!(svg.matches("class=\"arrow\"").count(), 3 * paths, "{name}");
        assert!(svg.contains("Exceptional point"), "{name}");
    }

    // The last digits of a refined design depend on the processor, so positions may differ a little.
    let [drawn, committed] = [file("fig3c", "svg"), repository().join("docs/images/fig3c.svg")]
        .map(|file| numbers_and_text(&file));
    let is_close = drawn.0.iter().zip(&committed.0).all(|(a, b)| (a - b).abs() < 3.0);
    assert!(is_close && drawn.1 == committed.1, "copy fig3c.svg from `figures` to docs/images/");
}

#[test]
fn a_plot_shows_populations_that_a_linear_axis_would_hide() {
    let folder = tempdir().unwrap();
    for (coupling, is_logarithmic) in [("1e-3", true), ("0.3", false), ("0", false)] {
        let system = format!("duration = 9\nhamiltonian = [[1, {coupling}], [{coupling}, 0]]");
        fs::write(folder.path().join("weak.toml"), system).unwrap();
        run_in(folder.path(), "simulate weak.toml --plot weak.svg").success();
        let svg = fs::read_to_string(folder.path().join("weak.svg")).unwrap();
        let populations = svg.split("</g>").next().unwrap();
        assert_eq!(populations.contains(">−6</tspan>"), is_logarithmic, "{coupling}");
        // H is constant, so nothing leaves a mode.
        assert!(!svg.contains("leaves"), "{coupling}");
    }
}

#[test]
fn a_file_in_place_of_the_folder_is_refused() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("taken"), "").unwrap();
    run_in(folder.path(), "figures --out taken").refused("taken exists and is not a folder");
}
