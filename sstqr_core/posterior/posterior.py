"""A fitted model, and the questions that it answers."""

import copy
import json
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError, SSTQRWarning
from sstqr_core.files import PathLike
from sstqr_core.metrics import metric_named
from sstqr_core.models.registry import model_named
from sstqr_core.posterior import checks, storage
from sstqr_core.posterior.curves import curves_at
from sstqr_core.posterior.prediction import predict_table
from sstqr_core.posterior.surface import Surface


class Posterior:
    """Draws of Q(τ | year, place), from `fit` or `open_posterior`.

    Answers are DataArrays with the dimensions ``chain`` and ``draw``, then ``point``, ``year``
    and ``tau`` for each that was given as a list. Points outside the study region get NaN, and
    years outside the period are extrapolated; each brings an `SSTQRWarning`.

    Attributes
    ----------
    model, metric, unit, source : str
    simulated : bool
        Whether the observations were simulated.
    period : tuple of float
        The first and last year.
    years : tuple of int
        The years that had data.
    cautions : list of str
        What a reader of any result should be told.
    observations : pandas.DataFrame or None
    """

    def __init__(self, tree: xr.DataTree) -> None:
        attributes = tree.attrs
        self._tree = tree
        self.model: str = attributes["model"]
        self.metric: str = metric_named(attributes["metric"]).name
        self.unit: str = attributes["unit"]
        self.source: str = attributes["source"]
        self.simulated = bool(attributes["simulated"])
        self.period = (float(attributes["first_year"]), float(attributes["last_year"]))
        self.years: tuple[int, ...] = tuple(json.loads(attributes["years"]))
        self.cautions: list[str] = json.loads(attributes["cautions"])
        self.region = storage.region_from_tree(tree)
        self.observations = storage.rows_from_tree(tree)
        draws = tree["posterior"].to_dataset()
        self._shape = (draws.sizes["chain"], draws.sizes["draw"])
        self._surface: Surface = model_named(self.model).load_surface(
            draws, tree["constant_data"].to_dataset()
        )

    def __repr__(self) -> str:
        return f"<Posterior: {self.title}; {self.model} model, {np.prod(self._shape)} draws>"

    @property
    def title(self) -> str:
        """Region, metric and years in one line."""
        first, last = self.years[0], self.years[-1]
        sparse = len(self.years) <= 4 and len(self.years) <= last - first
        years = ", ".join(map(str, self.years)) if sparse else f"{first}–{last}"
        title = f"{self.region.label}, {metric_named(self.metric).label}, {years}"
        return f"Simulated: {title}" if self.simulated else title

    @property
    def diagnostics(self) -> pd.DataFrame | None:
        """R-hat and effective sample size of the mapped quantities; None without chains."""
        rows = json.loads(self._tree.attrs["convergence"])
        return pd.DataFrame(rows).set_index("quantity").astype(float) if rows else None

    def save(self, path: PathLike) -> None:
        """Write a NetCDF-4 file. An earlier file of that name is replaced only on success."""
        storage.write_tree(self._tree, path)

    def with_observations(self, observations: pd.DataFrame) -> "Posterior":
        """The same fit, beside those ``observations`` that lie in its region. Nothing is refit."""
        metric = observations.attrs.get("metric", self.metric)
        if metric != self.metric:
            raise SSTQRError(
                f"These observations are of {metric}, but the posterior is of {self.metric}. "
                f"Read them with --metric {self.metric}."
            )
        inside = self.region.selects(observations.site, observations.lon, observations.lat)
        if not inside.any():
            raise SSTQRError(f"None of these observations is in the region ({self.region.label}).")
        twin = copy.copy(self)
        twin.observations = observations[inside].reset_index(drop=True)
        return twin

    def quantile(
        self, lon: ArrayLike, lat: ArrayLike, year: ArrayLike, tau: ArrayLike
    ) -> xr.DataArray:
        """The level, in ppb, that a share ``tau`` of yearly values stays at or below."""
        levels, years = checks.quantile_levels(tau), self._checked_years(year)
        values = self._curves(lon, lat, years) @ self._surface.curve.weights(levels.ravel()).T
        return self._labelled(values, "quantile", self.unit, lon, lat, year=years, tau=levels)

    def slope(self, lon: ArrayLike, lat: ArrayLike, tau: ArrayLike) -> xr.DataArray:
        """The change of that level in ppb a year."""
        levels = checks.quantile_levels(tau)
        values = self._slopes(self._ends(lon, lat), levels.ravel())
        return self._labelled(values, "slope", f"{self.unit}/year", lon, lat, tau=levels)

    def threshold_quantile(
        self, lon: ArrayLike, lat: ArrayLike, year: ArrayLike, threshold: float
    ) -> xr.DataArray:
        """The chance that the year's value is at or below ``threshold`` ppb. High is good."""
        level, years = checks.threshold_level(threshold), self._checked_years(year)
        values = self._surface.curve.cdf(self._curves(lon, lat, years), level)
        return self._labelled(values, "threshold_quantile", "1", lon, lat, year=years)

    def predict(
        self,
        points: pd.DataFrame,
        *,
        tau: float | Sequence[float] = (0.05, 0.5, 0.95),
        threshold: float | None = None,
    ) -> pd.DataFrame:
        """The table that ``sstqr predict`` prints, for the columns lon, lat and year."""
        return predict_table(self, points, tau, threshold)

    def _time(self, year: ArrayLike) -> np.ndarray:
        return (np.asarray(year, float) - self.period[0]) / (self.period[1] - self.period[0])

    def _checked_years(self, year: ArrayLike) -> np.ndarray:
        years = checks.years_near(year, self.period)
        beyond = np.unique(years[(years < self.period[0]) | (years > self.period[1])])
        if beyond.size:
            listed = ", ".join(f"{each:g}" for each in beyond[:5]) + ", …" * (beyond.size > 5)
            warnings.warn(
                f"Extrapolation: the fit covers {self.period[0]:g}-{self.period[1]:g}, so results "
                f"for {listed} assume that its straight line goes on.",
                SSTQRWarning,
                stacklevel=3,
            )
        return years

    def _inside(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        inside = self.region.contains(lon, lat)
        if not inside.all():
            first = np.argmin(inside)
            warnings.warn(
                f"{(~inside).sum():,} of {inside.size:,} points lie outside the study region "
                f"({self.region.label}) and get no values; the first is at "
                f"lon {lon[first]:g}, lat {lat[first]:g}.",
                SSTQRWarning,
                stacklevel=4,
            )
        return inside

    def _ends(self, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        lons, lats = (part.ravel() for part in checks.positions(lon, lat))
        inside = self._inside(lons, lats)
        ends = np.full((len(lons), np.prod(self._shape), 2, self._surface.curve.size), np.nan)
        if inside.any():
            xy = self.region.projection.points(lons[inside], lats[inside])
            ends[inside] = self._surface.ends(xy)
        return ends

    def _curves(self, lon: ArrayLike, lat: ArrayLike, years: np.ndarray) -> np.ndarray:
        """Coefficients shaped (point, draw, year, coefficient)."""
        return curves_at(self._ends(lon, lat)[:, :, None], self._time(years.ravel()))

    def _slopes(self, ends: np.ndarray, levels: np.ndarray) -> np.ndarray:
        change = (ends[..., 1, :] - ends[..., 0, :]) @ self._surface.curve.weights(levels).T
        return change / (self.period[1] - self.period[0])

    def _labelled(
        self,
        values: np.ndarray,
        name: str,
        unit: str,
        lon: ArrayLike,
        lat: ArrayLike,
        **axes: np.ndarray,
    ) -> xr.DataArray:
        lons, lats = checks.positions(lon, lat)
        coords: dict[str, Any] = {
            "chain": np.arange(self._shape[0]),
            "draw": np.arange(self._shape[1]),
            "lon": ("point", lons.ravel()),
            "lat": ("point", lats.ravel()),
            **{axis: labels.ravel() for axis, labels in axes.items()},
        }
        if "year" in axes:
            time = self._time(coords["year"])
            coords["extrapolated"] = ("year", (time < 0) | (time > 1))
        by_draw = np.moveaxis(values, 1, 0)
        array = xr.DataArray(
            by_draw.reshape(self._shape + by_draw.shape[1:]),
            dims=("chain", "draw", "point", *axes),
            coords=coords,
            name=name,
            attrs={"units": unit},
        )
        single = [axis for axis, given in {"point": lons, **axes}.items() if given.ndim == 0]
        return array.squeeze(single)


def open_posterior(path: PathLike) -> Posterior:
    """Open a file written by `Posterior.save` or ``sstqr fit``."""
    tree = storage.read_tree(path)
    try:
        posterior = Posterior(tree)
        centre = np.reshape(posterior.region.bounds, (2, 2)).mean(axis=0, keepdims=True)
        is_sound = np.isfinite(posterior._surface.ends(centre)).all()
    except SSTQRError as error:
        raise SSTQRError(f"{path}: {error}") from error
    except Exception as error:  # Any missing or misshapen part of the file ends up here.
        raise storage.damaged(path) from error
    if not is_sound or not posterior.period[0] < posterior.period[1]:
        raise storage.damaged(path)
    return posterior
