"""What several layouts refuse: another pollutant, or a request that the file cannot meet."""

import re
import unicodedata

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.downloads.cache import file_name
from sstqr_core.observations.metrics import Metric
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable

POLLUTANT_KEYS = (
    "parameter_code",
    "parameter_name",
    "parameter",
    "pollutant",
    "air_pollutant",
    "component_caption",
)


def lacks_metric(table: LoadedTable, request: ReadRequest, held: list[str]) -> SSTQRError:
    choose = f"Choose --metric {' or '.join(held)}, or give" if held else "Give"
    return SSTQRError(
        f"{table.name} does not hold {request.metric.name}. {choose} EPA's "
        "annual_conc_by_monitor_YYYY.zip, which has all four metrics."
    )


def other_hours(name: str, held: int, wanted: Metric) -> SSTQRError:
    cure = (
        f"{held}h-4th or {held}h-mean, or give hourly values or EPA's {file_name('YYYY')}, which "
        "has all four"
    )
    if wanted.is_daily:
        cure = f"{held}h-day, or give hourly values or EPA's {file_name('YYYY', wanted)}"
    return SSTQRError(f"{name} holds {held}-hour values only. Choose --metric {cure}.")


def refuse_event_rule(table: LoadedTable, request: ReadRequest) -> None:
    if request.exclude_events:
        raise SSTQRError(
            f"{table.name} does not mark exceptional events that EPA concurred with. Leave out "
            "--exclude-events, or give EPA's annual_conc_by_monitor_YYYY.zip."
        )


def event_rule(request: ReadRequest) -> str:
    if request.exclude_events:
        return "Events: those that EPA concurred with are excluded."
    return "Events: all measured air counts, exceptional events included."


def needs_days(table: LoadedTable) -> SSTQRError:
    return SSTQRError(
        f"{table.name} holds yearly values, which cannot be cut to those months. Leave out "
        "--months, or give daily data such as EPA's daily_44201_YYYY.zip."
    )


def holds_years(name: str, metric: Metric) -> SSTQRError:
    return SSTQRError(
        f"{name} holds yearly values, and {metric.name} needs each day's. Give EPA's "
        f"{file_name('YYYY', metric)}, which `sstqr fetch --metric {metric.name}` downloads, or "
        "a daily or hourly table of your own."
    )


def is_other_pollutant(names: pd.Series) -> pd.Series:
    others = [name for name in names.unique() if not re.match("ozon|o3|44201|$", _folded(name))]
    return names.isin(others)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).lower()


def not_ozone(table: LoadedTable, found: list[str]) -> SSTQRError:
    distinct = dict.fromkeys(unicodedata.normalize("NFC", name[:40]) for name in found)
    names = ", ".join(sorted(distinct, key=str.isdigit)[:4])
    return SSTQRError(f"{table.name} holds {names}, not ozone. Give a file of ozone (44201).")


def keep_ozone(table: LoadedTable, pollutants: pd.Series, account: RowAccount) -> None:
    """Drop the rows that name another pollutant, and refuse a table with nothing else."""
    other = is_other_pollutant(pollutants)
    if other.all():
        raise not_ozone(table, list(pollutants.unique()))
    account.drop_cells(table, other, "not ozone")
