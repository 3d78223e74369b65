"""Verdicts on printed formulas."""

import os
from collections import Counter
from typing import Any, Literal

from . import _native
from ._arguments import File, expanded
from ._messages import fields_of, run, warn
from ._report import Report
from ._sources import Subject, source

_SHOWN = 20


class Equation(Report):
    """The verdict on one equation."""

    label: str | None
    file: str | None
    line: int
    verdict: Literal["agrees", "differs", "unread", "skipped"]
    first_wrong_order: int | None
    findings: list[dict[str, Any]]
    """The details of each statement in the equation, as in the command's JSON."""


class Check(Report):
    """The verdicts on a LaTeX file."""

    equations: list[Equation]
    inline: list[Equation]
    """Formulas in running text that were recognised."""
    warnings: list[str]
    passed: bool
    """Whether the command would exit with 0."""

    def _summary(self) -> list[tuple[str, str]]:
        counts = Counter(equation.verdict for equation in self.equations)
        rows = [("passed", str(self.passed)), *((name, str(n)) for name, n in counts.items())]
        faulty = [own for own in self.equations if own.verdict in ("differs", "unread")]
        for own in faulty[:_SHOWN]:
            order = "" if own.first_wrong_order is None else f" at order {own.first_wrong_order}"
            rows.append((own.label or f"line {own.line}", own.verdict + order))
        return rows


def check(file: File | None = None, *, problem: Subject = None) -> Check:
    """Compares the formulas in LaTeX text or its file, or else the paper's, with derived ones.

    A string is text if it has a ``=``, unless it names a file or ends in ``.tex``.
    ``problem`` is a system or a derivation file in place of the paper's problem.
    A formula that differs is a result and no error: see ``passed``.
    """
    latex = ("the text", file) if _is_text(file) else expanded(file)
    report, passed = run(_native.check, {"file": latex, "problem": source("problem", problem)})
    fields = fields_of(report)
    for name in ("equations", "inline"):
        fields[name] = [Equation(equation) for equation in fields[name]]
    warn(fields["warnings"])
    return Check(fields | {"passed": passed})


def _is_text(given: object) -> bool:
    is_equation = isinstance(given, str) and "=" in given and not given.endswith(".tex")
    return is_equation and not os.path.exists(expanded(given))
