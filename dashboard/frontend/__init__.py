"""All JavaScript, CSS and HTML. Users need no build step: modules are joined as they are served."""

import json
import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
_IMPORT = re.compile(r'^import \{([^}]*)\} from "(\.[^"]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|const) (\w+))", re.MULTILINE)


def read(*names: str) -> str:
    """Those files, joined."""
    return "\n".join((FOLDER / name).read_text(encoding="utf-8") for name in names)


@cache
def bundle(entry: str) -> str:
    """An expression whose value is what ``entry`` exports. Each module keeps a scope of its own.

    Only named imports, and exported functions and constants, are understood.
    """
    scopes: dict[Path, str] = {}

    def add(path: Path) -> str:
        def imported(line: re.Match[str]) -> str:
            source = add((path.parent / line[2]).resolve())
            return f"const {{{line[1].replace(' as ', ': ')}}} = {source};\n"

        name = "_" + re.sub(r"\W", "_", path.relative_to(FOLDER.resolve()).as_posix())
        if path not in scopes:
            text = _IMPORT.sub(imported, path.read_text(encoding="utf-8"))
            exports = ", ".join(each for _, each in _EXPORT.findall(text))
            body = _EXPORT.sub(r"\1", text)
            scopes[path] = f"const {name} = (() => {{\n{body}return {{ {exports} }};\n}})();\n"
        return name

    last = add((FOLDER / entry).resolve())
    return f'(() => {{\n"use strict";\n{"".join(scopes.values())}return {last};\n}})()'


@cache
def style_sheets() -> str:
    """As JSON, by file name: those that a part can ask for."""
    paths = sorted(path for path in FOLDER.rglob("*.css") if path.name != "page.css")
    names = [path.relative_to(FOLDER).as_posix() for path in paths]
    return json.dumps({name: read(name) for name in names})
