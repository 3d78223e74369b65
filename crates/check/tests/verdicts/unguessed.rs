//! No verdict rests on a token that was passed over, or on a name that the document means otherwise.

use super::*;

const RIGHT: &str =
    r"f_z^{(2)}(t) = -i \int_0^t ds\, \frac{\dot\theta^2(s)}{\lambda(s)} + O(t_f^{-2})";

#[test]
fn a_left_side_is_found_whatever_comes_before_it() {
    let wrong = RIGHT.replace("-i", "i");
    for (before, after) in
        [(r"x = 1 \Rightarrow", ""), (r"\boxed{", "}"), (r"\begin{cases}", r"\end{cases}")]
    {
        let verdict = worst(&format!(r"\[ {before} {wrong} {after} \]")).verdict;
        assert!(matches!(verdict, Verdict::Differs | Verdict::Unread), "{before}");
    }
}

#[test]
fn a_name_that_is_merely_shared_gets_no_verdict() {
    let report = check(r"The detector has $\eta = 0.95$, and \[ \Omega_1 = 2\pi \nu \]").unwrap();
    assert!(report.equations.iter().chain(&report.inline).all(|it| it.verdict != Verdict::Differs));
}

#[test]
fn a_finding_shows_what_was_read() {
    let read_as = worst(RIGHT).findings.remove(0).read_as;
    assert!(read_as.contains("− i·∫_0^t ds (θ′(s)^2/λ(s))"), "{read_as}");
}

#[test]
fn switches_groups_and_the_end_of_input_are_honoured() {
    let wrong = RIGHT.replace("-i", "i");
    assert_verdict(
        &format!(r"\newif\ifold \ifold \[{wrong}\] \else \[{RIGHT}\] \fi"),
        Verdict::Agrees,
    );
    assert_verdict(&format!("\\[{RIGHT}\\]\n\\endinput\n\\[{wrong}\\]"), Verdict::Agrees);
    let signed = RIGHT.replace("-i", r"\sg i");
    assert_verdict(&format!(r"\def\sg{{-}} {{\def\sg{{+}}}} \[{signed}\]"), Verdict::Agrees);
}

#[test]
fn files_are_included_from_the_folder_alone() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("draft");
    std::fs::create_dir(&folder).unwrap();
    for (file, text) in [("outside.tex", RIGHT), ("draft/part.tex", RIGHT), ("draft/again.tex", "")]
    {
        let text =
            if text.is_empty() { r"\input{again}".to_owned() } else { format!(r"\[{text}\]") };
        std::fs::write(root.path().join(file), text).unwrap();
    }
    let checked = |text: &str| Checker::default().in_folder(&folder).check(text);
    assert_eq!(checked(r"\input{part}").unwrap().equations[0].file.as_deref(), Some("part.tex"));
    assert!(checked(r"\import{./}{part}").unwrap().passed());
    for text in [r"\input{../outside}", r"\input{again}"] {
        assert!(!checked(text).is_ok_and(|report| report.passed()), "{text}");
    }
}

#[test]
fn control_fields_keep_their_orders() {
    let right = r"W_I^{(1)} = (\Delta_c^{(1)} \cos2\theta + g_c^{(1)} \sin2\theta) \sigma_z
        + (g_c^{(1)} \cos2\theta - \Delta_c^{(1)} \sin2\theta) (E \sigma_+ + E^{-1} \sigma_-)";
    let wrong = right.replacen("g_c^{(1)}", "g_c^{(2)}", 1);
    assert_verdict(right, Verdict::Agrees);
    assert_verdict(&wrong, Verdict::Differs);
    assert_verdict(&wrong.replace("W_I^{(1)}", "W_I"), Verdict::Unread);
}

#[test]
fn a_multiple_of_a_left_side_and_a_condition_in_brackets_are_noticed() {
    assert_verdict(&format!("2 {RIGHT}"), Verdict::Unread);
    let from_rest =
        r"f_+^{(1)} = -\frac{i\dot\theta(t)}{2\lambda(t)} e^{2i\Lambda(t)} + O(t_f^{-2})";
    assert_verdict(&format!(r"\[ {from_rest} \qquad (\dot\theta(0) = 0) \]"), Verdict::Unread);
}

#[test]
fn a_unit_rate_is_a_condition_but_the_exceptional_point_is_not() {
    let wrong = RIGHT.replace("-i", "i");
    assert_verdict(&format!(r"$\lambda = 1$ \[ {wrong} \]"), Verdict::Unread);
    assert_verdict(&format!(r"$\lambda = 0$ \[ {wrong} \]"), Verdict::Differs);
}
