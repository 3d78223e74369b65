//! The paper's formulas: what is found in them, and that mending it makes them agree.

use epicycle_check::Verdict::{Agrees, Differs, Unread};

use super::*;

#[test]
fn each_formula_gets_its_verdict_and_order() {
    let report = check(PAPER_FORMULAS).unwrap();
    let found: Vec<_> = (report.equations.iter())
        .map(|e| (e.label.as_deref().unwrap(), e.verdict, e.first_wrong_order))
        .collect();
    let expected = [
        ("eq:ApproxSolEls", Differs, Some(1)),
        ("eq:Efficiency", Agrees, None),
        ("text:VGood", Differs, None),
        ("text:VBad", Differs, None),
        ("eq:MagnusDysonSol", Agrees, None),
        ("eq:MagnusEls4th", Agrees, None),
        ("eq:PhiIApprox4th", Agrees, None),
        ("eq:fpmExact", Agrees, None),
        ("eq:fpm1Approx", Agrees, None),
        ("eq:fz2Approx", Differs, Some(4)),
        ("eq:fpm3Approx", Differs, Some(3)),
        ("eq:fz4Approx", Agrees, None),
        ("eq:WILin", Differs, None),
        ("eq:VIPauli", Differs, None),
    ];
    assert_eq!(found, expected);

    for finding in report.equations.iter().flat_map(|equation| &equation.findings) {
        assert!(finding.verdict == Agrees || finding.verdict == Differs, "{finding:#?}");
        finding.discrepancy.iter().for_each(|found| assert_verdict(&found.corrected, Agrees));
    }
}

/// The equation `label` with each erratum mended, but for the one at `except`.
pub(super) fn mended(label: &str, except: Option<usize>) -> String {
    let mends: &[(&str, &str)] = match label {
        "eq:fz2Approx" => &[
            (r"\qquad + 3\U{0}", r"\qquad - 3\U{0}"),
            (r"\qquad + \biggl(", r"\qquad - \biggl("),
            (r"\qquad + \U{0}", r"\qquad - \U{0}"),
        ],
        "eq:fpm3Approx" => &[(
            r"{\dot\lambda(t_1)}
",
            r"{\lambda(t_1)}
",
        )],
        "eq:WILin" => &[(r"\cos\L", r"\cos 2\L"), (r"\sin\L", r"\sin 2\L")],
        "eq:ApproxSolEls" => &[
            (r"\Rest{1}", r"\Gain\Rest{1}"),
            (r"\Rest{3}", r"\Gain\Rest{3}"),
            (r"\Rest{5}", r"\Gain\Rest{5}"),
        ],
        "text:VGood" => &[(r"{2} (", r"{2} e^{2is\Lambda(t)} (")],
        "text:VBad" => &[(r"{2} (", r"{2} e^{-2is\Lambda(t)} (")],
        "eq:VIPauli" => &[
            (r"= e^{2i\Lambda(t)]}", r"= \frac12 e^{2i\Lambda(t)}"),
            (r"= -e^{-2i\Lambda(t)]}", r"= -\frac12 e^{-2i\Lambda(t)}"),
            ("I}^{\\circlearrowright}", "I}^{↺}"),
            ("I}^{\\circlearrowleft}", "I}^{↻}"),
        ],
        _ => &[],
    };
    let applied = mends.iter().enumerate().filter(|(index, _)| Some(*index) != except);
    applied.fold(paper_formula(label).1.to_owned(), |text, (_, (wrong, right))| {
        assert!(text.contains(wrong), "{wrong}");
        text.replace(wrong, right)
    })
}

#[test]
fn an_equation_agrees_once_all_its_errata_are_mended() {
    let errata = [
        ("eq:fz2Approx", 3),
        ("eq:fpm3Approx", 1),
        ("eq:WILin", 2),
        ("eq:ApproxSolEls", 3),
        ("text:VGood", 1),
        ("text:VBad", 1),
        ("eq:VIPauli", 4),
    ];
    for (label, count) in errata {
        let (macros, _) = paper_formula(label);
        assert_verdict(&(macros.clone() + &mended(label, None)), Agrees);
        for left in 0..count {
            assert_verdict(&(macros.clone() + &mended(label, Some(left))), Differs);
        }
    }
}

#[test]
fn the_terms_at_fault_are_named() {
    let signs = discrepancy(&paper_document("eq:fz2Approx")).suspects;
    let starts: Vec<_> = signs.iter().map(|suspect| &suspect.term[..8]).collect();
    assert_eq!(starts, [r"+ 3\U{0}", r"+ \biggl", r"+ \U{0} "]);
    assert!(signs.iter().all(|suspect| suspect.diagnosis == "it has the wrong sign"));

    let document = paper_document("eq:fpm3Approx");
    let [dot] = &discrepancy(&document).suspects[..] else { panic!("not one suspect") };
    assert!(dot.wrong_dimension && dot.diagnosis.contains(r"\dot\lambda(t_1) on line"));
    assert!(document.lines().nth(dot.line - 1).unwrap().ends_with(r"{\dot\lambda(t_1)}"));

    let diagnosis = |label| discrepancy(&paper_document(label)).suspects.remove(0).diagnosis;
    assert!(diagnosis("eq:WILin").ends_with("should have twice the argument"));
    assert_eq!(diagnosis("eq:VIPauli"), "it is 2 times the formula for the opposite orientation");
    assert_eq!(diagnosis("text:VGood"), r"it lacks the factor e^{2i\Lambda(t)}");
    assert!(diagnosis("eq:ApproxSolEls").contains("remainder lacks the factor"));
}

#[test]
fn quadrature_confirms_the_wrong_orders() {
    for (label, order) in [("eq:fz2Approx", 4.0), ("eq:fpm3Approx", 3.0)] {
        let evidence = discrepancy(&paper_document(label)).evidence.unwrap();
        assert!((evidence.printed_slope + order).abs() < 0.15, "{evidence:?}");
        assert!((evidence.derived_slope + 5.0).abs() < 0.15, "{evidence:?}");
    }
}

#[test]
fn a_stray_bracket_never_lets_a_formula_agree() {
    let right = r"V_{\mathrm{bad},I}^\circlearrowleft = e^{2i\Lambda(t)} \dot\theta \sigma_+";
    assert_verdict(right, Agrees);
    assert_verdict(&right.replace("(t)}", "(t)]}"), Unread);
}

#[test]
fn terms_that_vanish_for_this_problem_are_held_to_the_general_identity() {
    let edited = |label, from: &str, to: &str| paper_document(label).replace(from, to);
    assert_verdict(
        &edited(
            "eq:MagnusDysonSol",
            r"\frac12 \{\Omega_1, \Omega_2",
            r"\frac13 \{\Omega_1, \Omega_2",
        ),
        Differs,
    );
    assert_verdict(&edited("eq:MagnusDysonSol", r"+ \frac12 \{\Omega_1, \Omega_2\}", ""), Agrees);

    let term = r"+ \frac{1}{12} [\Omega_2(t_1), [\Omega_1(t_1), D_I(t_1)]]";
    assert_verdict(&edited("eq:MagnusEls4th", term, ""), Agrees);
    let found = discrepancy(&edited("eq:MagnusEls4th", term, &term.replace('+', "-")));
    assert_eq!(found.suspects[0].diagnosis, "it has the wrong sign");
    assert_verdict(&found.corrected, Agrees);
}
