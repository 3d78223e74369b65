"""Control loops."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _native
from ._arguments import File, Reals
from ._messages import fields_of, run, warn
from ._plot import draw
from ._report import Report
from ._sources import Subject, formulas, resolve

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Coefficients(Report):
    """The Fourier coefficients of Δ_c and g_c, from harmonic 1. ``cos`` multiplies 1 − cos."""

    delta_cos: Reals
    delta_sin: Reals
    g_cos: Reals
    g_sin: Reals


class Design(Report):
    """Controls and what they achieve. ``simulate`` takes it in place of a file.

    ``error_miscalibrated`` to ``coefficients`` exist for loops only, and ``order`` to ``residual``
    for ``magnus`` only.
    """

    method: str
    duration: float
    error_before: float
    """ε̄ without the control."""
    error_after: float
    """ε̄ with it, from integrating the corrected loop afresh."""
    error_worst_before: float
    error_worst: float
    """ε̄ in the worst of the ``scenarios``."""
    scenarios: list[dict[str, Any]]
    error_noisy_before: float | None
    error_noisy: float | None
    """ε̄ under the jumps and the noise."""
    error_replayed: float
    """ε̄ from playing the ``waveforms``."""
    samples: int
    interpolation: str
    energy_before: float | None
    energy_after: float | None
    log_energies_before: list[list[float | None]]
    log_energies: list[list[float | None]]
    target_mode: int
    permutation: list[int]
    controls: dict[str, dict[str, list[float]]]
    """For each value, the lists ``cos`` and ``sin`` from harmonic 1. ``cos`` multiplies 1 − cos."""
    peaks: dict[str, float]
    helps: bool
    toml: str
    """The corrected system or loop, as ``out`` would hold it."""
    waveforms: dict[str, Reals]
    """The columns of its CSV file."""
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

    _charts: str
    _headlines = (
        "method",
        "duration",
        "error_before",
        "error_after",
        "error_worst",
        "error_noisy",
        "helps",
        "peaks",
        "files",
        "warnings",
        "notes",
    )

    def plot(self, axes: Any = None) -> "Figure":
        """Draws each value in time, and the paths, as ``--plot`` does. It needs matplotlib.

        ``axes`` takes the first panels in place of a new figure.
        """
        return draw(json.loads(self._charts), axes)


def design(
    file: Subject = None,
    *,
    set: Mapping[Any, Any] | None = None,
    calibration: float | str | Mapping[Any, Any] | None = None,
    spread: Mapping[Any, Any] | None = None,
    noise: Mapping[Any, Any] | None = None,
    duration: float | None = None,
    radius: float | None = None,
    alpha: float | None = None,
    orientation: int = 1,
    loop: Subject = None,
    method: Literal["refine", "magnus"] = "refine",
    order: int | None = None,
    rows: Literal["bad", "all"] | None = None,
    basis: Literal["full", "paper"] = "full",
    harmonics: int | None = None,
    max_amplitude: float | None = None,
    out: File | None = None,
    samples: int | None = None,
    interpolation: Literal["cubic", "linear", "hold"] = "cubic",
    plot: File | None = None,
    force: bool = False,
) -> Design:
    """Designs controls that make the transfer work on a fast closed path.

    ``file`` is a system whose ``design`` names the values to control. Without it the path is the
    circle with ``duration``, ``radius`` and ``alpha``, or ``loop``. ``calibration`` is the share by
    which all controls, or the named ones, may be off, and ``spread`` by how much a value may be.
    ``order`` and ``rows`` belong to the paper's method, ``magnus``.

    ``out`` names a file to write the design to; the waveforms go beside it as CSV, over another
    file only if epicycle wrote that, or with ``force``.
    """
    keywords = dict(locals())
    if calibration is not None and not isinstance(calibration, Mapping):
        keywords["calibration"] = {"": calibration}
    for name in ("calibration", "spread", "noise"):
        keywords[name] = formulas(name, keywords[name])
    resolve(keywords)
    report, toml, charts, waveforms = run(_native.design, keywords)
    fields = fields_of(report)
    fields.update(toml=toml, waveforms=dict(waveforms), _charts=charts)
    if families := fields.get("coefficients"):
        fields["coefficients"] = Coefficients({name: np.array(families[name]) for name in families})
    warn(fields["warnings"])
    return Design(fields)
