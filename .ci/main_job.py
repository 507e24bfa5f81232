"""What a plain install must do, on made-up data. It writes its files in the current folder."""

import io
import sys
from contextlib import redirect_stderr
from pathlib import Path
from time import monotonic

import numpy as np
import pandas as pd
import rasterio
import xarray as xr

import sstqr_core
from dashboard.cli import main

SHORT_CHAINS = "--sweeps 200 --burn-in 100 --chains 2"
MODELS = {
    "calibrated": "",
    "paper-ml": "--intervals 3",
    "paper": f"--intervals 3 {SHORT_CHAINS}",
    "reich": SHORT_CHAINS,
}
SIGNATURES = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<svg", "html": b"<html"}


def sstqr(line: str) -> None:
    """All in one process, so that the libraries are loaded once."""
    began, sys.argv = monotonic(), ["sstqr", *line.split()]
    try:
        with redirect_stderr(io.StringIO()) as notes:
            main()
    except SystemExit as end:
        assert not end.code, notes.getvalue()
    print(f"{monotonic() - began:5.1f} s  sstqr {line}", flush=True)


def true_median(lon: pd.Series, year: pd.Series) -> pd.Series:
    return 75 + 3 * (lon + 83) - (year - 2006)


def read_tables() -> None:
    random = np.random.default_rng(0)
    sites = pd.DataFrame(random.uniform([-84.5, 39.5], [-81, 41.3], (30, 2)).round(3))
    sites = sites.set_axis(["lon", "lat"], axis=1).assign(site=[f"Côte {n}" for n in range(30)])
    rows = sites.merge(pd.DataFrame({"year": range(2006, 2016)}), how="cross")
    rows["value"] = (true_median(rows.lon, rows.year) + random.normal(0, 3, len(rows))).round(1)
    rows.to_csv("ozone.csv", index=False)
    rows.to_excel("ozone.xlsx", index=False)
    rows.to_parquet("ozone.parquet")
    for suffix in ("csv", "xlsx", "parquet"):
        sstqr(f"prepare ozone.{suffix} -o tidy.csv")
        tidy = pd.read_csv("tidy.csv")
        assert set(tidy.site) == set(rows.site) and sorted(tidy.value) == sorted(rows.value)


def fit_and_predict() -> None:
    Path("points.csv").write_text("lon,lat,year\n-83.5,40.3,2008\n-82,40.5,2014\n", "utf-8")
    for model, options in MODELS.items():
        sstqr(f"fit ozone.csv -o {model}.nc --model {model} --seed 1 {options}")
        sstqr(f"predict {model}.nc points.csv --tau 0.5 -o answers.csv")
        answers = pd.read_csv("answers.csv")
        np.testing.assert_allclose(answers.value, true_median(answers.lon, answers.year), atol=3)
    sstqr("batch ozone.csv -o batch --periods 2006-2015 --regions ohio --workers 1")
    assert sstqr_core.open_posterior(*Path("batch").glob("*.nc")).has_bands


def export() -> None:
    for suffix in (*SIGNATURES, "csv", "nc", "tif"):
        sstqr(f"export calibrated.nc -o map.{suffix}")
    for suffix, signature in SIGNATURES.items():
        assert signature in Path(f"map.{suffix}").read_bytes()[:500]
    mean = pd.read_csv("map.csv").ozone.mean()
    assert abs(mean - 67) < 2
    with rasterio.open("map.tif") as tiff:
        assert abs(np.nanmean(tiff.read(1)) - mean) < 0.1
    assert abs(xr.load_dataset("map.nc").ozone.mean() - mean) < 0.1
    sstqr("export california-8h-4th-2015-2024 --view briefing -o briefing.pdf")
    assert Path("briefing.pdf").read_bytes().startswith(b"%PDF")
    sstqr("export california-8h-4th-2015-2024 --area county-06019 -o deck.pptx")
    assert Path("deck.pptx").read_bytes().startswith(b"PK")


if __name__ == "__main__":
    # The installed copy is in the environment or, if it is editable, beside it.
    assert Path(sstqr_core.__file__).is_relative_to(Path(sys.prefix).parent)
    read_tables()
    fit_and_predict()
    export()
