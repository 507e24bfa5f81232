"""Made-up observations for tests."""

import warnings
from contextlib import contextmanager

import numpy as np
import pandas as pd

from sstqr_core import SSTQRWarning
from sstqr_core.studies.episodes import SimulatedDays


def ohio_network(sites=30, years=range(2006, 2016), seed=0):
    """Ozone that rises to the east and falls by 1 ppb a year, with noise of 3 ppb."""
    rng = np.random.default_rng(seed)
    monitors = pd.DataFrame(
        {
            "site": [f"39-999-{9000 + index}" for index in range(sites)],
            "lon": rng.uniform(-84.5, -81, sites).round(4),
            "lat": rng.uniform(39.5, 41.3, sites).round(4),
        }
    )
    rows = monitors.merge(pd.DataFrame({"year": years}), how="cross")
    level = 75 + 3 * (rows.lon + 83) - (rows.year - 2006)
    return rows.assign(value=(level + rng.normal(0, 3, len(rows))).round(1))


@contextmanager
def short_paper_fit():
    """Allows the two cautions that a short run of the paper's model gives."""
    with warnings.catch_warnings():
        expected = "The sampler has not converged|On real monitors the paper's model"
        warnings.filterwarnings("ignore", expected, SSTQRWarning)
        yield


def ohio_days(**options):
    """Made-up summer days at 40 monitors over eight years, with their known truth."""
    return SimulatedDays("ohio", **{"monitors": 40, "years": (2006, 2013)} | options)
