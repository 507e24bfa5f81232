"""One fit of a batch, as a task that needs no shared disk."""

from typing import Any

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.posterior.fitting import fit
from sstqr_core.posterior.posterior import tree_of
from sstqr_core.posterior.storage.netcdf import tree_bytes


def fit_to_bytes(observations: pd.DataFrame, arguments: dict[str, Any]) -> bytes | str:
    """The posterior file, or why there is none, so that one bad case does not end the rest."""
    try:
        return tree_bytes(tree_of(fit(observations, **arguments)))
    except SSTQRError as error:
        return str(error)
