"""Verdicts on printed formulas."""

import json
import os
from typing import Any, Literal

from . import _native
from ._report import File, Report, warn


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


def check(file: File | None = None, *, problem: File | None = None) -> Check:
    """Compares the formulas of a LaTeX file, or else the paper's, with derived ones.

    ``problem`` is a derivation file or a system file in place of the paper's problem.
    A formula that differs is a result and no error: see ``passed``.
    """
    text, passed = _native.check(*(path and os.fspath(path) for path in (file, problem)))
    fields = json.loads(text)
    for name in ("equations", "inline"):
        fields[name] = [Equation(equation) for equation in fields[name]]
    warn(fields["warnings"])
    return Check(fields | {"passed": passed})
