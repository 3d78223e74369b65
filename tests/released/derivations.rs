//! `epicycle-derivations`.

use epicycle_derivations::{EXAMPLES, PAPER, PAPER_FORMULAS};
use epicycle_symbolic::Problem;

use crate::pins::items;

#[expect(dead_code)]
fn declarations() {
    items! {
        PAPER => &'static str;
        PAPER_FORMULAS => &'static str;
        // The length is part of the type, so a new example needs a new constant.
        EXAMPLES => [(&'static str, &'static str); 4];
    }
}

#[test]
fn the_files_can_be_read() {
    assert!(Problem::parse(PAPER).unwrap().is_paper());
    assert!(PAPER_FORMULAS.contains(r"\label{eq:fz2Approx}"));
    let names = EXAMPLES.map(|(name, _)| name);
    assert_eq!(names, ["unequal-couplings", "driven-qubit", "stirap", "trimer"]);
    assert!(EXAMPLES.iter().all(|(_, text)| Problem::parse(text).is_ok()));
}
