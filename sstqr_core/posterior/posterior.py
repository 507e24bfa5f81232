"""A fitted model, and the questions that it answers."""

import copy
import json
import warnings
from collections.abc import Callable, Sequence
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
from sstqr_core.posterior.design_values import design_value_table
from sstqr_core.posterior.points import Monitors, Points, Sites, locate, points_over
from sstqr_core.posterior.prediction import predict_table
from sstqr_core.posterior.surface import Reading, Surface

_DRAWS_AT_ONCE = 100_000


class Posterior:
    """Draws of Q(τ | year, place), from `fit` or `open_posterior`.

    Answers are DataArrays with the dimensions ``chain`` and ``draw``, then ``point``, ``year``
    and ``tau`` for each that was given as a list. Points outside the study region get NaN, and
    years outside the period are extrapolated; each brings an `SSTQRWarning`. With no
    ``year``, the last is meant.

    τ has three readings. By default it ranges over weather and local siting, at a spot with no
    monitor. With ``weather=True`` that year's weather is known, which leaves only the siting.
    With ``site``, in place of ``lon`` and ``lat``, that monitor's own offset is known.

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
        self._monitors = Monitors(self.observations, self.years)
        self._areas: dict[tuple[str | None, int | None], np.ndarray] = {}
        draws = tree["posterior"].to_dataset()
        self._shape = (draws.sizes["chain"], draws.sizes["draw"])
        self._points_at_once = max(1, _DRAWS_AT_ONCE // int(np.prod(self._shape)))
        self._surface: Surface = model_named(self.model).load_surface(
            draws, tree["constant_data"].to_dataset()
        )

    def __repr__(self) -> str:
        return f"<Posterior: {self.title}; {self.model} model, {np.prod(self._shape)} draws>"

    @property
    def title(self) -> str:
        """Region, metric and years in one line."""
        return storage.title_of(self._tree.attrs)

    @property
    def diagnostics(self) -> pd.DataFrame | None:
        """R-hat and effective sample size of the mapped quantities; None without chains."""
        rows = json.loads(self._tree.attrs["convergence"])
        return pd.DataFrame(rows).set_index("quantity").astype(float) if rows else None

    @property
    def aic(self) -> pd.DataFrame | None:
        """For the paper's model, the maximum log-likelihood and AIC by number of intervals."""
        constants = self._tree["constant_data"].to_dataset()
        names = ["maximum_log_likelihood", "aic"]
        return constants[names].to_dataframe() if "aic" in constants else None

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
        twin._monitors = Monitors(twin.observations, self.years)
        return twin

    @property
    def has_bands(self) -> bool:
        """False for a point estimate, which has one draw and no measure of its own uncertainty."""
        return self._shape != (1, 1)

    @property
    def has_readings(self) -> bool:
        """Whether the model can give a year's own weather, and a monitor's own offset."""
        return self._surface.has_readings

    def quantile(
        self,
        lon: ArrayLike | None = None,
        lat: ArrayLike | None = None,
        year: ArrayLike | None = None,
        tau: ArrayLike = 0.5,
        *,
        weather: bool = False,
        site: Sites | None = None,
    ) -> xr.DataArray:
        """The level, in ppb, that a share ``tau`` of yearly values stays at or below."""
        levels, years = checks.quantile_levels(tau), self._checked_years(year)
        points = locate(self, lon, lat, site)
        values = self._curves(points, years, weather) @ self._weights(levels)
        return self._labelled(values, "quantile", self.unit, points, year=years, tau=levels)

    def slope(
        self,
        lon: ArrayLike | None = None,
        lat: ArrayLike | None = None,
        tau: ArrayLike = 0.5,
        *,
        site: Sites | None = None,
    ) -> xr.DataArray:
        """The change of that level in ppb a year. Weather is no part of a trend."""
        levels, points = checks.quantile_levels(tau), locate(self, lon, lat, site)
        values = self._slopes(self._ends(points), levels)
        return self._labelled(values, "slope", f"{self.unit}/year", points, tau=levels)

    def decline_probability(
        self,
        lon: ArrayLike | None = None,
        lat: ArrayLike | None = None,
        tau: ArrayLike = 0.5,
        *,
        site: Sites | None = None,
    ) -> xr.DataArray:
        """The posterior probability that the slope is negative."""
        if not self.has_bands:
            raise SSTQRError("A point estimate has no probabilities. Fit a Bayesian model.")
        slopes = self.slope(lon, lat, tau, site=site)
        share = (slopes < 0).where(slopes.notnull()).mean(["chain", "draw"], keep_attrs=False)
        return share.rename("decline_probability")

    def threshold_quantile(
        self,
        lon: ArrayLike | None = None,
        lat: ArrayLike | None = None,
        year: ArrayLike | None = None,
        threshold: float = 70,
        *,
        weather: bool = False,
        site: Sites | None = None,
    ) -> xr.DataArray:
        """The chance that the year's value is at or below ``threshold`` ppb. High is good."""
        level, years = checks.threshold_level(threshold), self._checked_years(year)
        points = locate(self, lon, lat, site)
        values = self._surface.curve.cdf(self._curves(points, years, weather), level)
        return self._labelled(values, "threshold_quantile", "1", points, year=years)

    def area_average(
        self,
        region: str | None = None,
        year: ArrayLike | None = None,
        tau: ArrayLike = 0.5,
        *,
        weather: bool = False,
    ) -> xr.Dataset:
        """Draws of ``level`` and ``slope``, averaged over a named region or the whole map."""
        levels, years = checks.quantile_levels(tau), self._checked_years(year)
        trend = self._area_ends(region, None)
        curves = self._mix(lambda known: self._area_ends(region, known), years, weather)
        level, slope = curves @ self._weights(levels), self._slopes(trend, levels)
        return xr.Dataset(
            {
                "level": self._labelled(level, "level", self.unit, None, year=years, tau=levels),
                "slope": self._labelled(slope, "slope", f"{self.unit}/year", None, tau=levels),
            }
        )

    def design_values(self, site: Sites | None = None, *, standard: int = 70) -> pd.DataFrame:
        """The chance that monitors meet the standard, in the last year and the next three.

        One row a monitor and year: ``chance``; the median ``design_value`` with its 90%
        ``lower`` and ``upper``; the ``measured_years`` among its three; and ``extrapolated``.
        It is an estimate, not a legal finding of attainment.
        """
        return design_value_table(self, site, standard)

    def predict(
        self,
        points: pd.DataFrame,
        *,
        tau: float | Sequence[float] = (0.05, 0.5, 0.95),
        threshold: float | None = None,
        weather: bool = False,
    ) -> pd.DataFrame:
        """The table that ``sstqr predict`` prints, for the columns lon, lat, year and any site."""
        return predict_table(self, points, tau, threshold, weather)

    def _time(self, year: ArrayLike) -> np.ndarray:
        return (np.asarray(year, float) - self.period[0]) / (self.period[1] - self.period[0])

    def _checked_years(self, year: ArrayLike | None) -> np.ndarray:
        years = checks.years_near(self.period[1] if year is None else year, self.period)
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

    def _weather_year(self, year: float) -> int:
        if not self.has_readings:
            raise SSTQRError(
                f"The {self.model} model has no yearly weather. Ask for the trend, or fit the "
                "calibrated model."
            )
        if int(np.floor(year)) not in self.years:
            raise SSTQRError(
                f"The weather of {year:g} is unknown: there were data only for "
                f"{', '.join(map(str, self.years))}. Ask for the trend instead."
            )
        return int(np.floor(year))

    def _ends(self, points: Points, weather_year: int | None = None) -> np.ndarray:
        """Coefficients shaped (point, draw, end, coefficient); NaN outside the region."""
        ends = np.full((len(points), np.prod(self._shape), 2, self._surface.curve.size), np.nan)
        for at_monitor in (False, True):
            chosen = points.inside & ((points.site != "") == at_monitor)
            if chosen.any():
                history = self._monitors.history(points.site[chosen]) if at_monitor else None
                reading = Reading(weather_year, history)
                ends[chosen] = self._surface.ends(points.xy[chosen], reading)
        return ends

    def _area_ends(self, region: str | None, weather_year: int | None) -> np.ndarray:
        """The average of `_ends` over a region. It is small and slow to make, so it is kept."""
        if (key := (region, weather_year)) not in self._areas:
            points = points_over(self, region)
            parts = points.batches(self._points_at_once)
            total = sum(self._ends(part, weather_year).sum(axis=0) for _, part in parts)
            self._areas[key] = np.asarray(total)[None] / len(points)
        return self._areas[key]

    def _curves(self, points: Points, years: np.ndarray, weather: bool) -> np.ndarray:
        return self._mix(lambda known: self._ends(points, known), years, weather)

    def _mix(
        self, ends: Callable[[int | None], np.ndarray], years: np.ndarray, weather: bool
    ) -> np.ndarray:
        """Coefficients shaped (point, draw, year, coefficient)."""
        if weather:
            given = np.stack([ends(self._weather_year(year)) for year in years.ravel()], axis=2)
        else:
            given = ends(None)[:, :, None]
        return curves_at(given, self._time(years.ravel()))

    def _weights(self, levels: np.ndarray) -> np.ndarray:
        return self._surface.curve.weights(levels.ravel()).T

    def _slopes(self, ends: np.ndarray, levels: np.ndarray) -> np.ndarray:
        change = (ends[..., 1, :] - ends[..., 0, :]) @ self._weights(levels)
        return change / (self.period[1] - self.period[0])

    def _labelled(
        self, values: np.ndarray, name: str, unit: str, points: Points | None, **axes: np.ndarray
    ) -> xr.DataArray:
        coords: dict[str, Any] = {
            "chain": np.arange(self._shape[0]),
            "draw": np.arange(self._shape[1]),
            **{axis: labels.ravel() for axis, labels in axes.items()},
        }
        if points is not None:
            coords |= {"lon": ("point", points.lon), "lat": ("point", points.lat)}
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
        single = [axis for axis, given in axes.items() if given.ndim == 0]
        return array.squeeze(single + ["point"] * (points is None or points.is_single))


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
