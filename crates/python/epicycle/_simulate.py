"""Flows of a system, or along a loop."""

import json
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import File, Reals, reals
from ._document import named
from ._messages import fields_of, run, warn
from ._plot import draw
from ._report import Complexes, Report, complexes
from ._sources import Subject, resolve
from ._table import Column

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COMPLEX = ("flow", "lab_flow", "total_phase", "density", "state", "eigenvalues", "eigenvectors")
_REAL = ("probabilities", "populations")
_OF_THE_WHOLE = ("variable", "variables", "warnings", "notes")
_PLOTTED_TIMES = 601


class Simulation(Report):
    """A flow with its observables. On a loop, matrices have the rows and columns +, −.

    In a trace or a sweep each attribute is an array with a first axis over ``rows``, and a number
    that is missing from a row is masked.
    """

    duration: Any
    """Γt_f."""
    tf: Any
    """t_f, in the units of the loop."""
    gamma: Any
    radius: Any
    alpha: Any
    orientation: Any
    at: Any
    method: Any
    """The method that was used."""
    order: Any
    bits: Any
    flow: Complexes
    """Φ = ``flow`` · exp(``log_scale``), in the adiabatic frame."""
    lab_flow: Complexes
    log_scale: Any
    error_estimate: Any
    """The largest relative error of an entry."""
    reliable: Any
    probabilities: Reals
    eta: Any
    mean_error: Any
    """ε̄, at the end of the loop."""
    mean_error_reliable: Any
    infidelity: Any
    windings: Any
    gain_mode: Any
    total_phase: Any
    first_kink: Any
    permutation: Any
    eigenvalues: Complexes
    eigenvectors: Complexes
    state: Complexes
    populations: Reals
    density: Complexes
    equation: Any
    state_log_scale: Any
    phase_error: Any
    target_mode: Any
    modes_meet_at: Any
    """These, from ``eigenvalues`` on, belong to a system, where they have a meaning."""
    values: Any
    """The swept constants, by their names."""
    variables: list[str] | None
    variable: str | None
    """What changes from row to row."""
    warnings: list[str]
    notes: list[str]

    _columns: Sequence[Column] = ()
    _drawing: "_native.Drawing | str | None" = None
    """The charts of a trace or a sweep: not yet drawn, or as JSON."""
    _keywords: dict[str, Any] | None = None
    """Those of a single result, whose picture takes another run."""
    _headlines = (
        "variables",
        "duration",
        "at",
        "populations",
        "probabilities",
        "mean_error",
        "method",
        "error_estimate",
        "reliable",
        "warnings",
        "notes",
    )

    @cached_property
    def rows(self) -> list["Simulation"]:
        """Each result of a trace or a sweep by itself."""
        cells = {column.name: column.cells() for column in self._columns}
        if cells and hasattr(self, "values"):
            names = self.values.dtype.names
            cells["values"] = [dict(zip(names, row, strict=True)) for row in self.values.tolist()]
        rows = zip(*cells.values(), strict=True)
        return [Simulation(dict(zip(cells, row, strict=True))) for row in rows]

    def keys(self) -> list[str]:
        """The names of the fields, with ``rows`` whether or not it is built yet."""
        return list(dict.fromkeys([*super().keys(), "rows"]))

    def plot(self, axes: Any = None) -> "Figure":
        """Draws the evolution, the sweep or the map, as ``--plot`` does. It needs matplotlib.

        ``axes`` takes the first panels in place of a new figure.
        """
        return draw(json.loads(self._charts()), axes)

    def _charts(self) -> str:
        if self._drawing is not None:
            return self._drawing if isinstance(self._drawing, str) else self._drawing.charts()
        if self._keywords is None:
            raise ValueError("a row has no plot of its own; plot its trace or its sweep")
        if _simulated(self._keywords)._fingerprint() != self._fingerprint():
            raise ValueError("this result or its file has changed; simulate again to plot it")
        return _simulated(self._keywords | {"trace": _PLOTTED_TIMES})._charts()

    def _fingerprint(self) -> list[Any]:
        numbers = [
            self[name] for name in ("log_scale", "lab_flow", "density", "state") if name in self
        ]
        return [np.round(number, 6).tolist() for number in numbers]

    def _brief(self, name: str) -> str:
        if name == "rows" and self._columns:
            return f"[{len(self.at)} × Simulation]"
        if name == "reliable" and self._columns:
            return f"<{np.count_nonzero(self.reliable)} of {len(self.at)} are True>"
        return super()._brief(name)

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in vars(self).items() if name != "rows"}
        return state if self._drawing is None else state | {"_drawing": self._charts()}


def simulate(
    file: Subject = None,
    *,
    set: Mapping[Any, Any] | None = None,
    duration: ArrayLike | None = None,
    radius: ArrayLike | None = None,
    alpha: ArrayLike | None = None,
    orientation: int = 1,
    at: ArrayLike = 1.0,
    loop: Subject = None,
    method: Literal["auto", "exact", "series", "dyson"] = "auto",
    magnus: int | None = None,
    order: int | None = None,
    tolerance: float | None = None,
    infidelity: bool = False,
    modes: bool = True,
    trace: int | None = None,
    sweep: str | Sequence[str] | Mapping[Any, ArrayLike] | None = None,
    plot: File | None = None,
) -> Simulation:
    """Computes the flow of a system or along a loop, with an error estimate.

    ``file`` is a ``System``, a bare matrix, a ``Design``, a path, or a dictionary of a file's keys.
    ``set`` replaces its values, or gives those of a bare matrix. ``modes=False`` leaves out the
    modes and ε̄, which makes short runs many times faster. Without ``file`` it is the circle with
    ``duration``, ``radius`` and ``alpha``, or ``loop``.

    One of ``duration``, ``radius``, ``alpha`` and ``at`` may be a one-dimensional array. Or
    ``sweep`` gives the values of one constant or two, as ``{"g": [0, 1, 2]}`` or ``"g=0:2:3"``.
    Sweeps run on all cores. Look at ``reliable`` before you use a result.
    """
    keywords = dict(locals())
    count = _spread_arrays(keywords)
    resolve(keywords, dict(_first_value(sweep) for sweep in keywords["sweep"]))
    result = _simulated(keywords)
    if count is not None and len(result.at) != count:
        # Rows that were left out would shift every later value against its input.
        advice = "an array needs all its rows; a `sweep` given as text does without some"
        raise ValueError("\n".join([*result.warnings, advice]))
    warn(result.warnings)
    return result


def _simulated(keywords: dict[str, Any]) -> Simulation:
    report, columns, swept, drawing = run(_native.simulate, keywords)
    fields = fields_of(report)
    whole = {name: fields.pop(name, None) for name in _OF_THE_WHOLE}
    if whole["variable"] is None:
        return Simulation(_converted(fields) | whole | {"_keywords": keywords | {"plot": None}})
    table = [Column(*column) for column in columns]
    fields = {column.name: column.stacked() for column in table}
    if swept:
        constants = [Column(*column) for column in swept]
        kinds = [(column.name, np.float64) for column in constants]
        fields["values"] = np.array(np.rec.fromarrays([own.numbers for own in constants], kinds))
    return Simulation(fields | whole | {"_columns": table, "_drawing": drawing})


def _spread_arrays(keywords: dict[str, Any]) -> int | None:
    """Makes ``sweep`` a list, and arrays a sweep or a trace. Returns the number of their rows."""
    sweep: Any = keywords["sweep"] or []
    is_dictionary = isinstance(sweep, Mapping)
    arrays = named("sweep", sweep) if is_dictionary else {}
    keywords["sweep"] = [] if is_dictionary else [sweep] if isinstance(sweep, str) else list(sweep)
    for name in ("duration", "radius", "alpha", "at"):
        if np.ndim(keywords[name]):
            if arrays or sweep or keywords["trace"]:
                raise ValueError("only one quantity can vary; for a map, give `sweep` two")
            arrays[name], keywords[name] = keywords[name], None
    lists = {name: reals(name, values) for name, values in arrays.items()}
    for name, values in lists.items():
        if values.ndim != 1:
            raise ValueError(f"`{name}` can vary over one dimension, and not {values.ndim}")
        if name == "at" and not is_dictionary:
            keywords["times"] = values.tolist()
        else:
            keywords["sweep"].append((name, values.tolist()))
    return math.prod(map(len, lists.values())) if lists else None


def _first_value(sweep: Any) -> tuple[str, Any]:
    """The name of a sweep, and something for it to replace."""
    if isinstance(sweep, tuple):
        return sweep[0], next(iter(sweep[1]), 1)
    return str(sweep).partition("=")[0].strip(), 1


def _converted(row: dict[str, Any]) -> dict[str, Any]:
    arrays = {name: complexes(row[name])[()] for name in _COMPLEX if name in row}
    return row | arrays | {name: np.array(row[name]) for name in _REAL if row.get(name)}
