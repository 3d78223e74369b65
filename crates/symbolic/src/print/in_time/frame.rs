//! What the adiabatic frame of a system is, in each language.
//!
//! For two modes, H less its mean is diag(e^(κ/2), e^(−κ/2))·(zσz + ρσx)·diag(e^(−κ/2), e^(κ/2)). A
//! rotation by θ, with tan 2θ = ρ/z, makes that diagonal, and γ takes the modes into parallel transport.

pub(super) const TEXT: &str = "  The system i dψ/dt = H ψ is in its adiabatic frame: ψ = Σ_j r_j c_j/E_j, and Φ moves the c_j.
  λ_j, r_j and l_j are the eigenvalues and the right and left eigenvectors of H, with l_j·r_j = 1
  and l_j·ṙ_j = 0. The couplings are A_jk = −l_j·ṙ_k = l_j·Ḣ r_k/(λ_j − λ_k).
";

pub(super) const TWO_MODES_TEXT: &str = "  In the entries of H, with z = (H₁₁ − H₂₂)/2, ρ = √(H₁₂ H₂₁), λ = √(z² + ρ²) and κ = ln(H₁₂/ρ):
    λ₁ = (H₁₁ + H₂₂)/2 + λ,  λ₂ = (H₁₁ + H₂₂)/2 − λ
    A₁₂ = (ρ κ̇/(2λ) + θ̇) e^γ,  A₂₁ = (ρ κ̇/(2λ) − θ̇) e^−γ
    θ̇ = (z ρ̇ − ρ ż)/(2λ²),  γ = γ₀ + ∫₀ᵗ z κ̇/λ dt
  γ₀ is set by the scale of the modes at t = 0. Roots and ln are continued in time. For a symmetric H, κ = 0.
";

pub(super) const LATEX: &str = r"The system $i\dot\psi = H\psi$ is in its adiabatic frame: $\psi = \sum_j r_j c_j/E_j$, and $\Phi$ moves the $c_j$.
The $\lambda_j$, $r_j$ and $l_j$ are the eigenvalues and the right and left eigenvectors of $H$, with
$l_j \cdot r_j = 1$ and $l_j \cdot \dot r_j = 0$. The couplings are $A_{jk} = -l_j \cdot \dot r_k$.
";

pub(super) const TWO_MODES_LATEX: &str = r"In the entries of $H$, with roots and logarithms continued in time and $\gamma_0$ set by the scale of the modes at $t = 0$,
\begin{align*}
z &= \frac{H_{11} - H_{22}}{2}, \qquad \rho = \sqrt{H_{12} H_{21}}, \qquad \lambda = \sqrt{z^2 + \rho^2}, \qquad \kappa = \ln\frac{H_{12}}{\rho} \\
\lambda_{1,2} &= \frac{H_{11} + H_{22}}{2} \pm \lambda, \qquad A_{12,21} = \left(\frac{\rho\dot\kappa}{2\lambda} \pm \frac{z\dot\rho - \rho\dot z}{2\lambda^2}\right) e^{\pm\gamma}, \qquad \gamma = \gamma_0 + \int_0^t \frac{z\dot\kappa}{\lambda}\,\mathrm{d}t
\end{align*}
";

pub(super) const TWO_MODES_SYMPY: &str = r#"
# `in_entries(expression)` writes a series in the entries of H. gamma0 is set by the scale of the modes at t = 0.
# rho and root must be continued in time: where H12*H21 or z**2 + rho**2 crosses the negative axis, sqrt has the wrong sign.
H11, H12, H21, H22 = (Function(name)(t) for name in ["H11", "H12", "H21", "H22"])
z, rho = (H11 - H22)/2, sqrt(H12*H21)
root, slope = sqrt(z**2 + rho**2), (H12.diff(t)/H12 - H21.diff(t)/H21)/2
turn = (z*rho.diff(t) - rho*z.diff(t))/(2*root**2)
tau = Dummy("tau")
gauge = exp(Symbol("gamma0") + Integral((z*slope/root).subs(t, tau), (tau, 0, t)))
frame = {
    s1: Lambda(t, (rho*slope/(2*root) + turn)*gauge),
    s2: Lambda(t, (rho*slope/(2*root) - turn)/gauge),
    s3: Lambda(t, (H11 + H22)/2 + root),
    s4: Lambda(t, (H11 + H22)/2 - root),
}

def in_entries(expression):
    written = expression.replace(lambda part: part.func in frame, lambda part: frame[part.func].expr.subs(t, part.args[0]))
    return written.doit(integrals=False)"#;

pub(super) const TWO_MODES_MATHEMATICA: &str = "
(* `expression /. frame` writes a series in the entries h11[t], ... of H.
   gamma0 is set by the scale of the modes at t = 0. rho and root must be continued in time:
   where its argument crosses the negative axis, Sqrt has the wrong sign. *)
frame = Module[{z = (h11[t] - h22[t])/2, rho = Sqrt[h12[t]*h21[t]], root, slope, turn, gauge},
  root = Sqrt[z^2 + rho^2]; slope = (h12'[t]/h12[t] - h21'[t]/h21[t])/2;
  turn = (z*D[rho, t] - rho*D[z, t])/(2*root^2);
  gauge = Exp[gamma0 + Inactive[Integrate][z*slope/root /. t -> t1, {t1, 0, t}]];
  Thread[{s1, s2, s3, s4} -> Map[Function @@ {t, #} &, {(rho*slope/(2*root) + turn)*gauge,
    (rho*slope/(2*root) - turn)/gauge, (h11[t] + h22[t])/2 + root, (h11[t] + h22[t])/2 - root}]]];";
