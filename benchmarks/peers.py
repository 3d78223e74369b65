"""A system file as an equation for heyoka, QuTiP and SciPy. Compiling is never timed."""

import math
import time
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import heyoka
import numpy as np
import sympy
import tomllib
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Matrix = NDArray[np.complex128]
Run = Callable[[], Matrix]

ACCURACY = 1e-10
# Each peer gets the loosest of these with which it reaches the accuracy.
TOLERANCES = tuple(10.0**-digits for digits in range(8, 19))
# Beyond this many levels, heyoka takes minutes to compile unless it is told to use loops.
UNROLLED_LEVELS = 8
TIME = sympy.Symbol("t", real=True)


@dataclass(frozen=True)
class System:
    """H in the time and in the symbols that are swept."""

    hamiltonian: Any
    duration: float
    swept: tuple[Any, ...]

    @classmethod
    def read(cls, file: Path, values: dict[str, float], swept: Iterable[str] = ()) -> "System":
        document = tomllib.loads(file.read_text())
        formulas = document["values"] | values
        symbols = {name: sympy.Symbol(name, real=True) for name in formulas}
        names = symbols | {"i": sympy.I, "t": TIME, "tf": symbols["duration"]}
        free = tuple(symbols[name] for name in swept)
        known = {symbols[name]: sympy.sympify(text, names) for name, text in formulas.items()}
        matrix = sympy.Matrix(
            [[sympy.sympify(x, names) for x in row] for row in document["hamiltonian"]]
        )
        for _ in known:
            matrix = matrix.subs({name: value for name, value in known.items() if name not in free})
        return cls(matrix, float(formulas["duration"]), free)

    def equations(self, number: Callable[[Any], Any] = float) -> list[Any]:
        """For the real and imaginary parts of Φ, row by row. `number` makes heyoka's constants."""
        size = self.hamiltonian.rows
        parts = heyoka.make_vars(*(f"y{index}" for index in range(2 * size * size)))

        def converted(part: Any) -> Any:
            if part.is_number:
                return heyoka.expression(number(part))
            if part.is_Symbol:
                return heyoka.time if part == TIME else heyoka.par[self.swept.index(part)]
            factors = [converted(argument) for argument in part.args]
            functions = {sympy.Add: heyoka.sum, sympy.Mul: heyoka.prod}
            return (
                functions[part.func](factors)
                if part.func in functions
                else getattr(heyoka, part.func.__name__)(*factors)
            )

        generator = (-sympy.I * self.hamiltonian).applyfunc(sympy.expand_complex)
        equations = []
        for row, column in np.ndindex(size, size):
            real, imaginary = [], []
            for k in range(size):
                a, b = generator[row, k].as_real_imag()
                x, y = parts[2 * (k * size + column) :][:2]
                if a != 0:
                    real.append(converted(a) * x)
                    imaginary.append(converted(a) * y)
                if b != 0:
                    real.append(-(converted(b) * y))
                    imaginary.append(converted(b) * x)
            first = 2 * (row * size + column)
            equations += [
                (parts[first], heyoka.sum(real)),
                (parts[first + 1], heyoka.sum(imaginary)),
            ]
        return equations

    def start(self) -> NDArray[np.float64]:
        return np.eye(self.hamiltonian.rows, dtype=np.complex128).ravel().view(np.float64)


def taylor(system: System, tolerance: float) -> Run:
    # Its tolerance is relative only for states above 1, so one that decays has to start large.
    scale = 2.0**200 if system.duration > 1e4 else 1.0
    size, start = system.hamiltonian.rows, scale * np.array(system.start())
    integrator = heyoka.taylor_adaptive(
        system.equations(), start, tol=tolerance, compact_mode=size > UNROLLED_LEVELS
    )
    state = integrator.state
    flow: Matrix = state.view(np.complex128).reshape(size, size)

    def run() -> Matrix:
        integrator.time = 0.0
        state[:] = start
        integrator.propagate_until(system.duration)
        return flow if scale == 1 else flow / scale

    return run


def taylor_batch(system: System, points: NDArray[np.float64], tolerance: float) -> Run:
    """Every row of `points` holds the swept values. It takes the faster of two widths of batch."""
    size, runs = system.hamiltonian.rows, []
    for width in (heyoka.recommended_simd_size(), 2 * heyoka.recommended_simd_size()):
        start = np.repeat(system.start()[:, None], width, axis=1)
        integrator = heyoka.taylor_adaptive_batch(system.equations(), start, tol=tolerance)

        def run(integrator: Any = integrator, start: Any = start, width: int = width) -> Matrix:
            state, parameters, flows = (
                integrator.state,
                integrator.pars,
                np.empty((len(points), len(start))),
            )
            for first in range(0, len(points), width):
                integrator.set_time(0.0)
                state[:], parameters[:] = start, points[first : first + width].T
                integrator.propagate_until(system.duration)
                flows[first : first + width] = state.T
            return flows.view(np.complex128).reshape(-1, size, size)

        runs.append(run)
    return min(runs, key=lambda run: seconds(run, 0, 1))


def taylor_digits(system: System, bits: int) -> Run:
    """With heyoka's `real` type. The flow is divided by its largest entry."""

    def number(value: Any) -> Any:
        return heyoka.real(str(sympy.N(value, bits)), bits)

    start = np.array([number(int(part)) for part in system.start()])
    integrator = heyoka.taylor_adaptive(
        system.equations(number), start, fp_type=heyoka.real, prec=bits
    )

    def run() -> Matrix:
        integrator.time = number(0)
        integrator.state[:] = start
        integrator.propagate_until(number(system.duration))
        parts = np.array([float(part) for part in integrator.state])
        return parts.view(np.complex128).reshape(system.hamiltonian.shape)

    return run


def qutip_flow(system: System, tolerance: float) -> Run:
    """`sesolve`'s reusable solver on the identity, with one term for each function of time."""
    with warnings.catch_warnings(action="ignore"):
        import qutip

    matrices: dict[Any, Matrix] = {}
    for place in np.ndindex(system.hamiltonian.shape):
        for term in sympy.Add.make_args(sympy.expand(system.hamiltonian[place], power_exp=False)):
            factor, function = term.as_independent(TIME)
            matrices.setdefault(function, np.zeros(system.hamiltonian.shape, complex))[place] += (
                complex(factor)
            )
    terms = [
        qutip.Qobj(matrix)
        if function.is_number
        else [qutip.Qobj(matrix), sympy.lambdify(TIME, function, "cmath")]
        for function, matrix in matrices.items()
    ]
    options = dict(
        method="vern9", rtol=tolerance, atol=tolerance, nsteps=10**8, normalize_output=False
    )
    solver, start = (
        qutip.SESolver(qutip.QobjEvo(terms), options=options),
        qutip.qeye(system.hamiltonian.rows),
    )
    return lambda: np.array(solver.run(start, [0, system.duration]).final_state.full())


def scipy_flow(system: System, tolerance: float) -> Run:
    generator, shape = sympy.lambdify(TIME, -sympy.I * system.hamiltonian), system.hamiltonian.shape
    start = system.start().view(np.complex128)

    def slope(t: float, flow: Matrix) -> Matrix:
        return np.array(generator(t) @ flow.reshape(shape)).ravel()

    def run() -> Matrix:
        solution = solve_ivp(
            slope, (0, system.duration), start, "DOP853", rtol=tolerance, atol=tolerance
        )
        return np.array(solution.y[:, -1].reshape(shape))

    return run


def agree(a: Matrix, b: Matrix) -> bool:
    """In each column, against its largest entry."""
    return bool(np.max(np.abs(a - b) / np.abs(b).max(axis=-2, keepdims=True)) <= ACCURACY)


def accurate(
    prepare: Callable[[Any], Run], truth: Matrix, settings: Iterable[float] = TOLERANCES
) -> Run:
    run = next((run for run in map(prepare, settings) if agree(run(), truth)), None)
    if run is None:
        raise SystemExit(f"a peer does not agree with epicycle to {ACCURACY}")
    return run


def seconds(run: Callable[[], object], budget: float = 0.3, fewest: int = 3) -> float:
    """The least time of the runs that fit the budget."""
    least, total, count = math.inf, 0.0, 0
    while count < fewest or total < budget:
        start = time.perf_counter()
        run()
        taken = time.perf_counter() - start
        least, total, count = min(least, taken), total + taken, count + 1
    return least
