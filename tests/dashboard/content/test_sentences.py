from typing import get_args

import numpy as np
import pytest
from scipy import stats

from dashboard.content import reasons
from dashboard.content.sentences import cautions_of, map_sentence, trend_words
from dashboard.content.verdict import verdict_of
from dashboard.data.listings import monitor_table
from dashboard.session.reasons import Cause
from dashboard.session.state import State
from sstqr_core.posterior import Bands, MapSetting


@pytest.mark.parametrize(
    ("mean", "deviation", "words"),
    [
        (-0.9, 0.2, "fell 0.9 ppb a year, almost certainly"),
        (0.9, 0.5, "rose 0.9 ppb a year, very likely"),
        (-0.6, 0.5, "probably fell, but that is not sure (−1.4 to +0.2 ppb a year)"),
        (-0.2, 0.5, "showed no clear trend (−1.0 to +0.6 ppb a year)"),
    ],
)
def test_a_trend_is_worded_no_surer_than_it_is(state, mean, deviation, words):
    draws = stats.norm(mean, deviation).ppf((np.arange(1000) + 0.5) / 1000)
    assert trend_words(state, Bands.of(draws[None])) == words


def test_a_spots_sentence_has_its_numbers(state, ohio):
    draws = ohio.quantile(state.spot.lon, state.spot.lat, 2012, 0.9)
    expected = "In a bad year (1 in 10) around 2012, the fourth-worst day’s ozone here reached "
    expected += f"{draws.mean():.0f} ppb ("
    assert verdict_of(state).trend.startswith(expected)
    assert "(extrapolated)" in map_sentence(state.copy_with(year=2017, view="threshold"))


def test_only_a_long_bending_trend_is_said_to_lag(state, bent):
    assert "latest slope lags" in " ".join(cautions_of(State({"bent": bent})))
    assert "lags" not in " ".join(cautions_of(state))


def test_the_table_of_monitors_has_each_ones_own_reading(dataset, ohio):
    row = monitor_table(dataset, MapSetting(2012, 0.5)).iloc[3]
    assert row.level == pytest.approx(ohio.quantile(site=row.id, year=2012).mean().item())
    assert row.chance == pytest.approx(ohio.design_values(row.id).chance[1])


def test_every_reason_has_its_words():
    assert set(reasons._WORDS) == set(get_args(Cause))
