import re

import pandas as pd
import shapely

from dashboard.fitting.site_map import site_map

SITES = pd.DataFrame(
    [("Madrid", -3.7, 40.4), ("Warsaw", 21.0, 52.2), ("Biscay", -5.0, 45.5), ("Lost", None, None)],
    columns=["site", "lon", "lat"],
)


def test_a_site_is_drawn_on_land_or_at_sea_as_it_lies():
    drawn = site_map(SITES, left_out={"Biscay"})
    rings = [re.findall(r"([-\d.]+) ([-\d.]+)", ring) for ring in drawn["land"].split("Z")[:-1]]
    land = [shapely.Polygon([(float(x), float(y)) for x, y in ring]) for ring in rings]
    dots = [
        (label, out, shapely.contains_xy(land, x, y).any()) for x, y, label, out in drawn["dots"]
    ]
    assert dots == [
        ("Madrid: 40.40° N, 3.70° W", False, True),
        ("Warsaw: 52.20° N, 21.00° E", False, True),
        ("Biscay: 45.50° N, 5.00° W", True, False),
    ]
    madrid, warsaw, _ = drawn["dots"]
    assert warsaw[0] > madrid[0] and warsaw[1] < madrid[1]


def test_a_stray_site_shows_among_any_number():
    sites = pd.DataFrame({"site": range(20_000), "lon": -83.0, "lat": 40.0})
    sites.loc[12_345, "lon"] = 83
    drawn = site_map(sites)
    assert (drawn["count"], len(drawn["dots"])) == (20_000, 2)
    assert all(0 < x < 600 and 0 < y < 400 for x, y, *_ in drawn["dots"])
    assert site_map(SITES[3:]) is None
