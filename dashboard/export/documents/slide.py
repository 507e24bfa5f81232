"""What a 16:9 slide says and shows, so that it needs no one to explain it; and as a picture."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from matplotlib.figure import Figure

from dashboard.content.areas import people_sentence
from dashboard.content.charts import CURVE, DAYS, PEOPLE, SLOPES, Chart, main_chart
from dashboard.content.formats import pin_name
from dashboard.content.sentences import cautions_of, credits_of, states_a_range, view_sentence
from dashboard.content.titles import comparison_title, explanation
from dashboard.content.verdict import Verdict, place_lead, verdict_of
from dashboard.export.documents.charts import draw_chart
from dashboard.export.documents.drawing import (
    CAUTION,
    MUTED,
    Rectangle,
    draw_map,
    surroundings,
    to_bytes,
    write,
)
from dashboard.session.comparison import is_difference, shown_maps
from dashboard.session.state import State
from sstqr_core import SSTQRError
from sstqr_core.posterior import NOT_LEGAL, OUTDOOR_AIR

INCHES = (40 / 3, 7.5)
_RANGES = "Ranges are 90% credible: by the model, the truth lies in them 9 times in 10."


@dataclass(frozen=True)
class Slide:
    title: str
    about: str
    findings: Sequence[str]
    meaning: str
    cautions: str
    source: str
    draw: Callable[[Figure, Rectangle], None]
    """Its map or charts, within that part of a figure."""
    description: str
    """Of the drawing, for someone who cannot see it."""
    headlines: Sequence[str] = ()
    is_wide: bool = False
    """Whether the drawing needs the whole width, with the words under it."""

    @property
    def is_wordy(self) -> bool:
        """Whether its words need smaller type, to fit beside the drawing."""
        return len("".join([*self.headlines, *self.findings, self.meaning, self.cautions])) > 800


def map_slide(state: State, *, rings_spot: bool = False) -> Slide:
    dataset, title = state.dataset, comparison_title(state)
    about = f"{dataset.region(state.region).label} · {_fitted(state)}"
    about += f" · outlined: {state.area.name[:50]}" if state.area else ""
    about += f" · ringed: {state.spot.name[:50]}" * (rings_spot and not state.area)
    meaning = "The first map less the second. " * is_difference(state)
    meaning += explanation(state) * (not is_difference(state))
    if state.by:
        meaning += f" {OUTDOOR_AIR}" * (NOT_LEGAL not in meaning)
    elif not is_difference(state):
        meaning += " Ranges are 90% credible." * states_a_range(state.map_finding)
    meaning += "".join(f" Pin {n}: {pin_name(pin)[:40]}." for n, pin in enumerate(state.pins, 1))

    def draw(figure: Figure, at: Rectangle) -> None:
        left, bottom, width, height = at
        inch, across = 1 / figure.get_figheight(), 4.4 / figure.get_figwidth()
        legend = (left + (width - across) / 2, bottom + 0.6 * inch, across, 0.13 * inch)
        above = (left, bottom + inch, width, height - inch)
        draw_map(figure, above, legend, state, rings_spot=rings_spot)

    slide = _slide(
        state, title, about, [view_sentence(state)], meaning.strip(), draw, f"Map: {title}"
    )
    return replace(slide, is_wide=len(shown_maps(state)) > 1)


def place_slide(state: State, charts: Sequence[Chart] = ()) -> Slide:
    """The verdict, beside those charts, or else the usual two."""
    said, charts = _verdict(state), charts or (main_chart(state), CURVE)
    meaning = f"{said.meaning} {_RANGES * state.dataset.posterior.has_bands} {NOT_LEGAL}"
    findings = [each for each in said.sentences if each != said.meaning]
    return replace(_charted(state, said.name, findings, meaning, charts), headlines=said.headlines)


def chart_slide(state: State, chart: Chart) -> Slide:
    if chart is DAYS and not state.season:
        raise SSTQRError("Days are counted only for a metric of days. Open a fit of 8h-day.")
    if chart is PEOPLE and state.season:
        chart = DAYS
    if chart is not PEOPLE:
        return place_slide(state, [chart])
    title = f"{state.selection.name}: people above {state.threshold:g} ppb"
    return _charted(state, title, [people_sentence(state)], OUTDOOR_AIR, [PEOPLE])


def place_slides(state: State) -> list[Slide]:
    """The answer, the map around the place, its kinds of year, and an area's people."""
    said = _verdict(state)
    first = place_slide(state, [main_chart(state)])
    around = state.copy_with(extent=surroundings(state), region="", compare="", view="ozone")
    mapped = map_slide(around, rings_spot=True)
    title = f"{'Simulated · ' * state.dataset.posterior.simulated}Around {said.name}"
    mapped = replace(
        mapped, title=title, about=f"{mapped.title} · {_fitted(state)}", findings=[said.trend]
    )
    kinds = [verdict_of(state.copy_with(tau=tau)).level for tau in (0.1, 0.9)]
    title = f"{said.name}: clean {state.picked}s and bad ones"
    third = _charted(state, title, kinds, first.meaning, [CURVE, SLOPES])
    return [
        first,
        mapped,
        third,
        *([chart_slide(state, PEOPLE)] if PEOPLE.applies_to(state) else []),
    ]


def picture_of(slide: Slide, kind: str) -> bytes:
    return to_bytes([figure_of(slide)], kind)


def figure_of(slide: Slide) -> Figure:
    figure = Figure(figsize=INCHES, facecolor="white")
    y = write(figure, 0.035, 0.96, slide.title, 78, fontsize=20, weight="bold")
    y = write(figure, 0.035, y, slide.about, 140, fontsize=12, color=MUTED) - 0.015
    write(figure, 0.035, 0.05, slide.source, 215, fontsize=8, color=MUTED)
    slide.draw(
        figure, (0.025, 0.23, 0.95, y - 0.23) if slide.is_wide else (0.025, 0.07, 0.64, y - 0.07)
    )
    left, y, inches = (0.035, 0.225, 12.4) if slide.is_wide else (0.685, y - 0.01, 3.85)
    size = 10.5 if slide.is_wordy else 12 if slide.is_wide or len(slide.findings) > 1 else 14.5
    paragraphs = [(each, size + 1, {"weight": "bold"}) for each in slide.headlines]
    paragraphs += [(each, size, {}) for each in slide.findings]
    paragraphs += [(slide.meaning, 9.5, {"color": MUTED}), (slide.cautions, 8, {"color": CAUTION})]
    for words, points, look in paragraphs:
        letters = round(inches * (120 if "weight" in look else 132) / points)
        y = write(figure, left, y, words, letters, fontsize=points, **look) - 0.008
    return figure


def _verdict(state: State) -> Verdict:
    state.prepare_own_years()
    return verdict_of(state)


def _charted(
    state: State, title: str, findings: list[str], meaning: str, charts: Sequence[Chart]
) -> Slide:
    def draw(figure: Figure, at: Rectangle) -> None:
        left, bottom, width, height = at
        across, up, share = (
            1 / figure.get_figwidth(),
            1 / figure.get_figheight(),
            width / len(charts),
        )
        for index, chart in enumerate(charts):
            edge, title = left + index * share, chart.words(state).title
            letters = round(9 * share * figure.get_figwidth())
            write(
                figure,
                edge + 0.15 * across,
                bottom + height - 0.05 * up,
                title,
                letters,
                fontsize=12,
                weight="bold",
            )
            indent = (1.15 if chart is PEOPLE else 0.85) * across
            place = (
                edge + indent,
                bottom + 1.2 * up,
                share - indent - 0.2 * across,
                height - 1.8 * up,
            )
            draw_chart(figure.add_axes(place), chart, state, 11)

    description = " ".join(
        each.in_words(state, each.columns(state, state.place)) for each in charts
    )
    about = f"{place_lead(state)} · {_fitted(state)}"
    return _slide(state, title, about, findings, meaning, draw, description)


def _slide(
    state: State,
    title: str,
    about: str,
    findings: list[str],
    meaning: str,
    draw: Callable[[Figure, Rectangle], None],
    description: str,
) -> Slide:
    title = "Simulated · " * state.dataset.posterior.simulated + title
    cautions, source = " ".join(cautions_of(state)), credits_of(state)
    return Slide(title, about, findings, meaning, cautions, source, draw, description)


def _fitted(state: State) -> str:
    return f"{state.dataset.metric.label} · fitted to {state.dataset.years_label}"
