import shutil
from pathlib import Path

import pytest
from support import ROOT, shell

CALLER = """
from seiskit.core.called import step
from seiskit.core.numerics.kernels import kernel

@kernel
def twice():
    return 2 * step()
"""
CALLED = """
from seiskit.core.numerics.kernels import kernel

@kernel
def step():
    return {}
"""


@pytest.fixture(autouse=True)
def _with_a_copy_of_the_package(_in_empty_folder):
    shutil.copytree(ROOT / "seiskit", "seiskit", ignore=shutil.ignore_patterns("__pycache__"))
    Path("seiskit/core/caller.py").write_text(CALLER)
    Path("seiskit/core/called.py").write_text(CALLED.format(1))


def result_and_loads(first=""):
    script = "from seiskit.core.caller import twice; print(twice(), len(twice.stats.cache_hits))"
    return shell(f"env -u NUMBA_CACHE_DIR python -B -c '{first}{script}'").out.split()


def test_a_change_to_a_called_kernel_reaches_its_caller():
    assert result_and_loads() == [b"2", b"0"]
    assert result_and_loads() == [b"2", b"1"]
    Path("seiskit/core/called.py").write_text(CALLED.format(4))
    assert result_and_loads() == [b"8", b"0"]


def test_another_numba_or_a_damaged_cache_compiles_again():
    result_and_loads()
    for path in Path("seiskit").rglob("*.nbc"):
        path.write_bytes(path.read_bytes()[:50])
    assert result_and_loads() == [b"2", b"0"]
    assert result_and_loads('import numba; numba.__version__ += ".1"; ') == [b"2", b"0"]
