"""`Posterior.areas`, beside sums of the answers at points."""

import io
import json
import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

from sstqr_core import SSTQRError, SSTQRWarning, fit, open_posterior
from sstqr_core.geography import areas_on, find_area, sample
from sstqr_core.geography.areas.census import residents
from sstqr_core.posterior import (
    MAP_KINDS,
    AreaDraws,
    AreaFigures,
    AreaMaps,
    MapSetting,
    draws_of,
    maps_of,
    region_of,
)
from tests.dashboard.servers import sstqr
from tests.geography.areas.test_geojson import collection, feature
from tests.networks import ohio_network

FORMATS = Path(__file__).parents[1] / "formats"
pytestmark = pytest.mark.filterwarnings("ignore:The map covers only part")


@pytest.fixture(scope="module")
def bent():
    rows = ohio_network(sites=15, years=range(2000, 2016))
    return fit(rows, seed=1, region="ohio", draws=60)


def assert_matches_points(posterior, year, threshold, since=None, weather=False):
    table = posterior.areas("county", year, 0.8, threshold=threshold, since=since, weather=weather)
    row = table.loc[table.population.idxmax()]
    homes = residents()[residents().county == row.area]
    homes = homes[region_of(posterior).covers(homes.lon, homes.lat) | (row.area[:2] == "39")]
    where, people = (homes.lon.values, homes.lat.values), homes.people.to_numpy()
    under = posterior.threshold_quantile(*where, year, threshold, weather=weather)
    sums = {
        ("value", ""): posterior.quantile(*where, year, 0.8, weather=weather) / people.sum(),
        ("slope", "slope_"): posterior.slope(*where, 0.8, year=year, since=since) / people.sum(),
        ("people_above", "people_above_"): 1 - under,
    }
    assert row.population == people.sum()
    for (name, prefix), at_homes in sums.items():
        draws = (at_homes.values @ people).ravel()
        bounds = np.quantile(draws, [0.05, 0.95], method="hazen")
        expected = [draws.mean(), *(bounds if posterior.has_bands else [np.nan] * 2)]
        found = row[[name, f"{prefix}lower", f"{prefix}upper"]].tolist()
        slack = 1e-5 * people.sum() if name == "people_above" else 1e-3
        assert found == pytest.approx(expected, abs=slack, nan_ok=True), name
    return row


@pytest.mark.parametrize("options", [{}, {"since": 2003}, {"weather": True}])
def test_figures_are_sums_of_the_joint_draws_at_homes(bent, options):
    row = assert_matches_points(bent, 2011, 70, **options)
    assert 0.02 < row.people_above / row.population < 0.98


def test_an_extrapolated_year_is_summed_alike_and_says_so(bent):
    with pytest.warns(SSTQRWarning, match="Extrapolation"):
        assert_matches_points(bent, 2020, 62)


@pytest.mark.parametrize("model", ["calibrated", "paper", "paper-ml", "reich"])
def test_every_model_has_areas(model):
    posterior = open_posterior(FORMATS / f"v1-{model}.nc")
    assert_matches_points(posterior, posterior.years[-1], 68)


def test_a_border_metro_area_says_how_much_of_it_is_covered(bent):
    with pytest.warns(SSTQRWarning, match=r"Cincinnati, OH-KY-IN \(7\d%\)") as caught:
        table = bent.areas("metro").set_index("area")
    assert "Columbus" not in str(caught[0].message)
    assert table.population["17140"] < 0.8 * find_area("metro-17140").people


def test_land_weights_give_the_released_average_and_leave_the_people(bent):
    by_land, by_people = (bent.areas("state", weights=each) for each in ("land", "people"))
    assert by_land.value.item() == pytest.approx(bent.area_average().level.mean().item(), abs=0.1)
    assert abs(by_land.value.item() - by_people.value.item()) > 0.1
    assert by_land.people_above.item() == pytest.approx(by_people.people_above.item(), rel=1e-4)


def test_polygons_work_abroad_and_one_off_the_map_has_no_values():
    rows = ohio_network(sites=15).assign(site=lambda t: "S" + t.site)
    posterior = fit(rows.assign(lon=rows.lon + 96, lat=rows.lat + 12), seed=1, draws=50)
    berlin, paris = shapely.box(13.05, 52.3, 13.8, 52.7), shapely.box(2, 48.6, 2.7, 49)
    with pytest.warns(SSTQRWarning, match="without values: Paris"):
        table = posterior.areas(collection(feature(berlin), feature(paris, name="Paris")))
    assert 3e6 < table.population[0] < 8e6 and table.value.isna().tolist() == [False, True]
    with pytest.raises(SSTQRError, match="GeoJSON"):
        posterior.areas("county")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"by": "counties"}, "Unknown kind of area"),
        ({"by": "missing.geojson"}, "Cannot read"),
        ({"by": "state", "weights": "area"}, "people or land"),
        ({"by": "state", "tau": [0.1, 0.9]}, "one τ"),
        ({"by": "state", "year": 2005, "since": 2010}, "before the year"),
    ],
)
def test_bad_arguments_are_refused(bent, options, cause):
    with pytest.raises(SSTQRError, match=cause):
        bent.areas(**options)


def test_ranks_are_told_apart_only_where_the_draws_agree():
    noise = np.random.default_rng(0).normal(size=(4, 400))
    shared = 50 * noise[0]  # It moves all alike, so it changes no rank.
    draws = shared + np.array([[20], [0.2], [0], [-20]]) + noise[[1, 2, 3, 1]]
    ranks = AreaFigures(None, draws, draws, draws).ranks("value")
    assert ranks.to_numpy().tolist() == [[1, 1, 1], [2, 2, 3], [3, 2, 3], [4, 4, 4]]


@pytest.mark.parametrize("weather", [False, True])
def test_the_map_and_the_verdict_agree_with_the_table(bent, weather):
    region, at = region_of(bent), MapSetting(2011, 0.8, 70, weather)
    table, areas = bent.areas("county", 2011, 0.8, weather=weather), areas_on(region, "county")
    maps = AreaMaps(maps_of(bent), sample(areas, region))
    mapped = {name: kind.values(maps, at) for name, kind in MAP_KINDS.items()}
    np.testing.assert_allclose(mapped["ozone"], table.value, atol=0.03)
    np.testing.assert_allclose(mapped["slope"], table.slope, atol=0.005)
    under = 1 - table.people_above / table.population
    np.testing.assert_allclose(mapped["threshold"], under, atol=0.03)
    assert np.median(mapped["uncertainty"] / (table.upper - table.lower)) == pytest.approx(1, 0.15)

    one = AreaDraws(draws_of(bent), sample(areas[:1], region))
    found = one.quantile(2011, 0.8, weather).mean(), one.people_above(2011, 70, weather).mean()
    assert found == pytest.approx((table.value[0], table.people_above[0]), rel=1e-4)


def test_thinning_a_large_area_barely_moves_its_figures(bent, monkeypatch):
    monkeypatch.setattr("sstqr_core.posterior.areas.one_area._MOST_POINTS", 200)
    thin = AreaDraws(draws_of(bent), sample([find_area("state-39")], region_of(bent)))
    whole = bent.areas("state", 2011).iloc[0]
    assert len(thin.points) <= 200 and thin.population == whole.population
    assert thin.people_above(2011, 70, False).mean() == pytest.approx(whole.people_above, rel=0.01)


def test_the_command_keeps_codes_and_names_as_text(bent, tmp_path):
    bent.save(saved := tmp_path / "ohio.nc")
    own = collection(feature(shapely.box(-84, 39.5, -82, 41), name="=1+1", id="007"))
    (path := tmp_path / "own.geojson").write_text(json.dumps(own), encoding="utf-8-sig")
    printed = sstqr("areas", saved, "--by", path, "--tau", 0.9, "--threshold", 65)
    table = pd.read_csv(io.StringIO(printed.stdout), dtype={"area": str})
    expected = bent.areas(own, tau=0.9, threshold=65)
    assert list(table) == list(expected) and printed.stderr.count("no legal finding") == 1
    assert table.iloc[0, :2].tolist() == ["007", "'=1+1"]
    np.testing.assert_allclose(table.iloc[:, 2:], expected.iloc[:, 2:], rtol=1e-5, atol=1e-4)


@pytest.mark.skipif("SSTQR_TEST_DATA" not in os.environ, reason="set SSTQR_TEST_DATA for tracts")
def test_california_agrees_with_its_census_tracts():
    path = Path(os.environ["SSTQR_TEST_DATA"], "people", "CenPop2020_Mean_TR.csv.gz")
    tracts = pd.read_csv(path).query("STATEFP == 6 and POPULATION > 0")
    posterior = open_posterior("california-8h-4th-2015-2024")
    points = pd.DataFrame({"lon": tracts.LONGITUDE, "lat": tracts.LATITUDE, "year": 2024})
    with warnings.catch_warnings(action="ignore"):
        found = posterior.predict(points, tau=0.5, threshold=70).fillna(0)
    people, state = tracts.POPULATION.to_numpy(), posterior.areas("state").iloc[0]
    assert state.value == pytest.approx(np.average(found.value, weights=people), abs=0.5)
    assert state.people_above == pytest.approx(people @ (1 - found.threshold_tau), rel=0.03)
