"""Systems, several phases and the effective form."""

from pathlib import Path

import numpy as np
import pymablock
import pytest
import sympy
from scipy.integrate import solve_ivp
from sympy.parsing.mathematica import parse_mathematica

import epicycle

ROOT = Path(__file__).parents[3]
t = sympy.Symbol("t")


def written(folder, text):
    (folder / "own.toml").write_text(text)
    return folder / "own.toml"


def replaced(expression, functions):
    for function, value in functions.items():
        expression = expression.replace(function, value)
    return expression


def test_a_system_agrees_with_scipy_and_sweeps_as_a_map():
    file = ROOT / "systems/pt-dimer.toml"
    result = epicycle.simulate(file, set={"gamma": "0.05*t"})

    def slope(time, state):
        return -1j * np.array([[0.05j * time, 1], [1, -0.05j * time]]) @ state

    state = solve_ivp(slope, (0, 10), [1 + 0j, 0], "DOP853", rtol=1e-12, atol=1e-13).y[:, -1]
    assert result.populations == pytest.approx(abs(state) ** 2, rel=1e-9)
    assert epicycle.simulate(file, sweep=["gamma=0,0.5", "kappa=1,2,3"]).lab_flow.shape == (6, 2, 2)


def test_the_effective_hamiltonian_is_pymablocks(tmp_path):
    file = written(
        tmp_path,
        """
        slow = ["v"]
        generator = [
            ["-i*v", "-2*i*v*A/B", "-i*v*A/C"],
            ["-2*i*v*B/A", 0, "v*B/C"],
            ["-i*v*C/A", "-v*C/B", "2*i*v"],
        ]
        phases = { A = "x", B = "y", C = "z" }
        values = { duration = 1, v = 0.08, x = 2.5, y = 1, z = -0.8 }
        """,
    )
    perturbation = np.array([[1, 2, 1], [2, 0, 1j], [1, -1j, -2]])
    series, *_ = pymablock.block_diagonalize(
        [np.diag([2.5, 1, -0.8]), perturbation], subspace_indices=[0, 1, 2]
    )
    shifts = [sum(series[j, j, n][0, 0] * 0.08**n for n in range(2, 9)) for j in range(3)]
    found = 1j * epicycle.evaluate(file, form="effective", order=7).effective
    assert np.diag(found - 0.08 * perturbation) == pytest.approx(shifts, abs=1e-15)


def test_the_sympy_form_has_the_evaluators_values():
    file, times = ROOT / "derivations/ladder.toml", np.array([0.0, 0.3])
    values = {
        "w1": 1 + t / 500,
        "w2": 0.7 + sympy.sin(3 * t / 100) / 10,
        "a": (1 + t / 100) / 100,
        "b": sympy.cos(t / 50) / 100,
    }
    functions = {sympy.Function(name): sympy.Lambda(t, value) for name, value in values.items()}
    derived = epicycle.derive(file, form="effective", order=2)
    numbers = epicycle.evaluate(file, form="effective", order=2, at=times)
    for matrix, expected in zip(derived.to_sympy(), (numbers.effective, numbers.kick), strict=True):
        found = replaced(matrix, functions).doit().subs(t, 30).evalf()
        assert np.array(found, dtype=complex) == pytest.approx(expected[1], abs=1e-14)
    assert derived.kick[0][1].to_sympy() == derived.to_sympy()[1][0, 1]
    kick = derived.render("mathematica").rsplit("kick = ", 1)[1].rstrip(";").replace("\n", "")
    assert len(parse_mathematica(kick)) == 3


def test_the_couplings_of_two_modes_are_right_in_the_entries_of_h(tmp_path):
    entries = ["1 + t/50", "(1 + I*t/90)/2", "3/10 + t/70", "-I/50"]
    rows = str([entries[:2], entries[2:]]).replace("I", "i")
    file = written(tmp_path, f"duration = 20\nhamiltonian = {rows}")
    script = {}
    exec(epicycle.derive(file, form="effective", order=2).render("sympy"), script)
    names = map(sympy.Function, ["H11", "H12", "H21", "H22"])
    own = {name: sympy.Lambda(t, sympy.S(text)) for name, text in zip(names, entries, strict=True)}
    script["frame"] = {
        name: replaced(value, own).doit(integrals=False) for name, value in script["frame"].items()
    }
    # The gauge cancels here but for its slope, so any value serves for its integral.
    found = script["in_entries"](script["effective"][0, 0])
    found = found.replace(sympy.Integral, lambda *_: 0).subs({t: 20, "gamma0": 0})
    expected = epicycle.evaluate(file, form="effective", order=2).effective[0, 0]
    assert complex(found) == pytest.approx(expected, rel=1e-11)


def test_series_with_integrals_and_starting_values_are_written_in_the_entries_of_h(tmp_path):
    file = written(tmp_path, 'duration = 20\nhamiltonian = [[1, "t"], [1, -1]]')
    script = {}
    exec(epicycle.derive(file, magnus=2, order=1).render("sympy"), script)
    for term in script["omega"].values():
        functions = script["in_entries"](term).atoms(sympy.core.function.AppliedUndef)
        assert {function.name for function in functions} == {"H11", "H12", "H21", "H22"}
