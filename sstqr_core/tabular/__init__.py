"""Private. Bytes to a table of text, and a table back to bytes. It knows nothing of ozone.

``opening.open_tables`` leads a file through these steps, guided by the caller's ``hints``:

1. ``unpacking`` streams each file out of any zip or gzip.
2. ``containers`` tells by content whether it is text, JSON, Parquet, ``nasa_ames`` or one of the
   ``workbooks``.
3. ``text`` decodes the lines, and ``splitting`` finds their header and separator. The result is an
   `UnreadTable`, whose titles let the caller choose which columns to load.
4. ``splitting`` cuts the rows into cells, by way of ``blocks`` where a file is large and regular.
5. ``cells`` holds them as a `LoadedTable`, which gives text or numbers and names the line at fault.

``limits`` bounds the size at every step. ``writing`` goes the other way, from a DataFrame to CSV.
"""

import lazy_loader

# The door's names are listed in __init__.pyi. Each is imported when first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
