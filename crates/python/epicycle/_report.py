"""What all results share: JSON fields as attributes."""

import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

File: TypeAlias = str | PathLike[str]
Reals: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]


class Report:
    """The fields of a JSON object, as attributes and by subscript."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        vars(self).update(fields)

    def __getitem__(self, name: str) -> Any:
        if name not in self.keys():
            raise KeyError(name)
        return getattr(self, name)

    def keys(self) -> list[str]:
        """The names of the fields, so that ``dict(report)`` works."""
        return [name for name in vars(self) if not name.startswith("_")]

    def __repr__(self) -> str:
        with np.printoptions(threshold=24):
            fields = "".join(f"    {name}={_brief(self[name])},\n" for name in self.keys())
        return f"{type(self).__name__}(\n{fields})"


def _brief(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], Report):
        return f"[{len(value)} × {type(value[0]).__name__}]"
    return " ".join(repr(value).split())


def complexes(pairs: ArrayLike) -> Complexes:
    """An array from nested lists that end in ``[re, im]``."""
    return np.array(pairs, dtype=np.float64).view(np.complex128)[..., 0]


def reals(name: str, values: ArrayLike) -> Reals:
    """A keyword as a real array. NumPy alone would drop an imaginary part with only a warning."""
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"invalid value {values!r} for `{name}`: it must hold real numbers")
    return array.astype(np.float64, copy=False)


def warn(messages: Iterable[str]) -> None:
    """Issues warnings in the name of whoever called the public function."""
    for message in messages:
        warnings.warn(message, RuntimeWarning, stacklevel=3)
