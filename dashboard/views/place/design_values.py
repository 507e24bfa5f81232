"""The chance that the selected monitor's three-year design value meets the standard."""

from html import escape
from typing import Any

import pandas as pd

from dashboard.content import formats
from dashboard.session.state import State
from sstqr_core.posterior import NOT_LEGAL

_RULE = "75% of each season and 90% over the three"


def design_values(state: State) -> str:
    """HTML, empty where the spot has none."""
    table = state.dataset.design_values(state.spot.site) if state.at_monitor else None
    if table is None:
        return ""
    return f"""
    <h3>Chance that its 3-year design value meets {state.dataset.metric.threshold:g} ppb</h3>
    <dl class="design">{"".join(map(_year, table.itertuples()))}</dl>
    <p class="small">{_completeness(table)} {NOT_LEGAL}</p>"""


def _year(row: Any) -> str:
    is_valid = None if pd.isna(row.valid) else bool(row.valid)
    if row.measured_years == 3:
        chance, basis = "Yes" if row.chance else "No", f"measured: {row.design_value}"
    elif is_valid:
        chance, basis = "No", f"measured: {row.as_measured} or more"
    else:
        chance = escape(formats.probability(row.chance))
        basis = "extrapolation" if row.extrapolated else "estimated"
        basis += ", incomplete data" * (is_valid is False)
    return f"""
    <div data-design="{row.year}">
      <dt>{row.year}</dt> <dd><b>{chance}</b></dd>
      <dd class="basis {"extrapolated" if row.extrapolated else ""}">{basis}</dd>
    </div>"""


def _completeness(table: pd.DataFrame) -> str:
    """Where EPA's completeness rule is broken, and where it cannot be checked."""

    def periods(rows: pd.DataFrame) -> str:
        return " and ".join(f"{year - 2}–{year}" for year in rows.year)

    sentences = []
    if len(invalid := table[~table.valid.fillna(True)]):
        sentences.append(
            f"The data for {periods(invalid)} are too incomplete to show that the standard is "
            f"met: EPA asks for {_RULE}. The chance is an estimate of what full years would show."
        )
    if len(unchecked := table[table.valid.isna() & (table.measured_years == 3)]):
        sentences.append(
            f"EPA accepts a Yes only with {_RULE}. That cannot be checked for "
            f"{periods(unchecked)}, since the data do not say how much was measured."
        )
    return " ".join(sentences)
