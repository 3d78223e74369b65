"""SymPy expressions as formulas."""

import sys
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from typing import Any

from ._formula import ONE, OPERATIONS, PI, UNIT, Formula, call, number, symbol

_OPERATIONS = {
    **{name: name for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log")},
    **{name: name for name in ("sign", "erf", "erfc", "conjugate")},
    **dict(asin="arcsin", acos="arccos", atan="arctan", Abs="absolute", re="real", im="imag"),
    **dict(Heaviside="heaviside", Not="logical_not", StrictGreaterThan="greater"),
    **dict(StrictLessThan="less", GreaterThan="greater_equal", LessThan="less_equal"),
}
_FOLDS = dict(
    Add="add", Mul="multiply", Min="minimum", Max="maximum", And="logical_and", Or="logical_or"
)
_RECIPROCALS = dict(sec="cos", csc="sin", cot="tan", csch="sinh", coth="tanh")
_CONSTANTS = {"Pi": PI, "ImaginaryUnit": UNIT, "Exp1": call("exp", ONE), "BooleanTrue": ONE}


def is_sympy(value: object) -> bool:
    """Whether it is an expression or a matrix. The import is slow, and so left to the user."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase)


def from_sympy(expression: Any) -> Formula:
    """The symbol ``t`` is the time, and an undefined function ``f(t)`` is the value ``f``."""
    formula = _translated(expression)
    if getattr(expression, "is_number", False) and not expression.is_extended_real:
        # A root of a negative number shows no `i`.
        return replace(formula, carriers=formula.carriers | {"i"})
    return formula


def _translated(expression: Any) -> Formula:
    from sympy.core.function import AppliedUndef

    kind, arguments = type(expression).__name__, expression.args
    if kind == "Symbol":
        return symbol(expression.name)
    if isinstance(expression, AppliedUndef):
        if [str(argument) for argument in arguments] != ["t"]:
            raise ValueError(f"`{expression}` can stand for a value only as a function of `t`")
        return symbol(expression.name)
    if not type(expression).__module__.startswith("sympy."):
        raise _unknown(expression)
    if kind in _CONSTANTS:
        return _CONSTANTS[kind]
    if expression.is_Number and expression.is_finite:
        if expression.is_Float:
            is_wide = expression._prec > sys.float_info.mant_dig
            return number(Decimal(str(expression)) if is_wide else float(expression))
        return (
            number(expression.p) / number(expression.q)
            if expression.q > 1
            else number(expression.p)
        )
    if kind == "Piecewise":
        return _piecewise(expression)
    if kind not in {*_OPERATIONS, *_FOLDS, *_RECIPROCALS, "Pow", "sech"}:
        raise _unknown(expression)
    parts = [from_sympy(argument) for argument in arguments]
    if kind in _FOLDS:
        return reduce(OPERATIONS[_FOLDS[kind]], parts)
    if kind in _RECIPROCALS:
        return ONE / call(_RECIPROCALS[kind], *parts)
    if kind == "Pow":
        return call("sqrt", parts[0]) if parts[1].text == "1/2" else parts[0] ** parts[1]
    return call(kind, *parts) if kind == "sech" else OPERATIONS[_OPERATIONS[kind]](*parts)


def _piecewise(expression: Any) -> Formula:
    *cases, (last, condition) = expression.args
    if type(condition).__name__ != "BooleanTrue":
        raise ValueError(f"`{expression}` needs a last case whose condition is True")
    formula = from_sympy(last)
    for value, condition in reversed(cases):
        formula = OPERATIONS["where"](from_sympy(condition), from_sympy(value), formula)
    return formula


def _unknown(expression: Any) -> ValueError:
    return ValueError(
        f"formulas have nothing for `{expression}`; rewrite or evaluate it, as with `.doit()`, "
        "or pass epicycle.Samples(times, values)"
    )
