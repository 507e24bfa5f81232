"""What the search finds, on the map and off it."""

from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
import shapely

from dashboard.data.catalogue import dataset_of, open_catalogue
from dashboard.data.gazetteer import Fit, covering, is_ready, search
from dashboard.figures.warming import prepare_to_show
from dashboard.session.links import query_of, state_from
from dashboard.session.state import State
from sstqr_core import fit
from sstqr_core.geography import all_places, areas_of, outlines, small_places
from tests.dashboard.conftest import FORMULA
from tests.networks import ohio_network

US, CALIFORNIA = "us-8h-4th-2006-2015", "california-8h-4th-2006-2015"
FIRST_MATCHES = {
    "Houston, TX": "Houston, Texas|houston tx|HOUSTON,TX,USA|Houston Tex.|hou|Houston, Te|Huston"
    "|Texas, Houston|Houston, Harris County, Texas|city of houston",
    "Washington, DC": "Washington, D.C.|washington dc|DC|Washington, District of Columbia",
    "Washington": "Washington|washington state|WA",
    "New York City, NY": "NYC|New York|new york, new york|N.Y.C.",
    "Los Angeles, CA": "LA|L.A.|la ca|Los Angelos|losangeles",
    "Phoenix, AZ": "Pheonix|pheonix az|Phoenix, Arizonna|Phoneix|Pheoni",
    "St. Louis, MO": "saint louis|St Louis Missouri",
    "Fort Worth, TX": "Ft. Worth",
    "Coeur d'Alene, ID": "coeur d’alene|Coeur dAlene Idaho",
    "Charleston, WV": "Charleston, W.Va.|charleston west virginia",
    "Portland, OR": "Portland",
    "Portland, ME": "portland maine",
    "Pittsburgh, PA": "pittsburg pa",
    "Moab, UT": "Moab|moab utah",
    "Orange, CA": "Orange, CA",
    "Denver, CO": "Denver CO|Denver, Colo.",
    "Denver County, CO": "Denver County",
    "Harris County, TX": "Harris County|Harris Co., Texas|Harirs County|county of harris",
    "Orleans Parish, LA": "Orleans Parish|orleans county louisiana",
    "Doña Ana County, NM": "dona ana county",
    "Baltimore city, MD": "Baltimore City",
    "Denver-Aurora-Lakewood, CO": "metro Denver|Denver metro area|greater denver|denver msa"
    "|Denver–Aurora|Denver-Aurora-Centennial, CO",
    "Dallas-Fort Worth-Arlington, TX": "DFW|dallas/ft worth",
    "Kansas City, MO-KS": "Kansas City, MO-KS|kansas city metro",
    "Salem, IN": "Salem, IN",
    "Texas": "Texas|TX|tex|state of texas",
    "Massachusetts": "Massachusets",
    "United States": "USA|nation",
    "Bay Area": "bay area",
    "ZIP 77002, near Houston, TX": "77002|77002-1234| zip 77002|900 Bagby St, Houston, TX 77002",
    "ZIP 02134, near Allston, MA": "02134|2134",
    "29.76° N, 95.37° W": "29.76, -95.37|-95.37 29.76|29.76 95.37",
}


@pytest.fixture(scope="module")
def catalogue():
    return open_catalogue()


@pytest.mark.parametrize("name", FIRST_MATCHES)
def test_each_spelling_finds_its_place_first(catalogue, name):
    texts = FIRST_MATCHES[name].split("|")
    found = {text: search(catalogue[US], text)[0] for text in texts}
    assert {text: match.name for text, match in found.items()} == dict.fromkeys(texts, name)
    assert all(match.is_on_map for match in found.values())


def test_any_town_or_area_is_found_with_its_state_in_either_form(catalogue):
    towns = pd.concat([all_places(), small_places("towns_us")]).query("country == 'US'")
    counties = pd.DataFrame(
        [area.name.rsplit(", ", 1) for area in areas_of("county")], columns=["name", "state"]
    )
    in_full = {area.state: area.name for area in areas_of("state")}
    for table in (towns[towns.state.isin(in_full)], counties):
        for place in table.sample(150, random_state=1).itertuples():
            for text in (f"{place.name}, {in_full[place.state]}", f"{place.name} {place.state}"):
                first = search(catalogue[US], text.lower())[0]
                assert first.name == f"{place.name}, {place.state}", text
    for area in areas_of("metro")[::4]:
        assert area in [match.place for match in search(catalogue[US], area.name)[:3]]


def test_one_slip_in_a_large_citys_name_still_finds_it(catalogue):
    random = np.random.default_rng(1)
    for city in all_places().query("country == 'US' and name.str.len() > 5")[:60].itertuples():
        name, at = city.name, random.integers(1, len(city.name) - 1)
        slips = [name[at + 1] + name[at], name[at + 1], name[at] + name[at : at + 2]]
        text = name[:at] + random.choice(slips) + name[at + 2 :]
        assert f"{name}, {city.state}" in [m.name for m in search(catalogue[US], text)[:3]], text


def test_larger_places_come_first_each_with_its_state_and_kind(catalogue):
    matches = search(catalogue[US], "springfield")
    cities = [match.name for match in matches if match.kind == "City"]
    assert cities[:3] == ["Springfield, MO", "Springfield, MA", "Springfield, IL"]
    kinds = {match.name: match.kind for match in search(catalogue[US], "houston tx")}
    assert list(kinds.values())[:3] == ["City", "Metro area", "County"]


def test_zip_areas_lie_in_their_states():
    states = {area.state: area.code for area in areas_of("state")}
    shapes = outlines("states").set_index("code").outline
    for state, rows in small_places("zip_areas").groupby("state"):
        if state in states:
            near = shapely.dwithin(shapes[states[state]], shapely.points(rows.lon, rows.lat), 0.1)
            assert near.mean() > 0.98, state


@pytest.mark.parametrize("text", ["", " ", ",,", "xyzzy", "00000", "(", "\\", "\0", "é" * 9_999])
def test_nonsense_finds_nothing(catalogue, text):
    assert search(catalogue[US], text) == []


@pytest.mark.parametrize(
    ("text", "name"),
    [("48-201-0024", "Harris County, TX"), ("77001", "ZIP 77002, near Houston, TX")],
)
def test_an_unknown_monitor_or_zip_code_is_only_a_guess(catalogue, text, name):
    match = search(catalogue[US], text)[0]
    assert (match.name, match.fit) == (name, Fit.GUESS)


def test_a_monitor_is_found_by_its_id_or_name(dataset):
    for text in ("39-999-9001", "399999001", "39.999.9001", "39-999-9001-1", "monitor 39-999-9001"):
        match = search(dataset, text)[0]
        assert (match.place.site, match.place.name) == ("39-999-9001", FORMULA)
    assert search(dataset, "onerror")[0].place.site == "39-999-9000"


@pytest.mark.parametrize(
    ("text", "offer"),
    [
        *(
            (text, US)
            for text in ("Houston", "Reno", "Harris County", "Nevada", "77002", "40 -100")
        ),
        *((text, None) for text in ("Honolulu", "Tijuana", "Paris, France", "Canada", "Alaska")),
    ],
)
def test_a_place_off_the_map_says_so_and_names_a_posterior_like_this_one(catalogue, text, offer):
    match = search(catalogue[CALIFORNIA], text)[0]
    other = covering(catalogue, catalogue[CALIFORNIA], match)
    assert (match.is_on_map, other and other.id) == (False, offer)


def test_a_namesake_on_the_map_comes_before_one_off_it(catalogue):
    assert search(catalogue[US], "Pasadena")[0].name == "Pasadena, TX"
    assert search(catalogue[CALIFORNIA], "Pasadena")[0].name == "Pasadena, CA"


def test_a_map_abroad_finds_its_own_towns():
    rows = ohio_network()
    rows = rows.assign(lon=rows.lon + 93, lat=rows.lat + 10, site=rows.site.str[-4:])
    germany = dataset_of("germany", fit(rows, seed=1, draws=50))
    for text, name in (("wurzburg", "Würzburg"), ("Fulda, Germany", "Fulda"), ("Kassl", "Kassel")):
        match = search(germany, text)[0]
        assert (match.name, match.is_on_map) == (f"{name}, Germany", True)
    assert not search(germany, "Houston")[0].is_on_map


@pytest.mark.parametrize("text", ["Houston", "Moab", "77002", "Harris County", "metro Denver"])
def test_a_link_names_what_was_found(catalogue, text):
    state, match = State(catalogue, US), search(catalogue[US], text)[0]
    state.select(match.place)
    again = state_from(dict(parse_qsl(query_of(state))), catalogue)
    assert (again.area or again.spot).name == match.name


def test_a_first_map_builds_no_index(ohio):
    fresh = dataset_of("ohio", ohio)
    prepare_to_show(fresh)
    state = state_from({"lon": "-82.999", "lat": "39.961"}, {"ohio": fresh})
    assert (state.spot.name, is_ready(fresh)) == ("Columbus, OH", False)
