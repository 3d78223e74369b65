"""Exact series in SymPy."""

import numpy as np
import sympy
from sympy.parsing.mathematica import parse_mathematica

import epicycle

t = sympy.Symbol("t")
theta, lam = sympy.Function("theta")(t), sympy.Function("lamda")(t)


def test_the_first_term_differentiates_back_to_its_integrand():
    f = epicycle.derive(magnus=1, order=3, variables="paper").f["1+"].to_sympy()
    (phase,) = f.atoms(sympy.exp)
    rest = theta.diff(t) / lam
    for _ in range(3):
        rest = sympy.I / 2 * rest.diff(t) / lam
    assert sympy.expand(f.diff(t) / phase - theta.diff(t) + lam * rest) == 0


def test_compact_symbols_mean_what_the_paper_variables_say():
    compact, paper = epicycle.derive(), epicycle.derive(variables="paper")
    for label in ("2z", "3-"):
        restored = sympy.sympify(compact.f[label]).subs(compact.definitions, simultaneous=True)
        assert sympy.expand(restored - paper.f[label].to_sympy()) == 0
    assert compact.to_sympy()[1][1, 1] == compact.omega[1][1][1].to_sympy()


def test_sympy_gives_the_kernels_numbers_for_nested_integrals_and_awkward_names(tmp_path):
    file = tmp_path / "names.toml"
    file.write_text(
        'rate = "3*gamma"\nslow = ["lambda", "Ω", "fn"]\n'
        'generator = [["i*lambda", "Ω*E + fn"], ["(0.1 + i)*fn/E^2", "0"]]\n'
        '[values]\nduration = 50\ngamma = 2\nlambda = "t/2500"\n"Ω" = 0.02\nfn = "(1 + t/50)^2/50"',
        encoding="utf-8",
    )
    values = {
        "gamma": 2,
        "lamda": t / 2500,
        "Ω": sympy.Rational(1, 50),
        "fn": (1 + t / 50) ** 2 / 50,
    }
    functions = {sympy.Function(name): sympy.Lambda(t, value) for name, value in values.items()}
    derived = epicycle.derive(file, magnus=2, order=2, variables="paper").to_sympy()
    evaluated = epicycle.evaluate(file, magnus=2, order=2).omega
    for exact, numbers in zip(derived, evaluated, strict=True):
        for function, value in functions.items():
            exact = exact.replace(function, value)
        exact = exact.doit().subs(t, 50).evalf()
        np.testing.assert_allclose(np.array(exact, dtype=complex), numbers, atol=1e-13)


def test_the_mathematica_form_is_the_same_series():
    derivation = epicycle.derive(format="mathematica")
    body = str(derivation).split('f["3+"] = ')[1].split(";")[0]
    # SymPy's parser would take the name Lambda for its own class.
    parsed = parse_mathematica(" ".join(body.replace("Lambda", "x").split()))
    parsed = parsed.subs(sympy.Symbol("x"), sympy.Symbol("Lambda"))
    assert sympy.expand(parsed - derivation.f["3+"].to_sympy()) == 0


def test_a_long_script_runs():
    derivation = epicycle.derive(magnus=10, order=10)
    assert len(derivation.f["6z"].to_sympy().args) == len(derivation.f["6z"].terms) > 1000


def test_series_render_in_a_notebook():
    derivation = epicycle.derive(dyson=True)
    assert r"\frac{i}{2} u_{0}(0)" in derivation.f["1+"]._repr_latex_()
    assert r"f_{z}^{(4)}(t) &=" in derivation._repr_latex_()
    assert repr(derivation.dyson[0][0]).startswith("1 − i/2")
    assert derivation.omitted == {"magnus": 5, "order": 3}
