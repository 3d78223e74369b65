"""The content of a system, loop or derivation file, from Python objects."""

import copy
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import reals
from ._formula import UNIT, ZERO, Formula, is_number, number, symbol, typed
from ._from_qutip import from_coefficient, from_qobj, is_qobj
from ._from_sympy import from_sympy, is_sympy
from ._samples import Samples
from ._toml import toml
from ._tracing import traced

_OPERATORS = ("hamiltonian", "generator")
# In a loop, every other key is a value.
_NO_VALUES = ("format", "control")


@contextmanager
def within(place: str) -> Iterator[None]:
    """Names the place in an error."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from error.__cause__


def name_of(key: Any) -> str:
    """A key is a string, a SymPy symbol, or an undefined function of t."""
    return key if isinstance(key, str) else str(getattr(key, "name", key))


def scalar(value: Any, values: Mapping[str, Any]) -> Formula:
    """A number, a text, a SymPy expression, or a function that may ask for these ``values``."""
    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value):
        value = value[()]
    if isinstance(value, str):
        return typed(value)
    if is_sympy(value):
        return from_sympy(value)
    if is_number(value):
        return number(value)
    if not callable(value) or is_qobj(value):
        raise ValueError(
            "it must be a number, a formula, a SymPy expression or a function of t, "
            f"and not a {type(value).__name__}"
        )
    formulas = traced(value, values)
    if formulas.ndim:
        raise ValueError(f"the function must return a number, and not the shape {formulas.shape}")
    formula: Formula = formulas.item()
    return formula


class Document:
    """Holds text and numbers only, so that later changes to its objects do not reach it."""

    def __init__(self, content: Mapping[str, Any], times: ArrayLike | None = None) -> None:
        content = {name_of(key): value for key, value in content.items()}
        self.is_loop = not any(key in content for key in _OPERATORS)
        if self.is_loop:
            given = {name: content.pop(name) for name in list(content) if name not in _NO_VALUES}
        else:
            given = named("values", content.pop("values", None))
            if "duration" in content and "duration" in given:
                raise ValueError("`duration` is given twice: by itself and in `values`")
            if times is not None and "duration" in given:
                raise ValueError(
                    "`duration` is the length of the run: give it by itself, or rename that value"
                )
            given |= {name: content.pop(name) for name in ["duration"] if name in content}
        self._times = None if times is None else reals("times", times)
        if self._times is not None:
            if self._times.ndim != 1 or not self._times.size or self._times[0] != 0:
                raise ValueError("`times` must be a list that starts at 0, as every system does")
            given.setdefault("duration", self._times[-1])

        # What a traced function may ask for: each name, with its number if it is one.
        self._given = {name: value if is_number(value) else None for name, value in given.items()}
        self.values: dict[str, Any] = {}
        self._define(given)
        self._tables = {key: self._table(key, value) for key, value in content.items()}
        self._require_same_meaning()

    def with_values(self, replacements: Mapping[str, Any]) -> "Document":
        other = copy.copy(self)
        other.values = dict(self.values)
        other._define(replacements)
        other._require_same_meaning()
        return other

    def uses(self, name: str) -> bool:
        """Whether a formula mentions it, or the file gives it a meaning of its own."""
        if "hamiltonian" not in self._tables:
            return True
        return any(name in formula.names for formula in _formulas([self._tables, self.values]))

    def to_toml(self) -> str:
        if self.is_loop:
            return toml(self.values | self._tables)
        return toml(self._tables) + (f"\n[values]\n{toml(self.values)}" if self.values else "")

    def _define(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            with within(f"`{name}`"):
                if isinstance(value, Mapping):
                    self.values[name] = self._plain(value, keeps_numbers=True)
                elif (samples := self._samples(value)) is not None:
                    self._define_samples(name, samples)
                else:
                    self.values[name] = scalar(value, self._given)

    def _samples(self, value: Any) -> Samples | None:
        if isinstance(value, Samples) or _depth(value) != 1:
            return value if isinstance(value, Samples) else None
        if self._times is None:
            raise ValueError(
                "an array needs its times: give `times` to epicycle.System, "
                "or write epicycle.Samples(times, values)"
            )
        return Samples(self._times, value)

    def _define_samples(self, name: str, samples: Samples) -> None:
        def table(part: NDArray[Any]) -> dict[str, Any]:
            columns = {"t": samples.times.copy(), "values": part.astype(np.float64)}
            return columns | {"interpolation": samples.interpolation}

        if not np.any(samples.values.imag):
            self.values[name] = table(samples.values.real)
            return
        real, imaginary = self._unused(f"{name}_re"), self._unused(f"{name}_im")
        self.values |= {real: table(samples.values.real), imaginary: table(samples.values.imag)}
        self.values[name] = symbol(real) + UNIT * symbol(imaginary)

    def _unused(self, name: str) -> str:
        return self._unused(f"{name}_") if name in self._given or name in self.values else name

    def _entry(self, value: Any) -> Formula:
        if (samples := self._samples(value)) is None:
            return scalar(value, self._given)
        name = self._unused(f"samples{len(self.values)}")
        self._define_samples(name, samples)
        return symbol(name)

    def _table(self, key: str, value: Any) -> Any:
        if key == "jumps":
            if not isinstance(value, list | tuple | np.ndarray):
                raise ValueError("`jumps` must be a list of operators")
            return [self._operator(f"jump {count}", jump) for count, jump in enumerate(value, 1)]
        if key in _OPERATORS:
            return self._operator(key, value)
        with within(key):
            if key == "initial":
                return self._vector(value)
            return self._plain(value, keeps_numbers=key == "format")

    def _plain(self, value: Any, keeps_numbers: bool) -> Any:
        if isinstance(value, Mapping):
            return {name_of(key): self._plain(item, keeps_numbers) for key, item in value.items()}
        if _depth(value):
            return [self._plain(item, keeps_numbers) for item in value]
        formula = scalar(value, self._given)
        return value if keeps_numbers and isinstance(value, int | float) else formula

    def _vector(self, value: Any) -> list[Formula]:
        entries = _listed(value, "ket")
        if _depth(entries) == 2 and all(_depth(row) and len(row) == 1 for row in entries):
            entries = [row[0] for row in entries]
        if _depth(entries) != 1:
            raise ValueError("it must be a vector")
        return [scalar(entry, self._given) for entry in entries]

    def _operator(self, place: str, value: Any) -> list[list[Formula]]:
        """A matrix, or QuTiP's list of matrices and of pairs of a matrix and its coefficient."""
        is_list = isinstance(value, list | tuple) and _depth(value) > 2
        if not is_list or self._starts_with_samples(place, value[0]):
            return self._matrix(place, value)
        total: list[list[Formula]] = []
        for count, term in enumerate([value] if _is_pair(value) else value, 1):
            own = f"{place}, term {count}"
            matrix = self._matrix(own, term[0] if _is_pair(term) else term)
            with within(own):
                if total and len(matrix) != len(total):
                    raise ValueError(f"it has {len(matrix)} rows, but the first has {len(total)}")
                if _is_pair(term):
                    is_text = isinstance(term[1], str)
                    factor = from_coefficient(term[1]) if is_text else self._entry(term[1])
                    matrix = [[x if x == ZERO else x * factor for x in row] for row in matrix]
                rows = zip(total, matrix, strict=False)
                total = [[x + y for x, y in zip(*pair, strict=True)] for pair in rows] or matrix
        return total

    def _starts_with_samples(self, place: str, first: Any) -> bool:
        """Whether the first item is a row that starts with samples, and not a matrix."""
        if not isinstance(first, list | tuple) or _depth(first) != 2:
            return False
        if len(first[0]) != len(first):
            return True
        if self._times is not None and len(self._times) == len(first):
            raise ValueError(
                f"{place}: these lists may be the rows of a matrix or samples; "
                "write matrices as arrays, and samples as epicycle.Samples(times, values)"
            )
        return False

    def _matrix(self, place: str, value: Any) -> list[list[Formula]]:
        with within(place):
            if hasattr(value, "to_list") and hasattr(value, "dims"):
                raise ValueError("a QobjEvo hides its formulas; give the list [H0, [H1, f]]")
            is_function = callable(value) and not is_qobj(value) and not is_sympy(value)
            rows = traced(value, self._given).tolist() if is_function else _listed(value, "oper")
            is_table = isinstance(rows, list | tuple) and all(_depth(row) for row in rows)
            if not is_table or not rows or any(len(row) != len(rows) for row in rows):
                raise ValueError("it must be a square matrix, or a list such as [H0, [H1, f]]")
        if is_function:
            return list(rows)
        matrix: list[list[Formula]] = [[] for _ in rows]
        for index, row in enumerate(rows):
            for column, entry in enumerate(row, 1):
                with within(f"{place}, row {index + 1}, entry {column}"):
                    matrix[index].append(self._entry(entry))
        return matrix

    def _require_same_meaning(self) -> None:
        for formula in _formulas([self._tables, self.values]):
            require_same_meaning(formula, self.values)


def named(keyword: str, given: Mapping[Any, Any] | None) -> dict[str, Any]:
    """A dictionary with names as its keys."""
    if given is not None and not isinstance(given, Mapping):
        raise ValueError(f"invalid value {given!r} for `{keyword}`: it must be a dictionary")
    result = {name_of(key): value for key, value in (given or {}).items()}
    if len(result) < len(given or {}):
        raise ValueError(f"two keys of `{keyword}` have the same name")
    return result


def require_same_meaning(formula: Formula, values: Mapping[str, Any] | None) -> None:
    """Refuses what Python and formulas would read differently. ``None`` is the values of a file."""
    if "e" in formula.symbols and "e" not in (values or {}):
        raise ValueError("the name `e` has no value here, and would be taken for Euler's number")
    for radicand in formula.radicands:
        carriers = _reach(radicand.carriers, values or {}, "carriers")
        names = _reach(radicand.names, values or {}, "names")
        is_complex = "i" in carriers
        is_moving = "t" in names or any(isinstance((values or {}).get(n), dict) for n in names)
        if values is None and carriers - {"i", "t", "tf", "duration"}:
            is_complex = is_moving = True
        if is_complex and is_moving:
            raise ValueError(
                f"`{radicand.text}` may be complex, so its root, logarithm or arc function "
                "would jump at the branch cut in Python, but is continued in time here. To have it "
                "continued, write the formula as a string in a matrix or a value; to keep the "
                "jumps, pass epicycle.Samples(times, values)"
            )


def _reach(start: set[str] | frozenset[str], values: Mapping[str, Any], link: str) -> set[str]:
    found, waiting = set(start), list(start)
    while waiting:
        if isinstance(value := values.get(waiting.pop()), Formula):
            new = getattr(value, link) - found
            found |= new
            waiting += new
    return found


def _formulas(value: Any) -> Iterator[Formula]:
    if isinstance(value, Formula):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _formulas(item)


def _listed(value: Any, kind: str) -> Any:
    """Nested lists in place of an array of NumPy, SciPy, SymPy or QuTiP."""
    if is_qobj(value):
        value = from_qobj(value, kind)
    elif hasattr(value, "toarray"):
        value = value.toarray()
    return value.tolist() if hasattr(value, "tolist") else value


def _depth(value: Any) -> int:
    """The number of axes, along the first items."""
    if isinstance(value, list | tuple):
        return 1 + (_depth(value[0]) if value else 0)
    return len(getattr(value, "shape", ()))


def _is_pair(term: Any) -> bool:
    is_two = isinstance(term, list | tuple) and len(term) == 2
    return is_two and _depth(term[0]) == 2 and _depth(term[1]) < 2
