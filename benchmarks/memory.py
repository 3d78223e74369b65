"""Peak memory at a usual size and at ten times that, as Markdown rows."""

import math
import tempfile
from pathlib import Path

from derivation import EPICYCLE, REPOSITORY, measure


def rows(_: Path, count: int) -> list[str]:
    return [
        str(REPOSITORY / "systems" / "trimer.toml"),
        "--no-modes",
        "--sweep",
        f"r=0.2:0.6:{count}",
    ]


def samples(folder: Path, count: int) -> list[str]:
    lines = (f"{k / (count - 1) * 20},{math.sin(k / count * 9)}\n" for k in range(count))
    (folder / "z.csv").write_text("t,z\n" + "".join(lines))
    values = 'values = { duration = 20, z = { file = "z.csv" } }'
    (folder / "in.toml").write_text(f'hamiltonian = [["z", 1], [1, "-z"]]\n{values}')
    return [str(folder / "in.toml")]


def entries(folder: Path, count: int) -> list[str]:
    size = round(math.sqrt(count))
    matrix = [[f"{i}*(t/tf + 1)" if i == j else "0.05" for j in range(size)] for i in range(size)]
    (folder / "in.toml").write_text(f"hamiltonian = {matrix}\nduration = 1")
    return [str(folder / "in.toml"), "--trace", "1000", "--no-modes"]


def main() -> None:
    print("| Peak memory | Usual | Ten times that | Ratio |\n|---|--:|--:|--:|")
    cases = [
        ("rows of a sweep", rows, 20_000),
        ("samples", samples, 20_000),
        ("entries of H, at 1,000 times", entries, 100),
    ]
    with tempfile.TemporaryDirectory() as folder:
        for name, arguments, usual in cases:
            small, large = (
                measure([EPICYCLE, "simulate", *arguments(Path(folder), count), "--csv"], 1)[1]
                for count in (usual, 10 * usual)
            )
            print(f"| {usual:,} {name} | {small:.0f} MB | {large:.0f} MB | {large / small:.1f} |")


if __name__ == "__main__":
    main()
