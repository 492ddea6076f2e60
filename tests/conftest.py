import os

import pytest
from hypothesis import HealthCheck, settings
from support import REAL_DATA

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def real():
    if not REAL_DATA.is_dir():
        pytest.skip("needs the real surveys; set SEISKIT_DATA to their folder")
    return REAL_DATA
