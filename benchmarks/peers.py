"""Other tools' quantiles for held-out monitors. They need R's mgcv and qgam, and LightGBM."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter, process_time
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import interpn

from sstqr_core.geography import covariate_rasters
from sstqr_core.geography.projection import US_ALBERS
from sstqr_core.studies.validation import LEVELS

FEW_LEVELS = [0.1, 0.5, 0.9]
"""All that qgam is asked for, since each level is a slow fit of its own."""
RELEASED_COMMIT = "42f3c6a"
_CELL = 5000.0
_RELEASED_PROGRAM = """
import sys, time, warnings
import numpy as np, pandas as pd
from sstqr_core import SSTQRWarning, fit

warnings.simplefilter("ignore", SSTQRWarning)
train, test, levels = pd.read_pickle(sys.argv[1])
began = np.array([time.perf_counter(), time.process_time()])
posterior = fit(train, region="conus", seed=1)
seconds = [time.perf_counter(), time.process_time()] - began
tables = [posterior.predict(test, tau=levels, weather=weather) for weather in (False, True)]
quantiles = [table.predictive.to_numpy().reshape(len(test), -1) for table in tables]
pd.to_pickle((quantiles, seconds), sys.argv[1])
"""


class Prediction(NamedTuple):
    """Quantiles (row, level), and the time that fitting alone took."""

    quantiles: np.ndarray
    seconds: float
    processor_seconds: float


def features(train: pd.DataFrame, test: pd.DataFrame) -> list[pd.DataFrame]:
    """For each table: X and Y in km, the year, and our covariates, standardised."""
    rows = pd.concat([train, test], ignore_index=True)
    x, y = US_ALBERS.forward(rows.lon, rows.lat)
    across, along = (np.arange(v.min() - _CELL, v.max() + 2 * _CELL, _CELL) for v in (x, y))
    rasters = covariate_rasters(US_ALBERS, across, along)
    table = pd.DataFrame(
        {
            name: interpn((along, across), each.astype(float), (y, x))
            for name, each in rasters.items()
        }
    ).assign(time=rows.year)
    known = table[: len(train)]
    table = ((table - known.mean()) / known.std()).assign(X=x / 1000, Y=y / 1000, year=rows.year)
    return [table[: len(train)], table[len(train) :]]


def from_r(
    method: str, train: pd.DataFrame, test: pd.DataFrame, few: list[float] = FEW_LEVELS
) -> Prediction:
    """``method`` is one of those in peers.R. Levels that it was not asked for are NaN."""
    if not (rscript := shutil.which("Rscript")):
        sys.exit("This benchmark needs Rscript on the PATH, with the packages mgcv and qgam.")
    asked = np.isin(LEVELS, few if method.startswith("qgam") else LEVELS)
    quantiles = np.full((len(test), len(LEVELS)), np.nan)
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("train.csv", "test.csv", "quantiles.csv")]
        for rows, table, path in zip((train, test), features(train, test), paths, strict=False):
            table.assign(site=rows.site.to_numpy(), value=rows.value.to_numpy()).to_csv(path)
        script = Path(__file__).with_suffix(".R")
        printed = subprocess.check_output(
            [rscript, script, method, *paths, *map(str, LEVELS[asked])]
        )
        quantiles[:, asked] = pd.read_csv(paths[2])
    return Prediction(quantiles, *map(float, printed.split()[-2:]))


def from_lightgbm(train: pd.DataFrame, test: pd.DataFrame) -> Prediction:
    """Trees split on single years, so this is a reading with the year's weather."""
    import lightgbm

    # Diagonals let a tree cut the map along a coast or a range of mountains.
    known, new = (
        table.drop(columns="time").assign(rising=table.X + table.Y, falling=table.X - table.Y)
        for table in features(train, test)
    )
    settings = {
        "objective": "quantile",
        "learning_rate": 0.1,
        "num_leaves": 63,
        "min_data_in_leaf": 40,
        "feature_fraction": 0.7,
        "num_threads": 1,
        "seed": 1,
        "verbose": -1,
    }
    began = perf_counter(), process_time()
    values = train.value.to_numpy()
    # Trees can learn a monitor by heart, so rounds are chosen on whole monitors set aside.
    aside = pd.factorize(train.site)[0] % 5 == 0
    inner, check = (lightgbm.Dataset(known[part], values[part]) for part in (~aside, aside))
    best = [
        lightgbm.train(
            settings | {"alpha": tau},
            inner,
            1000,
            valid_sets=[check],
            callbacks=[lightgbm.early_stopping(50, verbose=False)],
        ).best_iteration
        for tau in FEW_LEVELS
    ]
    everything = lightgbm.Dataset(known, values)
    models = [
        lightgbm.train(settings | {"alpha": tau}, everything, int(np.interp(tau, FEW_LEVELS, best)))
        for tau in LEVELS
    ]
    seconds = perf_counter() - began[0], process_time() - began[1]
    quantiles = np.column_stack([model.predict(new, num_threads=1) for model in models])
    return Prediction(quantiles, *seconds)


def from_release(checkout: Path, train: pd.DataFrame, test: pd.DataFrame) -> dict[str, Prediction]:
    """Both readings of one fit by the released model, in a process that imports its checkout."""
    head = subprocess.run(["git", "-C", checkout, "rev-parse", "HEAD"], capture_output=True)
    if not head.stdout.decode().startswith(RELEASED_COMMIT):
        sys.exit(f"{checkout} is not a checkout of commit {RELEASED_COMMIT}.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "exchange.pickle")
        pd.to_pickle((train, test[["lon", "lat", "year"]], LEVELS.tolist()), path)
        environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
        command = [sys.executable, "-c", _RELEASED_PROGRAM, str(path)]
        subprocess.run(command, cwd=checkout, env=environment, check=True)
        (trend, weather), seconds = pd.read_pickle(path)
    return {"trend": Prediction(trend, *seconds), "weather": Prediction(weather, *seconds)}
