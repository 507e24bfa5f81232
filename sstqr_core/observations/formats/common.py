"""Refusals that several formats share."""

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.account import Account
from sstqr_core.observations.cells import Table
from sstqr_core.observations.request import Request


def lacks_metric(table: Table, request: Request, held: list[str]) -> SSTQRError:
    choose = f"Choose --metric {' or '.join(held)}, or give" if held else "Give"
    return SSTQRError(
        f"{table.name} does not hold {request.metric.name}. {choose} EPA's "
        "annual_conc_by_monitor_YYYY.zip, which has all four metrics."
    )


def refuse_event_rule(table: Table, request: Request) -> None:
    if request.exclude_events:
        raise SSTQRError(
            f"{table.name} does not mark exceptional events. Leave out --exclude-events, or give "
            "EPA's annual_conc_by_monitor_YYYY.zip."
        )


def keep_ozone(table: Table, pollutants: pd.Series, account: Account) -> None:
    """Drop the rows that name another pollutant, and refuse a table with nothing else."""
    other = (pollutants != "") & ~pollutants.str.match(r"(?i)ozone|o3|o₃|44201")
    if other.all():
        found = ", ".join(name[:40] for name in pollutants.unique()[:4])
        raise SSTQRError(f"{table.name} holds {found}, not ozone. Give a file of ozone (44201).")
    account.drop_cells(table, other, "not ozone")
