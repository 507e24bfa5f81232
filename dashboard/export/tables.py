"""The page's tables as CSV. A CSV has no room for a note, so its settings are columns."""

import io

import pandas as pd

from dashboard.data.listings import monitor_table, region_table
from dashboard.session.state import State
from sstqr_core.posterior import reading_of, rounded
from sstqr_core.tabular import write_csv

_LISTINGS = {"regions": region_table, "monitors": monitor_table}


def table_of(state: State, kind: str) -> pd.DataFrame:
    """For a kind of area, the columns of ``sstqr areas`` and then the ranks of ``value``."""
    dataset, (since, until) = state.dataset, state.window
    labels: dict[str, object] = {"year": state.year, "tau": state.tau}
    labels |= {"since": f"{since:g}", "until": f"{until:g}", "reading": "trend"}
    if kind in _LISTINGS:
        table = _LISTINGS[kind](dataset, state.setting).round(4)
    else:
        figures = dataset.areas.figures(kind, state.setting)
        ranks = figures.ranks("value").set_axis(["rank", "rank_lower", "rank_upper"], axis=1)
        table = rounded(figures.table()).join(
            ranks if dataset.posterior.has_bands else ranks["rank"]
        )
        table["share_on_map"] = figures.samples.covered.round(3)
        labels |= {
            "threshold": state.threshold,
            "reading": "weather" if state.in_weather else "trend",
        }
    flags = {"extrapolated": state.is_extrapolated, "simulated": dataset.posterior.simulated}
    labels |= {name: True for name, is_so in flags.items() if is_so}
    return table.assign(**labels, **reading_of(dataset.posterior))


def table_file(state: State, kind: str) -> tuple[str, str]:
    """Its name and its text."""
    text = io.StringIO()
    write_csv(table_of(state, kind), text)
    simulated = "-simulated" * state.dataset.posterior.simulated
    return f"sstqr-table-{kind}-{state.year:g}{simulated}.csv", text.getvalue()
