"""Positions, as people write them."""

import numpy as np
import pytest

from dashboard.data.gazetteer.coordinates import positions_in


@pytest.mark.parametrize(
    "text",
    [
        "29.76, -95.37",
        "29.76 -95.37",
        "(29.76,−95.37)",
        "-95.37, 29.76",
        "29.76N 95.37W",
        "29.76° N, 95.37° W",
        "95.37 west 29.76 north",
        "N29.76 W95.37",
        "lat=29.76, lon=-95.37",
        "longitude: -95.37; latitude: 29.76",
        "29,76; -95,37",
        "29°45'36\"N 95°22'12\"W",
        "29° 45′ 36″ N, 95° 22′ 12″ W",
        "29 45.6 N 95 22.2 W",
        "29.76\t-95.37",
    ],
)
def test_each_way_to_write_a_position(text):
    assert positions_in(text) == [(-95.37, 29.76)]


def test_latitude_comes_first_where_either_could():
    assert positions_in("40.5, -80") == [(-80, 40.5), (40.5, -80)]


@pytest.mark.parametrize("text", ["95, 200", "29°75'N 95°W", "29N 95S"])
def test_angles_that_are_nowhere(text):
    assert positions_in(text) == []


@pytest.mark.parametrize("text", ["", "77002", "29.76", "29 Palms", "nan, inf"])
def test_other_text_is_no_position(text):
    assert positions_in(text) is None


def test_degrees_minutes_and_seconds_read_back():
    random = np.random.default_rng(1)
    for lon, lat in random.integers((-180 * 3600, -90 * 3600), (180 * 3600, 90 * 3600), (200, 2)):
        text = " ".join(
            f"{abs(each) // 3600}°{abs(each) // 60 % 60}'{abs(each) % 60}\"{sides[int(each < 0)]}"
            for each, sides in ((lat, "NS"), (lon, "EW"))
        )
        assert positions_in(text) == [pytest.approx((lon / 3600, lat / 3600), abs=1e-5)]
