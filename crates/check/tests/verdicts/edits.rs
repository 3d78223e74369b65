//! Single edits of right formulas are all caught, and mostly located.

use super::paper::mended;
use super::*;

const EDITS: [(&str, &str); 16] = [
    (" + ", " - "),
    (" - ", " + "),
    (r"\pm ", r"\mp "),
    (r"\mp ", "- "),
    (r"\dot\", r"\ddot\"),
    (r"\ddot\", r"\dot\"),
    (r"\dot\", r"\"),
    (r"{\lambda", r"{\dot\lambda"),
    ("(0)", "(t)"),
    ("(t)", "(0)"),
    ("^2", "^3"),
    ("{1}{", "{2}{"),
    (r"\frac1", r"\frac5"),
    ("2i", "4i"),
    ("f_+", "f_-"),
    (r"\Omega_2", r"\Omega_3"),
];

#[test]
fn seeded_single_edits_are_caught() {
    let labels = [
        "fpmExact",
        "fpm1Approx",
        "fz2Approx",
        "fpm3Approx",
        "fz4Approx",
        "PhiIApprox4th",
        "MagnusDysonSol",
        "WILin",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    let (mut tried, mut located) = (0, 0);
    for label in labels.map(|label| format!("eq:{label}")) {
        let (macros, body) = (paper_formula(&label).0, mended(&label, None));
        // The left side and the names of W's components claim nothing, nor does the sign of O(…).
        let start = body.find("&= \\sum_n \\biggl").or(body.find("&=")).unwrap();
        let end = body.rfind(r" + \Rest").or(body.rfind(r" + \mathcal")).unwrap_or(body.len());
        let places = |&(from, to): &(&'static str, &'static str)| {
            body[start..end].match_indices(from).map(move |(offset, _)| (start + offset, from, to))
        };
        let mut edits: Vec<_> = EDITS.iter().flat_map(places).collect();
        random.shuffle(&mut edits);
        for (offset, from, to) in edits.into_iter().take(12) {
            let before = format!("{macros}{}", &body[..offset]);
            let found = discrepancy(&format!("{before}{to}{}", &body[offset + from.len()..]));
            let line = before.matches('\n').count() + 1;
            tried += 1;
            located +=
                usize::from(found.suspects.iter().any(|s| (s.line..=s.last_line).contains(&line)));
        }
    }
    assert!(tried == 96 && located >= 92, "{located} of {tried} edits were located");
}
