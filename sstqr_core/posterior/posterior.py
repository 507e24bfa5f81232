"""A fitted model, and the questions that it answers."""

import copy
import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.geography import Region
from sstqr_core.metrics import METRICS, metric_named
from sstqr_core.posterior import checks, layout, storage
from sstqr_core.posterior.design_values import design_value_table
from sstqr_core.posterior.draws import Draws
from sstqr_core.posterior.labels import labelled
from sstqr_core.posterior.locating import locate, points_over
from sstqr_core.posterior.points import Monitors, Points, Sites
from sstqr_core.posterior.prediction import predict_table


class Posterior:
    """Draws of Q(τ | year, place), from `fit` or `open_posterior`, never made directly.

    Answers are DataArrays with the dimensions ``chain`` and ``draw``, then ``point``, ``year``
    and ``tau`` for each that was given as a list. Points outside the study region get NaN, and
    years outside the period are extrapolated; each brings an `SSTQRWarning`. With no
    ``year``, the last is meant.

    τ has three readings. By default it ranges over weather and local siting, at a spot with no
    monitor. With ``weather=True`` that year's weather is known, which leaves only the siting.
    With ``site``, in place of ``lon`` and ``lat``, that monitor's own offset is known.

    Attributes
    ----------
    model, metric : str
        Their names, as `fit` and `read_observations` take them.
    unit, source : str
        The unit of every value, and a credit for the data.
    simulated : bool
        Whether the observations were simulated.
    period : tuple of float
        The first and last year.
    years : tuple of int
        The years that had data.
    cautions : list of str
        What a reader of any result should be told.
    observations : pandas.DataFrame or None
        Those fitted, or those given to `with_observations`. A shipped posterior has none.
    """

    def __init__(self, tree: xr.DataTree) -> None:
        attributes = tree.attrs
        self._tree = tree
        self.model: str = attributes["model"]
        self.metric: str = metric_named(attributes["metric"]).name
        self.unit: str = attributes["unit"]
        self.source: str = attributes["source"]
        self.simulated = bool(attributes["simulated"])
        self.period, self.years = layout.years_from_tree(tree)
        self.cautions = [str(caution) for caution in json.loads(attributes["cautions"])]
        self.observations = layout.rows_from_tree(tree)
        self._draws = layout.draws_from_tree(tree, self.observations)
        self._areas: dict[tuple[str | None, int | None], np.ndarray] = {}

    def __repr__(self) -> str:
        return f"<Posterior: {self.title}; {self.model} model, {self._draws.count} draws>"

    @property
    def title(self) -> str:
        """Region, metric and years in one line."""
        return layout.title_of(self._tree.attrs)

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
        region = self._draws.region
        inside = region.selects(observations.site, observations.lon, observations.lat)
        if not inside.any():
            raise SSTQRError(f"None of these observations is in the region ({region.label}).")
        twin = copy.copy(self)
        twin.observations = observations[inside].reset_index(drop=True)
        twin._draws = replace(self._draws, monitors=Monitors(twin.observations, self.years))
        return twin

    @property
    def has_bands(self) -> bool:
        """False for a point estimate, which has one draw and no measure of its own uncertainty."""
        return self._draws.count > 1

    @property
    def has_readings(self) -> bool:
        """Whether the model can give a year's own weather, and a monitor's own offset."""
        return self._draws.surface.has_readings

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
        levels, years = checks.quantile_levels(tau), self._draws.checked_years(year)
        points = locate(self._draws, lon, lat, site)
        values = self._draws.quantiles(self._curves(points, years, weather), levels)
        answer = labelled(self._draws, values, self.unit, points, year=years, tau=levels)
        return answer.rename("quantile")

    def slope(
        self,
        lon: ArrayLike | None = None,
        lat: ArrayLike | None = None,
        tau: ArrayLike = 0.5,
        *,
        site: Sites | None = None,
    ) -> xr.DataArray:
        """The change of that level in ppb a year. Weather is no part of a trend."""
        levels, points = checks.quantile_levels(tau), locate(self._draws, lon, lat, site)
        values = self._draws.slopes(self._draws.ends(points), levels)
        answer = labelled(self._draws, values, f"{self.unit}/year", points, tau=levels)
        return answer.rename("slope")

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
        threshold: float | None = None,
        *,
        weather: bool = False,
        site: Sites | None = None,
    ) -> xr.DataArray:
        """The chance that the year's value is at or below ``threshold`` ppb. High is good.

        By default the threshold is the metric's own: 70 for ``8h-4th``, 90 for ``1h-4th``, 45 for
        ``8h-mean`` and 50 for ``1h-mean``. The answer has it as the coordinate ``threshold``.
        """
        threshold = METRICS[self.metric].threshold if threshold is None else threshold
        level, years = checks.threshold_level(threshold), self._draws.checked_years(year)
        points = locate(self._draws, lon, lat, site)
        values = self._draws.surface.curve.cdf(self._curves(points, years, weather), level)
        answer = labelled(self._draws, values, "1", points, year=years)
        return answer.rename("threshold_quantile").assign_coords(threshold=level)

    def area_average(
        self,
        region: str | None = None,
        year: ArrayLike | None = None,
        tau: ArrayLike = 0.5,
        *,
        weather: bool = False,
    ) -> xr.Dataset:
        """Draws of ``level`` and ``slope``, averaged over a named region or the whole map."""
        levels, years = checks.quantile_levels(tau), self._draws.checked_years(year)
        draws, ends = self._draws, partial(self._area_ends, region)
        slope = draws.slopes(ends(None), levels)
        level = draws.quantiles(draws.curves(ends, years, weather), levels)
        return xr.Dataset(
            {
                "level": labelled(draws, level, self.unit, None, year=years, tau=levels),
                "slope": labelled(draws, slope, f"{self.unit}/year", None, tau=levels),
            }
        )

    def design_values(self, site: Sites | None = None, *, standard: int = 70) -> pd.DataFrame:
        """The chance that monitors meet the standard, in the last year and the next three.

        One row a monitor and year: ``chance``; the median ``design_value`` with its 90%
        ``lower`` and ``upper``; the ``measured_years`` among its three; and ``extrapolated``.
        It is an estimate, not a legal finding of attainment. ``standard`` is in whole ppb. With no
        ``site``, every monitor that measured in the last three years is listed.
        """
        return design_value_table(self._draws, self.metric, self.observations, site, standard)

    def predict(
        self,
        points: pd.DataFrame,
        *,
        tau: float | Sequence[float] = (0.05, 0.5, 0.95),
        threshold: float | None = None,
        weather: bool = False,
    ) -> pd.DataFrame:
        """The table that ``sstqr predict`` prints, for the columns lon, lat, year and any site.

        It has one row for each point and ``tau``, and ``threshold_tau`` only with a ``threshold``.
        """
        return predict_table(self._draws, points, tau, threshold, weather)

    def _curves(self, points: Points, years: np.ndarray, weather: bool) -> np.ndarray:
        return self._draws.curves(partial(self._draws.ends, points), years, weather)

    def _area_ends(self, region: str | None, weather_year: int | None) -> np.ndarray:
        """It is small and slow to make, so it is kept."""
        if (key := (region, weather_year)) not in self._areas:
            points = points_over(self._draws.region, region)
            self._areas[key] = self._draws.average_ends(points, weather_year)
        return self._areas[key]


# For the rest of SSTQR. As members they would be promised to users.


def draws_of(posterior: Posterior) -> Draws:
    return posterior._draws


def region_of(posterior: Posterior) -> Region:
    return posterior._draws.region


def tree_of(posterior: Posterior) -> xr.DataTree:
    return posterior._tree
