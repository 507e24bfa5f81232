"""Two pages on one area and its people, in the page's own words and numbers."""

import pandas as pd
import shapely
from matplotlib.figure import Figure

from dashboard.content.areas import KIND_WORDS, above_words, cover_words, people_sentence
from dashboard.content.charts import PEOPLE, SLOPES
from dashboard.data.listings import monitor_table
from dashboard.export.documents import briefing
from dashboard.export.documents.drawing import to_bytes
from dashboard.export.documents.place_briefing import draw_overview, verdict_sentences
from dashboard.session.state import State
from sstqr_core.geography import Area, areas_of, sample
from sstqr_core.posterior import OUTDOOR_AIR, PEOPLE_SOURCE, area_figures, in_kind_of

_ABOUT_PEOPLE = (
    " The people above a level are counted by the chance that ozone at their homes is above it."
)
_ABROAD = " Outside the US they are those of GeoNames’ towns, which leave out the countryside."


def render(state: State, area: Area) -> bytes:
    trend = briefing.on_the_trend(state).copy_with(area=area, region="", view="ozone")
    return to_bytes([_overview(trend, area), _details(trend, area)], "pdf")


def _overview(state: State, area: Area) -> Figure:
    place = state.dataset.areas.draws(area)
    sentences = verdict_sentences(state)
    cautions = [OUTDOOR_AIR]
    if place.population and not state.season:
        sentences.append(people_sentence(state))
    elif not place.population:
        cautions.insert(0, "No people are known to live in it, so it is averaged by land.")
    if cover := cover_words(place.covered):
        cautions.insert(0, f"{cover[0].upper()}{cover[1:]}, and figures are for them.")
    figure, y = briefing.opening_page(state, area.name, sentences, cautions)

    return draw_overview(figure, y, state, SLOPES if state.season else PEOPLE)


def _details(state: State, area: Area) -> Figure:
    figure, y = briefing.new_page(state, "Where it is highest")
    if rank := _rank_sentence(state, area):
        y = briefing.write_sentences(figure, y, [rank]) - 0.01
    tables = dict([_parts(state, area), ("Monitors", _monitors(state, area))])
    about = f"Averages are weighted by where people live.{_ABOUT_PEOPLE * (not state.season)}"
    about += f" {PEOPLE_SOURCE}" + _ABROAD * (area.polygon is not None)
    briefing.draw_tables(figure, y, tables, state, about)
    return figure


def _rank_sentence(state: State, area: Area) -> str:
    """A rank is given only with the ranks that it cannot be told from."""
    peers = state.dataset.areas.of(area.kind)
    if len(peers) < 2 or not state.dataset.posterior.has_bands:
        return ""
    ranks = state.dataset.areas.figures(area.kind, state.setting).ranks("value")
    rank, best, worst = ranks.iloc[peers.index(area)]
    typical = in_kind_of(0.5, state.dataset.maps.draws)
    doubt = f", but could be anywhere from {best:,} to {worst:,}" * bool(best < worst)
    return (
        f"For ozone {typical} it ranks {rank:,} of the {len(peers):,} "
        f"{KIND_WORDS[area.kind][1]} on this map{doubt}. Rank 1 is the highest."
    )


def _parts(state: State, area: Area) -> tuple[str, pd.DataFrame]:
    """A title, and the rows of the area's parts, or else of itself and its peers."""
    areas = state.dataset.areas
    if area.kind == "polygon":
        kind, title, wanted = area.kind, "The areas given", areas.of(area.kind)
    elif area.kind == "nation":
        kind, title, wanted = "state", "States", areas.of("state")
    elif len(area.counties) > 1 or area.kind != "county":
        kind, title = "county", "Its counties"
        wanted = tuple(each for each in areas.of(kind) if each.code in area.counties)
    else:
        kind, title = "county", "Counties of its state"
        wanted = tuple(each for each in areas.of(kind) if each.code[:2] == area.counties[0][:2])
    table = _rows(state, kind, wanted)
    return title, table.assign(is_subject=table.id == area.id)


def _rows(state: State, kind: str, wanted: tuple[Area, ...]) -> pd.DataFrame:
    """In the columns of ``listings``, with the people in words."""
    dataset = state.dataset
    if state.area and state.area.kind == kind:  # Its rank needs them all anyway.
        figures = dataset.areas.figures(kind, state.setting)
    else:
        samples = sample(wanted, dataset.study_region)
        figures = area_figures(dataset.maps.draws, samples, state.setting)
    ids = [area.id for area in figures.samples.areas]
    table = figures.table().assign(id=ids, covered=figures.samples.covered)
    table = table[table.id.isin([area.id for area in wanted])]
    names = {"value": "level", "lower": "level_lower", "upper": "level_upper"}
    table = table.rename(columns=names | {"decline_probability": "decline"})
    people, labels = [], []
    for row in table.itertuples():
        count, span, _ = above_words(state, row)
        people.append(count + f" ({span})" * bool(span))
        labels.append("Part of " * bool(cover_words(row.covered)) + row.name)
    return table.assign(name=labels, people=people, chance=None)


def _monitors(state: State, area: Area) -> pd.DataFrame:
    """By the county in an AQS id, since outlines are coarse on a coast; or else by position."""
    spots = pd.DataFrame(state.dataset.monitors.all, columns=["lon", "lat", "name", "site"])
    county = spots.site.astype(str).str.extract(r"^(\d\d-\d{3})-\d{4}$")[0].str.replace("-", "")
    has_county = county.isin([each.code for each in areas_of("county") if area.counties])
    is_within = shapely.intersects_xy(
        area.outline, spots.lon.astype(float), spots.lat.astype(float)
    )
    sites = spots.site[county.isin(area.counties).where(has_county, is_within)]
    if sites.empty:
        return pd.DataFrame()
    table = monitor_table(state.dataset, state.setting)
    return table[table.id.isin(sites)]
