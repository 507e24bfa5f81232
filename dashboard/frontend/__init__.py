"""All JavaScript, CSS and HTML. Users need no build step: scripts are joined as they are served."""

import re
from pathlib import Path

FOLDER = Path(__file__).parent
_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]+)";\n', re.MULTILINE)


def read(*names: str) -> str:
    """Those files, joined."""
    return "\n".join((FOLDER / name).read_text(encoding="utf-8") for name in names)


def script(*names: str) -> str:
    """One module: ``dom.js``, then those files, each after the ones that it imports."""
    joined: dict[Path, str] = {}

    def add(path: Path) -> None:
        text = path.read_text(encoding="utf-8")
        for name in _IMPORT.findall(text):
            add((path.parent / name).resolve())
        joined.setdefault(path, _IMPORT.sub("", text))

    for name in ("widgets/dom.js", *names):
        add((FOLDER / name).resolve())
    return "\n".join(joined.values())
