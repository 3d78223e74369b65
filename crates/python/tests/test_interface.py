"""Errors, warnings, field names and the examples of the manual."""

import doctest
import re
from pathlib import Path

import pytest

import epicycle

REPOSITORY = Path(__file__).parents[3]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: epicycle.simulate(duration=-1), "positive"),
        (lambda: epicycle.simulate(duration=5, method="fast"), "auto, exact, series, dyson"),
        (lambda: epicycle.simulate(duration=[5, 6], alpha=[0, 1]), "only one quantity"),
        (lambda: epicycle.evaluate(duration=50, at=[0.5, 2]), "outside the loop"),
        (lambda: epicycle.evaluate(duration=50, at=[0.5j]), "real numbers"),
        (lambda: epicycle.evaluate(duration=3000), "too large for f64"),
        (lambda: epicycle.derive(order=99), "limit of 20"),
        (lambda: epicycle.derive(order=-1), "invalid value -1 for `order`"),
        (lambda: epicycle.derive(format="word"), "possible values"),
        (lambda: epicycle.design(duration=10, max_amplitude=0), "positive"),
        (lambda: epicycle.check("missing.tex"), "cannot read missing.tex"),
    ],
)
def test_bad_input_raises_value_error(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_warnings_point_at_the_caller():
    with pytest.warns(RuntimeWarning, match="not slow|is off by") as caught:
        result = epicycle.evaluate(duration=5)
    assert caught[0].filename == __file__
    assert [str(warning.message) for warning in caught] == result.warnings


def test_check_finds_the_papers_errors():
    result = epicycle.check()
    orders = {equation.label: equation.first_wrong_order for equation in result.equations}
    assert (orders["eq:fpm1Approx"], orders["eq:fz2Approx"], result.passed) == (None, 4, False)


def test_every_field_is_declared():
    magnus, verdicts = epicycle.design(duration=20, method="magnus"), epicycle.check()
    flow, series = epicycle.simulate(duration=50), epicycle.evaluate(duration=50, at=[1.0])
    system = epicycle.simulate(REPOSITORY / "systems/pt-dimer.toml", sweep="gamma=0,0.5")
    reports = [magnus, magnus.coefficients, verdicts, verdicts.equations[0], flow, series, system]
    for report in [*reports, epicycle.generate(magnus=1, order=1)]:
        declared = {*type(report).__annotations__, *vars(type(report))}
        assert set(dict(report)) <= declared


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.testmod(epicycle) == (0, 2)
    manual = (REPOSITORY / "docs" / "python.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", manual, re.S)
    assert blocks
    exec("\n".join(blocks), {})
