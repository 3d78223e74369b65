"""Times `epicycle derive` beside FORM, once both are shown to give the same series."""

import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).parents[1]
EPICYCLE = str(REPOSITORY / "target" / "release" / "epicycle")
PRIME = 2**64 - 59
IMAGINARY_UNIT = pow(2, (PRIME - 1) // 4, PRIME)

FIVE_HARMONICS = """
rate = "2*lambda"
slow = ["a", "b"]
generator = [
    ["i*b", "a*E + b*E^2/2", "a*E^2"],
    ["-a/E", "a", "b*E - a/3"],
    ["(1 + i)*b/E^2", "-b/E + a/E^2", "-i*b"],
]
"""

Product = tuple[int, Iterable[tuple[str, int]]]


def measure(command: list[str], runs: int) -> tuple[float, float]:
    """The least CPU time in seconds, and the peak memory in MB, with the output discarded."""
    results = []
    for _ in range(runs):
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed")
        results.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(results)


def ours(magnus: int, order: int, *more: str) -> list[str]:
    return [EPICYCLE, "derive", "--magnus", str(magnus), "--order", str(order), *more]


def form(order: int, *more: str) -> list[str]:
    program = shutil.which("form") or sys.exit("FORM is missing: pip install form-bin")
    source = str(REPOSITORY / "benchmarks" / "magnus.frm")
    return [program, "-q", "-d", f"K={order}", "-d", f"N={order}", *more, source]


def residue(fraction: str) -> int:
    number = Fraction(fraction)
    return number.numerator * pow(number.denominator, -1, PRIME)


def total(terms: Iterable[Product], value: Callable[[str], int]) -> int:
    result = 0
    for product, factors in terms:
        for name, power in factors:
            product = product * pow(value(name), power, PRIME) % PRIME
        result += product
    return result % PRIME


def our_terms(series: list[dict[str, Any]]) -> Iterable[Product]:
    for term in series:
        real, imaginary = map(residue, term["coefficient"])
        yield real + IMAGINARY_UNIT * imaginary, term["factors"].items()


def form_terms(text: str) -> Iterable[Product]:
    for term in filter(None, re.split(r"(?<!\^)(?=[+-])", text)):
        number = re.match(r"([+-]?)([\d/]*)", term)
        assert number is not None
        factors = re.findall(r"([A-Za-z]\w*)(?:\^(-?\d+))?", term)
        yield residue(number[1] + (number[2] or "1")), [(n, int(p or 1)) for n, p in factors]


def require_agreement(order: int) -> None:
    """Evaluates both results at one random point modulo a prime, which misses 1 error in 10¹⁷.

    An integral gets the value of its integrand at a second point. That respects the linear
    relations between integrals, which the two programs normalise differently.
    """
    subprocess.run(form(order, "-d", "OUT=omega.txt"), check=True)
    lines = re.sub(r"[\s\\]", "", Path("omega.txt").read_text()).split(";")[:-1]
    theirs = dict(line.split("=") for line in lines)
    mine = json.loads(subprocess.check_output(ours(order, order, "--json")))

    rng, scale = random.Random(order), 2 * IMAGINARY_UNIT
    names = ["E", "sp", "sm", "sz", *(f"{x}{n}" for x in "vwy" for n in range(order + 1))]
    point = {name: rng.randrange(1, PRIME) for name in names} | {"ep": 1}
    for name in theirs:
        if name.startswith("rho"):
            point[f"I{name[3:]}"] = total(form_terms(theirs[name]), lambda v: point[f"y{v[1:]}"])

    def compact(letter: str, n: int) -> int:
        return point[f"{letter}{n}"] * pow(scale, n + 1, PRIME)

    own = {f"{u}{n}": compact(v, n) for u, v in ("uv", "ww") for n in range(order)}
    own["E"] = point["E"]
    for name, integrand in mine["integrals"].items():
        over_lambda = total(our_terms(integrand), lambda u: compact("y", int(u[1:])))
        own[name] = over_lambda * pow(scale, -1, PRIME)
    for k, ((z, plus), (minus, _)) in enumerate(mine["omega"], 1):
        parts = zip(("sz", "sp", "sm"), (z, plus, minus), strict=True)
        found = sum(point[axis] * total(our_terms(part), own.__getitem__) for axis, part in parts)
        if found % PRIME != total(form_terms(theirs[f"Om{k}"]), point.__getitem__):
            sys.exit(f"Ω_{k} differs from FORM's at order {order}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        # A child inherits the peak memory of this process, so the check runs in one of its own.
        subprocess.run([sys.executable, __file__, "8", "12", "14", "16"], check=True)
        print("| Derivation | epicycle, with printing | FORM, without | Faster by |")
        print("|---|---|---|---|")
        for order in (8, 12, 14, 16):
            # Ours run before and after, since a busy spell of the machine can outlast five of them.
            before = measure(ours(order, order), 5)
            peer_time, peer_memory = measure(form(order), 3 if order < 16 else 1)
            time, memory = min(before, measure(ours(order, order), 5))
            print(
                f"| K = N = {order} | {time:.3g} s, {memory:.0f} MB "
                f"| {peer_time:.3g} s, {peer_memory:.0f} MB | {peer_time / time:.0f}× |",
                flush=True,
            )
        Path("five.toml").write_text(FIVE_HARMONICS)
        effective = ["--form", "effective"]
        for levels in (3, 4):
            Path(f"{levels}.toml").write_text(f"hamiltonian = {[[0] * levels] * levels}")
        for name, command in [
            ("Three levels, effective, N = 6", [*ours(1, 6, "3.toml"), *effective]),
            ("Four levels, effective, N = 4", [*ours(1, 4, "4.toml"), *effective]),
            ("3×3, two functions, five harmonics, K = 3, N = 6", ours(3, 6, "five.toml")),
            ("K = N = 20", ours(20, 20)),
        ]:
            time, memory = measure(command, 1)
            print(f"| {name} | {time:.3g} s, {memory:.0f} MB | | |", flush=True)
        os.chdir(REPOSITORY)


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        require_agreement(int(argument))
    if len(sys.argv) == 1:
        main()
