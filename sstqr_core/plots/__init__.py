"""A posterior's map and charts, as HoloViews and GeoViews objects for Bokeh or Matplotlib.

Only the names in ``__all__`` are public. The others in ``__init__.pyi`` are the layers that those
are made of, from which the page, the exports and the studies make their own figures.
"""

import lazy_loader

__all__ = ["history", "map", "quantile_curve"]
__getattr__ = lazy_loader.attach_stub(__name__, __file__)[0]


def __dir__() -> list[str]:
    return __all__
