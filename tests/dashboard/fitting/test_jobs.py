"""The queue, its limits and a visitor's files, without a browser."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from dashboard.fitting import tasks
from dashboard.fitting.jobs import Cancelled, Job
from dashboard.fitting.workspace import Workspace
from dashboard.settings import SETTINGS
from sstqr_core import SSTQRError, SSTQRWarning, open_posterior
from sstqr_core.cli.selection import Selection
from sstqr_core.studies.agreement import in_sample
from sstqr_core.studies.validation import LEVELS
from tests.dashboard.servers import until


def plod(progress):
    """A hundredth of the work each tenth of a second, but never the last."""
    for step in range(1, 100):
        print("a library's chatter")
        progress("Plodding", step / 100)
        time.sleep(0.1)
    time.sleep(300)


def answer(value, progress):
    return value


@pytest.mark.slow
def test_fits_take_turns_and_a_read_does_not_wait_for_them(monkeypatch):
    monkeypatch.setattr(SETTINGS, "max_waiting", 1)
    first, second = Job(plod, is_fit=True), Job(partial(answer, 2), is_fit=True)
    seen, seen_by_second = [], []
    with ThreadPoolExecutor() as pool:
        running = pool.submit(first.run, seen.append)
        until(lambda: seen and seen[-1].seconds_left)
        assert seen[-1].seconds_left >= 10 * (1 - seen[-1].share) - 1
        waiting = pool.submit(second.run, seen_by_second.append)
        until(lambda: seen_by_second)
        with pytest.raises(SSTQRError, match="queue is full"):
            Job(plod, is_fit=True).run(print)
        assert Job(partial(answer, "read"), is_fit=False).run(print) == "read"
        assert "number 1 in the queue" in seen_by_second[-1].stage
        assert second.process is None

        first.cancel()
        assert isinstance(running.exception(), Cancelled)
        assert not first.process.is_running()
        assert waiting.result() == 2


@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [("max_minutes", 0.01, "0.01 minutes"), ("max_memory_mb", 5, "5 MB of memory")],
)
def test_a_job_is_stopped_at_a_limit(monkeypatch, limit, value, words):
    monkeypatch.setattr(SETTINGS, limit, value)
    job = Job(plod, is_fit=True)
    with pytest.raises(SSTQRError, match=words):
        job.run(print)
    assert not job.process.is_running()


def test_a_killed_process_is_reported():
    job = Job(plod, is_fit=True)
    with pytest.raises(SSTQRError, match="was killed"):
        job.run(lambda _: job.process.is_running() and job.process.kill())


def test_uploads_are_limited_and_stored_under_our_own_names(monkeypatch):
    monkeypatch.setattr(SETTINGS, "max_upload_mb", 10e-6)
    workspace = Workspace()
    for content in (b"first!", b"second"):
        workspace.begin("../mine.csv", 6)
        assert workspace.append(content[:2]) is None
        workspace.keep(workspace.append(content[2:]))
    (upload,) = workspace.uploads
    assert upload.is_replacement
    assert upload.path.read_bytes() == b"second"
    assert "mine" not in str(upload.path)

    with pytest.raises(SSTQRError, match=r"more\.csv .* limit"):
        workspace.begin("more.csv", 5)
    workspace.begin("grown.csv", 2)
    with pytest.raises(SSTQRError, match=r"grown\.csv changed"):
        workspace.append(b"abc")
    assert list(upload.path.parent.iterdir()) == [upload.path]
    workspace.close()
    assert not upload.path.parent.exists()


def test_the_checks_notice_a_monitor_and_a_network_that_read_high(colorado, network):
    posterior = open_posterior(colorado)
    fair = in_sample(posterior)
    table = posterior.predict(network[["lon", "lat", "year"]], tau=list(LEVELS))
    below = network.value.to_numpy()[:, None] <= table.predictive.to_numpy().reshape(-1, 19)
    np.testing.assert_allclose(fair.calibration["shares"], below.mean(axis=0))
    assert fair.calibration["coverage"] == (below[:, -1] & ~below[:, 0]).mean()
    residual = network.value - table.value[table.tau == 0.5].to_numpy()
    by_site = residual.groupby(network.site).mean()
    np.testing.assert_allclose(fair.residuals.residual, by_site, atol=1e-3)

    one_high = network.assign(value=network.value + 20 * (network.site == "S4"))
    shift = in_sample(posterior.with_observations(one_high)).residuals - fair.residuals
    np.testing.assert_allclose(shift.residual, 20 * (shift.index == "S4"), atol=1e-9)

    all_high = posterior.with_observations(network.assign(value=network.value + 60))
    assert max(in_sample(all_high).calibration["shares"]) == 0
    assert in_sample(posterior.with_observations(network.assign(year=1990))) is None


@pytest.mark.slow
def test_a_simulation_stays_labelled_and_a_hopeless_fit_says_why(tmp_path):
    table, output = tmp_path / "table", tmp_path / "posterior"
    assert tasks.simulate(Selection(region="Ohio", years="2010-2013"), table, print)["simulated"]
    with pytest.warns(SSTQRWarning, match="only 4 years"):
        tasks.fit_table(table, {"model": "calibrated"}, output, print)
    assert open_posterior(output).title.startswith("Simulated: Ohio")

    account = tasks.simulate(Selection(region="Ohio", years="2010,2013"), table, print)
    assert "widen “Years”" in account["obstacle"]
    with pytest.raises(SSTQRError, match="2 years where 3 are needed"):
        Job(partial(tasks.fit_table, table, {"model": "calibrated"}, output), is_fit=True).run(
            print
        )
