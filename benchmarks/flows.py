"""Times one flow on the paper's loop beside heyoka and SciPy, and prints Markdown rows."""

import math
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import heyoka
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Matrix = NDArray[np.complex128]

REPOSITORY = Path(__file__).resolve().parent.parent
DURATIONS = (10, 50, 500)
RADIUS = 0.5
ROUNDS = 5
ACCURACY = 1e-10
# Each peer gets the loosest of these with which it reaches the accuracy.
TOLERANCES = tuple(10.0**-digits for digits in range(8, 16))


@dataclass(frozen=True)
class Timing:
    microseconds: float
    lab_flow: Matrix


def ours() -> dict[tuple[str, int], Timing]:
    command = ["cargo", "bench", "--quiet", "-p", "epicycle-runtime", "--bench", "flows"]
    output = subprocess.run(command, cwd=REPOSITORY, check=True, stdout=subprocess.PIPE, text=True)
    timings = {}
    for line in output.stdout.splitlines():
        case, duration, microseconds, log_scale, *parts = line.split()
        flow = np.array(parts, dtype=np.float64).view(np.complex128).reshape(2, 2)
        scaled = flow * math.exp(float(log_scale))
        timings[case, int(duration)] = Timing(float(microseconds), scaled)
    return timings


def heyoka_flow(duration: float, tolerance: float) -> Callable[[], Matrix]:
    """Compiles the integrator, which is not timed."""
    variables = heyoka.make_vars(*(f"y{index}" for index in range(8)))
    angle = 2 * math.pi / duration * heyoka.time
    delta, g = RADIUS * heyoka.sin(angle), 0.5 + RADIUS * heyoka.cos(angle)
    system = []
    for a, b, c, d in (variables[:4], variables[4:]):
        system += [
            (a, g * d - delta * b - a / 2),
            (b, delta * a - g * c - b / 2),
            (c, g * b + delta * d + c / 2),
            (d, -g * a - delta * c + d / 2),
        ]
    start = np.array([1.0, 0, 0, 0, 0, 0, 1, 0])
    integrator = heyoka.taylor_adaptive(system, start, tol=tolerance)
    state = integrator.state
    flow: Matrix = state.view(np.complex128).reshape(2, 2).T

    def run() -> Matrix:
        integrator.time = 0.0
        state[:] = start
        integrator.propagate_until(duration)
        return flow

    return run


def scipy_flow(duration: float, tolerance: float) -> Callable[[], Matrix]:
    def slope(t: float, flow: Matrix) -> Matrix:
        angle = 2 * math.pi * t / duration
        d, g = RADIUS * math.sin(angle) + 0.5j, 0.5 + RADIUS * math.cos(angle)
        generator: Matrix = np.array([[1j * d, -1j * g], [-1j * g, -1j * d]])
        return (generator @ flow.reshape(2, 2)).ravel()

    def run() -> Matrix:
        start = np.array([1, 0, 0, 1], dtype=np.complex128)
        solution = solve_ivp(slope, (0, duration), start, "DOP853", rtol=tolerance, atol=tolerance)
        flow: Matrix = solution.y[:, -1].reshape(2, 2)
        return flow

    return run


def agree(a: Matrix, b: Matrix) -> bool:
    return bool(np.max(np.abs(a / b - 1)) <= ACCURACY)


def peer_microseconds(prepare: Callable[[float], Callable[[], Matrix]], truth: Matrix) -> float:
    """The least time in half a second of runs, once the peer agrees with `truth`."""
    run = next((run for run in map(prepare, TOLERANCES) if agree(run(), truth)), None)
    if run is None:
        raise SystemExit(f"a peer does not agree with epicycle to {ACCURACY}")
    times: list[float] = []
    while len(times) < 5 or sum(times) < 0.5:
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return min(times) * 1e6


def main() -> None:
    timings = ours()
    taylors = dict.fromkeys(DURATIONS, math.inf)
    # The two sides take turns, so that a busy spell of the machine does not fall on one alone.
    for _ in range(ROUNDS):
        for duration in DURATIONS:
            truth = timings["exact", duration].lab_flow
            taylor = peer_microseconds(partial(heyoka_flow, float(duration)), truth)
            taylors[duration] = min(taylors[duration], taylor)
        for key, timing in ours().items():
            timings[key] = min(timings[key], timing, key=lambda timing: timing.microseconds)

    print("| Flow to 1e-10 | epicycle | heyoka | SciPy DOP853 | heyoka / epicycle |")
    print("|---|--:|--:|--:|--:|")
    for duration, taylor in taylors.items():
        truth = timings["exact", duration].lab_flow
        runge_kutta = peer_microseconds(partial(scipy_flow, float(duration)), truth)
        for (case, own_duration), timing in timings.items():
            if own_duration != duration:
                continue
            if not agree(timing.lab_flow, truth):
                raise SystemExit(f"{case} and exact differ at T = {duration}")
            print(
                f"| {case}, T = {duration} | {timing.microseconds:.3g} µs | {taylor:.3g} µs "
                f"| {runge_kutta / 1e3:.3g} ms | {taylor / timing.microseconds:.3g} |"
            )


if __name__ == "__main__":
    main()
