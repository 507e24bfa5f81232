"""The columns of a place's charts, for the page and for ``plots`` alike."""

import numpy as np
import pandas as pd

from sstqr_core.posterior.questions.bands import TAUS, Bands
from sstqr_core.posterior.questions.draws import LocalDraws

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


def measured_columns(rows: pd.DataFrame | None, site: str | None, period: tuple) -> Columns:
    """A monitor's ``year`` and ``value`` within the period; empty without one."""
    if rows is None or site is None:
        return {"year": np.empty(0), "value": np.empty(0)}
    own = rows[(rows.site == site) & rows.year.between(*period)]
    return {column: own[column].to_numpy(float) for column in ("year", "value")}
