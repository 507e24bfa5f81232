"""The page's colours, font and style sheets. The maps' own colours are the library's.

The typeface is Inter (SIL Open Font License, in ``page/fonts``), from npm's
@fontsource-variable/inter.
"""

from base64 import b64encode

from dashboard.frontend import FOLDER, bundle, read, style_sheets
from sstqr_core.plots import COLOURS, CONTOUR_COLOUR, VEIL_COLOUR

FONT = "Inter, system-ui, sans-serif"
_LIGHT = {
    **COLOURS,
    "page": "#f3f5f7",
    "rule": "#e2e7eb",
    "track": "#cfd7de",
    "caution": "#6e4a00",
    "caution-fill": "#fdf8ea",
    "good": "#14609e",
    "pin-0": "#b04e09",
    "pin-1": "#7c3aad",
    "pin-2": "#3d7a1f",
    "pin-3": "#c02670",
}
_DARK = {
    "page": "#0f161c",
    "card": "#18222b",
    "ink": "#e8edf1",
    "muted": "#9dabb7",
    "rule": "#29353f",
    "track": "#42515e",
    "accent": "#5cc4d4",
    "limit": "#f4906c",
    "caution": "#f0cf8a",
    "caution-fill": "#2c2717",
    "good": "#8cc4f2",
    "pin-0": "#f9a45c",
    "pin-1": "#c9a0f2",
    "pin-2": "#94d46c",
    "pin-3": "#f78fc0",
}

_FONT_RANGES = {"latin": "U+0000-02FF, U+2000-2215", "greek": "U+0370-03FF"}


def colours(theme: str) -> dict[str, str]:
    """By the names of the CSS variables. ``pin-0`` to ``pin-3`` go with ``State.pins``."""
    return _DARK if theme == "dark" else _LIGHT


def _font_face(subset: str) -> str:
    font = b64encode((FOLDER / f"page/fonts/inter-{subset}-wght-normal.woff2").read_bytes())
    return (
        f"@font-face {{font-family: Inter; font-weight: 100 900; "
        f"unicode-range: {_FONT_RANGES[subset]}; "
        f"src: url(data:font/woff2;base64,{font.decode()});}}"
    )


def variables(theme: str) -> str:
    """CSS declarations, for an element around the views."""
    values = "".join(f"--{name}: {value};" for name, value in colours(theme).items())
    of_the_map = f"--veil: {VEIL_COLOUR}; --contour: {CONTOUR_COLOUR};"
    return f"color-scheme: {theme}; --font: {FONT}; {of_the_map} {values}"


TITLE = "SSTQR: ozone levels and trends"
PAGE_HTML = read("page/page.html")
PAGE_JS = f"""{read("page/connection.js")}
window.sstqr = {bundle("page/page.js")}.start({style_sheets()});"""
LOGIN_TEMPLATE = FOLDER / "page/login.html"
PAGE_CSS = "\n".join(
    [
        *map(_font_face, _FONT_RANGES),
        *(f":root[data-theme={theme}] {{{variables(theme)}}}" for theme in ("light", "dark")),
        read("page/page.css"),
    ]
)
FIGURE_CSS = read("page/figures.css")
