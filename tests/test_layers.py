import ast
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "src" / "fwi"
LAYERS = ["version", "core", "panels assignments explicit", "components", "audit", "readers", "reports", "runs", "cli"]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names.split()}
ONLY_IN = {"hydra": {"cli"}, "omegaconf": {"cli"}, "duckdb": {"audit", "cli"}, "urllib": {"audit", "readers"}}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", LEVEL)
def test_imports_point_one_way(layer):
    paths = [*SOURCE.glob(f"{layer}/*.py"), *SOURCE.glob(f"{layer}.py")]
    assert paths
    for path in paths:
        for top, *rest in imports(path):
            assert layer in ONLY_IN.get(top, {layer}), path
            assert top != "fwi" or rest[0] == layer or LEVEL[rest[0]] < LEVEL[layer], path
