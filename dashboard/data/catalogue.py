"""The posteriors on offer. Each is opened when first shown, and shared by all visitors."""

import warnings
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from dashboard.data.dataset import Dataset
from sstqr_core import Posterior, SSTQRError, SSTQRWarning, open_posterior, read_observations
from sstqr_core.observations import cached_files
from sstqr_core.posterior import (
    draws_of,
    path_of,
    reading_of,
    shipped_held_out,
    shipped_posteriors,
    title_and_model,
)

Catalogue = dict[str, Dataset]
"""By id. The first opens first."""


def open_catalogue(
    files: Sequence[Path] = (), data: Sequence[Path] = (), *, no_shipped: bool = False
) -> Catalogue:
    """The posteriors named, then the shipped ones, beside the data named.

    With no data, those that have no observations get what has been downloaded from EPA.
    """
    shipped = list(shipped_posteriors().values())
    paths = [*map(path_of, files), *([] if no_shipped else shipped)]
    catalogue: Catalogue = {}
    for path in dict.fromkeys(paths):
        id, copies = path.stem, 1
        while id in catalogue:
            copies += 1
            id = f"{path.stem}-{copies}"
        load: Callable[[], Posterior] = partial(open_posterior, path)
        if path in shipped:
            title, model = title_and_model(path)
            region = path.stem.partition("-")[0]
        else:
            # A user's file is opened at once, so that a bad one is reported before serving.
            load = cache(load)
            posterior = load()
            title, model, region = f"{id}: {posterior.title}", posterior.model, ""
        catalogue[id] = Dataset(id, "Paper’s model · " * (model == "paper") + title, load, region)
        catalogue[id].is_shared = True
        catalogue[id].held_out = shipped_held_out(path.stem) if path in shipped else None
    if not catalogue:
        raise SSTQRError("There is no posterior to show. Name one, or leave out --no-shipped.")
    if data:
        _add_observations(catalogue, data)
    else:
        for dataset in catalogue.values():
            dataset.load = partial(_load_beside_downloads, dataset.load)
    return catalogue


def open_one(file: Path, data: Sequence[Path] = ()) -> Dataset:
    """One posterior, beside ``data`` or else beside what has been downloaded."""
    posterior = open_posterior(file)
    if data:
        posterior = posterior.with_observations(
            read_observations(list(data), **reading_of(posterior))
        )
    return dataset_of(file.stem, posterior)


def dataset_of(id: str, posterior: Posterior) -> Dataset:
    return Dataset(id, posterior.title, partial(_load_beside_downloads, lambda: posterior))


def _add_observations(catalogue: Catalogue, files: Sequence[Path]) -> None:
    """Give the observations to each posterior that they suit. To suit none is an error."""
    read = cache(partial(read_observations, list(files)))
    failures: dict[str, list[str]] = {}
    for dataset in catalogue.values():
        try:
            # Opened only to be checked, so that one posterior at a time is in memory.
            posterior = dataset.load()
            rows = read(**reading_of(posterior))
            posterior.with_observations(rows)
            dataset.load = partial(_load_beside, dataset.load, rows)
        except SSTQRError as error:
            failures.setdefault(str(error), []).append(dataset.id)
    if sum(map(len, failures.values())) == len(catalogue):
        names, cause = ", ".join(map(str, files)), next(iter(failures))
        raise SSTQRError(cause if files[0].name in cause else f"{names}: {cause}")
    for cause, ids in failures.items():
        message = f"Shown without --data: {', '.join(ids)}. {cause}"
        warnings.warn(message, SSTQRWarning, stacklevel=2)


def _load_beside(load: Callable[[], Posterior], observations: pd.DataFrame) -> Posterior:
    return load().with_observations(observations)


def _load_beside_downloads(load: Callable[[], Posterior]) -> Posterior:
    posterior = load()
    draws = draws_of(posterior)
    years = draws.season.calendar_years(draws.years) if draws.season else draws.years
    files = tuple(cached_files(years, draws.metric).values())
    if not files or draws.monitors.rows is not None or posterior.simulated:
        return posterior
    try:
        return posterior.with_observations(_read_downloads(files, **reading_of(posterior)))
    except SSTQRError as error:
        message = f"{posterior.title} is shown without monitors. {error}"
        warnings.warn(f"{message} `sstqr fetch` mends a damaged download.", SSTQRWarning, 2)
        return posterior


@lru_cache(maxsize=8)
def _read_downloads(files: tuple[Path, ...], **reading: Any) -> pd.DataFrame:
    return read_observations(list(files), **reading)
