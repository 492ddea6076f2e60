import ast

import pytest
from support import ROOT

import seiskit

COMMON = {"arrays", "errors"}
# For each layer, the others that it may import, and the packages that it may not.
RULES = {
    "cli": ({"jobs", "core", "io"}, {"matplotlib", "numba", "scipy"}),
    "jobs": ({"core", "io", "plots"}, {"click", "numba"}),
    "core": (set(), {"click", "matplotlib", "segyio", "lasio", "tqdm", "pathlib"}),
    "io": (set(), {"click", "matplotlib", "numba"}),
    "plots": (set(), {"click", "numba", "segyio", "lasio"}),
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", RULES)
def test_imports_run_one_way(layer):
    allowed, banned = RULES[layer]
    paths = list((ROOT / "seiskit" / layer).rglob("*.py"))
    assert paths
    for path in paths:
        for name in imports(path):
            package, *inner = name.split(".")
            is_upward = (
                package == "seiskit" and inner and inner[0] not in {layer, *allowed, *COMMON}
            )
            assert package not in banned and not is_upward, f"{path} imports {name}"


def test_every_public_name_loads_and_is_in_the_manual():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    for name in seiskit.__all__:
        assert getattr(seiskit, name).__doc__ and name in page
