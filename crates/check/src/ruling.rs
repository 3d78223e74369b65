//! What a comparison outside the paper's problem comes to.

use crate::report::Discrepancy;

/// One right side, held against its left side.
pub(crate) struct Ruling {
    /// The order through which it was compared.
    pub(crate) through: Option<i32>,
    pub(crate) notes: Vec<String>,
    pub(crate) discrepancy: Option<Discrepancy>,
}

impl Discrepancy {
    /// One without suspects or numerical evidence.
    pub(crate) fn plain(order: i32, difference: String, left: &str, rows: &[String]) -> Self {
        let corrected = format!(
            "\\begin{{align*}}\n  {left} &= {}\n\\end{{align*}}",
            rows.join(" \\\\\n  &\\quad ")
        );
        Self {
            first_wrong_order: Some(order),
            case: None,
            difference,
            suspects: Vec::new(),
            corrected,
            evidence: None,
        }
    }
}
