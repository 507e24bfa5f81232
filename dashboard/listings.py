"""Regions and monitors as tables, at the view's year and τ, on the trend."""

import numpy as np
import pandas as pd
import xarray as xr

from dashboard.bands import credible_bands
from dashboard.dataset import Dataset


def region_table(dataset: Dataset, year: float, tau: float) -> pd.DataFrame:
    """Columns id, name, kind, those of `_summary`, and ``chance``.

    A region's ``chance`` is the share of its monitors expected to meet the standard. It is not
    the chance that the region attains it, which its worst monitor decides.
    """
    chances = _chances(dataset)
    rows = []
    for kind, regions in {"Whole map": [dataset.study_region], **dataset.regions}.items():
        for region in regions:
            name = "" if kind == "Whole map" else region.name
            draws = dataset.posterior.area_average(name or None, year, tau)
            own = chances.reindex(dataset.sites_in(name)).dropna()
            summary = _summary(draws["level"], draws["slope"])
            rows.append({"id": name, "name": region.label, "kind": kind, **summary})
            rows[-1]["chance"] = own.mean()
    return pd.DataFrame(rows)


def monitor_table(dataset: Dataset, year: float, tau: float) -> pd.DataFrame:
    """Columns id, name, those of `_summary`, and the ``chance`` of `_chances`."""
    posterior = dataset.posterior
    spots = dataset.monitors.all
    if not spots:
        return pd.DataFrame(columns=["id", "name", "chance"])
    sites = [str(spot.site) for spot in spots]
    where: dict = {"lon": [spot.lon for spot in spots], "lat": [spot.lat for spot in spots]}
    if posterior.has_readings:
        where = {"site": sites}
    summary = _summary(
        posterior.quantile(**where, year=year, tau=tau), posterior.slope(**where, tau=tau)
    )
    table = pd.DataFrame({"id": sites, "name": [spot.name for spot in spots], **summary})
    return table.assign(chance=_chances(dataset).reindex(sites).to_numpy())


def _summary(level: xr.DataArray, slope: xr.DataArray) -> dict[str, np.ndarray]:
    columns = {}
    unknown = 0 if slope.sizes["draw"] > 1 else np.nan
    for name, draws in (("level", level), ("slope", slope)):
        bands = credible_bands(draws)
        columns[name] = bands["mean"]
        columns |= {f"{name}_{edge}": bands[f"{edge}90"] + unknown for edge in ("lower", "upper")}
    return columns | {"decline": (slope < 0).mean(["chain", "draw"]).to_numpy()[()] + unknown}


def _chances(dataset: Dataset) -> pd.Series:
    """By site: the chance of meeting the standard in the year after the fit, an extrapolation."""
    table = dataset.design_values(None)
    if table is None:
        return pd.Series(dtype=float)
    return table[table.year == dataset.posterior.years[-1] + 1].set_index("site").chance
