"""The fields of a trace or a sweep, as the arrays in which they arrive."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Column(NamedTuple):
    """One field. ``numbers`` is flat, and holds only the rows in which it ``is_present``."""

    name: str
    is_present: NDArray[np.bool_]
    shape: list[int]
    numbers: NDArray[Any]
    words: list[str]
    """If there are any, the numbers are places in this list."""

    def present(self) -> NDArray[Any]:
        values = np.array(self.words)[self.numbers] if self.words else self.numbers
        return values.reshape(-1, *self.shape)

    def stacked(self) -> Any:
        """With a first axis over the rows. A missing number is masked, and all else is None."""
        present, count = self.present(), len(self.is_present)
        if len(present) == count:
            return present
        if len(present) and present.ndim == 1 and not self.words:
            numbers = np.zeros(count, present.dtype)
            numbers[self.is_present] = present
            return np.ma.array(numbers, mask=~self.is_present)
        objects = np.full(count, None, dtype=object)
        objects[self.is_present] = np.fromiter(self._items(), dtype=object)
        return objects

    def cells(self) -> list[Any]:
        """The value in each row, as a single result has it."""
        items = iter(self._items())
        return [next(items) if is_present else None for is_present in self.is_present.tolist()]

    def _items(self) -> list[Any]:
        present = self.present()
        is_array = self.shape and present.dtype.kind in "fc"
        return list(present.copy() if is_array else present.tolist())
