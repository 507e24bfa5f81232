"""`open_posterior`: a file in, a posterior that is known to answer out."""

import numpy as np

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.models.surface import Reading
from sstqr_core.posterior.posterior import Posterior, draws_of
from sstqr_core.posterior.shipped import path_of
from sstqr_core.posterior.storage.inspection import damaged
from sstqr_core.posterior.storage.migrations import migrate
from sstqr_core.posterior.storage.netcdf import read_tree


def open_posterior(path: PathLike) -> Posterior:
    """Open a posterior that was saved, or one that comes with SSTQR.

    Parameters
    ----------
    path
        A file written by `Posterior.save` or ``sstqr fit``. If there is no such file, the id of a
        shipped posterior, such as ``us-8h-4th-2015-2024``.

    Returns
    -------
    Posterior

    Raises
    ------
    SSTQRError
        If the file is missing, damaged, not a posterior, too large, or of a newer format.

    Examples
    --------
    >>> from sstqr_core import open_posterior
    >>> open_posterior("california-8h-4th-2006-2015").title
    'California, 4th-highest daily 8-hour maximum, 2006–2015'
    """
    tree = read_tree(path_of(path))
    try:
        migrate(tree)
        posterior = Posterior(tree)
        _try_out(posterior)
    except SSTQRError as error:
        raise SSTQRError(f"{path}: {error}") from error
    except Exception as error:  # Any missing or misshapen part of the file ends up here.
        raise damaged(path) from error
    return posterior


def _try_out(posterior: Posterior) -> None:
    """Use each part now, while a fault can still be laid at the file's door."""
    _ = posterior.title, posterior.diagnostics, posterior.aic
    draws = draws_of(posterior)
    centre = np.reshape(draws.region.bounds, (2, 2)).mean(axis=0, keepdims=True)
    for year in {None, draws.years[-1] if posterior.has_readings else None}:
        anchors = draws.surface.anchors(centre, Reading(year))
        if (
            anchors.shape[1:3] != (draws.count, draws.time.table.shape[1])
            or not np.isfinite(anchors).all()
        ):
            raise ValueError("the draws give no answer")
