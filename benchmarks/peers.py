"""Other tools' quantiles for held-out monitors. They need R's mgcv and quantreg, and LightGBM."""

import subprocess
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from sstqr_core.geography.projection import US_ALBERS
from sstqr_core.studies.validation import LEVELS


def from_r(method: str, train: pd.DataFrame, test: pd.DataFrame) -> tuple[np.ndarray, float]:
    """Quantiles (row, level), and the seconds that fitting alone took."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("train.csv", "test.csv", "quantiles.csv")]
        for rows, path in zip((train, test), paths, strict=False):
            x, y = US_ALBERS.forward(rows.lon, rows.lat)
            time = (rows.year - train.year.min()) / np.ptp(train.year)
            rows[["year", "value"]].assign(X=x / 1000, Y=y / 1000, x=time).to_csv(path)
        script = Path(__file__).with_suffix(".R")
        seconds = subprocess.check_output(["Rscript", script, method, *paths])
        return pd.read_csv(paths[2]).to_numpy(), float(seconds)


def from_lightgbm(train: pd.DataFrame, test: pd.DataFrame) -> tuple[np.ndarray, float]:
    import lightgbm

    features = ["lon", "lat", "year"]
    settings = {"objective": "quantile", "learning_rate": 0.05, "verbose": -1, "num_threads": 1}
    began = perf_counter()
    known = lightgbm.Dataset(train[features], train.value)
    models = [lightgbm.train(settings | {"alpha": tau}, known, 300) for tau in LEVELS]
    seconds = perf_counter() - began
    return np.column_stack([model.predict(test[features]) for model in models]), seconds
