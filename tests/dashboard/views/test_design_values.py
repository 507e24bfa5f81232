import re

import numpy as np
import pytest

from dashboard.data.dataset import Dataset
from dashboard.session.state import State
from dashboard.views.place.design_values import design_values
from tests.networks import ohio_network


@pytest.mark.parametrize(
    ("values", "percents", "verdict", "sentence"),
    [
        ([60, 60, 60], [95, 95, 95], "Yes measured: 60", ""),
        ([60, 60, 60], [np.nan] * 3, "Yes measured: 60", "cannot be checked for 2013–2015"),
        (
            [80, 80, 40],
            [95, 95, 30],
            "&lt;1% estimated, incomplete data",
            "2013–2015 are too incomplete",
        ),
        ([80, 80, 71], [95, 95, 30], "No measured: 77 or more", ""),
    ],
)
def test_a_monitor_says_yes_only_on_complete_years(ohio, values, percents, verdict, sentence):
    rows = ohio_network(sites=3, years=range(2013, 2016)).assign(completeness=100.0)
    rows.loc[:2, ["value", "completeness"]] = np.transpose([values, percents])
    dataset = Dataset("ohio", "Ohio", lambda: ohio.with_observations(rows))
    state = State({"ohio": dataset}).copy_with(spot=dataset.monitor("399999000"))
    words = " ".join(re.sub("<[^>]+>", " ", design_values(state)).split())
    assert f"{verdict} 2016" in words
    assert sentence in words and ("EPA a" in words) == bool(sentence)
