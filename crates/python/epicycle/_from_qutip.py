"""QuTiP's objects and its coefficients in strings, without importing it."""

import ast
from collections.abc import Callable
from typing import Any

from ._formula import ONE, OPERATIONS, PI, TWO, Formula, call, is_number, number, symbol

_OPERATORS: dict[type, str] = {
    **{ast.Add: "add", ast.Sub: "subtract", ast.Mult: "multiply", ast.Div: "divide"},
    **{ast.Pow: "power", ast.USub: "negative", ast.UAdd: "positive", ast.Gt: "greater"},
    **{ast.Lt: "less", ast.GtE: "greater_equal", ast.LtE: "less_equal"},
}
_SPELLINGS = dict(
    asin="arcsin", acos="arccos", atan="arctan", abs="absolute", conj="conjugate", zerf="erf"
) | dict(re="real", im="imag", ln="log", min="minimum", max="maximum", pow="power")
_FUNCTIONS: dict[str, Callable[..., Formula]] = {
    **{name: rule for name, rule in OPERATIONS.items() if not name.startswith("logical")},
    **{name: OPERATIONS[own] for name, own in _SPELLINGS.items()},
    "norm": lambda x: call("abs", x) ** TWO,
    "sech": lambda x: call("sech", x),
    "step": lambda x: call("step", x),
}
_MODULES = ("np", "numpy", "spe")


def is_qobj(value: object) -> bool:
    return hasattr(value, "full") and hasattr(value, "dims")


def from_qobj(value: Any, kind: str) -> Any:
    """The array of a ``Qobj`` of this ``kind``: ``oper`` or ``ket``."""
    if value.type not in (kind, "scalar"):
        raise ValueError(f"it must be a Qobj of type `{kind}`, and not `{value.type}`")
    return value.full()


def from_coefficient(text: str) -> Formula:
    """A string such as ``"cos(w*t)"``, which is Python with NumPy's meanings. Nothing is run."""
    try:
        tree = ast.parse(text.strip().replace("^", "**"), mode="eval")
    except SyntaxError as cause:
        raise ValueError(f"cannot read `{text}`: {cause.msg}") from None
    return _translated(tree.body)


def _translated(node: ast.expr) -> Formula:
    match node:
        case ast.Constant(value) if is_number(value):
            return number(value)
        case ast.Name("pi") | ast.Attribute(ast.Name("np" | "numpy"), "pi"):
            return PI
        case ast.Attribute(ast.Name("np" | "numpy"), "e"):
            return call("exp", ONE)
        case ast.Name(name):
            return symbol(name)
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return OPERATIONS[_OPERATORS[type(sign)]](_translated(operand))
        # Python and NumPy differ on the sum of two conditions.
        case ast.BinOp(ast.Compare(), ast.Add(), ast.Compare()):
            pass
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]) if (
            type(sign) in _OPERATORS
        ):
            return OPERATIONS[_OPERATORS[type(sign)]](_translated(left), _translated(right))
        case ast.Call(function, arguments, []) if _is_known(name := _name(function), arguments):
            try:
                return _FUNCTIONS[name](*map(_translated, arguments))
            except TypeError:
                pass
    raise ValueError(
        f"formulas have nothing for `{ast.unparse(node)}`; pass epicycle.Samples(times, values)"
    )


def _name(function: ast.expr) -> str:
    module, _, name = ast.unparse(function).rpartition(".")
    return name if module in ("", *_MODULES) else ""


def _is_known(name: str, arguments: list[ast.expr]) -> bool:
    if name == "where":
        return bool(arguments) and isinstance(arguments[0], ast.Compare)
    return name in _FUNCTIONS
