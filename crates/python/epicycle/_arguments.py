"""Arguments that are arrays or paths."""

import os
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

File: TypeAlias = str | os.PathLike[str]
Reals: TypeAlias = NDArray[np.float64]


def reals(name: str, values: ArrayLike) -> Reals:
    """A copy as a real array. NumPy alone would drop an imaginary part or a mask."""
    array = np.asarray(values)
    if array.dtype.kind not in "iuf" or np.ma.is_masked(values):
        raise ValueError(f"invalid value {values!r} for `{name}`: it must hold real numbers")
    return array.astype(np.float64)


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def expanded(value: Any) -> Any:
    """A path with its ``~`` expanded. Anything else stays as it is."""
    return os.path.expanduser(value) if is_path(value) else value
