"""Flows, series and designs against SciPy's own integration."""

import threading
import time
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import epicycle

DERIVATIONS = Path(__file__).parents[3] / "derivations"


def integrate(generator, duration):
    size = len(generator(0.0))

    def slope(t, flow):
        return (generator(t) @ flow.reshape(size, size)).ravel()

    start = np.eye(size, dtype=complex).ravel()
    solution = solve_ivp(slope, (0, duration), start, method="DOP853", rtol=1e-12, atol=1e-14)
    return solution.y[:, -1].reshape(size, size)


def lab_flow(duration, radius=0.5, alpha=0.0, control=lambda t: (0.0, 0.0)):
    def generator(t):
        phi, (delta_c, g_c) = 2 * np.pi * t / duration + alpha, control(t)
        detuning, g = radius * np.sin(phi) - delta_c + 0.5j, 0.5 + radius * np.cos(phi) + g_c
        return -1j * np.array([[-detuning, g], [g, detuning]])

    return integrate(generator, duration)


@pytest.mark.parametrize("loop", [(10, 0.5, 0.0), (25, 0.3, 1.0), (15, 1.4, -2.0)])
def test_flows_agree_with_scipy(loop):
    result = epicycle.simulate(duration=loop[0], radius=loop[1], alpha=loop[2])
    assert result.reliable
    np.testing.assert_allclose(result.lab_flow * np.exp(result.log_scale), lab_flow(*loop), 1e-8)


def test_an_array_gives_arrays_in_its_own_order():
    sweep = epicycle.simulate(duration=np.array([50, 10, 20]))
    np.testing.assert_allclose(sweep.mean_error, [6.28976e-4, 2.38494e-2, 4.50021e-3], 1e-5)
    assert sweep.flow.shape == (3, 2, 2)
    trace = epicycle.simulate(duration=20, at=[1.0, 0.25])
    np.testing.assert_allclose(trace.flow[0], sweep.flow[2], 1e-8)
    assert trace.rows[1].at == 0.25


def test_a_value_of_an_array_is_never_dropped():
    with pytest.raises(ValueError, match="exceptional point"):
        epicycle.simulate(duration=10, radius=[0.5, 1.0, 1.5])


def test_a_design_works_under_scipy(tmp_path):
    result = epicycle.design(duration=10, max_amplitude=0.3, out=tmp_path / "fast.toml")
    assert result.error_after < 3e-6 < 2e-2 < result.error_before
    c = result.coefficients

    def control(t):
        angles = 2 * np.pi * np.arange(1, 7) * t / 10
        cos, sin = 1 - np.cos(angles), np.sin(angles)
        return c.delta_cos @ cos + c.delta_sin @ sin, c["g_cos"] @ cos + c["g_sin"] @ sin

    again = epicycle.simulate(loop=tmp_path / "fast.toml")
    assert again.mean_error == pytest.approx(result.error_after, rel=1e-6)
    expected = lab_flow(10, control=control)
    np.testing.assert_allclose(again.lab_flow * np.exp(again.log_scale), expected, 1e-8)


def test_a_users_generator_agrees_with_scipy():
    def generator(t):
        drive = -0.5j * np.pi / 2 * (1 - 0.8 * np.cos(2 * np.pi * t / 100)) / 100
        return drive * np.array([[0, 1 + np.exp(2j * t)], [1 + np.exp(-2j * t), 0]])

    result = epicycle.evaluate(DERIVATIONS / "driven-qubit.toml", magnus=8, order=4)
    np.testing.assert_allclose(result.flow, integrate(generator, 100), atol=1e-7)


def test_an_array_of_times_gives_the_values_of_single_times():
    times = np.linspace(1, 0.1, 12000).reshape(3, 4000)[:, ::2]
    many = epicycle.evaluate(duration=80, alpha=0.1, at=times)
    one = epicycle.evaluate(duration=80, alpha=0.1, at=times[1, 7])
    assert many.omega.shape == (3, 2000, 4, 2, 2)
    np.testing.assert_allclose(many.omega[1, 7], one.omega, 1e-12)
    assert many.f["3-"][1, 7] == pytest.approx(one.f["3-"], rel=1e-12)
    assert epicycle.evaluate(duration=80, at=[]).f["2z"].shape == (0,)


def test_other_threads_run_during_a_job():
    ticks, job = 0, threading.Thread(target=lambda: epicycle.derive(magnus=15, order=15))
    job.start()
    while job.is_alive():
        ticks += 1
        time.sleep(1e-4)
    assert ticks > 20
