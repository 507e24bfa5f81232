"""Private. Fitting, the questions put to a fit, its maps, and the file that holds it.

``questions`` evaluates the draws on plain arrays, ``maps`` does so for a whole grid, and
``storage`` reads and writes them. `Posterior` puts labels on the answers.
"""

import lazy_loader

# The door's names are listed in __init__.pyi. Each is imported when first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
