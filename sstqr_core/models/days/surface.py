"""The curve of a season's days at any place, with all that is unknown about that very spot."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import xarray as xr

from sstqr_core.models.calibrated.effects import DrawnEffects
from sstqr_core.models.calibrated.shape import CURVE
from sstqr_core.models.calibrated.simulation_smoother import READINGS
from sstqr_core.models.days.curves import keep_rising, season_curves
from sstqr_core.models.days.modes import Modes
from sstqr_core.models.days.siting import SpotPicks, normal_sets, shaped
from sstqr_core.models.surface import TREND, Reading, Surface


class DaysSurface(Surface):
    """Here τ ranges over days alone. So siting, and a season's noise, are drawn like the fields."""

    curve = CURVE
    has_readings = True

    def __init__(self, posterior: xr.Dataset, constants: xr.Dataset) -> None:
        self._modes, self._count = Modes.from_arrays(constants), posterior.sizes["draw"]
        self._effects = [
            DrawnEffects(posterior.isel(mode=mode), constants.isel(mode=mode))
            for mode in range(len(self._modes.shapes))
        ]

    def anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        design, history = self._effects[0].design(xy), reading.history
        spots = SpotPicks(xy, alike=reading.shares_siting)
        measured = self._modes.scores(season_curves(history.days if history else ()))
        scores = []
        for mode, effects in enumerate(self._effects):
            score = effects.location(design, effects.draws, reading)
            if history is None:
                scale = np.exp(effects.field(design, "log_offset_scale"))
                score += spots.take(self._sitings[mode][reading.anchors], scale)
            else:
                # Another seed for each mode, or their draws would rise and fall together.
                own = replace(history, value=measured[mode], seeds=history.seeds + mode)
                score += effects.monitor_effect(design, own)[reading.anchors]
            scores.append(score)
        if reading.year is not None:
            seasons = SpotPicks(xy, reading.year, alike=reading.shares_siting)
            for score, effects, noise in zip(scores, self._effects, self._noises, strict=True):
                score += seasons.take(noise, effects.noise_scale(design, reading.year))
        return self._curves(scores)

    def mean_anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        design = self._effects[0].design(xy)
        scores = [effects.location(design, effects.means, reading) for effects in self._effects]
        return self._curves(scores)[:, 0]

    def _curves(self, scores: list[np.ndarray]) -> np.ndarray:
        """(point, draw, anchor, coefficient), from each mode's (anchor, point, draw)."""
        modes, stacked = self._modes, np.stack(scores, axis=-1, dtype=np.float32)
        curves = stacked.reshape(-1, len(scores)) @ modes.shapes.astype(np.float32)
        curves = curves.reshape(*stacked.shape[:-1], CURVE.size)
        curves += modes.mean.astype(np.float32)
        return keep_rising(curves, modes.least_steps).transpose(1, 2, 0, 3)

    @cached_property
    def _sitings(self) -> list[np.ndarray]:
        """For each mode: a new monitor's offset, drift and bends, shaped (anchor, set, draw).

        Offsets are not normal: a busy road takes far more ozone away than any spot adds.
        """
        sitings = []
        for mode, effects in enumerate(self._effects):
            multiples = normal_sets(1 + mode, effects.bends.shape[1] + 2, self._count)
            multiples[..., -1] = shaped(multiples[..., -1], _shape(effects, "weather"))
            sitings.append(effects.own_course(multiples).astype(np.float32, order="C"))
        return sitings

    @cached_property
    def _noises(self) -> np.ndarray:
        """A season's own noise, shaped (mode, set, draw)."""
        noises = np.ascontiguousarray(normal_sets(0, len(self._effects), self._count).T)
        for noise, effects in zip(noises, self._effects, strict=True):
            noise[:] = shaped(noise, _shape(effects, "monitor and weather"))
        return noises


def _shape(effects: DrawnEffects, reading: str) -> np.ndarray:
    """Of the residuals that are left when what ``reading`` names is known."""
    return effects.draws["shape"][READINGS.index(reading)].mean(axis=-1)


def load_surface(posterior: xr.Dataset, constant_data: xr.Dataset) -> Surface:
    return DaysSurface(posterior, constant_data)
