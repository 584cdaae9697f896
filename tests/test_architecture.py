import ast
from pathlib import Path

import pytest

from tests.support import ROOT

LAYERS = [
    "version",
    "model",
    "spec",
    "typed",
    "geography",
    "formats",
    "validation",
    "schema",
    "compare",
    "jobs",
    "report",
    "api",
    "web",
    "cli",
]


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_one_way(layer):
    home = ROOT / "converter" / layer
    for path in home.rglob("*.py") if home.is_dir() else [home.with_suffix(".py")]:
        nodes = ast.walk(ast.parse(Path(path).read_text(encoding="utf-8")))
        modules = [
            node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module.startswith("converter.")
        ]
        assert [module for module in modules if LAYERS.index(module.split(".")[1]) > LAYERS.index(layer)] == [], path
