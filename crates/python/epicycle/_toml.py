"""Writes TOML, which the standard library only reads."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._formula import Formula


def toml(table: Mapping[str, Any]) -> str:
    """One line for each key."""
    return "".join(f"{pair}\n" for pair in _pairs(table))


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [
        f"{key if re.fullmatch(r'[A-Za-z0-9_]+', key) else _inline(key)} = {_inline(value)}"
        for key, value in table.items()
    ]


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, np.ndarray):
        return repr(value.tolist())
    return json.dumps(value.text if isinstance(value, Formula) else value, ensure_ascii=False)
