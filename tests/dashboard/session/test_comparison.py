"""What the map compares, and what it refuses to."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from dashboard.content.reasons import reason_words
from dashboard.content.titles import label_of
from dashboard.data.catalogue import open_catalogue
from dashboard.figures.mixing import mixing_parcel
from dashboard.session.comparison import is_warm, refusal, resampled, scale_of, shown_maps, warm_up
from dashboard.session.state import State
from sstqr_core.plots import palette_of
from sstqr_core.posterior import QUANTITIES, draws_at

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
    assert label_of(shown) == "around 2014 minus around 2008"
    np.testing.assert_allclose(
        shown.raster(), 6 * state.dataset.maps.slope(0.5, 2014, 2008), atol=1e-3
    )
    scale = scale_of(state)
    assert scale.low == -scale.high
    assert scale == scale_of(state.copy_with(year=2009, tau=0.9))


@pytest.mark.parametrize(
    ("changes", "is_exact"),
    [
        ({"compare": "year", "other_year": 2016}, True),
        ({"compare": "year", "other_year": 2021, "view": "slope"}, True),
        ({"compare": "year", "other_year": 2016, "view": "threshold"}, True),
        ({"compare": "year", "other_year": 2022, "weather": True}, False),
        ({"compare": "tau", "other_tau": 0.9, "view": "slope"}, False),
    ],
)
def test_a_difference_is_called_sure_only_where_its_draws_are(changes, is_exact):
    state = state_of("california-8h-4th-1990-2024", difference=True, **changes)
    (shown,) = shown_maps(state)
    dataset, grid = state.dataset, state.dataset.maps.grid
    at = draws_at(dataset.posterior, *dataset.study_region.projection.inverse(*grid.xy[::199].T))
    kind = QUANTITIES["slope" if state.view == "slope" else "ozone"]
    first, second = (kind.draws(at, part.setting) for part in shown.parts)
    sureness = 0.5 + abs((first < second).mean(axis=1).ravel() - 0.5)
    is_sure = shown.mask()[grid.mask][::199] == 0
    assert not is_sure[sureness < 0.9].any()
    assert (sureness < 0.9).any()
    if is_exact:
        assert is_sure[sureness > 0.985].all()


def test_one_metric_has_one_scale_that_breaks_at_its_standard():
    states = [state_of(id) for id in (US, "california-8h-4th-2015-2024")]
    for view in ("ozone", "slope", "uncertainty"):
        assert len({state.copy_with(view=view).scale for state in states}) == 1
    scale = states[0].scale
    red, green, blue = np.transpose([to_rgb(each) for each in palette_of(scale)])
    under = round(scale.steps * (70 - scale.low) / (scale.high - scale.low))
    assert (blue > red)[:under].all() and red[under] > 0.9 > 0.2 > blue[under]
    assert (np.diff(0.3 * red + 0.59 * green + 0.11 * blue) < 0).all()  # Darker is always worse.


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
        {"view": "threshold", "threshold": 65},
        {"view": "uncertainty"},
        {"weather": True},
        {"tau": 0.505},
        {"compare": "dataset", "other_dataset": CALIFORNIA},
    ],
)
def test_the_browser_is_not_asked_for_a_map_that_its_layers_cannot_make(changes):
    plain, state = state_of(), state_of(**changes)
    assert mixing_parcel(plain, shown_maps(plain))
    assert not mixing_parcel(state, shown_maps(state))


def test_each_weather_year_is_slow_once():
    state = state_of(f"{US}-paper", weather=True, year=2007)
    assert not is_warm(state)
    warm_up(state)
    assert is_warm(state.copy_with(tau=0.9))
    assert not is_warm(state.copy_with(year=2008))
