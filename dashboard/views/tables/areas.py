"""States, metro areas or counties as the content of a table, with ranks and how sure they are."""

from typing import Any

import pandas as pd

from dashboard.content import formats
from dashboard.content.areas import KIND_WORDS, above_words, cover_words
from dashboard.content.titles import window_label
from dashboard.session.state import State
from dashboard.views.tables.cells import direction_cell, level_heading, number_cell
from sstqr_core.posterior import OUTDOOR_AIR


def area_content(state: State, kind: str) -> dict[str, Any]:
    """As ``tables.content``. ``ranked`` names the columns that each row has ``ranks`` for."""
    figures = state.dataset.areas.figures(kind, state.setting)
    has_bands, table = state.dataset.posterior.has_bands, figures.table()
    above = figures.above.replace("_", " ")
    ranked = {"value": "ozone", "slope": "slope", figures.above: above}
    ranks = [_rank_cells(figures.ranks(name), has_bands) for name in ranked]
    rows = [
        {"id": area.id, "cells": _cells(state, row, covered), "ranks": own_ranks}
        for area, covered, row, *own_ranks in zip(
            figures.samples.areas, figures.samples.covered, table.itertuples(), *ranks, strict=True
        )
    ]
    columns = [
        KIND_WORDS[kind][0].capitalize(),
        level_heading(state, in_weather=state.in_weather),
        f"Slope, {window_label(state)} (ppb a year)",
        f"{above.capitalize()} {state.threshold:g} ppb",
        *["Direction"] * has_bands,
    ]
    labels = [f"Rank by {words}" for words in ranked.values()]
    return {"kind": kind, "columns": columns, "ranked": labels, "rows": rows, "note": _note(state)}


def _note(state: State) -> str:
    when = f"In {state.year:g}’s weather" if state.in_weather else "On the trend"
    certainty = "A point estimate has no ranges, so any of its ranks may be chance."
    if state.dataset.posterior.has_bands:
        certainty = (
            "Ranges are 90% credible. Rank 1 is the highest, and the ranks in an area’s range "
            "cannot be told apart."
        )
    # A chosen area's chart, which stands beside the table, says it already.
    plain = "" if state.area else f" {OUTDOOR_AIR}"
    return f"{when}, at τ = {state.tau:.2f}, averaged over the people of 2020. {certainty}{plain}"


def _rank_cells(ranks: pd.DataFrame, has_bands: bool) -> list[list[Any]]:
    def doubt(best: int, worst: int) -> str:
        return f"could be {best:,} to {worst:,}" if best < worst else "clear of the rest"

    return [
        [f"{rank:,}", doubt(best, worst) * has_bands, rank]
        for rank, best, worst in ranks.to_numpy().tolist()
    ]


def _cells(state: State, row: Any, covered: float) -> list[list[Any]]:
    about = [f"{formats.people(row.population)} people", cover_words(covered)]
    cells = [
        [row.name, " · ".join(filter(None, about)), row.name],
        number_cell(formats.level, row.value, row.lower, row.upper),
        number_cell(formats.slope, row.slope, row.slope_lower, row.slope_upper),
        above_words(state, row),
    ]
    if state.dataset.posterior.has_bands:
        cells.append(direction_cell(row.decline_probability, state.dataset.maps.draws.tells_trends))
    return cells
