"""What the map compares, and what it refuses to."""

import numpy as np
import pytest

from dashboard.content.reasons import reason_words
from dashboard.content.titles import label_of
from dashboard.data.catalogue import open_catalogue
from dashboard.figures.mixing import recipes
from dashboard.session.comparison import is_warm, refusal, resampled, scale_of, shown_maps, warm_up
from dashboard.session.state import State

US, CALIFORNIA = "us-8h-4th-2006-2015", "california-8h-4th-2006-2015"
SHIPPED = open_catalogue()


def state_of(dataset=US, **changes):
    return State(SHIPPED, dataset).copy_with(**changes)


def longitudes(dataset):
    grid = dataset.maps.grid
    return grid.raster(dataset.study_region.projection.inverse(*grid.xy.T)[0])


def test_resampling_keeps_each_value_at_its_place_on_earth():
    us, california = (SHIPPED[id] for id in (US, CALIFORNIA))
    error = np.abs(resampled(longitudes(us), us, california) - longitudes(california))
    assert np.nanmedian(error) < 1e-4
    assert np.nanmax(error) < 0.15  # One national cell, on the coast.
    assert np.isfinite(error).sum() > 0.99 * california.maps.grid.mask.sum()
    assert np.nanmax(resampled(longitudes(california), california, us)) < -114
    assert np.isnan(resampled(longitudes(california), california, us)[longitudes(us) > -113]).all()


def test_the_difference_of_two_years_is_the_slope_times_the_gap_on_a_still_scale():
    state = state_of(compare="year", year=2014, other_year=2008, difference=True)
    (shown,) = shown_maps(state)
    assert label_of(shown) == "2014 minus 2008"
    np.testing.assert_allclose(
        shown.raster(), 6 * state.dataset.maps.slope(0.5, 2014, 2008), atol=1e-3
    )
    scale = scale_of(state)
    assert scale.low == -scale.high
    assert scale == scale_of(state.copy_with(year=2009, tau=0.9))


def test_two_posteriors_share_a_scale_that_covers_both():
    state = state_of(compare="dataset", other_dataset=CALIFORNIA)
    scale = scale_of(state)
    for shown in shown_maps(state):
        own = shown.parts[0].scale
        assert scale.low <= own.low < own.high <= scale.high
        assert label_of(shown) == shown.parts[0].dataset.title


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"compare": "year", "view": "slope"}, "same in every year"),
        ({"compare": "tau", "view": "threshold"}, "does not depend on τ"),
        ({"compare": "dataset"}, "choose a second"),
        ({"compare": "dataset", "other_dataset": "us-1h-4th-2020-2024"}, "1-hour"),
        ({"compare": "dataset", "other_dataset": "us-8h-4th-2015-2024", "year": 2010}, "not 2010"),
        ({"compare": "dataset", "other_dataset": f"{US}-paper", "weather": True}, "weather"),
    ],
)
def test_what_cannot_be_compared_leaves_the_one_map_and_says_why(changes, why):
    state = state_of(difference=True, **changes)
    assert why in reason_words(refusal(state))
    assert [shown.parts for shown in shown_maps(state)] == [(state,)]


@pytest.mark.parametrize(
    "changes",
    [
        {"view": "threshold"},
        {"weather": True},
        {"tau": 0.505},
        {"compare": "dataset", "other_dataset": CALIFORNIA},
    ],
)
def test_the_browser_is_not_asked_for_a_map_that_its_layers_cannot_make(changes):
    plain, state = state_of(), state_of(**changes)
    assert recipes(plain, shown_maps(plain))
    assert not recipes(state, shown_maps(state))


def test_each_weather_year_is_slow_once():
    state = state_of(f"{US}-paper", weather=True, year=2007)
    assert not is_warm(state)
    warm_up(state)
    assert is_warm(state.copy_with(tau=0.9))
    assert not is_warm(state.copy_with(year=2008))
