"""Text in the language of formulas, built from its parts."""

import cmath
import numbers
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import IntEnum
from typing import Any

import numpy as np

_LENGTH_LIMIT = 20_000
_NAME = r"[^\W\d][\w₀-₉]*"
_REAL_FUNCTIONS = ("abs", "re", "im", "sign", "step")


class Binding(IntEnum):
    """How tightly a text holds together, which decides on its brackets."""

    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


@dataclass(frozen=True)
class Formula:
    """A text, with what is needed to tell whether it means what its Python original did."""

    text: str
    binding: Binding = Binding.ATOM
    carriers: frozenset[str] = frozenset()
    """The names, ``i`` among them, that make it complex if they are."""
    symbols: frozenset[str] = frozenset()
    """The names that must have a value, and not be taken for a constant."""
    radicands: frozenset["Formula"] = frozenset()
    """The arguments of its functions that have a branch cut."""

    @property
    def names(self) -> set[str]:
        return set(re.findall(_NAME, self.text))

    def within(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def __add__(self, other: "Formula") -> "Formula":
        if ZERO in (self, other):
            return other if self == ZERO else self
        return _joined(f"{self.text} + {other.within(Binding.PRODUCT)}", Binding.SUM, self, other)

    def __sub__(self, other: "Formula") -> "Formula":
        return _joined(f"{self.text} - {other.within(Binding.PRODUCT)}", Binding.SUM, self, other)

    def __neg__(self) -> "Formula":
        return _joined(f"-{self.within(Binding.PRODUCT)}", Binding.SUM, self)

    def __mul__(self, other: "Formula") -> "Formula":
        return other if self == ONE else self._product("*", other)

    def __truediv__(self, other: "Formula") -> "Formula":
        return self._product("/", other)

    def _product(self, sign: str, other: "Formula") -> "Formula":
        text = self.within(Binding.PRODUCT) + sign + other.within(Binding.POWER)
        return _joined(text, Binding.PRODUCT, self, other)

    def __pow__(self, other: "Formula") -> "Formula":
        text = f"{self.within(Binding.ATOM)}^{other.within(Binding.ATOM)}"
        power = _joined(text, Binding.POWER, self, other)
        return power if re.fullmatch(r"-?\d+", other.text) else _with_cut(power, self)


ZERO, ONE, TWO, PI = Formula("0"), Formula("1"), Formula("2"), Formula("pi")
UNIT = Formula("i", carriers=frozenset("i"))


def _joined(text: str, binding: Binding, *parts: Formula) -> Formula:
    if len(text) > _LENGTH_LIMIT:
        raise ValueError(f"the formula passes the limit of {_LENGTH_LIMIT} bytes")
    return Formula(
        text,
        binding,
        frozenset().union(*(part.carriers for part in parts)),
        frozenset().union(*(part.symbols for part in parts)),
        frozenset().union(*(part.radicands for part in parts)),
    )


def _with_cut(formula: Formula, radicand: Formula) -> Formula:
    return replace(formula, radicands=formula.radicands | {radicand})


def typed(text: str) -> Formula:
    """A user's own text, which means what it would in a file."""
    unit = {"i"} if re.search(r"[\d.][jJ]|\.I\b", text) else set()
    return Formula(text, Binding.SUM, frozenset(re.findall(_NAME, text)) | unit)


def symbol(name: str) -> Formula:
    """The time, the duration or a value."""
    if name in ("i", "pi", "π"):
        raise ValueError(f"`{name}` is a constant in formulas, so give the symbol another name")
    if not re.fullmatch(_NAME, name):
        raise ValueError(f"the name `{name}` must consist of letters, digits and `_`")
    return Formula(name, carriers=frozenset([name]), symbols=frozenset([name]))


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Complex | Decimal | np.bool_)


def number(value: Any) -> Formula:
    """A float becomes the shortest decimal that reads back as it."""
    if isinstance(value, numbers.Integral | np.bool_):
        return _decimal(str(int(value)))
    if isinstance(value, numbers.Rational):
        return number(value.numerator) / number(value.denominator)
    if not cmath.isfinite(value):
        raise ValueError(f"{value} is no finite number")
    if isinstance(value, Decimal):
        return _decimal(str(value))
    # Adding zero turns −0 into 0.
    real, imaginary = (
        _decimal(repr(float(part) + 0.0).removesuffix(".0")) for part in (value.real, value.imag)
    )
    return real if imaginary == ZERO else real + imaginary * UNIT


def _decimal(text: str) -> Formula:
    return Formula(text, Binding.SUM if text.startswith("-") else Binding.ATOM)


def call(name: str, *arguments: Formula) -> Formula:
    """One of the language's own functions."""
    text = f"{name}({', '.join(argument.text for argument in arguments)})"
    formula = _joined(text, Binding.ATOM, *arguments)
    if name in ("sqrt", "log", "asin", "acos", "atan"):
        return _with_cut(formula, arguments[0])
    return replace(formula, carriers=frozenset()) if name in _REAL_FUNCTIONS else formula


def _greater(x: Formula, y: Formula) -> Formula:
    # `step` alone is 1/2 where both sides are equal throughout.
    return call("step", x - y) * call("sign", x - y)


def _heaviside(x: Formula, at_zero: Formula) -> Formula:
    if at_zero.text in ("0.5", "1/2"):
        return call("step", x)
    return _greater(x, ZERO) + at_zero * (ONE - call("sign", x) ** TWO)


def _own(name: str) -> Callable[..., Formula]:
    return lambda *arguments: call(name, *arguments)


COMPARISONS: dict[str, Callable[..., Formula]] = {
    "greater": _greater,
    "less": lambda x, y: _greater(y, x),
    "greater_equal": lambda x, y: ONE - _greater(y, x),
    "less_equal": lambda x, y: ONE - _greater(x, y),
}
LOGIC: dict[str, Callable[..., Formula]] = {
    "logical_and": lambda a, b: a * b,
    "logical_or": lambda a, b: ONE - (ONE - a) * (ONE - b),
    "logical_not": lambda a: ONE - a,
}
OPERATIONS: dict[str, Callable[..., Formula]] = {
    **COMPARISONS,
    **LOGIC,
    **{name: _own(name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: _own(name) for name in ("exp", "log", "sqrt", "sign", "erf")},
    "arcsin": _own("asin"),
    "arccos": _own("acos"),
    "arctan": _own("atan"),
    "absolute": _own("abs"),
    "fabs": _own("abs"),
    "conjugate": _own("conj"),
    "real": _own("re"),
    "imag": _own("im"),
    "minimum": _own("min"),
    "maximum": _own("max"),
    "add": Formula.__add__,
    "subtract": Formula.__sub__,
    "multiply": Formula.__mul__,
    "divide": Formula.__truediv__,
    "power": Formula.__pow__,
    "negative": Formula.__neg__,
    "positive": lambda x: x,
    "square": lambda x: x**TWO,
    "reciprocal": lambda x: ONE / x,
    "hypot": lambda x, y: call("sqrt", x**TWO + y**TWO),
    "exp2": lambda x: TWO**x,
    "expm1": lambda x: call("exp", x) - ONE,
    "log1p": lambda x: call("log", ONE + x),
    "log2": lambda x: call("log", x) / call("log", TWO),
    "log10": lambda x: call("log", x) / call("log", number(10)),
    "erfc": lambda x: ONE - call("erf", x),
    "expit": lambda x: ONE / (ONE + call("exp", -x)),
    "heaviside": _heaviside,
    "where": lambda holds, then, otherwise: holds * then + (ONE - holds) * otherwise,
}
"""By the names of NumPy and SciPy. A condition is a formula that is 1 or 0."""
