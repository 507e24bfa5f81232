"""Links, the search and tours, without a browser."""

import json
from urllib.parse import parse_qsl

import numpy as np
import pytest

from dashboard.content.reasons import reason_words
from dashboard.data.catalogue import open_catalogue
from dashboard.data.gazetteer import search
from dashboard.session.comparison import shown_maps
from dashboard.session.links import LINKED, query_of, state_from
from dashboard.session.state import State
from dashboard.session.tours import Tour, read_tour, shipped_tour, show_view
from sstqr_core import SSTQRError
from sstqr_core.models import has_converged
from sstqr_core.posterior import tree_of

US = "us-8h-4th-2006-2015"
WHOLE = {
    "dataset": US,
    "view": "slope",
    "year": "2012",
    "since": "2007",
    "tau": "0.25",
    "threshold": "65.5",
    "lon": "-90.125",
    "lat": "35.0",
    "area": "county-48201",
    "by": "metro",
    "pins": "-100.0,40.0|-80.5,35.25",
    "region": "texas",
    "extent": "-500000,-400000,600000,3000000",
    "compare": "tau",
    "other_year": "2008",
    "other_tau": "0.75",
    "other_dataset": "colorado",
    "theme": "dark",
    "tab": "tables",
    **dict.fromkeys(["weather", "aqi", "doubt", "difference", "present", "answer"], "true"),
}


@pytest.fixture(scope="module")
def catalogue(colorado):
    return open_catalogue([colorado])


def settings(state):
    return dict(parse_qsl(query_of(state)))


def test_a_link_holds_every_choice(catalogue):
    assert set(State.param) - set(LINKED) == {"name", "catalogue", "notices"}
    state, fresh = state_from(WHOLE, catalogue), State(catalogue)
    assert (settings(state), state.notices) == (WHOLE, [])
    assert [name for name in LINKED if getattr(state, name) == getattr(fresh, name)] == []


@pytest.mark.parametrize("bad", ["", "nan", "1e999", "1,2", "3,2,1,0", "9e7,9e7,1e8,1e8", "<b>"])
@pytest.mark.parametrize("name", sorted(set(WHOLE) - {"dataset", "lon", "lat"}))
def test_each_bad_value_falls_back_alone(catalogue, name, bad):
    state = state_from({**WHOLE, name: bad}, catalogue)
    others = {key: value for key, value in WHOLE.items() if key != name}
    assert settings(state) == settings(state_from(others, catalogue))
    assert [name in reason_words(notice) for notice in state.notices] == [True] * (
        (name, bad) not in (("compare", ""), ("by", ""))
    )


def test_a_bad_or_fifth_pin_is_dropped_alone(catalogue):
    pins = "-107.3,37.4,S3|2,48|-105,39|-105,39|-104,39|-103,39|-103,38"
    state = state_from({"pins": pins}, catalogue)
    assert [pin.site or pin.lon for pin in state.pins] == ["S3", -105, -104, -103]
    assert len(state.notices) == 2
    assert state_from(settings(state), catalogue).pins == state.pins


@pytest.mark.parametrize(
    ("dataset", "text", "name"),
    [
        (US, "saint louis", "St. Louis, MO"),
        (US, "PORTLAND, me", "Portland, ME"),
        (US, "canon city", "Cañon City, CO"),
        ("colorado", "s1", "Station 1"),
    ],
)
def test_a_search_finds_a_spot_that_a_link_names_again(catalogue, dataset, text, name):
    state = State(catalogue, dataset)
    state.spot = search(state.dataset, text)[0].place
    assert state_from(settings(state), catalogue).spot.name == name


def test_a_saved_view_comes_back_in_the_presenters_own_theme(catalogue):
    tour = Tour().with_view(state_from(WHOLE, catalogue), "=1+1")
    assert read_tour("t.json", json.dumps(tour.as_json())) == tour
    state = State(catalogue)
    show_view(state, tour.views[0])
    assert settings(state) == {
        k: v for k, v in WHOLE.items() if k not in ("theme", "tab", "present")
    }


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not JSON"),
        ('{"views":\n[', "line 2"),
        pytest.param("[" * 100_000, "cannot be read", id="deep"),
        pytest.param(" " * 200_001, "larger than", id="large"),
        ('{"title": "Cañon"}'.encode("cp1252").decode(errors="replace"), "UTF-8"),
        ("[]", "needs a list"),
        ('{"views": []}', "needs a list"),
        ('{"views": [{"link": ""}, {"caption": "x"}]}', "view 2 has no"),
        ('{"views": [{"link": "", "caption": 1}]}', "caption 1"),
        ('{"title": 1, "views": [{"link": ""}]}', "title"),
    ],
)
def test_a_bad_tour_says_why(content, cause):
    with pytest.raises(SSTQRError, match=f"mine.json.*{cause}"):
        read_tour("mine.json", content)


def sure(claim):
    return float(claim.mean()) > 0.9


@pytest.mark.slow
def test_the_opening_tours_captions_hold_in_its_posterior(catalogue):
    views, dataset = shipped_tour().views, catalogue["us-8h-4th-1990-2024"]
    assert {view.query["dataset"] for view in views} == {dataset.id}
    states = [state_from(view.query, catalogue) for view in views]
    assert [state.notices for state in states] == [[]] * 12

    def mapped(step, layer="raster"):
        state = states[step - 1]
        return getattr(state, layer)[dataset.grid_in(state.region).mask]

    def slope(step, region=""):
        return dataset.draws_over(region).slope(states[step - 1].tau, *states[step - 1].window)

    east = ("northeast", "southeast", "ohio-valley")
    interior = ("southwest", "northern-rockies-and-plains")
    assert all(sure(34 * slope(3, region) < -10) for region in (*east, "california"))
    assert all(sure(slope(3, one) < slope(3, other)) for one in east for other in interior)
    assert sure(slope(4) < slope(3))
    assert np.mean(mapped(5) < 0) > 0.9
    assert sure(slope(5) < slope(3))
    assert sure(slope(5) < slope(6))
    assert np.mean(mapped(6, "mask")) > 0.35
    midwest = dataset.draws_over("upper-midwest")
    assert sure(midwest.quantile(2023, 0.5, weather=True) > midwest.quantile(2023, 0.5) + 4)
    over = [np.mean(mapped(step) < 0.5) for step in (8, 9, 10)]
    assert (over[0] > 0.35, over[1] < 0.2, over[2] > 0.25) == (True, True, True)
    nation = dataset.draws_over("").quantile(2024, 0.5)
    city = states[10].place
    assert sure(city.quantile(2024, 0.5) < city.quantile(1990, 0.5) - 25)
    assert sure(city.threshold_quantile(2024, 70, False) < 0.6)
    assert mapped(12).min() > np.ptp(np.quantile(nation, [0.05, 0.95]))


@pytest.mark.slow
def test_the_captions_of_2006_to_2015_hold_in_their_posterior(catalogue):
    states = [state_from(view.query, catalogue) for view in shipped_tour(US).views]
    assert [state.notices for state in states] == [[]] * 11
    dataset = catalogue[US]
    average = dataset.posterior.area_average

    def mapped(step):
        state = states[step - 1]
        return state.raster[dataset.grid_in(state.region).mask]

    slope = {each.name: average(each.name).slope for each in dataset.regions["Climate region"]}
    east = [slope[name] for name in ("northeast", "southeast", "ohio-valley")]
    interior = [slope[name] for name in ("southwest", "northern-rockies-and-plains")]
    assert np.mean(mapped(2) < mapped(1)) > 0.8
    assert all(sure(eastern < western) for eastern in east for western in interior)
    assert np.all([slope["southeast"] <= other for other in slope.values()], axis=0).mean() > 0.75
    assert sure(average(tau=0.9).slope < average(tau=0.5).slope)
    assert sure(average(year=2012, weather=True).level > average(year=2012).level + 2)
    over = [np.mean(mapped(step) < 0.5) for step in (7, 8, 9)]
    assert (over[0] > 0.35, over[1] < 0.2, over[2] > 0.35) == (True, True, True)
    assert mapped(10).min() > np.ptp(average().level.quantile([0.05, 0.95]).to_numpy())

    ours, papers = (each.raster()[dataset.maps.grid.mask] for each in shown_maps(states[10]))
    paper = catalogue[states[10].other_dataset]
    assert np.corrcoef(ours, papers)[0, 1] > 0.75
    peak = [each.posterior.quantile(-117.2, 34.1, 2015).mean() for each in (dataset, paper)]
    assert peak[0] > peak[1] + 10
    widths = [np.nanmedian(each.maps.band_width(2015, 0.5)) for each in (dataset, paper)]
    assert widths[0] > 3 * widths[1]


@pytest.mark.parametrize("region", ["us", "california"])
def test_the_shipped_paper_fits_have_converged_at_the_p_that_aic_chose(catalogue, region):
    posterior = catalogue[f"{region}-8h-4th-2006-2015-paper"].posterior
    assert has_converged(posterior.diagnostics.to_dict("records"))
    assert posterior.aic.index.tolist() == [3, 4, 5, 6]
    assert tree_of(posterior)["posterior"].sizes["spacing"] == posterior.aic.aic.idxmin() + 1


@pytest.mark.slow
def test_the_captions_of_the_days_hold_in_their_posterior(catalogue):
    dataset = catalogue["us-8h-day-2005-2013"]
    states = [state_from(view.query, catalogue) for view in shipped_tour(dataset.id).views]
    assert [state.notices for state in states] == [[]] * 10
    assert "end in 2013" in dataset.posterior.cautions[0]

    def mapped(step):
        return states[step - 1].raster[dataset.maps.grid.mask]

    def slope(tau, region=""):
        return dataset.draws_over(region).slope(tau, 2005, 2013)

    assert np.mean(mapped(2) > 70) > 5 * np.mean(mapped(3) > 70)
    assert sure(slope(0.95) < slope(0.5)) and sure(slope(0.95, "southeast") < slope(0.95))
    assert abs(mapped(5).mean()) < 0.25 * abs(mapped(4).mean())
    assert np.mean(mapped(7) < 0.6 * mapped(6)) > 0.5
    assert sure(dataset.posterior.threshold_quantile(-117.2, 34.1) < 1 - 24 / 153)
    assert (
        mapped(8).mean()
        > 1.5 * states[7].copy_with(weather=False).raster[dataset.maps.grid.mask].mean()
    )
    assert states[8].spot.name == "Atlanta, GA"
