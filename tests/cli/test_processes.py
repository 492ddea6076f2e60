"""What needs real pipes, terminals and signals."""

import os
import pty
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import ENVIRONMENT, ROOT, refused, run, shell

from seiskit.cli.main import COMMANDS

TROUBLED = f"python {ROOT / 'tests' / 'troubled.py'}"


@pytest.fixture
def line():
    run("synth section --traces 200 --samples 150 -o line.sgy")


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from seiskit.cli.main import cli\n"
        f"for name in [[], *([name] for name in {COMMANDS})]:\n"
        "    cli.main([*name, '--help'], standalone_mode=False)\n"
        "sys.exit(' '.join({'numba', 'scipy', 'matplotlib', 'numpy'} & set(sys.modules)) or None)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("format", ["segy", "su", "npy"])
def test_the_main_pipeline(line, format):
    scored = shell(
        f"seiskit decimate line.sgy --keep-every 4 --to {format} | cat"
        " | seiskit interpolate --method sli | seiskit score --reference line.sgy"
    )
    assert scored.column("traces") == 149 and scored.column("snr_db") > 5


def test_a_closed_pipe_is_quiet(line):
    result = shell("seiskit convert line.sgy | head -c 10")
    assert len(result.out) == 10 and result.said == ""


def test_a_failed_stage_fails_the_next():
    said = shell("seiskit convert missing.sgy | seiskit convert -o out.sgy", status=1).said
    assert "missing.sgy: no such file" in said and "standard input: is empty" in said
    assert os.listdir() == []


def test_a_killed_stage_cannot_look_whole():
    assert shell(f"{TROUBLED} SIGKILL - | cat", status=137).out == b"hal"


@pytest.mark.parametrize("stream, words", [("stdin", "no input"), ("stdout", "terminal")])
def test_terminals_get_no_binary_and_no_waiting(line, stream, words):
    ours, theirs = pty.openpty()
    command = ["seiskit", "convert", *["line.sgy"] * (stream == "stdout")]
    done = subprocess.run(
        command, **{stream: theirs}, stderr=subprocess.PIPE, env=ENVIRONMENT, timeout=60
    )
    os.close(ours)
    os.close(theirs)
    assert done.returncode == 2 and words in done.stderr.decode()


def test_the_output_is_never_an_input(line):
    before = Path("line.sgy").read_bytes()
    os.symlink("line.sgy", "link.sgy")
    refused("convert line.sgy -o link.sgy", "input too", status=2)
    refused("score link.sgy --reference line.sgy -o ./line.sgy", "input too", status=2)
    shell("seiskit convert -o line.sgy < line.sgy", status=2)
    assert Path("line.sgy").read_bytes() == before


@pytest.mark.parametrize(
    "case", ["SIGINT", "SIGTERM", "SIGINT --named", "SIGTERM --named", "SIGKILL"]
)
def test_signals_leave_the_earlier_output_alone(case):
    name, *flags = case.split()
    Path("out").write_text("earlier")
    assert shell(f"{TROUBLED} {name} out {' '.join(flags)}; exit $?", status=None).status > 128
    assert Path("out").read_text() == "earlier"
    assert os.listdir() == ["out"] or name == "SIGKILL"


def test_a_full_disk(line):
    Path("out.sgy").write_text("earlier")
    said = shell("ulimit -f 50; seiskit convert line.sgy -o out.sgy", status=1).said
    assert "out.sgy: cannot be written" in said and Path("out.sgy").read_text() == "earlier"
    assert sorted(os.listdir()) == ["line.sgy", "out.sgy"]
    if os.path.exists("/dev/full"):
        refused("convert line.sgy -o /dev/full", "No space", "free some")


def test_an_output_that_cannot_be_made_stops_the_others(line):
    refused("decimate line.sgy --known 3 -o out.sgy --plot nowhere/out.png", "nowhere", "folder")
    assert os.listdir() == ["line.sgy"]


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_an_unwritable_folder(line):
    Path("locked").mkdir(0o500)
    refused("convert line.sgy -o locked/out.sgy", "locked/out.sgy", "Permission denied")


def test_fortran_order_through_a_pipe():
    values = np.arange(24, dtype=">i2").reshape(2, 3, 4)
    np.save("in.npy", np.asfortranarray(values))
    shell("cat in.npy | seiskit convert > out.npy")
    np.testing.assert_array_equal(np.load("out.npy"), values)
