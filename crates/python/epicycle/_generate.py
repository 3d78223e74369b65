"""Kernels in Rust or C."""

from typing import Any, Literal

from . import _native
from ._arguments import File
from ._messages import fields_of, run
from ._report import Report
from ._sources import Subject, source


class Kernel(Report):
    """Generated code, or the files that hold it."""

    source: str | None
    """The code, if there was no ``out`` to write it to."""
    files: list[dict[str, Any]]
    """Each with its ``path``, ``state`` and ``operations``."""
    stale: bool
    """Whether ``check`` found a file that is not what would be generated."""
    notes: list[str]


def generate(
    file: Subject = None,
    *,
    form: Literal["magnus", "effective"] = "magnus",
    magnus: int = 4,
    order: int = 4,
    lang: Literal["rust", "c"] = "rust",
    name: str = "magnus",
    out: File | None = None,
    check: bool = False,
    force: bool = False,
) -> Kernel:
    """Generates optimised code for the series that ``derive`` gives with the same keywords.

    Identifiers are built from ``name``. ``out`` is a file or a folder to write to, and ``check``
    only compares with what is there.
    """
    report, stale = run(_native.generate, dict(locals()) | {"file": source("file", file)})
    return Kernel(fields_of(report) | {"stale": stale})
