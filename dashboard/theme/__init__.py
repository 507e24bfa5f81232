"""Every colour, font and style rule of the page. The maps' own colours are in ``scales``.

The typeface is Inter (SIL Open Font License, in ``fonts/``), from npm's @fontsource-variable/inter.
"""

from base64 import b64encode
from pathlib import Path

_FOLDER = Path(__file__).parent

FONT = "Inter, system-ui, sans-serif"
# Bokeh paints on a canvas and cannot read CSS variables, so both are fed from here.
COLOURS = {
    "page": "#f3f5f7",
    "card": "#ffffff",
    "ink": "#17232e",
    "muted": "#5a6875",
    "rule": "#e2e7eb",
    "track": "#cfd7de",
    "accent": "#0f6b7a",
    "spread": "#6b6fb0",
    "limit": "#b8431f",
    "caution": "#6e4a00",
    "caution-fill": "#fdf8ea",
}

_FONT_RANGES = {"latin": "U+0000-02FF, U+2000-2215", "greek": "U+0370-03FF"}


def _text(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def _font_face(subset: str) -> str:
    font = b64encode((_FOLDER / "fonts" / f"inter-{subset}-wght-normal.woff2").read_bytes())
    return (
        f"@font-face {{font-family: Inter; font-weight: 100 900; "
        f"unicode-range: {_FONT_RANGES[subset]}; "
        f"src: url(data:font/woff2;base64,{font.decode()});}}"
    )


_VARIABLES = "".join(f"--{name}: {value};" for name, value in {**COLOURS, "font": FONT}.items())

PAGE_HTML = _text("page.html")
PAGE_CSS = "\n".join([*map(_font_face, _FONT_RANGES), f":root {{{_VARIABLES}}}", _text("page.css")])
# Panel draws each component in a shadow root, which the page's rules do not reach.
TEXT_CSS = _text("text.css")
WIDGET_CSS = _text("widgets.css")
FIGURE_CSS = _text("figures.css")
