"""A traced function means what it means to NumPy, or is refused."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import epicycle

SX, SZ = np.array([[0, 1], [1, 0]]), np.diag([1, -1])


def pulse(t):
    return np.where((t > 10) & ~(t > 12), 1.0, 0.0)


def aliased(t):
    height = other = pulse(t)
    height *= 2
    return SZ + SX * other


@pytest.mark.parametrize(
    "hamiltonian",
    [
        lambda t: SZ + (SX * np.exp(2j * t) * pulse(t)).imag,
        lambda t: SZ + np.real(SX * np.exp(2j * t) * pulse(t) + 1j),
        aliased,
    ],
)
def test_parts_of_arrays_and_aliases_follow_numpy(hamiltonian):
    flow = np.eye(2, dtype=complex).ravel()
    for span in [(0, 10), (10, 12), (12, 40)]:
        slope = lambda t, y: (-1j * hamiltonian(t) @ y.reshape(2, 2)).ravel()  # noqa: E731
        flow = solve_ivp(slope, span, flow, "DOP853", rtol=1e-11, atol=1e-12).y[:, -1]
    found = epicycle.simulate(hamiltonian, duration=40, modes=False)
    assert np.allclose(found.lab_flow.ravel() * np.exp(found.log_scale), flow, rtol=0, atol=1e-7)


@pytest.mark.parametrize(
    ("coefficient", "cause"),
    [
        (lambda t: np.array([np.exp(2j * t) * pulse(t)]).imag[0], "`.imag`"),
        (lambda t, a: np.array([a * np.exp(2j * t)]).real[0], "`.real`"),
        (lambda t: np.arcsin(t + 2 + 0j), "complex"),
        (lambda t: np.sqrt(-(50 - t + 0j)), "complex"),
        (lambda t, tf=7: t / tf, "default for `tf`"),
    ],
)
def test_what_would_change_its_meaning_is_refused(coefficient, cause):
    with pytest.raises(ValueError, match=cause):
        epicycle.simulate([SZ, [SX, coefficient]], set={"a": 0}, duration=40)
