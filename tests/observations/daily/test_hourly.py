import numpy as np
import pandas as pd

from sstqr_core.observations.daily.hourly import daily_maxima


def test_eight_hour_maxima_match_a_rolling_mean():
    random = np.random.default_rng(1)
    ppb = pd.Series(random.integers(5, 70, 24 * 40), dtype=float).mask(random.random(960) < 0.15)
    means = np.trunc(ppb[::-1].rolling(8, min_periods=6).mean()[::-1] + 1e-9)
    by_day = means[means.index % 24 >= 7].groupby(lambda hour: hour // 24)
    known = ppb.dropna()
    _, highest, valid = daily_maxima(known.index.to_numpy(), known.to_numpy(), 8)
    np.testing.assert_array_equal(highest, by_day.max())
    np.testing.assert_array_equal(valid, by_day.count() >= 13)
    assert 0 < valid.sum() < 40
