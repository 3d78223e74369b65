"""Python functions of time as formulas, by calling them with a time that records what it meets."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ._formula import COMPARISONS, LOGIC, OPERATIONS, Formula, is_number, number, symbol

_ADVICE = """\
Use arithmetic and NumPy's functions, with np.where in place of `if`, or pass samples:
    times = np.linspace(0, duration, 1001)
    epicycle.Samples(times, [f(t) for t in times])"""
_AS_NUMBER = (
    "it needs `{}` as a plain number, as `math`, float() and dtype=complex do, "
    "and a Qobj outside the form [H0, [H1, f]]"
)
# Irregular, so that no period of a function fits them.
_FRACTIONS = np.arange(1000) * 0.6180339887498949 % 1
_ANY_VALUE = 0.7
_ARRAY_FUNCTIONS = ("real", "imag", "where")


class _Untraceable(BaseException):
    """No ``Exception``, lest the function catch it and go another way than for a number."""


def _operator(function: Any, is_reflected: bool = False) -> Callable[..., Any]:
    def apply(*operands: Any) -> Any:
        return _applied(function, operands[::-1] if is_reflected else operands)

    return apply


def _in_place(function: Any) -> Callable[..., Any]:
    def apply(own: "Traced", other: Any) -> Any:
        result = _applied(function, (own, other))
        if not own.is_mutable or not isinstance(result, Traced):
            return result
        own.formula, own.probes, own.is_condition = result.formula, result.probes, False
        return own

    return apply


class _TracedArray(np.ndarray[Any, Any]):
    """A plain array of objects takes them all for real."""

    real, imag = property(_operator(np.real)), property(_operator(np.imag))


class Traced:
    """A formula, with the values that NumPy gives for it at a few times."""

    def __init__(self, formula: Formula, probes: Any, is_condition: bool = False) -> None:
        self.formula, self.probes, self.is_condition = formula, probes, is_condition
        self.is_mutable = False

    __add__, __radd__ = _operator(np.add), _operator(np.add, True)
    __sub__, __rsub__ = _operator(np.subtract), _operator(np.subtract, True)
    __mul__, __rmul__ = _operator(np.multiply), _operator(np.multiply, True)
    __truediv__, __rtruediv__ = _operator(np.divide), _operator(np.divide, True)
    __pow__, __rpow__ = _operator(np.power), _operator(np.power, True)
    __lt__, __le__ = _operator(np.less), _operator(np.less_equal)
    __gt__, __ge__ = _operator(np.greater), _operator(np.greater_equal)
    __and__ = __rand__ = _operator(np.logical_and)
    __or__ = __ror__ = _operator(np.logical_or)
    __iadd__, __isub__ = _in_place(np.add), _in_place(np.subtract)
    __imul__, __itruediv__ = _in_place(np.multiply), _in_place(np.divide)
    __ipow__, __invert__ = _in_place(np.power), _operator(np.logical_not)
    __neg__, __pos__ = _operator(np.negative), _operator(np.positive)
    __abs__ = _operator(np.absolute)
    conj = conjugate = _operator(np.conjugate)
    real, imag = property(_operator(np.real)), property(_operator(np.imag))

    def __getattr__(self, name: str) -> Callable[..., Any]:
        # On an array of objects, np.sin calls the method `sin` of each.
        if name in OPERATIONS and hasattr(np, name):
            return lambda *others: _applied(getattr(np, name), (self, *others))
        raise AttributeError(f"`{self.formula.text}` has no attribute `{name}`")

    def __array_ufunc__(self, function: Any, method: str, *operands: Any, **options: Any) -> Any:
        if method != "__call__" or options:
            raise _Untraceable(f"it uses `{function.__name__}` in place, or with options")
        return _applied(function, operands)

    def __array_function__(self, function: Any, _: Any, operands: Any, options: Any) -> Any:
        if function is np.clip and len(operands) == 3 and not options:
            return _applied(np.minimum, (_applied(np.maximum, operands[:2]), operands[2]))
        if function.__name__ not in _ARRAY_FUNCTIONS or options:
            raise _Untraceable(f"formulas have nothing for `{function.__name__}`")
        return _applied(function, operands)

    def __bool__(self) -> NoReturn:
        raise _Untraceable("it branches on its arguments, as `if`, `and`, min() and max() do")

    def __eq__(self, _: object) -> NoReturn:
        raise _Untraceable("it tests an argument for equality")

    def __float__(self) -> NoReturn:
        raise _Untraceable(_AS_NUMBER.format(self.formula.text))

    __complex__ = __int__ = __index__ = __float__


def _traced(value: Any) -> Traced:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, Traced):
        return value
    if not is_number(value):
        raise _Untraceable(f"a {type(value).__name__} stands where a number should")
    probe = complex(value)
    is_real = not isinstance(value, complex | np.complexfloating)
    return Traced(
        number(value), probe.real if is_real else probe, isinstance(value, bool | np.bool_)
    )


def _boxed(value: Any) -> NDArray[Any]:
    """An array of objects, which NumPy loops over without asking ``Traced`` again."""
    if isinstance(value, np.matrix):
        raise _Untraceable("it uses np.matrix, whose `*` differs from that of an array")
    return np.array(value, dtype=object)


def _applied(function: Any, operands: tuple[Any, ...]) -> Any:
    name = {"true_divide": "divide"}.get(function.__name__, function.__name__)
    if name not in OPERATIONS:
        raise _Untraceable(f"formulas have nothing for `{name}`")
    if any(isinstance(operand, np.ndarray) and operand.ndim for operand in operands):
        each = np.frompyfunc(lambda *scalars: _applied(function, scalars), len(operands), 1)
        return each(*map(_boxed, operands)).view(_TracedArray)
    parts = [_traced(operand) for operand in operands]
    conditions = [part.is_condition for part in parts]
    if (name in LOGIC and not all(conditions)) or (name == "where" and not conditions[0]):
        raise _Untraceable(f"`{name}` needs a comparison")
    if name == "add" and all(conditions):
        raise _Untraceable("it adds two conditions, which is `or` in NumPy and a sum in Python")
    result = Traced(
        OPERATIONS[name](*map(_typed_formula, parts)),
        function(*(part.probes for part in parts)) * 1.0,
        name in COMPARISONS or name in LOGIC or (name in ("multiply", "where") and all(conditions)),
    )
    # Even for numbers `where` gives an array, which `*=` changes under all of its names.
    result.is_mutable = name == "where"
    return result


def _typed_formula(part: Traced) -> Formula:
    """NumPy takes x + 0j for complex, and puts it on one side of a branch cut."""
    is_complex = np.iscomplexobj(part.probes)
    return (
        replace(part.formula, carriers=part.formula.carriers | {"i"})
        if is_complex
        else part.formula
    )


def traced(function: Callable[..., Any], values: Mapping[str, Any]) -> NDArray[Any]:
    """The array of formulas that ``function`` returns.

    Its first parameter is the time. Others stay names, so that they follow a sweep or a design.
    """
    # A zero would hide whatever it multiplies, until a sweep changes it.
    numbers = {name: value or type(value)(1) for name, value in values.items() if is_number(value)}
    if is_number(duration := values.get("duration")):
        times = _FRACTIONS * complex(duration).real  # type: ignore[arg-type]
    else:
        duration, times = _ANY_VALUE, 10 ** (4 * _FRACTIONS - 2)

    def plain(name: str) -> Any:
        return duration if name in ("tf", "duration") else numbers.get(name, _ANY_VALUE)

    def recording(name: str) -> Traced:
        return Traced(symbol(name), _traced(plain(name)).probes)

    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            # The function may be out of its range at the times that are tried.
            warnings.simplefilter("ignore")
            caller = _caller(function, values)
            first, second = (_boxed(caller(Traced(symbol("t"), times), recording)) for _ in "12")
            entries = [_traced(entry) for entry in first.flat]
            formulas = [entry.formula for entry in entries]
            if formulas != [_traced(entry).formula for entry in second.flat]:
                raise _Untraceable("it gives another result each time")
            _require_agreement(entries, times, lambda time: caller(time, plain))
    except _Untraceable as cause:
        reason = str(cause)
    except Exception as cause:
        reason = f"it raises {type(cause).__name__}: {cause}"
        raise ValueError(f"the function cannot be traced: {reason}\n{_ADVICE}") from cause
    else:
        return np.array(formulas, dtype=object).reshape(first.shape)
    raise ValueError(f"the function cannot be traced: {reason}\n{_ADVICE}")


def _caller(function: Callable[..., Any], values: Mapping[str, Any]) -> Callable[..., Any]:
    """Passes values as QuTiP does: by name, or all in ``args``."""
    if isinstance(function, np.ufunc) or inspect.isbuiltin(function):
        return lambda time, _: function(time)
    first, *others = inspect.signature(function).parameters.values()
    if first.name in values:
        raise _Untraceable(f"its first parameter must be the time, and not `{first.name}`")
    if [(other.name, other.kind.name) for other in others] == [("args", "POSITIONAL_OR_KEYWORD")]:
        return lambda time, given: function(time, {name: given(name) for name in values})
    for other in others:
        if other.name in ("duration", "tf") and other.default is not other.empty:
            raise _Untraceable(
                f"its default for `{other.name}` may not be that of the system; rename it"
            )
    names = [
        other.name
        for other in others
        if other.kind not in (other.VAR_POSITIONAL, other.VAR_KEYWORD)
        and (other.default is other.empty or other.name in values)
    ]
    if any(other.kind is other.VAR_KEYWORD for other in others):
        names += values
    return lambda time, given: function(time, **{name: given(name) for name in names})


def _require_agreement(entries: list[Traced], times: Any, at: Callable[[float], Any]) -> None:
    """Finds a function that treats a number otherwise than it did the recording time."""
    probes = np.array([np.broadcast_to(entry.probes, times.shape) for entry in entries], complex).T
    allowed = 1e-6 * np.max(abs(probes), axis=0, where=np.isfinite(probes), initial=0)
    for time, expected in zip(times.tolist(), probes, strict=True):
        try:
            found = np.array(at(time), dtype=complex).ravel()
        except (ArithmeticError, ValueError):
            continue
        if found.shape != expected.shape or np.any(abs(found - expected) > allowed):
            raise _Untraceable(
                f"at t = {time:.6g} it gives another value than its trace, as `.real` and `.imag` "
                "of np.array([…]) do"
            )
