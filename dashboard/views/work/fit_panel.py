"""Choose data, see what was read, and fit; or open a posterior file."""

from base64 import b64decode
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
import param

from dashboard import frontend
from dashboard.content.reasons import reason_words
from dashboard.data.dataset import Dataset
from dashboard.figures.warming import prepare_to_show
from dashboard.fitting import tasks
from dashboard.fitting.jobs import Job, Status
from dashboard.fitting.keeping import KeptFit
from dashboard.fitting.workspace import Upload, Workspace
from dashboard.session.access import is_guest, user_of, why_read_only
from dashboard.session.links import OWN
from dashboard.settings import SETTINGS
from dashboard.views.screen import Screen
from dashboard.views.text import Text, text
from dashboard.views.work.worker import Worker
from sstqr_core import SSTQRError, open_posterior
from sstqr_core.cli import Modelling, Selection
from sstqr_core.geography import CALIFORNIA_REGIONS, CLIMATE_REGIONS, outlines
from sstqr_core.models import DEFAULT_MODEL, MODELS
from sstqr_core.observations import CLOCKS, METRICS, ROLES, SHARED_ROLES

_MOST_POSTERIORS = 6
"""That one page may fit or upload, since each stays in memory."""
_ABOUT_MODELS = {
    "calibrated": "Recommended. It separates the trend from each year’s weather.",
    "paper": "Das and Ghosal’s model. It samples until it has converged, and knows no weather.",
    "paper-ml": "Their model’s single best fit. It has no bands, so it cannot say how sure it is.",
    "reich": "Reich’s model, which their paper compares with. It takes up to 400 sites.",
}
_OPTION_CHOICES = {
    "trend": ["bending", "straight"],
    "start": ["ml", "prior"],
    "sampler": ["", "metropolis", "hamiltonian"],
}
"""The default comes first. Every other option is a whole number."""
_ROLE_LABELS = {
    "site": "Site code",
    "name": "Site name",
    "lon": "Longitude",
    "lat": "Latitude",
    "day": "Day of month",
    "date": "Date or time",
    "hour": "Time of day",
    "end": "End time",
    "zone": "Time zone",
    "value": "Ozone",
    "poc": "Instrument",
    "flag": "Validity flag",
}


class FitPanel(Worker):
    script, styles = "fitPanel", ("work/worker.css", "work/fit_panel.css", "work/preview.css")

    choices = param.Dict(doc="What the form offers.")
    files = param.List(doc="Of each upload: its key, its name and whether it replaced another.")
    account = param.Dict(default={}, doc="What was understood, and what Fit would use.")

    def __init__(self, screen: Screen) -> None:
        super().__init__(screen.state, choices=_choices())
        self._kept = screen.kept
        self._workspace = Workspace()
        self._table: Path | None = None
        self._scratch: Path | None = None
        self._arriving = ("", 0, False)

    @property
    def _opened(self) -> int:
        return sum(not dataset.is_shared for dataset in self._state.catalogue.values())

    def _leave(self) -> None:
        super()._leave()
        self._workspace.close()

    def _fail(self, message: str) -> None:
        super()._fail(message)
        self.send({"accepted": False})

    def _on_cancel(self) -> None:
        super()._on_cancel()
        self._workspace.abandon()

    def _on_begin(self, name: str, size: int, is_posterior: bool) -> None:
        self._on_cancel()
        self._check_access()
        if is_posterior:
            self._check_room()
        self._workspace.begin(name, size)
        self._arriving = (name, size, is_posterior)
        self.send({"accepted": True})

    def _on_chunk(self, text: str, sent: int) -> None:
        name, size, is_posterior = self._arriving
        upload = self._workspace.append(b64decode(text))
        self.status = {} if upload else vars(Status(f"Uploading {name}", sent / size))
        if upload and is_posterior:
            self._open_upload(upload)
        elif upload:
            self._workspace.keep(upload)
            self._list_files()
        self.send({"accepted": True})

    def _on_remove(self, key: str) -> None:
        self._on_forget()
        self._workspace.remove(key)
        self._list_files()

    def _list_files(self) -> None:
        files = [
            [each.path.name, each.name, each.is_replacement] for each in self._workspace.uploads
        ]
        self.param.update(files=files, account={})

    def _on_forget(self) -> None:
        self._on_cancel()
        self.account = {}

    def _on_read(self, origin: str, options: dict[str, Any]) -> None:
        self._on_forget()
        given = {name: value for name, value in options.items() if value}
        if "reference_temperature" in given:
            given["reference_temperature"] = float(given["reference_temperature"])
        selection = Selection(**given)
        names = {each.path: each.name for each in self._workspace.uploads}
        read: Callable[..., Any] = partial(tasks.read_files, names)
        if origin == "server":
            names = {path: path.name for path in SETTINGS.data}
            read = partial(tasks.read_files, names)
        elif origin == "epa":
            read, selection = (
                tasks.read_from_epa,
                replace(selection, region=selection.region or "conus"),
            )
        elif origin == "simulated":
            read = tasks.simulate
        elif not names:
            return
        self._table = self._in_place_of(self._table, self._workspace.new_path())
        job = Job(partial(read, selection, self._table), is_fit=False)
        self._start("Starting", self._show_reading, job=job, names=names)

    def _show_reading(self, account: dict[str, Any]) -> None:
        self.param.update(account=account, error=account.get("question", ""))

    def _on_fit(self, model: str, options: dict[str, Any] | None = None) -> None:
        if "lines" not in self.account or self._table is None:
            raise SSTQRError("Choose data first.")
        self._check_room()
        output = self._workspace.new_path()
        given = {name: value for name, value in (options or {}).items() if value not in ("", None)}
        arguments = Modelling(model=model, **given).arguments()
        job = Job(partial(tasks.fit_table, self._table, arguments, output), is_fit=True)
        self._open(job, output, "the posterior", f"Your fit {self._opened + 1} ({model})")

    def _open_upload(self, upload: Upload) -> None:
        job = Job(partial(tasks.check_posterior, upload.path), is_fit=False)
        self._open(job, upload.path, upload.name, upload.name)

    def _open(self, job: Job, path: Path, name: str, title: str) -> None:
        """Show the posterior at ``path`` if ``job`` succeeds."""
        self._scratch = self._in_place_of(self._scratch, path)

        def load() -> Dataset:
            posterior = open_posterior(path)
            dataset = Dataset(OWN + path.name, f"{title} · {posterior.title}", lambda: posterior)
            # Left until it is shown, this would hold up every visitor's map.
            prepare_to_show(dataset)
            return dataset

        def show(dataset: Dataset) -> None:
            self._kept.keep(KeptFit(dataset.id, dataset.title, path), user_of(self._document))
            self._state.add(dataset)
            self._state.change(tab="diagnostics")

        self._start("Starting", show, job=job, work=load, names={path: name})

    def _check_room(self) -> None:
        if self._opened >= _MOST_POSTERIORS:
            raise SSTQRError(
                f"This page holds {self._opened} posteriors of yours, the server’s limit. "
                "Export those that you want to keep, and go on in a new tab."
            )

    @staticmethod
    def _in_place_of(earlier: Path | None, path: Path) -> Path:
        if earlier:
            earlier.unlink(missing_ok=True)
        return path


def _choices() -> dict[str, Any]:
    return {
        "form": frontend.read("work/fit_panel.html"),
        "metrics": [[name, f"{metric.label} ({name})"] for name, metric in METRICS.items()],
        "roles": {
            role: _ROLE_LABELS.get(role, role.capitalize()) for role in ROLES if role != "ignore"
        },
        "shared_roles": SHARED_ROLES,
        "clocks": [[name, words[0].upper() + words[1:]] for name, words in CLOCKS.items()],
        "regions": {
            "Climate regions": sorted(CLIMATE_REGIONS),
            "States": sorted(outlines("states").name),
            "California": sorted(CALIFORNIA_REGIONS),
        },
        "models": {name: _ABOUT_MODELS.get(name, "") for name in MODELS},
        "model": DEFAULT_MODEL,
        "options": [
            {**option._asdict(), "choices": _OPTION_CHOICES.get(option.name)}
            for option in Modelling.options()
        ],
        "server_files": [path.name for path in SETTINGS.data],
    }


def fit_panel(screen: Screen) -> FitPanel | Text:
    if not (why := why_read_only(pn.state.curdoc)):
        return FitPanel(screen)
    login = '<p><a href="login">Log in</a></p>' * is_guest(pn.state.curdoc)
    words = f"{reason_words(why)} You can still explore, present and export every map."
    html = f'<div class="closed"><h2>Fit your own map</h2><p>{words}</p>{login}</div>'
    return text(screen, (), lambda _: html)
