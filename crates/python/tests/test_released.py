"""The package as programs written for 0.1.0 use it.

Later releases may add keywords and attributes, but lose none. So add here, and change nothing.
"""

import inspect
from pathlib import Path

import numpy as np
import pytest
import sympy

import epicycle

STORED = Path(__file__).parents[3] / "tests" / "stored" / "format-1"
LABELS = ["1+", "1-", "2z", "3+", "3-", "4z"]
NONE = type(None)
RIGHT = r"f_z^{(2)}(t) = -i \int_0^t ds\, \frac{\dot\theta^2(s)}{\lambda(s)} + O(t_f^{-2})"

ORDERS = dict(magnus=4, order=4)
LOOP = dict(duration=None, radius=None, alpha=None, orientation=1, loop=None)
# Each function, with the defaults of what may be passed by position and of its other keywords.
SIGNATURES = [
    (epicycle.check, dict(file=None), {}),
    (
        epicycle.derive,
        dict(file=None),
        dict(ORDERS, variables="compact", dyson=False, format="text", explain=False),
    ),
    (epicycle.evaluate, dict(file=None), dict(ORDERS | LOOP, at=1.0)),
    (
        epicycle.simulate,
        {},
        dict(LOOP, at=1.0, method="auto", infidelity=False)
        | dict.fromkeys(["magnus", "order", "tolerance", "trace", "sweep", "plot"]),
    ),
    (
        epicycle.design,
        {},
        dict(LOOP, method="refine", basis="full")
        | dict.fromkeys(["order", "rows", "harmonics", "max_amplitude", "out", "samples"]),
    ),
]


def assert_fields(report, kind, **fields):
    """Each field is given as its type, or for an array as its dtype and shape."""
    assert isinstance(report, kind) and isinstance(report, epicycle.Report)
    for name, expected in fields.items():
        value = getattr(report, name)
        assert report[name] is value and dict(report)[name] is value, name
        if isinstance(expected, tuple):
            assert isinstance(value, np.ndarray) and (value.dtype, value.shape) == expected, name
        else:
            assert isinstance(value, expected), name


def test_names():
    classes = "Check Coefficients Derivation Design Equation Evaluation Report Series Simulation"
    assert {*classes.split(), "check", "derive", "design", "evaluate", "simulate"} <= {
        *epicycle.__all__
    }
    assert all(inspect.isclass(getattr(epicycle, name)) for name in classes.split())
    assert isinstance(epicycle.__version__, str)
    assert Path(epicycle.__file__).with_name("py.typed").is_file()


@pytest.mark.parametrize(("function", "positional", "keywords"), SIGNATURES)
def test_keywords_and_defaults(function, positional, keywords):
    signature = inspect.signature(function)
    defaults = positional | keywords
    assert {name: signature.parameters[name].default for name in defaults} == defaults
    assert signature.bind(*positional.values()).arguments == positional
    signature.bind(**defaults)
    signature.bind()


def test_report():
    report = epicycle.Report({"a": 1})
    assert (report.a, report["a"], report.keys(), dict(report)) == (1, 1, ["a"], {"a": 1})
    with pytest.raises(KeyError):
        report["b"]


def test_errors_and_warnings():
    with pytest.raises(ValueError):
        epicycle.simulate(duration=-1)
    with pytest.warns(RuntimeWarning):
        assert epicycle.evaluate(duration=5).warnings


def test_derive():
    result = epicycle.derive(magnus=4, order=2, dyson=True)
    assert isinstance(result, epicycle.Derivation)
    assert (result.magnus, result.order, result.variables) == (4, 2, "compact")
    assert (result.omitted, len(result.slow)) == (None, 1)
    assert {"factor", "name", "formula"} <= result.rate.keys()
    assert "I1d2" in result.integrals and len(result.dyson_form) == 2
    assert list(result.f) == LABELS
    for series in (result.f["1+"], result.omega[0][0][1], result.dyson[0][1]):
        assert isinstance(series, epicycle.Series)
        assert {"order", "coefficient", "factors"} <= series.terms[0].keys()
        assert isinstance(series.to_sympy(), sympy.Expr)
        assert sympy.sympify(series) == series.to_sympy()
        assert series.to_latex() in series._repr_latex_()
    assert [matrix.shape for matrix in result.to_sympy()] == [(2, 2)] * 4
    assert result.to_sympy()[0][0, 1] == result.f["1+"].to_sympy()
    assert result.f["1+"].to_sympy().free_symbols <= result.definitions.keys()
    assert result._repr_latex_().startswith("$$")
    formats = ["text", "latex", "sympy", "mathematica", "json"]
    assert len({result.render(format) for format in formats}) == len(formats)
    assert str(result) == result.render() == result.render(format="text", explain=False)


def test_derive_with_every_keyword():
    result = epicycle.derive(magnus=2, order=1, variables="paper", format="latex", explain=True)
    assert str(result) == result.render("latex", explain=True) != result.render("latex")
    assert (result.variables, result.dyson) == ("paper", None)
    own = epicycle.derive(STORED / "derivation.toml", magnus=1, order=0)
    assert (own.slow, own.f) == (["a", "Ω"], {})
    omitted = epicycle.derive(magnus=2, order=2).omitted
    assert (omitted["magnus"], omitted["order"]) == (3, 2)


def test_evaluate():
    heading = dict(magnus=int, order=int, duration=float, kernel=str, f=dict, warnings=list)
    one = epicycle.evaluate(duration=50)
    assert_fields(one, epicycle.Evaluation, **heading, at=float, omega=(complex, (4, 2, 2)))
    assert (list(one.f), one.kernel, one.f["3+"]) == (LABELS, "compiled", one.omega[2, 0, 1])

    many = epicycle.evaluate(duration=50, at=[[0.2, 0.5, 1]])
    shapes = dict(at=(float, (1, 3)), omega=(complex, (1, 3, 4, 2, 2)))
    assert_fields(many, epicycle.Evaluation, **heading, **shapes)
    assert many.f["2z"][0, 2] == pytest.approx(one.f["2z"])

    circle = dict(duration=200, radius=0.4, alpha=0.1, orientation=-1)
    with pytest.warns(RuntimeWarning, match="is off by"):
        assert epicycle.evaluate(magnus=2, order=2, at=0.5, **circle).kernel == "tape"
    with pytest.warns(RuntimeWarning):
        assert epicycle.evaluate(loop=STORED / "loop.toml").duration == 12

    own = epicycle.evaluate(str(STORED / "derivation.toml"))
    assert_fields(own, epicycle.Evaluation, flow=(complex, (2, 2)), flow_form=str)
    assert own.omega[1, 0, 1].real == pytest.approx(-4.770391862e-03)


def test_simulate():
    one = epicycle.simulate(duration=50, method="exact", tolerance=1e-9)
    reals = [
        "duration",
        "radius",
        "alpha",
        "at",
        "log_scale",
        "error_estimate",
        "eta",
        "mean_error",
    ]
    row = dict(
        dict.fromkeys(reals, float),
        orientation=int,
        method=str,
        order=NONE,
        bits=int,
        flow=(complex, (2, 2)),
        lab_flow=(complex, (2, 2)),
        reliable=bool,
        probabilities=(float, (2, 2)),
        mean_error_reliable=bool,
        infidelity=NONE,
        windings=list,
        gain_mode=str,
        total_phase=complex,
        first_kink=NONE,
    )
    assert_fields(one, epicycle.Simulation, **row, variable=NONE, warnings=list, notes=list)
    assert one.mean_error == pytest.approx(0.000628976, rel=1e-5)
    assert (one.windings, one.gain_mode, one.rows) == ([1, 0], "+", [])

    for variable, keywords in [
        ("duration", dict(duration=[10, 20, 30])),
        ("duration", dict(sweep="duration=10:30:3")),
        ("radius", dict(duration=20, radius=[0.3, 0.4, 0.5])),
        ("alpha", dict(duration=20, alpha=np.array([0, 0.1, 0.2]), orientation=-1)),
        ("at", dict(duration=20, at=[0.2, 0.5, 1])),
        ("at", dict(duration=20, trace=3)),
    ]:
        many = epicycle.simulate(**keywords)
        shapes = dict.fromkeys(reals, (float, (3,))) | dict(flow=(complex, (3, 2, 2)))
        assert_fields(many, epicycle.Simulation, **shapes, reliable=(bool, (3,)), rows=list)
        assert many.variable == variable and all(len(many[name]) == 3 for name in row)
        assert_fields(many.rows[2], epicycle.Simulation, **row)


def test_simulate_with_every_keyword(tmp_path):
    assert epicycle.simulate(duration=500, method="series", order=6).order == 6
    dyson = epicycle.simulate(duration=500, method="dyson", magnus=4, order=4, infidelity=True)
    assert dyson.method == "dyson" and isinstance(dyson.infidelity, float)
    assert epicycle.simulate(loop=STORED / "loop.toml").first_kink == pytest.approx(0.5)
    epicycle.simulate(duration=20, trace=3, plot=tmp_path / "trace.svg")
    assert (tmp_path / "trace.svg").is_file()


@pytest.mark.filterwarnings("ignore:5 samples do not keep the design:RuntimeWarning")
def test_design(tmp_path):
    reals = [
        "duration",
        "error_before",
        "error_after",
        "peak",
        "nearest_approach",
        "equivalent_duration",
    ]
    fields = dict(
        dict.fromkeys(reals, float),
        method=str,
        helps=bool,
        keeps_windings=bool,
        coefficients=epicycle.Coefficients,
        **dict.fromkeys(["error_miscalibrated", "files", "warnings", "notes"], list),
    )
    out = tmp_path / "fast.toml"
    refined = epicycle.design(duration=10, harmonics=2, max_amplitude=0.2, out=out, samples=5)
    assert_fields(refined, epicycle.Design, **fields, max_amplitude=float)
    families = dict.fromkeys(["delta_cos", "delta_sin", "g_cos", "g_sin"], (float, (2,)))
    assert_fields(refined.coefficients, epicycle.Coefficients, **families)
    assert refined.error_before == pytest.approx(2.3849e-2, rel=1e-4)
    assert epicycle.simulate(loop=out).mean_error == pytest.approx(refined.error_after)
    assert epicycle.design(loop=out, harmonics=2).duration == 10

    circle = dict(duration=20, radius=0.5, alpha=0, orientation=1)
    magnus = epicycle.design(**circle, method="magnus", order=1, rows="all", basis="paper")
    assert_fields(magnus, epicycle.Design, **fields, max_amplitude=NONE, residual=float)
    assert (magnus.order, magnus.equations, magnus.rank) == (1, 12, 6)


def test_check(tmp_path):
    (tmp_path / "right.tex").write_text(RIGHT)
    right = epicycle.check(tmp_path / "right.tex")
    assert_fields(right, epicycle.Check, equations=list, inline=list, warnings=list, passed=bool)
    assert right.passed and right.equations[0].verdict == "agrees"

    paper = epicycle.check()
    (wrong,) = (equation for equation in paper.equations if equation.label == "eq:fz2Approx")
    assert_fields(wrong, epicycle.Equation, label=str, line=int, verdict=str, findings=list)
    assert (paper.passed, wrong.verdict, wrong.first_wrong_order) == (False, "differs", 4)
    names = "left line verdict through_order notes obstacle discrepancy"
    assert {*names.split()} <= wrong.findings[0].keys()
