"""Systems from NumPy, SymPy and QuTiP, against those libraries' own numbers."""

import math
import random
import warnings
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
import scipy.special
import sympy
from scipy.integrate import quad, solve_ivp
from scipy.interpolate import CubicSpline

import epicycle
from epicycle import Samples, System

SX, SY, SZ = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
t, a, b = sympy.symbols("t a b")


def flow(system, **keywords):
    result = epicycle.simulate(system, modes=False, **keywords)
    assert result.reliable
    return result.lab_flow * np.exp(result.log_scale)


def integrated(hamiltonian, duration):
    def slope(time, state):
        return (-1j * np.array(hamiltonian(time), dtype=complex) @ state.reshape(2, 2)).ravel()

    start = np.eye(2, dtype=complex).ravel()
    solution = solve_ivp(slope, (0, duration), start, "DOP853", rtol=1e-12, atol=1e-13)
    return solution.y[:, -1].reshape(2, 2)


def assert_integral(given, function, **values):
    """Entry 1, 2 of the flow of this H is −i times the integral of the coefficient."""
    system = System([[np.array([[0, 1], [0, 0]]), given]], duration=2, values=values)
    expected, _ = quad(function, 0, 2, complex_func=True, points=[0.5, 1, 1.5], epsabs=1e-12)
    assert 1j * flow(system)[0, 1] == pytest.approx(expected, rel=1e-8)


def driven(time, w=1.5):
    return np.cos(w * time) * SX + time / 3 * SY + (0.5 - 0.1j) * SZ


@pytest.mark.parametrize(
    "hamiltonian",
    [
        driven,
        lambda t, w: [[0.5 - 0.1j, np.cos(w * t) - 1j * t / 3], driven(t, w)[1]],
        [["0.5 - 0.1*i", "cos(w*t) - i*t/3"], [lambda t: np.cos(1.5 * t) + t * 1j / 3, 0.1j - 0.5]],
        [(0.5 - 0.1j) * SZ, [SX, lambda t, args: np.cos(args["w"] * t)], [SY, "t/3"]],
        [[SX.tolist(), "np.cos(w*t)"], [scipy.sparse.csr_array(SY), t / 3], [SZ, 0.5 - 0.1j]],
        [[SX, lambda t, **args: np.cos(args["w"] * t)], sympy.Matrix(t * SY / 3 + driven(0) - SX)],
        sympy.Matrix(sympy.cos(sympy.Symbol("w") * t) * SX + t * SY / 3 + (0.5 - 0.1j) * SZ),
    ],
)
def test_every_spelling_of_a_hamiltonian_agrees_with_scipy(hamiltonian):
    expected = integrated(driven, 4)
    np.testing.assert_allclose(flow(hamiltonian, duration=4, set={"w": 1.5}), expected, 1e-9)


@pytest.mark.parametrize(
    "function",
    [
        np.cos,
        lambda t: -(t**2) + (-t) ** 2 * 3 - 2**-t - (1 - t) - -t,
        lambda t: (
            1 / (2 / (1 + t)) / (3 * (t + 1)) + (t + 1) ** (1 / 3) ** 2 + ((t + 1) ** 2) ** 0.3
        ),
        lambda t: (
            (-2) ** 3 * t
            + (1 - 2j) * t
            + Fraction(1, 3) * t
            + np.float32(0.1) * np.exp(t)
            + np.e**t
        ),
        lambda t: np.exp(1j * t).real + np.imag(t * 2j) + np.conj(1j * t) + abs(t - 1),
        lambda t: (
            np.where((t > 0.5) & (t <= 1.5), t, -1) + (t < 1) * 3 + ((t < 0.5) | (t >= 1)) * t
        ),
        lambda t: np.where(t > 1, 1 / (t - 0.3), 0) + np.heaviside(t - 1, 1) + np.sign(t - 0.5),
        lambda t: np.clip(t, 0.5, 1.5) + np.maximum(t, 1) * np.minimum(t, 1) + np.hypot(t, 1),
        lambda t: np.log10(1 + t) + np.log2(2 + t) + np.log1p(t) + np.expm1(t) + np.exp2(t),
        lambda t: np.arcsin(t / 3) + 2 * np.arccos(t / 3) + np.arctan(t) + np.tan(t / 2),
        lambda t: scipy.special.erf(t) + 2 * scipy.special.erfc(t) + scipy.special.expit(t),
        lambda t: np.sum(np.cos(np.arange(1, 40) * t) * np.arange(39)) + np.square(np.tanh(t)),
        lambda t: np.sqrt(abs(t + 1j) + 1) + np.sqrt(-1j) * t,
        lambda t, zero=0: (zero > 0) * t + (zero >= 0) * 2 + np.heaviside(zero, 0.25) * t**2,
    ],
)
def test_a_traced_function_has_its_own_integral(function):
    assert_integral(function, function, zero=0)


def swallowing(t):
    try:
        return math.sin(t)
    except Exception:
        return 0.0


@pytest.mark.parametrize(
    "function",
    [
        math.sin,
        swallowing,
        lambda t: 1 if t < 1 else 2,
        lambda t: 0 if t == 0 else 1,
        lambda t: 0 if t != 0 else 1,
        lambda t: max(t, 1),
        lambda t: float(t),
        lambda t: t % 1,
        lambda t: np.floor(t),
        lambda t: np.interp(t, [0, 2], [1, 3]),
        lambda t: [1, 2, 3][int(t)],
        lambda t: t + 1e-9 * random.random(),
        lambda t: t if isinstance(t, float) else 0,
        lambda t: np.array([1j * t]).imag[0],
        lambda t: (np.sin(t) > 0) + (np.cos(t) > 0),
        lambda t: np.where(t, 1, 2),
        lambda t: sympy.sin(t),
        CubicSpline([0, 1, 2], [1, 0, 2]),
        lambda w: 2 * w,
        lambda t, duration=1: t / duration,
    ],
)
def test_what_cannot_be_traced_is_told_how_to_pass_samples(function):
    with pytest.raises(ValueError, match=r"(?s)row 1, entry 2: .*cannot be traced.*Samples\(times"):
        System([[0, function], [1, 0]], duration=2, values={"w": 1})


@pytest.mark.parametrize(
    "expression",
    [
        -(t**2) + (-t) ** 3 - a ** (-t) + (a * t + 1) ** sympy.Rational(-2, 3) + 1 / (a * (t + b)),
        sympy.E**t + sympy.E + sympy.I * sympy.pi * t + sympy.sqrt(2) + sympy.Float(0.1, 40),
        sympy.sech(t) + sympy.sec(t / 2) + sympy.coth(t + 1) + sympy.erfc(t) + sympy.log(t + 1, 3),
        sympy.Piecewise((t, t < 0.5), (a, (t > 1) & (t < 1.5)), (t**2, True)),
        sympy.Heaviside(t - 1) + sympy.Heaviside(a - 2, 1) + sympy.Max(t, 1, a / 4) + abs(t - 1),
        sympy.conjugate(sympy.exp(sympy.I * t)) + sympy.re(t * b) + sympy.sqrt(t**2 + a**2),
        sympy.Integer(-1) ** sympy.Rational(1, 3) * t,
    ],
)
def test_a_sympy_expression_has_its_own_integral(expression):
    numbers = expression.subs({a: 2, b: 3})
    assert_integral(expression, lambda time: complex(numbers.subs(t, time)), a=2, b=3)


def test_sympy_names_are_values_and_never_constants():
    e, big_e, big_i, f = *sympy.symbols("e E I"), sympy.Function("f")(t)
    values = {e: 2, big_e: 3, big_i: 5, f: t / sympy.Symbol("tf")}
    system = System([[0, e * big_e * big_i * f * sympy.E], [0, 0]], duration=2, values=values)
    assert flow(system)[0, 1] == pytest.approx(-30j * np.e)


def test_floats_cross_exactly():
    numbers = np.array([[0.1 + 0.2, 1 / 3], [5e-300, -1e22 / 7]])
    for matrix in (numbers, sympy.Matrix(numbers)):
        rows = System(matrix).toml.removeprefix("hamiltonian = ").replace('"', "")
        assert np.array_equal(eval(rows), numbers)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (sympy.Symbol("i"), "another name"),
        (sympy.Symbol("pi"), "another name"),
        (sympy.Symbol("e"), "Euler"),
        (sympy.Symbol("x-1"), "letters, digits"),
        (sympy.Dummy("t"), "nothing for"),
        (sympy.besselj(0, t), "nothing for `besselj"),
        (sympy.Function("f")(2 * t), "function of `t`"),
        (sympy.Piecewise((1, t < 1)), "last case"),
        (sympy.oo, "nothing for"),
        (sympy.sqrt(sympy.Symbol("z")), "branch cut"),
        (lambda t: np.log(np.exp(1j * t)), "branch cut"),
        (lambda t, z: z**0.5, "branch cut"),
        (np.nan, "row 1, entry 2: nan is no finite"),
        (None, "not a NoneType"),
        (np.ones(5), "needs its times"),
    ],
)
def test_what_would_change_its_meaning_is_refused(entry, message):
    with pytest.raises(ValueError, match=message):
        System([[0, entry], [1, 0]], duration=2, values={"z": "exp(i*t)"})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: System([[1, 2]]), "square"),
        (lambda: System([]), "square"),
        (lambda: System(3), "square"),
        (lambda: System([SX, np.eye(3)]), "term 2: it has 3 rows"),
        (lambda: System([SZ, [SX, "proj(t)"]]), "term 2: formulas have nothing"),
        (lambda: System([SZ, [SX, [1, 2]]], times=[1, 2]), "starts at 0"),
        (lambda: System([SZ, [SX, [1, 2]]], times=[0, 1, 2]), "one number for each"),
        (lambda: System(SX, initial=SX), "initial: it must be a vector"),
        (lambda: System(SX, duration=1, values={"duration": 2}), "twice"),
        (lambda: System(SX, times=[0, 9], values={"duration": 2}), "length of the run"),
        (lambda: System([[np.ones(2)] * 2] * 2, times=[0, 1]), "rows of a matrix or samples"),
        (lambda: Samples([0, 1, 1], [1, 2, 3]), "index 2"),
        (lambda: Samples([0, 1], [1, np.inf]), "index 1"),
        (lambda: epicycle.simulate(SX, duration=1, sweep={"g": [1, 2]}), "nothing depends on `g`"),
        (lambda: epicycle.simulate(System(SX, duration=1), set={"g": 1}), "no value `g`"),
        (lambda: epicycle.simulate([["g"]], duration=1), "`g`"),
        (lambda: epicycle.simulate(epicycle.check()), "takes a design"),
    ],
)
def test_bad_objects_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_samples_are_scipys_spline():
    times = np.linspace(0, 2, 9) ** 2 / 2
    values = np.exp(2j * times)
    spline = CubicSpline(times, values)
    expected = integrated(lambda time: SZ + spline(time) * SX, 2)
    named = System([[1, "g"], ["g", -1]], values={"g": values}, times=times)
    listed = System([SZ, [SX, values]], times=times)
    inline = System([[0 * times + 1, values], [values, -1]], times=times)
    replaced = System([[1, "g"], ["g", -1]], values={"g": 0}, duration=2)
    changes = {"g": Samples(times, values)}
    values[:] = 0
    for found in (flow(named), flow(listed), flow(inline), flow(replaced, set=changes)):
        np.testing.assert_allclose(found, expected, 1e-8)
    assert_integral(Samples([0, 1, 2], [1, 5, 9], "hold"), lambda time: 1 if time < 1 else 5)


def test_a_parameter_of_a_function_follows_a_sweep():
    sweep = epicycle.simulate(driven, duration=4, sweep={"w": [1, 2.5]}, modes=False)
    assert list(sweep.values["w"]) == [1, 2.5] and sweep.rows[1].values == {"w": 2.5}
    expected = integrated(lambda time: driven(time, 2.5), 4)
    np.testing.assert_allclose(sweep.lab_flow[1] * np.exp(sweep.log_scale[1]), expected, 1e-9)
    assert "eigenvalues" not in sweep


def test_qutips_lists_give_qutips_results():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        qutip = pytest.importorskip("qutip")
        times, args = np.linspace(0, 3, 13), {"w": 2.0, "e": 0.3}
        hamiltonian = [
            qutip.sigmaz(),
            [qutip.sigmax(), "e*cos(w*t)*(t > 1) - norm(t + 1j)/9"],
            [qutip.sigmay(), lambda t, w: np.sin(w * t) ** 2],
            [qutip.num(2), np.cos(times**2)],
        ]
        jumps = [0.3 * qutip.sigmam(), [qutip.sigmaz(), "0.2j*exp(-t)"]]
        state = (qutip.basis(2, 0) + 1j * qutip.basis(2, 1)).unit()
        options = dict(atol=1e-12, rtol=1e-11, nsteps=10**6, method="dop853")
        expected = qutip.mesolve(hamiltonian, state, times, jumps, args=args, options=options)
    system = System(hamiltonian, values=args, times=times, initial=state, jumps=jumps)
    found = epicycle.simulate(system, trace=len(times))
    np.testing.assert_allclose(found.density, [rho.full() for rho in expected.states], atol=1e-8)

    for refused, message in [
        (qutip.liouvillian(qutip.sigmax()), "not `super`"),
        (qutip.QobjEvo([[qutip.sigmax(), lambda t: t]]), "QobjEvo"),
        (lambda t: qutip.sigmax() * t, r"\[H0, \[H1, f\]\]"),
    ]:
        with pytest.raises(ValueError, match=message):
            System(refused)


def test_dictionaries_stand_for_loop_and_derivation_files():
    loop = dict(duration=50, delta=lambda t, tf: np.sin(2 * np.pi * t / tf) / 2, format=1)
    loop["g"] = sympy.cos(sympy.pi * t / 50) ** 2
    circle = epicycle.simulate(duration=50).mean_error
    assert epicycle.simulate(loop=loop).mean_error == pytest.approx(circle)
    phase = sympy.Symbol("E")
    own = dict(rate="w", slow=[a], generator=sympy.Matrix([[0, a * phase], [-a / phase, 0]]))
    own["values"] = dict(duration=10, w=3, a=0.01)
    first = epicycle.evaluate(own, magnus=4, order=4).omega[0, 0, 1]
    assert first == pytest.approx(0.01 * (np.exp(30j) - 1) / 3j)
    assert epicycle.derive(own, magnus=1, order=1).slow == ["a"]


def test_a_design_for_a_system_is_simulated_without_a_file(tmp_path):
    laser = System(
        [["-z - i*gamma/2", "g"], ["g", "z + i*gamma/2"]],
        values={"z": "0.5*sin(2*pi*t/tf)", "g": "cos(pi*t/tf)^2", "gamma": 2},
        duration=15,
        design={"z": {"amplitude": 0.2}, "g": {"amplitude": 0.2, "min": 0}},
    )
    fast = epicycle.design(
        laser,
        set={"gamma": 1},
        harmonics=2,
        calibration={"g": 0.02},
        spread={"gamma": 0.01},
        noise={"z": 1e-8},
        interpolation="linear",
        out=tmp_path / "fast.toml",
    )
    assert {own["kind"] for own in fast.scenarios} == {"calibration", "spread"}
    assert fast.error_after < fast.error_noisy < fast.error_before / 10
    assert (fast.interpolation, fast.toml) == ("linear", (tmp_path / "fast.toml").read_text())
    assert len(fast.waveforms["z"]) == fast.samples

    for quiet in (
        epicycle.design(laser, harmonics=2, set={"gamma": 1}),
        epicycle.design(duration=10),
    ):
        assert epicycle.simulate(quiet).mean_error == pytest.approx(quiet.error_after, rel=1e-5)


def test_check_takes_text():
    text = r"f_z^{(2)}(t) = -i \int_0^t ds\, \frac{\dot\theta^2(s)}{\lambda(s)} + O(t_f^{-2})"
    assert epicycle.check(text).passed
    assert epicycle.check(text.replace("-i", "i")).equations[0].verdict == "differs"
    with pytest.raises(ValueError, match="cannot read"):
        epicycle.check("g=1/draft.tex")
