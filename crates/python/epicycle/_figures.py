"""The paper's figures."""

from . import _native
from ._arguments import File
from ._messages import fields_of, run
from ._report import Report


class Figures(Report):
    """The files that were written."""

    figures: list[dict[str, str]]
    """Each with its ``title``, and the paths ``svg`` and ``csv``."""

    def _summary(self) -> list[tuple[str, str]]:
        return [(figure["svg"], figure["title"]) for figure in self.figures]


def figures(out: File = "figures", *, force: bool = False) -> Figures:
    """Redraws the paper's figures in the folder ``out`` as SVG, with their data as CSV.

    A file that epicycle did not write is replaced only with ``force``.
    """
    return Figures(fields_of(run(_native.figures, dict(locals()))))
