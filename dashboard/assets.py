"""Scripts, styles and markup, which lie beside the module that uses them."""

from pathlib import Path


def beside(module_file: str, *names: str) -> str:
    """Those files, joined."""
    folder = Path(module_file).parent
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def script(module_file: str, *names: str) -> str:
    """One JavaScript module, which can use the helpers of ``dom.js``."""
    return beside(__file__, "widgets/dom.js") + beside(module_file, *names)
