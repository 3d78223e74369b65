"""The command's messages, with keywords in place of its flags."""

import json
import re
import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ._arguments import expanded

Result = TypeVar("Result")

_FLAGS = (
    "alpha at basis calibration check duration dyson force form harmonics infidelity interpolation "
    "lang loop magnus max-amplitude method name no-modes noise order orientation out plot problem "
    "radius rows samples set spread sweep tolerance trace variables verify"
)
_SWITCHES = dict.fromkeys(["check", "dyson", "force", "infidelity", "verify"], "True")
_CHOICES = "auto|exact|series|dyson|refine|magnus|paper|full|effective"
_FLAG = re.compile(
    rf"(?<![^\s(])--({_FLAGS.replace(' ', '|')})(?![\w./-]*\w)"
    rf"(?: (?:({_CHOICES})\b|(-?\d[\d.e-]*(?<=\d))))?"
)
_PHRASES = {
    "one of FILE": "one of `file`",
    "another flag": "another keyword",
    "[values] lacks the key `duration`": "`duration` is missing",
}


def reworded(message: str) -> str:
    for phrase, own in _PHRASES.items():
        message = message.replace(phrase, own)
    return _FLAG.sub(_keyword, message)


def _keyword(found: re.Match[str]) -> str:
    flag, choice, number = found.groups()
    if flag == "no-modes":
        return "`modes=False`"
    value = f'"{choice}"' if choice else number or _SWITCHES.get(flag)
    return f"`{flag.replace('-', '_')}{f'={value}' if value else ''}`"


def run(job: Callable[..., Result], keywords: dict[str, Any], *arguments: Any) -> Result:
    """Runs a native job."""
    paths = {name: expanded(keywords[name]) for name in ("out", "plot") if name in keywords}
    try:
        return job(keywords | paths, *arguments)
    except ValueError as error:
        raise ValueError(reworded(str(error))) from None


def fields_of(report: str) -> dict[str, Any]:
    """The fields of a report in JSON."""
    fields: dict[str, Any] = json.loads(report)
    for name in fields.keys() & {"warnings", "notes"}:
        fields[name] = [reworded(message) for message in fields[name]]
    return fields


def warn(messages: Iterable[str]) -> None:
    """Issues warnings in the name of whoever called the public function."""
    for message in messages:
        warnings.warn(message, RuntimeWarning, stacklevel=3)
