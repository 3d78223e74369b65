"""Compares our kernels for the paper's f's with FORM's best code, as Markdown table rows.

FORM derives the same series, optimises all f's together at O4, and gcc compiles the result for this
processor, with real and imaginary parts in separate arrays. Needs form-bin, numpy, gcc and cargo.
"""

import ctypes
import hashlib
import json
import math
import re
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
CACHE = ROOT / "target" / "form-kernels"
ORDERS = (4, 8)
ROUNDS = 3
SECONDS_PER_TIMING = 1.0
TOLERANCE = 1e-11
# Rows a power of two apart would all compete for the same few cache sets.
PADDING = 8

C_ARITHMETIC = """
typedef struct { double re, im; } C;
#define F static inline __attribute__((always_inline)) C
F add(C a, C b) { return (C){a.re + b.re, a.im + b.im}; }
F mul(C a, C b) { return (C){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
F scale(double k, C a) { return (C){k * a.re, k * a.im}; }
"""


@dataclass
class Term:
    """A rational times a product of names, with repeats."""

    factor: Fraction
    names: list[str]


@dataclass
class Program:
    """FORM's assignments in order, the last of which give f0, f1, ..., and its integrands."""

    assignments: list[tuple[str, list[Term]]]
    integrands: dict[str, list[Term]]

    def inputs(self) -> list[str]:
        used = {name for _, terms in self.assignments for term in terms for name in term.names}
        return sorted(used - {target for target, _ in self.assignments})

    def outputs(self) -> list[str]:
        return [target for target, _ in self.assignments if target.startswith("f")]

    def operations(self) -> list[int]:
        """Products, scalings and sums."""
        terms = [term for _, terms in self.assignments for term in terms if term.names]
        return [
            sum(len(term.names) - 1 for term in terms),
            sum(abs(term.factor) != 1 for term in terms),
            sum(len(terms) - 1 for _, terms in self.assignments),
        ]


def parse_sum(text: str) -> list[Term]:
    terms = []
    for sign, body in re.findall(r"([+-]?)([^+-]+)", text):
        term = Term(Fraction(sign + "1"), [])
        for part in body.split("*"):
            if part[0].isdigit():
                term.factor *= Fraction(part)
            else:
                name, _, power = part.partition("^")
                term.names += [name] * int(power or 1)
        terms.append(term)
    return terms


def definitions(text: str) -> list[tuple[str, str]]:
    return re.findall(r"([^=;]+)=([^;]*);", re.sub(r"[\s\\]", "", text))


def run_form(*arguments: str) -> None:
    form = shutil.which("form", path=Path(sys.executable).parent) or "form"
    command = [form, "-q", *arguments]
    done = subprocess.run(command, cwd=CACHE, check=False, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"FORM failed:\n{done.stdout}{done.stderr}")


def optimiser_input(order: int, series: dict[str, str]) -> str:
    """A FORM program that tags each f with a power of `out` and optimises them together."""
    parts = []
    for k in range(1, order + 1):
        axes = [("sp", 1), ("sm", -1 if k == 1 else 1)] if k % 2 else [("sz", 2)]
        parts += [f"({factor})*Om{k}[{axis}]" for axis, factor in axes]
    variables = [f"{letter}{n}" for letter in "vw" for n in range(order)]
    integrals = [name.replace("rho", "I") for name in series if name.startswith("rho")]
    return "\n".join(
        [
            "#: WorkSpace 200M",
            f"Symbols out, ep, sp, sm, sz, E, Einv, {', '.join(variables + integrals)};",
            *(f"Local Om{k} = {series[f'Om{k}']};" for k in range(1, order + 1)),
            "id ep = 1; id 1/E = Einv; Bracket sp, sm, sz;\n.sort\nDrop;",
            "Local F = " + " + ".join(f"out^{n + 1}*{part}" for n, part in enumerate(parts)) + ";",
            "Bracket out;\n.sort\nExtraSymbols, underscore, Z;\nFormat O4;\n#optimize F",
            "Bracket out;\n.sort\nFormat nospaces;",
            '#write <`OUT\'> "%O"',
            *(f'#$f = F[out^{n + 1}];\n#write <`OUT\'> "f{n}=%$;", $f' for n in range(len(parts))),
            ".end\n",
        ]
    )


def form_program(order: int) -> Program:
    """O4 is slow, so its output is kept for as long as its input stays the same."""
    derivation = str(ROOT / "benchmarks" / "magnus.frm")
    run_form("-d", f"K={order}", "-d", f"N={order}", "-d", "OUT=series.txt", derivation)
    series = dict(definitions((CACHE / "series.txt").read_text()))
    source = optimiser_input(order, series)
    result = CACHE / f"O4-{order}-{hashlib.sha256(source.encode()).hexdigest()[:12]}.txt"
    if not result.exists():
        print(f"FORM optimises order {order}; this is done once", file=sys.stderr)
        (CACHE / "optimise.frm").write_text(source)
        run_form("-d", "OUT=partial.txt", "optimise.frm")
        (CACHE / "partial.txt").replace(result)
    return Program(
        [(target, parse_sum(value)) for target, value in definitions(result.read_text())],
        {f"I{name[3:]}": parse_sum(value) for name, value in series.items() if name[:3] == "rho"},
    )


def c_sum(terms: list[Term]) -> str:
    total = ""
    for term in terms:
        value = term.names[0] if term.names else "(C){1, 0}"
        for name in term.names[1:]:
            value = f"mul({value}, {name})"
        if term.factor != 1:
            value = f"scale({float(term.factor)!r}, {value})"
        total = f"add({total}, {value})" if total else value
    return total


def compile_program(program: Program, order: int, points: int) -> ctypes.CDLL:
    row = points + PADDING
    targets = sorted({target for target, _ in program.assignments})
    lines = [
        C_ARITHMETIC,
        f"void kernel(const double (*restrict in)[2][{row}], double (*restrict out)[2][{row}]) {{",
        f"#pragma GCC ivdep\nfor (long p = 0; p < {points}; p++) {{\nC {', '.join(targets)};",
        *(f"C {x} = {{in[{n}][0][p], in[{n}][1][p]}};" for n, x in enumerate(program.inputs())),
        *(f"{target} = {c_sum(terms)};" for target, terms in program.assignments),
        *(
            f"out[{n}][0][p] = {f}.re; out[{n}][1][p] = {f}.im;"
            for n, f in enumerate(program.outputs())
        ),
        "}\n}\n",
    ]
    source, library = CACHE / f"kernel{order}.c", CACHE / f"kernel{order}.so"
    source.write_text("\n".join(lines))
    flags = ["-O3", "-march=native", "-shared", "-fPIC"]
    subprocess.run(["gcc", *flags, "-o", str(library), str(source)], check=True)
    return ctypes.CDLL(str(library))


def split_rows(count: int, points: int) -> NDArray[np.float64]:
    """Random rows of real and of imaginary parts, each starting on a cache line."""
    size = count * 2 * (points + PADDING)
    memory = np.random.default_rng(1).uniform(0.5, 1.5, size + 8)
    return memory[-memory.ctypes.data % 64 // 8 :][:size].reshape(count, 2, -1)


def sample_inputs(program: Program, sample: dict[str, Any]) -> dict[str, complex]:
    values = {f"{x}{n}": complex(*z) for x in "uvw" for n, z in enumerate(sample[x])}
    values |= {"E": complex(*sample["E"]), "Einv": 1 / complex(*sample["E"])}
    for integral, terms in program.integrands.items():
        values[integral] = sum(
            float(term.factor) * math.prod(values["u" + name[1:]] for name in term.names)
            for term in terms
        )
    return values


def time_form(program: Program, ours: dict[str, Any]) -> float:
    """Checks FORM's code against our sample, and gives its best time per point in ns."""
    points: int = ours["points"]
    kernel = compile_program(program, ours["order"], points).kernel
    rows = split_rows(len(program.inputs()) + len(program.outputs()), points)
    inputs, outputs = np.split(rows, [len(program.inputs())])
    values = sample_inputs(program, ours["sample"])
    inputs[:, :, 0] = [(values[name].real, values[name].imag) for name in program.inputs()]
    arguments = [ctypes.c_void_p(array.ctypes.data) for array in (inputs, outputs)]

    kernel(*arguments)
    for theirs, expected in zip(outputs[:, :, 0], ours["sample"]["f"], strict=True):
        if not math.dist(theirs, expected) <= TOLERANCE * math.hypot(*expected):
            sys.exit(f"order {ours['order']}: FORM gives {theirs} where we give {expected}")

    best, deadline = math.inf, time.perf_counter() + SECONDS_PER_TIMING
    while (began := time.perf_counter()) < deadline:
        kernel(*arguments)
        best = min(best, time.perf_counter() - began)
    return best * 1e9 / points


def real_operations(counts: list[int]) -> int:
    return 6 * counts[0] + 2 * (counts[1] + counts[2])


def run_our_bench() -> list[dict[str, Any]]:
    bench = ["cargo", "bench", "-q", "-p", "epicycle-generated", "--bench=kernels", "--", "--json"]
    done = subprocess.run(bench, cwd=ROOT, check=True, stdout=subprocess.PIPE)
    return list(json.loads(done.stdout))


def main() -> None:
    """Prints rows of: work, peer, epicycle, and the peer's figure over ours."""
    CACHE.mkdir(parents=True, exist_ok=True)
    programs = {order: form_program(order) for order in ORDERS}
    # The two sides take turns, so that a busy spell of the machine does not fall on one alone.
    turns = [
        (ours, time_form(programs[ours["order"]], ours))
        for _ in range(ROUNDS)
        for ours in run_our_bench()
    ]
    print("| Work | FORM O4 | epicycle | FORM / epicycle |\n|---|---|---|---|")
    for order, program in programs.items():
        rows, times = zip(*(turn for turn in turns if turn[0]["order"] == order), strict=True)
        counts = program.operations(), rows[0]["operations"]
        shown = [f"{real_operations(c):,} ({'/'.join(map(str, c))})" for c in counts]
        ratio = real_operations(counts[0]) / real_operations(counts[1])
        work = f"Real operations (products/scalings/sums), K = N = {order}"
        print(f"| {work} | {shown[0]} | {shown[1]} | {ratio:.2f}× |")
        peer, batch = min(times), min(row["batch"] for row in rows)
        work = f"Kernel per point, K = N = {order}"
        print(f"| {work} | {peer:.1f} ns | {batch:.1f} ns | {peer / batch:.2f}× |")


if __name__ == "__main__":
    main()
