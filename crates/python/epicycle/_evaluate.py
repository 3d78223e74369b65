"""The derived series, as numbers."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import reals
from ._messages import fields_of, run, warn
from ._plot import Chart, draw
from ._report import Complexes, Report, complexes
from ._sources import Subject, source

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COMPLEX = ("omega", "flow", "effective", "kick", "phases", "eigenvalues", "lab_flow")


class Evaluation(Report):
    """The series at the times ``at``, whose shape leads the shape of every array."""

    form: str
    magnus: int
    order: int
    duration: float
    at: Any
    kernel: str
    """``compiled`` or ``tape``."""
    f: dict[str, Any]
    """For the paper's problem, the f's by their labels: ``1+``, ``1-``, ``2z``, …"""
    flow: Complexes
    """For a file with ``[values]`` at a single time, the flow that the series give."""
    flow_form: str
    effective: Complexes
    kick: Complexes
    """A_eff and K, in the effective form."""
    phases: Complexes
    eigenvalues: Complexes
    lab_flow: Complexes
    log_scale: float
    """These four belong to a system, at a single time."""
    errors: list[float | None]
    """At a single time, the measured error of each Ω_k, relative to its largest entry."""
    error_estimate: float | None
    """The same for the flow."""
    warnings: list[str]

    _dimension: int
    _entries: list[tuple[int, int, int, int, float]]
    _outputs: list[Complexes]
    _headlines = (
        "form",
        "magnus",
        "order",
        "duration",
        "at",
        "omega",
        "effective",
        "flow",
        "errors",
        "error_estimate",
        "warnings",
    )

    @cached_property
    def omega(self) -> Complexes:
        """Ω₁…Ω_K, so that ``omega[..., 0, :, :]`` is Ω₁."""
        return self._terms(self.magnus or 0)

    def _terms(self, count: int) -> Complexes:
        shape = (*np.shape(self.at), count, self._dimension, self._dimension)
        terms = np.zeros(shape, dtype=np.complex128)
        for term, row, column, output, factor in self._entries if count else []:
            terms[..., term - 1, row, column] += factor * self._outputs[output]
        return terms

    def keys(self) -> list[str]:
        """The names of the fields, with ``omega`` whether or not it is built yet."""
        return list(dict.fromkeys([*super().keys(), "omega"]))

    def plot(self, axes: Any = None) -> "Figure":
        """Draws the largest modulus in each Ω_k, or in A_eff and K, over the times.

        It needs matplotlib, and draws on ``axes`` if that is given.
        """
        if self.form == "effective":
            terms = {"$A_{eff}$": self.effective, "$K$": self.kick}
        else:
            terms = {f"$Ω_{{{k + 1}}}$": self.omega[..., k, :, :] for k in range(self.magnus)}
        times = np.ravel(self.at)
        rising = np.argsort(times)
        chart: Chart = {
            "x": {"label": "$t/t_{f}$", "scale": "linear"},
            "y": {"label": "Largest modulus of an entry", "scale": "log"},
            "curves": [],
        }
        for label, term in terms.items():
            points = np.column_stack([times, abs(term).max(axis=(-2, -1)).ravel()])[rising]
            chart["curves"].append(dict(label=label, points=points, colour=None, stroke="solid"))
        return draw([chart], axes)


def evaluate(
    file: Subject = None,
    *,
    form: Literal["magnus", "effective"] = "magnus",
    magnus: int = 4,
    order: int = 4,
    duration: float | None = None,
    radius: float | None = None,
    alpha: float | None = None,
    orientation: int = 1,
    at: ArrayLike = 1.0,
    loop: Subject = None,
    verify: bool = False,
) -> Evaluation:
    """Evaluates K = ``magnus`` Magnus terms through ``order``, at the times t/t_f in ``at``.

    Without ``file`` it is the paper's problem on the circle or on ``loop``. A system or a
    derivation file brings its own values. At a single time the errors are measured, if that takes
    under a second or with ``verify``. An array of times runs through the SIMD kernels, unchecked.
    """
    keywords, times = dict(locals()), reals("at", at)
    keywords |= {"file": source("file", file), "loop": source("loop", loop)}
    if times.ndim == 0:
        fields = fields_of(run(_native.evaluate_at, keywords, float(times)))
        fields |= {name: complexes(fields[name]) for name in _COMPLEX if fields.get(name)}
        if "f" in fields:
            fields["f"] = {label: complex(*pair) for label, pair in fields["f"].items()}
    else:
        text, flat = run(_native.evaluate_over, keywords, times.ravel())
        fields, outputs = fields_of(text), [output.reshape(times.shape) for output in flat]
        fields |= {f"_{name}": fields.pop(name) for name in ("dimension", "entries")}
        fields |= {"at": times, "_outputs": outputs}
        if labels := fields.pop("labels"):
            fields["f"] = dict(zip(labels, outputs, strict=True))
        if form == "effective":
            fields["effective"], fields["kick"] = np.moveaxis(Evaluation(fields)._terms(2), -3, 0)
    warn(fields["warnings"])
    return Evaluation(fields)
