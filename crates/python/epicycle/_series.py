"""One exact series, which stands in for its SymPy expression."""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from ._derive import Derivation

Place: TypeAlias = str | tuple[Any, ...]

SHOWN = 16_000
"""The most characters that a notebook gets."""
# The methods by which SymPy's printers ask an object to print itself.
_PRINTERS = ("_latex", "_pretty", "_sympystr", "_sympyrepr", "_lambdacode", "_mathml_presentation")


def shortened(text: str) -> str:
    return text if len(text) <= SHOWN else f"{text[:SHOWN]} … (print() shows all)"


def aligned(rows: list[str]) -> str:
    return "\\begin{aligned}\n&" + " \\\\\n&".join(rows) + "\n\\end{aligned}"


def _operator(function: Callable[..., Any], is_reflected: bool = False) -> Callable[..., Any]:
    def apply(*operands: Any) -> Any:
        plain = [own.to_sympy() if isinstance(own, Series) else own for own in operands]
        return function(*(plain[::-1] if is_reflected else plain))

    return apply


class Series:
    """One derived series. It renders as LaTeX in a notebook, and SymPy accepts it as it is.

    Arithmetic, and methods such as ``subs`` and ``diff``, give SymPy expressions.
    """

    def __init__(self, derivation: "Derivation", place: Place, terms: list[dict[str, Any]]) -> None:
        self._derivation, self._place = derivation, place
        self.terms = terms
        """Each term's ``order``, exact ``coefficient`` and ``factors``, as in the JSON format."""

    def to_sympy(self) -> Any:
        """The series as a SymPy expression, in the variables of its derivation."""
        import sympy

        script, place = self._derivation._script, self._place
        if isinstance(place, str):
            return sympy.sympify(script["f"][place])
        if isinstance(place[0], str):
            return script[place[0]][place[1:]]
        return (
            script["dyson"][place] if len(place) == 2 else script["omega"][place[0] + 1][place[1:]]
        )

    def to_latex(self) -> str:
        """The series as an ``aligned`` block, with its integrals written out."""
        return aligned(self._derivation._native.typeset(self._place)[1])

    _sympy_ = to_sympy
    __add__, __radd__ = _operator(operator.add), _operator(operator.add, True)
    __sub__, __rsub__ = _operator(operator.sub), _operator(operator.sub, True)
    __mul__, __rmul__ = _operator(operator.mul), _operator(operator.mul, True)
    __truediv__, __rtruediv__ = _operator(operator.truediv), _operator(operator.truediv, True)
    __pow__, __rpow__ = _operator(operator.pow), _operator(operator.pow, True)
    __neg__, __pos__, __abs__ = _operator(operator.neg), _operator(operator.pos), _operator(abs)
    __eq__, __hash__ = _operator(operator.eq), _operator(hash)

    def __getattr__(self, name: str) -> Any:
        if name in _PRINTERS or (name.startswith("_") and name.endswith("code")):
            return lambda printer, **options: printer._print(self.to_sympy(), **options)
        if name.startswith("_"):
            raise AttributeError(f"a series has no attribute {name!r}")
        return getattr(self.to_sympy(), name)

    def __dir__(self) -> list[str]:
        import sympy

        return [*super().__dir__(), *(name for name in dir(sympy.Expr) if name[0] != "_")]

    def _repr_latex_(self) -> str:
        rows, length = [], 0
        for row in self._derivation._native.typeset(self._place)[1]:
            if (length := length + len(row)) > SHOWN:
                rows.append(rf"+ \dots \quad \text{{({len(self.terms)} terms in all)}}")
                break
            rows.append(row)
        return f"$${aligned(rows)}$$"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(shortened(repr(self)))

    def __repr__(self) -> str:
        return self._derivation._native.typeset(self._place)[0]
