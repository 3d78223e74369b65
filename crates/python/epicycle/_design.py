"""Control loops."""

import json
from typing import Literal

import numpy as np

from . import _native
from ._report import File, Reals, Report, warn


class Coefficients(Report):
    """The Fourier coefficients of Δ_c and g_c, from harmonic 1. ``cos`` multiplies 1 − cos."""

    delta_cos: Reals
    delta_sin: Reals
    g_cos: Reals
    g_sin: Reals


class Design(Report):
    """A control and what it achieves. ``order`` to ``residual`` exist for ``magnus`` only."""

    method: str
    duration: float
    error_before: float
    """ε̄ without the control."""
    error_after: float
    """ε̄ with it, from integrating the corrected loop afresh."""
    helps: bool
    error_miscalibrated: list[float]
    """ε̄ with the fields 1% too weak and 1% too strong."""
    peak: float
    max_amplitude: float | None
    nearest_approach: float
    keeps_windings: bool
    equivalent_duration: float | None
    """The Γt_f at which the uncorrected loop does as well."""
    order: int
    equations: int
    rank: int
    residual: float
    coefficients: Coefficients
    files: list[str]
    warnings: list[str]
    notes: list[str]


def design(
    *,
    duration: float | None = None,
    radius: float | None = None,
    alpha: float | None = None,
    orientation: int = 1,
    loop: File | None = None,
    method: Literal["refine", "magnus"] = "refine",
    order: int | None = None,
    rows: Literal["bad", "all"] | None = None,
    basis: Literal["full", "paper"] = "full",
    harmonics: int | None = None,
    max_amplitude: float | None = None,
    out: File | None = None,
    samples: int | None = None,
    force: bool = False,
) -> Design:
    """Designs fields Δ_c(t) and g_c(t) that make the transfer work on a fast loop.

    The loop is the circle with ``duration``, ``radius`` and ``alpha``, or the file ``loop``.
    ``order`` and ``rows`` belong to the paper's method, ``magnus``. ``out`` names a loop file to
    write, which ``simulate(loop=...)`` reads; the waveforms go beside it as CSV, over another
    file only if epicycle wrote that, or with ``force``.
    """
    fields = json.loads(_native.design(dict(locals())))
    families = {name: np.array(values) for name, values in fields["coefficients"].items()}
    warn(fields["warnings"])
    return Design(fields | {"coefficients": Coefficients(families)})
