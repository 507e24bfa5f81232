import numpy as np
import pandas as pd
import pytest

from sstqr_core import SSTQRError, SSTQRWarning, fit
from tests.networks import ohio_network

HERE = {"lon": -83.0, "lat": 40.3}


def test_lists_become_dimensions_and_numbers_do_not(posterior):
    assert posterior.quantile(**HERE, year=2010, tau=0.5).dims == ("chain", "draw")
    answer = posterior.quantile([-83, -82], 40.3, [2006, 2010, 2015], [0.5])
    assert answer.dims == ("chain", "draw", "point", "year", "tau")
    single = posterior.quantile(-82, 40.3, 2010, 0.5)
    np.testing.assert_allclose(answer.sel(point=1, year=2010, tau=0.5), single, rtol=1e-6)


def test_the_known_level_and_trend_are_recovered(posterior):
    assert posterior.quantile(**HERE, year=2010, tau=0.5).mean() == pytest.approx(71, abs=1.5)
    assert posterior.slope(**HERE, tau=0.5).mean() == pytest.approx(-1, abs=0.4)


def test_the_slope_is_the_change_in_a_year(posterior):
    change = posterior.quantile(**HERE, year=[2009.5, 2010.5], tau=0.8).diff("year")
    np.testing.assert_allclose(change.squeeze("year"), posterior.slope(**HERE, tau=0.8), atol=1e-6)


def test_the_threshold_quantile_is_where_the_curve_meets_the_threshold(posterior):
    tau = posterior.threshold_quantile(**HERE, year=2012, threshold=70)[0, 7].item()
    assert posterior.quantile(**HERE, year=2012, tau=tau)[0, 7] == pytest.approx(70)


@pytest.mark.parametrize(("metric", "threshold"), [("8h-4th", 70), ("1h-4th", 90)])
@pytest.mark.slow
def test_the_threshold_is_by_default_that_of_the_metric(metric, threshold):
    rows = ohio_network().assign(value=lambda rows: rows.value + threshold - 70)
    rows.attrs["metric"] = metric
    fitted = fit(rows, seed=1, draws=50)
    chance = fitted.threshold_quantile(**HERE, year=2011)
    assert chance.threshold == threshold
    assert chance.mean() == pytest.approx(0.5, abs=0.15)


def test_warnings_point_at_the_callers_line(posterior):
    with pytest.warns(SSTQRWarning) as caught:
        posterior.predict(pd.DataFrame({"lon": [2.3], "lat": 48.8, "year": 2018}))
    assert [each.filename for each in caught] == [__file__] * 2


@pytest.mark.parametrize("tau", [0, 1, 95, np.nan, "high"])
def test_an_impossible_level_is_refused(posterior, tau):
    with pytest.raises(SSTQRError, match="τ must"):
        posterior.slope(**HERE, tau=tau)


def test_extrapolation_is_labelled_and_bounded(posterior):
    with pytest.warns(SSTQRWarning, match="Extrapolation.*2018"):
        answer = posterior.quantile(**HERE, year=[2015, 2018], tau=0.5)
    assert answer.extrapolated.values.tolist() == [False, True]
    with pytest.raises(SSTQRError, match="1996 to 2025"):
        posterior.quantile(**HERE, year=2050, tau=0.5)


def test_predict_summarises_the_draws_in_input_order(posterior):
    points = pd.DataFrame({"lon": [-82, 2.3, -83], "lat": [41, 48.8, 40.3], "year": 2011.5})
    with pytest.warns(SSTQRWarning, match="1 of 3 points lie outside"):
        table = posterior.predict(points, tau=[0.9, 0.1], threshold=70)
    assert table.lon.tolist() == [-82, -82, 2.3, 2.3, -83, -83]
    assert table.iloc[2:4, 4:].isna().all(axis=None)
    row, draws = table.iloc[4], posterior.quantile(**HERE, year=2011.5, tau=0.9)
    assert row.value == pytest.approx(draws.mean())
    assert (draws < row.lower).mean() == pytest.approx(0.05, abs=0.003)
    assert (draws > row.upper).mean() == pytest.approx(0.05, abs=0.003)
    chance = posterior.threshold_quantile(**HERE, year=2011.5, threshold=row.predictive)
    assert chance.mean() == pytest.approx(0.9, abs=1e-5)
