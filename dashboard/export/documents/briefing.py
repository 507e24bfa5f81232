"""Two pages on one region, for a reader who has never met a quantile; and their layout."""

import textwrap
from collections.abc import Callable, Mapping, Sequence

import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboard.content.formats import direction, percent, slope as show_slope
from dashboard.content.measures import MEASURES, level_label
from dashboard.content.sentences import (
    cautions_of,
    credits_of,
    map_sentence,
)
from dashboard.content.titles import fields_of, window_label
from dashboard.data.listings import monitor_table, region_table
from dashboard.export.documents.charts import finish_chart
from dashboard.export.documents.drawing import (
    ACCENT,
    CAUTION,
    INK,
    MUTED,
    draw_map,
    to_bytes,
    write,
)
from dashboard.session.state import State
from sstqr_core import plots
from sstqr_core.posterior import NOT_LEGAL, Bands, LocalDraws, chart_years

_PAGE = (8.5, 11)
_LEFT = 0.07
_MOST_ROWS, _MOST_ROWS_FOR_AN_AREA = 14, 11
_HOW_TO_READ = (
    "Ozone differs from {each} to {each} with the weather, and from spot to spot. A typical {each} "
    "is the middle one: half are cleaner, half are worse. A bad {each} is one that only 1 in 10 "
    "exceeds. Numbers in brackets say how sure we are: there is a 9 in 10 chance that the truth "
    "lies between them."
)


def render(state: State) -> bytes:
    trend = on_the_trend(state)
    return to_bytes([_overview(trend), _details(trend)], "pdf")


def on_the_trend(state: State) -> State:
    plain: dict[str, object] = {
        "weather": False,
        "extent": None,
        "aqi": False,
        "by": "",
        "area": None,
    }
    plain |= {"compare": "", "pins": []}
    return state.copy_with(**plain, doubt=True, tau=0.5)


def new_page(state: State, title: str) -> tuple[Figure, float]:
    dataset = state.dataset
    figure = Figure(figsize=_PAGE, facecolor="white")
    title = f"Simulated · {title}" if dataset.posterior.simulated else title
    y = write(figure, _LEFT, 0.955, title, 50, fontsize=18, weight="bold")
    what = f"{state.season.label}:" if state.season else "The year’s"
    subject = f"{what} {dataset.metric.label}, {dataset.years_label}"
    y = write(figure, _LEFT, y, subject, 95, color=MUTED)
    write(figure, _LEFT, 0.045, credits_of(state), 150, fontsize=6.5, color=MUTED)
    return figure, y - 0.015


def opening_page(
    state: State, name: str, sentences: Sequence[str], cautions: Sequence[str] = ()
) -> tuple[Figure, float]:
    figure, y = new_page(state, f"Ozone briefing: {textwrap.shorten(name, 80, placeholder='…')}")
    y = write_sentences(figure, y, sentences)
    words = " ".join([*cautions_of(state), *cautions])
    return figure, write(figure, _LEFT, y, words, 122, fontsize=8, color=CAUTION)


def write_sentences(figure: Figure, y: float, sentences: Sequence[str]) -> float:
    for sentence in sentences:
        y = write(figure, _LEFT, y, sentence, 88, fontsize=11) - 0.008
    return y


def _overview(state: State) -> Figure:
    level = state.copy_with(view="ozone")
    meaning = MEASURES[state.dataset.metric.name].meaning
    views = level, level.copy_with(tau=0.9), state.copy_with(view="threshold")
    name, draws = state.dataset.region(state.region).label, state.dataset.draws_over(state.region)
    figure, y = opening_page(state, name, [*map(map_sentence, views), meaning])
    charts = {"The region’s average over the years": lambda axes: draw_years(axes, draws, state)}
    draw_panels(figure, y, state, ("ozone", "slope", "threshold"), charts)
    return figure


def draw_panels(
    figure: Figure,
    y: float,
    state: State,
    views: Sequence[str],
    charts: Mapping[str, Callable[[Axes], None]],
    *,
    rings_spot: bool = False,
) -> None:
    """Four in all, below ``y``: those maps, and then the charts under their titles."""
    fields, against = fields_of(state), state.dataset.kinds["threshold"].subject
    titles = {
        "ozone": f"A typical {state.picked} around {state.year:g}",
        "slope": f"Change per year, {window_label(state)}, {fields['on']} {fields['kind']}",
        "threshold": f"{against.format(**fields)} around {state.year:g}",
    }
    height = (y - 0.08) / 2
    for index, name in enumerate([*views, *charts]):
        left, top = _LEFT + 0.45 * (index % 2), y - 0.01 - height * (index // 2)
        write(figure, left, top, titles.get(name, name), 60, fontsize=9.5, weight="bold")
        floor = top - height
        if name in views:
            at = (left, floor + 0.095, 0.41, height - 0.12)
            legend = (left + 0.02, floor + 0.065, 0.37, 0.008)
            draw_map(figure, at, legend, state.copy_with(view=name), 6, 7, rings_spot=rings_spot)
        else:
            charts[name](figure.add_axes((left + 0.06, floor + 0.075, 0.35, height - 0.11)))


def draw_years(axes: Axes, area: LocalDraws, state: State) -> None:
    years, layers = chart_years(area, False), []
    for tau, name, colour in (
        (0.9, f"Bad {state.picked} (1 in 10)", "limit"),
        (0.5, f"Typical {state.picked}", "accent"),
    ):
        columns = {"year": years, **Bands.of(area.quantile(years, tau)).columns}
        bands = plots.band_layers("year", columns, colour, colour, name)
        layers += [bands["90"], bands["mean"]]
    layers.append(plots.rule_layer(state.threshold, "ink"))
    plots.chart_on(axes, layers)
    axes.lines[-1].set_label(level_label(state.dataset.metric, state.threshold))
    finish_chart(axes, "ppb")
    axes.legend(frameon=False, fontsize=8)


def _details(state: State) -> Figure:
    dataset = state.dataset
    figure, y = new_page(state, "Where it is highest")
    monitors = monitor_table(dataset, state.setting)
    tables = {
        "Regions": _parts_of_region(state),
        "Monitors": monitors[monitors.id.isin(dataset.sites_in(state.region))],
    }
    draw_tables(figure, y, tables, state, f"Averages are by area, not by population. {NOT_LEGAL}")
    return figure


def draw_tables(
    figure: Figure, y: float, tables: Mapping[str, pd.DataFrame], state: State, note: str
) -> None:
    """Those that have rows, and then how to read the briefing, which ends with ``note``."""
    for title, table in tables.items():
        if "is_open" in table and len(table):
            if closed := int((~table.is_open).sum()):
                note += f" {closed:,} monitors that were not open in {state.year:g} are left out."
            title, table = f"{title} open in {state.year:g}", table[table.is_open]
        if len(table):
            y = _draw_table(figure, y, title, table, state) - 0.02
    y = write(figure, _LEFT, y, "How to read this", 90, weight="bold")
    write(figure, _LEFT, y, f"{_HOW_TO_READ.format(each=state.picked)} {note}", 108, fontsize=9)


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
    """A row that ``is_subject`` is always shown, in colour."""
    table = pd.DataFrame({"is_subject": False, **table.reset_index(drop=True)})
    shown = table.nlargest(_MOST_ROWS_FOR_AN_AREA if state.area else _MOST_ROWS, "level")
    if len(shown) < len(table):
        title += f": the {len(shown)} highest of {len(table):,}"
    left_out = table[table.is_subject & ~table.index.isin(shown.index)]
    shown = pd.concat([shown, left_out])
    y = write(figure, _LEFT, y, title, 90, weight="bold") - 0.003
    has_chance = shown.chance.notna().any()
    next_year = state.dataset.posterior.years[-1] + 1
    meeting = "Monitors meeting" if "kind" in table else "Chance of meeting"
    chance = f"{meeting} the standard in {next_year} (extrapolated)" if has_chance else ""
    if "people" in table:
        chance = f"{'Days' if state.season else 'People'} above {state.threshold:g} ppb"
    change = f"Change, {window_label(state)}, ppb a year"
    lines = [("", f"Typical {state.picked}, {state.year:g}, ppb", change, "Trend", chance)]
    for row in shown.itertuples():
        level, slope, trend = f"{row.level:.0f}", show_slope(row.slope), ""
        if state.dataset.posterior.has_bands:
            level += f" ({row.level_lower:.0f} to {row.level_upper:.0f})"
            slope += f" ({show_slope(row.slope_lower)} to {show_slope(row.slope_upper)})"
            draws = state.dataset.maps.draws
            is_ahead = state.window[1] > draws.period[1]
            trend = direction(row.decline, draws.tells_trends, is_ahead=is_ahead)
        chance = percent(row.chance) if pd.notna(row.chance) else ""
        chance += " (incomplete data)" * bool(chance and getattr(row, "has_gaps", False))
        lines.append((row.name[:30], level, slope, trend, chance))
    lefts = (_LEFT, 0.32, 0.46, 0.64, 0.81)
    if "people" in table:
        lefts = (_LEFT, 0.285, 0.39, 0.565, 0.725)
        for index, (name, people) in enumerate(zip(shown.name, shown.people, strict=True), 1):
            lines[index] = (name[:60], *lines[index][1:-1], people)
    for index, (cells, is_subject) in enumerate(
        zip(lines, [False, *shown.is_subject], strict=True)
    ):
        look = {"fontsize": 7.5, "color": ACCENT if is_subject else INK if index else MUTED}
        widths = (32, 32, 32, 32, 40) if index else (20, 14, 20, 20, 20)
        ends = (
            write(figure, x, y, cell, width, **look)
            for x, cell, width in zip(lefts, cells, widths, strict=True)
        )
        y = min(ends) - 0.005
    return y
