"""Any pandas table of observations, as the tidy table that `read_observations` gives."""

import re
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.observations import basis, caveats
from sstqr_core.observations.account import counted
from sstqr_core.observations.columns.fields import (
    HIGHEST_PPB,
    LOWEST_PPB,
    MISSING_CODES,
    whole_if_possible,
)
from sstqr_core.observations.columns.titles import key_of
from sstqr_core.observations.metrics import DEFAULT_METRIC, metric_named
from sstqr_core.observations.request import FIRST_YEAR, LAST_YEAR
from sstqr_core.observations.schema import dtypes, labels, screening
from sstqr_core.observations.schema.sites import site_names

NEEDED = ("site", "lon", "lat", "year", "value")
SAVED = (*NEEDED, "name", "caveat", "basis", "completeness")
"""The columns that a posterior's file keeps."""
_WITHIN_YEAR_KEYS = ("date", "date_local", "datetime", "month", "day", "hour", "season", "quarter")
_FEWEST_TIMES_A_YEAR = 4
_MOST_CODES = 5
# Any more than these lie out of range because of their unit.
_MOST_OUTLIERS_SHARE = 0.02
_FURTHEST_MOVE_DEGREES = 0.5


def checked_observations(observations: Any, default_metric: str = DEFAULT_METRIC) -> pd.DataFrame:
    """A copy with text sites, calendar years, values in ppb and every label in ``attrs`` too.

    Rows with a blank are left out with a warning. A table that passed once passes unchanged.
    """
    table = dtypes.flattened(observations, NEEDED, "Observations")
    table.attrs = dict(observations.attrs)
    if missing := [name for name in NEEDED if name not in table]:
        raise SSTQRError(
            f"Observations must be a DataFrame with the columns {', '.join(NEEDED)}, and these "
            f"have no {' or '.join(missing)}. Pass your table through read_observations first."
        )
    if table.empty:
        raise SSTQRError("There are no observations in the table. Give one with rows.")
    # The reader has judged the columns of its own tables, with what its caller said of them.
    is_screened = "account" in table.attrs
    if not is_screened:
        table = table[screening.usable_rows(table)]
    metric, simulated = labels.declared_metric(table, default_metric), labels.is_simulated(table)
    rows = _plain_columns(table)
    if not is_screened and (percent := screening.percentages(table)) is not None:
        rows = screening.with_short_years_marked(rows, percent)
    rows["value"] = _ppb(table, rows["value"], simulated)
    _check_positions(rows)
    rows = _without_blanks(rows)
    basis.one_basis(rows)
    _check_years(table.loc[rows.index], rows, simulated)

    rows = rows.assign(year=whole_if_possible(rows["year"]), metric=metric).reset_index(drop=True)
    cautions = _cautions(rows, list(table.attrs.get("cautions", [])), metric, simulated)
    if (rows["caveat"] == "").all():
        rows = rows.drop(columns="caveat")
    if simulated:
        rows["simulated"] = True
    described = {"metric": metric, "unit": "ppb", "simulated": simulated, "cautions": cautions}
    rows.attrs = table.attrs | described
    return rows


def _plain_columns(table: pd.DataFrame) -> pd.DataFrame:
    """Our columns in plain dtypes, and the others as they were, but for the unit and labels."""
    rows = table.assign(
        **{name: dtypes.floats(table[name]) for name in ("lon", "lat", "value")},
        **{name: dtypes.texts(table[name]) for name in ("name", "basis") if name in table},
        year=dtypes.calendar_years(table["year"]),
        caveat=labels.row_caveats(table),
    )
    rows["site"] = site_names(table["site"], rows["lon"], rows["lat"])
    if "completeness" in rows:
        percent = screening.percentages(rows[["completeness"]])
        rows["completeness"] = np.nan if percent is None else percent
    spent = [
        title
        for title in rows.columns.drop("caveat")
        if key_of(re.sub("_[xy]$", "", str(title))) in ("unit", "metric", "simulated", "caveat")
    ]
    return rows.drop(columns=spent).infer_objects()


def _ppb(table: pd.DataFrame, values: pd.Series, simulated: bool) -> pd.Series:
    """NaN for a missing-value code. A simulation may use any scale."""
    if not simulated and values[values <= 0].nunique() > _MOST_CODES:
        warn("Many values are below zero, so they are not ozone in ppb, though results say ppb.")
        return values
    if not simulated:
        values = values.mask((values <= 0) | values.isin(MISSING_CODES))
    factor = labels.ppb_per_value(table, values)
    ppb = values if factor is None else values.where(factor == 1, (values * factor).round(6))
    wrong = np.isfinite(ppb) & ((ppb < LOWEST_PPB) | (ppb > HIGHEST_PPB))
    if wrong.any() and not simulated:
        message = (
            f"{counted(wrong.sum(), 'value')} would be outside {LOWEST_PPB}-{HIGHEST_PPB} ppb, the "
            f"first {ppb[wrong].iloc[0]:g} in row {wrong.idxmax() + 1}. If the unit is ppm or "
            "µg/m³, say so in a column named unit; if it means missing, empty it."
        )
        if wrong.sum() > _MOST_OUTLIERS_SHARE * ppb.count():
            raise SSTQRError(f"{message} Made-up values need a column simulated that is true.")
        warn(f"{message} Such values are used as they are.")
    return ppb


def _check_positions(rows: pd.DataFrame) -> None:
    if (wrong := (rows["lon"].abs() > 180) | (rows["lat"].abs() > 90)).any():
        first = rows[wrong].iloc[0]
        raise SSTQRError(
            f"Row {wrong.idxmax() + 1} has the impossible position lon {first['lon']:g}, lat "
            f"{first['lat']:g}. Give degrees, negative to the west, and check they are not swapped."
        )
    by_site = rows[rows["site"] != ""].groupby("site")[["lon", "lat"]]
    moved = (by_site.max() - by_site.min()).max(axis=1)
    if moved.max() > _FURTHEST_MOVE_DEGREES:
        warn(
            f"Site {moved.idxmax()!r} is in places {moved.max():.1f} degrees apart, yet counts as "
            "one monitor. Correct its position, or give each place its own site."
        )


def _without_blanks(rows: pd.DataFrame) -> pd.DataFrame:
    blank = ~np.isfinite(rows[list(NEEDED[1:])]).assign(site=rows["site"] != "")
    unusable = blank.any(axis=1)
    if unusable.any():
        lacking = " or ".join(blank.columns[blank.any()])
        if unusable.all():
            raise SSTQRError(f"Every observation has a missing {lacking}. Fill them in.")
        warn(
            f"Left out {counted(unusable.sum(), 'row')} with a missing {lacking}, or a "
            f"missing-value code; the first is row {unusable.idxmax() + 1}."
        )
    return rows[~unusable]


def _check_years(table: pd.DataFrame, rows: pd.DataFrame, simulated: bool) -> None:
    """Days or months, each taken for a year's value, would give a sure and wrong answer."""
    dated = [title for title in table.columns if key_of(str(title)) in _WITHIN_YEAR_KEYS]
    if not pd.api.types.is_numeric_dtype(table["year"]):
        dated.append("year")
    for title in dated:
        times = dtypes.texts(table[title]).groupby([rows["site"], rows["year"]]).nunique()
        if times.median() >= _FEWEST_TIMES_A_YEAR:
            raise SSTQRError(
                f"These observations have several times within a site's year, by {title}. Give "
                "one value a year; read_observations makes those of days and hours."
            )
    if not simulated and not rows["year"].between(FIRST_YEAR, LAST_YEAR).all():
        warn(
            f"The years run from {rows['year'].min():g} to {rows['year'].max():g}, which are not "
            "all calendar years. They are used as they are."
        )


def _cautions(rows: pd.DataFrame, noted: list[str], metric: str, simulated: bool) -> list[str]:
    """Those in ``attrs``, and any more that the rows' caveats call for."""
    return noted + unsaid(caveats.cautions(rows, metric_named(metric), simulated), noted)


def unsaid(cautions: list[str], said: list[str]) -> list[str]:
    """Those of ``cautions`` that differ from all of ``said`` in more than their counts."""

    def gist(caution: str) -> str:
        return re.sub(r"[\d,]+ of [\d,]+ (values|seasons)", "", caution)

    return [caution for caution in cautions if gist(caution) not in set(map(gist, said))]
