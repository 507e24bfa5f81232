"""A place's chart on Matplotlib axes, from the same columns and words as the page's."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from dashboard.content.charts import KINDS_OF_YEAR, Chart
from dashboard.content.formats import pin_name
from dashboard.export.documents.drawing import ACCENT, INK, MUTED
from dashboard.frontend.theme import colours
from dashboard.session.state import State
from sstqr_core import plots


def draw_chart(axes: Axes, chart: Chart, state: State, size: float = 8) -> None:
    words, columns = chart.words(state), chart.columns(state, state.place)
    has_bands, colour = state.dataset.posterior.has_bands, colours("light")
    bands = plots.band_layers(chart.x, columns, "accent")
    layers = [*bands.values()] if has_bands else [bands["mean"]]
    if words.rule:
        layers.append(plots.rule_layer(words.rule[0], chart.rule_colour))
    plots.chart_on(axes, layers)
    keys: list[Any] = axes.plot([], [], color=ACCENT, label=words.line)
    keys += [Patch(color=ACCENT, alpha=0.3, linewidth=0, label="50% and 90% credible")] * has_bands
    if words.dots_mean:
        dots = words.dots[chart.x], words.dots["value"]
        across = size / (2.5 if chart.x == "year" else 6)
        keys += axes.plot(*dots, "o", color=INK, markersize=across, label=words.dots_mean)
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, dots[1].min() - 1), max(high, dots[1].max() + 1))
    for index, pin in enumerate(state.pins if chart.has_pins else []):
        line = chart.columns(state, state.dataset.draws_at(pin))
        label = f"{index + 1}. {pin_name(pin)[:30]}".replace("$", r"\$")
        keys += axes.plot(line[chart.x], line["mean"], color=colour[f"pin-{index}"], label=label)
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, line["mean"].min()), max(high, line["mean"].max()))
    if words.rule:
        _label_rule(axes, *words.rule, chart.label_corner(columns, words.rule[0]), size)
    finish_chart(axes, words.unit * (not chart.is_count), size)
    if chart.x == "tau":
        axes.set_xticks(list(KINDS_OF_YEAR), list(KINDS_OF_YEAR.values()))
    if chart.is_count:
        axes.set_ylim(0, max(axes.get_ylim()[1], 1))
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.yaxis.set_major_formatter(FuncFormatter(_count))
    is_wide = axes.bbox.width / axes.figure.dpi > 0.55 * size
    below: dict[str, Any] = {
        "loc": "upper left",
        "bbox_to_anchor": (0, 0),
        "borderaxespad": 0,
        "borderpad": 2.6,
    }
    axes.legend(handles=keys, frameon=False, fontsize=size - 1, ncols=1 + is_wide, **below)


def _label_rule(
    axes: Axes, level: float, label: str, corner: tuple[bool, bool], size: float
) -> None:
    (is_right, is_above), (low, high) = corner, axes.get_ylim()
    room = 0.1 * (high - low)
    axes.set_ylim(min(low, level - room), max(high, level + room))
    axes.annotate(
        label,
        (0.99 if is_right else 0.01, level),
        xytext=(0, 2 if is_above else -3),
        xycoords=("axes fraction", "data"),
        textcoords="offset points",
        ha="right" if is_right else "left",
        va="bottom" if is_above else "top",
        color=colours("light")["limit"],
        size=size,
        weight="bold",
    )


def finish_chart(axes: Axes, unit: str, size: float = 8) -> None:
    # HoloViews writes its own names on these again when it draws another chart in the figure.
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set_visible(False)
    beside: dict[str, Any] = {
        "xytext": (-3.2 * size, 0),
        "textcoords": "offset points",
        "rotation": 90,
    }
    axes.annotate(
        unit,
        (0, 0.5),
        xycoords="axes fraction",
        ha="right",
        va="center",
        size=size,
        color=MUTED,
        **beside,
    )
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(useOffset=False)
    axes.tick_params(labelsize=size, colors=MUTED)
    axes.spines[["top", "right"]].set_visible(False)


def _count(people: float, _: object) -> str:
    return f"{people / 1e6:g} million" if people >= 1e6 else f"{people:,.0f}"
