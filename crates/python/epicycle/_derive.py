"""Exact series."""

import json
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal, TypeAlias

from . import _native
from ._messages import reworded, run, warn
from ._series import SHOWN, Series, aligned, shortened
from ._sources import Subject, source

Format: TypeAlias = Literal["text", "latex", "sympy", "mathematica", "json"]


class Derivation:
    """A Magnus expansion or an effective form. ``str`` gives it as the command prints it."""

    def __init__(self, keywords: dict[str, Any]) -> None:
        self._keywords = keywords

    @cached_property
    def _native(self) -> _native.Derivation:
        return run(_native.Derivation, self._keywords)

    def __reduce__(self) -> tuple[Any, ...]:
        # The keywords hold the text of any file, so deriving again gives the same.
        return Derivation, (self._keywords,)

    def render(self, format: Format = "text", *, explain: bool = False) -> str:
        """The whole expansion in one of the command's formats."""
        try:
            return self._native.render(format, explain)
        except ValueError as error:
            raise ValueError(reworded(str(error))) from None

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

    def keys(self) -> list[str]:
        """The names of the fields, so that ``dict(derivation)`` works."""
        return list(self._json)

    def __getitem__(self, name: str) -> Any:
        if name not in self._json:
            raise KeyError(name)
        return getattr(self, name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._json)

    def __dir__(self) -> list[str]:
        return list({*super().__dir__(), *self._json})

    _ipython_key_completions_ = keys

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
        whole = "$$\\begin{aligned}" + "\\\\[1ex]".join(blocks) + "\\end{aligned}$$"
        return whole if len(whole) <= SHOWN else f"$${aligned(self._sizes())}$$"

    def _sizes(self) -> list[str]:
        """A row for each part, with the attribute that holds it."""
        parts = {f'f["{label}"]': [[series]] for label, series in self.f.items()}
        parts = parts or {f"omega[{index}]": rows for index, rows in enumerate(self.omega)}
        parts |= {name: self[name] for name in ("dyson", "effective", "kick") if name in self}
        sizes = {
            name: sum(len(x.terms) for row in rows for x in row) for name, rows in parts.items()
        }
        heading = rf"\text{{Derivation through order {self.order}}}"
        return [heading, *(rf"\texttt{{.{name}}}: \text{{{n} terms}}" for name, n in sizes.items())]

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(shortened(str(self)))

    def __str__(self) -> str:
        return self.render(self._keywords["format"], explain=self._keywords["explain"])

    __repr__ = __str__


def derive(
    file: Subject = None,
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

    ``file`` is a system or a derivation file in place of the paper's problem, ``dyson`` adds
    the entries of Φ^(K), and ``form="effective"`` gives A_eff and K instead.

    ``format`` and ``explain`` choose what ``str`` gives. ``omitted`` on the result says
    whether later Magnus terms reach this order.
    """
    keywords = dict(locals())
    given = source("file", file)
    keywords["file"] = (given, _native.read(given)) if isinstance(given, str) else given
    derivation = Derivation(keywords)
    warn(derivation._native.warnings())
    return derivation
