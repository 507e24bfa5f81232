"""The posteriors on offer. They are opened once in a process, and shared by its visitors."""

import warnings
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from dashboard.dataset import Dataset
from sstqr_core import SSTQRError, SSTQRWarning, open_posterior, read_observations
from sstqr_core.posterior.shipped import locate, shipped_posteriors

Catalogue = dict[str, Dataset]
"""By id. The first opens first."""


def open_catalogue(files: Sequence[Path] = (), data: Sequence[Path] = ()) -> Catalogue:
    """The posteriors in ``files``, then the shipped ones, beside the observations in ``data``."""
    own = [locate(file) for file in files]
    catalogue: Catalogue = {}
    for path in dict.fromkeys([*own, *shipped_posteriors().values()]):
        posterior = open_posterior(path)
        id, copies = path.stem, 1
        while id in catalogue:
            copies += 1
            id = f"{path.stem}-{copies}"
        is_shipped = path in shipped_posteriors().values()
        is_distinct = all(posterior.title != other.title for other in catalogue.values())
        title = posterior.title if is_shipped and is_distinct else f"{id}: {posterior.title}"
        catalogue[id] = Dataset(id, title, posterior)
    if not catalogue:
        raise SSTQRError("No posterior is installed. Make one with `sstqr fit` and name it here.")
    if data:
        _add_observations(catalogue, data)
    return catalogue


@cache
def shipped_catalogue() -> Catalogue:
    return open_catalogue()


def _add_observations(catalogue: Catalogue, files: Sequence[Path]) -> None:
    """Give the observations to each posterior that they suit. To suit none is an error."""
    read = cache(lambda metric: read_observations(list(files), metric=metric))
    failures = {}
    for dataset in catalogue.values():
        try:
            dataset.posterior = dataset.posterior.with_observations(read(dataset.metric.name))
        except SSTQRError as error:
            failures[dataset.id] = str(error)
    if len(failures) == len(catalogue):
        names, cause = ", ".join(map(str, files)), next(iter(failures.values()))
        raise SSTQRError(cause if files[0].name in cause else f"{names}: {cause}")
    for id, cause in failures.items():
        warnings.warn(f"{id} is shown without --data. {cause}", SSTQRWarning, stacklevel=2)
