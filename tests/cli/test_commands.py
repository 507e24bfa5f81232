import io
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

from sstqr_core import open_posterior
from tests.networks import ohio_network

pytestmark = pytest.mark.slow

SSTQR = [sys.executable, "-c", "from dashboard.cli import main; main()"]
QUICK = ["--model", "paper", "--sweeps", "300", "--burn-in", "100"]


def sstqr(folder, *arguments):
    return subprocess.run(
        [*SSTQR, *arguments], cwd=folder, capture_output=True, text=True, encoding="utf-8"
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cli")
    hawaii = pd.DataFrame([["15-999-9000", -157.9, 21.3, 2010, 50]], columns=ohio_network().columns)
    pd.concat([ohio_network(), hawaii]).to_csv(folder / "ozone.csv", index=False)
    (folder / "points.csv").write_text("lon,lat,year\n-83,40.3,2010.5\n-100,40,2010\n-82,41,2017\n")
    (folder / "empty.csv").touch()
    return folder


@pytest.fixture(scope="module")
def fitted(folder):
    return sstqr(folder, "fit", "ozone.csv", "-o", "ozone.nc", "--seed", "3", *QUICK)


def test_fit_reports_outliers_and_convergence_on_standard_error(fitted):
    assert (fitted.returncode, fitted.stdout) == (0, "")
    for expected in ("1 rows at 1 sites far from", "15-999-9000", "worst_rhat", "not converged"):
        assert expected in fitted.stderr


def test_predict_prints_what_the_library_answers(folder, fitted):
    result = sstqr(folder, "predict", "ozone.nc", "points.csv", "--threshold", "70")
    assert result.stdout.splitlines()[0] == (
        "lon,lat,year,tau,value,lower,upper,predictive,slope,slope_lower,slope_upper,threshold_tau"
    )
    table = pd.read_csv(io.StringIO(result.stdout))
    median = open_posterior(folder / "ozone.nc").quantile(-83, 40.3, 2010.5, 0.5).mean()
    assert table.value[1] == pytest.approx(float(median), abs=1e-4)
    assert table.value.isna().tolist() == [False] * 3 + [True] * 3 + [False] * 3
    assert "outside the study region" in result.stderr
    assert "Extrapolation" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("fit missing.csv -o ozone.nc", "missing.csv"),
        ("fit empty.csv -o ozone.nc", "empty"),
        ("fit ozone.csv -o ozone.csv", "also an input"),
        ("fit ozone.csv -o nowhere/a.nc", "folder does not exist"),
        ("fit ozone.csv -o ozone.nc --model other", "Unknown model"),
        ("fit ozone.csv -o ozone.nc --years 2010", "1 year where"),
        ("study paper ozone.csv", "None of the files covers"),
        ("predict ozone.csv points.csv", "not an SSTQR posterior"),
        ("predict ozone.nc points.csv --tau 95", "between 0 and 1"),
    ],
)
def test_bad_input_gets_one_message_and_loses_nothing(folder, fitted, arguments, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = sstqr(folder, *arguments.split())
    assert result.returncode == 2
    assert cause in result.stderr.splitlines()[-1]
    assert "Traceback" not in result.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_printing_to_a_full_disk_gets_one_message(folder):
    with Path("/dev/full").open("w") as full:
        command = [*SSTQR, "prepare", "ozone.csv"]
        result = subprocess.run(command, cwd=folder, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 2
    assert "No space left" in result.stderr.splitlines()[-1]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_a_fit_and_leaves_the_earlier_file(folder, fitted):
    before = (folder / "ozone.nc").read_bytes()
    endless = ["fit", "ozone.csv", "-o", "ozone.nc", "--model", "paper", "--sweeps", "5000000"]
    # Background jobs inherit an ignored SIGINT.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    process = subprocess.Popen(
        [*SSTQR, *endless], cwd=folder, stderr=subprocess.PIPE, preexec_fn=heed
    )
    try:
        next(line for line in process.stderr if b"Left out of the fit" in line)
        time.sleep(2)
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    finally:
        process.kill()
    assert process.returncode == 130
    assert (folder / "ozone.nc").read_bytes() == before
