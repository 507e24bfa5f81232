"""The one place where quantile curves are mixed in time.

A model gives a few curves at each place, its anchors, and

    Q(τ | year, place) = Σ weight(year, anchor) · curve(τ | anchor, place).

Within the period the weights are never negative and sum to one, so quantiles cannot cross. They are
a table in the posterior file, and the browser is sent them too, so nothing else knows their form.
"""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

DECADE = 9
"""From the first to the last of ten years."""
FEWEST_YEARS_FOR_A_TREND = 6
"""With data. In fewer, a run of good or bad summers passes for one."""
# Past the data a narrowing spread would cross; it may shrink to this share of the nearest end's.
_NARROWEST_EXTRAPOLATION = 0.5
_MOST_ANCHORS = 30


@dataclass(frozen=True, eq=False)
class TimeBasis:
    first: float
    last: float
    nodes: np.ndarray
    """Increasing years. Between and beyond them the weights are linear."""
    table: np.ndarray
    """The weights, shaped (node, anchor)."""

    @classmethod
    def straight(cls, first: float, last: float) -> "TimeBasis":
        """That of Das & Ghosal: one anchor at each end of the period."""
        return cls(first, last, np.array([first, last], float), np.eye(2))

    @classmethod
    def from_arrays(cls, period: tuple[float, float], constants: xr.Dataset) -> "TimeBasis":
        nodes, table = constants["time_node"].values, constants["time_weight"].values
        is_sound = (np.diff(nodes) > 0).all() and np.allclose(table.sum(axis=1), 1)
        if not is_sound or len(nodes) < 2 or table.shape[1] > _MOST_ANCHORS:
            raise ValueError("no fit has such weights in time")
        return cls(*period, nodes, table)

    def to_arrays(self) -> dict[str, tuple]:
        return {"time_node": ("node", self.nodes), "time_weight": (("node", "anchor"), self.table)}

    @property
    def bends(self) -> bool:
        return len(self.nodes) > 2

    @property
    def bends_past_a_decade(self) -> bool:
        """Whether the last ten years have a slope of their own, apart from the whole period's."""
        return self.bends and self.last - self.first > DECADE

    def weights(self, year: ArrayLike) -> np.ndarray:
        """The weight of each anchor, shaped (..., anchor)."""
        year, nodes = np.asarray(year, float), self.nodes
        before = np.clip(nodes.searchsorted(year, "right") - 1, 0, len(nodes) - 2)
        share = ((year - nodes[before]) / (nodes[before + 1] - nodes[before]))[..., None]
        return (1 - share) * self.table[before] + share * self.table[before + 1]

    def window(self, year: ArrayLike, since: ArrayLike | None = None) -> tuple[np.ndarray, ...]:
        """The first and last year of a slope.

        Without ``since`` it is the ten years that end at ``year``, moved to lie inside the period.
        A straight trend has one slope, which is spoken of as that of the whole period.
        """
        if since is not None:
            return np.broadcast_arrays(np.asarray(since, float), np.asarray(year, float))
        length = min(DECADE, self.last - self.first) if self.bends else self.last - self.first
        end = np.clip(np.asarray(year, float), self.first + length, self.last)
        return end - length, end

    def slope_weights(self, since: ArrayLike, year: ArrayLike) -> np.ndarray:
        """The weights that give the mean change a year from ``since`` to ``year``."""
        return (self.weights(year) - self.weights(since)) / np.subtract(year, since)[..., None]

    def extrapolates(self, year: ArrayLike) -> np.ndarray:
        return np.less(year, self.first) | np.greater(year, self.last)

    def needed_for(self, *years: ArrayLike) -> tuple[np.ndarray, "TimeBasis"]:
        """The anchors that those years depend on, and this basis for them alone."""
        asked = np.concatenate([np.ravel(each) for each in years])
        weights = self.weights(np.append(asked, np.clip(asked, self.first, self.last)))
        anchors = np.flatnonzero(weights.any(axis=0) | (not self.bends))
        return anchors, replace(self, table=self.table[:, anchors])

    def curves(self, anchors: np.ndarray, year: ArrayLike) -> np.ndarray:
        """Increasing coefficients in ``year``, from those shaped (..., anchor, coefficient)."""
        mixed = _mix(anchors, self.weights(year))
        if not self.extrapolates(year).any():
            return mixed
        nearest = _mix(anchors, self.weights(np.clip(year, self.first, self.last)))
        shortfall = np.maximum(_NARROWEST_EXTRAPOLATION * np.diff(nearest) - np.diff(mixed), 0)
        lift = np.concatenate([np.zeros_like(mixed[..., :1]), shortfall.cumsum(axis=-1)], axis=-1)
        # The curve is widened about its middle, so that the median keeps to its course.
        size = lift.shape[-1]
        return mixed + lift - (lift[..., [(size - 1) // 2]] + lift[..., [size // 2]]) / 2

    def slopes(self, anchors: np.ndarray, since: ArrayLike, year: ArrayLike) -> np.ndarray:
        """The mean change of each coefficient in a year."""
        return _mix(anchors, self.slope_weights(since, year))


def _mix(anchors: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Σ weight · anchor, as differences from the first, which keeps single precision accurate."""
    weights = weights.astype(anchors.dtype)[..., None]
    first = anchors[..., 0, :]
    mixed = weights.sum(axis=-2) * first
    for index in range(1, anchors.shape[-2]):
        if weights[..., index, :].any():
            mixed += weights[..., index, :] * (anchors[..., index, :] - first)
    return mixed
