"""Private. Projections, outlines, study regions, the grid of a map and named places."""

import lazy_loader

# The door's names are listed in __init__.pyi. Each is imported when first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
