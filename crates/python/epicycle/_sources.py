"""What stands for a file, and the values that replace its own."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from ._arguments import expanded, is_path
from ._document import Document, named, require_same_meaning, scalar, within
from ._formula import Formula
from ._report import Report
from ._samples import Samples
from ._system import System

Subject: TypeAlias = Any
"""A path, a ``System`` or its matrix, a ``Design``, or a dictionary with the keys of a file."""


def source(keyword: str, given: Subject) -> str | tuple[str, str] | None:
    """A path, or a name for messages and a text."""
    if given is None or is_path(given):
        path: str | None = expanded(given)
        return path
    if isinstance(given, Report):
        if not hasattr(given, "toml"):
            raise ValueError(f"`{keyword}` takes a design, but no {type(given).__name__}")
        return "design", given["toml"]
    document = _document(given, {})
    return "loop" if document.is_loop else "system", document.to_toml()


def _document(given: Subject, values: Mapping[str, Any]) -> Document:
    if isinstance(given, Document):
        return given
    if isinstance(given, System):
        return given._document
    return Document(given if isinstance(given, Mapping) else dict(hamiltonian=given, values=values))


def resolve(keywords: dict[str, Any], swept: Mapping[str, Any] | None = None) -> None:
    """Turns ``file``, ``loop`` and ``set`` into paths and texts.

    A bare matrix takes its values from ``set``, and from a first value of each of the ``swept``.
    """
    changes, swept = named("set", keywords.get("set")), swept or {}
    keyword = "loop" if keywords["file"] is None else "file"
    given = keywords[keyword]
    if given is None or is_path(given) or isinstance(given, Report):
        keywords["set"] = formulas("set", changes)
    else:
        document = _document(given, {**swept, **changes})
        for name in [*changes, *swept]:
            _require_effect(document, name)
        changes = {"duration" if name == "tf" else name: value for name, value in changes.items()}
        if isinstance(given, System | Mapping):
            document = document.with_values(changes)
        # The job still hears of them, to refuse one that another keyword gives too.
        found = [(name, document.values.get(name)) for name in changes]
        keywords["set"] = [(name, own.text) for name, own in found if isinstance(own, Formula)]
        keywords[keyword] = document
    for keyword in ("file", "loop"):
        keywords[keyword] = source(keyword, keywords[keyword])


def _require_effect(document: Document, name: str) -> None:
    if name in ("duration", "tf") or document.is_loop:
        return
    if name not in document.values:
        names = ", ".join(document.values) or "none"
        raise ValueError(f"there is no value `{name}`; the values are: {names}")
    if not document.uses(name):
        raise ValueError(
            f"nothing depends on `{name}`; a function must take it as a parameter, "
            f"as in `lambda t, {name}: …`"
        )


def formulas(keyword: str, given: Mapping[Any, Any] | None) -> list[tuple[str, str]]:
    """Each name with its text, for a file whose own values are not known here."""
    texts = []
    for name, value in named(keyword, given).items():
        with within(f"`{keyword}`, `{name}`"):
            if isinstance(value, Samples):
                raise ValueError("samples can replace a value only in a System or a dictionary")
            formula = scalar(value, {})
            require_same_meaning(formula, None)
        texts.append((name, formula.text))
    return texts
