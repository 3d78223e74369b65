//! The ways to write one formula, and the ways to get it wrong.

use epicycle_check::Verdict::{Agrees, Differs, Skipped};

use super::*;

/// Each line of `table` after `left`.
fn each(left: &str, table: &str) -> Vec<String> {
    table.trim().lines().map(|line| format!("{left} {}", line.trim())).collect()
}

#[test]
fn integrals_are_read_in_their_usual_forms() {
    let table = r"
        -i\int_0^t \frac{\dot\theta^2(s)}{\lambda(s)}\,ds + O(t_f^{-2})
        -\mathrm{i}\int_0^t \dfrac{\mathrm{d}t'}{\lambda(t')}\dot\theta(t')^2 + O(1/T^2)
        -i\int_0^t \frac{\dot\theta(t')^2 dt'}{\lambda(t')} + \order{T^{-2}}
        -i\int\limits^t_0 \dd{\tau} \dot\theta^2/\lambda + \mathcal O\bigl((\Gamma t_{\rm f})^{-2}\bigr)
        -i\int_0^t d\Lambda\, u^2 + \ldots
        -i E \int_0^t ds\, \frac{\dot\theta^2(s)}{\lambda(s)} E^{-1} + O(T^{-2})
        -i \int_0^t ds\, \dot\theta(s) u + O(T^{-2})
        -i\int_0^t d\Lambda\, u^2 \, E(t) \lambda(t)/\lambda(t) E^{-1}(t) + [u(t_1) - u(t)]_0^t - [u]_0^t + O(T^{-2})
        -i I(t) + \frac{i}{2} u(0)u(t)\sin 2\Lambda(t) + O(T^{-3}), \quad I(t) = \int_0^t dt_1 {\dot\theta^2 \over \lambda}.
        -i \int_0^t \text{d}t_1 \dot\theta u + \tfrac14 u(0)u(t)(E - E^{-1}) + O(T^{-3})
        -i \left(\int_0^t dt\, \dot\theta u\right) + 0.5 u(0) \cdot u(t)\sinh(2i\Lambda) + \cdots
        \int_0^t dt_1\int_0^{t_1}dt_2\,\dot\theta(t_1)\dot\theta(t_2)(e^{-2i[\Lambda(t_1)-\Lambda(t_2)]}-e^{2i[\Lambda(t_1)-\Lambda(t_2)]})
        -2i\int_0^t\int_0^{t_1}\dot\theta(t_1)\dot\theta(t_2)\sin\left(2\int_{t_2}^{t_1}\lambda(s)ds\right)dt_2\,dt_1
        \int_0^t dt_1\, \dot\theta \{e^{-2i\Lambda} f_+^{(1)}(t_1) - e^{2i\Lambda} f_-^{(1)}(t_1)\}";
    each("f_z^{(2)}(t) =", table).iter().for_each(|formula| assert_verdict(formula, Agrees));
}

#[test]
fn derivatives_signs_and_quotients_are_read_in_their_usual_forms() {
    let table = r"
        f_\pm^{(1)}(t) = \mp\frac i2\left. \frac{\dot\theta}{\lambda}\exp(\pm2i\Lambda)\right|_0^t + O(T^{-2})
        f^{(1)}_{\mp}(t_f) \approx \pm\frac{i}{2}\Big[u(t_f)\mathrm{e}^{\mp2i\Lambda(t_f)}-u(0)\Big]
        f_+^{(1)} = \dot\theta(t) e^{2i\Lambda}/2i\lambda(t) - \dot\theta(0)/2i\lambda(0) + O(T^{-2})
        f_+^{(1)} = \frac{\theta^{(1)}(t)}{2i}\lambda^{-1}(t) E - \frac{1}{2i\lambda(0)}\frac{d\theta}{dt}(0) + O(T^{-2})
        f_+^{(1)} = [uE/2i]_0^t + \frac{E}{4\lambda}\frac{d}{dt}\frac{\dot\theta}{\lambda} - \frac{1}{4\lambda(0)}\frac{d}{dt}\frac{\dot\theta}{\lambda}\Big|_{t=0} + O(T^{-3})
        f_+^{(1)} = [uE/2i]^t_0 + \frac{E}{4}\left(\frac1\lambda\partial_t\right)u - \frac{1}{4}\left.\dv{u}{\Lambda}\right|_{t=0} + O(T^{-3})
        f_+^{(1)}(t) = −\frac{i}{2}(θ'(t)e^{2iΛ(t)}/λ(t) − u(0)) + 𝒪(T^{-2})
        f_+^{(1)}(t) = \sum_{n=0}^{6} \frac{(-1)^n}{(2i)^{n+1}} [u_n(t) E - u_n(0)] + O(T^{-8})
        f_+^{(1)}(t) = \sum_{k=1}^{3} (2i)^{-k} \left[E \left(-\frac{1}{\lambda}\frac{d}{dt}\right)^{k-1} u\right]_0^t + O(T^{-4})
        f_+^{(1)} \overset{(3)}{=} [uE/2i]_0^t + u_1 E/4 - (\ddot\theta_0 - \dot\theta_0\dot\lambda_0/\lambda_0)/4\lambda_0^2 + O(T^{-3})
        f_+^{(5)} = O(T^{-3})";
    each("", table).iter().for_each(|formula| assert_verdict(formula, Agrees));
}

#[test]
fn matrices_and_limits_are_read_in_their_usual_forms() {
    let table = r"
        \Phi_I^{(2)} = I + \Omega_1 + \Omega_2 + \frac12\Omega_1^2
        \hat\Phi_I^{(1)} = \begin{pmatrix}1 & f_+^{(1)} \\[2pt] -f_-^{(1)} & 1 \\ \end{pmatrix}
        \Phi_I = \exp(\varepsilon\Omega_1+\varepsilon^2\Omega_2) + O(\varepsilon^3)
        \Phi_{\text{I}}^{(1)} = \mathbb{I} + \int_0^t D_I(t_1) dt_1
        [\Phi_I^{(2)}]_{21} = -f_-^{(1)}
        W_I = (\Delta_c\cos2\theta + g_c\sin 2\theta)\sigma_z + (g_c\cos2\theta-\Delta_c\sin2\theta)(E\sigma_+ + \sigma_-/E)
        W_I = e^{i\Lambda\sigma_z}e^{i\theta\sigma_y}(\Delta_c\sigma_z+g_c\sigma_x)e^{-i\theta\sigma_y}e^{-i\Lambda\sigma_z}
        V_{\rm bad,I}^{\circlearrowright} = -i\dot\theta e^{-2i\Lambda}\sigma_-
        |\Phi_{LG}|^2 \sim e^{2|\mathrm{Im}\Lambda|}\left(|u/2|^2 + O(T^{-3})\right)
        |\Phi_{GG}|^2 \sim e^{2|\Im\Lambda|} + O(e^{2|\Im\Lambda|}/T)
        \eta \propto \abs{u}^2 \ll 1";
    each("", table).iter().for_each(|formula| assert_verdict(formula, Agrees));
}

#[test]
fn forms_that_differ_by_an_integration_by_parts_agree() {
    let rest = r"\frac14 u(0) u (E - 1/E) + \frac i8 (u(0) u_1 - u_1(0) u)(E + 1/E) + O(T^{-4})";
    let first = r"-i\int_0^t d\Lambda\, u^2";
    let table = format!(
        r"
        {first} + \frac i4 \int_0^t d\Lambda\, u u_2
        {first} + \frac i4 [u u_1]_0^t - \frac i4 \int_0^t d\Lambda\, u_1^2
        -i [\theta u]_0^t + i \int_0^t dt_1\, \theta \dot u + \frac i4 \int_0^t d\Lambda\, u u_2
        {first} + \frac i4 [u u_1 + \dot\theta^2\dot\lambda/\lambda^4]_0^t - \frac i4 \int_0^t ds\, \frac{{\ddot\theta^2}}{{\lambda^3}} - \frac i4 \int_0^t ds\, \dot\theta^2 \left(\frac{{\ddot\lambda}}{{\lambda^4}} - \frac{{3\dot\lambda^2}}{{\lambda^5}}\right)"
    );
    each(&format!("f_z^{{(2)}} = {rest} +"), &table)
        .iter()
        .for_each(|formula| assert_verdict(formula, Agrees));
}

#[test]
fn wrong_formulas_differ_at_their_order() {
    let cases = [
        (r"f_z^{(2)} = -i\int_0^t d\Lambda\, u^2 + O(T^{-3})", 2),
        (r"f_z^{(2)} = -i\int_0^t dt\, u^2 + O(T^{-2})", 1),
        (r"f_z^{(2)} = -i\int_0^t dt\, \dot\theta^2/\ddot\lambda + O(T^{-2})", -1),
        (r"f_z^{(2)} = -i\int_0^t d\Lambda\, u^2 + \ddot\theta^3 + O(T^{-2})", 6),
        (r"f_+^{(1)} = \frac{1}{2i} [u e^{2i\lambda}]_0^t + O(T^{-2})", 1),
        (r"f_+^{(1)} = \frac{1}{2i} {uE - u(0)} + O(T^{-2})", 1),
        (r"f_+^{(1)} = \int_0^t ds\, E (\dot\theta + \lambda u_8)", 9),
        (r"f_+^{(1)} = \int_0^t ds\, E \dot\theta = [uE/2i]_0^t", 2),
        (r"f_+^{(1)} = [uE/2i]_0^t + O(T^{-2}) = [uE/2]_0^t", 1),
        (r"f_+^{(5)} = 0", 3),
        (r"f_z^{(3)} = f_+^{(3)}", 2),
        (r"\Phi_I^{(2)} = 1 + \Omega_1 + \Omega_2", 2),
        (r"|\Phi_{GG}|^2 \sim 1", 0),
        (r"|\Phi_{LL}|^2 \sim e^{2|\Im\Lambda|} |u/2|^4", 4),
        (r"\eta \propto 1/T^3", 2),
    ];
    for (formula, order) in cases {
        assert_eq!(discrepancy(formula).first_wrong_order, Some(order), "{formula}");
        assert_verdict(&discrepancy(formula).corrected, Agrees);
    }
}

#[test]
fn both_signs_are_checked() {
    let found = discrepancy(r"f_\pm^{(1)} = -\frac i2 [u e^{\pm 2i\Lambda}]_0^t + O(T^{-2})");
    assert_eq!(found.case.as_deref(), Some("the lower sign only"));
}

#[test]
fn a_series_without_its_order_is_checked_as_far_as_it_goes_and_says_so() {
    let finding = worst(r"f_+^{(1)} = [uE/2i + u_1 E/4]_0^t").findings.remove(0);
    assert_eq!((finding.verdict, finding.through_order), (Agrees, Some(2)));
    assert!(finding.notes.iter().any(|note| note.contains("no O(…) is given")));
    assert_verdict(r"f_+^{(1)} = [uE/2i + u_2 E/4]_0^t", Differs);
}

#[test]
fn what_cannot_be_read_has_a_place_and_a_reason() {
    let cases = [
        ("(3-9)(5-15", 6, "never closed"),
        ("(3-9]", 5, "does not match"),
        ("3-9)", 4, "closes nothing"),
        (r"\frac{1}{2", 9, "never closed"),
        (r"u + \foo", 5, r"\foo is unknown"),
        ("u + q(t)", 5, "no equation defines it"),
        ("u + u(t_1)", 5, "the time t1"),
        ("u(1)", 3, "a time must be"),
        (r"u + \text{c.c.}", 5, "cannot be read as mathematics"),
        (r"\frac{d}{dt} u E", 1, "how far this derivative reaches"),
        (r"\int ds\, u", 1, "two limits"),
        (r"\int_0^t u", 1, "no differential"),
        (r"u/(1 - 1)", 4, "divides by zero"),
        ("u^{1/2}", 4, "must be an integer"),
        ("O(T)", 1, "states no order"),
        (r"u - \\ - u", 8, "repeat or negate"),
    ];
    for (right, column, reason) in cases {
        let found = obstacle(&format!("f_z^{{(2)}} =\n{right}"));
        assert_eq!((found.line, found.column), (2, column), "{right}: {found:?}");
        assert!(found.reason.contains(reason), "{right}: {found:?}");
    }
}

#[test]
fn other_statements_are_skipped() {
    let table = r"
        E = mc^2
        \dot\Phi_I = D_I \Phi_I
        \Phi_I(t) = \Phi_I^{(n)}(t) + O(\epsilon^{n+1})
        f_z^{(2k)} = \unknown
        W_I(0) = 0
        W_I = w_x \sigma_x + w_y \sigma_y + w_z \sigma_z
        \eta \ll 1";
    each("", table).iter().for_each(|formula| assert_verdict(formula, Skipped));
}
