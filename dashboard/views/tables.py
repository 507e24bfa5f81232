"""Regions and monitors as sortable tables. A row leads to its place on the map."""

import math
from typing import Any

import pandas as pd
import panel as pn

from dashboard.content import formats
from dashboard.content.titles import window_label
from dashboard.data.listings import monitor_table, region_table
from dashboard.session.state import State
from dashboard.views.screen import Screen
from dashboard.views.widgets import SortableTable
from sstqr_core.posterior import NOT_LEGAL

_NO_MONITORS = (
    "This posterior holds no monitors. Fit your own data, or run “sstqr fetch” or "
    "“sstqr serve --data FILE” to show them."
)


def tables(screen: Screen) -> pn.viewable.Viewable:
    state = screen.state
    table = SortableTable(sizing_mode="stretch_both")
    shown: tuple[object, ...] = ()

    def show(then: State, result: dict[str, Any]) -> None:
        nonlocal shown
        shown = (then.dataset, then.year, then.window, then.tau, result["kind"])
        table.content = result
        draw()

    def draw() -> None:
        table.idle = (state.dataset, state.year, state.window, state.tau, table.kind) != shown
        if table.idle and state.tab == "tables":
            start()

    start = screen.one_at_a_time(
        "Working out the table…", lambda then: content(then, table.kind), show
    )

    def go_to(row: dict[str, str]) -> None:
        if row["kind"] == "regions":
            state.zoom_to(row["id"])
        elif spot := state.dataset.monitor(row["id"]):
            state.go_to(spot)

    table.on_request(go_to)
    table.param.watch(lambda _: pn.state.execute(draw), "kind")
    screen.trail(("tab", "dataset", "year", "since", "tau"), draw)
    return table


def content(state: State, kind: str) -> dict[str, Any]:
    """For `SortableTable`. Each cell is its text, a lesser text, and the value to sort by."""
    dataset, of_regions = state.dataset, kind == "regions"
    table = (region_table if of_regions else monitor_table)(dataset, state.setting)
    columns = ["Region" if of_regions else "Monitor", f"Ozone in {state.year} (ppb)"]
    columns.append(f"Slope, {window_label(state)} (ppb a year)")
    note = f"On the trend, at τ = {state.tau:.2f}{', averaged by area' * of_regions}. "
    has_bands = dataset.posterior.has_bands
    if has_bands:
        columns.append("Direction")
        note += "Ranges are 90% credible. "
    else:
        note += "A point estimate has no ranges or probabilities. "
    has_chance = has_bands and bool(table.chance.notna().any())
    if has_chance:
        goal = f"{dataset.metric.threshold:g} ppb in {dataset.posterior.years[-1] + 1}"
        who = "Share of monitors expected to meet" if of_regions else "Chance of meeting"
        columns.append(f"{who} {goal} (extrapolation)")
        note += "The last column is of the 3-year design value, if the trend goes on; "
        note += f"complete years are used as they are, and others as lower bounds. {NOT_LEGAL}"
    elif len(table):
        note += "The chance of meeting the standard needs monitors and a calibrated fit of 8h-4th."
    rows = [
        {"id": row["id"], "cells": _cells(row, has_bands, has_chance)}
        for row in table.to_dict("records")
    ]
    return {"kind": kind, "columns": columns, "rows": rows, "note": note if rows else _NO_MONITORS}


def _cells(row: dict[Any, Any], has_bands: bool, has_chance: bool) -> list[list[Any]]:
    cells: list[list[Any]] = [[row["name"], row.get("kind", row["id"]), row["name"]]]
    for name, show in (("level", formats.level), ("slope", formats.slope)):
        mean, lower, upper = (float(row[name + edge]) for edge in ("", "_lower", "_upper"))
        cells.append(_cell(mean, show(mean), f"{show(lower)} to {show(upper)}" * has_bands))
    if has_bands:
        decline = float(row["decline"])
        words = formats.direction(decline, "fell", "rose").capitalize()
        cells.append(_cell(decline, words, f"{formats.percent(decline)} chance of a fall"))
    if has_chance:
        chance = math.nan if pd.isna(row["chance"]) else float(row["chance"])
        gaps = "incomplete data" * row.get("has_gaps", False)
        cells.append(_cell(chance, "" if math.isnan(chance) else formats.percent(chance), gaps))
    return cells


def _cell(value: float, text: str, lesser: str) -> list[Any]:
    return ["–", "", None] if math.isnan(value) else [text, lesser, round(value, 4)]
