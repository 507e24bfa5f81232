"""Speed and memory, each measured beside a peer in the same run."""

import sys
from typing import Any


def _explain(kind: type[BaseException], error: BaseException, trace: Any) -> None:
    """Whichever benchmark meets a missing extra, say how to get it."""
    package = str(error.name).partition(".")[0] if isinstance(error, ModuleNotFoundError) else None
    if package in ("lightgbm", "playwright"):
        cure = 'In a clone of SSTQR, run: pip install -e ".[benchmark]"'
        print(f"This benchmark needs {package}. {cure}", file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)


sys.excepthook = _explain
