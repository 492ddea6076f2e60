"""Scripts written against a release keep working, and the files that it wrote keep opening."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from releases import offers
from support import run

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/options.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.name, autouse=True)
def _in_a_releases_files(request, _in_empty_folder):
    shutil.copytree(request.param, ".", dirs_exist_ok=True)


def recorded(part):
    return json.loads(Path(f"{part}.json").read_text()).items()


def test_every_option_is_still_there():
    today = offers.options()
    for command, flags in recorded("options"):
        assert set(flags) <= set(today[command]), command


def test_every_argument_is_still_there_and_in_its_place():
    today = offers.arguments()
    for name, (placed, named) in recorded("arguments"):
        assert today[name][0][: len(placed)] == placed, name
        assert set(named) <= {*today[name][0], *today[name][1]}, name


def test_every_column_is_still_in_its_place():
    for line, columns in recorded("columns"):
        assert run(line).out.decode().splitlines()[0].split(",")[: len(columns)] == columns, line


def test_every_file_opens_whole():
    paths = [path for path in Path().iterdir() if path.suffix != ".json"]
    assert paths
    for path in paths:
        run(f"convert {path} -o out.npy")
        expected = np.load(f"{path.name.split('.')[0]}.npy")
        np.testing.assert_allclose(np.load("out.npy"), expected, 1e-5, 1e-6, err_msg=path.name)
