"""A posterior on a grid.

``rasters`` works out quick maps for the sliders, and ``dataset`` exact ones with their bounds. Each
file in ``kinds`` says what one kind of map shows, in the terms of ``kind`` and ``scale``.
"""
