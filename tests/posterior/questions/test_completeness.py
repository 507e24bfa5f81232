import numpy as np
import pandas as pd
import pytest

from benchmarks.valid_flags import verdicts
from tests.networks import ohio_network

SITE = "39-999-9000"


def last_period(posterior, values, **columns):
    """The design value of 2013-2015, at a monitor that measured only then."""
    rows = ohio_network()
    own = rows.query("site == @SITE and year >= 2013").assign(value=values, **columns)
    rows = pd.concat([own.dropna(subset="value"), rows[rows.site != SITE]])
    return posterior.with_observations(rows).design_values(SITE).iloc[0]


@pytest.mark.parametrize(
    "marks",
    [
        {"caveat": ["", "", "incomplete year"]},
        {"caveat": ["", "", "part-year file"]},
        {"caveat": ["", "", "months 1-3 only"]},
        {"completeness": [100, 100, 30]},
    ],
)
def test_a_low_part_year_is_no_evidence_of_meeting_the_standard(calibrated_ohio, marks):
    low = last_period(calibrated_ohio, [80, 80, 40], **marks)
    absent = last_period(calibrated_ohio, [80, 80, np.nan])
    summary = ["chance", "design_value", "lower", "upper", "measured_years"]
    assert low[summary].tolist() == absent[summary].tolist()
    assert low.chance < 0.05
    assert (low.measured_years, low.as_measured) == (2, 66)


def test_a_high_part_year_is_a_lower_bound(calibrated_ohio):
    row = last_period(calibrated_ohio, [60, 60, 88], caveat=["", "", "part-year file"])
    assert row.lower == 69 > last_period(calibrated_ohio, [60, 60, np.nan]).upper


@pytest.mark.parametrize(
    ("values", "percents", "valid", "measured_years"),
    [
        ([70, 71, 71], [75, 97, 97], True, 3),
        ([70, 71, 71], [75, 96, 97], False, 2),
        ([70, 71, 71], [74, 100, 100], False, 2),
        ([71, 71, 71], [10, 100, 100], True, 2),
        ([71, 71, 71], [np.nan] * 3, True, 3),
        ([70, 71, 71], [np.nan] * 3, pd.NA, 3),
        ([70, 71, 71], [80, 80, np.nan], False, 1),
        ([60, np.nan, 60], [100] * 3, False, 2),
    ],
)
def test_validity_follows_epas_rule(calibrated_ohio, values, percents, valid, measured_years):
    row = last_period(calibrated_ohio, values, completeness=percents)
    assert (str(row.valid), row.measured_years) == (str(valid), measured_years)
    if valid is True:
        assert row.lower == row.upper == sum(values) // 3
        assert row.chance == (sum(values) // 3 <= 70)


@pytest.mark.slow
@pytest.mark.parametrize(("keep_incomplete", "share"), [(True, 1), (False, 0.99)])
def test_validity_agrees_with_epas_own_flags(real_data, keep_incomplete, share):
    table = verdicts(real_data / "epa/O3dvs2014_2023_20240507.csv", keep_incomplete)
    assert (table.ours == table.epa).mean() >= share
    assert (table.ours == table.epa)[table.met].all()
