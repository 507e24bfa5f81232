"""Whether to trust the open posterior: convergence, calibration and residuals."""

import threading
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import param

from dashboard.data.dataset import Dataset
from dashboard.fitting import tasks
from dashboard.fitting.jobs import Job
from dashboard.session.access import why_read_only
from dashboard.views.screen import Screen
from dashboard.views.work.diagnostics_report import report
from dashboard.views.work.worker import Worker
from sstqr_core.posterior import reading_of
from sstqr_core.studies import Agreement, in_sample, observations_in_period

# Slow to make, and shared by all who can see the dataset.
_IN_SAMPLE: WeakKeyDictionary[Dataset, Agreement | None] = WeakKeyDictionary()
_ONE_AT_A_TIME = threading.Lock()


class Diagnostics(Worker):
    script, styles = "diagnostics", ("work/worker.css", "work/diagnostics.css")

    html = param.String(doc="Already escaped.")
    can_hold_out = param.Boolean()

    def __init__(self, screen: Screen) -> None:
        super().__init__(screen.state)
        self._shown: Dataset | None = None
        screen.follow(("dataset", "tab"), self._follow)

    def _follow(self) -> None:
        dataset = self._state.dataset
        if self._state.tab != "diagnostics" or (dataset is self._shown and dataset in _IN_SAMPLE):
            return
        self._on_cancel()
        self._shown = dataset
        self._draw(dataset)

        def check() -> None:
            with _ONE_AT_A_TIME:
                if dataset not in _IN_SAMPLE:
                    _IN_SAMPLE[dataset] = in_sample(dataset.posterior)

        if dataset not in _IN_SAMPLE:
            self._start("Comparing with the monitors", lambda _: self._draw(dataset), work=check)

    def _draw(self, dataset: Dataset) -> None:
        agreement, held_out = _IN_SAMPLE.get(dataset), dataset.held_out
        can_hold_out = bool(agreement and not held_out and not why_read_only(self._document))
        self.param.update(html=report(dataset, agreement, held_out), can_hold_out=can_hold_out)

    def _on_hold_out(self) -> None:
        dataset = self._state.dataset
        posterior = dataset.posterior
        if (rows := observations_in_period(posterior)) is None:
            return
        region = dataset.study_region.name if dataset.study_region.codes else None
        rows.attrs = reading_of(posterior) | {"region": region}

        def show(calibration: dict[str, Any]) -> None:
            dataset.held_out = calibration
            self._draw(dataset)

        job = Job(partial(tasks.hold_out, rows, posterior.model), is_fit=True)
        self._start("Starting", show, job=job)

    def _on_map(self) -> None:
        self._state.change(tab="map")
