//! `epicycle-check`.

use std::error;
use std::fmt::{Debug, Display};

use epicycle_check::{
    Discrepancy, Equation, Error, Evidence, Finding, Obstacle, Report, SIZE_LIMIT, Suspect,
    Verdict, check,
};
use serde::Serialize;
use serde_json::json;

use crate::pins::{Auto, fields, items, traits};

#[expect(dead_code)]
fn declarations() {
    items! {
        SIZE_LIMIT => usize;
        Report::passed => fn(&Report) -> bool;
        [Verdict::Skipped, Verdict::Agrees, Verdict::Unread, Verdict::Differs] => [Verdict; 4];
        check => fn(&str) -> Result<Report, Error>;
    }
    traits! {
        Discrepancy: Auto, Debug, Clone, PartialEq, Serialize;
        Equation: Auto, Debug, Clone, PartialEq, Serialize;
        Evidence: Auto, Debug, Clone, PartialEq, Serialize;
        Finding: Auto, Debug, Clone, PartialEq, Serialize;
        Obstacle: Auto, Debug, Clone, PartialEq, Eq, Serialize;
        Report: Auto, Debug, Clone, PartialEq, Serialize;
        Suspect: Auto, Debug, Clone, PartialEq, Eq, Serialize;
        Verdict: Auto, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Display;
        Error: Auto, Debug, Clone, PartialEq, Eq, Display, error::Error;
    }
    fields! {
        Discrepancy {
            first_wrong_order: Option<i32>, case: Option<String>, difference: String,
            suspects: Vec<Suspect>, corrected: String, evidence: Option<Evidence>,
        }
        Equation {
            label: Option<String>, line: usize, verdict: Verdict, first_wrong_order: Option<i32>,
            findings: Vec<Finding>,
        }
        Evidence {
            alpha: f64, at: f64, durations: Vec<f64>, printed_errors: Vec<f64>,
            derived_errors: Vec<f64>, printed_slope: f64, derived_slope: f64,
        }
        Finding {
            left: String, line: usize, verdict: Verdict, through_order: Option<i32>,
            notes: Vec<String>, obstacle: Option<Obstacle>, discrepancy: Option<Discrepancy>,
        }
        Obstacle { line: usize, column: usize, reason: String }
        Report { equations: Vec<Equation>, inline: Vec<Equation>, warnings: Vec<String> }
        Suspect {
            line: usize, last_line: usize, term: String, wrong_dimension: bool, diagnosis: String,
        }
    }
}

#[test]
fn a_wrong_sign_is_found() -> Result<(), Error> {
    let draft = r"f_z^{(2)}(t) = i \int_0^t ds\, \frac{\dot\theta^2(s)}{\lambda(s)} + O(t_f^{-2})";
    let equation = &check(draft)?.equations[0];
    assert_eq!((equation.verdict, equation.first_wrong_order), (Verdict::Differs, Some(1)));
    assert_eq!(equation.findings[0].discrepancy.as_ref().unwrap().suspects[0].line, 1);
    assert!(check(&draft.replace("= i", "= -i"))?.passed());
    Ok(())
}

#[test]
fn verdicts_keep_their_names_and_order() {
    let verdicts = [Verdict::Skipped, Verdict::Agrees, Verdict::Unread, Verdict::Differs];
    let names = ["skipped", "agrees", "unread", "differs"];
    assert!(verdicts.is_sorted());
    assert_eq!(json!(verdicts), json!(names));
    assert_eq!(verdicts.map(|verdict| verdict.to_string()), names);
}

#[test]
fn a_document_past_the_limit_is_an_error() {
    const { assert!(SIZE_LIMIT >= 4 << 20) };
    assert!(check(&" ".repeat(SIZE_LIMIT + 1)).is_err());
}
