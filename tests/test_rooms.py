"""Imports run one way: a room may import only from the floors below its own."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import rankss

PACKAGE = Path(rankss.__file__).parent
FLOORS = [
    "__init__ __main__",
    "cli",
    "_command app",
    "_app",
    "_grid _two_way _typed hmisc",
    "_design",
    "_report",
    "plot _search",
    "_simulation",
    "_wording _data",
    "_sizing",
    "_analysis bounds effects",
    "_outcomes",
    "_model classical",
    "formulas _files",
    "_input _display",
    "_base _errors _messages _version",
]
DEPTH = {room: depth for depth, floor in enumerate(FLOORS) for room in floor.split()}
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))


def imported_rooms(module):
    """Every room that the module imports, at any depth of its code."""
    package = ".".join(["rankss", *module.parts[:-1]])
    for node in ast.walk(ast.parse((PACKAGE / module).read_text(encoding="utf-8"))):
        names = []
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{source}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names = [f"{alias.name}.__init__" for alias in node.names]
        yield from (name.split(".")[1] for name in names if name.startswith("rankss."))


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_imports_run_downwards(module):
    room = module.parts[0].removesuffix(".py")
    others = set(imported_rooms(module)) - {room}
    assert [other for other in others if DEPTH.get(other, 0) <= DEPTH[room]] == []
