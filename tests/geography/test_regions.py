import numpy as np
import pyproj
import pytest

from sstqr_core import SSTQRError
from sstqr_core.geography import borders, find_region, places
from sstqr_core.geography.box import box_around, far_outliers
from sstqr_core.geography.named import CLIMATE_REGIONS, regions_within


def test_the_national_plane_is_epsg_5070():
    expected = pyproj.Transformer.from_crs(4269, 5070, always_xy=True).transform(-118.2, 34.1)
    assert find_region("conus").projection.forward(-118.2, 34.1) == pytest.approx(expected)


def test_projected_areas_are_true_areas():
    # Colorado is very nearly this rectangle of longitude and latitude.
    lon = [*np.linspace(-109.05, -102.05, 50), *np.linspace(-102.05, -109.05, 50)]
    area, _ = pyproj.Geod(ellps="GRS80").polygon_area_perimeter(lon, [37] * 50 + [41] * 50)
    assert find_region("Colorado").outline.area == pytest.approx(area, rel=0.005)


def test_climate_regions_share_out_the_contiguous_states():
    codes = [code for name in CLIMATE_REGIONS for code in find_region(name).codes]
    assert sorted(codes) == sorted(find_region("conus").codes)
    assert len(codes) == 49


@pytest.mark.parametrize(
    ("given", "name"),
    [("CA", "california"), (" New  York", "new-york"), ("Central", "ohio-valley"), ("US", "conus")],
)
def test_regions_answer_to_their_usual_names(given, name):
    assert find_region(given).name == name


def test_an_unknown_region_suggests_a_known_one():
    with pytest.raises(SSTQRError, match="Did you mean california"):
        find_region("califronia")


def test_within_50_km_of_the_edge_is_inside():
    # Nevada begins at 120° W; here a degree of longitude is 84 km.
    assert find_region("ca").contains([-119.5, -119.3], [41, 41]).tolist() == [True, False]


def test_monitors_belong_by_their_code_or_else_by_position():
    monitors = {
        "06-001-9001": (-119.99, 41.0, True),
        "32-001-9001": (-120.01, 41.0, False),
        "80-002-9001": (-116.9, 32.5, False),
        "in Nevada": (-119.8, 41.0, False),
        "offshore": (-124.4, 41.3, True),
        "inland": (-121.0, 38.0, True),
    }
    lon, lat, expected = zip(*monitors.values(), strict=True)
    assert find_region("ca").selects(list(monitors), lon, lat).tolist() == list(expected)


def test_islands_are_far_outliers_but_two_equal_groups_are_not():
    rng = np.random.default_rng(0)
    lon, lat = rng.uniform(-120, -80, 200), rng.uniform(33, 45, 200)
    outliers = far_outliers(np.append(lon, [-157.9, -158]), np.append(lat, [21.3, 21.4]))
    assert np.flatnonzero(outliers).tolist() == [200, 201]
    assert not far_outliers(np.array([-120, -120.1, -75, -75.1]), np.full(4, 40.0)).any()


def test_a_box_maps_only_the_land_of_countries_with_monitors():
    region = box_around(np.array([-1.0, 2.3, 5.0, 1.4]), np.array([47.5, 49.9, 45.0, 43.6]))
    paris_sea_spain = region.projection.forward([2.35, -1.4, 0.0], [48.85, 44.5, 42.0])
    assert region.shows(*paris_sea_spain).tolist() == [True, False, False]
    assert places(region).name[0] == "Paris"
    assert borders(region)["major"].length > 0


def test_monitors_all_over_the_globe_are_refused():
    with pytest.raises(SSTQRError, match="one continent"):
        box_around(np.array([-120.0, 0, 120]), np.zeros(3))


def test_californias_regions_share_out_its_counties():
    (regions,) = regions_within(find_region("california")).values()
    codes = [code for region in regions for code in region.codes]
    assert len(codes) == len(set(codes)) == 58
    assert find_region("bay area").selects(["06-001-9001"], [-122.0], [37.7]).all()


def test_only_a_state_has_county_lines():
    assert borders(find_region("ohio"))["minor"].length > 0
    assert borders(find_region("conus"))["minor"].is_empty
