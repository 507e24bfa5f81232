"""Areas in the state, in links, in words and in tables."""

import io
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest

from dashboard.content import formats
from dashboard.content.areas import people_range, people_sentence
from dashboard.content.reasons import reason_words
from dashboard.data.dataset import Dataset
from dashboard.export.tables import table_file
from dashboard.session.comparison import shown_maps
from dashboard.session.links import query_of, state_from
from dashboard.session.state import State
from sstqr_core.geography import find_area

COLUMBUS, COUNTRYSIDE = (-83.0, 39.96), (-82.0, 39.3)


def click(state, lon, lat):
    state.select_near(*state.dataset.study_region.projection.points(lon, lat)[0], 0)


def test_a_click_chooses_the_area_that_is_drawn_there(state):
    state.change(by="metro")
    click(state, *COLUMBUS)
    assert state.selection.name == "Columbus, OH"
    click(state, *COUNTRYSIDE)
    assert state.area is None and state.selection.lon == pytest.approx(-82)


def test_a_link_carries_the_area_and_refuses_one_off_the_map(state):
    state.change(area=find_area("county-39049"), by="county")
    again = state_from(dict(parse_qsl(query_of(state))), state.catalogue)
    assert (again.area, again.by, again.notices) == (state.area, "county", [])
    refused = state_from({"area": "state-48", "by": "nation"}, state.catalogue)
    words = " ".join(map(reason_words, refused.notices))
    assert (refused.area, refused.by) == (None, "")
    assert "Texas is outside" in words and "county, metro, state" in words


def test_a_raster_by_area_has_each_area_s_value_and_a_difference_subtracts(state):
    state.change(by="metro", compare="year", other_year=2008, difference=True)
    grid, areas = state.dataset.maps.grid, state.dataset.areas.of("metro")
    row = areas.index(find_area("metro-18140"))
    x, y = state.dataset.study_region.projection.points(*COLUMBUS)[0]
    assert state.raster[grid.y.searchsorted(y), grid.x.searchsorted(x)] == state.area_values[row]
    assert 0.2 < np.isnan(state.raster[grid.mask]).mean() < 0.8
    assert shown_maps(state)[0].by_area()[0][row] == pytest.approx(-4, abs=1)


def test_a_partly_covered_area_counts_only_its_people_on_the_map(ohio):
    # A dataset of its own, since the shared one keeps the areas that other tests prepared.
    state = State({"ohio": Dataset("ohio", "Ohio", lambda: ohio)}).copy_with(year=2012)
    state.choose_area(find_area("metro-17140"))
    assert not state.is_place_ready
    state.prepare_area()
    assert state.is_place_ready and not state.copy_with(threshold=61).is_place_ready
    assert "of its 1.7 million people on this map lived" in people_sentence(state)


def test_a_downloaded_table_is_that_of_the_library_with_its_labels(state, ohio):
    state.change(weather=True, threshold=65)
    name, text = table_file(state, "county")
    table = pd.read_csv(io.StringIO(text), dtype={"area": str})
    expected = ohio.areas("county", 2012, 0.9, threshold=65, weather=True)
    pd.testing.assert_frame_equal(table[list(expected)], expected, check_dtype=False, atol=0.5)
    assert table["rank"][expected.value.idxmax()] == 1
    assert "simulated" in name and table.simulated.all() and (table.reading == "weather").all()


def test_people_are_rounded_to_what_is_known():
    counts = 0.2, 56_145, 996_000, 4_731_145, 9_970_000, 327_345_959
    words = ["0", "56,000", "1.0 million", "4.7 million", "10 million", "327 million"]
    assert list(map(formats.people, counts)) == words
    assert people_range(7e5, 1.1e6) == "700,000 to 1.1 million"
