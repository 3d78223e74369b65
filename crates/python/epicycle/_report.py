"""What all results share: JSON fields as attributes, and a short summary."""

import html
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Complexes: TypeAlias = NDArray[np.complex128]

_WIDTH = 300


class Report:
    """The fields of a JSON object, as attributes and by subscript. Iterating gives their names."""

    _headlines: ClassVar[tuple[str, ...]] = ()
    """What a notebook shows, where it has a value. If there are none, it shows all fields."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        vars(self).update(fields)

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(name)
        return getattr(self, name)

    def keys(self) -> list[str]:
        """The names of the fields, so that ``dict(report)`` works."""
        return [name for name in vars(self) if not name.startswith("_")]

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __contains__(self, name: object) -> bool:
        return name in list(self)

    def _ipython_key_completions_(self) -> list[str]:
        return self.keys()

    def _brief(self, name: str) -> str:
        return brief(self[name])

    def _summary(self) -> list[tuple[str, str]]:
        shown = [(name, self._brief(name)) for name in self._headlines or self if name in self]
        return [(name, text) for name, text in shown if text not in ("None", "[]")]

    def __repr__(self) -> str:
        fields = "".join(f"    {name}={self._brief(name)},\n" for name in self)
        return f"{type(self).__name__}(\n{fields})"

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left">{}</td>'.format
        rows = (cell(html.escape(name)) + cell(html.escape(text)) for name, text in self._summary())
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return f"<table><caption>{type(self).__name__}</caption>{body}</table>"


def brief(value: object) -> str:
    """One line of bounded length."""
    if isinstance(value, list) and value and isinstance(value[0], Report):
        return f"[{len(value)} × {type(value[0]).__name__}]"
    if isinstance(value, np.ndarray) and value.ndim > 1 and value.size > 24:
        return f"<{value.dtype} array of shape {value.shape}>"
    with np.printoptions(threshold=24):
        text = " ".join(repr(value).split())
    return text if len(text) <= _WIDTH else f"{text[:_WIDTH]}…"


def complexes(pairs: ArrayLike) -> Complexes:
    """An array from nested lists that end in ``[re, im]``."""
    return np.array(pairs, dtype=np.float64).view(np.complex128)[..., 0]
