"""`open_posterior`: a file in, a posterior that is known to answer out."""

import numpy as np

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.models.surface import Reading
from sstqr_core.posterior.inspection import damaged
from sstqr_core.posterior.posterior import Posterior, draws_of
from sstqr_core.posterior.storage import read_tree


def open_posterior(path: PathLike) -> Posterior:
    """Open a file written by `Posterior.save` or ``sstqr fit``.

    Raises
    ------
    SSTQRError
        If the file is missing, damaged, not a posterior, too large, or of a newer format.
    """
    tree = read_tree(path)
    try:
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
        ends = draws.surface.ends(centre, Reading(year))
        if ends.shape[1] != draws.count or not np.isfinite(ends).all():
            raise ValueError("the draws give no answer")
