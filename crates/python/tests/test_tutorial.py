"""Runs the tutorial's Python blocks, and holds their results against its system file."""

import re
from pathlib import Path

import matplotlib
import numpy as np
import pytest
import sympy

import epicycle

PAGE = (Path(__file__).parents[3] / "docs" / "tutorial.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_the_python_half_gives_the_results_of_the_commands(tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks("python"):
        exec(block, names)
    assert not list(tmp_path.iterdir())

    file = tmp_path / "resonators.toml"
    file.write_text(blocks("toml")[0], encoding="utf-8")
    np.testing.assert_allclose(names["flow"].lab_flow, epicycle.simulate(file).lab_flow, rtol=1e-9)
    assert names["flow"].mean_error == pytest.approx(2.08e-2, rel=1e-2)
    assert names["slower"].mean_error[-1] == pytest.approx(1.8e-6, rel=3e-2)

    shift = sympy.sympify(names["shift"])
    values = {"A_12": 2, "A_21": 3, "lambda_1": 7, "lambda_2": 2}
    known = {f: values[f.name] for f in shift.atoms(sympy.core.function.AppliedUndef)}
    assert shift.subs(known) == sympy.Rational(-2 * 3, 7 - 2)
    assert names["numbers"].error_estimate == pytest.approx(7.3e-8, rel=2e-2)
    assert "epicycle_resonators_evaluate" in names["kernel"].source

    assert names["fast"].error_after < 1.5e-7
    assert names["reverse"].mean_error == pytest.approx(names["fast"].error_after, rel=1e-3)
