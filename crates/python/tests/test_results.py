"""Results in a notebook: plots, summaries, pickles and SymPy."""

import copy
import io
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy
from matplotlib import pyplot

import epicycle

DIMER = Path(__file__).parents[3] / "systems" / "pt-dimer.toml"
PLOTTED = {
    "system": lambda: epicycle.simulate(DIMER),
    "loop": lambda: epicycle.simulate(duration=20),
    "trace": lambda: epicycle.simulate(DIMER, trace=2001),
    "sweep": lambda: epicycle.simulate(duration=np.geomspace(5, 500, 9)),
    "map": lambda: epicycle.simulate(sweep={"duration": [5, 10, 500], "alpha": [0, 1]}),
    "design": lambda: epicycle.design(duration=10, harmonics=2),
    "terms": lambda: epicycle.evaluate(duration=50, at=np.linspace(0, 1, 2001)),
    "term": lambda: epicycle.evaluate(duration=200, form="effective"),
}
RESULTS = PLOTTED | {
    "check": epicycle.check,
    "kernel": lambda: epicycle.generate(magnus=2, order=2),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_pickles_lists_its_fields_and_sums_itself_up(kind):
    result = RESULTS[kind]()
    again = pickle.loads(pickle.dumps(result))
    assert list(again) == list(result) == result.keys() and repr(again) == repr(result)
    assert all(name in result and name in dir(result) for name in result)
    assert "nothing" not in result and 0 not in result
    assert "<td" in result._repr_html_()
    assert len(result._repr_html_()) < 4000 and len(repr(result)) < 6000


@pytest.mark.parametrize("kind", PLOTTED)
def test_a_result_plots_itself_even_from_a_pickle(kind):
    figure = pickle.loads(pickle.dumps(PLOTTED[kind]())).plot()
    figure.savefig(io.BytesIO(), dpi=30)
    assert figure.axes[0].get_xlabel() and figure.axes[0].has_data()


def test_a_plot_shows_the_results_numbers():
    trace, (_, own) = epicycle.simulate(DIMER, trace=11), pyplot.subplots()
    assert trace.plot(own) is own.figure
    np.testing.assert_allclose(own.lines[1].get_xydata().T, [trace.at, trace.populations[:, 1]])
    grid = PLOTTED["map"]()
    cells = grid.plot().axes[0].collections[0].get_array()
    np.testing.assert_allclose(cells, grid.mean_error.reshape(3, 2).T)


def test_both_paths_of_a_design_have_arrows():
    assert len(PLOTTED["design"]().plot().axes[-1].texts) == 6


def test_a_plot_is_never_of_a_file_that_has_changed(tmp_path):
    file = tmp_path / "own.toml"
    file.write_text("hamiltonian = [[0, 1], [1, 0]]\nduration = 1")
    result, derivation = epicycle.simulate(file), epicycle.derive(file, magnus=1, order=1)
    file.write_text("hamiltonian = [[0, 2], [2, 0]]\nduration = 1")
    with pytest.raises(ValueError, match="has changed"):
        result.plot()
    file.unlink()
    assert str(pickle.loads(pickle.dumps(derivation))) == str(derivation)


def test_a_plot_without_matplotlib_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        epicycle.simulate(duration=20, trace=3).plot()


def test_a_long_derivation_sends_little_to_a_notebook():
    derivation = epicycle.derive(magnus=10, order=10)
    series = derivation.f["6z"]
    assert f"{len(series.terms)} terms" in derivation._repr_latex_()
    assert len(derivation._repr_latex_()) < 1000
    assert len(series._repr_latex_()) < 20_000 < len(series.to_latex())


def test_derivations_and_systems_pickle_and_list_their_fields():
    derivation = epicycle.derive(magnus=2, order=2)
    assert "omitted" in derivation and "omitted" in dir(derivation)
    assert dict(derivation)["f"] is derivation.f
    for again in (pickle.loads(pickle.dumps(derivation.f)), copy.deepcopy(derivation).f):
        assert again["2z"] == derivation.f["2z"] != derivation.f["1+"]
    system = epicycle.System([[0, lambda t: np.sqrt(1 + t)], [1, 0]], duration=2)
    assert pickle.loads(pickle.dumps(system)).toml == system.toml


@pytest.mark.parametrize(
    "use",
    [
        sympy.latex,
        sympy.pretty,
        sympy.sstr,
        sympy.srepr,
        sympy.expand,
        sympy.simplify,
        sympy.factor,
        sympy.exp,
        sympy.count_ops,
        sympy.ccode,
        sympy.pycode,
        sympy.mathematica_code,
        lambda x: sympy.diff(x, sympy.Symbol("Lambda")),
        lambda x: sympy.collect(x, sympy.I),
        lambda x: sympy.Matrix([[x, 1]]),
        lambda x: x * sympy.eye(2),
        lambda x: (1 - x) * x / 2 + sympy.pi * x**2 - abs(-x),
        lambda x: x.subs(dict.fromkeys(x.free_symbols, 2)).evalf(),
        lambda x: sympy.lambdify(list(x.free_symbols), x)(*[0.5] * len(x.free_symbols)),
    ],
)
def test_a_series_works_where_sympy_expects_an_expression(use):
    series = epicycle.derive(magnus=1, order=1).f["1+"]
    assert use(series) == use(series.to_sympy())


def test_results_do_not_alias_their_arguments():
    times = np.array([0.25, 0.5])
    results = [epicycle.evaluate(duration=500, at=times), epicycle.simulate(duration=500, at=times)]
    times[:] = 0
    assert [list(result.at) for result in results] == [[0.25, 0.5]] * 2


def test_the_home_folder_is_expanded(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    fast = epicycle.design(duration=10, harmonics=1, out="~/fast.toml", plot=Path("~/fast.svg"))
    assert {file.name for file in tmp_path.iterdir()} == {"fast.toml", "fast.csv", "fast.svg"}
    assert epicycle.simulate(loop="~/fast.toml").mean_error == pytest.approx(fast.error_after)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: epicycle.simulate(), "with `duration`, such as"),
        (lambda: epicycle.simulate(duration=5, at=2.5), "the time `at=2.5` is"),
        (lambda: epicycle.simulate(DIMER, loop=DIMER), "one of `file` and `loop`"),
        (lambda: epicycle.simulate("--set.toml"), "cannot read --set.toml"),
        (lambda: epicycle.design(duration=5, max_amplitude=-1), "bound `max_amplitude` must"),
        (lambda: epicycle.design(DIMER, method="magnus"), 'takes `method="refine"`'),
        (lambda: epicycle.derive(form="effective", dyson=True), "`dyson=True` belongs"),
    ],
)
def test_errors_name_keywords(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_notes_name_keywords():
    assert epicycle.simulate(duration=5, order=2).notes[0].startswith("`order` has no effect")
