"""The catalogue, the state and links, without a browser."""

import subprocess
import sys
from urllib.parse import parse_qsl

import numpy as np
import pytest
from matplotlib.colors import to_rgba_array

from dashboard.catalogue import open_catalogue
from dashboard.links import query_of, state_from
from dashboard.scales import MAP_KINDS
from dashboard.state import State
from sstqr_core import SSTQRWarning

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
    assert name in state.notices[0]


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


def test_data_adds_monitors_to_the_posteriors_of_its_region(network, tmp_path):
    network.to_csv(tmp_path / "monitors.csv", index=False)
    with pytest.warns(SSTQRWarning, match="without --data"):
        state = State(open_catalogue(data=[tmp_path / "monitors.csv"]))
    assert len(state.dataset.monitors.all) == network.site.nunique()
    years = state.dataset.measurements(state.dataset.monitor("S1"))["year"]
    assert list(years) == list(range(2010, 2016))


def test_shipped_posteriors_open_only_when_shown_and_the_papers_is_labelled():
    catalogue = open_catalogue()
    State(catalogue)
    assert [id for id, dataset in catalogue.items() if "posterior" in vars(dataset)] == [US]
    for dataset in catalogue.values():
        posterior = dataset.load()
        assert dataset.title.endswith(posterior.title)
        assert dataset.title.startswith("Paper’s model") == (posterior.model == "paper")


def test_a_monitor_measured_only_outside_the_fit_is_read_as_its_area(network, tmp_path):
    network.query("site != 'S1' or year > 2015").to_csv(tmp_path / "monitors.csv", index=False)
    with pytest.warns(SSTQRWarning, match="without --data"):
        catalogue = open_catalogue(data=[tmp_path / "monitors.csv"])
    assert state_from({"site": "S2"}, catalogue).where == {"site": "S2"}
    assert state_from({"site": "S1"}, catalogue).where == {"lon": -108.5, "lat": 38.6}


def test_two_files_of_one_name_are_both_offered(colorado, tmp_path):
    twin = tmp_path / colorado.name
    twin.write_bytes(colorado.read_bytes())
    assert list(open_catalogue([colorado, twin]))[:3] == ["colorado", "colorado-2", US]


@pytest.mark.parametrize("view", MAP_KINDS)
def test_scales_can_be_read_by_lightness_alone(catalogue, view):
    palette = MAP_KINDS[view].scale(catalogue["colorado"].maps).palette
    luminance = to_rgba_array(palette)[:, :3] ** 2.2 @ [0.2126, 0.7152, 0.0722]
    for side in np.split(luminance, 2 if view == "slope" else 1):
        assert abs(np.sign(np.diff(side)).sum()) == len(side) - 1


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [("dashboard.cli", {"numpy", "panel"}), ("dashboard.scales", {"bokeh", "panel"})],
)
def test_light_modules_stay_light(module, unwanted):
    script = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not unwanted & set(loaded)
