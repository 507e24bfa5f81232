"""Any pandas table of days, as the monitor-seasons of a fit."""

from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.errors import warn
from sstqr_core.observations import caveats
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.daily.measured import DAY_COLUMNS, MeasuredDays
from sstqr_core.observations.daily.season import Season
from sstqr_core.observations.metrics import METRICS
from sstqr_core.observations.reading import read_observations
from sstqr_core.observations.schema import dtypes, labels
from sstqr_core.observations.schema.table import checked_observations, unsaid

_CARRIED = ("source", "region")


def checked_rows(
    observations: Any, default_metric: str, season: Season | None = None
) -> tuple[pd.DataFrame, MeasuredDays | None]:
    """As `checked_observations`, for any metric. Days give their monitor-seasons, and themselves.

    They are cut to ``season``, or else to the one that they were read with.
    """
    metric = _metric_of(observations, default_metric)
    if not METRICS[metric].is_daily:
        return checked_observations(observations, default_metric), None
    attrs = observations.attrs
    season = season or (Season.parse(attrs["months"]) if "months" in attrs else None)
    days = _as_read(observations, season) if season else None
    if days is None:
        months = season.code if season else None
        table = read_observations(observations, metric=metric, months=months)
        if dropped := [line for line in table.attrs["account"] if line.startswith("Dropped")]:
            warn(f"Of the days given, for the season {table.attrs['months']}: {' '.join(dropped)}")
        attrs = table.attrs | {key: attrs[key] for key in _CARRIED if key in attrs}
        attrs["cautions"] = [
            *dict.fromkeys(observations.attrs.get("cautions", []) + attrs["cautions"])
        ]
        days = MeasuredDays.of_table(table, Season.parse(attrs["months"]))
    simulated = labels.is_simulated(observations.filter(like="simulated")) or bool(
        attrs["simulated"]
    )
    said = list(attrs["cautions"])
    cautions = said + unsaid(caveats.cautions(days.seasons, METRICS[metric], simulated), said)
    days.seasons.attrs = attrs | {"metric": metric, "simulated": simulated, "cautions": cautions}
    return days.seasons, days


def _metric_of(observations: Any, default: str) -> str:
    """A metric of days if the table names one; a yearly table's labels are judged later."""
    if not isinstance(observations, pd.DataFrame):
        return next(iter(METRICS))
    titles = [title for title in observations.columns if str(title).lower().startswith("metric")]
    cells = observations[titles].head(1).astype(str).to_numpy().ravel()
    named = [cell.strip().lower() for cell in (*cells, str(observations.attrs.get("metric")))]
    return next((name for name in named if name in METRICS), default)


def _as_read(table: pd.DataFrame, season: Season) -> MeasuredDays | None:
    """None unless it is still as the reader left it, which spares a second reading."""
    if "account" not in table.attrs or not set(DAY_COLUMNS) <= set(table.columns) or table.empty:
        return None
    if table["date"].dtype != "datetime64[ns]" or table["metric"].nunique(dropna=False) > 1:
        return None
    numbers = [dtypes.floats(table[name]).to_numpy() for name in ("lon", "lat", "value")]
    is_sound = all(np.isfinite(each).all() for each in numbers) and numbers[-1].min() >= 0
    if (
        not is_sound
        or table["site"].isna().any()
        or not table["date"].dt.month.isin(season.months).all()
    ):
        return None
    days, account = MeasuredDays.of_table(table, season), RowAccount()
    repeats = np.diff(days.day) == 0
    days = days.complete(days.seasons["caveat"].str.contains(caveats.SHORT_SEASON), account)
    return None if account.dropped or (repeats.any() and "poc" not in table) else days
