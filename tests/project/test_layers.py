"""The contract of ``docs/architecture.md``. It counts imports inside functions and for types."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from importlib import import_module

import pytest

from sstqr_core.posterior import MAP_KINDS
from tests.project.manual import ROOT

# Within each folder, a part may import only from the lines above its own.
LAYERS = {
    "sstqr_core": [
        "errors compiling",
        "files",
        "tabular geography scheduling",
        "observations models",
        "posterior",
        "plots",
        "studies",
        "cli",
    ],
    "sstqr_core.posterior": [
        "questions",
        "maps storage",
        "observing",
        "areas",
        "posterior",
        "shipped fitting",
        "opening",
    ],
    "dashboard": [
        "settings frontend",
        "data fitting",
        "session",
        "content",
        "figures",
        "export",
        "views",
        "serving notebook",
        "app plugin",
        "cli",
    ],
}
PATHS = [path for package in ("sstqr_core", "dashboard") for path in (ROOT / package).rglob("*.py")]


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


TREES = {name_of(path): ast.parse(path.read_bytes()) for path in PATHS}
DOORS = {
    name_of(path) for path in PATHS if path.stem == "__init__" and name_of(path).count(".") < 2
}
# The module that each name at a door comes from.
BEHIND_DOORS = {
    f"{name_of(path)}.{alias.name}": f"{name_of(path)}.{node.module or alias.name}"
    for path in (ROOT / "sstqr_core").rglob("__init__.pyi")
    for node in ast.parse(path.read_bytes()).body
    for alias in node.names
}


def nodes_in(prefix, kind):
    for module, tree in TREES.items():
        if module.startswith(prefix):
            yield from ((module, node) for node in ast.walk(tree) if isinstance(node, kind))


def imports_of(module):
    """For each name of ours that it imports: the module named, and the one that defines it."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{module} has a relative import"
            for alias in node.names:
                whole = home = f"{getattr(node, 'module', '')}.{alias.name}".strip(".")
                named = whole if whole in TREES else whole.rpartition(".")[0]
                while home not in TREES and home in BEHIND_DOORS:
                    door = BEHIND_DOORS[home]
                    home = f"{door}.{alias.name}" if door in DOORS else door
                if named in TREES:
                    yield named, home if home in TREES else named


@pytest.mark.parametrize("folder", LAYERS)
def test_a_layer_imports_only_from_those_below_it(folder):
    def part(module):
        return module.removeprefix(f"{folder}.").partition(".")[0]

    rank = {name: place for place, line in enumerate(LAYERS[folder]) for name in line.split()}
    inside = {module for module in TREES if module.startswith(f"{folder}.")}
    assert set(rank) == set(map(part, inside))
    upward = [
        f"{module} imports {other}"
        for module in inside
        for _, other in imports_of(module)
        if other in inside
        and part(other) != part(module)
        and rank[part(other)] >= rank[part(module)]
    ]
    assert upward == []


def test_no_modules_import_each_other():
    graph = {name: [home for _, home in imports_of(name)] for name in TREES}
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_the_dashboard_enters_the_library_only_by_its_doors():
    entered = {
        (module, named)
        for module in TREES
        for named, _ in imports_of(module)
        if module.startswith("dashboard") and named.startswith("sstqr_core")
    }
    assert len(entered) > 50
    assert [each for each in entered if each[1] not in DOORS] == []


def test_every_name_at_a_door_is_there():
    for name in BEHIND_DOORS:
        door, _, attribute = name.rpartition(".")
        assert getattr(import_module(door), attribute) is not None


def test_no_folder_is_crowded():
    counts = Counter(path.parent for path in PATHS if path.stem != "__init__")
    assert {folder: count for folder, count in counts.items() if count > 12} == {}


def test_each_class_has_a_name_of_its_own():
    counts = Counter(node.name for _, node in nodes_in("", ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []


def test_no_file_branches_on_the_name_of_a_map():
    tests = [
        f"{module}:{node.lineno}"
        for module, node in nodes_in("", ast.Compare | ast.MatchValue)
        if any(getattr(part, "value", None) in [*MAP_KINDS] for part in ast.walk(node))
    ]
    assert tests == []


def test_views_send_changes_to_the_state_and_store_nothing_in_it():
    stored = [
        f"{module}:{node.lineno}"
        for module, node in nodes_in("dashboard.views", ast.Attribute | ast.Subscript)
        if isinstance(node.ctx, ast.Store) and re.match(r"(\w+\.)?_?state\.", ast.unparse(node))
    ]
    assert stored == []


def test_no_library_module_uses_the_private_members_of_another():
    members = list(nodes_in("sstqr_core", ast.Attribute))
    used = {(module, node.attr) for module, node in members if node.attr[0] == "_" != node.attr[-1]}
    defined = {(module, node.attr) for module, node in members if isinstance(node.ctx, ast.Store)}
    defined |= {(module, node.name) for module, node in nodes_in("sstqr_core", ast.FunctionDef)}
    assert used - defined == {
        ("sstqr_core.errors", "_getframe"),
        ("sstqr_core.scheduling.tasks", "_processes"),
    }
