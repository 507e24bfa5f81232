"""The state and links, without a browser."""

from urllib.parse import parse_qsl

import pytest

from dashboard.content.reasons import reason_words
from dashboard.data.catalogue import open_catalogue
from dashboard.session.links import query_of, state_from
from dashboard.session.state import State

US = "us-8h-4th-2006-2015"
LINK = {
    "view": "slope",
    "year": "2012",
    "tau": "0.25",
    "threshold": "65.5",
    "site": "S3",
    "weather": "true",
}


@pytest.fixture(scope="module")
def catalogue(colorado):
    return open_catalogue([colorado])


def settings(state):
    return dict(parse_qsl(query_of(state)))


@pytest.mark.parametrize("bad", ["", "nan", "inf", "-1", "1e9", "soon"])
@pytest.mark.parametrize("name", [*LINK, "dataset"])
def test_a_bad_value_in_a_link_falls_back_alone(catalogue, name, bad):
    state = state_from({**LINK, name: bad}, catalogue)
    others = {key: value for key, value in LINK.items() if key != name}
    assert settings(state) == settings(state_from(others, catalogue))
    assert others.items() <= settings(state).items()
    assert len(state.notices) == 1
    assert name in reason_words(state.notices[0])


@pytest.mark.parametrize("point", [{"lon": "-103"}, {"lon": "2", "lat": "48"}])
def test_half_a_point_or_one_outside_keeps_the_opening_place(catalogue, point):
    state = state_from(point, catalogue)
    assert (state.spot.name, len(state.notices)) == ("Denver, CO", 1)


@pytest.mark.parametrize("query", [LINK, {}, {"dataset": US, "lon": "-90.125", "lat": "35"}])
def test_a_link_restores_its_view(catalogue, query):
    state = state_from(query, catalogue)
    restored = state_from(settings(state), catalogue)
    assert (restored.spot, restored.notices) == (state.spot, [])
    assert settings(restored) == settings(state)


def test_changing_posterior_keeps_the_spot_only_where_it_has_an_estimate(catalogue):
    state = state_from({"site": "S3", "tau": "0.9"}, catalogue)
    state.open(US)
    assert (state.spot.lon, state.spot.site, state.year, state.tau) == (-107.3, None, 2015, 0.9)
    state.spot = state.dataset.spot_at(-80, 35)
    state.open("colorado")
    assert state.spot.name == "Denver, CO"


def test_a_region_takes_the_selection_along_and_a_new_fit_opens_on_its_last_year(bent):
    state = State(open_catalogue(), "us-8h-4th-2006-2015")
    state.zoom_to("texas")
    assert (state.area.name, state.spot.name) == ("Texas", "Houston, TX")
    state.zoom_to("south")
    assert state.selection.name == "Texas"
    state.zoom_to("northwest")
    assert state.selection.name == "Seattle, WA"
    state.change(year=2008)
    state.add(bent)
    assert state.year == 2024
