"""Imports in the library run one way, counting those inside functions and those for types."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import sstqr_core

PACKAGE = Path(sstqr_core.__file__).parent
# Each may import only from the lines above its own.
LAYERS = [
    "errors aqi compiling",
    "files metrics",
    "tables geography fetching scheduling",
    "observations models",
    "posterior",
    "studies",
    "cli __init__",
]
RANK = {name: rank for rank, line in enumerate(LAYERS) for name in line.split()}
TREES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_bytes())
    for path in PACKAGE.rglob("*.py")
}


def imported_by(module):
    """Our own modules, without the package's name."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{module} has a relative import"
            for alias in node.names:
                top, *parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if top == PACKAGE.name:
                    options = (parts, parts[:-1], [*parts, "__init__"], [*parts[:-1], "__init__"])
                    yield next(name for name in map(".".join, options) if name in TREES)


def layer(module):
    return module.partition(".")[0]


def test_a_layer_imports_only_from_those_below_it():
    assert set(RANK) == set(map(layer, TREES))
    upward = [
        f"{module} imports {other}"
        for module in TREES
        for other in imported_by(module)
        if layer(other) != layer(module) and RANK[layer(other)] >= RANK[layer(module)]
    ]
    assert upward == []


def test_no_modules_import_each_other():
    order = list(TopologicalSorter({name: imported_by(name) for name in TREES}).static_order())
    assert order.index("errors") < order.index("posterior.posterior")


def test_no_module_uses_the_private_members_of_another():
    used = {
        (module, node.attr)
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr[0] == "_" and node.attr[-1] != "_"
    }
    defined = {
        (module, node.name if isinstance(node, ast.FunctionDef) else node.attr)
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef)
        or (isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store))
    }
    of_the_standard_library = {("errors", "_getframe"), ("scheduling.tasks", "_processes")}
    assert used - defined == of_the_standard_library
