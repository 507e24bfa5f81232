"""Regions, areas and monitors as sortable tables. A row leads to its place on the map."""

import math
from typing import Any

import pandas as pd

from dashboard.content import formats
from dashboard.content.areas import KIND_WORDS
from dashboard.content.titles import window_label
from dashboard.data.listings import monitor_table, region_table
from dashboard.export.tables import table_file
from dashboard.session.state import State
from dashboard.views.screen import WEATHER, Screen
from dashboard.views.tables.areas import area_content
from dashboard.views.tables.cells import cell, direction_cell, level_heading, number_cell
from dashboard.views.widgets import SortableTable
from sstqr_core.geography import find_area
from sstqr_core.posterior import NOT_LEGAL

_AREA_KINDS = ("state", "metro", "county")
_NO_MONITORS = (
    "This posterior holds no monitors. Fit your own data, or run “sstqr fetch” or "
    "“sstqr serve --data FILE” to show them."
)


def tables(screen: Screen) -> SortableTable:
    state = screen.state
    table = SortableTable()
    shown: tuple[object, ...] = ()
    source = state

    def show(then: State, result: dict[str, Any]) -> None:
        nonlocal shown, source
        shown, source = _subject(then, result["kind"]), then
        table.content = result
        draw()

    def draw() -> None:
        table.kinds = _kinds(state)
        if table.kind not in dict(table.kinds):
            table.kind = "regions"
        table.idle = _subject(state, table.kind) != shown
        if table.idle and state.tab == "tables":
            start()

    start = screen.one_at_a_time(
        "Working out the table…", lambda then: content(then, table.kind), show
    )

    def answer(request: dict[str, str]) -> None:
        if "id" not in request:
            download(source, table.content["kind"])
        elif request["kind"] == "regions":
            state.zoom_to(request["id"])
        elif request["kind"] == "monitors":
            if spot := state.dataset.monitor(request["id"]):
                state.go_to(spot)
        elif area := find_area(request["id"]):
            state.choose_area(area)

    def download(then: State, kind: str) -> None:
        files: list[tuple[str, str]] = []
        screen.in_background(
            "Making the file…",
            lambda: files.append(table_file(then, kind)),
            lambda: table.send_file(*(files[0] if files else table_file(then, kind))),
        )

    table.on_request(answer)
    screen.follow(("by",), lambda: setattr(table, "kind", state.by or table.kind))
    table.param.watch(lambda _: draw(), "kind")
    screen.trail(("tab", *WEATHER, "since", "tau", "threshold", "area"), draw)
    return table


def _kinds(state: State) -> list[list[str]]:
    areas = [kind for kind in _AREA_KINDS if state.dataset.areas.of(kind)]
    named = [[kind, KIND_WORDS[kind][1].capitalize()] for kind in areas]
    return [["regions", "Regions"], *named, ["monitors", "Monitors"]]


def _subject(state: State, kind: str) -> tuple[object, ...]:
    """All that a table's content depends on."""
    subject = state.dataset, state.year, state.window, state.tau, kind
    if kind not in _AREA_KINDS:
        return subject
    return *subject, state.threshold, state.in_weather, bool(state.area)


def content(state: State, kind: str) -> dict[str, Any]:
    """For `SortableTable`."""
    if kind in _AREA_KINDS and state.dataset.areas.of(kind):
        return area_content(state, kind)
    dataset, of_regions = state.dataset, kind == "regions"
    table = (region_table if of_regions else monitor_table)(dataset, state.setting)
    columns = ["Region" if of_regions else "Monitor", level_heading(state, in_weather=False)]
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
    if not of_regions and not table.is_open.all():
        note += f" Monitors that were not open in {state.year:g} come last, with estimates only."
        table = table.sort_values("is_open", ascending=False, kind="stable")
    rows = [
        {
            "id": row["id"],
            "cells": _cells(state, row, has_chance),
            "last": not row.get("is_open", True),
        }
        for row in table.to_dict("records")
    ]
    return {"kind": kind, "columns": columns, "rows": rows, "note": note if rows else _NO_MONITORS}


def _cells(state: State, row: dict[Any, Any], has_chance: bool) -> list[list[Any]]:
    about = row.get("kind", row["id"])
    if not row.get("is_open", True):
        about += f" · {formats.when_read(row['first_year'], row['last_year'], state.year)}"
    cells: list[list[Any]] = [[row["name"], about, row["name"]]]
    for name, show in (("level", formats.level), ("slope", formats.slope)):
        numbers = (float(row[name + edge]) for edge in ("", "_lower", "_upper"))
        cells.append(number_cell(show, *numbers))
    if state.dataset.posterior.has_bands:
        cells.append(direction_cell(float(row["decline"]), state.dataset.maps.draws.tells_trends))
    if has_chance:
        chance = math.nan if pd.isna(row["chance"]) else float(row["chance"])
        gaps = "incomplete data" * row.get("has_gaps", False)
        cells.append(cell(chance, "" if math.isnan(chance) else formats.percent(chance), gaps))
    return cells
