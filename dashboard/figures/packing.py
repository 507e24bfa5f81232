"""Values as the JSON that ``frontend/wire/unpack.js`` reads."""

import json
import zlib
from base64 import b64encode
from typing import Any

import numpy as np

_FEWEST_DEFLATED = 256


def packed(values: Any) -> str:
    """It holds no "<", so that no name can end the script element that it may stand in."""
    text = json.dumps(values, allow_nan=False, default=_plain, separators=(",", ":"))
    return text.replace("<", "\\u003c")


def _plain(value: np.ndarray | np.generic) -> Any:
    is_whole = value.dtype.kind in "iub"
    if value.size < _FEWEST_DEFLATED and value.ndim < 2 and np.isfinite(value).all():
        return (value if is_whole else value.astype(float).round(5)).tolist()
    kind = {"uint8": "u1", "uint16": "u2"}.get(value.dtype.name, "f4")
    deflated = zlib.compress(value.astype(f"<{kind}").tobytes(), 1 if kind == "f4" else 6)
    return {"deflated": b64encode(deflated).decode(), "kind": kind}
