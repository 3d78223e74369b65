"""A system without a file."""

from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from ._document import Document


class System:
    """i dψ/dt = H(t)·ψ for 0 ≤ t ≤ ``duration``. The keywords are the keys of a system file.

    ``hamiltonian`` and each of the ``jumps`` is a nested list, an array, a SymPy matrix, a
    ``Qobj``, a function of t that returns a matrix, or QuTiP's list ``[H0, [H1, f]]``.

    An entry, a coefficient or one of the ``values`` is a number, a formula, a SymPy expression,
    a function ``f(t, name, …)`` of the time and of values, ``Samples``, or an array over ``times``.
    Those start at 0, and their end is the duration unless that is given.

    """

    def __init__(
        self,
        hamiltonian: Any,
        *,
        duration: Any = None,
        values: Mapping[Any, Any] | None = None,
        times: ArrayLike | None = None,
        initial: Any = None,
        jumps: Sequence[Any] | None = None,
        noise: Mapping[Any, Any] | None = None,
        design: Mapping[Any, Mapping[str, Any]] | None = None,
        spread: Mapping[Any, Any] | None = None,
        notation: Mapping[Any, str] | None = None,
    ) -> None:
        content = dict(hamiltonian=hamiltonian, duration=duration, values=values, initial=initial)
        content |= dict(jumps=jumps, noise=noise, design=design, spread=spread, notation=notation)
        if hamiltonian is None:
            raise ValueError("`hamiltonian` must be a square matrix, and not None")
        given = {key: value for key, value in content.items() if value is not None}
        self._document = Document(given, times)

    @property
    def toml(self) -> str:
        """The system file that says the same."""
        return self._document.to_toml()

    def __repr__(self) -> str:
        lines = (line if len(line) <= 200 else f"{line[:200]}…" for line in self.toml.splitlines())
        return "System(\n" + "".join(f"    {line}\n" for line in lines if line) + ")"
