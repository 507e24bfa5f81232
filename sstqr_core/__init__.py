"""Bayesian spatio-temporal quantile regression for ozone.

The names in ``__all__``, their arguments, the members of `Posterior` without an underscore and the
names in ``plots.__all__`` keep working in later releases. All else is private, and may change.
"""

import lazy_loader

# The names are listed in __init__.pyi. Each is imported when first used, so that `sstqr --help`
# does not wait for NumPy, nor a fit for the drawing libraries.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
