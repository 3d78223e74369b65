"""Expansions, flows and control loops around exceptional points.

Each function is one command of ``epicycle``. Its keywords follow the flags, and the attributes of
its result follow the JSON fields. A ``System`` stands in for a file. Bad input raises
``ValueError``, and the command's warnings are issued as ``RuntimeWarning``.

>>> import epicycle
>>> round(epicycle.simulate(duration=50).mean_error, 9)
0.000628976
"""

from ._check import Check, Equation, check
from ._derive import Derivation, derive
from ._design import Coefficients, Design, design
from ._evaluate import Evaluation, evaluate
from ._figures import Figures, figures
from ._generate import Kernel, generate
from ._native import VERSION
from ._report import Report
from ._samples import Samples
from ._series import Series
from ._simulate import Simulation, simulate
from ._system import System

__version__ = VERSION
__all__ = [
    "Check",
    "Coefficients",
    "Derivation",
    "Design",
    "Equation",
    "Evaluation",
    "Figures",
    "Kernel",
    "Report",
    "Samples",
    "Series",
    "Simulation",
    "System",
    "check",
    "derive",
    "design",
    "evaluate",
    "figures",
    "generate",
    "simulate",
]
