"""Flows of a system, or along a loop."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._report import Complexes, File, Reals, Report, complexes, reals, warn

_COMPLEX = ("flow", "lab_flow", "total_phase", "density", "state", "eigenvalues", "eigenvectors")
_REAL = ("probabilities", "populations")
_OF_THE_WHOLE = ("variable", "variables", "warnings", "notes")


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
    """These five belong to a system, where they have a meaning."""
    variables: list[str] | None
    variable: str | None
    """What changes from row to row."""
    rows: list["Simulation"]
    warnings: list[str]
    notes: list[str]


def simulate(
    file: File | None = None,
    *,
    set: Mapping[str, str | float] | None = None,
    duration: ArrayLike | None = None,
    radius: ArrayLike | None = None,
    alpha: ArrayLike | None = None,
    orientation: int = 1,
    at: ArrayLike = 1.0,
    loop: File | None = None,
    method: Literal["auto", "exact", "series", "dyson"] = "auto",
    magnus: int | None = None,
    order: int | None = None,
    tolerance: float | None = None,
    infidelity: bool = False,
    trace: int | None = None,
    sweep: str | Sequence[str] | None = None,
    plot: File | None = None,
) -> Simulation:
    """Computes the flow of the system in ``file`` or along a loop, with an error estimate.

    ``set`` replaces values of the file, and two sweeps give a map.

    The loop is the circle with ``duration``, ``radius`` and ``alpha``, or the file ``loop``. One
    of ``duration``, ``radius``, ``alpha`` and ``at`` may be a one-dimensional array, which is then
    run on all cores. Look at ``reliable`` before you use a result.
    """
    keywords = dict(locals())
    keywords["set"] = [(name, str(value)) for name, value in (set or {}).items()]
    count = _spread_arrays(keywords)
    fields = json.loads(_native.simulate(keywords))
    whole = {name: fields.pop(name, None) for name in _OF_THE_WHOLE}
    rows = [_converted(row) for row in fields.pop("rows", [])]
    if count is not None and len(rows) != count:
        # Rows that were left out would shift every later value against its input.
        raise ValueError("\n".join(whole["warnings"]))
    warn(whole["warnings"])
    names = dict.fromkeys(name for row in rows for name in row)
    own = {name: _stacked([row.get(name) for row in rows]) for name in names}
    return Simulation((own or _converted(fields)) | whole | {"rows": [Simulation(r) for r in rows]})


def _spread_arrays(keywords: dict[str, Any]) -> int | None:
    """Turns a keyword that is an array into a sweep or a trace, and returns its length."""
    arrays = [name for name in ("duration", "radius", "alpha", "at") if np.ndim(keywords[name])]
    if not arrays:
        return None
    name, values = arrays[0], reals(arrays[0], keywords[arrays[0]])
    if len(arrays) > 1 or values.ndim > 1 or keywords["sweep"] or keywords["trace"]:
        raise ValueError("only one quantity can vary, and over one dimension")
    keywords[name] = None
    keywords |= {"times": values.tolist()} if name == "at" else {"sweep": (name, values.tolist())}
    return len(values)


def _converted(row: dict[str, Any]) -> dict[str, Any]:
    arrays = {name: complexes(row[name])[()] for name in _COMPLEX if name in row}
    return row | arrays | {name: np.array(row[name]) for name in _REAL if row.get(name)}


def _stacked(values: list[Any]) -> Any:
    present = [value for value in values if value is not None]
    if len(present) == len(values):
        return np.array(values)
    if present and isinstance(present[0], int | float):
        missing = [value is None for value in values]
        return np.ma.array([value or 0 for value in values], mask=missing)
    return np.fromiter(values, dtype=object)
