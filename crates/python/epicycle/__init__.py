"""Expansions, flows and control loops around exceptional points.

Each function is one command of ``epicycle``. Its keywords follow the flags, and the attributes of
its result follow the JSON fields. Bad input raises ``ValueError`` with the command's message, and
the command's warnings are issued as ``RuntimeWarning``.

>>> import epicycle
>>> round(epicycle.simulate(duration=50).mean_error, 9)
0.000628976
"""

from ._check import Check, Equation, check
from ._derive import Derivation, Series, derive
from ._design import Coefficients, Design, design
from ._evaluate import Evaluation, evaluate
from ._native import VERSION
from ._report import Report
from ._simulate import Simulation, simulate

__version__ = VERSION
__all__ = [
    "Check",
    "Coefficients",
    "Derivation",
    "Design",
    "Equation",
    "Evaluation",
    "Report",
    "Series",
    "Simulation",
    "check",
    "derive",
    "design",
    "evaluate",
    "simulate",
]
