//! Magnus, Dyson and Baker–Campbell–Hausdorff terms for any operators.

use super::*;

const SECOND: &str = r"\int_0^t dt_1 \int_0^{t_1} dt_2\, [H(t_1), H(t_2)]";

#[test]
fn the_generator_comes_from_the_equation_of_motion() {
    let document = |factor: &str| {
        format!(
            r"Magnus: \[ i\hbar \dot U(t) = H(t) U(t) \] \[ U(t) = e^{{\Omega(t)}} \] \[ \Omega_2(t) = {factor} {SECOND} \]"
        )
    };
    assert!(check(&document(r"-\frac{1}{2\hbar^2}")).unwrap().passed());
    assert_verdict(&document(r"\frac{1}{2\hbar^2}"), Verdict::Differs);
    assert_verdict(&document(r"-\frac{1}{2\hbar}"), Verdict::Differs);
}

#[test]
fn any_arrangement_of_the_third_term_agrees() {
    let document =
        |right: &str| format!(r"\[ \dot Y(t) = A(t) Y(t) \] \[ \Omega_3(t) = {right} \]");
    let nested = r"\frac16 \int_0^t dt_1 \int_0^{t_1} dt_2 \int_0^{t_2} dt_3 \left( [A(t_1),[A(t_2),A(t_3)]] + [A(t_3),[A(t_2),A(t_1)]] \right)";
    let recursive = r"\frac14 \int_0^t dt_1 \int_0^{t_1} dt_2 \int_0^{t_2} dt_3 [A(t_1),[A(t_2),A(t_3)]]
        + \frac1{12} \int_0^t dt_1 \int_0^{t_1} dt_2 \int_0^{t_1} dt_3 [A(t_2),[A(t_3),A(t_1)]]";
    for right in [nested, recursive] {
        assert!(check(&document(right)).unwrap().passed(), "{:#?}", worst(&document(right)));
        assert_verdict(&document(&right.replace("+ ", "- ")), Verdict::Differs);
    }
}

#[test]
fn a_printed_product_of_exponentials_is_checked() {
    let series = r"\[ \log(e^X e^Y) = X + Y + \frac12 [X,Y] + \frac1{12} [X,[X,Y]] - \frac1{12} [Y,[X,Y]] - \frac1{24} [Y,[X,[X,Y]]] + \cdots \]";
    assert_verdict(series, Verdict::Agrees);
    assert_eq!(discrepancy(&series.replace("{24}", "{48}")).first_wrong_order, Some(4));
    assert_eq!(
        discrepancy(&series.replace(r"- \frac1{12}", r"+ \frac1{12}")).first_wrong_order,
        Some(3)
    );
}

#[test]
fn a_convention_that_cannot_be_read_gives_no_verdict() {
    let term = format!(r"\[ \Omega_2 = -\frac12 {SECOND} \]");
    let motion = r"\[ i\dot U = H(t) U \]";
    for series in
        [r"\sum_{k=1}^\infty \Omega_k(t)", r"\Omega_1 + \Omega_2 + \cdots", r"\sum_n \Omega_n"]
    {
        assert_verdict(&format!(r"{motion} \[ \Omega(t) = {series} \] {term}"), Verdict::Agrees);
    }
    for before in [
        r"\[ i\dot U - H(t) U = 0 \]".to_owned(),
        r"\[ dU = -i H(t) U\, dt \]".to_owned(),
        format!(r"{motion} \[ \Omega = \sum_{{k=1}}^\infty (-i)^k \Omega_k \]"),
        format!(r"{motion} \[ \Omega = \sum_{{k=0}}^\infty \Omega_k \]"),
    ] {
        assert_verdict(&format!("{before} {term}"), Verdict::Unread);
    }
}

#[test]
fn natural_units_and_a_named_start_are_read() {
    let motion = r"We set $\hbar = 1$. \[ i\hbar \dot U = H(t) U \]";
    let from_start = SECOND.replace("int_0", "int_{t_0}");
    assert_verdict(
        &format!(r"{motion} \[ \Omega_2(t, t_0) = -\frac12 {from_start} \]"),
        Verdict::Agrees,
    );
    assert_verdict(
        &format!(r"{motion} \[ \Omega_2(t, t_0) = \frac12 {from_start} \]"),
        Verdict::Differs,
    );
    assert_verdict(
        &format!(r"{motion} \[ \Omega_2(t, 0) = -\frac12 {from_start} \]"),
        Verdict::Unread,
    );
}
