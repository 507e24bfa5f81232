"""The models by name. Importing this loads none of them."""

from importlib import import_module
from types import ModuleType

from sstqr_core.errors import SSTQRError

MODELS = {
    "calibrated": "sstqr_core.models.calibrated",
    "paper": "sstqr_core.models.paper",
    "paper-ml": "sstqr_core.models.paper_ml",
    "reich": "sstqr_core.models.reich",
}
DEFAULT_MODEL = "calibrated"


def model_named(name: str, *, of_days: bool = False) -> ModuleType:
    if name not in MODELS:
        raise SSTQRError(f"Unknown model {name!r}. Choose one of {', '.join(MODELS)}.")
    if of_days and name != DEFAULT_MODEL:
        raise SSTQRError(
            f"The {name} model takes its values as independent, which days are not, so its bands "
            f"would be far too narrow. Fit days with the {DEFAULT_MODEL} model."
        )
    return import_module("sstqr_core.models.days" if of_days else MODELS[name])
