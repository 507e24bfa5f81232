"""A fitted model, and the questions that it answers."""

import copy
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.geography import Grid, Region
from sstqr_core.models.convergence import convergence_words
from sstqr_core.observations import metric_named
from sstqr_core.posterior.areas.table import area_table
from sstqr_core.posterior.maps.dataset import checked_setting, map_with_bounds, quantity_named
from sstqr_core.posterior.maps.rasters import Maps
from sstqr_core.posterior.observing import beside
from sstqr_core.posterior.questions import checks
from sstqr_core.posterior.questions.design_values import design_value_table
from sstqr_core.posterior.questions.draws import Draws, LocalDraws
from sstqr_core.posterior.questions.labels import labelled
from sstqr_core.posterior.questions.locating import locate, points_over
from sstqr_core.posterior.questions.points import Monitors, Sites
from sstqr_core.posterior.questions.prediction import predict_table
from sstqr_core.posterior.storage import layout, netcdf


class Posterior:
    """Draws of Q(τ | year, place), from `fit` or `open_posterior`, never made directly.

    Answers are DataArrays with the dimensions ``chain`` and ``draw``, then ``point``, ``year``
    and ``tau`` for each that was given as a list. Points outside the study region get NaN, and
    years outside the period are extrapolated; each brings an `SSTQRWarning`. With no
    ``year``, the last is meant.

    τ has three readings. By default it ranges over weather and local siting, at a spot with no
    monitor. With ``weather=True`` that year's weather is known, which leaves only the siting.
    With ``site``, in place of ``lon`` and ``lat``, that monitor's own offset is known.

    For a metric of days, τ ranges over the days of a season: a typical year's, or with
    ``weather=True`` that year's. The draws then carry the siting, and that season's own noise.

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

    Examples
    --------
    >>> from sstqr_core import open_posterior
    >>> posterior = open_posterior("california-8h-4th-2006-2015")
    >>> posterior.model, posterior.period, posterior.has_bands, posterior.has_readings
    ('calibrated', (2006.0, 2015.0), True, True)
    >>> posterior.diagnostics is None and posterior.aic is None  # It has no chains.
    True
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
        self._draws = layout.draws_from_tree(tree)
        self._areas: dict[str | None, LocalDraws] = {}

    def __repr__(self) -> str:
        return f"<Posterior: {self.title}; {self.model} model, {self._draws.count} draws>"

    @cached_property
    def observations(self) -> pd.DataFrame | None:
        """Those fitted, or those given to `with_observations`. A shipped posterior has none."""
        rows, days = self._draws.monitors.rows, self._draws.monitors.days
        if rows is None or days is None:
            return rows
        table = days.table(self.metric, self.simulated)
        table.attrs = rows.attrs | {"months": days.season.code}
        return table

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
        """Write a NetCDF-4 file, which `open_posterior` reads in this and every later release.

        Parameters
        ----------
        path
            An earlier file of that name is replaced only on success.

        Raises
        ------
        SSTQRError
            If the file cannot be written.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     posterior.save(f"{folder}/ozone.nc")
        ...     open_posterior(f"{folder}/ozone.nc").period
        (2006.0, 2015.0)
        """
        netcdf.write_tree(self._tree, path)

    def with_observations(self, observations: pd.DataFrame) -> "Posterior":
        """The same fit, not refitted, beside measurements that give monitors their own readings.

        Parameters
        ----------
        observations
            A table as `fit` takes it. Rows outside the study region are left out.

        Returns
        -------
        Posterior
            A new one, which saves these rows and carries their labels. This one is unchanged.

        Raises
        ------
        SSTQRError
            If `fit` would refuse a row, if they are of another metric or basis, or if none lies
            in the region.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> import pandas as pd
        >>> made_up = {"site": "A", "lon": -119.77, "lat": 36.75, "value": [88, 86, 85]}
        >>> rows = pd.DataFrame(made_up | {"year": [2013, 2014, 2015]})
        >>> len(posterior.with_observations(rows).observations)
        3
        """
        twin = copy.copy(self)
        vars(twin).pop("observations", None)
        twin._tree, rows = beside(self._tree, self._draws.region, observations)
        twin.simulated = bool(twin._tree.attrs["simulated"])
        twin.cautions = json.loads(twin._tree.attrs["cautions"])
        is_daily = self._draws.metric.is_daily
        monitors = layout.monitors_from_tree(twin._tree) if is_daily else Monitors(rows, self.years)
        twin._draws = replace(self._draws, monitors=monitors)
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
        """The level, in ppb, that a share ``tau`` of yearly values, or of days, stays at or below.

        Parameters
        ----------
        lon, lat
            In degrees: one point, or lists of them.
        year
            One or a list, perhaps fractional. By default the last.
        tau
            One quantile level or a list, each strictly between 0 and 1.
        weather
            Take each year's own weather as known, instead of giving the trend.
        site
            Monitors, in place of ``lon`` and ``lat``. It needs `observations`.

        Returns
        -------
        xarray.DataArray
            Draws, on ``chain``, ``draw`` and a dimension for each argument that was a list.

        Raises
        ------
        SSTQRError
            If an argument is out of range, or the fit lacks that weather or monitor.

        Warns
        -----
        SSTQRWarning
            For points outside the study region, which get NaN, and for extrapolation.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> draws = posterior.quantile(lon=-119.77, lat=36.75, year=2015, tau=[0.1, 0.9])
        >>> draws.dims
        ('chain', 'draw', 'tau')
        >>> draws.mean(["chain", "draw"]).round().values.tolist()
        [83.0, 95.0]
        """
        levels, years = checks.quantile_levels(tau), self._draws.checked_years(year)
        local = draws_at(self, lon, lat, site)
        values = local.quantile(years, levels, weather)
        return labelled(local, values, self.unit, year=years, tau=levels).rename("quantile")

    def slope(
        self,
        lon: ArrayLike | None = None,
        lat: ArrayLike | None = None,
        tau: ArrayLike = 0.5,
        *,
        site: Sites | None = None,
        year: ArrayLike | None = None,
        since: float | None = None,
    ) -> xr.DataArray:
        """The change of the ``tau``-quantile in ppb a year. Weather is no part of a trend.

        Parameters
        ----------
        lon, lat
            In degrees: one point, or lists of them.
        tau
            One quantile level or a list, each strictly between 0 and 1.
        site
            Monitors, in place of ``lon`` and ``lat``. It needs `observations`.
        year, since
            The slope is the mean change a year from ``since`` to ``year``, which may be a list.
            With neither, it is of the whole period. Otherwise ``year`` is by default the last, and
            the window the ten years that end then, moved to lie inside the period.

        Returns
        -------
        xarray.DataArray
            Draws, shaped as by `quantile`. A window's years are the coordinates ``since`` and
            ``until``.

        Raises
        ------
        SSTQRError
            If an argument is out of range, or the fit lacks that monitor.

        Warns
        -----
        SSTQRWarning
            For points outside the study region, which get NaN.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> round(float(posterior.slope(lon=-119.77, lat=36.75).mean()), 1)
        -0.7
        """
        levels, local = checks.quantile_levels(tau), draws_at(self, lon, lat, site)
        if year is None and since is None:
            values, axes = local.slope(levels, *self.period)[:, :, 0], {}
        else:
            start, end = self._draws.window(year, since)
            values = local.slope(levels, start, self._draws.checked_years(end))
            axes = {"year": np.asarray(self.period[1] if year is None else year, float)}
        answer = labelled(local, values, f"{self.unit}/year", **axes, tau=levels).rename("slope")
        if axes:
            ends = {"since": start, "until": end, "extrapolated": end > self.period[1]}
            answer = answer.assign_coords({k: (("year",) * v.ndim, v) for k, v in ends.items()})
        return answer

    def decline_probability(
        self,
        lon: ArrayLike | None = None,
        lat: ArrayLike | None = None,
        tau: ArrayLike = 0.5,
        *,
        site: Sites | None = None,
        year: ArrayLike | None = None,
        since: float | None = None,
    ) -> xr.DataArray:
        """The posterior probability that the slope is negative.

        Parameters
        ----------
        lon, lat
            In degrees: one point, or lists of them.
        tau
            One quantile level or a list, each strictly between 0 and 1.
        site
            Monitors, in place of ``lon`` and ``lat``. It needs `observations`.
        year, since
            The slope is the mean change a year from ``since`` to ``year``, which may be a list.
            With neither, it is of the whole period. Otherwise ``year`` is by default the last, and
            the window the ten years that end then, moved to lie inside the period.

        Returns
        -------
        xarray.DataArray
            With a dimension for each argument that was a list.

        Raises
        ------
        SSTQRError
            For a point estimate, and as for `slope`.

        Warns
        -----
        SSTQRWarning
            For points outside the study region, which get NaN.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> round(float(posterior.decline_probability(lon=-119.77, lat=36.75)), 1)
        0.9
        """
        if not self.has_bands:
            raise SSTQRError("A point estimate has no probabilities. Fit a Bayesian model.")
        slopes = self.slope(lon, lat, tau, site=site, year=year, since=since)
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

        For a metric of days it is the share of the season's days whose whole ppb is.

        Parameters
        ----------
        lon, lat
            In degrees: one point, or lists of them.
        year
            One or a list, perhaps fractional. By default the last.
        threshold
            In ppb. By default the metric's own: 70 for ``8h-4th`` and ``8h-day``, 90 for
            ``1h-4th`` and ``1h-day``, 45 for ``8h-mean`` and 50 for ``1h-mean``.
        weather
            Take each year's own weather as known, instead of giving the trend.
        site
            Monitors, in place of ``lon`` and ``lat``. It needs `observations`.

        Returns
        -------
        xarray.DataArray
            Draws, shaped as by `quantile`, with the level as the coordinate ``threshold``.

        Raises
        ------
        SSTQRError
            If an argument is out of range, or the fit lacks that weather or monitor.

        Warns
        -----
        SSTQRWarning
            For points outside the study region, which get NaN, and for extrapolation.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> chance = posterior.threshold_quantile(lon=-119.77, lat=36.75, threshold=90)
        >>> round(float(chance.mean()), 1)
        0.6
        """
        threshold = self._draws.metric.threshold if threshold is None else threshold
        level, years = self._draws.checked_threshold(threshold), self._draws.checked_years(year)
        local = draws_at(self, lon, lat, site)
        answer = labelled(local, local.threshold_quantile(years, level, weather), "1", year=years)
        return answer.rename("threshold_quantile").assign_coords(threshold=level)

    def map(
        self,
        view: str = "ozone",
        year: float | None = None,
        tau: float = 0.5,
        *,
        threshold: float | None = None,
        weather: bool = False,
        region: str | None = None,
        since: float | None = None,
    ) -> xr.Dataset:
        """A map with its 90% credible bounds: `predict` at each cell of the page's grid.

        It uses every draw at every cell, which takes a few seconds for a nation.

        Parameters
        ----------
        view
            ``ozone``, the ``tau``-quantile; ``slope``, its change in a year; or ``threshold``, the
            chance of a value at or below ``threshold``. Each ignores the options it has no use for.
        year
            By default the last.
        tau
            Strictly between 0 and 1.
        threshold
            In ppb. By default the metric's own: 70 for ``8h-4th`` and ``8h-day``, 90 for
            ``1h-4th`` and ``1h-day``, 45 for ``8h-mean`` and 50 for ``1h-mean``.
        weather
            Take each year's own weather as known, instead of giving the trend.
        region
            A state or other named region to cut the map to. Cells that its border cuts are kept.
        since
            The first year of a slope, which is the mean change a year from then to ``year``. By
            default the ten years that end at ``year``, moved to lie inside the period.

        Returns
        -------
        xarray.Dataset
            ``value``, ``lower`` and ``upper`` on ``y, x`` in projected metres, NaN outside the
            region, with ``lon``, ``lat`` and ``crs``. A point estimate's bounds are NaN. For a
            metric of days, the threshold map also has ``days_above`` and its bounds.

        Raises
        ------
        SSTQRError
            For an unknown view or region, a region that is mostly off the map, an argument out
            of range, or weather that the fit lacks.

        Warns
        -----
        SSTQRWarning
            For extrapolation, and for a region that the map covers only in part.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> slope = posterior.map("slope", region="bay area")
        >>> slope.value.dims, list(slope.data_vars)
        (('y', 'x'), ['value', 'lower', 'upper'])
        >>> round(float(slope.value.mean()), 1)
        -0.2
        """
        kind = quantity_named(view).for_metric(self._draws.metric)
        at = checked_setting(self._draws, kind, year, tau, threshold, weather, since)
        window = zip(("since", "until"), at.window(self._draws.time), strict=True)
        mapped = map_with_bounds(self._draws, kind, at, region)
        return mapped.assign_attrs(
            title=f"{mapped['value'].long_name}. {self.title}",
            source=self.source,
            comment=" ".join(self.cautions),
            simulated=int(self.simulated),
            extrapolated=int(kind.extrapolates(self._draws.time, at)),
            **dict(window) if kind.has_window else {},
        )

    def area_average(
        self,
        region: str | None = None,
        year: ArrayLike | None = None,
        tau: ArrayLike = 0.5,
        *,
        weather: bool = False,
    ) -> xr.Dataset:
        """The level and slope, averaged over the land of a region.

        Parameters
        ----------
        region
            A state or other named region. By default the whole map.
        year
            One or a list, perhaps fractional. By default the last.
        tau
            One quantile level or a list, each strictly between 0 and 1.
        weather
            Take each year's own weather as known, instead of giving the trend.

        Returns
        -------
        xarray.Dataset
            Draws of ``level``, and of the whole period's ``slope``, shaped as by `quantile`.

        Raises
        ------
        SSTQRError
            For an unknown region or one that is mostly off the map, and as for `quantile`.

        Warns
        -----
        SSTQRWarning
            For extrapolation, and for a region that the map covers only in part.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> round(float(posterior.area_average("bay area", year=2015).level.mean()))
        62
        """
        levels, years = checks.quantile_levels(tau), self._draws.checked_years(year)
        area = draws_over(self, region)
        level = area.quantile(years, levels, weather)
        return xr.Dataset(
            {
                "level": labelled(area, level, self.unit, year=years, tau=levels),
                "slope": labelled(
                    area, area.slope(levels, *self.period)[:, :, 0], f"{self.unit}/year", tau=levels
                ),
            }
        )

    def areas(
        self,
        by: PathLike | Mapping,
        year: float | None = None,
        tau: float = 0.5,
        *,
        threshold: float | None = None,
        weather: bool = False,
        since: float | None = None,
        weights: str = "people",
    ) -> pd.DataFrame:
        """The table that ``sstqr areas`` prints: outdoor air where people live, area by area.

        It is an estimate, not a legal finding of attainment.

        Parameters
        ----------
        by
            ``nation``, ``state``, ``metro`` or ``county``; or GeoJSON, as a path or a mapping.
        year
            By default the last.
        tau
            Strictly between 0 and 1.
        threshold
            In ppb, for ``people_above``. By default the metric's own: 70 for ``8h-4th``.
        weather
            Take that year's own weather as known, instead of giving the trend.
        since
            The first year of the slope. By default the ten years that end at ``year``, moved to
            lie inside the period.
        weights
            Whether ``value`` and ``slope`` are means over ``people`` or over ``land``.

        Returns
        -------
        pandas.DataFrame
            One row an area: its code as ``area``, its ``name`` and ``population``; ``value``,
            ``slope`` and ``people_above``, each with 90% credible bounds from the joint draws; and
            the ``decline_probability``. A point estimate's bounds and probability are NaN. For a
            metric of days, the average resident's ``days_above`` stands for ``people_above``.

        Raises
        ------
        SSTQRError
            If an argument is out of range, the GeoJSON is projected or has no polygon, or the map
            covers none of the areas.

        Warns
        -----
        SSTQRWarning
            For extrapolation, and for areas that are partly or wholly off the map or empty.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> kern = posterior.areas("county").set_index("area").loc["06029"]
        >>> kern["name"], round(kern.value), round(kern.people_above / kern.population, 1).item()
        ('Kern County, CA', 83, 1.0)
        """
        return area_table(self._draws, by, year, tau, threshold, weather, since, weights)

    def design_values(self, site: Sites | None = None, *, standard: int = 70) -> pd.DataFrame:
        """The chance that monitors meet the standard, in the last year and the next three.

        A value is valid if it is above the standard, or if its years have 75% of their season each
        and 90% on average. A year that falls short is only a lower bound, so the chance is then
        estimated. It is not a legal finding of attainment.

        Parameters
        ----------
        site
            One monitor or a list. By default all that measured in the last three years.
        standard
            In whole ppb.

        Returns
        -------
        pandas.DataFrame
            One row a monitor and year: ``chance``; the median ``design_value`` with its 90%
            ``lower`` and ``upper``; the ``measured_years`` among its three; and ``extrapolated``.
            ``valid`` is the verdict of EPA's completeness rule, and is blank where the data cannot
            give one. ``completeness`` is the three years' mean percentage of the season, and
            ``as_measured`` the mean of their values, however incomplete.

        Raises
        ------
        SSTQRError
            Unless this is a calibrated fit of ``8h-4th``, with observations of those monitors.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> import pandas as pd
        >>> made_up = {"site": "A", "lon": -119.77, "lat": 36.75, "value": [88, 86, 85]}
        >>> rows = pd.DataFrame(made_up | {"year": [2013, 2014, 2015]})
        >>> table = posterior.with_observations(rows).design_values("A")
        >>> table[["year", "design_value", "measured_years"]].values[0].tolist()
        [2015, 86, 3]
        """
        return design_value_table(self._draws, self._draws.monitors.rows, site, standard)

    def predict(
        self,
        points: pd.DataFrame,
        *,
        tau: float | Sequence[float] = (0.05, 0.5, 0.95),
        threshold: float | None = None,
        weather: bool = False,
        since: float | None = None,
        keep: str | Sequence[str] = (),
    ) -> pd.DataFrame:
        """The table that ``sstqr predict`` prints: posterior means with 90% credible bounds.

        Parameters
        ----------
        points
            With the columns ``lon``, ``lat``, ``year`` and perhaps ``site``; or, for monitors,
            ``site`` and ``year`` alone.
        tau
            One quantile level or a list, each strictly between 0 and 1.
        threshold
            In ppb. It adds the column ``threshold_tau``, and for a metric of days the season's
            ``days_above`` with its bounds.
        weather
            Take each year's own weather as known, instead of giving the trend.
        since
            The first year of a slope, which is the mean change a year from then to ``year``. By
            default the ten years that end at ``year``, moved to lie inside the period.
        keep
            Columns of ``points``, such as an id, to carry into the result. Join on those: the
            result's index is numbered afresh, and does not match that of ``points``.

        Returns
        -------
        pandas.DataFrame
            One row for each point and ``tau``: ``value``, ``lower``, ``upper``, the ``predictive``
            quantile, and ``slope`` with its bounds.

        Raises
        ------
        SSTQRError
            If a column is missing or out of range, or the fit lacks a year's weather.

        Warns
        -----
        SSTQRWarning
            For points outside the study region, unknown sites and extrapolation.

        Examples
        --------
        >>> from sstqr_core import open_posterior
        >>> posterior = open_posterior("california-8h-4th-2006-2015")
        >>> import pandas as pd
        >>> points = pd.DataFrame({"lon": [-119.77], "lat": [36.75], "year": [2015]})
        >>> posterior.predict(points, tau=0.5)[["value", "lower", "upper"]].round().values.tolist()
        [[89.0, 83.0, 94.0]]
        >>> schools = points.assign(school_id="0614550")
        >>> table = posterior.predict(schools, tau=0.5, keep=["school_id"])
        >>> schools.merge(table[["school_id", "value"]]).round().values.tolist()
        [[-120.0, 37.0, 2015, '0614550', 89.0]]
        """
        return predict_table(self._draws, points, tau, threshold, weather, since, keep)


# For the rest of SSTQR. As members they would be promised to users.


def draws_of(posterior: Posterior) -> Draws:
    return posterior._draws


def draws_at(
    posterior: Posterior, lon: ArrayLike | None, lat: ArrayLike | None, site: Sites | None = None
) -> LocalDraws:
    return LocalDraws(posterior._draws, locate(posterior._draws, lon, lat, site))


def draws_over(posterior: Posterior, region: str | None) -> LocalDraws:
    """An area's average is small and slow to make, so it is kept."""
    if region not in posterior._areas:
        points = points_over(region_of(posterior), region)
        posterior._areas[region] = LocalDraws(posterior._draws, points, average=True)
    return posterior._areas[region]


def maps_of(posterior: Posterior, grid: Grid | None = None) -> Maps:
    return Maps(posterior._draws, grid)


def region_of(posterior: Posterior) -> Region:
    return posterior._draws.region


def tree_of(posterior: Posterior) -> xr.DataTree:
    return posterior._tree


def convergence_of(posterior: Posterior) -> str:
    """In one sentence; empty without chains that could be checked."""
    rows, settings = (json.loads(posterior._tree.attrs[key]) for key in ("convergence", "settings"))
    return convergence_words(rows, settings) if rows and "sweeps" in settings else ""


def reading_of(posterior: Posterior) -> dict[str, Any]:
    """The options with which `read_observations` gives measurements that suit it."""
    season = draws_of(posterior).season
    return {"metric": posterior.metric} | ({"months": season.code} if season else {})


def reminders_of(posterior: Posterior) -> list[str]:
    """What must be said beside its answers: what its kind of trend cannot do, and its cautions."""
    lag = (
        "The trend bends only gradually. If ozone has lately stopped falling, its latest slope "
        "lags behind, and is less sure than it looks."
    )
    return [lag] * draws_of(posterior).time.bends_past_a_decade + posterior.cautions
