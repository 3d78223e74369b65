//! Environments, labels, macros and definitions.

use epicycle_check::Verdict::{Agrees, Differs, Skipped, Unread};

use super::*;

const RIGHT: &str = r"f_+^{(1)} = \frac{1}{2i} (u E - u(0)) + O(T^{-2})";
const WRONG: &str = r"f_+^{(1)} = \frac{1}{2i} (u E + u(0)) + O(T^{-2})";

#[track_caller]
fn assert_entries(document: &str, expected: &[(&str, Verdict)]) {
    let equations = check(document).unwrap().equations;
    let found: Vec<_> =
        equations.iter().map(|e| (e.label.as_deref().unwrap_or(""), e.verdict)).collect();
    assert_eq!(found, expected, "{document}");
}

#[test]
fn every_kind_of_display_is_found() {
    let frames = [
        r"\begin{equation*} @ \end{equation*}",
        r"\begin {align} @. \nonumber \\ \end {align}",
        r"\begin{alignat}{2} @ \tag*{7} \end{alignat}",
        r"\begin{eqnarray} @ \,, \end{eqnarray}",
        r"\begin{multline} @ \quad \text{for slow loops.} \end{multline}",
        r"\begin{equation}\begin{aligned}[b] @ \end{aligned}\end{equation}",
        r"\begin{empheq}[box=\fbox]{align} @ \end{empheq}",
        r"\begin{subequations}\begin{gather} \boxed{@} \end{gather}\end{subequations}",
        r"\[ @ \]",
        "$$ @ $$",
        "It is $@$.",
        r"\begin{split} @ \end{split}",
        r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be @ \ee",
        r"\def\be#1\ee{\begin{align}#1\end{align}} \be @ \ee",
        r"\newenvironment{eq}{\begin{equation}}{\end{equation}} \begin{eq} @ \end{eq}",
    ];
    for frame in frames {
        assert_entries(&frame.replace('@', RIGHT), &[("", Agrees)]);
        assert_entries(&frame.replace('@', WRONG), &[("", Differs)]);
    }
}

#[test]
fn hidden_text_is_not_read() {
    let frames = [
        "% @\n",
        r"\iffalse \ifx ab \fi @ \fi",
        r"\begin{verbatim} @ \end{verbatim}",
        r"\begin{comment} @ \end{comment}",
        r"\verb|@|",
        r"\deleted[id=a]{@}",
    ];
    for frame in frames {
        let hidden = frame.replace('@', &format!(r"\[{WRONG}\]"));
        assert_entries(
            &format!(r"{hidden} 5\% of \$3 \[{RIGHT}\] \end{{document}} \[{WRONG}\]"),
            &[("", Agrees)],
        );
    }
}

#[test]
fn each_label_gets_one_entry() {
    let align = |body: String| format!(r"\begin{{align}} {body} \end{{align}}");
    assert_entries(
        &align(format!(r"{RIGHT} \\ {WRONG} \\ x = y \label{{eq:a_1}}")),
        &[("eq:a_1", Differs)],
    );
    let chain = format!(r"{RIGHT} \label{{a}} \\ = [uE/2i]_0^t \label{{b}}");
    assert_entries(&align(chain), &[("a", Agrees), ("b", Agrees)]);
    assert_entries(&align(format!(r"{RIGHT} & {WRONG}")), &[("", Differs)]);
    assert_entries(
        &align(format!(
            r"\label{{a}} {RIGHT} \\ {WRONG} \\ + 0 \label{{b}} \\ x = y \\ \label{{c}} {RIGHT}, \quad {WRONG}"
        )),
        &[("a", Agrees), ("b", Differs), ("", Skipped), ("c", Differs)],
    );
}

#[test]
fn an_unread_equation_leaves_the_others_checked() {
    for broken in [r"\frac{1}{2", r"\abs{u", "u}", r"\left( u", r"\phantom{ u", r"\a"] {
        let first = format!(r"\def\a{{\a\a}} \begin{{align}} f_z^{{(2)}} = {broken} \label{{a}}");
        let second = format!(r"\begin{{equation}} {RIGHT} \label{{b}} \end{{equation}}");
        assert_entries(
            &format!(r"{first} \end{{align}} {second}"),
            &[("a", Unread), ("b", Agrees)],
        );
    }
    assert_entries(
        &format!(r"\begin{{align}} {RIGHT} \[ {RIGHT} \]"),
        &[("", Unread), ("", Agrees)],
    );
}

#[test]
fn macros_are_expanded_as_tex_expands_them() {
    let preambles = [
        r"\newcommand*\h[2][1]{\frac{#1}{#2}}",
        r"\def\h#1{{1 \over #1}}",
        r"\newcommand{\h}{2} \renewcommand{\h}{\frac1} \providecommand{\h}{3}",
        r"\let\old\frac \def\frac#1{\old{1}{#1}} \let\h=\frac",
        r"\NewDocumentCommand{\h}{m}{\frac{1}{#1}}",
        r"\makeatletter \def\@one{1} \def\h{\frac\@one} \makeatother",
        r"\def\make#1{\def\h##1{\frac{#1}{##1}}} \make1",
        r"\DeclarePairedDelimiter\p{(}{)} \def\h#1{\p*{1/\p[\big]{#1}}}",
    ];
    for preamble in preambles {
        assert_verdict(&format!(r"{preamble} \[ {} \]", RIGHT.replace(r"\frac{1}", r"\h")), Agrees);
    }
    // A body is spliced in without brackets.
    let spliced = r"\def\d{uE - u(0)} \[ f_+^{(1)} = \frac{1}{2i} @ + O(T^{-2}) \]";
    assert_verdict(&spliced.replace('@', r"(\d)"), Agrees);
    assert_verdict(&spliced.replace('@', r"\d"), Differs);
}

#[test]
fn a_documents_definitions_count_as_written() {
    let formula = r"\[ f_\pm^{(1)} = A_\pm(t) - A_\pm(0) + O(T^{-3}) \]";
    let parts = r"\[ A_\pm(t) = (\mp i u_0 + u_1/2) e^{\pm 2i\Lambda} \]";
    for legend in [
        r"where $u = \dot\theta/2\lambda$",
        r"\[ u_0 \equiv \frac{\dot\theta}{2\lambda}, \qquad u_{n+1} = \dot u_n/\lambda \]",
        r"$u := \dot\theta/(2\lambda)$ and $u_n = \mathrm{d}^n u/\mathrm{d}\Lambda^n$, for $T = 50$",
    ] {
        assert_verdict(&format!("{formula} {parts} {legend}"), Agrees);
        assert_verdict(&format!("{formula} {parts} {}", legend.replace('2', "3")), Differs);
    }
    assert_verdict(&format!("{formula} {parts}"), Differs);
    assert!(
        obstacle(&format!(r"{formula} \[ A_\pm = B \] \[ B = A_+ \]")).reason.contains("circular")
    );
    assert!(
        obstacle(&format!(r"\[ \Lambda = 2\int_0^t ds \lambda \] \[ {RIGHT} \]"))
            .reason
            .contains("paper's Λ")
    );
}

#[test]
fn formulas_in_the_text_are_reported_but_do_not_decide() {
    let report =
        check(&format!(r"If ${WRONG}$ or $\eta = \foo$, \input{{more}} then \[ {RIGHT} \]"))
            .unwrap();
    assert!(report.passed());
    assert_eq!(
        report.inline.iter().map(|formula| formula.verdict).collect::<Vec<_>>(),
        [Differs, Unread]
    );
    assert!(report.warnings[0].contains("included here is not read"));
}

#[test]
fn a_document_with_nothing_to_check_does_not_pass() {
    for document in ["", "Hello.", r"\[ a = b \]", r"\begin{document} a = b \end{document}"] {
        assert!(!check(document).unwrap().passed());
    }
}

#[test]
fn epsilon_counts_magnus_terms_unless_the_document_defines_it() {
    let formula = r"\[ \Phi_I = 1 + \Omega_1 + O(\epsilon^2) \]";
    assert_verdict(formula, Agrees);
    // Ω₂ starts at first order in 1/t_f.
    assert_verdict(&format!(r"{formula} with $\epsilon = 1/(\Gamma t_f)$"), Differs);
}
