import ast
from pathlib import Path

import econokin

LAYERS = [
    {"errors", "measures", "readers", "taxes", "studies"},
    {"exchange", "fokker_planck", "migration", "theory"},
    {"sweeps", "fitting", "state_panel"},
    {"plots", "fit_plots", "page", "claims"},
    {"cli", "publishing", "lab"},
]


def layer(name):
    if name.startswith("_"):
        return 0
    return next(index for index, names in enumerate(LAYERS) if name in names)


def test_no_module_imports_from_a_layer_above_it():
    package = Path(econokin.__file__).parent
    for file in package.rglob("*.py"):
        own = file.relative_to(package).parts[0].removesuffix(".py")
        if own in ("__init__", "__main__", "_book"):
            continue
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("econokin"):
                for alias in node.names:
                    other = f"{node.module}.{alias.name}".split(".")[1]
                    assert layer(other) <= layer(own), f"{file.name} imports {other}"
