"""Two pages on one region, for a reader who has never met a quantile."""

import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboard.content.formats import direction, percent
from dashboard.content.sentences import (
    cautions_of,
    credits_of,
    map_sentence,
)
from dashboard.content.titles import window_label
from dashboard.data.listings import monitor_table, region_table
from dashboard.export.drawing import CAUTION, INK, MUTED, draw_map, to_bytes, write
from dashboard.session.state import State
from sstqr_core import plots
from sstqr_core.posterior import NOT_LEGAL, Bands, chart_years

_PAGE = (8.5, 11)
_LEFT = 0.07
_MOST_ROWS = 14
_HOW_TO_READ = (
    "Ozone differs from year to year with the weather, and from spot to spot. A typical year is "
    "the middle one: half are cleaner, half are worse. A bad year is one that only 1 in 10 "
    "exceeds. Numbers in brackets say how sure we are: there is a 9 in 10 chance that the truth "
    f"lies between them. Averages are by area, not by population. {NOT_LEGAL}"
)


def render(state: State) -> bytes:
    trend = state.copy_with(weather=False, extent=None, doubt=True, aqi=False, tau=0.5)
    return to_bytes([_overview(trend), _details(trend)], "pdf")


def _page(state: State, title: str) -> tuple[Figure, float]:
    dataset = state.dataset
    figure = Figure(figsize=_PAGE, facecolor="white")
    title = f"Simulated · {title}" if dataset.posterior.simulated else title
    y = write(figure, _LEFT, 0.955, title, 50, fontsize=18, weight="bold")
    y = write(
        figure,
        _LEFT,
        y,
        f"The year’s {dataset.metric.label}, {dataset.years_label}",
        95,
        color=MUTED,
    )
    write(figure, _LEFT, 0.045, credits_of(state), 150, fontsize=6.5, color=MUTED)
    return figure, y - 0.015


def _overview(state: State) -> Figure:
    figure, y = _page(state, f"Ozone briefing: {state.dataset.region(state.region).label}")
    views = [state.copy_with(view=view) for view in ("ozone", "slope", "threshold")]
    for view in (views[0], views[0].copy_with(tau=0.9), views[2]):
        y = write(figure, _LEFT, y, map_sentence(view), 88, fontsize=11) - 0.008
    y = write(figure, _LEFT, y, " ".join(cautions_of(state)), 122, fontsize=8, color=CAUTION)

    height = (y - 0.08) / 2
    titles = (
        f"A typical year around {state.year:g}",
        f"Change per year, {window_label(state)}, in a typical year",
        f"Chance of staying under {state.threshold:g} ppb in {state.year:g}",
        "The region’s average over the years",
    )
    for index, title in enumerate(titles):
        left, top = _LEFT + 0.45 * (index % 2), y - 0.01 - height * (index // 2)
        write(figure, left, top, title, 60, fontsize=9.5, weight="bold")
        floor = top - height
        if index < len(views):
            at = (left, floor + 0.095, 0.41, height - 0.12)
            legend = (left + 0.02, floor + 0.065, 0.37, 0.008)
            draw_map(figure, at, legend, views[index], labels=6, size=7)
        else:
            _draw_years(figure.add_axes((left + 0.05, floor + 0.06, 0.36, height - 0.1)), state)
    return figure


def _draw_years(axes: Axes, state: State) -> None:
    area, layers = state.dataset.draws_over(state.region), []
    years = chart_years(area, False)
    for tau, name, colour in (
        (0.9, "Bad year (1 in 10)", "limit"),
        (0.5, "Typical year", "accent"),
    ):
        columns = {"year": years, **Bands.of(area.quantile(years, tau)).columns}
        bands = plots.band_layers("year", columns, colour, colour, name)
        layers += [bands["90"], bands["mean"]]
    layers.append(plots.rule_layer(state.threshold, "ink"))
    plots.chart_on(axes, layers)
    axes.lines[-1].set_label(f"{state.threshold:g} ppb")
    axes.set_ylabel("ppb", fontsize=8)
    axes.xaxis.get_major_locator().set_params(integer=True, nbins=5)  # type: ignore[call-arg]
    axes.ticklabel_format(useOffset=False)
    axes.tick_params(labelsize=8, colors=MUTED)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, fontsize=8)


def _details(state: State) -> Figure:
    dataset = state.dataset
    figure, y = _page(state, "Where it is highest")
    monitors = monitor_table(dataset, state.setting)
    tables = {
        "Regions": _parts_of_region(state),
        "Monitors": monitors[monitors.id.isin(dataset.sites_in(state.region))],
    }
    for title, table in tables.items():
        if len(table):
            y = _draw_table(figure, y, title, table, state) - 0.02
    y = write(figure, _LEFT, y, "How to read this", 90, weight="bold")
    write(figure, _LEFT, y, _HOW_TO_READ, 108, fontsize=9)
    return figure


def _parts_of_region(state: State) -> pd.DataFrame:
    """The region, and the largest kind of region that lies inside it."""
    dataset = state.dataset
    table, outline = region_table(dataset, state.setting), dataset.outline(state.region)
    whole = table.id == state.region
    points = shapely.point_on_surface([dataset.outline(name) for name in table.id])
    is_smaller = shapely.area([dataset.outline(name) for name in table.id]) < outline.area
    parts = table[shapely.within(points, outline) & is_smaller]
    return pd.concat([table[whole], parts[parts.kind.isin(parts.kind[:1])]])


def _draw_table(figure: Figure, y: float, title: str, table: pd.DataFrame, state: State) -> float:
    shown = table.nlargest(_MOST_ROWS, "level")
    if len(shown) < len(table):
        title += f": the {len(shown)} highest of {len(table):,}"
    y = write(figure, _LEFT, y, title, 90, weight="bold") - 0.003
    has_chance = shown.chance.notna().any()
    next_year = state.dataset.posterior.years[-1] + 1
    meeting = "Monitors meeting" if "kind" in table else "Chance of meeting"
    chance = f"{meeting} the standard in {next_year} (extrapolated)" if has_chance else ""
    change = f"Change, {window_label(state)}, ppb a year"
    lines = [("", f"Typical year, {state.year:g}, ppb", change, "Trend", chance)]
    for row in shown.itertuples():
        level, slope, trend = f"{row.level:.0f}", f"{row.slope:+.2f}", ""
        if state.dataset.posterior.has_bands:
            level += f" ({row.level_lower:.0f} to {row.level_upper:.0f})"
            slope += f" ({row.slope_lower:+.2f} to {row.slope_upper:+.2f})"
            trend = direction(row.decline, "down", "up")
        chance = percent(row.chance) if pd.notna(row.chance) else ""
        chance += " (incomplete data)" * bool(chance and getattr(row, "has_gaps", False))
        lines.append((row.name[:30], level, slope.replace("-", "−"), trend, chance))
    for index, cells in enumerate(lines):
        look = {"fontsize": 7.5, "color": INK if index else MUTED}
        ends = (
            write(figure, x, y, cell, 32 if index else 20, **look)
            for x, cell in zip((_LEFT, 0.32, 0.46, 0.64, 0.81), cells, strict=True)
        )
        y = min(ends) - 0.005
    return y
