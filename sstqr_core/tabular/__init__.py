"""Private. Bytes to a table of text, and a table back to bytes. It knows nothing of ozone."""

import lazy_loader

# The door's names are listed in __init__.pyi. Each is imported when first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
