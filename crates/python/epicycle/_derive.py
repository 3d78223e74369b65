"""Exact series."""

import json
import re
from functools import cached_property
from typing import Any, Literal, TypeAlias

from . import _native
from ._report import File, warn

Format: TypeAlias = Literal["text", "latex", "sympy", "mathematica", "json"]
Place: TypeAlias = str | tuple[Any, ...]


class Series:
    """One derived series. It renders as LaTeX in a notebook, and SymPy accepts it as it is."""

    def __init__(self, derivation: "Derivation", place: Place, terms: list[dict[str, Any]]) -> None:
        self._derivation, self._place = derivation, place
        self.terms = terms
        """Each term's ``order``, exact ``coefficient`` and ``factors``, as in the JSON format."""

    def to_sympy(self) -> Any:
        """The series as a SymPy expression, in the variables of its derivation."""
        script, place = self._derivation._script, self._place
        if isinstance(place, str):
            return script["f"][place]
        if isinstance(place[0], str):
            return script[place[0]][place[1:]]
        return (
            script["dyson"][place] if len(place) == 2 else script["omega"][place[0] + 1][place[1:]]
        )

    def to_latex(self) -> str:
        """The series as an ``aligned`` block, with its integrals written out."""
        _, rows = self._derivation._native.typeset(self._place)
        return "\\begin{aligned}\n&" + " \\\\\n&".join(rows) + "\n\\end{aligned}"

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _repr_latex_(self) -> str:
        return f"$${self.to_latex()}$$"

    def __repr__(self) -> str:
        return self._derivation._native.typeset(self._place)[0]


class Derivation:
    """A Magnus expansion or an effective form. ``str`` gives it as the command prints it."""

    def __init__(self, keywords: dict[str, Any]) -> None:
        self._native = _native.Derivation(keywords)
        self._format: Format = keywords["format"]
        self._explain: bool = keywords["explain"]

    def render(self, format: Format = "text", *, explain: bool = False) -> str:
        """The whole expansion in one of the command's formats."""
        return self._native.render(format, explain)

    def to_sympy(self) -> list[Any]:
        """Ω₁…Ω_K as SymPy matrices, or A_eff and K."""
        if "kick" in self._script:
            return [self._script["effective"], self._script["kick"]]
        return list(self._script["omega"].values())

    @property
    def definitions(self) -> dict[Any, Any]:
        """What the compact symbols mean in functions of t, ready for ``subs``."""
        return dict(self._script.get("definitions", {}))

    @cached_property
    def f(self) -> dict[str, Series]:
        """The paper's f's by their labels, ``1+``, ``1-``, ``2z``, …; empty for other problems."""
        return {name: Series(self, name, terms) for name, terms in self._json.get("f", {}).items()}

    @cached_property
    def omega(self) -> list[list[list[Series]]]:
        """Ω₁…Ω_K, each as a list of rows."""
        return [self._matrix(rows, index) for index, rows in enumerate(self._json.get("omega", []))]

    @cached_property
    def dyson(self) -> list[list[Series]] | None:
        """The rows of Φ^(K), if it was derived."""
        return self._matrix(self._json["dyson"]) if "dyson" in self._json else None

    @cached_property
    def effective(self) -> list[list[Series]] | None:
        """The rows of A_eff, in the effective form."""
        return self._named("effective")

    @cached_property
    def kick(self) -> list[list[Series]] | None:
        """The rows of K, in the effective form."""
        return self._named("kick")

    def _named(self, name: str) -> list[list[Series]] | None:
        return self._matrix(self._json[name], name) if name in self._json else None

    def __getattr__(self, name: str) -> Any:
        """The other JSON fields, such as ``magnus``, ``order``, ``omitted`` and ``integrals``."""
        if name.startswith("_") or name not in self._json:
            raise AttributeError(f"a derivation has no attribute {name!r}")
        return self._json[name]

    def _matrix(self, rows: list[list[Any]], *index: int | str) -> list[list[Series]]:
        return [
            [Series(self, (*index, row, column), terms) for column, terms in enumerate(entries)]
            for row, entries in enumerate(rows)
        ]

    @cached_property
    def _json(self) -> dict[str, Any]:
        return dict(json.loads(self.render("json")))

    @cached_property
    def _script(self) -> dict[str, Any]:
        # The script is the command's own. A user's text stands in it only in comments and strings.
        names: dict[str, Any] = {}
        exec(self.render("sympy"), names)
        return names

    def _repr_latex_(self) -> str:
        blocks = re.findall(r"\\begin\{align\*\}(.*?)\\end\{align\*\}", self.render("latex"), re.S)
        return "$$\\begin{aligned}" + "\\\\[1ex]".join(blocks) + "\\end{aligned}$$"

    def __str__(self) -> str:
        return self.render(self._format, explain=self._explain)

    __repr__ = __str__


def derive(
    file: File | None = None,
    *,
    form: Literal["magnus", "effective"] = "magnus",
    magnus: int = 4,
    order: int = 4,
    variables: Literal["compact", "paper"] = "compact",
    dyson: bool = False,
    format: Format = "text",
    explain: bool = False,
) -> Derivation:
    """Derives K = ``magnus`` Magnus terms exactly, through ``order`` in 1/t_f.

    ``file`` is a derivation file or a system file in place of the paper's problem, ``dyson`` adds
    the entries of Φ^(K), and ``form="effective"`` gives A_eff and K instead.

    ``format`` and ``explain`` choose what ``str`` gives. ``omitted`` on the result says
    whether later Magnus terms reach this order.
    """
    derivation = Derivation(dict(locals()))
    warn(derivation._native.warnings())
    return derivation
