"""Files in, one tidy table out.

``unpacking`` and ``containers`` give tables, ``splitting`` finds their cells, ``sheets`` names the
columns, ``formats`` recognises the layout and reads it, ``days`` makes years of days, ``rules``
applies what all formats share, and ``account`` tells what became of each row.
"""

import lazy_loader

# The door's names are listed in __init__.pyi. Each is imported when first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
