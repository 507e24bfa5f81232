"""Bokeh figures made from the library's layers, for the served page and the offline one.

HoloViews renders each layer once, and each figure gets a copy of the glyph, which takes a small
part of the time. Nothing here needs Panel.
"""
