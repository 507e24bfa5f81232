"""Many similar maps as a few layers of whole numbers, small enough to send to a browser."""

from bisect import bisect_left
from typing import Any

import numpy as np


def factored(values: np.ndarray, tolerance: float) -> dict[str, Any]:
    """Values (cell, ...) to within about ``tolerance``, as ``frontend/map/mixer.js`` reads them.

    The layers are their leading principal components. Each is near ``low + step * packed``, and
    its ``loadings`` are its share in each of the maps.
    """
    table = values.reshape(len(values), -1).astype(float)
    loadings = np.linalg.eigh(table.T @ table)[1].T[::-1].copy()
    scores = loadings @ table.T

    def is_enough(count: int) -> bool:
        rest = loadings[count:].T.astype(np.float32) @ scores[count:].astype(np.float32)
        return bool(np.abs(rest).max() <= tolerance)

    layers = []
    for index in range(bisect_left(range(len(scores)), True, lo=1, key=is_enough)):
        low, step = scores[index].min(), max(tolerance / 2, np.ptp(scores[index]) / 65_535)
        whole = np.rint((scores[index] - low) / step)
        layers.append(
            {
                "packed": whole.astype("u1" if whole.max() < 256 else "<u2"),
                "low": float(low),
                "step": float(step),
                "loadings": loadings[index].round(9).tolist(),
            }
        )
    return {"layers": layers, "cells": len(table)}
