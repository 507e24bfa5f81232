"""The chance that the selected monitor's three-year design value meets the standard."""

from html import escape
from typing import Any

from dashboard.content import formats
from dashboard.session.state import State
from sstqr_core.posterior import NOT_LEGAL


def design_values(state: State) -> str:
    """HTML, empty where the spot has none."""
    table = state.dataset.design_values(state.spot.site) if state.at_monitor else None
    if table is None:
        return ""
    return f"""
    <h3>Chance that its 3-year design value meets {state.dataset.metric.threshold:g} ppb</h3>
    <dl class="design">{"".join(map(_year, table.itertuples()))}</dl>
    <p class="small">{NOT_LEGAL}</p>"""


def _year(row: Any) -> str:
    if row.measured_years == 3:
        chance, basis = "Yes" if row.chance else "No", f"measured: {row.design_value}"
    else:
        chance = escape(formats.probability(row.chance))
        basis = "extrapolation" if row.extrapolated else "estimated"
    return f"""
    <div data-design="{row.year}">
      <dt>{row.year}</dt> <dd><b>{chance}</b></dd>
      <dd class="basis {"extrapolated" if row.extrapolated else ""}">{basis}</dd>
    </div>"""
