"""Times the effective form beside Pymablock, with both results fully expanded and shown equal."""

import json
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import pymablock
import sympy
from derivation import EPICYCLE, measure

# A ladder of three levels with two couplings.
LADDER = """
slow = ["a", "b"]
generator = [[0, "-i*a*A/B", 0], ["-i*a*B/A", 0, "-i*b*B/C"], [0, "-i*b*C/B", 0]]
phases = { A = "x", B = "y", C = "z" }
"""
VALUES = {"a": 2, "b": 3, "x": 17, "y": 5, "z": -11}


def theirs(order: int) -> list[Any]:
    """The shifts of the levels for constant couplings, through this power of them."""
    a, b, x, y, z = sympy.symbols("a b x y z", real=True)
    couplings = sympy.Matrix([[0, a, 0], [a, 0, b], [0, b, 0]])
    series, *_ = pymablock.block_diagonalize(
        [sympy.diag(x, y, z), couplings], subspace_indices=[0, 1, 2]
    )
    terms = ([series[j, j, n] for n in range(2, order + 1, 2)] for j in range(3))
    return [sympy.Add(*(sympy.expand(term[0, 0]) for term in level)) for level in terms]


def main() -> None:
    print("| Effective form of a ladder | epicycle | Pymablock | Faster by |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "ladder.toml"
        file.write_text(LADDER)
        for order in (4, 6, 8):
            command = [
                EPICYCLE,
                "derive",
                str(file),
                "--form",
                "effective",
                "--order",
                str(order - 1),
            ]
            sympy.core.cache.clear_cache()
            start = time.process_time()
            shifts = theirs(order)
            peer, (own, _) = time.process_time() - start, measure(command, 3)
            file.write_text(
                f"{LADDER}[values]\nduration = 1\n"
                + "".join(f"{n} = {v}\n" for n, v in VALUES.items())
            )
            require_agreement(shifts, [EPICYCLE, "eval", *command[2:], "--json"])
            print(f"| Through power {order} | {own:.3g} s | {peer:.3g} s | {peer / own:.3g}× |")


def require_agreement(shifts: list[Any], command: list[str]) -> None:
    generator = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))["effective"]
    for level, shift in enumerate(shifts):
        expected = float(shift.subs({symbol: VALUES[symbol.name] for symbol in shift.free_symbols}))
        if abs(generator[level][level][1] + expected) > 1e-13:
            raise SystemExit("Pymablock does not agree with epicycle")


if __name__ == "__main__":
    main()
