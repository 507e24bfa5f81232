"""Imports run one way, counting those inside functions and those for types."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# Each may import only from the lines above its own.
LAYERS = {
    "sstqr_core": [
        "errors aqi compiling",
        "files metrics",
        "tabular geography scheduling",
        "observations models",
        "posterior",
        "studies",
        "cli __init__",
    ],
    "dashboard": [
        "__init__ assets packing settings bands scales spots",
        "access basemap theme fitting",
        "dataset widgets",
        "catalogue curves gazetteer listings",
        "state",
        "links sentences wording",
        "tours doubt",
        "export",
        "views",
        "serving notebook",
        "app plugin",
        "cli",
    ],
}
TREES = {
    package: {
        ".".join(path.relative_to(ROOT / package).with_suffix("").parts): ast.parse(
            path.read_bytes()
        )
        for path in (ROOT / package).rglob("*.py")
    }
    for package in LAYERS
}


def imported_by(package, module):
    """Modules of the same package, without its name."""
    trees = TREES[package]
    for node in ast.walk(trees[module]):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{module} has a relative import"
            for alias in node.names:
                top, *parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if top == package:
                    options = (parts, [*parts, "__init__"], parts[:-1], [*parts[:-1], "__init__"])
                    yield next(name for name in map(".".join, options) if name in trees)


def layer(module):
    return module.partition(".")[0]


@pytest.mark.parametrize("package", LAYERS)
def test_a_layer_imports_only_from_those_below_it(package):
    rank = {name: place for place, line in enumerate(LAYERS[package]) for name in line.split()}
    assert set(rank) == set(map(layer, TREES[package]))
    upward = [
        f"{module} imports {other}"
        for module in TREES[package]
        for other in imported_by(package, module)
        if layer(other) != layer(module) and rank[layer(other)] >= rank[layer(module)]
    ]
    assert upward == []


@pytest.mark.parametrize("package", LAYERS)
def test_no_modules_import_each_other(package):
    graph = {name: imported_by(package, name) for name in TREES[package]}
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_no_library_module_uses_the_private_members_of_another():
    used = {
        (module, node.attr)
        for module, tree in TREES["sstqr_core"].items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr[0] == "_" and node.attr[-1] != "_"
    }
    defined = {
        (module, node.name if isinstance(node, ast.FunctionDef) else node.attr)
        for module, tree in TREES["sstqr_core"].items()
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef)
        or (isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store))
    }
    of_the_standard_library = {("errors", "_getframe"), ("scheduling.tasks", "_processes")}
    assert used - defined == of_the_standard_library
