"""Copies of the glyphs that HoloViews has rendered."""

from typing import Any

from bokeh.models import ColumnDataSource
from bokeh.models.renderers.glyph_renderer import GlyphRenderer


def copy_of(glyph: Any, **changes: Any) -> Any:
    """Bokeh's own ``clone`` spells out every default, which is slow to make and to send."""
    return type(glyph)(**glyph.properties_with_values(include_defaults=False) | changes)


def empty_source(*columns: str, **properties: Any) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, syncable=False, **properties)


def renderers(source: ColumnDataSource, **glyphs: Any) -> dict[str, Any]:
    return {name: GlyphRenderer(data_source=source, glyph=glyph) for name, glyph in glyphs.items()}


def themed(model: Any, **roles: str) -> Any:
    """The browser gives each of these properties the colour of that role in the theme."""
    model.tags = [f"{name}:{role}" for name, role in roles.items()]
    return model
