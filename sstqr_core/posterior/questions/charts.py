"""The columns of a place's charts, for the page and for ``plots`` alike."""

import numpy as np
import pandas as pd

from sstqr_core.posterior.questions.bands import TAUS, Bands
from sstqr_core.posterior.questions.draws import Draws, LocalDraws

Columns = dict[str, np.ndarray]


def quantile_curve_columns(place: LocalDraws, year: float, weather: bool) -> Columns:
    """``tau``, and the columns of `Bands`."""
    return {"tau": TAUS, **Bands.of(place.quantile(year, TAUS, weather)).columns}


def slope_curve_columns(place: LocalDraws, since: float, year: float) -> Columns:
    return {"tau": TAUS, **Bands.of(place.slope(TAUS, since, year)).columns}


def chart_years(place: LocalDraws, weather: bool) -> np.ndarray:
    """The period's ends and the whole years between; in their weather, only those with data."""
    first, last = place.draws.period
    if weather:
        return np.clip(place.draws.years, first, last)
    return np.unique([first, *np.arange(np.ceil(first), last), last])


def history_columns(place: LocalDraws, tau: float, weather: bool) -> Columns:
    """``year``, and the columns of `Bands` for the ``tau``-quantile."""
    years = chart_years(place, weather)
    return {"year": years, **Bands.of(place.quantile(years, tau, weather)).columns}


def measured_columns(draws: Draws, site: str | None, tau: float) -> Columns:
    """A monitor's ``year`` and ``value`` within the period; empty without one.

    For a metric of days the value is the ``tau``-quantile of that season's.
    """
    if draws.season:
        years, seasons = _seasons(draws, site)
        values = [np.quantile(days, tau, method="hazen") for days in seasons]
        return {"year": years, "value": np.array(values, float)}
    own = _own_rows(draws, site)
    return {column: own[column].to_numpy(float) for column in ("year", "value")}


def days_above_columns(place: LocalDraws, threshold: float, weather: bool) -> Columns:
    """``year``, and the columns of `Bands` for the season's days above ``threshold``."""
    years = chart_years(place, weather)
    return {"year": years, **Bands.of(place.days_above(years, threshold, weather)).columns}


def measured_day_columns(draws: Draws, site: str | None, year: float) -> Columns:
    """``tau`` and ``value`` for each day that a monitor measured in that season, cleanest first."""
    values = np.sort(draws.monitors.days_of(site or "", year))
    return {"tau": (np.arange(len(values)) + 0.5) / max(len(values), 1), "value": values}


def measured_count_columns(draws: Draws, site: str | None, threshold: float) -> Columns:
    """By ``year``: a monitor's days above ``threshold`` as ``value``, and the ``days`` measured."""
    years, seasons = _seasons(draws, site)
    above = [np.sum(np.floor(days) > threshold) for days in seasons]
    return {"year": years, "value": np.array(above, float), "days": np.array([*map(len, seasons)])}


def _seasons(draws: Draws, site: str | None) -> tuple[np.ndarray, list[np.ndarray]]:
    years = _own_rows(draws, site).year.to_numpy(float)
    return years, [draws.monitors.days_of(site or "", year) for year in years]


def _own_rows(draws: Draws, site: str | None) -> pd.DataFrame:
    if (rows := draws.monitors.rows) is None or site is None:
        return pd.DataFrame({"year": [], "value": []})
    return rows[(rows.site == site) & rows.year.between(*draws.period)]
