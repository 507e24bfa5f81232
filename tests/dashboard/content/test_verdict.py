"""One answer for a place, wherever it is given, and no surer than it should be."""

import io

import numpy as np
import pytest
from pptx import Presentation

from dashboard.content import formats
from dashboard.content.verdict import verdict_of
from dashboard.data.catalogue import open_catalogue
from dashboard.data.dataset import Dataset
from dashboard.export import EXPORTS
from dashboard.export.documents import briefing
from dashboard.session.state import State
from dashboard.views.tables.view import content
from sstqr_core.geography import Spot, find_area
from tests.dashboard.export.test_files import text_of

SHIPPED = open_catalogue()
MAKE = {export.key: export.make for export in EXPORTS}


def assert_row_agrees(state, row):
    said = verdict_of(state)
    level, slope = said.answer.level, said.answer.slope
    for cell, bands, show in ((row[1], level, formats.level), (row[2], slope, formats.slope)):
        assert cell[:2] == [show(bands.mean), f"{show(bands.lower90)} to {show(bands.upper90)}"]
    assert said.direction.words in [cell[0] for cell in row]


@pytest.mark.parametrize("kind", ["monitors", "county", "metro", "state"])
def test_every_row_of_a_table_is_its_places_verdict(state, kind):
    state = state.copy_with(since=2009, tau=0.7)
    for row in content(state, kind)["rows"][::4]:
        spot = state.dataset.monitor(row["id"]) if kind == "monitors" else state.spot
        area = None if kind == "monitors" else find_area(row["id"])
        assert_row_agrees(state.copy_with(spot=spot, area=area), row["cells"])


@pytest.mark.slow
@pytest.mark.parametrize("area", [None, "county-39049"])
def test_a_briefing_a_slide_and_a_deck_repeat_the_verdict(state, area):
    state = state.copy_with(tau=0.5, area=area and find_area(area))
    first = Presentation(io.BytesIO(MAKE["place.pptx"](state))).slides[0]
    texts = [text_of(MAKE["place.pdf"](state)), first.notes_slide.notes_text_frame.text]
    said = verdict_of(state)
    assert said.own_year
    for text in (each.replace("- ", "-") for each in texts):
        assert [each for each in said.headlines + said.sentences if each not in text] == []


@pytest.mark.parametrize(
    ("id", "lon", "lat", "year", "standing", "direction"),
    [
        ("8h-4th-1990-2024", -117.29, 34.11, 2010, "Very likely over the health", "fell"),
        ("8h-4th-1990-2024", -124.16, 40.8, 2024, "Very likely under the health", ""),
        ("1h-4th-2020-2024", -117.29, 34.11, 2024, "over 90 ppb", "Too few years to tell"),
        ("8h-mean-2006-2015", -117.29, 34.11, 2015, "No health standard applies", ""),
    ],
)
def test_the_headlines_say_what_the_measure_allows(id, lon, lat, year, standing, direction):
    said = verdict_of(State(SHIPPED, f"california-{id}").copy_with(spot=Spot(lon, lat), year=year))
    assert (standing in said.standing.words, direction in said.direction.words) == (True, True)
    assert ("too few years" in said.trend) == ("1h" in id)
    assert ("70 ppb" in said.meaning, "90 ppb" in said.meaning) == ("8h-4th" in id, "1h" in id)


def test_the_trend_does_not_hide_a_bad_year():
    """Every monitor in Minneapolis read 72 to 79 ppb in 2023."""
    state = State(SHIPPED, "us-8h-4th-2015-2024").copy_with(spot=Spot(-93.264, 44.98), year=2023)
    said = verdict_of(state)
    assert 72 <= said.answer.own.value <= 79
    assert said.standing.when == "In a typical year around 2023"
    assert said.standing.caveat == f"But 2023 itself: about {said.answer.own.value:.0f} ppb"
    assert verdict_of(state.copy_with(year=2019)).standing.caveat == ""


@pytest.mark.slow
def test_a_closed_monitor_does_not_pass_for_open(ohio):
    rows = ohio.observations
    worst = rows.groupby("site").value.mean().idxmax()
    rows = rows[(rows.site != worst) | (rows.year <= 2008)].assign(
        name=lambda each: "At " + each.site
    )
    dataset = Dataset("ohio", "Ohio", lambda: ohio.with_observations(rows))
    state = State({"ohio": dataset}).copy_with(spot=dataset.monitor(worst))
    assert "last read in 2008" in verdict_of(state).standing.caveat
    *others, last = content(state, "monitors")["rows"]
    assert last["cells"][0][1] == f"{worst} · last read in 2008"
    assert not any(row["last"] for row in others)
    for year, is_open in ((2015, False), (2008, True)):
        then = state.copy_with(year=year)
        assert (f"At {worst}" in text_of(briefing.render(then))) == is_open
        assert (dataset.spot_near(*then.position_of(then.spot), 1, year).site == worst) == is_open


@pytest.mark.parametrize("value", [-0.004, -0.0, 0.004, np.float32(-1e-9)])
def test_zero_has_no_sign(value):
    assert (formats.slope(value), formats.level(value)) == ("0.00", "0.0")
