"""Times flows, sweeps and maps beside heyoka, QuTiP and SciPy, and prints Markdown rows."""

import io
import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import numpy as np
import peers
from derivation import EPICYCLE, REPOSITORY, measure
from peers import Matrix, Run, System

CIRCLE = REPOSITORY / "systems" / "circle.toml"
TRIMER = REPOSITORY / "systems" / "trimer.toml"
SLOW = REPOSITORY / "benchmarks" / "systems" / "three-levels-slow.toml"
ROUNDS = 3


@cache
def timer() -> str:
    command = ["cargo", "bench", "--no-run", "--bench", "flows", "--message-format", "json"]
    messages = map(json.loads, subprocess.check_output(command, cwd=REPOSITORY).splitlines())
    return str(
        next(m["executable"] for m in messages if m.get("target", {}).get("name") == "flows")
    )


def ours(*arguments: object) -> tuple[float, int, Matrix]:
    """Seconds, bits and the lab flow."""
    microseconds, bits, log_scale, *parts = subprocess.check_output(
        [timer(), *map(str, arguments)]
    ).split()
    flow = np.array(parts, dtype=np.float64).view(np.complex128) * math.exp(float(log_scale))
    return float(microseconds) / 1e6, int(bits), flow.reshape(-1, math.isqrt(len(flow)))


def shown(seconds: float) -> str:
    unit, factor = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * factor:.3g} {unit}"


def compare(name: str, own: Callable[[], float], runs: dict[str, Run], flows: int = 1) -> None:
    # The sides take turns, so that a busy spell of the machine does not fall on one alone.
    rounds = [
        [own(), *(peers.seconds(run, fewest=1) for run in runs.values())] for _ in range(ROUNDS)
    ]
    time, *others = np.min(rounds, axis=0) / flows
    for peer, other in zip(runs, others, strict=True):
        print(
            f"| {name} | {shown(time)} | {peer} | {shown(other)} | {other / time:.3g} |", flush=True
        )


def one_flow(name: str, system: System, arguments: tuple[object, ...], *others: str) -> None:
    _, bits, truth = ours(*arguments)
    solvers = {"heyoka": peers.taylor, "QuTiP": peers.qutip_flow, "SciPy": peers.scipy_flow}
    if bits == 53:
        runs = {
            peer: peers.accurate(partial(solvers[peer], system), truth)
            for peer in ("heyoka", *others)
        }
    else:
        runs = {
            "heyoka, `real`": peers.accurate(
                partial(peers.taylor_digits, system), truth, range(64, 999, 16)
            )
        }
    compare(name, lambda: ours(*arguments)[0], runs)


def sweep(name: str, system: System, *arguments: str) -> None:
    """The whole command, from its start to its last line of CSV."""
    command = [EPICYCLE, "simulate", *arguments, "--tolerance", "1e-10", "--csv"]
    table = np.genfromtxt(io.BytesIO(subprocess.check_output(command)), delimiter=",", names=True)
    parts = np.stack(
        [table[column] for column in table.dtype.names or () if column.startswith("lab_flow")],
        axis=1,
    )
    flows = (parts.view(np.complex128) * np.exp(table["log_scale"])[:, None]).reshape(
        -1, *system.hamiltonian.shape
    )
    points = np.stack([table[symbol.name] for symbol in system.swept], axis=1)
    run = peers.accurate(partial(peers.taylor_batch, system, points), flows)
    compare(name, lambda: measure(command, 1)[0], {"heyoka, batch": run}, len(points))


def chain(folder: Path, size: int) -> Path:
    """A lossy Rice–Mele chain whose hoppings and energies all vary in time."""

    def entry(i: int, j: int) -> str:
        sign = "-+"[min(i, j) % 2]
        on_site = f"{sign}0.6*sin(2*pi*t/tf) - i*{0.02 * (i % 3):.2f}"
        return on_site if i == j else f"1 {sign} 0.4*cos(2*pi*t/tf)" if abs(i - j) == 1 else "0"

    rows = [[entry(i, j) for j in range(size)] for i in range(size)]
    file = folder / f"chain-{size}.toml"
    file.write_text(f"hamiltonian = {rows}\n[values]\nduration = 20\n")
    return file


def circles() -> None:
    for method, duration, others in [
        ("exact", 10, ["SciPy"]),
        ("exact", 50, []),
        ("exact", 500, []),
        ("auto", 500, []),
    ]:
        system = System.read(CIRCLE, {"duration": duration})
        one_flow(
            f"The circle by `{method}`, T = {duration}", system, (method, duration, 0), *others
        )


def digits() -> None:
    for duration in (200, 1000):
        system = System.read(CIRCLE, {"duration": duration, "alpha": 3})
        one_flow(
            f"The circle with many digits, α = 3, T = {duration}", system, ("exact", duration, 3)
        )


def systems() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for size in (3, 8, 16):
            file = chain(Path(folder), size)
            one_flow(f"A chain of {size} modes", System.read(file, {}), ("auto", 20, file), "QuTiP")


def slow() -> None:
    for duration in (10**3, 10**5):
        system = System.read(SLOW, {"duration": duration})
        one_flow(f"Three slow levels, t_f = {duration}", system, ("auto", duration, SLOW))


def sweeps() -> None:
    circle = System.read(CIRCLE, {"duration": 10}, ["alpha"])
    sweep("20,000 circles, per flow", circle, "--duration", "10", "--sweep", "alpha=-1:1:20000")
    trimer = System.read(TRIMER, {"duration": 20}, ["kappa", "r"])
    for name, lines, more in [
        ("A 200×200 map of three modes", 200, ["--no-modes"]),
        ("A tenth of it with modes and ε̄", 20, []),
    ]:
        grid = ["--sweep", f"kappa=0.5:1:{lines}", "--sweep", "r=0.2:0.6:200"]
        sweep(f"{name}, per flow", trimer, str(TRIMER), "--duration", "20", *grid, *more)


def main() -> None:
    os.environ["RAYON_NUM_THREADS"] = "1"
    print("| Flow to 1e-10 | epicycle | Peer | Its time | Peer / epicycle |\n|---|--:|---|--:|--:|")
    for part in (circles, digits, systems, slow, sweeps):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()


if __name__ == "__main__":
    main()
