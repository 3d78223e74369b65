"""A function of time that is given by samples."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import reals


class Samples:
    """Real or complex ``values`` at rising ``times``, which cover 0 to the duration.

    ``cubic`` is the not-a-knot spline of SciPy and QuTiP. With ``hold``, each lasts until the next.
    """

    def __init__(
        self,
        times: ArrayLike,
        values: ArrayLike,
        interpolation: Literal["cubic", "linear", "hold"] = "cubic",
    ) -> None:
        self.times = reals("times", times)
        self.values: np.ndarray[Any, Any] = np.array(values)
        self.interpolation = interpolation
        if interpolation not in ("cubic", "linear", "hold"):
            raise ValueError(
                f"invalid value {interpolation!r} for `interpolation`: "
                "possible values are cubic, linear, hold"
            )
        if self.values.dtype.kind not in "biufc" or np.ma.is_masked(values):
            raise ValueError("each sample must be a number")
        if self.times.ndim != 1 or self.values.shape != self.times.shape or self.times.size < 2:
            raise ValueError(
                "samples need two or more times and one number for each, but the shapes are "
                f"{self.times.shape} and {self.values.shape}"
            )
        for place in np.flatnonzero(~(np.isfinite(self.times) & np.isfinite(self.values))):
            raise ValueError(f"the sample at index {place} is not finite")
        for place in np.flatnonzero(np.diff(self.times) <= 0):
            raise ValueError(f"`times` must rise, but does not at index {place + 1}")

    def __repr__(self) -> str:
        span = f"{self.times[0]:g} to {self.times[-1]:g}"
        return f"<{self.times.size} samples from t = {span}, {self.interpolation}>"
