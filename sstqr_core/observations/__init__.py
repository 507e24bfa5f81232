"""Files of ozone in, one tidy table of sites and years out. ``reading`` leads the way:

1. ``request`` checks the caller's options.
2. ``sources`` opens each file through `sstqr_core.tabular`, and has its layout recognised.
3. ``layouts/`` reads each table, using ``columns/`` for what titles and cells mean, and
   ``refusals`` for what it cannot give.
4. ``daily/`` makes days of hours and years of days, where the rows are not yet yearly.
5. ``site_years`` merges instruments and files, so that each site and year is counted once.

All along, ``account`` counts what became of each row and ``caveats`` marks the doubtful ones.
``understanding`` tells what each table was taken for, and ``basis`` keeps unlike means apart.
``points`` reads the places to predict at, and ``downloads/`` fetches EPA's files.
"""

import lazy_loader

# The door's names are listed in __init__.pyi. Each is imported when first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
