"""Regions and monitors as tables, at the view's year, τ and window, on the trend."""

import numpy as np
import pandas as pd

from dashboard.data.dataset import Dataset
from sstqr_core.posterior import Bands, LocalDraws, MapSetting, draws_at


def region_table(dataset: Dataset, at: MapSetting) -> pd.DataFrame:
    """Columns id, name, kind, those of `_summary`, and ``chance``.

    A region's ``chance`` is the share of its monitors expected to meet the standard. It is not
    the chance that the region attains it, which its worst monitor decides.
    """
    chances = _next_design_values(dataset).chance
    rows = []
    for kind, regions in {"Whole map": [dataset.study_region], **dataset.regions}.items():
        for region in regions:
            name = "" if region is dataset.study_region else region.name
            own = chances.reindex(dataset.sites_in(name)).dropna()
            summary = _summary(dataset.draws_over(name), at)
            rows.append({"id": name, "name": region.label, "kind": kind, **summary})
            rows[-1]["chance"] = own.mean()
    return pd.DataFrame(rows)


def monitor_table(dataset: Dataset, at: MapSetting) -> pd.DataFrame:
    """Columns id, name, those of `_summary`, and the ``chance`` of `_next_design_values`.

    ``has_gaps`` marks a chance whose two past years were not both measured in full. ``is_open``
    is whether the view's year lies from the monitor's ``first_year`` to its ``last_year``.
    """
    posterior = dataset.posterior
    spots = dataset.monitors.all
    if not spots:
        return pd.DataFrame(columns=["id", "name", "chance", "is_open"])
    sites = [str(spot.site) for spot in spots]
    if posterior.has_readings:
        draws = draws_at(posterior, None, None, sites)
    else:
        draws = draws_at(posterior, [spot.lon for spot in spots], [spot.lat for spot in spots])
    summary = _summary(draws, at)
    table = pd.DataFrame({"id": sites, "name": [spot.name for spot in spots], **summary})
    ahead = _next_design_values(dataset).reindex(sites)
    has_gaps = ahead.measured_years.to_numpy() < 2
    table = table.assign(chance=ahead.chance.to_numpy(), has_gaps=has_gaps)
    return table.join(dataset.years_read.assign(is_open=dataset.is_open_in(at.year)), on="id")


def _summary(draws: LocalDraws, at: MapSetting) -> dict[str, np.ndarray]:
    """``level`` and ``slope``, each with ``_lower`` and ``_upper``, and ``decline``, a chance."""
    level = Bands.of(draws.quantile(at.year, at.tau))
    slope = Bands.of(draws.slope(at.tau, *at.window(draws.draws.time)))
    unknown = np.nan if slope.is_point_estimate else 0
    columns = {"decline": slope.below_zero + unknown}
    for name, bands in (("level", level), ("slope", slope)):
        columns[name] = bands.mean
        columns[f"{name}_lower"] = bands.lower90 + unknown
        columns[f"{name}_upper"] = bands.upper90 + unknown
    return columns


def _next_design_values(dataset: Dataset) -> pd.DataFrame:
    """By site: the chance of meeting the standard in the year after the fit, an extrapolation."""
    table = dataset.design_values(None)
    if table is None:
        return pd.DataFrame(columns=["chance", "measured_years"], dtype=float)
    return table[table.year == dataset.posterior.years[-1] + 1].set_index("site")
