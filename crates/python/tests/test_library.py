"""The package among processes and signals, and its command."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import epicycle

SYSTEMS = Path(__file__).parents[3] / "systems"
# Only a hang takes this long.
HANG = 120
needs_posix = pytest.mark.skipif(os.name != "posix", reason="it forks or sends signals")


def command(*arguments):
    line = [sys.executable, "-m", "epicycle", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, encoding="utf-8", timeout=HANG)


def sweep(alpha):
    return epicycle.simulate(duration=[10, 20, 30], alpha=alpha)


@needs_posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_pool_works_after_a_sweep():
    expected = sweep(0.5)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        found = pool.map_async(sweep, [0, 0.5]).get(HANG)
    assert np.array_equal(found[1].flow, expected.flow)


@needs_posix
def test_ctrl_c_stops_the_work_and_leaves_no_file(tmp_path):
    # The sweep would take hours. Its threads must end, or the script never does.
    script = """
import os, signal, threading, time, epicycle
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    epicycle.simulate(sweep="duration=1e4:2e4:100000", method="exact", plot="sweep.svg")
except KeyboardInterrupt:
    while True:
        before = time.process_time()
        time.sleep(0.5)
        if time.process_time() - before < 0.005:
            break
    print(epicycle.simulate(duration=10).reliable)
"""
    line = [sys.executable, "-c", script]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, timeout=HANG)
    assert (done.stdout, done.stderr, list(tmp_path.iterdir())) == ("True\n", "", [])


@needs_posix
def test_ctrl_c_ends_the_command(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    line = [sys.executable, "-m", "epicycle", "simulate", tmp_path / "pipe"]
    usual = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    # Opening the pipe returns once the command reads it.
    with subprocess.Popen(line, preexec_fn=usual) as process, open(tmp_path / "pipe", "w"):
        process.send_signal(signal.SIGINT)
        assert process.wait(HANG) == -signal.SIGINT


def test_the_command_has_its_output_and_its_exit_status():
    assert command("--version").stdout == f"epicycle {epicycle.__version__}\n"
    assert command("check").returncode == 1
    refused = command("simulate", "--duration", -1)
    assert (refused.returncode, refused.stderr[:6]) == (2, "error:")


def as_json(value):
    if np.iscomplexobj(value):
        return np.stack([np.real(value), np.imag(value)], axis=-1).tolist()
    return value.tolist() if isinstance(value, np.ndarray) else value


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "keywords",
    [
        dict(duration=20, trace=3),
        dict(sweep="duration=5,1e4"),
        dict(file=SYSTEMS / "circle.toml", trace=3),
        dict(file=SYSTEMS / "fluorescence.toml", trace=3),
        dict(file=SYSTEMS / "pt-dimer.toml", sweep="gamma=0.5,1,2"),
        dict(file=SYSTEMS / "rice-mele.toml", sweep="duration=10,1e5"),
    ],
)
def test_arrays_hold_what_the_commands_json_does(keywords):
    flags = [value if name == "file" else f"--{name}={value}" for name, value in keywords.items()]
    rows = json.loads(command("simulate", "--json", *flags).stdout)["rows"]
    result = epicycle.simulate(**keywords)
    names = {name for row in rows for name in row}
    assert set(result) - {"variable", "variables", "warnings", "notes", "rows"} == names
    for name in names:
        expected = [row.get(name) for row in rows]
        assert [as_json(row[name]) for row in result.rows] == expected, name
        if name != "values":
            stacked = result[name]
            found = map(as_json, stacked) if stacked.dtype == object else as_json(stacked)
            assert list(found) == expected, name


def test_generate_gives_the_commands_code_and_checks_it(tmp_path):
    keywords = dict(magnus=2, order=2, lang="c", name="own")
    expected = command("generate", *(f"--{name}={value}" for name, value in keywords.items()))
    assert epicycle.generate(**keywords).source.strip() == expected.stdout.strip()
    assert epicycle.generate(**keywords, out=tmp_path, check=True).stale
    assert epicycle.generate(**keywords, out=tmp_path).files[0]["state"] == "written"
    assert not epicycle.generate(**keywords, out=tmp_path, check=True).stale


def test_figures_are_written(tmp_path):
    figures = epicycle.figures(tmp_path).figures
    assert {Path(own[kind]) for own in figures for kind in ("svg", "csv")} == {*tmp_path.iterdir()}
    assert figures


def test_importing_loads_no_optional_package():
    script = "import sys, epicycle; print({'matplotlib', 'qutip', 'scipy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
